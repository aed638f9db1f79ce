//! A rare loss by tagged objects, as an independent check of the formula. No command uses it.

use super::runs::{LongRun, SteadyState};
use crate::engine::Mode;
use crate::sampling::{ARMS, ArmShares, Departures, LevelCrossing, Proposal, Target};
use crate::types::{Error, Purpose, hash};
use peertide_trace::Span;
use rayon::prelude::*;
use std::collections::BTreeMap;

const PILOT_SHARE: f64 = 0.2;
/// Keeps a run's memory small.
const MOST_FRAGMENTS_A_RUN: f64 = 600_000.0;
/// The share of the objects that go to all arms alike, whatever the pilot found.
const EVEN_SHARE: f64 = 0.25;

pub struct SampledLoss {
    /// For each object-year.
    pub value: f64,
    /// How many losses of equal weight would tell as much (Kish 1965).
    pub effective_losses: f64,
}

/// The crossings of each pass, each of `count` tagged objects.
struct Sample {
    passes: Vec<Vec<LevelCrossing>>,
    count: usize,
}

impl Sample {
    /// The total weight at a level, and its effective number of crossings.
    fn at_level(&self, level: usize) -> (f64, f64) {
        let mut by_object = BTreeMap::<_, f64>::new();
        for (pass, crossings) in self.passes.iter().enumerate() {
            for crossing in crossings.iter().filter(|it| it.remaining == level) {
                *by_object.entry((pass, crossing.object)).or_default() += crossing.weight;
            }
        }
        let total: f64 = by_object.values().sum();
        (
            total,
            by_object
                .values()
                .map(|it| (it / total).powi(2))
                .sum::<f64>()
                .recip()
                .min(by_object.len() as f64),
        )
    }

    /// Favours the arms that reached the lowest level that several did. The square root keeps one heavy weight from
    /// deciding alone.
    fn arm_shares(&self, mut levels: std::ops::Range<usize>) -> ArmShares {
        let (mut merits, deepest) = ([1e-300; ARMS], levels.find(|&level| self.at_level(level).1 >= 2.0));
        let reached = self.passes.iter().flatten().filter(|it| Some(it.remaining) == deepest);
        reached.for_each(|it| merits[it.arm] += it.weight.sqrt());
        merits.map(|merit| EVEN_SHARE / ARMS as f64 + (1.0 - EVEN_SHARE) * merit / merits.iter().sum::<f64>())
    }
}

impl LongRun<'_> {
    /// For a uniform placement. A pilot finds the arms that reach a loss, and the rest of the tagged `objects` count.
    /// `exposure` is about how long a departure for good goes unrepaired.
    pub fn sampled_loss(
        &self,
        steady: &SteadyState,
        objects: f64,
        exposure: Span,
    ) -> Result<SampledLoss, Error> {
        let SteadyState { config, policy, score, .. } = steady;
        // The objects that are lost are mostly those that were about to be repaired.
        let fragments = (score.mean_remaining - (config.threshold - 1) as f64 / 2.0).max(config.data as f64);
        let spare = (fragments - config.data as f64).round();
        let target = Target { objects: config.workload.objects, fragments, spare, exposure };
        let departures =
            self.each_run(|run| self.engine(config, policy, run, Mode::Departures)?.run_for_departures())?;
        let sample = |shares: &ArmShares, share: f64, round| {
            self.sample(steady, (&departures, target), shares, (share * objects, round))
        };
        let pilot = sample(&[1.0 / ARMS as f64; ARMS], PILOT_SHARE, 0)?;
        let found = sample(&pilot.arm_shares(config.data - 1..fragments as usize), 1.0 - PILOT_SHARE, 1)?;
        let (weight, effective_losses) = found.at_level(config.data - 1);
        let years = self.timeline.schedule.scored.length() / Span::YEAR;
        Ok(SampledLoss {
            value: weight / (found.passes.len() * found.count) as f64 / years,
            effective_losses,
        })
    }

    fn sample(
        &self,
        steady: &SteadyState,
        (departures, target): (&[Departures], Target),
        shares: &ArmShares,
        (size, round): (f64, u64),
    ) -> Result<Sample, Error> {
        let in_a_run = size / departures.len() as f64;
        let repeats = (in_a_run * steady.score.mean_remaining / MOST_FRAGMENTS_A_RUN).ceil() as u64;
        let count = (in_a_run / repeats as f64).ceil() as usize;
        let passes = self.each_run(|run| {
            let proposal = Proposal::new(&departures[run], self.timeline.schedule.scored, target, shares);
            let pass = |repeat| {
                let seed = hash(self.seed_of(run), Purpose::Tagged, 2 * repeat + round);
                let mode = Mode::Tagged { proposal: &proposal, count, seed };
                let engine =
                    proposal.has_strata().then(|| self.engine(&steady.config, &steady.policy, run, mode));
                engine.map_or(Ok(Vec::new()), |engine| engine?.run_tagged())
            };
            (0..repeats).into_par_iter().map(pass).collect::<Result<Vec<_>, _>>()
        })?;
        Ok(Sample { passes: passes.into_iter().flatten().collect(), count })
    }
}
