//! A figure with its interval and its source.

use serde::Serialize;

/// Where a figure comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Evidence {
    /// Counted in a replay that has reached its steady state.
    Replay,
    /// The Markov chain, for independent peers.
    Model,
    /// Too rare to count, and worked out from the absences in the same replay.
    RareEvent,
}

/// A figure and its 95% interval. What the churn cannot tell is not a number, which is `null` in JSON.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// The estimate, or the high end if it is a bound.
    pub value: f64,
    /// The low end of the interval.
    pub low: f64,
    /// Its high end.
    pub high: f64,
    /// Where it comes from.
    pub source: Evidence,
    /// Only the high end is known, as for a figure below 1e-100.
    pub is_bound: bool,
}

impl Figure {
    pub(crate) const UNKNOWN: Self = Self::measured(f64::NAN, [0.0, f64::INFINITY]);

    pub(crate) const fn measured(value: f64, [low, high]: [f64; 2]) -> Self {
        Self { value, low, high, source: Evidence::Replay, is_bound: false }
    }

    /// The estimate, as one that the truth is below.
    pub(crate) fn as_bound(self) -> Self {
        if self.value.is_nan() { self } else { Self { low: 0.0, high: self.value, is_bound: true, ..self } }
    }

    /// The chance of any event, where so many times this are expected.
    pub(super) fn chance_of_any(self, times: f64) -> Self {
        let [value, low, high] = [self.value, self.low, self.high].map(|it| -(-it * times).exp_m1());
        if self.value.is_nan() { self } else { Self { value, low, high, ..self } }
    }

    /// For a sum of rare events, which is more often far above its estimate than far below. The same margin is taken
    /// on a logarithmic scale.
    pub(super) fn skewed(value: f64, high: f64) -> Self {
        let factor = ((high - value) / value).exp();
        // Beyond this, the margin is that for events which were not seen, and says nothing of the spread.
        match factor < 20.0 {
            true => Self::measured(value, [value / factor, value * factor]),
            false => Self::measured(value, [0.0, high.max(20.0 * value)]),
        }
    }

    /// With an interval that reaches at least this share of the value to either side.
    pub(super) fn widened(self, share: f64) -> Self {
        let [low, high] = [1.0 - share, 1.0 + share].map(|factor| (factor * self.value).max(0.0));
        Self { low: self.low.min(low), high: self.high.max(high), ..self }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, low: self.low * factor, high: self.high * factor, ..self }
    }

    /// One less this share.
    pub(super) fn complement(self) -> Self {
        Self {
            value: 1.0 - self.value,
            low: (1.0 - self.high).max(0.0),
            high: 1.0 - self.low,
            is_bound: false,
            ..self
        }
    }
}

/// Two significant digits.
pub fn rough(value: f64) -> String {
    let short = format!("{value:.1e}");
    if value == 0.0 || value >= 0.001 { short.parse().unwrap_or(value).to_string() } else { short }
}
