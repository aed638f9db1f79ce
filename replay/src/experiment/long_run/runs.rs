//! Replays designs in their steady state. All of them share the churn and the training.

use super::super::score::Score;
use super::super::sizing::width_for;
use super::timeline::Timeline;
use crate::churn::{Churn, Looped, ReplayedChurn, run_seed};
use crate::engine::{Engine, EngineConfig, Mode, PolicyConfig};
use crate::exposure::{ExposureLog, Exposures};
use crate::metrics::{BatchTotals, DomainLoss, Run, worst_domains};
use crate::policy::Detector;
use crate::settings::Settings;
use crate::training::TrainingData;
use crate::types::Error;
use rayon::prelude::*;
use std::borrow::Cow;

pub struct LongRun<'a> {
    pub(super) timeline: &'a Timeline<'a>,
    /// One for each run of generated churn, and one for all runs on a trace.
    trainings: Vec<TrainingData<'a>>,
    /// For each run, its seed and its churn.
    churns: Vec<(u64, ReplayedChurn<'a>)>,
}

#[derive(Clone, Copy, Default)]
pub struct ReplayOptions<'a> {
    /// The attributes for each of whose domains it works out what its loss would cost.
    pub stressed: &'a [String],
    /// After a scan, any other `data` can be scored.
    pub is_scan: bool,
    /// Whether the settings' storage is meant for the code's own fragments, and grows with the surplus that objects keep.
    pub storage_grows: bool,
}

/// The runs of one design.
pub struct SteadyState {
    pub score: Score,
    /// The worst first.
    pub stress: Vec<DomainLoss>,
    pub exposures: Exposures,
    pub(super) config: EngineConfig,
    pub(super) policy: PolicyConfig,
    runs: Vec<Run>,
}

impl SteadyState {
    /// How many peers the mean upload is that of.
    pub fn mean_members(&self) -> f64 {
        let total = |part: fn(&BatchTotals) -> f64| self.runs.iter().map(|run| run.total(part)).sum::<f64>();
        total(|it| it.member_hours) / total(|it| it.hours)
    }

    /// What an assumed lifetime moves a day at its exact rate, less what its draws moved, in objects for each object.
    /// On a few peers, the draws may well be none or twice too many.
    pub fn assumed_traffic_not_drawn(&self, data: usize, threshold: usize) -> f64 {
        let moved_for_each = self.config.repair.objects_moved(data, threshold as f64) / threshold as f64;
        moved_for_each * self.exposures.assumed_losses_not_drawn(self.score.mean_remaining)
    }
}

impl<'a> LongRun<'a> {
    /// Prepares the runs of the settings, for all their policies.
    pub fn new(timeline: &'a Timeline<'a>, settings: &Settings) -> Result<Self, Error> {
        let Timeline { churn, schedule, lap, first_lap, .. } = timeline;
        let learn = |trace| {
            TrainingData::learn(trace, schedule, settings.training_config(), settings.needs(), &|| {})
        };
        let each = (0..settings.runs).into_par_iter().map(|run| {
            (timeline.on_tick)()?;
            let seed = run_seed(settings.seed, run);
            let (training, replayed) = match (churn, lap) {
                (Churn::Recorded(trace), Some(lap)) => (
                    (run == 0).then_some(Cow::Borrowed(*trace)),
                    ReplayedChurn::Looped(Looped::new(lap, first_lap.as_deref(), schedule, seed)),
                ),
                _ => churn
                    .split(schedule, seed)
                    .map(|(training, replayed)| (Some(training), replayed.stored()))?,
            };
            Ok((training.map(learn), (seed, replayed)))
        });
        let (trainings, churns): (Vec<_>, _) =
            each.collect::<Vec<_>>().into_iter().collect::<Result<_, Error>>()?;
        Ok(Self { timeline, trainings: trainings.into_iter().flatten().collect(), churns })
    }

    /// Turns an availability goal into the parity that it takes.
    pub fn size_code(&self, settings: &mut Settings) -> Result<(), Error> {
        if let Some(goal) = settings.availability_goal.take() {
            settings.parity =
                width_for(goal, settings.data, settings.sizing, &self.trainings[0].tables)? - settings.data;
        }
        Ok(())
    }

