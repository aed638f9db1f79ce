//! What the formula is told of a replay. Times are in hours from the start of its scored part.
//!
//! The scored time is cut into 32 stretches, and the figure's dependence on each gives its variance. That is expressed as
//! `independent_bursts`: the number of equal bursts that would make it as certain. The interval is the exact Poisson
//! interval for such a count, raised to the number of bursts that a typical loss takes.

use super::holders::{Fleet, Holder};

/// The scored time is cut into so many equal stretches. How they differ gives the interval.
pub const STRETCHES: usize = 32;

/// A peer that left with its fragments.
#[derive(Clone)]
pub struct Absence {
    pub start: f64,
    /// For how long objects went on counting on those fragments.
    pub exposure: f64,
    pub holder: Holder,
    /// It was drawn at the known rate, and so tells nothing of the churn.
    pub is_assumed: bool,
}

/// Departures of single peers, whose rate is known from outside the replay.
#[derive(Clone, Copy, Default)]
pub struct KnownRate {
    /// For one fragment and one hour.
    pub rate: f64,
    pub exposure: f64,
    /// It is as certain as a rate from so many departures.
    pub worth: f64,
}

#[derive(Clone)]
pub struct Record {
    /// The absences of each run, by their start.
    pub runs: Vec<Vec<Absence>>,
    /// For each run, those that began in its warm-up and are still exposed.
    pub carried_over: Vec<Vec<Absence>>,
    /// The length of one run.
    pub hours: f64,
    /// For each stretch, how many objects were seen to count on 0, 1, … fragments. All have the same length.
    pub counted_on: Vec<Vec<f64>>,
    pub fleet: Fleet,
    pub known: KnownRate,
    /// The time between two checks that end exposures. All exposures that one check ends are short or long together.
    pub check_hours: f64,
    /// The time between two probes, if the churn is known only at those.
    pub probe_hours: Option<f64>,
    /// Someone chose when peers fail, so no coincidence among them is chance.
    pub has_given_times: bool,
}

impl Record {
    pub(super) fn stretch_of(&self, time: f64) -> usize {
        ((time / self.hours * STRETCHES as f64) as usize).min(STRETCHES - 1)
    }

    pub(super) fn all_hours(&self) -> f64 {
        self.hours * self.runs.len() as f64
    }

    pub(super) fn most_fragments(&self) -> usize {
        self.counted_on[0].len() - 1
    }

    /// The share of the objects that count on each number of fragments. `weight` is that of a stretch.
    pub(super) fn shares(&self, weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let sum =
            |count: usize| self.counted_on.iter().enumerate().map(|(at, it)| weight(at) * it[count]).sum();
        let sums: Vec<f64> = (0..=self.most_fragments()).map(sum).collect();
        let total: f64 = sums.iter().sum();
        sums.iter().map(|it| it / total).collect()
    }

    /// How often one fragment is taken in an hour.
    pub fn rate(&self) -> f64 {
        self.observed().map(|it| it.holder.share).sum::<f64>() / self.all_hours() + self.known.rate
    }

    /// Of a fragment that is taken.
    pub fn mean_exposure(&self) -> f64 {
        let observed =
            self.observed().map(|it| it.holder.share * it.exposure).sum::<f64>() / self.all_hours();
        (observed + self.known.rate * self.known.exposure) / self.rate().max(f64::MIN_POSITIVE)
    }

    fn observed(&self) -> impl Iterator<Item = &Absence> {
        self.runs.iter().flatten().filter(|it| !it.is_assumed)
    }
}
