//! Measures designs in their steady state.

use super::basis::Basis;
use super::candidate::Candidate;
use super::load_limit::LoadLimit;
use super::loss::{Loss, unavailability};
use super::model::{Chain, Code, Forecast, Load};
use super::peer_groups::Margins;
use super::precision::Precision;
use super::targets::Targets;
use crate::Error;
use peertide_replay::long_run::{Expected, LongRun, SteadyState};
use peertide_replay::policy::Need;
use peertide_replay::{Capacity, Detector, Maintenance, Settings, Surplus};
use peertide_trace::Span;

const FEWEST_OBJECTS: usize = 40;
/// With fewer fragments on a peer, the shares of those that leave together would be too uncertain.
const FEWEST_FRAGMENTS_A_PEER: f64 = 4.0;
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

    /// As the peers' own figures give it.
    pub fn chain(&self, detector: &Detector) -> Chain<'a> {
        let Basis { peers, settings, .. } = self.basis;
        let exposure_hours = peers.detection_hours(detector) + peers.repair_hours;
        Chain {
            peers,
            load: Load::of(settings, peers),
            availability: peers.availability,
            exposure_hours,
            quorum: settings.quorum,
        }
    }

    /// Takes the code, the spread and the first placement and detector from `design`, and all else from the basis.
    pub fn assess(&self, design: &Settings, precision: Precision) -> Result<Candidate, Error> {
        let mut settings = self.basis.settings.clone();
        (settings.data, settings.parity, settings.threshold) = (design.data, design.parity, design.threshold);
        (settings.placements, settings.detectors) =
            (design.placements[..1].to_vec(), design.detectors[..1].to_vec());
        (settings.spread, settings.runs, settings.seed) = (design.spread.clone(), self.runs, self.seed);
        settings.repair_to = design.repair_to;
        self.long_run.size_code(&mut settings)?;
        settings.fit_to_code();
        let (code, mut chain) = (Code::of(&settings), self.chain(&settings.detectors[0]));

        let (sample, steady) = self.replay_within_load_limit(&mut settings, precision)?;
        let best_timeout = self
            .basis
            .best_timeouts
            .iter()
            .copied()
            .find(|&it| settings.detectors[0] == Detector::timeout(it));
        let mut replay = match best_timeout.is_some() || settings.trade_off {
            true => self.long_run.score_beside_oracle(&steady)?,
            false => steady.score.clone(),
        };
        replay.best_timeout = best_timeout;
        let scale = settings.objects as f64 / sample.objects as f64;
        replay.upload_kbit_s *= scale;
        replay.intervals.upload_kbit_s = replay.intervals.upload_kbit_s.map(|end| end * scale);

        chain.exposure_hours += (replay.repair_hours.unwrap_or(0.0) - chain.peers.repair_hours).max(0.0);
        let model = Forecast { code, ..chain.forecast(code.after_repair_to(settings.repair_to))? };
        let (departures, member_hours) = (chain.peers.departures_for_good, chain.peers.member_hours);
        let expected = Expected { departures, member_hours, exposure_hours: chain.exposure_hours };
        let loss =
            Loss::of(&steady, expected, (precision == Precision::Full).then_some(self.basis.objects_stored));
        let (made, lost) = (replay.repairs_per_object_day, steady.exposures.fragments_lost_a_day());
        let margins = if precision == Precision::Rough {
            Margins::default()
        } else {
            Margins::of(self.basis, &sample)?
        };
        let risks = (loss, unavailability(&steady, expected, margins.unavailability));
        let mut candidate = Candidate::of(settings, (replay, margins, &steady), risks, model, self.targets);
        candidate.fill = steady.exposures.fill().filter(|_| LoadLimit::of(&sample, chain.peers).is_none());
        candidate.disagreements = candidate.disagreements_with_model(chain.peers);
        candidate.objects_replayed = sample.objects;
        if made > 0.0 && lost > 0.0 && sample.surplus == Surplus::Keep {
            candidate.smoothed_upload *= (lost / made).clamp(0.5, 2.0);
        }
        if self.basis.is_recorded {
            // A plain replay plays the trace once, and needs a tail to see who returns.
            let room = candidate.periods.scored - sample.permanent_after.unwrap_or_default();
            (candidate.settings.warm_up, candidate.settings.duration) =
                (Span::ZERO, (room > Span::ZERO).then_some(room));
        }
        Ok(candidate)
    }

    /// Writes the limit into the settings, and returns the sample of them that was replayed.
    fn replay_within_load_limit(
        &self,
        settings: &mut Settings,
        precision: Precision,
    ) -> Result<(Settings, SteadyState), Error> {
        let mut limit = LoadLimit::of(settings, &self.basis.peers);
        let stressed = if precision == Precision::Rough {
            self.targets.survived().collect()
        } else {
            self.basis.stressed.clone()
        };
        loop {
            settings.storage = limit.map_or(settings.storage, |limit| limit.capacity(settings));
            let sample = self.sample(settings, precision);
            let steady = self.long_run.replay_with_stress(&sample, &stressed)?;
            limit = limit.and_then(|limit| limit.raised_for(settings, steady.score.mean_remaining));
            if limit.is_none() {
                return Ok((sample, steady));
            }
        }
    }

    /// The settings to replay. Where objects hardly wait for each other, nor compete for a space that the user has set,
    /// another number of them will do.
    fn sample(&self, settings: &Settings, precision: Precision) -> Settings {
        let (chain, code) = (self.chain(&settings.detectors[0]), Code::of(settings));
        let (limit, mut sample) = (LoadLimit::of(settings, chain.peers), settings.clone());
        let idle = if precision == Precision::Rough { LIGHTLY_USED_LINKS } else { IDLE_LINKS };
        let room_on_links = idle * chain.peers.upload / (chain.costs(code).1 * 1e3);
        // A placement that weighs candidates takes about four times as long for each object.
        let is_slow = settings.placements[0].needs().contains(&Need::Candidates);
        let affordable = precision.fragments() / if is_slow { 2.0 } else { 1.0 };
        if room_on_links > 1.0
            && (limit.is_some() || settings.storage == Capacity::Unlimited)
            && settings.maintenance == Maintenance::Reactive
            && settings.reads_per_day == 0.0
            && !settings.in_place
            && settings.links.is_empty()
        {
            let enough = FEWEST_FRAGMENTS_A_PEER * chain.peers.members / code.width() as f64;
            let most = (affordable as usize / code.width()).max(FEWEST_OBJECTS);
            sample.objects =
                settings.objects.min(most).max(enough.min(room_on_links * settings.objects as f64) as usize);
            sample.placement_groups = settings.placement_groups.map(|_| sample.objects);
        }
        sample.storage = limit.map_or(sample.storage, |it| it.capacity(&sample));
        sample
    }
}
