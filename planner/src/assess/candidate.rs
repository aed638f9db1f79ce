//! One design's figures, judged against the targets, with the model's view beside them.

use super::figure::{Figure, rough};
use super::headroom::Headroom;
use super::loss::Loss;
use super::model::{Code, Forecast};
use super::peer_groups::Margins;
use super::peers::Peers;
use super::price::{CostParts, Prices, Usage};
use super::targets::{Cost, Target, Targets};
use super::workload::bytes_of;
use peertide_replay::long_run::SteadyState;
use peertide_replay::{DomainLoss, Score, Settings};
use peertide_trace::Span;
use serde::Serialize;

/// Replay and model disagree when they are this many times apart.
const APART: f64 = 2.0;
/// With random placement, many peers have no room left at this fill.
const NEARLY_FULL: f64 = 0.95;

/// The parts of the churn in an assessment.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Periods {
    /// Policies learn from this.
    pub train: Span,
    /// Objects then reach their long-run condition. On a trace, this is some repetitions of the scored part.
    pub warm_up: Span,
    /// The figures come from this.
    pub scored: Span,
}

/// The time from the loss of the fullest peer or domain until every object that survives is whole again.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Rebuild {
    /// That of the domain, or `peer`.
    pub attribute: String,
    /// With the detector's delay. If the other peers lack the room, or would take longer than the replay, it is infinite, which is `null` in JSON.
    pub hours: f64,
}

/// One code and policy in the long run.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Score")]
pub struct Candidate {
    #[serde(flatten)]
    pub code: Code,
    pub placement: String,
    pub detector: String,
    pub availability: Figure,
    /// One less the availability, with the digits that a share so near to 1 lacks.
    pub unavailability: Figure,
    /// The chance that a given object is lost within a year.
    pub loss_per_year: Figure,
    /// The chance that anything at all is lost within a year, for the amount stored. A design that was only scanned lacks it.
    pub any_loss_per_year: Figure,
    pub storage_overhead: Figure,
    pub upload_kbit_s: Figure,
    /// What a TB of data costs a month, in dollars.
    pub cost_per_tb_month: Figure,
    /// What that is made of.
    pub cost_parts: CostParts,
    /// What it rests on.
    pub prices: Prices,
    /// The share of the peers' space that is in use; `None` unless the churn or the settings give all their capacities.
    pub fill: Option<f64>,
    /// The data that would fill that space.
    pub usable_bytes: Option<f64>,
    /// What repairs move in a month, among all peers.
    pub repair_bytes_per_month: f64,
    /// After one peer, and after one domain of each attribute. Only an assessment and a plan's answer have it.
    pub rebuild: Vec<Rebuild>,
    /// Only they have this too, and only if they miss nothing.
    pub churn_headroom: Option<Headroom>,
    /// What the loss of each of the largest failure domains would cost, the worst first.
    pub stress: Vec<DomainLoss>,
    /// The low end of its availability, and the high end of its loss, meet the targets, and it survives what it is to survive.
    pub meets_targets: bool,
    /// The targets and limits that it misses, the worst first.
    pub misses: Vec<&'static str>,
    /// Always false: the loss is a figure of its own.
    pub loss_rests_on_model: bool,
    /// The loss is as certain as if it came from so many equal bursts of departures, most of which are of one peer.
    pub independent_bursts: Option<f64>,
    /// Where departures are clustered in time: the largest share of their risk that falls in one day of the churn.
    pub worst_day_share: Option<f64>,
    /// The share of all fragments that lie on peers without room for more.
    pub share_on_full_peers: f64,
    /// Where replay and model differ, and the likely reason.
    pub disagreements: Vec<String>,
    /// In the steady state. Its mean upload is for all objects, and its other figures for those replayed.
    pub replay: Score,
    /// Where links are nearly idle, fewer or more objects stand for those stored.
    pub objects_replayed: usize,
    /// How the churn was divided.
    pub periods: Periods,
    /// With this detector's delay, and the replay's repair time if that was longer than foreseen.
    pub model: Forecast,
    /// The design and the workload, with periods that a plain replay of the same churn can use.
    pub settings: Settings,
    #[serde(skip)]
    pub(crate) usage: Usage,
    /// The rest replaces fragments on peers that return.
    #[serde(skip)]
    pub(crate) share_of_traffic_for_losses: f64,
    /// Above the fill, where fragments are too large to use all of a peer's space.
    #[serde(skip)]
    share_of_places_taken: f64,
    /// Whether the scored time had a departure for good, or a lifetime was given.
    #[serde(skip)]
    pub(crate) tests_loss: bool,
    /// For each target, the figure that is held against it, over the target. Above 1 is a miss.
    #[serde(skip)]
    pub(crate) shares_of_targets: [f64; Target::ALL.len()],
}

