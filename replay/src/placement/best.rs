//! Our own policy: among the same candidates as `pat`, the set with the least expected unavailability
//! plus a price for load.
//!
//! A candidate's chance of being up in a slot has three parts: the shape of its smoothed table, its
//! level from a record that goes on through the replay, and the chance that a peer of its age stays.
//! A peer has a price once it is on course to fill up before all objects are placed, so that good peers are shared out
//! among the objects and not spent on the first ones.

use super::ring::Ring;
use super::{Member, Placer, Request, Setup};
use crate::habits::{Habits, Record};
use crate::past::Past;
use crate::{PeerId, Random};
use peertide_analyzer::selection::{Coverage, good_set};
use peertide_trace::{Span, Time};

/// A record leans on that of the average peer as if it had been watched for so many hours.
const PRIOR_HOURS: f64 = 48.0;
/// Without a storage limit, a peer counts as full at so many times the mean load.
const FULL_LOAD: f64 = 8.0;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let (past, objects) = (setup.past, setup.settings.objects as f64);
    let mut best = Best {
        ring: Ring::new(&setup),
        past,
        habits: past.habits().expect("habits are learned if `best` takes part"),
        data: setup.code.data,
        lives: Vec::new(),
        full_load: FULL_LOAD * objects * setup.code.width as f64 / setup.online.len() as f64,
        objects,
        placed: 0.0,
        unavailability: 0.0,
    };
    setup.online.iter().for_each(|&member| best.came(member, Time::ZERO));
    Box::new(best)
}

#[derive(Clone, Copy, Default)]
enum Life {
    /// Nothing has happened to it since training.
    #[default]
    Trained,
    Known(Record, bool),
    Forgotten,
}

struct Best<'a> {
    ring: Ring,
    past: &'a Past<'a>,
    habits: &'a Habits,
    data: usize,
    lives: Vec<Life>,
    full_load: f64,
    objects: f64,
    /// How many objects have been placed, and the sum of their expected unavailability.
    placed: f64,
    unavailability: f64,
}

impl Best<'_> {
    fn record(&self, peer: PeerId, now: Time) -> Record {
        match (self.lives.get(peer as usize).copied().unwrap_or_default(), self.past.habit(peer)) {
            (Life::Known(record, is_up), _) => record.extended(now, Some(is_up)),
            (Life::Trained, Some(habit)) if habit.record.watched > 0.0 => {
                habit.record.extended(now, Some(false))
            }
            _ => Record::joining(now),
        }
    }

    fn note(&mut self, peer: PeerId, life: Life) {
        self.lives.resize(self.lives.len().max(peer as usize + 1), Life::Trained);
        self.lives[peer as usize] = life;
    }

    /// `trust` is the chance that it has not left for good already.
    fn table(&self, peer: PeerId, now: Time, trust: f64) -> Vec<f32> {
        let record = self.record(peer, now);
        let level =
            ((record.up + PRIOR_HOURS * self.habits.usual_level) / (record.watched + PRIOR_HOURS)) as f32;
        let horizon = self.past.schedule.permanent_after.min(Span::WEEK);
        let stays = (trust * self.habits.staying(now - record.joined, horizon)) as f32;
        match self.past.habit(peer).filter(|habit| habit.mean > 0.0 && habit.mean < 1.0) {
            None => vec![level * stays; self.past.slots()],
            // The table is squeezed towards 0 or towards 1 until its mean is the level.
            Some(habit) if level < habit.mean => {
                habit.table.iter().map(|up| up * (level / habit.mean * stays)).collect()
            }
            Some(habit) => habit
                .table
                .iter()
                .map(|up| (1.0 - (1.0 - up) * ((1.0 - level) / (1.0 - habit.mean))) * stays)
                .collect(),
        }
    }

    fn price(&self, (held, room): (usize, u64)) -> f32 {
        let (capacity, progress) =
            ((held as f64 + room as f64).min(self.full_load), (self.placed / self.objects).min(1.0));
        let pace = held as f64 / (progress * capacity + 1.0);
        (self.unavailability / self.placed.max(1.0) * (3.0 * (pace - 0.9).max(0.0)).powi(2)) as f32
    }
}

impl Placer for Best<'_> {
    fn choose(&mut self, request: &Request<'_>, _: &mut Random, chosen: &mut Vec<PeerId>) {
        let mut holders = Coverage::new(self.data, self.past.slots());
        request
            .taken()
            .for_each(|peer| holders.add(&self.table(peer, request.now, 1.0 - request.doubt(peer))));
        let candidates: Vec<_> = self.ring.candidates(request).collect();
        let tables: Vec<_> = candidates.iter().map(|&peer| self.table(peer, request.now, 1.0)).collect();
        let tables: Vec<_> = tables.iter().map(Vec::as_slice).collect();
        let prices: Vec<_> = candidates.iter().map(|&peer| self.price(request.load(peer))).collect();
        let set = good_set(&holders, &tables, &prices, request.count);
        if request.is_new() {
            self.placed += 1.0;
            self.unavailability += f64::from(holders.with(set.iter().map(|&at| tables[at])).unavailability());
        }
        chosen.extend(set.into_iter().map(|at| candidates[at]));
    }

    fn came(&mut self, member: Member, now: Time) {
        self.ring.online.insert(member);
        self.note(member.peer, Life::Known(self.record(member.peer, now), true));
    }

    fn went(&mut self, member: Member, now: Time) {
        self.ring.online.remove(&member);
        self.note(member.peer, Life::Known(self.record(member.peer, now), false));
    }

    fn forget(&mut self, peer: PeerId) {
        self.note(peer, Life::Forgotten);
    }
}
