//! S(t) = Σ wᵢ · exp(−t / mᵢ), with weights wᵢ that sum to 1 and means mᵢ. Weights of 0.9 and 0.1
//! with means of 1 h and 100 h describe many brief episodes and a few long ones.

use super::{Exponential, Law};
use crate::Random;
use rand::RngExt;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Hyperexponential {
    pub weights: Vec<f64>,
    pub means_hours: Vec<f64>,
}

impl Hyperexponential {
    fn sum(&self, term: impl Fn(f64) -> f64) -> f64 {
        self.weights.iter().zip(&self.means_hours).map(|(weight, &mean)| weight * term(mean)).sum()
    }

    /// Draws from a phase that is chosen by its weight times `bias` of its mean.
    fn sample_biased(&self, bias: fn(f64) -> f64, random: &mut Random) -> f64 {
        let mut left = random.random::<f64>() * self.sum(bias);
        let passed = self.weights.iter().zip(&self.means_hours).take_while(|&(weight, &mean)| {
            left -= weight * bias(mean);
            left >= 0.0
        });
        Exponential { mean_hours: self.means_hours[passed.count().min(self.weights.len() - 1)] }
            .sample(random)
    }
}

impl Law for Hyperexponential {
    fn survival(&self, hours: f64) -> f64 {
        self.sum(|mean| (-hours / mean).exp())
    }

    fn ln_density(&self, hours: f64) -> f64 {
        self.sum(|mean| (-hours / mean).exp() / mean).ln()
    }

    fn mean(&self) -> f64 {
        self.sum(|mean| mean)
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        let phases = self.weights.iter().zip(&self.means_hours).enumerate();
        phases
            .flat_map(|(at, (&weight, &mean))| {
                [(format!("weights[{at}]"), weight), (format!("means_hours[{at}]"), mean)]
            })
            .collect()
    }

    fn check(&self) -> Result<(), &'static str> {
        if self.weights.len() != self.means_hours.len() {
            Err("weights and means_hours must be equally many")
        } else if !self.means_hours.iter().all(|&mean| mean > 0.0 && mean.is_finite()) {
            Err("every mean must be above zero")
        // Published weights are rounded, so their sum may be slightly off.
        } else if !self.weights.iter().all(|&weight| weight >= 0.0) || (self.sum(|_| 1.0) - 1.0).abs() > 0.005
        {
            Err("weights must be at least 0 and add up to 1")
        } else {
            Ok(())
        }
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.sample_biased(|_| 1.0, random)
    }

    fn sample_remainder(&self, random: &mut Random) -> f64 {
        self.sample_biased(|mean| mean, random)
    }
}
