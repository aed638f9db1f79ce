//! The logarithm of the length in hours is normal, with mean μ and standard deviation σ. So μ = 0
//! puts the median at one hour.

use super::{Law, named};
use crate::Random;
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use statrs::function::erf::erfc;
use std::f64::consts::{SQRT_2, TAU};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lognormal {
    pub mu: f64,
    pub sigma: f64,
}

impl Law for Lognormal {
    fn survival(&self, hours: f64) -> f64 {
        erfc((hours.ln() - self.mu) / self.sigma / SQRT_2) / 2.0
    }

    fn ln_density(&self, hours: f64) -> f64 {
        -((hours.ln() - self.mu) / self.sigma).powi(2) / 2.0 - (hours * self.sigma * TAU.sqrt()).ln()
    }

    fn mean(&self) -> f64 {
        (self.mu + self.sigma.powi(2) / 2.0).exp()
    }

    fn sample(&self, random: &mut Random) -> f64 {
        (self.mu + self.sigma * random.sample::<f64, _>(StandardNormal)).exp()
    }

    fn sample_remainder(&self, random: &mut Random) -> f64 {
        self.sample(random) * self.sigma.powi(2).exp() * random.random::<f64>()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        named([("mu", self.mu), ("sigma", self.sigma)])
    }
}