/// What a design's replay and the formula gave.
pub(super) struct Measured {
    pub replay: Score,
    pub margins: Margins,
    pub loss: Loss,
    pub unavailability: Figure,
    /// The bytes moved in a month for each byte of data, if the mean peer uploads 1 kbit/s.
    pub traffic_of_kbit_s: f64,
    pub model: Forecast,
}

impl Candidate {
    /// Its cost by one measure. Only the ratios between designs on the same churn mean something.
    #[doc(hidden)]
    pub fn cost(&self, measure: Cost) -> f64 {
        measure.of(self.usage, self.code.data, &self.prices)
    }

    /// The largest factor by which it misses; 1 if it does not.
    pub(crate) fn worst_miss(&self) -> f64 {
        self.shares_of_targets.into_iter().fold(1.0, f64::max)
    }

    pub(crate) fn is_same_design(&self, other: &Self) -> bool {
        (self.code, &self.placement, &self.detector) == (other.code, &other.placement, &other.detector)
    }

    pub(super) fn of(
        settings: Settings,
        Measured { replay, margins, loss, unavailability, traffic_of_kbit_s, model }: Measured,
        steady: &SteadyState,
        targets: &Targets,
    ) -> Self {
        let (intervals, stress) = (&replay.intervals, steady.stress.clone());
        let storage_overhead =
            Figure::measured(replay.storage_overhead, intervals.storage_overhead).widened(margins.storage);
        let upload_kbit_s =
            Figure::measured(replay.upload_kbit_s, intervals.upload_kbit_s).widened(margins.upload);
        let [storage, upload] = targets.cost_ratios(replay.storage_overhead, upload_kbit_s.high);
        let survived = stress.iter().filter(|it| targets.survived().any(|name| name == it.attribute));
        let fewest_left = survived.map(|it| it.fewest_left).min().unwrap_or(usize::MAX);
        // Without a spread, it is only by luck that none of the objects replayed lies within one domain.
        let is_spread =
            targets.survived().all(|name| settings.spread.iter().any(|it| it.attribute() == name));
        let shares_of_targets = [
            unavailability.high / (1.0 - targets.availability),
            loss.of_one.high.min(1.0) / targets.loss_per_year,
            (model.code.data as f64 / (fewest_left as f64).max(0.5)).max(if is_spread { 0.0 } else { 2.0 }),
            storage,
            upload,
        ];
        let share = |target: &Target| shares_of_targets[*target as usize];
        let mut missed: Vec<_> = Target::ALL.into_iter().filter(|it| share(it) > 1.0).collect();
        missed.sort_by(|a, b| share(b).total_cmp(&share(a)));
        let (prices, traffic) = (Prices::of(&settings), upload_kbit_s.times(traffic_of_kbit_s));
        Self {
            code: model.code,
            placement: replay.placement.to_string(),
            detector: replay.detector.to_string(),
            availability: unavailability.complement(),
            unavailability,
            loss_per_year: loss.of_one,
            any_loss_per_year: loss.of_any,
            storage_overhead,
            upload_kbit_s,
            cost_per_tb_month: prices.cost(storage_overhead, traffic, model.code.data),
            cost_parts: prices.parts(storage_overhead.value, traffic.value, model.code.data),
            prices,
            fill: None,
            usable_bytes: None,
            repair_bytes_per_month: traffic.value * bytes_of(&settings),
            rebuild: Vec::new(),
            churn_headroom: None,
            share_of_places_taken: steady.exposures.share_of_places_taken(),
            stress,
            meets_targets: Target::OF_SAFETY.iter().all(|it| share(it) <= 1.0),
            misses: missed.into_iter().map(Target::name).collect(),
            loss_rests_on_model: false,
            independent_bursts: loss.independent_bursts,
            share_on_full_peers: steady.exposures.share_on_full_peers(),
            worst_day_share: loss.worst_day_share,
            disagreements: Vec::new(),
            objects_replayed: settings.objects,
            periods: Periods {
                train: settings.train.unwrap_or_default(),
                warm_up: settings.warm_up,
                scored: settings.duration.unwrap_or_default(),
            },
            replay,
            model,
            settings,
            tests_loss: loss.is_of_scored_time,
            usage: Usage {
                overhead: storage_overhead.value,
                traffic: traffic.value,
                upload_kbit_s: upload_kbit_s.value,
            },
            share_of_traffic_for_losses: 1.0,
            shares_of_targets,
        }
    }

    /// The same with its overhead and its traffic multiplied, and the price of those.
    pub(crate) fn with_usage_times(&self, factors @ [overhead, traffic]: [f64; 2]) -> Self {
        let (usage, data) = (self.usage.times(factors), self.code.data);
        let cost_parts = self.prices.parts(usage.overhead, usage.traffic, data);
        let dearer = Some(cost_parts.sum() / self.cost_parts.sum()).filter(|it| it.is_finite());
        Self {
            storage_overhead: self.storage_overhead.times(overhead),
            upload_kbit_s: self.upload_kbit_s.times(traffic),
            repair_bytes_per_month: self.repair_bytes_per_month * traffic,
            cost_per_tb_month: self.cost_per_tb_month.times(dearer.unwrap_or(1.0)),
            cost_parts,
            usage,
            ..self.clone()
        }
    }

