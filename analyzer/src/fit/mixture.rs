//! Fits a mixture of exponentials to right-censored lengths by expectation-maximisation (EM).
//!
//! A completed length t has the likelihood Σ wᵢ λᵢ exp(−λᵢ t) and an open one Σ wᵢ exp(−λᵢ t).
//! The permanent fraction is one more phase, with λ = 0. EM alone crawls when phases overlap, so
//! pairs of steps are extrapolated (SQUAREM).

use super::MOST_PHASES;
use super::sample::{Bin, Sample};
use crate::Distribution;

const MOST_CYCLES: usize = 1500;
/// The search ends when a cycle gains less log-likelihood than this.
const SETTLED: f64 = 1e-7;
/// Keeps logarithms finite when a phase dies out.
const TINY: f64 = 1e-12;

#[derive(Debug, Clone, Copy)]
struct Phase {
    weight: f64,
    /// Per hour; zero for the permanent fraction.
    rate: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Mixture(Vec<Phase>);

impl Mixture {
    /// The best of several searches, and whether it settled.
    pub fn fit(sample: &Sample, phases: usize, with_permanent: bool) -> (Self, bool) {
        // Each start spreads the means geometrically between two quantiles of the lengths.
        let spreads = [(0.1, 0.99), (0.02, 0.9), (0.3, 0.999), (0.005, 1.0), (0.25, 0.75)];
        let searches = spreads.map(|(low, high)| {
            let (shortest, longest) = (quantile(&sample.coarse, low), quantile(&sample.coarse, high) * 1.5);
            let mean = |phase: usize| {
                shortest * (longest / shortest).powf(phase as f64 / (phases - 1).max(1) as f64)
            };
            let finite = (0..phases).map(|phase| Phase { weight: 1.0, rate: 1.0 / mean(phase) });
            let permanent = with_permanent.then_some(Phase { weight: 0.05, rate: 0.0 });
            let found = Self::normalised(finite.chain(permanent).collect()).climb(&sample.coarse).0;
            (found.log_likelihood(&sample.fine), found)
        });
        let [first, others @ ..] = searches;
        others
            .into_iter()
            .fold(first, |best, other| if other.0 > best.0 { other } else { best })
            .1
            .climb(&sample.fine)
    }

    pub fn log_likelihood(&self, bins: &[Bin]) -> f64 {
        self.step(bins).0
    }

    pub fn to_exponential(&self) -> Distribution {
        Distribution::Exponential {
            mean_hours: 1.0 / self.0[0].rate,
            permanent_fraction: self.permanent_fraction(),
        }
    }

    pub fn to_hyperexponential(&self) -> Distribution {
        let permanent_fraction = self.permanent_fraction();
        let mut finite: Vec<_> = self.0.iter().filter(|phase| phase.rate > 0.0).collect();
        finite.sort_by(|a, b| b.rate.total_cmp(&a.rate));
        let (weights, means_hours) = finite
            .into_iter()
            .map(|phase| (phase.weight / (1.0 - permanent_fraction), 1.0 / phase.rate))
            .unzip();
        Distribution::Hyperexponential { weights, means_hours, permanent_fraction }
    }

    fn permanent_fraction(&self) -> f64 {
        self.0.iter().find(|phase| phase.rate == 0.0).map_or(0.0, |phase| phase.weight)
    }

    fn normalised(mut phases: Vec<Phase>) -> Self {
        let total: f64 = phases.iter().map(|phase| phase.weight).sum();
        phases.iter_mut().for_each(|phase| phase.weight = (phase.weight / total).max(TINY));
        Self(phases)
    }

