//! A ratio of two totals, with a 95% interval.
//!
//! Objects share peers, so they are not independent samples. The variance comes instead from the
//! batches of time, which differ in their churn, plus the runs, which differ in their choices.

use super::meter::{BATCHES, Run, Tally};

/// The 97.5% point of Student's t with one degree of freedom fewer than there are batches.
const STUDENT: f64 = 2.570_582;
const _: () = assert!(BATCHES == 6);

#[derive(Debug, Clone, Copy)]
pub(super) struct Ratio {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Ratio {
    /// `parts` gives a batch's numerator and denominator. `None` if the denominators are all zero.
    pub fn of(runs: &[Run], parts: impl Fn(&Tally) -> (f64, f64)) -> Option<Self> {
        let tallies = runs.iter().flat_map(|run| &run.batches);
        let (above, below) =
            tallies.map(&parts).fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        if below == 0.0 {
            return None;
        }
        let value = above / below;
        let residual = |tally: &Tally| parts(tally).0 - value * parts(tally).1;
        let by_batch = (0..BATCHES).map(|batch| runs.iter().map(|run| residual(&run.batches[batch])).sum());
        let by_run = runs.iter().map(|run| run.batches.iter().map(residual).sum());
        let margin = STUDENT * (variance_of_sum(by_batch) + variance_of_sum(by_run)).sqrt() / below;
        Some(Self { value, low: (value - margin).max(0.0), high: value + margin })
    }

    pub fn interval(self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// The interval of a share, which cannot pass 1.
    pub fn share_interval(self) -> [f64; 2] {
        [self.low, self.high.min(1.0)]
    }
}

fn variance_of_sum(residuals: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = residuals.len() as f64;
    if count < 2.0 { 0.0 } else { residuals.map(|it| it * it).sum::<f64>() * count / (count - 1.0) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_run_of_equal_batches_gives_the_t_interval_of_scipy() {
        let batches =
            [3.0, 5.0, 4.0, 8.0, 6.0, 4.0].map(|repairs| Tally { repairs, hours: 1.0, ..Tally::default() });
        let run = Run { batches, unfinished_repairs: 0, burst: 0.0, load_skew: None };
        let ratio = Ratio::of(&[run], |tally| (tally.repairs, tally.hours)).unwrap();
        assert!((ratio.low - 3.122_712).abs() < 1e-5 && (ratio.high - 6.877_288).abs() < 1e-5, "{ratio:?}");
    }
}
