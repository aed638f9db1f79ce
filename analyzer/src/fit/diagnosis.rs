//! How well a fit matches its data, and what the data cannot tell.

use super::Fit;
use super::likelihood::seen_for;
use super::sample::Sample;
use crate::{Distribution, Episode, Family};

/// The largest gap between the fitted and the Kaplan–Meier survival curve (Kolmogorov–Smirnov).
pub(super) fn distance(distribution: &Distribution, sample: &Sample) -> f64 {
    let (completed, open) = sample.bins.split_at(sample.bins.partition_point(|bin| bin.completed));
    let mut open = open.iter().peekable();
    let (mut at_risk, mut survival, mut largest) =
        (sample.bins.iter().map(|bin| bin.count).sum::<f64>(), 1.0, 0.0_f64);
    let seen = sample.step.map_or(1.0, |step| seen_for(distribution, step, step));
    for bin in completed {
        at_risk -=
            std::iter::from_fn(|| open.next_if(|it| it.hours < bin.hours)).map(|it| it.count).sum::<f64>();
        let before = survival;
        (survival, at_risk) = (survival * (1.0 - bin.count / at_risk), at_risk - bin.count);
        let fitted = match sample.step {
            Some(step) => {
                [bin.hours, bin.hours + step].map(|hours| seen_for(distribution, hours, step) / seen)
            }
            None => [distribution.survival(bin.hours); 2],
        };
        largest = largest.max((fitted[0] - before).abs()).max((fitted[1] - survival).abs());
    }
    largest
}

pub(super) fn warnings(best: &Fit, sample: &Sample) -> Vec<String> {
    let (Fit { of, distribution, .. }, longest, mut warnings) = (best, sample.longest(), Vec::new());
    if !best.converged {
        warnings.push(format!("the {of} fit did not converge; try fewer --phases or another --family"));
    }
    // Chance alone leaves a gap of about 1 / √n.
    if best.ks_distance > 0.1 + 1.5 / (best.observations as f64).sqrt() {
        warnings.push(format!(
            "no family fits the {of} well: the best is up to {:.2} from the observed curve{}",
            best.ks_distance,
            if sample.step.is_none() { "; if the trace was probed, give --interval" } else { "" },
        ));
    }
    // What is unfinished when observation stops may be slow or may be permanent.
    let (permanent, unfinished) = (distribution.permanent_fraction(), distribution.survival(longest));
    let has_open = sample.bins.iter().any(|bin| !bin.completed);
    if *of == Episode::Downtime && has_open && unfinished > 1e-3 && permanent < 0.8 * unfinished {
        warnings.push(format!(
            "the trace is too short to tell slow returns from permanent departures: the fitted permanent \
             fraction of {permanent:.4} could be anything up to {unfinished:.4}"
        ));
    }
    let is_mixture = matches!(distribution.family(), Family::Exponential | Family::Hyperexponential);
    let slowest = if is_mixture {
        distribution.parameters().last().map_or(0.0, |(_, mean)| *mean)
    } else {
        distribution.law().mean()
    };
    if slowest > 2.0 * longest && (*of == Episode::Uptime || warnings.is_empty()) {
        warnings.push(format!(
            "the tail of the {of} fit reaches far beyond the longest length seen, so its mean is unreliable"
        ));
    }
    if let Some(missed) =
        sample.step.map(|step| 1.0 - seen_for(distribution, step, step)).filter(|&missed| missed > 0.1)
    {
        warnings.push(format!(
            "by the {of} fit, the probes miss {:.0}% of episodes, so short lengths are unreliable and long ones overstated; \
             probe more often",
            100.0 * missed
        ));
    }
    warnings
}
