//! Everything that `analyze` reports, in one result.

use crate::durations::{Durations, Episode};
use crate::fit::{FitOptions, Fits, fit_durations};
use crate::population_curves::{OnlinePoint, availability_percentiles, online_over_time};
use crate::survival::KaplanMeier;
use crate::{Distribution, Error, Pat, Permanence, Summary};
use peertide_trace::{Span, Trace};
use serde::Serialize;

/// What to analyze. The defaults suit the trace's length.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct AnalysisOptions {
    /// The durations at which the curves are evaluated.
    pub at: Vec<Span>,
    /// An outage longer than this counts as permanent.
    pub permanent_after: Option<Span>,
}

/// How a trace's peers behave.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    /// The trace in a few figures.
    pub trace: Summary,
    /// How many sessions the estimates rest on.
    pub sessions: EpisodeCounts,
    /// How many outages the estimates rest on.
    pub outages: EpisodeCounts,
    /// P(session > d).
    pub session_ccdf: Vec<CcdfPoint>,
    /// P(time to recovery > d).
    pub ttr_ccdf: Vec<CcdfPoint>,
    /// The threshold beyond which an outage counts as permanent.
    pub permanent_after: Span,
    /// p: the share of departures that outlast the threshold.
    pub permanent_fraction: Option<f64>,
    /// The mean length of the other outages.
    pub mttr_hours: Option<f64>,
    /// F(d).
    pub permanence: Vec<PermanencePoint>,
    /// The fits behind the fitted F(d), if the outages are enough for one.
    pub downtime_fit: Option<Fits>,
    /// The PAT of all peers pooled, for the 168 hours of the week.
    pub weekly_availability: Vec<Option<f64>>,
    /// The 0th to the 100th percentile of the peers' own availabilities.
    pub availability_percentiles: Vec<f64>,
    /// Peers up and unobserved through the trace.
    pub online: Vec<OnlinePoint>,
    /// What limits these figures.
    pub warnings: Vec<String>,
}

/// Sessions or outages, by what was seen of them.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct EpisodeCounts {
    /// Start and end.
    pub completed: usize,
    /// The start only: the length is a lower bound.
    pub open: usize,
    /// Not the start: left out of the estimates.
    pub already_begun: usize,
}

/// The share of sessions or outages that outlast a duration. `None` is where data are lacking.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CcdfPoint {
    /// The duration.
    pub hours: f64,
    /// With the open ones as lower bounds.
    pub kaplan_meier: Option<f64>,
    /// Its 95% interval.
    pub interval: Option<[f64; 2]>,
    /// Among the completed ones only, which is biased towards short lengths.
    pub completed: Option<f64>,
}

/// F(d) at one time away. `None` is where data are lacking.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PermanencePoint {
    /// The time away, d.
    pub hours: f64,
    /// From the observed outages.
    pub empirical: Option<f64>,
    /// Its 95% interval.
    pub interval: Option<[f64; 2]>,
    /// If transient outages were exponential with the observed mean.
    pub exponential: Option<f64>,
    /// From the best fit, in which permanent means never, whatever the threshold.
    pub fitted: Option<f64>,
}

/// Computes the curves and tables that describe a trace's peers.
pub fn analyze(trace: &Trace, options: &AnalysisOptions) -> Result<Analysis, Error> {
    let window = trace.window();
    let threshold = options.permanent_after.unwrap_or_else(|| Permanence::default_threshold(window.length()));
    if threshold <= Span::ZERO {
        return Err(Error::InvalidOption("permanent-after must be longer than zero".into()));
    }
    let at = if options.at.is_empty() { default_durations(window.length()) } else { options.at.clone() };
    let [sessions, outages] =
        [Episode::Uptime, Episode::Downtime].map(|of| Durations::censored(trace, window, of));

    let mut warnings = Vec::new();
    let downtime_fit = fit_durations(&outages, Episode::Downtime, &FitOptions::default())
        .inspect_err(|cause| warnings.push(format!("no fitted F(d): {cause}")))
        .ok();
    warnings.extend(downtime_fit.iter().flat_map(|fits| fits.warnings.iter().cloned()));
    let permanence = Permanence::of(&outages, threshold);
    let permanent_fraction = permanence.is_supported().then_some(permanence.fraction);
    if permanent_fraction.is_none() {
        warnings.push(format!(
            "no empirical F(d): no outage was watched for {threshold}; use a longer trace or a shorter --permanent-after"
        ));
    }
    let mttr_hours = permanence.outages.mean_within(threshold.hours());
    let exponential = mttr_hours
        .zip(permanent_fraction)
        .map(|(mean_hours, permanent_fraction)| Distribution::Exponential { mean_hours, permanent_fraction });
    let permanence_at = |&away: &Span| PermanencePoint {
        hours: away.hours(),
        empirical: permanent_fraction.map(|_| permanence.at(away)),
        interval: permanent_fraction.and(permanence.outages.interval(away.hours(), threshold.hours())),
        exponential: exponential.as_ref().map(|model| model.permanence(away.hours())),
        fitted: downtime_fit.as_ref().map(|fits| fits.best().permanence(away.hours())),
    };

    Ok(Analysis {
        trace: Summary::of(trace),
        sessions: counts(&sessions),
        outages: counts(&outages),
        session_ccdf: ccdf(&sessions, &KaplanMeier::of(&sessions), &at),
        ttr_ccdf: ccdf(&outages, &permanence.outages, &at),
        permanent_after: threshold,
        permanent_fraction,
        mttr_hours,
        permanence: at.iter().map(permanence_at).collect(),
        downtime_fit,
        weekly_availability: Pat::of(trace.peers(), trace, window, Span::HOUR)?.availabilities().collect(),
        availability_percentiles: availability_percentiles(trace),
        online: online_over_time(trace),
        warnings,
    })
}

fn default_durations(span: Span) -> Vec<Span> {
    let usual = [1, 12, 24, 72, 168, 720].map(|hours| Span::HOUR * hours);
    if span > Span::DAY {
        usual.into_iter().filter(|&duration| duration < span).collect()
    } else {
        [50, 20, 10, 5, 2].map(|parts| span / parts).to_vec()
    }
}

fn counts(durations: &Durations) -> EpisodeCounts {
    EpisodeCounts {
        completed: durations.completed.len(),
        open: durations.open.len(),
        already_begun: durations.already_begun,
    }
}

fn ccdf(durations: &Durations, curve: &KaplanMeier, at: &[Span]) -> Vec<CcdfPoint> {
    let point = |hours| {
        let kaplan_meier = curve.reaches(hours).then(|| curve.survival(hours));
        let interval = kaplan_meier.and(curve.interval(0.0, hours));
        CcdfPoint { hours, kaplan_meier, interval, completed: durations.completed_above(hours) }
    };
    at.iter().map(|span| point(span.hours())).collect()
}
