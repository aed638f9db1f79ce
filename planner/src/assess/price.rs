//! What a design costs in money.

use super::figure::Figure;
use peertide_replay::Settings;
use serde::Serialize;

/// What Storj paid its nodes in 2024, and what it charged for a segment, over a segment's 80 pieces.
const DEFAULT_PRICES: [f64; 3] = [1.5, 2.0, 0.11];
const TERABYTE: f64 = 1e12;

/// The prices behind a design's cost, in dollars.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Prices {
    /// For a TB-month on the peers.
    pub storage: f64,
    /// For a TB of repair traffic.
    pub traffic: f64,
    /// For a million fragment-months, which stands for the records and requests that each fragment needs.
    pub fragment: f64,
    #[serde(skip)]
    objects_a_terabyte: f64,
}

/// What a design takes for each byte of data.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Usage {
    /// Bytes stored.
    pub overhead: f64,
    /// Bytes moved in a month.
    pub traffic: f64,
    /// The same as the mean peer's upload, for all the data.
    pub upload_kbit_s: f64,
}

impl Usage {
    /// By one factor for the overhead, and one for the traffic.
    pub fn times(self, [overhead, traffic]: [f64; 2]) -> Self {
        Self {
            overhead: self.overhead * overhead,
            traffic: self.traffic * traffic,
            upload_kbit_s: self.upload_kbit_s * traffic,
        }
    }
}

impl Prices {
    pub(crate) fn of(settings: &Settings) -> Self {
        let [storage, traffic, fragment] = DEFAULT_PRICES;
        Self {
            storage: settings.storage_price.unwrap_or(storage),
            traffic: settings.traffic_price.unwrap_or(traffic),
            fragment: settings.fragment_price.unwrap_or(fragment),
            objects_a_terabyte: TERABYTE
                / settings.priced_object_size.unwrap_or(settings.object_size).bytes() as f64,
        }
    }

    /// Of a usable TB-month.
    pub(crate) fn parts(&self, overhead: f64, traffic: f64, data: usize) -> CostParts {
        CostParts {
            storage: self.storage * overhead,
            traffic: self.traffic * traffic,
            fragments: self.fragment * overhead * data as f64 * self.objects_a_terabyte / 1e6,
        }
    }

    /// What each price is paid for.
    pub(crate) fn quantities(&self, usage: Usage, data: usize) -> CostParts {
        Self { storage: 1.0, traffic: 1.0, fragment: 1.0, ..*self }.parts(usage.overhead, usage.traffic, data)
    }

    /// Storage and traffic rise and fall together, so the ends of their intervals are added.
    pub(super) fn cost(&self, overhead: Figure, traffic: Figure, data: usize) -> Figure {
        let sum = |end: fn(Figure) -> f64| self.parts(end(overhead), end(traffic), data).sum();
        Figure::measured(sum(|it| it.value), [sum(|it| it.low), sum(|it| it.high)])
    }
}

/// What the cost of a usable TB-month is made of.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Prices")]
pub struct CostParts {
    pub storage: f64,
    pub traffic: f64,
    pub fragments: f64,
}

impl CostParts {
    pub(crate) fn sum(self) -> f64 {
        self.storage + self.traffic + self.fragments
    }
}
