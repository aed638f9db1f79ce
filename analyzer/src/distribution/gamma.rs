//! The density is proportional to t^(shape − 1) · exp(−t / scale). A shape of 1 is the exponential.

use super::{Law, named};
use crate::Random;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use statrs::function::gamma::{checked_gamma_ur, ln_gamma};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Gamma {
    pub shape: f64,
    pub scale_hours: f64,
}

impl Law for Gamma {
    fn survival(&self, hours: f64) -> f64 {
        checked_gamma_ur(self.shape, hours / self.scale_hours).unwrap_or(f64::from(hours <= 0.0))
    }

    fn ln_density(&self, hours: f64) -> f64 {
        let scaled = hours / self.scale_hours;
        self.shape * scaled.ln() - scaled - hours.ln() - ln_gamma(self.shape)
    }

    fn mean(&self) -> f64 {
        self.shape * self.scale_hours
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.scale_hours * sample_standard(self.shape, random)
    }

    fn sample_remainder(&self, random: &mut Random) -> f64 {
        self.scale_hours * sample_standard(self.shape + 1.0, random) * random.random::<f64>()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        named([("shape", self.shape), ("scale_hours", self.scale_hours)])
    }
}

/// A draw with a scale of 1.
pub(super) fn sample_standard(shape: f64, random: &mut Random) -> f64 {
    random.sample(rand_distr::Gamma::new(shape, 1.0).expect("the shape was checked to be above zero"))
}
