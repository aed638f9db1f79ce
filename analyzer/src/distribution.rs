//! Distributions of session and outage lengths.
//!
//! The hyper-exponential has P(length > t) = p + (1 − p) · Σ wᵢ · exp(−t / mᵢ), with weights wᵢ
//! that sum to 1, means mᵢ and a permanent fraction p of episodes that never end. The exponential
//! is the case of one phase.

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

/// A distribution of lengths, of which a fraction may be infinite.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "family", rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
pub enum Distribution {
    /// Memoryless lengths.
    #[non_exhaustive]
    Exponential {
        /// The mean of the finite lengths.
        mean_hours: f64,
        /// The share of episodes that never end.
        #[serde(default)]
        permanent_fraction: f64,
    },
    /// A mixture of exponentials.
    #[non_exhaustive]
    Hyperexponential {
        /// Each phase's share of the finite lengths.
        weights: Vec<f64>,
        /// Each phase's mean; ascending in a fit.
        means_hours: Vec<f64>,
        /// The share of episodes that never end.
        #[serde(default)]
        permanent_fraction: f64,
    },
}

impl Distribution {
    /// Exponential lengths that are all finite.
    pub fn exponential(mean_hours: f64) -> Self {
        Self::Exponential { mean_hours, permanent_fraction: 0.0 }
    }

    /// Each phase's weight and mean.
    fn phases(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        let (weights, means) = match self {
            Self::Exponential { mean_hours, .. } => (&[1.0][..], std::slice::from_ref(mean_hours)),
            Self::Hyperexponential { weights, means_hours, .. } => (&weights[..], &means_hours[..]),
        };
        weights.iter().copied().zip(means.iter().copied())
    }

    /// The share of episodes that never end.
    pub fn permanent_fraction(&self) -> f64 {
        match self {
            Self::Exponential { permanent_fraction, .. }
            | Self::Hyperexponential { permanent_fraction, .. } => *permanent_fraction,
        }
    }

    pub(crate) fn mean_hours(&self) -> f64 {
        self.phases().map(|(weight, mean)| weight * mean).sum()
    }

    /// P(length > hours), counting the episodes that never end.
    pub fn survival(&self, hours: f64) -> f64 {
        let finite: f64 = self.phases().map(|(weight, mean)| weight * (-hours / mean).exp()).sum();
        self.permanent_fraction() + (1.0 - self.permanent_fraction()) * finite
    }

    /// F(d): the chance that an episode never ends, given that it has lasted `hours`.
    pub fn permanence(&self, hours: f64) -> f64 {
        if self.permanent_fraction() == 0.0 { 0.0 } else { self.permanent_fraction() / self.survival(hours) }
    }

    pub(crate) fn check(&self) -> Result<(), &'static str> {
        if matches!(self, Self::Hyperexponential { weights, means_hours, .. } if weights.len() != means_hours.len())
        {
            return Err("weights and means_hours must be equally many");
        }
        if !self.phases().all(|(_, mean)| mean > 0.0 && mean.is_finite()) {
            return Err("every mean must be above zero");
        }
        // Published weights are rounded, so their sum may be slightly off.
        let total: f64 = self.phases().map(|(weight, _)| weight).sum();
        if !self.phases().all(|(weight, _)| weight >= 0.0) || (total - 1.0).abs() > 0.005 {
            return Err("weights must be at least 0 and add up to 1");
        }
        if !(0.0..1.0).contains(&self.permanent_fraction()) {
            return Err("permanent_fraction must be at least 0 and below 1");
        }
        Ok(())
    }

    /// The hours of an episode, or `None` for one that never ends.
    pub(crate) fn sample(&self, rng: &mut impl Rng) -> Option<f64> {
        (!rng.random_bool(self.permanent_fraction())).then(|| sample_mixture(self.phases(), rng))
    }

    /// The hours left of a finite episode met at a random instant, which favours the long phases.
    pub(crate) fn sample_remainder(&self, rng: &mut impl Rng) -> f64 {
        sample_mixture(self.phases().map(|(weight, mean)| (weight * mean, mean)), rng)
    }
}

fn sample_mixture(phases: impl Iterator<Item = (f64, f64)> + Clone, rng: &mut impl Rng) -> f64 {
    let mut left = rng.random::<f64>() * phases.clone().map(|(weight, _)| weight).sum::<f64>();
    let mut chosen = 0.0;
    for (weight, mean) in phases {
        (chosen, left) = (mean, left - weight);
        if left < 0.0 {
            break;
        }
    }
    -chosen * (1.0 - rng.random::<f64>()).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponential_permanence_of_the_maze_model_has_its_reference_values() {
        let permanent_fraction = (4.6 + 12.3) / (58.0 * 24.0);
        let maze = Distribution::Exponential { mean_hours: 12.3, permanent_fraction };
        for (hours, expected) in [(1.0, 0.013_156), (24.0, 0.079_603), (48.0, 0.378_357), (72.0, 0.810_719)] {
            assert!((maze.permanence(hours) - expected).abs() < 1e-6);
        }
    }
}
