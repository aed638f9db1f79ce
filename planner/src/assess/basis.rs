//! The churn that designs are assessed on, with its periods settled and its peers summed up.

use super::domain_sizes::DomainSizes;
use super::load_limit::LoadLimit;
use super::peers::{Departures, Peers};
use super::system::{Adjustable, SystemRules};
use super::targets::Targets;
use super::workload::{MAX_OBJECTS, Workload, bytes_of};
use crate::Error;
use peertide_analyzer::Domains;
use peertide_replay::long_run::{OnTick, Timeline};
use peertide_replay::{Capacity, Churn, Detector, Settings, SpreadLimit};
use peertide_trace::{Span, Window};

/// After so many of the peers' mean lifetimes, nearly all of an object's first holders have been replaced.
const WARM_UP_LIFETIMES: f64 = 3.0;
/// The mean understates how long the steadiest peers stay. And objects start at all stages of their repair cycle,
/// so on peers that stay for years a longer warm-up would change little.
const WARM_UP_DAYS: [f64; 2] = [90.0, 365.0];
/// Most of the change from a fresh start comes early, and a full replay has the last word.
const SHORTER_IN_SCANS: i64 = 5;
/// What a search tries, and what stands for `timeout:best`. The first is seldom far from the best.
pub(crate) const TIMEOUTS: [Span; 3] = [hours(12), hours(48), hours(3)];

const fn hours(count: i64) -> Span {
    Span::from_micros(count * Span::HOUR.micros())
}

#[derive(Clone)]
pub(crate) struct Basis<'a> {
    pub churn: Churn<'a>,
    pub timeline: Timeline<'a>,
    pub peers: Peers,
    /// What the loss rests on if nobody leaves for good in the scored time.
    pub(super) departures: Departures,
    pub(super) limit: Option<LoadLimit>,
    /// What this was made from.
    pub given: Settings,
    /// With every period filled in, but not yet the workload.
    pub settings: Settings,
    /// The timeouts among the settings' detectors that stand for `timeout:best`.
    pub best_timeouts: Vec<Span>,
    pub is_recorded: bool,
    pub workload: Workload,
    pub system: Option<SystemRules>,
    /// The attributes of which the loss of any one domain is to be survived.
    pub survived: Vec<DomainSizes>,
    /// Those, and all others that some peers share.
    pub stressed: Vec<String>,
    /// Each fragment needs a peer of its own, within the settings' spread.
    pub most_fragments: usize,
}

impl<'a> Basis<'a> {
    pub fn new(
        churn: Churn<'a>,
        settings: &Settings,
        targets: &Targets,
        on_tick: OnTick<'a>,
    ) -> Result<Self, Error> {
        let mut resolved = settings.clone();
        let mut timeline = Timeline::new(churn, &resolved, on_tick)?;
        let workload = Workload::new(churn, settings, targets, timeline.peers_at_start());
        let best_timeouts = expand_best_timeout(&mut resolved.detectors);
        timeline.resolve(&mut resolved);
        let (trace, [training, known]) = timeline.known_part(settings.seed)?;
        let mut stored = resolved.clone();
        workload.apply_to(&mut stored);
        let peers = Peers::learn(&trace, known, training, &stored)?;
        let days = (WARM_UP_LIFETIMES * peers.lifetime_hours / 24.0).clamp(WARM_UP_DAYS[0], WARM_UP_DAYS[1]);
        timeline.set_warm_up(if settings.warm_up > Span::ZERO {
            settings.warm_up
        } else {
            Span::DAY * days as i64
        })?;
        timeline.resolve(&mut resolved);
        let is_recorded = matches!(churn, Churn::Recorded(_));
        let sizes =
            |name: &str, asker| DomainSizes::new(churn, name, asker, Window::new(training.end, known.end));
        let survived: Vec<_> = targets
            .survived()
            .map(|name| sizes(&name, "--survive")?.refusing_a_single_domain())
            .collect::<Result<_, _>>()?;
        let mut stressed: Vec<_> = churn
            .with_attributes(|peers| Domains::all(peers.iter().copied()))
            .into_iter()
            .map(|it| it.attribute)
            .collect();
        stressed.extend(targets.survived());
        stressed.sort_unstable();
        stressed.dedup();
        let mut most_fragments = peers.members_at_start;
        for limit in
            settings.spread.iter().filter(|_| !targets.system.as_ref().is_some_and(|it| it.loosens_spread))
        {
            most_fragments = most_fragments.min(sizes(limit.attribute(), "--spread")?.capacity(limit.most()));
        }
        let of_system = targets.system.as_ref().and_then(|it| it.most_fragments);
        let most_fragments =
            most_fragments.min(of_system.unwrap_or(usize::MAX)).clamp(2, targets.most_fragments);
        Ok(Self {
            churn,
            timeline,
            departures: Departures { count: peers.departures_for_good, member_hours: peers.member_hours },
            limit: LoadLimit::of(&stored, &peers),
            peers,
            given: settings.clone(),
            settings: resolved,
            best_timeouts,
            is_recorded,
            workload,
            system: targets.system.clone(),
            survived,
            stressed,
            most_fragments,
        })
    }

