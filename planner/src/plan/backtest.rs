//! Repeats the search without the last part of a trace, to see how its choice does there.

use super::scan::Scanners;
use super::search::Search;
use super::space::Space;
use crate::Error;
use crate::assess::{Assessor, Basis, Candidate, Code, Figure, Precision, Targets};
use peertide_replay::Settings;
use peertide_replay::long_run::whole_cycles;
use peertide_trace::Span;
use serde::Serialize;

/// How the search's choice did on churn that the search never touched.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Candidate")]
pub struct Backtest {
    /// The choice, which may differ from the one that the whole trace leads to.
    #[serde(flatten)]
    pub code: Code,
    pub placement: String,
    pub detector: String,
    /// The time from the start of a trace that the search had, and the time after that which was kept from it.
    /// Generated churn is sampled afresh instead.
    pub searched_hours: f64,
    pub tested_hours: f64,
    pub availability: Figure,
    /// A bound if nobody left for good in that time.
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
    /// The search and its confirmation have the answer's placement and detector. `None` if the trace is too short.
    pub(super) fn run(
        whole: &Basis<'_>,
        answer: &Candidate,
        targets: &Targets,
        seeds: [u64; 2],
    ) -> Result<Option<Self>, Error> {
        let mut given = whole.given.clone();
        let test = |later: &Basis<'_>, design: &Settings| {
            let later = later.clone().for_back_test()?;
            let later =
                Assessor::new(&later, targets, (given.runs, seeds[1]))?.assess(design, Precision::Scan)?;
            Ok(Some(Self::of(later, targets)))
        };
        if !whole.is_recorded {
            return test(whole, &answer.settings);
        }
        (given.placements, given.detectors) =
            (answer.settings.placements.clone(), answer.settings.detectors.clone());
        let Some([earlier, later]) = split(whole, (&given, targets))? else { return Ok(None) };
        let scanned = earlier.for_scans()?;
        let scanners = Scanners::new([&earlier, &scanned], targets, seeds[0])?;
        let space = Space::new(&scanners.quick);
        let mut search = Search::new(&scanners, &space);
        search.run()?;
        let (_, choice, _) = search.confirm(&Assessor::new(&earlier, targets, (given.runs, given.seed))?)?;
        test(&later, &choice.settings)
    }

    fn of(later: Candidate, targets: &Targets) -> Self {
        let loss_per_year =
            if later.tests_loss { later.loss_per_year } else { later.loss_per_year.as_bound() };
        // A bound above the target neither meets nor misses it.
        let is_tested = later.tests_loss || loss_per_year.value <= targets.loss_per_year;
        let untested = Vec::from_iter((!is_tested).then_some("loss"));
        let checks = [
            ("availability", later.availability.value < targets.availability),
            ("loss", is_tested && loss_per_year.value > targets.loss_per_year),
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
fn split<'a>(
    whole: &Basis<'a>,
    (given, targets): (&Settings, &Targets),
) -> Result<Option<[Basis<'a>; 2]>, Error> {
    let [train, scored] = [whole.settings.train, whole.settings.duration].map(Option::unwrap_or_default);
    let last = if scored >= Span::WEEK * 2 {
        whole_cycles(scored / 3).max(Span::WEEK)
    } else {
        whole_cycles(scored / 3)
    };
    if last < Span::DAY || !given.failures.is_empty() {
        return Ok(None);
    }
    let part = |train, duration| {
        let mut settings = whole.settings.clone();
        (settings.train, settings.duration, settings.warm_up) = (Some(train), Some(duration), given.warm_up);
        (settings.placements, settings.detectors) = (given.placements.clone(), given.detectors.clone());
        Basis::new(whole.churn, &settings, targets, whole.timeline.on_tick)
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
