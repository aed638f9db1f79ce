//! The churn that designs are assessed on, with its periods settled and its peers summed up.

use super::domain_sizes::DomainSizes;
use super::peers::Peers;
use super::targets::Targets;
use crate::Error;
use peertide_analyzer::Domains;
use peertide_replay::long_run::{OnTick, Timeline};
use peertide_replay::{Capacity, Churn, Detector, Settings, SpreadLimit};
use peertide_trace::{Size, Span, Window};

/// After so many of the peers' mean lifetimes, nearly all of an object's first holders have been replaced.
const WARM_UP_LIFETIMES: f64 = 3.0;
/// The mean understates how long the steadiest peers stay. And objects start at all stages of their repair cycle,
/// so on peers that stay for years a longer warm-up would change little.
const WARM_UP_DAYS: [f64; 2] = [90.0, 365.0];
/// A larger amount of data makes the objects larger instead, so that a replay stays quick.
const MOST_OBJECTS: usize = 10_000;
/// What stands for `timeout:best`, in hours.
const BEST_TIMEOUTS: [i64; 3] = [3, 12, 48];

pub(crate) struct Basis<'a> {
    pub churn: Churn<'a>,
    pub timeline: Timeline<'a>,
    pub peers: Peers,
    /// With every period filled in.
    pub settings: Settings,
    /// The timeouts among the settings' detectors that stand for `timeout:best`.
    pub best_timeouts: Vec<Span>,
    pub is_recorded: bool,
    /// How many objects or placement groups the amount stored comes to, before any are made larger.
    pub objects_stored: f64,
    /// Whether a system of disks is assessed without a given amount.
    pub is_amount_assumed: bool,
    /// The attributes of which the loss of any one domain is to be survived.
    pub survived: Vec<DomainSizes>,
    /// Those, and all others that some peers share.
    pub stressed: Vec<String>,
    /// It leaves peers over for repairs to go to, and fits within the settings' spread.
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
        if resolved.groups_per_peer.is_some() {
            resolved.count_groups(timeline.peers_at_start());
        }
        let assumed_amount = assumed_amount(churn, &resolved, targets, || timeline.peers_at_start());
        let objects_stored = set_objects(&mut resolved, targets.amount.or(assumed_amount)) as f64;
        let best_timeouts = expand_best_timeout(&mut resolved.detectors);
        timeline.resolve(&mut resolved);
        let (trace, [training, known]) = timeline.known_part(settings.seed)?;
        let peers = Peers::learn(&trace, known, training, &resolved)?;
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
        let mut most_fragments = peers.online / 2;
        for limit in &settings.spread {
            most_fragments = most_fragments.min(sizes(limit.attribute(), "--spread")?.capacity(limit.most()));
        }
        let of_system = targets.system.as_ref().and_then(|it| it.most_fragments);
        let most_fragments =
            most_fragments.min(of_system.unwrap_or(usize::MAX)).clamp(2, targets.most_fragments);
        Ok(Self {
            churn,
            timeline,
            peers,
            settings: resolved,
            best_timeouts,
            is_recorded,
            objects_stored,
            is_amount_assumed: targets.amount.is_none()
                && targets.system.as_ref().is_some_and(|it| it.fill.is_some()),
            survived,
            stressed,
            most_fragments,
        })
    }

    /// If the objects had to be made larger.
    pub fn warning_of_larger_objects(&self, targets: &Targets) -> Option<String> {
        targets.amount.filter(|_| self.objects_stored > self.settings.objects as f64).map(|amount| {
            format!("{amount} is replayed as {MOST_OBJECTS} larger objects, which cost the same traffic but take longer to repair")
        })
    }

    /// Whether the user or the churn says how much a peer can store.
    pub fn has_fixed_storage(&self) -> bool {
        match self.settings.storage {
            Capacity::Trace => self.peers.has_own_storage,
            other => other != Capacity::Unlimited,
        }
    }

    /// The most fragments of a code that one of these domains may get: the user's limit, or else the tightest that fits.
    pub fn limit(&self, domains: &DomainSizes, width: usize) -> usize {
        let own = self.settings.spread.iter().find(|limit| limit.attribute() == domains.attribute);
        own.map_or_else(|| domains.tightest_limit(width), SpreadLimit::most)
    }

    /// The settings' spread, and a limit for each attribute whose domains are to be survived.
    pub fn spread_for(&self, width: usize) -> Result<Vec<SpreadLimit>, Error> {
        let mut spread = self.settings.spread.clone();
        for domains in &self.survived {
            let limit = format!("{}:{}", domains.attribute, self.limit(domains, width)).parse()?;
            spread.extend((!spread.contains(&limit)).then_some(limit));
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
    let timeouts = BEST_TIMEOUTS.map(|hours| Span::HOUR * hours);
    for detector in timeouts.map(Detector::timeout) {
        detectors.extend((!detectors.contains(&detector)).then_some(detector));
    }
    timeouts.to_vec()
}

/// What fills the peers as far as a system usually is, unless an amount is given or their size is unknown.
fn assumed_amount(
    churn: Churn<'_>,
    settings: &Settings,
    targets: &Targets,
    online: impl Fn() -> usize,
) -> Option<Size> {
    let system = targets.system.as_ref().filter(|_| targets.amount.is_none())?;
    let sizes: Vec<_> = match settings.storage {
        Capacity::Size(size) => vec![size],
        Capacity::Trace => churn.with_attributes(|peers| peers.iter().filter_map(|it| it.storage).collect()),
        _ => Vec::new(),
    };
    let sizes = sizes.iter().map(|it| it.bytes() as f64);
    let typical = match settings.in_place {
        // The members of a fixed set all hold as much as the smallest.
        true => sizes.filter(|&it| it > 0.0).reduce(f64::min),
        false => (sizes.len() > 0).then(|| sizes.clone().sum::<f64>() / sizes.len() as f64),
    };
    let of_peer = system.fill? * typical.or(system.disk_size.map(|it| it.bytes() as f64))?;
    let (width, online) = ((settings.data + settings.parity) as f64, online() as f64);
    // A few large groups do not divide evenly among the peers.
    let fragments = settings.placement_groups.map_or(online, |groups| groups as f64 * width);
    let space = of_peer * fragments / (fragments / online).ceil();
    Some(Size::from_bytes((space * settings.data as f64 / width).max(1.0) as u64))
}

/// Has the objects hold an amount of data, and makes each placement group one object. Returns how many can be lost apart.
fn set_objects(settings: &mut Settings, amount: Option<Size>) -> usize {
    let Some(amount) = amount else {
        settings.merge_groups();
        return settings.objects;
    };
    settings.object_size = settings.object_size.min(amount);
    let wanted = amount.bytes().div_ceil(settings.object_size.bytes()) as usize;
    settings.objects = wanted.min(settings.placement_groups.unwrap_or(MOST_OBJECTS));
    if wanted > settings.objects {
        settings.object_size = Size::from_bytes(amount.bytes().div_ceil(settings.objects as u64));
    }
    if settings.placement_groups.is_some() { settings.objects } else { wanted }
}
