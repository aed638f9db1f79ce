//! Measures designs in their steady state.

use super::basis::Basis;
use super::candidate::{Candidate, Measured, Rebuild};
use super::headroom::Headroom;
use super::loss::{Loss, unavailability};
use super::model::{Chain, Code, Forecast, Load};
use super::peer_groups::Margins;
use super::peers::Departures;
use super::precision::Precision;
use super::targets::Targets;
use super::workload::{MAX_OBJECTS, bytes_of};
use crate::Error;
use peertide_replay::long_run::{Expected, LongRun, ReplayOptions, SteadyState};
use peertide_replay::policy::Need;
use peertide_replay::{Capacity, Detector, Maintenance, Score, Settings, Surplus};
use peertide_trace::Span;

const MONTH: Span = Span::from_micros(Span::YEAR.micros() / 12);
/// A scan has no need of the formula where its count of outages is below this share of the target.
const SURELY_MET: f64 = 0.1;
const FEWEST_OBJECTS: usize = 40;
/// Below this share of the median peer's upload, objects hardly wait for each other, so a sample of them will do.
const IDLE_LINKS: f64 = 0.01;
/// Below this share they wait too little to change which designs are worth a closer look.
const LIGHTLY_USED_LINKS: f64 = 0.1;

pub(crate) struct Assessor<'a> {
    pub basis: &'a Basis<'a>,
    pub targets: &'a Targets,
    long_run: LongRun<'a>,
    runs: usize,
    seed: u64,
}

/// The runs of one design.
pub(crate) struct Replayed {
    design: Settings,
    /// The objects that stood for the design's.
    sample: Settings,
    steady: SteadyState,
    /// Beside the oracle, if that was asked for.
    score: Score,
    margins: Margins,
    precision: Precision,
}

impl<'a> Assessor<'a> {
    /// For any of the basis's policies.
    pub fn new(
        basis: &'a Basis<'a>,
        targets: &'a Targets,
        (runs, seed): (usize, u64),
    ) -> Result<Self, Error> {
        let mut settings = basis.settings.clone();
        (settings.runs, settings.seed) = (runs, seed);
        Ok(Self { basis, targets, long_run: LongRun::new(&basis.timeline, &settings)?, runs, seed })
    }

