//! The Kaplan–Meier estimate of P(length > t): the product, over the times up to t at which
//! episodes end, of 1 − ended / at risk.

use crate::durations::Durations;

pub(crate) const NORMAL_97_5: f64 = 1.959_963_984_540_054;

#[derive(Debug, Clone, Copy)]
struct Step {
    hours: f64,
    survival: f64,
    /// The sum in Greenwood's formula, which is the variance of ln(survival).
    variance: f64,
}

const START: Step = Step { hours: 0.0, survival: 1.0, variance: 0.0 };

#[derive(Debug, Clone)]
pub(crate) struct KaplanMeier {
    steps: Vec<Step>,
    longest: Option<f64>,
}

impl KaplanMeier {
    pub fn of(durations: &Durations) -> Self {
        let (mut step, mut ended_before) = (START, 0);
        let steps = durations.completed.chunk_by(|a, b| a == b).map(|ties| {
            let (hours, ended) = (ties[0], ties.len() as f64);
            let at_risk = (durations.len()
                - ended_before
                - durations.open.partition_point(|&open| open < hours)) as f64;
            ended_before += ties.len();
            step = Step {
                hours,
                survival: step.survival * (1.0 - ended / at_risk),
                variance: step.variance + ended / (at_risk * (at_risk - ended)),
            };
            step
        });
        Self { steps: steps.collect(), longest: durations.longest() }
    }

    fn until(&self, hours: f64) -> &[Step] {
        &self.steps[..self.steps.partition_point(|step| step.hours <= hours)]
    }

    fn step(&self, hours: f64) -> Step {
        self.until(hours).last().copied().unwrap_or(START)
    }

    /// P(length > hours), held level beyond the longest observation.
    pub fn survival(&self, hours: f64) -> f64 {
        self.step(hours).survival
    }

    /// Whether the data say anything about `hours`.
    pub fn reaches(&self, hours: f64) -> bool {
        self.longest.is_some_and(|longest| hours <= longest || self.survival(hours) == 0.0)
    }

    /// The 95% interval of P(length > to | length > from), on the log-log scale so that it stays
    /// within 0 and 1. There is none where the estimate is 0 or 1.
    pub fn interval(&self, from: f64, to: f64) -> Option<[f64; 2]> {
        let (from, to) = (self.step(from), self.step(to));
        let share = to.survival / from.survival;
        let spread = NORMAL_97_5 * (to.variance - from.variance).sqrt() / share.ln().abs();
        (share > 0.0 && share < 1.0).then(|| [share.powf(spread.exp()), share.powf((-spread).exp())])
    }

    /// The mean length, with what outlasts the longest observation counted up to there.
    pub fn restricted_mean(&self) -> Option<f64> {
        let longest = self.longest?;
        Some(self.mean_within(longest)? * (1.0 - self.survival(longest)) + longest * self.survival(longest))
    }

    /// The least length that at most `share` of the episodes which are seen to end outlast.
    pub fn tail_of_ended(&self, share: f64) -> Option<f64> {
        let never = self.steps.last()?.survival;
        self.steps.iter().find(|step| step.survival - never <= share * (1.0 - never)).map(|step| step.hours)
    }

    /// The mean of the lengths that do not exceed `hours`.
    pub fn mean_within(&self, hours: f64) -> Option<f64> {
        let (mut total, mut surviving) = (0.0, 1.0);
        for step in self.until(hours) {
            total += step.hours * (surviving - step.survival);
            surviving = step.survival;
        }
        (surviving < 1.0).then(|| total / (1.0 - surviving))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The treated arm of the leukaemia trial of Freireich et al. (1963), the textbook example.
    fn remission_weeks() -> KaplanMeier {
        KaplanMeier::of(&Durations {
            completed: vec![6., 6., 6., 7., 10., 13., 16., 22., 23.],
            open: vec![6., 9., 10., 11., 17., 19., 20., 25., 32., 32., 34., 35.],
            already_begun: 0,
        })
    }

    #[test]
    fn estimate_and_interval_equal_those_of_lifelines() {
        let curve = remission_weeks();
        for (time, expected) in [
            (6.0, [0.857_143, 0.619_718, 0.951_552]),
            (12.0, [0.752_941, 0.503_200, 0.889_362]),
            (30.0, [0.448_179, 0.188_052, 0.680_143]),
        ] {
            let [low, high] = curve.interval(0.0, time).unwrap();
            for (ours, theirs) in [curve.survival(time), low, high].into_iter().zip(expected) {
                assert!((ours - theirs).abs() < 1e-6, "at {time}: {ours} against {theirs}");
            }
        }
    }

    #[test]
    fn nothing_is_claimed_beyond_the_longest_observation() {
        let curve = remission_weeks();
        assert!(curve.reaches(35.0) && !curve.reaches(35.1));
        assert!(!KaplanMeier::of(&Durations::default()).reaches(0.0));
    }
}