    /// Replays the first placement and the first detector of the settings, whose periods, runs and seed are not used.
    pub fn replay(&self, settings: &Settings) -> Result<SteadyState, Error> {
        self.replay_with(settings, ReplayOptions::default())
    }

    pub fn replay_with(&self, settings: &Settings, options: ReplayOptions<'_>) -> Result<SteadyState, Error> {
        let (config, policy) = (self.config(settings, options)?, settings.first_policy());
        let (runs, logs) =
            self.run_all(&config, &policy, if options.is_scan { Mode::Scan } else { Mode::LongRun })?;
        let score = self.score(&config, &policy, &runs, None);
        let stress = worst_domains(&runs.iter().map(|run| &run.stress[..]).collect::<Vec<_>>());
        let exposures = Exposures::new(logs, config.workload.objects, !settings.failures.is_empty());
        Ok(SteadyState { score, stress, exposures, config, policy, runs })
    }

    /// How many an object has in the first run alone.
    pub fn mean_fragments(&self, settings: &Settings, options: ReplayOptions<'_>) -> Result<f64, Error> {
        let (config, policy) = (self.config(settings, options)?, settings.first_policy());
        let (run, _) = self.engine(&config, &policy, 0, Mode::Scan)?.run_logged(self.timeline.on_tick)?;
        Ok(run.total(|it| it.remaining_hours) / run.total(|it| it.object_hours))
    }

    fn config(&self, settings: &Settings, options: ReplayOptions<'_>) -> Result<EngineConfig, Error> {
        settings.check()?;
        settings.check_domains(self.timeline.churn)?;
        let mut config = EngineConfig { stressed: options.stressed.to_vec(), ..settings.engine_config() };
        config.peers.storage_grows = options.storage_grows;
        // Otherwise the figures would depend on how long objects have been dying.
        config.workload.replace_lost = !settings.copy_aside;
        Ok(config)
    }

    /// The hours from the loss of the fullest domain of an attribute, or else of the fullest peer, until every object that
    /// survives is whole again. All other peers stay online, repair is eager, and no rule holds a timeout back.
    pub fn rebuild_hours(&self, settings: &Settings, attribute: Option<&str>) -> Result<f64, Error> {
        (self.timeline.on_tick)()?;
        let mut still = settings.clone();
        (still.threshold, still.repair_to, still.reads_per_day) = (1, None, 0.0);
        (still.peer_lifetime, still.wait_for_domain, still.min_share_in) = (None, None, None);
        (still.failures, still.replace_lost) = (Vec::new(), false);
        let config = EngineConfig {
            stressed: attribute.into_iter().map(Into::into).collect(),
            ..still.engine_config()
        };
        let (seed, churn) = &self.churns[0];
        let peers = (&self.trainings[0], Box::new(churn.still(*seed)) as _);
        Engine::new(&config, peers, &settings.first_policy(), Mode::Replay, *seed)?.run_rebuild()
    }

    /// What a scan would have given with another `data` and quorum, and the same fragments on the same peers.
    /// Losses are counted only for its own `data`.
    pub fn score_for(&self, steady: &SteadyState, data: usize, quorum: usize) -> Score {
        let SteadyState { config, policy, exposures, .. } = steady;
        let mut runs = steady.runs.clone();
        let total = |part: fn(&BatchTotals) -> f64| runs.iter().map(|run| run.total(part)).sum::<f64>();
        let made_a_repair = (total(|it| it.fragments_made) / total(|it| it.repairs).max(1.0)).max(1.0);
        let traffic = config.repair.objects_moved(data, made_a_repair)
            / config.repair.objects_moved(config.data, made_a_repair);
        for (run, log) in runs.iter_mut().zip(&exposures.runs) {
            let online = log.online_counts.iter().flat_map(|it| &it.batches);
            for (batch, online) in run.batches.iter_mut().zip(online) {
                (batch.available_hours, batch.decided_hours) = online.available_and_decided(quorum);
                batch.bits_sent *= traffic;
                if data != config.data {
                    (batch.losses, batch.loss_events) = (0.0, 0.0);
                }
            }
        }
        self.score(&EngineConfig { data, ..config.clone() }, policy, &runs, None)
    }

