//! For each policy, replays the code that the model finds cheapest, fits the model to the result, and asks it again.
//!
//! All policies start on a narrow code, which is quick to replay. All but the hopeless get a second, and the most
//! promising go on to wide ones.

use super::assessed::{Assessed, sort};
use super::screen::{MOST_DATA, Rank, Screen, by_rank};
use crate::Error;
use crate::assess::{Assessor, Candidate, Code, Cost, Precision, Progress, Targets};
use peertide_replay::Settings;
use peertide_replay::policy::Need;
use rayon::prelude::*;

const NARROW_DATA: usize = 8;
const POLICIES_KEPT: usize = 2;
/// The most replays of a policy: in each round on narrow codes, on all, to confirm the best, and on neighbours of those tried.
const TRIES: [usize; 4] = [1, 5, 5, 6];
/// A policy in the worse half is hopeless if the model gives it so many times the best one's miss, or its cost.
const HOPELESS: (f64, f64) = (3.0, 1.4);
/// The model may be this many times too gloomy about a neighbour's outages and losses.
const LENIENCY: (f64, f64) = (1.3, 10.0);
/// A placement that weighs sets of candidates takes time that grows with the fourth power of a code's width. It gets
/// this many fragments beside other placements, and this many alone.
const MOST_FRAGMENTS_FROM_CANDIDATES: [usize; 2] = [32, 96];
/// A code that the model expects to save less than this is not worth a replay. A neighbour, which may well miss, must save more.
const LEAST_GAIN: [f64; 2] = [0.01, 0.07];

/// The search for one policy's code.
#[derive(Clone)]
pub(super) struct Search<'a> {
    /// Has the placement and the detector.
    policy: Settings,
    pub screen: Screen<'a>,
    tried: Vec<Candidate>,
    misses_in_a_row: usize,
    assessed: &'a Assessed,
}

impl<'a> Search<'a> {
    /// One for each placement and detector.
    fn all(assessor: &Assessor<'a>, assessed: &'a Assessed) -> Vec<Self> {
        let settings = &assessor.basis.settings;
        let weighs_candidates =
            |placement: &peertide_replay::Placement| placement.needs().contains(&Need::Candidates);
        let limit =
            MOST_FRAGMENTS_FROM_CANDIDATES[usize::from(settings.placements.iter().all(weighs_candidates))];
        let pairs = settings
            .placements
            .iter()
            .flat_map(|placement| settings.detectors.iter().map(move |detector| (placement, detector)));
        let each = pairs.map(|(placement, detector)| {
            let mut policy = settings.clone();
            (policy.placements, policy.detectors) = (vec![placement.clone()], vec![detector.clone()]);
            let mut screen = Screen::new(assessor, assessor.chain(detector));
            screen.most_data = NARROW_DATA;
            screen.most_fragments =
                screen.most_fragments.min(if weighs_candidates(placement) { limit } else { usize::MAX });
            Self { policy, screen, tried: Vec::new(), misses_in_a_row: 0, assessed }
        });
        each.collect()
    }

    pub fn best(&self) -> Option<&Candidate> {
        self.tried.first()
    }

    /// The same policy and model, with nothing replayed yet.
    pub fn afresh(&self) -> Self {
        Self { tried: Vec::new(), misses_in_a_row: 0, ..self.clone() }
    }

    /// The same, with no limit on `data` but the screen's own.
    pub fn widened(&self) -> Self {
        let mut wide = self.clone();
        wide.screen.most_data = MOST_DATA;
        wide
    }

