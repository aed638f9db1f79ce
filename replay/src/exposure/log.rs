//! Follows each absence of the scored time until its fragments are back or replaced.

use super::census::{Census, fatal_sets, holder, is_given_up};
use crate::churn::Schedule;
use crate::config::Code;
use crate::state::{OnlineCounts, SystemState};
use crate::types::{NOBODY, ObjectId, PeerId};
use peertide_durability::rare::{FatalSet, Holder, STRETCHES};
use peertide_trace::{Span, Time, Window};
use std::collections::BTreeMap;

/// The most looks of a run at all objects, and at a few.
const COUNTS: i64 = 2 * STRETCHES as i64;
const LOOKS_AT_SOURCES: i64 = 1000;

pub(super) struct Absence {
    peer: PeerId,
    pub start: Time,
    pub holder: Holder,
    pub is_for_good: bool,
    /// Otherwise it was away already, and has now lost its fragments.
    pub was_online: bool,
    pub is_assumed: bool,
    pub given_up: Option<Time>,
    pub returned: Option<Time>,
}

/// How far an object's repair has come, if it has one.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    AwaitsSources,
    AwaitsPeer,
    Moving { since: Time },
}

pub(crate) struct ExposureLog {
    pub(super) scored: Window,
    pub(super) check_every: Span,
    pub(super) code: Code,
    /// Objects with about so many fragments in all are followed to see when they could be repaired.
    followed: usize,
    /// For an online peer and one hour, from `--peer-lifetime`.
    pub assumed_rate: f64,
    /// Those that begin before this have no bearing on the scored time.
    followed_from: Time,
    pub(super) absences: Vec<Absence>,
    /// Those of the warm-up, which are set apart as the run ends.
    pub(super) earlier: Vec<Absence>,
    /// Those that are neither over nor given up, and for each peer its latest.
    pending: Vec<usize>,
    latest: Vec<u32>,
    /// At which any peer left.
    pub(super) moments: Vec<Time>,
    stages: Vec<Stage>,
    /// By the number of the check at which they started: the repairs' hours cubed, and how many there were.
    repairs: BTreeMap<i64, (f64, f64)>,
    pub(super) census: Census,
    next_count: Time,
    next_look_at_sources: Time,
    /// As the run ends.
    pub(super) fatal_sets: Vec<FatalSet>,
    /// Each spread's limit, and its number of domains.
    pub(super) limits: Vec<(usize, usize)>,
    pub(super) outages: u64,
    /// Of a scan.
    pub online_counts: Option<Box<OnlineCounts>>,
}

impl ExposureLog {
    pub fn new(schedule: &Schedule, code: Code, objects: usize, followed: usize) -> Self {
        Self {
            scored: schedule.scored,
            check_every: schedule.check_every,
            code,
            followed,
            assumed_rate: 0.0,
            followed_from: schedule.scored.start - schedule.permanent_after,
            absences: Vec::new(),
            earlier: Vec::new(),
            pending: Vec::new(),
            latest: Vec::new(),
            moments: Vec::new(),
            stages: vec![Stage::AwaitsSources; objects],
            repairs: BTreeMap::new(),
            census: Census::default(),
            next_count: schedule.scored.start,
            next_look_at_sources: schedule.scored.start,
            fatal_sets: Vec::new(),
            limits: Vec::new(),
            outages: 0,
            online_counts: None,
        }
    }

    pub fn note_absence(
        &mut self,
        peer: PeerId,
        system: &SystemState,
        start: Time,
        [was_online, is_for_good]: [bool; 2],
    ) {
        if start <= self.followed_from {
            return;
        }
        self.moments.extend((self.moments.last() != Some(&start)).then_some(start));
        self.latest.resize(self.latest.len().max(peer as usize + 1), NOBODY);
        self.latest[peer as usize] = NOBODY;
        if !system.peer(peer).holdings.is_empty() {
            self.latest[peer as usize] = self.absences.len() as u32;
            self.pending.push(self.absences.len());
            let (holder, is_assumed, given_up, returned) = (holder(peer, system), false, None, None);
            self.absences.push(Absence {
                peer,
                start,
                holder,
                is_for_good,
                was_online,
                is_assumed,
                given_up,
                returned,
            });
        }
    }

    fn latest_of(&mut self, peer: PeerId) -> Option<&mut Absence> {
        self.absences.get_mut(*self.latest.get(peer as usize)? as usize).filter(|it| it.returned.is_none())
    }