    /// The score with its cost over that of the oracle, which replays the same design on the same churn.
    pub fn score_beside_oracle(&self, steady: &SteadyState) -> Result<Score, Error> {
        let SteadyState { config, policy, runs, .. } = steady;
        let (oracle, _) = self.run_all(
            config,
            &PolicyConfig { detector: Detector::oracle(), ..policy.clone() },
            Mode::LongRun,
        )?;
        Ok(self.score(config, policy, runs, Some(&oracle)))
    }

    fn run_all(
        &self,
        config: &EngineConfig,
        policy: &PolicyConfig,
        mode: Mode<'_>,
    ) -> Result<(Vec<Run>, Vec<ExposureLog>), Error> {
        let runs =
            self.each_run(|run| self.engine(config, policy, run, mode)?.run_logged(self.timeline.on_tick))?;
        Ok(runs.into_iter().unzip())
    }

    /// Collected in order, so that which error is told does not depend on the threads.
    pub(super) fn each_run<T: Send>(
        &self,
        work: impl Fn(usize) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        (0..self.churns.len())
            .into_par_iter()
            .with_max_len(1)
            .map(|run| (self.timeline.on_tick)().and_then(|()| work(run)))
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }

    fn score(
        &self,
        config: &EngineConfig,
        policy: &PolicyConfig,
        runs: &[Run],
        oracle: Option<&[Run]>,
    ) -> Score {
        let Timeline { schedule, lap, .. } = self.timeline;
        Score::of(policy, runs, oracle, config, schedule.check_every, lap.is_some())
    }

    pub(super) fn seed_of(&self, run: usize) -> u64 {
        self.churns[run].0
    }

    pub(super) fn engine<'b>(
        &'b self,
        config: &'b EngineConfig,
        policy: &'b PolicyConfig,
        run: usize,
        mode: Mode<'b>,
    ) -> Result<Engine<'b>, Error> {
        let ((seed, churn), training) = (&self.churns[run], &self.trainings[run % self.trainings.len()]);
        Engine::new(config, (training, churn.events(*seed)), policy, mode, *seed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cap;
    use peertide_analyzer::{ChurnModel, Population};
    use peertide_trace::Span;

    #[test]
    fn a_scan_scores_another_data_as_a_replay_of_that_code_does() {
        let model = r#"{"format_version": 1, "uptime": {"family": "exponential", "mean_hours": 5},
            "downtime": {"family": "exponential", "mean_hours": 10, "permanent_fraction": 0.01}}"#;
        let population = Population::of("test", ChurnModel::from_json(model).unwrap());
        let trace = population.sample(300, Span::DAY * 60, 1).unwrap();
        let mut settings = Settings { objects: 200, runs: 1, upload: Cap::Unlimited, ..Settings::default() };
        (settings.data, settings.parity) = (2, 22);
        (settings.placements, settings.detectors) =
            (vec!["global".parse().unwrap()], vec!["timeout:12h".parse().unwrap()]);
        let timeline = Timeline::new(Churn::Recorded(&trace), &settings, &|| Ok(())).unwrap();
        timeline.resolve(&mut settings);
        let long_run = LongRun::new(&timeline, &settings).unwrap();
        let scan = ReplayOptions { is_scan: true, ..ReplayOptions::default() };
        let scanned = long_run.score_for(&long_run.replay_with(&settings, scan).unwrap(), 6, 6);
        (settings.data, settings.parity) = (6, 18);
        let replayed = long_run.replay(&settings).unwrap().score;
        let figures = |it: &Score| [1.0 - it.availability, it.storage_overhead, it.upload_kbit_s];
        for (scanned, replayed) in figures(&scanned).into_iter().zip(figures(&replayed)) {
            assert!(replayed > 0.0 && (scanned / replayed - 1.0).abs() < 0.1, "{scanned} for {replayed}");
        }
    }
}