    /// The same, but the loss owes nothing to the training part. If nobody leaves for good in the scored time, it is that
    /// of the highest rate which this allows.
    pub fn for_back_test(mut self) -> Result<Self, Error> {
        let (trace, [training, known]) = self.timeline.known_part(self.settings.seed)?;
        let (scored, permanent_after) = (Window::new(training.end, known.end), self.settings.permanent_after);
        self.departures = Departures::most_within(&trace, scored, permanent_after.unwrap_or_default());
        Ok(self)
    }

    /// The same with a shorter warm-up, unless the user has set one.
    pub fn for_scans(&self) -> Result<Self, Error> {
        let mut basis = self.clone();
        if self.given.warm_up == Span::ZERO {
            basis.timeline.set_warm_up(self.settings.warm_up / SHORTER_IN_SCANS)?;
            basis.timeline.resolve(&mut basis.settings);
        }
        Ok(basis)
    }

    pub fn derived_keys(&self) -> Vec<&'static str> {
        let Settings { train, permanent_after, check_every, storage, .. } = self.given;
        let keys = [
            ("train", train.is_none()),
            ("permanent_after", permanent_after.is_none()),
            ("check_every", check_every.is_none()),
            ("storage", storage == Capacity::Trace),
        ];
        keys.into_iter().filter_map(|(key, is_derived)| is_derived.then_some(key)).collect()
    }

    pub fn with_workload(&self, design: &Settings) -> Settings {
        let mut settings = design.clone();
        self.workload.apply_to(&mut settings);
        settings
    }

    /// If the objects of a design had to be made larger.
    pub fn warning_of_larger_objects(&self, design: &Settings) -> Option<String> {
        self.workload.amount.filter(|_| design.priced_object_size.is_some() && design.placement_groups.is_none()).map(|amount| {
            format!("{amount} is replayed as {MAX_OBJECTS} larger objects, which cost the same traffic but take longer to repair")
        })
    }

    /// The least `data` with which a code fills no more than a share of the space that the peers are known to have.
    pub fn least_data(&self, width: usize, fill: f64) -> usize {
        let bytes = self.workload.amount.map_or(bytes_of(&self.settings), |it| it.bytes() as f64);
        let is_fixed = !self.workload.is_amount_assumed() && self.limit.is_none();
        let space =
            self.workload.space.filter(|_| is_fixed).map(|it| fill * it * self.peers.members_at_start as f64);
        space.map_or(1, |space| (bytes * width as f64 / space).ceil().max(1.0) as usize)
    }

    /// For a search that has no code to try.
    pub fn why_no_code_fits(&self) -> Error {
        let width = self.most_fragments;
        let problem = match self.least_data(width, 1.0) < width {
            true => format!(
                "the peers, the spread and --max-fragments allow at most {width} fragments, which is too few for this system, \
                 quorum or repair target; ease one of them"
            ),
            false => format!(
                "the peers have no room for the data with any code of up to {width} fragments; store less, or raise --storage"
            ),
        };
        peertide_replay::Error::UnfitTrace(problem).into()
    }

    /// The settings' spread, and a limit for each attribute whose domains are to be survived, if a system allows that.
    pub fn spread_for(&self, width: usize) -> Result<Vec<SpreadLimit>, Error> {
        let mut spread = loosened_spread(self.churn, &self.settings, self.system.as_ref(), width)?;
        let can_change = self.system.as_ref().is_none_or(|it| it.can_change.contains(&Adjustable::Spread));
        for domains in self.survived.iter().filter(|_| can_change) {
            if spread.iter().all(|limit| limit.attribute() != domains.attribute) {
                spread.push(format!("{}:{}", domains.attribute, domains.tightest_limit(width)).parse()?);
            }
        }
        Ok(spread)
    }

    /// The same periods on fewer or more peers.
    pub fn timeline_of(&self, churn: Churn<'a>) -> Result<Timeline<'a>, Error> {
        let mut timeline = Timeline::new(churn, &self.settings, self.timeline.on_tick)?;
        timeline.set_warm_up(self.settings.warm_up)?;
        Ok(timeline)
    }
}

/// Replaces `timeout:best`, if it is there, by the timeouts that it returns.
fn expand_best_timeout(detectors: &mut Vec<Detector>) -> Vec<Span> {
    if detectors.extract_if(.., |it| it.is_best_timeout()).count() == 0 {
        return Vec::new();
    }
    add_timeouts(detectors);
    TIMEOUTS.to_vec()
}

/// Adds those of `TIMEOUTS` that are not there yet.
pub(crate) fn add_timeouts(detectors: &mut Vec<Detector>) {
    for detector in TIMEOUTS.map(Detector::timeout) {
        detectors.extend((!detectors.contains(&detector)).then_some(detector));
    }
}

/// The settings' spread, widened for a code if the system does so itself where domains are too few.
pub(super) fn loosened_spread(
    churn: Churn<'_>,
    settings: &Settings,
    system: Option<&SystemRules>,
    width: usize,
) -> Result<Vec<SpreadLimit>, Error> {
    if !system.is_some_and(|it| it.loosens_spread) {
        return Ok(settings.spread.clone());
    }
    let loosened = |limit: &SpreadLimit| {
        let domains = churn.domains(limit.attribute(), "--spread")?;
        let fitting = (limit.most()..=width).find(|&most| domains.capacity(most) >= width);
        Ok(format!("{}:{}", limit.attribute(), fitting.unwrap_or(limit.most())).parse()?)
    };
    settings.spread.iter().map(loosened).collect()
}