    /// The departure that was just noted is one of `--peer-lifetime`.
    pub fn note_assumed(&mut self, peer: PeerId, time: Time) {
        self.latest_of(peer).into_iter().for_each(|it| it.is_assumed = true);
        self.moments.pop_if(|it| *it == time);
    }

    pub fn note_return(&mut self, peer: PeerId, time: Time) {
        self.latest_of(peer).into_iter().for_each(|it| it.returned = Some(time));
    }

    /// `repair_below` gives the fewest fragments with which an object is left alone.
    pub fn before_check(
        &mut self,
        system: &SystemState,
        now: Time,
        repair_below: impl Fn(ObjectId) -> usize,
    ) {
        let (stages, length) = (&self.stages, self.scored.length());
        if now >= self.next_count {
            // The wait for links is part of an exposure, and that for sources has its own sum.
            let is_coming = |object: ObjectId| match stages[object as usize] {
                Stage::AwaitsSources => system.redundancy.counts(object).is_repairing(),
                stage => stage != Stage::AwaitsPeer,
            };
            let stretch =
                (((now - self.scored.start) / length * STRETCHES as f64) as usize).min(STRETCHES - 1);
            self.census.count_fragments(
                system,
                stretch,
                |it| if is_coming(it) { repair_below(it) } else { 0 },
            );
            self.next_count = self.next_count + length / COUNTS;
        }
        if now >= self.next_look_at_sources && self.followed > 0 {
            self.census.count_sources(system, self.followed / self.code.width, repair_below);
            self.next_look_at_sources = self.next_look_at_sources + length / LOOKS_AT_SOURCES;
        }
    }

    pub fn after_check(&mut self, system: &SystemState, now: Time) {
        self.pending.retain(|&at| {
            let absence = &mut self.absences[at];
            let is_over = absence.returned.is_some() || is_given_up(system.peer(absence.peer));
            absence.given_up = is_over.then_some(now);
            !is_over
        });
    }

    pub fn repair_moves(&mut self, object: ObjectId, now: Time) {
        if !matches!(self.stages[object as usize], Stage::Moving { .. }) {
            self.stages[object as usize] = Stage::Moving { since: now };
        }
    }

    /// The time for which a policy or a budget puts off a repair that is due counts as part of that repair.
    #[inline]
    pub fn note_wait(&mut self, object: ObjectId, is_put_off: bool, is_wanted: bool, now: Time) {
        if is_put_off {
            self.repair_moves(object, now);
        } else if !is_wanted {
            self.stages[object as usize] = Stage::AwaitsSources;
        }
    }

    pub fn repair_awaits_peer(&mut self, object: ObjectId) {
        self.stages[object as usize] = Stage::AwaitsPeer;
    }

    pub fn repair_ends(&mut self, object: ObjectId, now: Time) {
        let stage = std::mem::replace(&mut self.stages[object as usize], Stage::AwaitsSources);
        if let Stage::Moving { since } = stage
            && now > self.scored.start
        {
            let (cubes, count) = self.repairs.entry(self.check_at(since)).or_default();
            (*cubes, *count) = (*cubes + (now - since).hours().powi(3), *count + 1.0);
        }
    }

    fn check_at(&self, time: Time) -> i64 {
        time.micros() / self.check_every.micros()
    }

    /// How long the repairs took that started at a check, or else the next that did. A loss takes several departures
    /// within one repair, so the slow ones count for more: this is their cubic mean.
    pub(super) fn repair_hours_from(&self, time: Time) -> f64 {
        let next = self.repairs.range(self.check_at(time)..).next().or(self.repairs.last_key_value());
        next.map_or(0.0, |(_, (cubes, count))| (cubes / count).cbrt())
    }

    pub fn finish(mut self, system: &SystemState, repair_below: impl Fn(ObjectId) -> usize) -> Self {
        self.before_check(system, self.scored.end, &repair_below);
        system.redundancy.objects().for_each(|object| self.repair_ends(object, self.scored.end));
        self.earlier = self.absences.extract_if(.., |it| it.start <= self.scored.start).collect();
        self.moments.retain(|&it| it > self.scored.start);
        let limits = system.domains.limited.iter().map(|it| (it.most as usize, it.attribute.numbers.len()));
        let (fatal_sets, outages) =
            (fatal_sets(system, self.code.data, repair_below), system.redundancy.outages);
        Self { fatal_sets, limits: limits.collect(), outages, ..self }
    }
}