    fn climb(mut self, bins: &[Bin]) -> (Self, bool) {
        let (mut previous, mut longest_leap) = (f64::NEG_INFINITY, 4.0);
        for _ in 0..MOST_CYCLES {
            let (likelihood, once) = self.step(bins);
            if likelihood - previous < SETTLED {
                return (once, true);
            }
            previous = likelihood;
            let (after_one_step, twice) = once.step(bins);
            let (after_leap, beyond) = self.leap(&once, &twice, longest_leap).step(bins);
            (self, longest_leap) = if after_leap >= after_one_step {
                (beyond, (longest_leap * 2.0_f64).min(1e6))
            } else {
                (twice, (longest_leap / 4.0).max(2.0))
            };
        }
        (self, false)
    }

    /// This mixture's log-likelihood, and the mixture one EM step on.
    fn step(&self, bins: &[Bin]) -> (f64, Self) {
        #[derive(Default, Clone, Copy)]
        struct Credit {
            episodes: f64,
            endings: f64,
            hours: f64,
        }
        let factors: Vec<_> =
            self.0.iter().map(|phase| [phase.weight.ln(), (phase.weight * phase.rate).ln()]).collect();
        let mut credits = [Credit::default(); MOST_PHASES + 1];
        let terms = &mut [0.0; MOST_PHASES + 1][..self.0.len()];
        let mut log_likelihood = 0.0;
        for bin in bins {
            for ((term, phase), factor) in terms.iter_mut().zip(&self.0).zip(&factors) {
                *term = factor[usize::from(bin.completed)] - phase.rate * bin.hours;
            }
            // Scaled by the largest term, so that a long length does not underflow to zero.
            let largest = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            terms.iter_mut().for_each(|term| *term = (*term - largest).exp());
            let total: f64 = terms.iter().sum();
            log_likelihood += bin.count * (largest + total.ln());
            for (credit, term) in credits.iter_mut().zip(&*terms) {
                let share = bin.count * term / total;
                credit.episodes += share;
                credit.endings += if bin.completed { share } else { 0.0 };
                credit.hours += share * bin.hours;
            }
        }
        let next = self.0.iter().zip(credits).map(|(phase, credit)| Phase {
            weight: credit.episodes,
            rate: if phase.rate > 0.0 && credit.hours > 0.0 {
                (credit.endings / credit.hours).max(TINY)
            } else {
                phase.rate
            },
        });
        (log_likelihood, Self::normalised(next.collect()))
    }

    /// Extrapolates two steps, on logarithms so that weights and rates stay positive.
    fn leap(&self, once: &Self, twice: &Self, longest: f64) -> Self {
        let logs = |mixture: &Self| -> Vec<f64> {
            mixture.0.iter().flat_map(|phase| [phase.weight.ln(), phase.rate.max(TINY).ln()]).collect()
        };
        let (start, once, twice) = (logs(self), logs(once), logs(twice));
        let slope = |at: usize| once[at] - start[at];
        let bend = |at: usize| twice[at] - once[at] - slope(at);
        let norm =
            |part: &dyn Fn(usize) -> f64| (0..start.len()).map(|at| part(at).powi(2)).sum::<f64>().sqrt();
        let length = (norm(&slope) / norm(&bend).max(f64::MIN_POSITIVE)).clamp(1.0, longest);
        let value = |at: usize| {
            (start[at] + 2.0 * length * slope(at) + length * length * bend(at)).exp().clamp(TINY, 1.0 / TINY)
        };
        let phases = self.0.iter().enumerate().map(|(at, phase)| Phase {
            weight: value(2 * at),
            rate: if phase.rate > 0.0 { value(2 * at + 1) } else { 0.0 },
        });
        Self::normalised(phases.collect())
    }
}

/// The length below which `share` of the completed ones lie.
fn quantile(bins: &[Bin], share: f64) -> f64 {
    let completed = bins.iter().filter(|bin| bin.completed);
    let mut left = share * completed.clone().map(|bin| bin.count).sum::<f64>();
    let reached = completed.take_while(|bin| {
        let needed = left > 0.0;
        left -= bin.count;
        needed
    });
    reached.last().map_or(1.0, |bin| bin.hours)
}
