//! The likelihood of lengths under any distribution, exact or seen through probes.
//!
//! With a probe every Δ, an episode is seen by at least k probes with probability A(kΔ), the mean
//! of the survival function over the Δ before kΔ. One that no probe saw is missing from the data.
//! So a completed length kΔ has the likelihood (A(kΔ) − A(kΔ + Δ)) / A(Δ), and an open one
//! A(kΔ) / A(Δ). We divide the former by Δ, so that it compares with a density.

use super::sample::Bin;
use crate::Distribution;

/// From this many probes on, the density at the length itself is as good as the integral.
const MANY_PROBES: f64 = 30.0;

/// A(hours) of the finite lengths.
fn mean_survival(distribution: &Distribution, hours: f64, step: f64) -> f64 {
    let law = distribution.law();
    if hours < 1.5 * step {
        // Points crowd towards zero, where a survival function may fall steeply.
        const POINTS: u32 = 64;
        let roots = (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS));
        return roots.map(|root| law.survival(step * root * root) * 2.0 * root).sum::<f64>()
            / f64::from(POINTS);
    }
    // Gauss–Legendre with three points.
    let (middle, reach) = (hours - step / 2.0, step / 2.0 * 0.6_f64.sqrt());
    (5.0 * law.survival(middle - reach) + 8.0 * law.survival(middle) + 5.0 * law.survival(middle + reach))
        / 18.0
}

/// A(hours), with the episodes that never end.
pub(super) fn seen_for(distribution: &Distribution, hours: f64, step: f64) -> f64 {
    let permanent = distribution.permanent_fraction();
    permanent + (1.0 - permanent) * mean_survival(distribution, hours, step)
}

pub(super) fn log_likelihood(
    distribution: &Distribution,
    bins: impl Iterator<Item = Bin>,
    step: Option<f64>,
) -> f64 {
    let (law, permanent) = (distribution.law(), distribution.permanent_fraction());
    let (ln_finite, ln_seen) =
        ((1.0 - permanent).ln(), step.map_or(0.0, |step| seen_for(distribution, step, step).ln()));
    let ln = |chance: f64| chance.max(f64::MIN_POSITIVE).ln();
    let one = |Bin { hours, completed, .. }| match (step.filter(|step| hours < MANY_PROBES * step), completed)
    {
        (Some(step), true) => {
            ln_finite
                + ln((mean_survival(distribution, hours, step)
                    - mean_survival(distribution, hours + step, step))
                    / step)
        }
        (Some(step), false) => ln(seen_for(distribution, hours, step)),
        (None, true) => ln_finite + law.ln_density(hours),
        (None, false) if permanent == 0.0 => law.ln_survival(hours - step.unwrap_or(0.0) / 2.0),
        (None, false) => distribution.survival(hours - step.unwrap_or(0.0) / 2.0).ln(),
    };
    bins.map(|bin| bin.count * (one(bin) - ln_seen)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probed_exponential_lengths_are_geometric() {
        let (distribution, step) = (Distribution::exponential(2.0), 0.5);
        let ratio = (-step / 2.0_f64).exp();
        for probes in [1, 2, 7, 50] {
            let ours = |completed| {
                log_likelihood(
                    &distribution,
                    [Bin { hours: f64::from(probes) * step, count: 1.0, completed }].into_iter(),
                    Some(step),
                )
            };
            assert!((ours(false) - ratio.powi(probes - 1).ln()).abs() < 0.006);
            assert!((ours(true) - (ratio.powi(probes - 1) * (1.0 - ratio) / step).ln()).abs() < 0.006);
        }
    }
}
