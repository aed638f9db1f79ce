//! What the lifetime chain of Dandoush et al. (2007) expects of a code.
//!
//! The paper's chain ends when too few fragments are online, but such an object is only unreadable
//! for a while. So the chain is run on departures for good, where its end is a real loss. Each of them
//! is noticed after the detector's delay, so with j missing the next repair comes after that delay
//! over j − threshold + 1. Availability is then a binomial over the fragments that remain.

use super::peers::Peers;
use crate::Error;
use peertide_durability::LifetimeModel;
use peertide_replay::{Quorum, Settings};
use peertide_trace::Span;
use serde::Serialize;

/// A code and when it is repaired.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Settings")]
pub struct Code {
    pub data: usize,
    pub parity: usize,
    pub threshold: usize,
}

impl Code {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self { data: settings.data, parity: settings.parity, threshold: settings.threshold }
    }

    pub(crate) fn width(self) -> usize {
        self.data + self.parity
    }

    /// Once every object has had a repair, one to fewer fragments acts as a narrower code.
    pub(super) fn after_repair_to(self, target: Option<usize>) -> Self {
        let shortfall = target.map_or(0, |target| self.width() - target);
        Self { parity: self.parity - shortfall, threshold: self.threshold - shortfall, ..self }
    }

    /// Half way between two repairs.
    pub(crate) fn mean_fragments(self) -> f64 {
        self.width() as f64 - (self.threshold - 1) as f64 / 2.0
    }
}

/// What the model expects of a code on peers chosen at random.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Score")]
pub struct Forecast {
    #[serde(flatten)]
    pub code: Code,
    pub availability: f64,
    pub loss_per_year: f64,
    pub storage_overhead: f64,
    pub upload_kbit_s: f64,
    /// What the paper's own chain calls losses: moments with fewer than `data` fragments online.
    pub shortfalls_per_year: f64,
}

/// The kilobits that are stored for each peer, before any redundancy.
#[derive(Clone, Copy)]
pub(crate) struct Load(f64);

impl Load {
    pub fn of(settings: &Settings, peers: &Peers) -> Self {
        Self(settings.objects as f64 * settings.object_size.bytes() as f64 * 8e-3 / peers.members)
    }
}

/// The chain for some peers.
#[derive(Clone, Copy)]
pub(crate) struct Chain<'a> {
    pub peers: &'a Peers,
    pub load: Load,
    /// How long a missing fragment goes unnoticed and unrepaired.
    pub exposure_hours: f64,
    pub quorum: Option<Quorum>,
}

fn sane(hours: f64) -> f64 {
    hours.clamp(1e-9, 1e12)
}

impl Chain<'_> {
    fn model(&self, Code { data, parity, threshold }: Code) -> LifetimeModel {
        let wait = |missing: usize| {
            sane(self.exposure_hours / (missing + 1).saturating_sub(threshold).max(1) as f64)
        };
        let on_time = vec![(1.0, sane(self.peers.lifetime_hours))];
        let mut model = LifetimeModel::new(data, parity, on_time, (1..=parity.max(1)).map(wait).collect());
        // Eager repair replaces each fragment as it is missed. Lazy repair replaces all that it has waited for.
        (model.threshold, model.distributed) = (threshold, threshold == 1);
        model
    }

    pub fn loss_per_year(&self, code: Code) -> Result<f64, Error> {
        Ok(match code.parity {
            0 => Span::YEAR.hours() * code.data as f64 / self.peers.lifetime_hours,
            _ => Span::YEAR.hours() / self.model(code).lifetime()?.mean_lifetime_hours.min(1e235),
        })
    }

    pub fn quorum_of(&self, code: Code) -> usize {
        self.quorum.map_or(code.data, |it| it.fragments(code.data, code.width()))
    }

    /// Over the fragments that an object has between two repairs, with n of them for 1/n of a lifetime.
    pub fn unavailability(&self, code: Code) -> f64 {
        let quorum = self.quorum_of(code);
        let up = self.peers.availability.clamp(1e-9, 1.0 - 1e-12);
        // The chance of each number online below the quorum, as holders are added one by one.
        let mut chances = vec![0.0; quorum];
        chances[0] = 1.0;
        let (mut sum, mut weights) = (0.0, 0.0);
        for holders in 1..=code.width() {
            (1..quorum)
                .rev()
                .for_each(|online| chances[online] += (chances[online - 1] - chances[online]) * up);
            chances[0] *= 1.0 - up;
            if holders + code.threshold > code.width() {
                (sum, weights) =
                    (sum + chances.iter().sum::<f64>() / holders as f64, weights + 1.0 / holders as f64);
            }
        }
        sum / weights
    }

    /// The storage overhead and a peer's upload.
    pub fn costs(&self, code: Code) -> (f64, f64) {
        let overhead = code.mean_fragments() / code.data as f64;
        // A repair retrieves `data` fragments and sends on all but one of those that it makes.
        let moved_for_each_made = (code.data + code.threshold - 1) as f64 / code.threshold as f64;
        (overhead, self.load.0 * overhead * moved_for_each_made / self.peers.lifetime_hours / 3600.0)
    }

    pub fn forecast(&self, code: Code) -> Result<Forecast, Error> {
        let mut published = self.model(code);
        published.on_time[0].1 = sane(self.peers.on_hours);
        (published.off_hours, published.persistence) =
            (sane(self.peers.off_hours), 1.0 - self.peers.permanent_fraction);
        let hours_to_shortfall = match code.parity {
            0 => self.peers.on_hours / code.data as f64,
            _ => published.lifetime()?.mean_lifetime_hours,
        };
        let (storage_overhead, upload_kbit_s) = self.costs(code);
        Ok(Forecast {
            code,
            availability: 1.0 - self.unavailability(code),
            loss_per_year: self.loss_per_year(code)?,
            storage_overhead,
            upload_kbit_s,
            shortfalls_per_year: Span::YEAR.hours() / hours_to_shortfall,
        })
    }
}
