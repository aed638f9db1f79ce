//! A figure from repeated runs, and figures derived from several of them.
//!
//! Intervals come from the jackknife over the runs. Run `n` of every estimate has the same seed, so a
//! difference or a ratio is paired: what the churn does to both sides cancels.

use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Debug, Clone)]
pub struct Estimate {
    pub value: f64,
    /// The figure with each run left out in turn; empty if it is exact.
    without_each: Vec<f64>,
    /// How much higher it may be because of events too rare for the runs to show.
    unseen: f64,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, without_each: Vec::new(), unseen: 0.0 }
    }

    pub fn mean(runs: &[f64]) -> Self {
        let (sum, count) = (runs.iter().sum::<f64>(), runs.len() as f64);
        let without_each = runs.iter().map(|run| (sum - run) / (count - 1.0)).collect();
        Self { value: sum / count, without_each, unseen: 0.0 }
    }

    /// The mean of a rate of rare events. `bound` is what one run that saw none can rule out.
    pub fn rate(runs: &[f64], bound: f64) -> Self {
        // The spread of the runs says little while most of them are empty.
        let is_sparse = 2 * runs.iter().filter(|&&run| run > 0.0).count() < runs.len();
        Self { unseen: if is_sparse { bound / runs.len() as f64 } else { 0.0 }, ..Self::mean(runs) }
    }

    /// A function of estimates that have equally many runs, or are exact.
    pub fn of<const N: usize>(parts: [&Self; N], function: impl Fn([f64; N]) -> f64) -> Self {
        let runs = parts.iter().map(|part| part.without_each.len()).max().unwrap_or(0);
        let without = |run: usize| {
            function(parts.map(|it| if it.without_each.is_empty() { it.value } else { it.without_each[run] }))
        };
        let values = parts.map(|part| part.value);
        let value = function(values);
        let shift = |at: usize| {
            let mut raised = values;
            raised[at] += parts[at].unseen;
            (function(raised) - value).abs()
        };
        let unseen = (0..N).filter(|&at| parts[at].unseen > 0.0).map(shift).sum();
        Self { value, without_each: (0..runs).map(without).collect(), unseen }
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self::of([self, other], |[a, b]| a - b)
    }

    pub fn over(&self, other: &Self) -> Self {
        Self::of([self, other], |[a, b]| a / b)
    }

    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self::of([self], |[value]| function(value))
    }

    pub fn is_none_seen(&self) -> bool {
        self.value == 0.0 && self.unseen > 0.0
    }

    /// Half the width of the 95% interval; infinite where the runs cannot give one.
    pub fn margin(&self) -> f64 {
        if self.without_each.is_empty() {
            return 0.0;
        }
        let count = self.without_each.len() as f64;
        let mean = self.without_each.iter().sum::<f64>() / count;
        let squares = self.without_each.iter().map(|it| (it - mean).powi(2)).sum::<f64>();
        let student = StudentsT::new(0.0, 1.0, count - 1.0).map_or(f64::NAN, |it| it.inverse_cdf(0.975));
        let margin = student * (squares * (count - 1.0) / count).sqrt() + self.unseen;
        if margin.is_nan() { f64::INFINITY } else { margin }
    }

    pub fn interval(&self) -> [f64; 2] {
        [if self.is_none_seen() { 0.0 } else { self.value - self.margin() }, self.value + self.margin()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_has_the_interval_of_the_paired_t_test() {
        // For these pairs, SciPy's ttest_rel gives -2.4598858 to -0.7001142.
        let first = Estimate::mean(&[0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]);
        let second = Estimate::mean(&[1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]);
        let [low, high] = first.minus(&second).interval();
        assert!((low + 2.459_885_8).abs() < 1e-4 && (high + 0.700_114_2).abs() < 1e-4, "{low}, {high}");
    }

    #[test]
    fn no_event_seen_is_a_bound_that_also_widens_a_difference() {
        let none = Estimate::rate(&[0.0; 4], 2.0);
        assert_eq!(none.interval(), [0.0, 0.5]);
        assert_eq!(Estimate::exact(0.25).minus(&none).interval(), [-0.25, 0.75]);
        assert_eq!(Estimate::mean(&[1.0]).margin(), f64::INFINITY);
    }
}
