//! The JSON of one command under several seeds, and the estimates that it gives.

use super::estimate::Estimate;
use serde_json::Value;

pub struct Runs(pub Vec<Value>);

/// NaN where a command had no figure to give, which no check lets pass.
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

impl Runs {
    /// One row of each replay's results, with the number of its `objects`.
    pub fn row(&self, is_wanted: impl Fn(usize, &Value) -> bool) -> Self {
        let pick = |replay: &Value| {
            let mut rows = replay["results"].as_array().into_iter().flatten().enumerate();
            let mut row = rows.find(|(at, row)| is_wanted(*at, row)).map_or(Value::Null, |it| it.1.clone());
            row["objects"] = replay["settings"]["objects"].clone();
            row
        };
        Self(self.0.iter().map(pick).collect())
    }

    /// The first rows, in the order of the command's variants, placements and detectors.
    pub fn rows<const N: usize>(&self) -> [Self; N] {
        std::array::from_fn(|place| self.row(|at, _| at == place))
    }

    fn each(&self, figure: impl Fn(&Value) -> f64) -> Vec<f64> {
        self.0.iter().map(figure).collect()
    }

    pub fn mean_of(&self, figure: impl Fn(&Value) -> f64) -> Estimate {
        Estimate::mean(&self.each(figure))
    }

    pub fn mean(&self, key: &str) -> Estimate {
        self.mean_of(|run| number(&run[key]))
    }

    /// A share of a row's objects. None seen allows for three, by the rule of three.
    pub fn share_of(&self, figure: impl Fn(&Value) -> f64) -> Estimate {
        Estimate::rate(&self.each(figure), 3.0 / self.mean("objects").value)
    }

    /// A replay's own bound allows for losses that come in bursts.
    pub fn loss_per_year(&self) -> Estimate {
        let lossless = self.0.iter().filter(|run| run["objects_lost"] == 0);
        let bound = lossless.map(|run| number(&run["intervals"]["loss_per_year"][1])).fold(0.0, f64::max);
        Estimate::rate(&self.each(|run| number(&run["loss_per_year"])), bound)
    }

    /// From the mean rate of losses, so that runs without one count too.
    pub fn mttdl_hours(&self) -> Estimate {
        self.mean_of(|run| run["mttdl_hours"].as_f64().map_or(0.0, f64::recip)).map(f64::recip)
    }
}
