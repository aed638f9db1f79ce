//! S(t) = (1 + t / scale)^−shape: Pareto of the second kind (Lomax), which starts at zero as
//! lengths do. With a shape of 1 or less, the mean is infinite.

use super::{Law, named};
use crate::Random;
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pareto {
    pub shape: f64,
    pub scale_hours: f64,
}

impl Law for Pareto {
    fn survival(&self, hours: f64) -> f64 {
        self.ln_survival(hours).exp()
    }

    fn ln_survival(&self, hours: f64) -> f64 {
        -self.shape * (hours / self.scale_hours).ln_1p()
    }

    fn ln_density(&self, hours: f64) -> f64 {
        (self.shape / (self.scale_hours + hours)).ln() + self.ln_survival(hours)
    }

    fn mean(&self) -> f64 {
        self.scale_hours / (self.shape - 1.0).max(0.0)
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.scale_hours * (random.sample::<f64, _>(Exp1) / self.shape).exp_m1()
    }

    fn sample_remainder(&self, random: &mut Random) -> f64 {
        Self { shape: self.shape - 1.0, ..*self }.sample(random)
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        named([("shape", self.shape), ("scale_hours", self.scale_hours)])
    }
}