    /// Returns why the code does not fit on the peers, if it does not. The next ones are then smaller.
    fn try_code(
        &mut self,
        assessor: &Assessor<'_>,
        code: Code,
        precision: Precision,
    ) -> Result<Option<Error>, Error> {
        (self.policy.data, self.policy.parity, self.policy.threshold) =
            (code.data, code.parity, code.threshold);
        self.policy.spread = assessor.basis.spread_for(code.width())?;
        let replayed = match assessor.assess(&self.policy, precision) {
            Err(cause) if cause.is_unfit() => {
                // Fixed space limits the overhead. The default limit grows with that, so there the width is at fault.
                if assessor.basis.has_fixed_storage() {
                    self.screen.most_expansion = 0.97 * code.width() as f64 / code.data as f64;
                } else {
                    self.screen.most_fragments = code.width() * 2 / 3;
                }
                return Ok(Some(cause));
            }
            other => other?,
        };
        self.misses_in_a_row = if replayed.meets_targets { 0 } else { self.misses_in_a_row + 1 };
        self.screen.fit_to(&replayed, self.misses_in_a_row)?;
        self.assessed.add(&replayed);
        self.tried.push(replayed);
        sort(&mut self.tried, self.screen.targets);
        Ok(None)
    }

    /// The model's choice, unless it is no better than the best so far.
    fn next_code(&self) -> Result<Option<Code>, Error> {
        let screen = &self.screen;
        let Some((code, (miss, over_limits, (cost, _)))) = screen.cheapest(&self.tried)? else {
            return Ok(None);
        };
        let best =
            self.best().filter(|it| it.misses.is_empty()).map(|it| screen.rank(it.code)).transpose()?;
        let beats = |(_, _, (best, _)): Rank| {
            miss <= 1.0 && over_limits <= 1.0 && cost < (1.0 - LEAST_GAIN[0]) * best
        };
        Ok(best.is_none_or(beats).then_some(code))
    }

    /// It fails only if no code has fitted on the peers.
    fn refine(&mut self, assessor: &Assessor<'_>, tries: usize, precision: Precision) -> Result<(), Error> {
        let (enough, mut unfit) = (self.tried.len() + tries, None);
        while self.tried.len() < enough
            && let Some(code) = self.next_code()?
        {
            unfit = self.try_code(assessor, code, precision)?.or(unfit);
        }
        unfit.filter(|_| self.tried.is_empty()).map_or(Ok(()), Err)
    }

    /// The model is only right near the code that it was fitted to. So it is fitted to each code that was tried, and asked
    /// about that one's neighbours. Returns the cheapest that may meet the targets, if that clearly beats the best so far.
    fn cheaper_neighbour(&self) -> Result<Option<Code>, Error> {
        let Some(best) = self.best().filter(|it| it.misses.is_empty()) else { return Ok(None) };
        let (cost, _) = self.screen.targets.minimize.of(best.storage_overhead.value, best.smoothed_upload);
        let (mut cheapest, mut least) = (None, (1.0 - LEAST_GAIN[1]) * cost);
        for tried in &self.tried {
            let mut screen = self.screen;
            screen.fit_to(tried, 1)?;
            screen.leniency = LENIENCY;
            for code in screen.neighbours(tried.code, &self.tried) {
                let (miss, over_limits, (cost, _)) = screen.rank(code)?;
                if miss <= 1.0 && over_limits <= 1.0 && cost < least {
                    (cheapest, least) = (Some(code), cost);
                }
            }
        }
        Ok(cheapest)
    }

    fn try_neighbours(&mut self, assessor: &Assessor<'_>) -> Result<(), Error> {
        for _ in 0..TRIES[3] {
            let Some(code) = self.cheaper_neighbour()? else { break };
            self.try_code(assessor, code, Precision::Rough)?;
        }
        Ok(())
    }

    /// Replays a code with all runs, and then others until one meets the targets. It fails only if none has fitted.
    pub fn confirm(mut self, assessor: &Assessor<'_>, code: Code) -> Result<Self, Error> {
        let unfit = self.try_code(assessor, code, Precision::Full)?;
        for _ in 1..TRIES[2] {
            if self.best().is_some_and(|it| it.meets_targets) {
                break;
            }
            self.refine(assessor, 1, Precision::Full)?;
        }
        unfit.filter(|_| self.tried.is_empty()).map_or(Ok(self), Err)
    }
}

