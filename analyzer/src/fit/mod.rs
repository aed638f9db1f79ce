//! Maximum-likelihood fits of session and outage lengths, ranked by BIC.

mod mixture;
mod sample;

use crate::durations::{Durations, Episode};
use crate::{Distribution, Error};
use mixture::Mixture;
use peertide_trace::Trace;
use rayon::prelude::*;
use sample::Sample;
use serde::Serialize;

/// The most phases that a hyper-exponential fit may have.
pub const MOST_PHASES: usize = 6;

/// How to fit.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct FitOptions {
    /// The hyper-exponential's phases. By default BIC chooses.
    pub phases: Option<usize>,
    /// Takes every session, and every gap between two sessions, as exact.
    pub naive: bool,
}

/// One family, fitted.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// What was fitted.
    pub of: Episode,
    /// The family and its parameters.
    #[serde(flatten)]
    pub distribution: Distribution,
    /// With lengths in hours.
    pub log_likelihood: f64,
    /// The Bayesian information criterion: lower is better.
    pub bic: f64,
    /// The lengths used, open ones included.
    pub observations: usize,
    /// Whether the search settled within its limit of steps.
    pub converged: bool,
}

/// Each family's fit to the same lengths.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fits {
    /// The best first. Never empty.
    pub models: Vec<Fit>,
    /// What limits the best fit.
    pub warnings: Vec<String>,
}

impl Fits {
    /// The distribution with the lowest BIC.
    pub fn best(&self) -> &Distribution {
        &self.models[0].distribution
    }
}

/// Fits each family to a trace's sessions or outages. Unless naive, open lengths count as lower
/// bounds, and a fit of outages includes the fraction that never end.
pub fn fit(trace: &Trace, of: Episode, options: &FitOptions) -> Result<Fits, Error> {
    let durations = if options.naive {
        Durations::naive(trace, of)
    } else {
        Durations::censored(trace, trace.window(), of)
    };
    fit_durations(&durations, of, options)
}

pub(crate) fn fit_durations(durations: &Durations, of: Episode, options: &FitOptions) -> Result<Fits, Error> {
    if options.phases.is_some_and(|phases| !(1..=MOST_PHASES).contains(&phases)) {
        return Err(Error::InvalidOption(format!("phases must be from 1 to {MOST_PHASES}")));
    }
    let (completed, needed) = (durations.completed.len(), 2 * options.phases.unwrap_or(1));
    if completed < needed {
        let noun = if of == Episode::Uptime { "sessions" } else { "outages" };
        return Err(Error::TooLittleData(format!(
            "the fit needs {needed} completed {noun} and the trace has {completed}; use a longer trace"
        )));
    }

    let with_permanent = of == Episode::Downtime && !durations.open.is_empty();
    let sample = Sample::of(durations);
    let fit_with = |phases: usize, to_distribution: fn(&Mixture) -> Distribution| {
        let (mixture, converged) = Mixture::fit(&sample, phases, with_permanent);
        let log_likelihood = mixture.log_likelihood(&sample.exact);
        let parameters = 2 * phases - 1 + usize::from(with_permanent);
        let bic = parameters as f64 * (durations.len() as f64).ln() - 2.0 * log_likelihood;
        Fit {
            of,
            distribution: to_distribution(&mixture),
            log_likelihood,
            bic,
            observations: durations.len(),
            converged,
        }
    };
    let phase_counts = options.phases.map_or(2..=MOST_PHASES.min(completed / 2), |phases| phases..=phases);
    let mixtures: Vec<_> =
        phase_counts.into_par_iter().map(|phases| fit_with(phases, Mixture::to_hyperexponential)).collect();
    let by_bic = |a: &Fit, b: &Fit| a.bic.total_cmp(&b.bic);
    let mut models = vec![fit_with(1, Mixture::to_exponential)];
    models.extend(mixtures.into_iter().min_by(by_bic));
    models.sort_by(by_bic);
    Ok(Fits { warnings: warnings(&models[0], durations), models })
}

fn warnings(best: &Fit, durations: &Durations) -> Vec<String> {
    let mut warnings = Vec::new();
    if !best.converged {
        warnings.push(format!("the {} fit did not converge; try fewer --phases", best.of));
    }
    // What is unfinished when observation stops may be slow or may be permanent.
    let longest = durations.longest().unwrap_or_default();
    let (permanent, unfinished) =
        (best.distribution.permanent_fraction(), best.distribution.survival(longest));
    if best.of == Episode::Downtime
        && !durations.open.is_empty()
        && unfinished > 1e-3
        && permanent < 0.8 * unfinished
    {
        warnings.push(format!(
            "the trace is too short to tell slow returns from permanent departures: the fitted permanent \
             fraction of {permanent:.4} could be anything up to {unfinished:.4}"
        ));
    }
    warnings
}
