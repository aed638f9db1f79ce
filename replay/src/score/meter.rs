//! Collects one run's totals, separately for equal stretches of its time.

use crate::world::{Census, World};
use peertide_trace::{Span, Time};
use std::collections::BTreeSet;

pub(super) const BATCHES: usize = 6;

/// Totals over one batch. Those that end in `_hours` are integrals over time.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub hours: f64,
    pub object_hours: f64,
    pub decided_hours: f64,
    pub available_hours: f64,
    pub intact_hours: f64,
    pub remaining_hours: f64,
    pub member_hours: f64,
    pub bits_sent: f64,
    pub fragments_made: f64,
    pub repairs: f64,
    pub repair_hours: f64,
    pub estimates: f64,
    pub correct_estimates: f64,
    pub losses: f64,
    /// Hours in which some object was lost: the loss events of Caron et al. (2013).
    pub loss_events: f64,
}

pub(crate) struct Meter {
    duration: Span,
    objects: usize,
    now: Time,
    batch: usize,
    batches: [Tally; BATCHES],
}

/// What one run leaves behind.
pub(crate) struct Run {
    pub(super) batches: [Tally; BATCHES],
    pub(super) unfinished_repairs: usize,
    /// See `World::typical_burst`.
    pub(super) burst: f64,
    /// The fullest member's fragments over the mean of all members, at the end.
    pub(super) load_skew: Option<f64>,
}

impl Meter {
    pub fn new(duration: Span, objects: usize) -> Self {
        Self { duration, objects, now: Time::ZERO, batch: 0, batches: Default::default() }
    }

    pub fn current(&mut self) -> &mut Tally {
        &mut self.batches[self.batch]
    }

    fn batch_end(&self, batch: usize) -> Time {
        Time::ZERO + self.duration * (batch as i64 + 1) / BATCHES as i64
    }

    /// Accounts for the time up to `now`, throughout which `census` held.
    pub fn advance(&mut self, now: Time, census: Census) {
        while self.now < now {
            if self.now == self.batch_end(self.batch) {
                self.batch += 1;
            }
            let until = now.min(self.batch_end(self.batch));
            let (hours, tally) = ((until - self.now).hours(), &mut self.batches[self.batch]);
            tally.hours += hours;
            tally.object_hours += hours * self.objects as f64;
            tally.decided_hours += hours * (self.objects - census.undecided) as f64;
            tally.available_hours += hours * census.available as f64;
            tally.intact_hours += hours * census.intact as f64;
            tally.remaining_hours += hours * census.remaining as f64;
            tally.member_hours += hours * census.members as f64;
            self.now = until;
        }
    }

    pub fn finish(mut self, world: &World, unfinished_repairs: usize) -> Run {
        let mut hours_with_loss = BTreeSet::new();
        for time in world.objects().iter().filter_map(|object| object.lost_at) {
            let batch = (0..BATCHES - 1).take_while(|&batch| self.batch_end(batch) < time).count();
            self.batches[batch].losses += 1.0;
            self.batches[batch].loss_events +=
                f64::from(hours_with_loss.insert((time - Time::ZERO).hours() as u64));
        }
        let fullest = world
            .peers()
            .iter()
            .filter(|peer| peer.member)
            .map(|peer| peer.holdings.len())
            .max()
            .unwrap_or(0);
        let Census { remaining, members, .. } = world.census();
        Run {
            batches: self.batches,
            unfinished_repairs,
            burst: world.typical_burst(),
            load_skew: (remaining > 0).then(|| fullest as f64 * members as f64 / remaining as f64),
        }
    }
}
