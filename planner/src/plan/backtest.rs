//! Keeps the last part of a trace from the search, to see how its choice does there.

use crate::Error;
use crate::assess::{Basis, Candidate, Code, Figure, Targets};
use peertide_replay::long_run::whole_cycles;
use peertide_replay::{Churn, Settings};
use peertide_trace::Span;
use serde::Serialize;

/// How the search's choice did on churn that the search never touched.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Candidate")]
pub struct Backtest {
    /// The choice. The recommendation is stronger if this one misses a target on the whole trace.
    #[serde(flatten)]
    pub code: Code,
    pub placement: String,
    pub detector: String,
    /// The time from the start of a trace that the search had, and the time after that which was kept from it.
    /// Generated churn is sampled afresh instead.
    pub searched_hours: f64,
    pub tested_hours: f64,
    pub availability: Figure,
    /// Not a number if nobody left for good in that time.
    pub loss_per_year: Figure,
    pub storage_overhead: Figure,
    pub upload_kbit_s: Figure,
    /// Whether it could be held to all targets there, and met them.
    pub meets_targets: bool,
    /// Those that it missed.
    pub misses: Vec<&'static str>,
    /// Those that this churn could not test.
    pub untested: Vec<&'static str>,
}

impl Backtest {
    pub(super) fn of(later: Candidate, targets: &Targets) -> Self {
        let (loss_per_year, untested) =
            if later.tests_loss { (later.loss_per_year, vec![]) } else { (Figure::UNKNOWN, vec!["loss"]) };
        let checks = [
            ("availability", later.availability.value < targets.availability),
            ("loss", loss_per_year.value > targets.loss_per_year),
            ("survival", later.misses.contains(&"survival")),
        ];
        let misses: Vec<_> =
            checks.into_iter().filter_map(|(name, is_missed)| is_missed.then_some(name)).collect();
        let Candidate {
            code,
            placement,
            detector,
            availability,
            storage_overhead,
            upload_kbit_s,
            periods,
            ..
        } = later;
        Self {
            code,
            placement,
            detector,
            searched_hours: periods.train.hours(),
            tested_hours: periods.scored.hours(),
            availability,
            loss_per_year,
            storage_overhead,
            upload_kbit_s,
            meets_targets: misses.is_empty() && untested.is_empty(),
            misses,
            untested,
        }
    }
}

/// The earlier two thirds or so of a trace's scored part, and the rest. `None` if either is too small to assess on.
/// `given` are the settings before any period was filled in.
pub(super) fn split<'a>(
    churn: Churn<'a>,
    whole: &Basis<'a>,
    (given, targets): (&Settings, &Targets),
) -> Result<Option<[Basis<'a>; 2]>, Error> {
    let [train, scored] = [whole.settings.train, whole.settings.duration].map(Option::unwrap_or_default);
    let last = if scored >= Span::WEEK * 2 {
        whole_cycles(scored / 3).max(Span::WEEK)
    } else {
        whole_cycles(scored / 3)
    };
    if !whole.is_recorded || last < Span::DAY || !given.failures.is_empty() {
        return Ok(None);
    }
    let part = |train, duration| {
        let mut settings = whole.settings.clone();
        (settings.train, settings.duration, settings.warm_up) = (Some(train), Some(duration), given.warm_up);
        settings.detectors = given.detectors.clone();
        (settings.objects, settings.object_size) = (given.objects, given.object_size);
        Basis::new(churn, &settings, targets, whole.timeline.on_tick)
    };
    match (part(train, scored - last), part(train + scored - last, last)) {
        (Ok(earlier), Ok(later)) => Ok((earlier.peers.departures_for_good > 0
            || given.peer_lifetime.is_some()
            || given.persistence < 1.0)
            .then_some([earlier, later])),
        (Err(Error::TooFewPeers), _) | (_, Err(Error::TooFewPeers)) => Ok(None),
        (Err(cause), _) | (_, Err(cause)) => Err(cause),
    }
}
