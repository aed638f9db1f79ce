//! S(t) = exp(−(t / scale)^shape). With a shape below 1, the longer an episode has lasted, the
//! longer it is likely to go on; a shape of 1 is the exponential.

use super::gamma::sample_standard;
use super::{Law, named};
use crate::Random;
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};
use statrs::function::gamma::gamma;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Weibull {
    pub shape: f64,
    pub scale_hours: f64,
}

impl Law for Weibull {
    fn survival(&self, hours: f64) -> f64 {
        self.ln_survival(hours).exp()
    }

    fn ln_survival(&self, hours: f64) -> f64 {
        -(hours / self.scale_hours).powf(self.shape)
    }

    fn ln_density(&self, hours: f64) -> f64 {
        (self.shape / hours).ln() + self.shape * (hours / self.scale_hours).ln() + self.ln_survival(hours)
    }

    fn mean(&self) -> f64 {
        self.scale_hours * gamma(1.0 + 1.0 / self.shape)
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.scale_hours * random.sample::<f64, _>(Exp1).powf(1.0 / self.shape)
    }

    fn sample_remainder(&self, random: &mut Random) -> f64 {
        self.scale_hours
            * sample_standard(1.0 + 1.0 / self.shape, random).powf(1.0 / self.shape)
            * random.random::<f64>()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        named([("shape", self.shape), ("scale_hours", self.scale_hours)])
    }
}
