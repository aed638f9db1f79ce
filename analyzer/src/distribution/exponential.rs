//! S(t) = exp(−t / mean): lengths without memory. A mean of 2 h leaves 37% beyond 2 h.

use super::{Law, named};
use crate::Random;
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Exponential {
    pub mean_hours: f64,
}

impl Law for Exponential {
    fn survival(&self, hours: f64) -> f64 {
        self.ln_survival(hours).exp()
    }

    fn ln_survival(&self, hours: f64) -> f64 {
        -hours / self.mean_hours
    }

    fn ln_density(&self, hours: f64) -> f64 {
        self.ln_survival(hours) - self.mean_hours.ln()
    }

    fn mean(&self) -> f64 {
        self.mean_hours
    }

    fn sample(&self, random: &mut Random) -> f64 {
        self.mean_hours * random.sample::<f64, _>(Exp1)
    }

    fn sample_remainder(&self, random: &mut Random) -> f64 {
        self.sample(random)
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        named([("mean_hours", self.mean_hours)])
    }
}
