//! Requests to read objects: a Poisson process, spread over the objects by Zipf's law.

use crate::chance::{Purpose, hash};
use crate::{ObjectId, Random, Settings};
use peertide_trace::{Span, Time};
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, Zipf};

/// It has its own random stream, so that every policy meets the same requests.
pub(super) struct Reads {
    random: Random,
    popularity: Zipf<f64>,
    objects: u64,
    mean_gap_hours: f64,
    pub next: Time,
}

impl Reads {
    pub fn new(settings: &Settings, from: Time, seed: u64) -> Option<Self> {
        let mut reads = Self {
            random: Random::seed_from_u64(hash(seed, Purpose::Reads, 0)),
            popularity: Zipf::new(settings.objects as f64, settings.popularity).ok()?,
            mean_gap_hours: Some(24.0 / settings.reads_per_day).filter(|gap| gap.is_finite())?,
            objects: settings.objects as u64,
            next: from,
        };
        reads.take();
        Some(reads)
    }

    /// The object that the next request is for.
    pub fn take(&mut self) -> ObjectId {
        self.next = self.next + Span::from_hours(self.mean_gap_hours * self.random.sample::<f64, _>(Exp1));
        // Neighbouring objects share peers, so the popular ones are scattered, by a prime above their number.
        (self.random.sample(self.popularity) as u64 * 2_654_435_761 % self.objects) as ObjectId
    }
}
