//! Measures designs in their steady state.

use super::basis::Basis;
use super::candidate::Candidate;
use super::load_limit::LoadLimit;
use super::loss::LossMeter;
use super::model::{Chain, Code, Load};
use super::peer_groups::Margins;
use super::precision::Precision;
use super::targets::Targets;
use crate::Error;
use peertide_replay::long_run::{Effort, LongRun, SteadyState};
use peertide_replay::policy::{DetectionDelay, Need};
use peertide_replay::{Capacity, Churn, Detector, Maintenance, Score, Settings};
use peertide_trace::Span;

const NEGLIGIBLE_LOSS: f64 = 1e-14;
const FEWEST_OBJECTS: usize = 40;
/// The threshold of the weaker design whose loss bounds that of a very lazy one.
const EAGER_THRESHOLD: usize = 4;
/// Below this share of the median peer's upload, objects hardly wait for each other, so a sample of them will do.
const IDLE_LINKS: f64 = 0.01;
/// Below this share they wait too little to change which designs are worth a closer look.
const LIGHTLY_USED_LINKS: f64 = 0.1;
/// For the tagged objects of one design. It is some ten seconds of work.
const MOST_STEPS: f64 = 7e8;
const STEPS_TO_MAKE: f64 = 60.0;
const FEWEST_TAGGED_FRAGMENTS: f64 = 40_000.0;
/// In one run of a larger population.
const MOST_SESSIONS: f64 = 500_000.0;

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
        Chain { peers, load: Load::of(settings, peers), availability: peers.availability, exposure_hours }
    }

    /// Takes the code, the spread and the first placement and detector from `design`, and all else from the basis.
    pub fn assess(&self, design: &Settings, precision: Precision) -> Result<Candidate, Error> {
        let mut settings = self.basis.settings.clone();
        (settings.data, settings.parity, settings.threshold) = (design.data, design.parity, design.threshold);
        (settings.placements, settings.detectors) =
            (design.placements[..1].to_vec(), design.detectors[..1].to_vec());
        (settings.spread, settings.runs, settings.seed) = (design.spread.clone(), self.runs, self.seed);
        self.long_run.size_code(&mut settings)?;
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
        let model = chain.forecast(code)?;
        // Departures just after a check are missed for a whole period, where the chain allows for half of one.
        let exposure =
            Span::from_hours(chain.exposure_hours.min(1e6)) + settings.check_every.unwrap_or_default() / 2;
        let weaker = (self.has_idle_links(&settings) && code.threshold > 2 * EAGER_THRESHOLD).then(|| {
            let mut weaker = settings.clone();
            (weaker.parity, weaker.threshold) =
                (code.parity + EAGER_THRESHOLD - code.threshold, EAGER_THRESHOLD);
            let objects = (precision.fragments().0 / 8.0 / code.width() as f64) as usize;
            sample_of(&weaker, objects, LoadLimit::of(&settings, chain.peers))
        });
        let larger = self.larger_population(&settings, exposure).filter(|_| precision == Precision::Full);
        let larger = larger.map(|churn| self.basis.timeline_of(churn)).transpose()?;
        let mut unlimited = sample.clone();
        unlimited.storage = Capacity::Unlimited;
        let meter = LossMeter {
            long_run: &self.long_run,
            target: self.targets.loss_per_year,
            effort: self.effort(&settings, &replay, precision, exposure),
            precision,
            larger: larger.as_ref().map(|timeline| (timeline, &unlimited)),
        };
        let is_ruled_out = replay.availability < self.targets.availability;
        let loss = meter.measure(&steady, weaker.as_ref(), model.loss_per_year, is_ruled_out)?;
        let (made, lost) = (replay.repairs_per_object_day, self.long_run.fragments_lost_a_day(&steady));
        let margins = if precision == Precision::Rough {
            Margins::default()
        } else {
            Margins::of(self.basis, &sample)?
        };
        let mut candidate =
            Candidate::of(settings, (replay, margins, steady.stress.clone()), loss, model, self.targets);
        candidate.disagreements = candidate.disagreements_with_model(chain.peers);
        candidate.objects_replayed = sample.objects;
        if made > 0.0 && lost > 0.0 {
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

    /// Whether objects hardly wait for each other, nor compete for a space that the user has set.
    fn has_idle_links(&self, settings: &Settings) -> bool {
        self.uses_links_less_than(IDLE_LINKS, settings)
    }

    fn uses_links_less_than(&self, share: f64, settings: &Settings) -> bool {
        let chain = self.chain(&settings.detectors[0]);
        chain.costs(Code::of(settings)).1 * 1e3 < share * chain.peers.upload
            && (LoadLimit::of(settings, chain.peers).is_some() || settings.storage == Capacity::Unlimited)
            && settings.maintenance == Maintenance::Reactive
            && settings.reads_per_day == 0.0
    }

    /// A few hundred peers seldom show so many departures at once as a rare loss takes. Where holders are drawn at random
    /// and do not compete, the loss is the same among more peers, and generated churn can supply them.
    fn larger_population(&self, settings: &Settings, exposure: Span) -> Option<Churn<'a>> {
        let Basis { churn: Churn::Generated(population, count), peers, .. } = self.basis else { return None };
        let fatal = (settings.parity + 2).saturating_sub(settings.threshold) as f64;
        let wanted = fatal * fatal * peers.lifetime_hours / exposure.hours();
        let length =
            settings.train.unwrap_or_default() + settings.warm_up + settings.duration.unwrap_or_default();
        let affordable = MOST_SESSIONS / (1.0 + length.hours() / (peers.on_hours + peers.off_hours));
        let larger = wanted.min(affordable) as usize;
        let is_same = settings.placements[0].is_uniform()
            && self.has_idle_links(settings)
            && settings.spread.is_empty()
            && !population.has_domains();
        (is_same && larger >= 4 * count).then_some(Churn::Generated(population, larger))
    }

    /// The settings to replay, with as few objects as will do.
    fn sample(&self, settings: &Settings, precision: Precision) -> Settings {
        // With fewer, a replay without any outage would not show that the target is met.
        let checks =
            settings.duration.zip(settings.check_every).map_or(1.0, |(duration, every)| duration / every);
        let fewest = 20.0 / (1.0 - self.targets.availability) / checks;
        let affordable =
            precision.fragments().0 / Code::of(settings).width() as f64 / cost_of_choosing(settings).sqrt();
        let is_rough = precision == Precision::Rough;
        let is_sampled =
            self.uses_links_less_than(if is_rough { LIGHTLY_USED_LINKS } else { IDLE_LINKS }, settings);
        let objects = if is_sampled { affordable.max(fewest) as usize } else { settings.objects };
        sample_of(settings, objects, LoadLimit::of(settings, &self.basis.peers))
    }

    fn effort(&self, settings: &Settings, replay: &Score, precision: Precision, exposure: Span) -> Effort {
        let days = (settings.warm_up + settings.duration.unwrap_or_default()) / Span::DAY;
        let affordable = MOST_STEPS / days / self.daily_steps(settings, replay);
        // A placement that chooses among candidates also needs more tagged objects, which a full assessment allows for.
        let cost = cost_of_choosing(settings).powf(if precision == Precision::Full { 0.5 } else { 1.0 });
        let fragments = precision.fragments().1.min(affordable.max(FEWEST_TAGGED_FRAGMENTS)) / cost;
        let target = self.targets.loss_per_year;
        let settled_beyond = if precision == Precision::Full {
            [NEGLIGIBLE_LOSS, f64::INFINITY]
        } else {
            [target / 10.0, target * 2.0]
        };
        Effort { fragments, settled_beyond, exposure }
    }

    /// About how often a day the engine handles a fragment: as its peer comes and goes, at each check while a detector
    /// weighs its peer's absence, and many times as it is made.
    fn daily_steps(&self, settings: &Settings, replay: &Score) -> f64 {
        let peers = &self.basis.peers;
        let changes = 2.0 * Span::DAY.hours() / (peers.on_hours + peers.off_hours);
        let checks = match settings.detectors[0].detection_delay() {
            DetectionDelay::Timeout(_) | DetectionDelay::Mean(_) => 0.0,
            _ => (1.0 - peers.availability) * settings.check_every.map_or(0.0, |every| Span::DAY / every),
        };
        changes + checks + STEPS_TO_MAKE * replay.repairs_per_object_day / replay.mean_remaining.max(1.0)
    }
}

fn sample_of(settings: &Settings, objects: usize, limit: Option<LoadLimit>) -> Settings {
    let mut sample = settings.clone();
    sample.objects = settings.objects.min(objects.max(FEWEST_OBJECTS));
    sample.storage = limit.map_or(sample.storage, |limit| limit.capacity(&sample));
    sample
}

/// About how many times as long an object takes to replay as with a placement that draws at random.
fn cost_of_choosing(settings: &Settings) -> f64 {
    if settings.placements[0].needs().contains(&Need::Candidates) { 4.0 } else { 1.0 }
}
