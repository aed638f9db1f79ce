//! How well F(d) foretells which absences are permanent, on the part that it did not learn from.

use super::course::Course;
use crate::churn::{Change, Event, run_seed};
use crate::forecast::Forecast;
use crate::{Detector, PeerId};
use peertide_trace::{Span, Time};
use serde::Serialize;

/// The lengths of absence at which forecasts are scored.
const HOURS: [i64; 3] = [2, 12, 48];

/// The Brier scores of the two forecasts over the absences that reached one length: the mean squared
/// gap between F(d) and the outcome. Lower is better.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ForecastScore {
    /// The length of absence.
    pub hours: f64,
    /// How many absences began in the replay and lasted that long.
    pub absences: usize,
    /// The share of them that were permanent.
    pub permanent_share: f64,
    /// With one F(d) for all peers.
    pub brier_pooled: f64,
    /// With F(d) conditioned on each peer's history.
    pub brier_history: f64,
}

#[derive(Clone, Copy)]
struct Absence {
    permanent: bool,
    /// Up to `growing_since`.
    length: Span,
    growing_since: Option<Time>,
}

/// Uses the first run's churn, and the forecasts as training left them.
pub(super) fn score(course: &Course<'_>) -> Vec<ForecastScore> {
    let (settings, schedule) = (&course.settings, course.schedule);
    let lessons =
        course.stage.past.lessons().filter(|_| settings.detectors.iter().any(Detector::uses_history));
    let Some(lessons) = lessons else { return Vec::new() };
    let mut forecast = Forecast::new(lessons, schedule, settings, true);
    let mut sums = HOURS.map(|hours| (Span::HOUR * hours, [0.0; 4]));
    let mut tally = |forecast: &Forecast<'_>, peer: PeerId, absence: Absence| {
        let truth = f64::from(absence.permanent);
        for (away, sums) in
            sums.iter_mut().filter(|(away, _)| *away < absence.length.min(schedule.permanent_after))
        {
            let [pooled, history] =
                [forecast.pooled(*away), forecast.doubt(peer, *away)].map(|it| (it - truth).powi(2));
            sums.iter_mut().zip([1.0, truth, pooled, history]).for_each(|(sum, part)| *sum += part);
        }
    };
    let until = |absence: Absence, now: Time| {
        let length = absence.length + absence.growing_since.map_or(Span::ZERO, |since| now - since);
        Absence { length, growing_since: None, ..absence }
    };

    let (mut feed, mut absences) = (course.stage.feed(run_seed(settings, 0)), Vec::new());
    while let Some(event @ Event { time, peer, change }) = feed.next() {
        absences.resize(absences.len().max(peer as usize + 1), None);
        let so_far = absences[peer as usize].map(|absence| until(absence, time));
        absences[peer as usize] = match change {
            Change::Joined | Change::Up => {
                so_far.into_iter().for_each(|absence| tally(&forecast, peer, absence));
                None
            }
            Change::Down { permanent } => (time >= Time::ZERO).then_some(Absence {
                permanent,
                length: Span::ZERO,
                growing_since: Some(time),
            }),
            Change::Unobserved => so_far,
            Change::StillDown => so_far.map(|absence| Absence { growing_since: Some(time), ..absence }),
        };
        forecast.observe(event);
    }
    for (peer, absence) in (0..).zip(absences) {
        absence.into_iter().for_each(|absence| tally(&forecast, peer, until(absence, schedule.scored.end)));
    }
    let scores = sums.into_iter().filter(|(_, [count, ..])| *count > 0.0);
    let scores = scores.map(|(away, [count, permanent, pooled, history])| ForecastScore {
        hours: away.hours(),
        absences: count as usize,
        permanent_share: permanent / count,
        brier_pooled: pooled / count,
        brier_history: history / count,
    });
    scores.collect()
}