    /// For targets that its own figures may meet, but that it cannot be held to.
    pub(crate) fn note_misses(&mut self, targets: &[Target]) {
        self.meets_targets = false;
        for name in targets.iter().map(|it| it.name()) {
            self.misses.extend((!self.misses.contains(&name)).then_some(name));
        }
    }

    /// For churn without departures for good, which would also cost repairs.
    pub(super) fn withhold_loss(&mut self) {
        (self.loss_per_year, self.any_loss_per_year) = (Figure::UNKNOWN, Figure::UNKNOWN);
        (self.upload_kbit_s.high, self.cost_per_tb_month.high) = (f64::INFINITY, f64::INFINITY);
        (self.independent_bursts, self.worst_day_share) = (None, None);
        self.note_misses(&[Target::Loss]);
        self.disagreements.clear();
    }

    /// Why repairs find no peer to take a fragment, if they mostly do not.
    fn lack_of_targets(&self) -> Option<&'static str> {
        let is_full = self.fill.is_some() && self.share_of_places_taken > NEARLY_FULL;
        match self.settings.in_place {
            true => Some("they wait for replacements, and then for their links"),
            false => is_full.then_some("most peers are full, so they wait for room"),
        }
    }

    /// What holds repairs up, or would after the loss of a domain.
    pub(crate) fn warnings_of_room(&self, members: f64) -> Vec<String> {
        let held_back =
            self.replay.repairs_held_back.filter(|&count| count > 0 && self.lack_of_targets().is_none());
        let mut warnings = Vec::from_iter(
            held_back
                .map(|it| format!("{it} repairs had to wait because too few failure domains were online")),
        );
        let Some(fill) = self.fill.filter(|_| !self.settings.in_place) else { return warnings };
        // No design survives the loss of a domain that has most of the space, such as a class of disks.
        let domains = self
            .stress
            .iter()
            .filter(|it| it.share_of_space <= 0.5)
            .map(|it| (&it.attribute[..], it.share_of_space));
        let (name, share) = domains
            .fold(("peer", members.recip()), |largest, it| if it.1 > largest.1 { it } else { largest });
        warnings.extend((self.share_of_places_taken + share > 1.0).then(|| {
            format!(
                "the peers are {:.0}% full, which leaves no room to repair the loss of the largest {name}; store less, or add peers, \
                 until they are under {:.0}% full",
                100.0 * fill,
                (100.0 * (1.0 - share) * fill / self.share_of_places_taken).floor()
            )
        }));
        let slow = self.replay.repair_hours.zip(self.lack_of_targets());
        warnings
            .extend(slow.map(|(hours, cause)| format!("repairs take {hours:.1} hours on average: {cause}")));
        warnings
    }

    pub(super) fn disagreements_with_model(&self, peers: &Peers) -> Vec<String> {
        let Self { unavailability: outage, loss_per_year: loss, replay, model, .. } = self;
        let (foreseen, modelled) = (1.0 - model.availability, -(-model.loss_per_year).exp_m1());
        let outages = format!(
            "Objects were unreadable {}% of the time, and the model expects {}%",
            rough(100.0 * outage.value),
            rough(100.0 * foreseen)
        );
        let losses =
            format!("The yearly loss is {}, and the model expects {}", rough(loss.value), rough(modelled));
        let repair_hours = replay.repair_hours.unwrap_or(0.0);
        let is_saturated = replay.repairs_unfinished > replay.repairs_finished;
        let notes = [
            (outage.low > APART * foreseen)
                .then(|| format!("{outages}: the peers are correlated, and are away together.")),
            (APART * outage.high < foreseen && !is_saturated)
                .then(|| format!("{outages}: it assumes peers chosen at random, and no surplus fragments.")),
            (loss.low > APART * modelled).then(|| format!("{losses}: peers leave together, or unnoticed.")),
            (APART * loss.high < modelled).then(|| {
                format!("{losses}: it takes all peers as alike, and detection times as exponential.")
            }),
            (repair_hours > APART * peers.repair_hours).then(|| {
                format!(
                    "Repairs took {repair_hours:.1} h where {:.1} h was foreseen: {}.",
                    peers.repair_hours,
                    self.lack_of_targets().unwrap_or("links are saturated, or holders are away")
                )
            }),
            is_saturated.then(|| {
                format!(
                    "Most repairs never finished: {}.",
                    self.lack_of_targets().unwrap_or("links are saturated")
                )
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}
