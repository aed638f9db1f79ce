//! Protector (Yang et al. 2011, section 3): an estimate from the doubts about all holders together.

use super::quick_mode::{SURELY_LOST, Sums, UNSURE, surprises};
use super::{Judge, Setup};
use crate::forecast::Forecast;
use crate::prefetch::prefetch;
use crate::world::World;
use crate::{ObjectId, PeerId};
use peertide_durability::Remaining;
use peertide_trace::Time;
use std::hint::select_unpredictable;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    Mode,
    Approximate,
    /// Exact up to the detector's number of holders.
    Hybrid,
    Median,
    Mean,
    /// Each fragment too many costs the detector's number of times as much as one too few.
    Penalty,
}

pub(super) fn build(Setup { detector, past, settings }: Setup<'_>, rule: Rule) -> Judge<'_> {
    let lessons = past.lessons().expect("F(d) is learned if a Protector takes part");
    Judge::ByGroup(Box::new(Protector {
        forecast: Forecast::new(lessons, past.schedule, settings, detector.uses_history()),
        rule,
        number: detector.number,
        persistence: settings.persistence,
        is_refreshed: settings.refresh_every.is_some(),
        sums: vec![
            Sums::default();
            if rule == Rule::Mode { (settings.objects + 1).next_power_of_two() } else { 0 }
        ],
        in_doubt: Vec::new(),
        group: Vec::new(),
    }))
}

pub(crate) struct Protector<'a> {
    pub forecast: Forecast<'a>,
    rule: Rule,
    number: f64,
    persistence: f64,
    is_refreshed: bool,
    /// For each object during a check, if the rule is the mode. Between checks they are zero.
    /// Their number is a power of two, so that a mask can stand in for the bounds check, and the last is a bin.
    sums: Vec<Sums>,
    /// The peers that have been reconsidered in this check, each with what it adds to those.
    in_doubt: Vec<(PeerId, Sums)>,
    /// Kept between estimates to save allocations.
    group: Vec<f64>,
}

impl Protector<'_> {
    /// Renews the doubt about a peer that is or was away. Returns
    /// whether it may change again.
    #[inline(always)]
    pub fn reconsider(&mut self, id: PeerId, world: &mut World, now: Time) -> bool {
        let peer = world.peer(id);
        let kept = (1.0 - self.forecast.doubt(id, peer.away_for(now))) * self.persistence;
        let doubt = if peer.online { 0.0 } else { 1.0 - kept };
        // The ledger counts those that are surely lost once and for all.
        let is_settled = self.rule == Rule::Mode && doubt >= SURELY_LOST;
        if is_settled != peer.given_up {
            world.set_given_up(id, is_settled, now);
        }
        world.set_doubt(id, if is_settled { 1.0 } else { doubt });
        if self.rule == Rule::Mode && !is_settled && doubt > 0.0 {
            self.in_doubt.push((id, Sums::of_one(doubt)));
        }
        !is_settled || self.is_refreshed
    }

    /// Fills `estimates` with one for each object. All objects of the reconsidered peers must be among them.
    pub fn estimate(&mut self, objects: &[ObjectId], world: &World, estimates: &mut Vec<u16>) {
        const BATCH: usize = 256;
        estimates.clear();
        if self.rule != Rule::Mode {
            return estimates.extend(objects.iter().map(|&object| self.in_full(object, world)));
        }
        for (number, &(peer, own)) in self.in_doubt.iter().enumerate() {
            if let Some(&(later, _)) = self.in_doubt.get(number + 2) {
                (0..6).for_each(|line| prefetch(&world.peer(later).holdings, 16 * line));
            }
            add_to_each(&mut self.sums, &world.peer(peer).holdings, own);
        }
        self.in_doubt.clear();
        estimates.resize(objects.len(), 0);
        let (mut places, mut sums, mut counts) = ([0_u8; BATCH], [Sums::default(); BATCH], [0; BATCH]);
        for (objects, estimates) in objects.chunks(BATCH).zip(estimates.chunks_mut(BATCH)) {
            let mut unclear = 0;
            for ((&object, estimate), place) in objects.iter().zip(&mut *estimates).zip(0..=u8::MAX) {
                let (own, heads) =
                    (std::mem::take(&mut self.sums[object as usize]), world.ledger.counts(object));
                let in_doubt = heads.believed() - heads.seen();
                let (lost, is_plain) = own.likeliest(in_doubt);
                *estimate = (heads.believed() - lost) as u16;
                let at = unclear % BATCH;
                (places[at], sums[at], counts[at]) = (place, own, in_doubt as i32);
                unclear += usize::from(!is_plain);
            }
            for (places, (sums, &counts)) in
                places[..unclear].chunks(8).zip(sums.as_chunks().0.iter().zip(counts.as_chunks().0))
            {
                for (&place, surprises) in places.iter().zip(surprises(sums, counts)) {
                    let estimate = &mut estimates[usize::from(place)];
                    *estimate = match surprises {
                        UNSURE => self.in_full(objects[usize::from(place)], world),
                        _ => (i32::from(*estimate) - surprises) as u16,
                    };
                }
            }
        }
    }

    fn in_full(&mut self, object: ObjectId, world: &World) -> u16 {
        let holders = world.holders(object);
        self.group.clear();
        self.group.extend(holders.iter().map(|&holder| world.peer(holder).doubt));
        let (remaining, weight) = (|| Remaining::of(&self.group), self.number);
        let estimate = match self.rule {
            Rule::Mode => remaining().map(|it| it.mode()),
            Rule::Approximate => Remaining::approximate_mode(&self.group),
            Rule::Hybrid => Remaining::hybrid_mode(&self.group, self.number as usize),
            Rule::Median => remaining().map(|it| it.median()),
            Rule::Mean => Ok((holders.len() as f64 - self.group.iter().sum::<f64>()).round() as usize),
            Rule::Penalty => {
                remaining().map(|it| it.least_penalty(|error| error.max(0.0) * weight - error.min(0.0)))
            }
        };
        estimate.expect("doubts are probabilities") as u16
    }
}

/// Most of Protector's time goes here.
#[inline(always)]
fn add_to_each(sums: &mut [Sums], objects: &[ObjectId], own: Sums) {
    let Some(mask) = sums.len().checked_sub(1) else { return };
    let mut add = |object: ObjectId| sums[object as usize & mask].add(own);
    objects.as_chunks::<4>().0.iter().for_each(|four| four.iter().copied().for_each(&mut add));
    // A second loop for the rest would be a second wrong guess of where a loop ends.
    if let Some(last) = objects.len().checked_sub(1) {
        for back in 0..3 {
            add(select_unpredictable(
                back < objects.len() % 4,
                objects[last.saturating_sub(back)],
                ObjectId::MAX,
            ));
        }
    }
}
