//! How well tables predict a week that they have not seen (Song et al., section VI-C).

use super::{Calendar, Pat, PatOptions};
use crate::Error;
use crate::survival::NORMAL_97_5;
use peertide_trace::{Peer, Span, Trace, Window};
use serde::Serialize;
use std::borrow::Cow;

const METHODS: [&str; 4] = ["weekly", "daily", "smoothed", "flat"];

/// The last whole week of a trace, predicted hour by hour from the weeks before it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The weeks learned from.
    pub training_weeks: i64,
    /// The weekly, daily and smoothed weekly table, and each peer's flat average.
    pub scores: Vec<PredictionScore>,
}

/// Over all known time of the peers that were watched during training.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PredictionScore {
    /// `weekly`, `daily`, `smoothed` or `flat`.
    pub method: &'static str,
    /// The share of time in which the likelier state was the true one.
    pub accuracy: f64,
    /// The mean squared error of the predicted chance: lower is better.
    pub brier: f64,
    /// The 95% interval of this Brier score less that of the flat average, with peers as the samples.
    pub brier_over_flat: [f64; 2],
}

/// `None` for a trace of under two weeks. `view` gives what is known of a peer for training.
pub(crate) fn predict<'a>(
    trace: &'a Trace,
    options: &PatOptions,
    view: impl Fn(&'a Peer) -> Cow<'a, Peer>,
) -> Result<Option<Prediction>, Error> {
    let (start, training_weeks) = (trace.window().start, (trace.window().length() / Span::WEEK) as i64 - 1);
    if training_weeks < 1 {
        return Ok(None);
    }
    let split = start + Span::WEEK * training_weeks;
    let hourly = |window, daily, half_life| {
        Calendar::new(trace, window, &PatOptions { slot: Span::HOUR, daily, half_life, ..options.clone() })
    };
    let (weekly, daily) = (
        hourly(Window::new(start, split), false, options.half_life)?,
        hourly(Window::new(start, split), true, options.half_life)?,
    );
    let held_out = hourly(Window::new(split, split + Span::WEEK), false, None)?;

    // For each peer, its known hours and each method's hits and squared error.
    let peers = trace.peers().iter().filter_map(|peer| {
        let (seen, truth) = (view(peer), held_out.pat([peer]));
        let (weekly, daily) = (weekly.pat([&*seen]), daily.pat([&*seen]));
        let mean = weekly.mean_availability()?;
        let filled = |pat: &Pat| pat.availabilities().map(|it| it.unwrap_or(mean)).collect::<Vec<_>>();
        let forecasts = [filled(&weekly), filled(&daily), weekly.smoothed().collect(), vec![mean]];
        Some((truth.verified.iter().sum::<f64>(), forecasts.map(|forecast| score(&forecast, &truth))))
    });
    let peers: Vec<_> = peers.collect();
    let hours: f64 = peers.iter().map(|(hours, _)| hours).sum();
    let mean = |method: usize, part: usize| {
        peers.iter().map(|(_, scores)| scores[method][part]).sum::<f64>() / hours
    };
    let scores = METHODS.into_iter().enumerate().map(|(at, method)| {
        let gain = mean(at, 1) - mean(3, 1);
        let residuals = peers.iter().map(|(hours, scores)| scores[at][1] - scores[3][1] - gain * hours);
        let margin = NORMAL_97_5 * residuals.map(|it| it * it).sum::<f64>().sqrt() / hours;
        PredictionScore {
            method,
            accuracy: mean(at, 0),
            brier: mean(at, 1),
            brier_over_flat: [gain - margin, gain + margin],
        }
    });
    Ok((hours > 0.0).then(|| Prediction { training_weeks, scores: scores.collect() }))
}

/// Hits and squared error, in hours. A forecast shorter than the week repeats.
fn score(forecast: &[f64], truth: &Pat) -> [f64; 2] {
    let slots = forecast.iter().cycle().zip(truth.online.iter().zip(&truth.verified));
    slots.fold([0.0; 2], |[hits, error], (&chance, (up, known))| {
        let down = known - up;
        [
            hits + if chance >= 0.5 { *up } else { down },
            error + up * (1.0 - chance).powi(2) + down * chance.powi(2),
        ]
    })
}