/// Collected in order, so that which error is told does not depend on the threads.
fn refine_each<'a>(
    searches: Vec<Search<'a>>,
    assessor: &Assessor<'_>,
    tries: usize,
) -> Vec<Result<Search<'a>, Error>> {
    let each = searches
        .into_par_iter()
        .with_max_len(1)
        .map(|mut search| search.refine(assessor, tries, Precision::Rough).map(|()| search));
    each.collect()
}

/// What the model expects of each search among codes of any width, with the search's place. The best first.
fn by_promise(searches: &[Search<'_>]) -> Result<Vec<(Option<Rank>, usize)>, Error> {
    let each = searches
        .par_iter()
        .enumerate()
        .map(|(at, search)| Ok((search.widened().screen.cheapest(&[])?.map(|(_, rank)| rank), at)));
    let mut ranked = each.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, Error>>()?;
    ranked.sort_by(|a, b| by_rank(&a.0, &b.0));
    Ok(ranked)
}

fn is_far_behind((miss, _, (cost, _)): Rank, (least_miss, _, (least_cost, _)): Rank) -> bool {
    miss > HOPELESS.0 * least_miss || miss >= least_miss && cost > HOPELESS.1 * least_cost
}

/// Every search that found something, the best first. `other_targets` rank by another cost, for the frontier's sake.
pub(super) fn run<'a>(
    assessor: &Assessor<'a>,
    other_targets: &'a Targets,
    (assessed, progress): (&'a Assessed, &Progress<'_>),
    warnings: &mut Vec<String>,
) -> Result<Vec<Search<'a>>, Error> {
    let (mut found, mut unfit) = (Vec::new(), None);
    let all = Search::all(assessor, assessed);
    progress.begin(0.3, 2 * all.len() * TRIES[0]);
    for outcome in refine_each(all, assessor, TRIES[0]) {
        match outcome {
            Err(cause) if cause.is_unfit() => _ = unfit.get_or_insert(cause),
            other => found.push(other?),
        }
    }
    match unfit {
        Some(cause) if found.is_empty() => return Err(cause),
        Some(cause) => warnings.push(format!("a policy was left out: {cause}")),
        None => {}
    }
    let (ranked, half) = (by_promise(&found)?, found.len().div_ceil(2).max(POLICIES_KEPT));
    let mut is_hopeless = vec![false; found.len()];
    for &(rank, at) in ranked.iter().skip(half) {
        is_hopeless[at] = rank.zip(ranked[0].0).is_some_and(|(own, best)| is_far_behind(own, best));
    }
    let again = found.into_par_iter().zip(is_hopeless).with_max_len(1).map(|(mut search, is_hopeless)| {
        search.refine(assessor, if is_hopeless { 0 } else { TRIES[0] }, Precision::Rough).map(|()| search)
    });
    let mut found = again.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
    let mut kept: Vec<_> =
        by_promise(&found)?.into_iter().take(POLICIES_KEPT).map(|(_, at)| found[at].widened()).collect();
    let mut by_other_cost = kept[0].afresh();
    by_other_cost.screen.targets = other_targets;
    kept.push(by_other_cost);
    progress.begin(0.55, kept.len() * TRIES[1]);
    for outcome in refine_each(kept, assessor, TRIES[1]) {
        match outcome {
            Err(cause) if cause.is_unfit() => {}
            other => found.push(other?),
        }
    }
    let rank = |search: &Search<'_>| {
        search.best().map(|it| {
            (it.worst_miss, assessor.targets.minimize.of(it.storage_overhead.value, it.smoothed_upload))
        })
    };
    found.retain(|search| search.best().is_some());
    found.sort_by(|a, b| by_rank(&rank(a), &rank(b)));
    found[0].screen.targets = assessor.targets;
    found[0].try_neighbours(assessor)?;
    Ok(found)
}

pub(super) fn other_cost(cost: Cost) -> Cost {
    if cost == Cost::Storage { Cost::Both } else { Cost::Storage }
}
