//! Runs every combination of policies on the same churn.

mod caveats;
mod course;
mod forecasts;
mod trade_off;

use crate::engine::{Entrant, TICKS};
use crate::{Baseline, Churn, Error, Placement, Score, Settings};
use course::Course;
pub use forecasts::ForecastScore;
use peertide_trace::Trace;
use serde::Serialize;
pub use trade_off::CurvePoint;

/// The outcome of a replay.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Race {
    /// The settings, with every default filled in.
    pub settings: Settings,
    /// One for each placement and detector, in the order given.
    pub results: Vec<Score>,
    /// Cost against availability for each result, and for every other timeout and code that was tried.
    pub curve: Vec<CurvePoint>,
    /// How well departures were foretold, if `protector-history` took part.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forecasts: Vec<ForecastScore>,
    /// What limits these figures.
    pub warnings: Vec<String>,
}

/// Scores each placement with each detector on a trace, on all of rayon's threads. The result does
/// not depend on their number. `progress` is told the runs done and the runs in all.
pub fn replay(
    trace: &Trace,
    settings: &Settings,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Race, Error> {
    race(Churn::Recorded(trace), settings, |done, total| {
        if done % TICKS == 0 {
            progress(done / TICKS, total / TICKS);
        }
    })
}

/// As [`replay`], on any churn. `progress` is told the steps done and the steps in all, of which each run has many.
pub fn race(
    churn: Churn<'_>,
    settings: &Settings,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Race, Error> {
    let schedule = churn.schedule(settings)?;
    let course = Course::new(churn, &schedule, settings, &progress)?;
    let settings = &course.settings;
    let (baseline, asked) = (Placement::baseline(), settings.placements.len() * settings.detectors.len());
    let is_baseline = |placement: &Placement| placement.to_string() == baseline.to_string();
    let lacks_baseline = !settings.skip_baseline
        && settings.placements.iter().any(Placement::needs_baseline)
        && !settings.placements.iter().any(is_baseline);
    let entrants =
        settings.placements.iter().chain(lacks_baseline.then_some(&baseline)).flat_map(|placement| {
            let entrant =
                |detector| Entrant { placement: placement.clone(), detector, parity: settings.parity };
            settings.detectors.iter().cloned().map(entrant)
        });
    let (mut results, curve) = trade_off::run(&course, entrants.collect())?;
    let baselines = results.iter().filter(|score| is_baseline(&score.placement));
    let baselines: Vec<_> =
        baselines.map(|it| Baseline { availability: it.availability, load_skew: it.load_skew }).collect();
    results.truncate(asked);
    for (score, baseline) in results.iter_mut().zip(baselines.iter().cycle()) {
        score.most_available = score.placement.needs_baseline().then(|| baseline.clone());
    }
    let warnings = caveats::of(&course, &results);
    Ok(Race { forecasts: forecasts::score(&course), results, curve, warnings, settings: course.settings })
}