    /// For the workload and the first detector of some settings, as the peers' own figures give it.
    pub fn chain(&self, settings: &Settings) -> Chain<'a> {
        let peers = &self.basis.peers;
        Chain {
            peers,
            load: Load::of(settings, peers),
            exposure_hours: peers.detection_hours(&settings.detectors[0]) + peers.repair_hours,
            quorum: settings.quorum,
        }
    }

    /// Takes the code, the spread and the first policy of each kind from `design`, and all else from the basis.
    pub fn assess(&self, design: &Settings, precision: Precision) -> Result<Candidate, Error> {
        self.judge(&self.replay(design, precision)?, design.data)
    }

    pub fn replay(&self, given: &Settings, precision: Precision) -> Result<Replayed, Error> {
        let mut replayed = self.replay_on_all_peers(given, precision)?;
        if precision == Precision::Full {
            let settings = self.basis.with_workload(&replayed.design);
            let (sample, expected) =
                (self.sample(&settings, Precision::Scan)?, self.expected(&settings, &replayed.score));
            let quorum = self.chain(&settings).quorum_of(Code::of(&settings));
            replayed.margins = Margins::of(self.basis, &sample, quorum, expected)?;
        }
        Ok(replayed)
    }

    /// Its intervals leave out how much depends on which peers the trace has.
    pub fn replay_on_all_peers(&self, given: &Settings, precision: Precision) -> Result<Replayed, Error> {
        let mut design = self.basis.settings.clone();
        (design.data, design.parity, design.threshold) = (given.data, given.parity, given.threshold);
        (design.placements, design.detectors) =
            (given.placements[..1].to_vec(), given.detectors[..1].to_vec());
        (design.spread, design.runs, design.seed) = (given.spread.clone(), self.runs, self.seed);
        (design.repair_to, design.repair_policies) = (given.repair_to, given.repair_policies.clone());
        self.long_run.size_code(&mut design)?;
        let settings = self.basis.with_workload(&design);

        let is_full = precision == Precision::Full;
        let stressed = if is_full { self.basis.stressed.clone() } else { self.targets.survived().collect() };
        let sample = self.sample(&settings, precision)?;
        let options = ReplayOptions {
            stressed: &stressed,
            is_scan: !is_full,
            storage_grows: self.basis.limit.is_some(),
        };
        let steady = self.long_run.replay_with(&sample, options)?;
        let mut best_timeouts = self.basis.best_timeouts.iter().copied();
        let best_timeout = best_timeouts.find(|&it| design.detectors[0] == Detector::timeout(it));
        let mut score = match best_timeout.is_some() || design.trade_off {
            true => self.long_run.score_beside_oracle(&steady)?,
            false => steady.score.clone(),
        };
        score.best_timeout = best_timeout;
        Ok(Replayed { design, sample, steady, score, margins: Margins::default(), precision })
    }

    /// The figures of the code with so much `data`, and the width that was replayed. A scan gives them for any.
    pub fn judge(&self, replayed: &Replayed, data: usize) -> Result<Candidate, Error> {
        self.judge_down_to(replayed, data, 1.0 - self.targets.availability)
    }

    /// The same, where a scan's figures are to be held against a target of this unavailability.
    pub fn judge_down_to(
        &self,
        replayed: &Replayed,
        data: usize,
        unavailability_target: f64,
    ) -> Result<Candidate, Error> {
        let Replayed { design, sample, steady, score, margins, precision } = replayed;
        let (mut design, is_full) = (design.clone(), *precision == Precision::Full);
        (design.data, design.parity) = (data, design.data + design.parity - data);
        let mut settings = self.basis.with_workload(&design);
        let limit = self.basis.limit;
        settings.storage = limit.map_or(settings.storage, |it| it.reached(&settings, score.mean_remaining));
        let (code, mut chain) = (Code::of(&settings), self.chain(&settings));
        let quorum = chain.quorum_of(code);

        let mut replay = if is_full { score.clone() } else { self.long_run.score_for(steady, data, quorum) };
        (replay.best_timeout, replay.cost_over_oracle) = (score.best_timeout, score.cost_over_oracle);
        replay.intervals.cost_over_oracle = score.intervals.cost_over_oracle;
        let lost_over_made = steady.exposures.fragments_lost_a_day() / replay.repairs_per_object_day;
        let lost_over_made = if lost_over_made.is_normal() { lost_over_made.clamp(0.0, 2.0) } else { 1.0 };
        // Where no fragment is deleted, as many are made as are lost. In a small sample, the second varies less.
        let smoothing =
            if !is_full && sample.surplus == Surplus::Keep { lost_over_made.max(0.5) } else { 1.0 };
        let scale = smoothing * bytes_of(&settings) / bytes_of(sample);
        let traffic_of_kbit_s = steady.mean_members() * 125.0 * (MONTH / Span::SECOND) / bytes_of(&settings);
        let not_drawn = steady.assumed_traffic_not_drawn(data, code.threshold) * (MONTH / Span::DAY);
        for kbit_s in replay.intervals.upload_kbit_s.iter_mut().chain([&mut replay.upload_kbit_s]) {
            *kbit_s = (*kbit_s * scale + not_drawn / traffic_of_kbit_s).max(0.0);
        }

        let expected = self.expected(&settings, &replay);
        chain.exposure_hours = expected.exposure_hours;
        let low_enough = if is_full { 0.0 } else { SURELY_MET * unavailability_target };
        let exposures = &steady.exposures;
        let measured = Measured {
            loss: Loss::of((&replay, exposures), data, expected, is_full.then(|| objects_stored(&settings))),
            unavailability: unavailability(
                (&replay, exposures),
                quorum,
                expected,
                (margins.unavailability, low_enough),
            ),
            traffic_of_kbit_s,
            model: Forecast { code, ..chain.forecast(code.after_repair_to(settings.repair_to))? },
            margins: *margins,
            replay,
        };
        let mut candidate = Candidate::of(settings, measured, steady, self.targets);
        candidate.fill = exposures.fill().filter(|_| limit.is_none() && data == sample.data);
        candidate.usable_bytes = candidate.fill.map(|fill| bytes_of(&candidate.settings) / fill);
        candidate.disagreements = candidate.disagreements_with_model(chain.peers);
        candidate.objects_replayed = sample.objects;
        candidate.share_of_traffic_for_losses = (lost_over_made / smoothing).min(1.0);
        if data != sample.data {
            candidate.stress.clear();
        }
        if self.basis.is_recorded {
            // A plain replay plays the trace once, and needs a tail to see who returns.
            let room = candidate.periods.scored - sample.permanent_after.unwrap_or_default();
            (candidate.settings.warm_up, candidate.settings.duration) =
                (Span::ZERO, (room > Span::ZERO).then_some(room));
        }
        Ok(candidate)
    }

    fn expected(&self, settings: &Settings, replay: &Score) -> Expected {
        let peers = &self.basis.peers;
        // The other peers upload an object's bytes for each fragment of one that has left, and the mean repair waits for half.
        let bits = 8.0 * bytes_of(settings) * Code::of(settings).mean_fragments() / peers.members;
        let queue =
            bits / 2.0 / (peers.upload * peers.availability * (peers.members - 1.0).max(1.0)) / 3600.0;
        let delay = (replay.repair_hours.unwrap_or(0.0) - peers.repair_hours).max(queue);
        let exposure_hours = self.chain(settings).exposure_hours + delay;
        let Departures { count, member_hours } = self.basis.departures;
        Expected { departures: count, member_hours, exposure_hours }
    }

    /// Adds what only an answer needs: its times to rebuild, and the churn that it could take.
    pub fn complete(&self, answer: &mut Candidate, replayed: &Replayed) -> Result<(), Error> {
        let mut settings = answer.settings.clone();
        if answer.misses.is_empty() {
            let churn = (&replayed.steady.exposures, self.expected(&settings, &answer.replay));
            let share_of_links = self.basis.peers.share_of_links(answer.upload_kbit_s.value);
            let quorum = self.chain(&settings).quorum_of(answer.code);
            answer.churn_headroom = Some(Headroom::of(
                answer.code.data,
                &answer.shares_of_targets,
                churn,
                quorum,
                share_of_links,
            ));
        }
        // Proactive maintenance has no number of fragments at which an object is whole.
        if settings.maintenance == Maintenance::Reactive && answer.code.parity > 0 {
            settings.enlarge_objects(MAX_OBJECTS);
            for attribute in [None].into_iter().chain(self.basis.stressed.iter().map(|it| Some(it.as_str())))
            {
                let hours = match self.long_run.rebuild_hours(&settings, attribute).map_err(Error::from) {
                    // Lazy repair may fit on peers that have no room for whole objects.
                    Err(cause) if cause.is_unfit() => f64::INFINITY,
                    hours => hours?,
                };
                // It takes no time only if nothing is left to rebuild.
                answer.rebuild.extend(
                    (hours > 0.0).then(|| Rebuild { attribute: attribute.unwrap_or("peer").into(), hours }),
                );
            }
        }
        Ok(())
    }

    /// The settings to replay. Where objects hardly wait for each other, nor compete for a space that the user has set,
    /// another number of them will do.
    fn sample(&self, settings: &Settings, precision: Precision) -> Result<Settings, Error> {
        let (chain, code, mut sample) = (self.chain(settings), Code::of(settings), settings.clone());
        let idle = if precision == Precision::Full { IDLE_LINKS } else { LIGHTLY_USED_LINKS };
        let room_on_links = idle * chain.peers.upload / (chain.costs(code).1 * 1e3);
        // A placement that weighs candidates takes about four times as long for each object.
        let is_slow = settings.placements[0].needs().contains(&Need::Candidates);
        let affordable = precision.fragments() / if is_slow { 2.0 } else { 1.0 };
        if room_on_links > 1.0
            && (self.basis.limit.is_some() || settings.storage == Capacity::Unlimited)
            && settings.maintenance == Maintenance::Reactive
            && settings.reads_per_day == 0.0
            && !settings.in_place
            && !settings.has_repair_budget()
            && settings.links.is_empty()
        {
            let each = match precision {
                Precision::Full if settings.surplus == Surplus::Keep => {
                    self.fragments_with_surplus(settings)?
                }
                _ => code.width() as f64,
            };
            let enough = precision.fragments_a_peer() * chain.peers.members / each;
            let most = ((affordable / each) as usize).max(FEWEST_OBJECTS);
            sample.objects =
                settings.objects.min(most).max(enough.min(room_on_links * settings.objects as f64) as usize);
            sample.placement_groups = settings.placement_groups.map(|_| sample.objects);
        }
        sample.storage = self.basis.limit.map_or(sample.storage, |it| it.at_start(&sample));
        Ok(sample)
    }

    /// Surplus fragments take as long to replay as others, and may outnumber them ten times. A few objects tell how many.
    fn fragments_with_surplus(&self, settings: &Settings) -> Result<f64, Error> {
        let (mut pilot, limit) = (settings.clone(), self.basis.limit);
        pilot.objects = settings.objects.min(FEWEST_OBJECTS);
        pilot.placement_groups = settings.placement_groups.map(|_| pilot.objects);
        pilot.storage = limit.map_or(pilot.storage, |it| it.at_start(&pilot));
        let options = ReplayOptions { storage_grows: limit.is_some(), ..ReplayOptions::default() };
        Ok(self.long_run.mean_fragments(&pilot, options)?.max(Code::of(settings).width() as f64))
    }
}

/// How many objects or placement groups can be lost apart.
fn objects_stored(settings: &Settings) -> f64 {
    match (settings.placement_groups, settings.priced_object_size) {
        (None, Some(size)) => bytes_of(settings) / size.bytes() as f64,
        _ => settings.objects as f64,
    }
}
