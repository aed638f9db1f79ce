//! How much is stored, and as how many objects. For a real system, both depend on the code.
//!
//! Where repairs use under 1% of the median peer's upload, objects hardly wait for each other. Then another number of
//! them stands for all: no more than is quick to replay, but four fragments for each peer if the links allow. With shared
//! links or repair in place, all are replayed.

use super::targets::Targets;
use peertide_replay::{Capacity, Churn, Settings};
use peertide_trace::Size;

/// A larger amount of data makes the objects larger instead, so that a replay stays quick.
pub(super) const MAX_OBJECTS: usize = 10_000;

#[derive(Clone)]
pub(crate) struct Workload {
    pub(super) amount: Option<Size>,
    /// Without an amount: the share of their space to which a system fills the peers.
    fill: Option<f64>,
    /// Of a typical peer, in bytes, if it is known.
    pub(super) space: Option<f64>,
    /// For a system of disks whose sizes are unknown.
    assumed_space: Option<f64>,
    /// The peers as the replay starts.
    online: usize,
}

impl Workload {
    pub(super) fn new(churn: Churn<'_>, settings: &Settings, targets: &Targets, online: usize) -> Self {
        let sizes: Vec<_> = match settings.storage {
            Capacity::Size(size) => vec![size],
            Capacity::Trace => {
                churn.with_attributes(|peers| peers.iter().filter_map(|it| it.storage).collect())
            }
            _ => Vec::new(),
        };
        let sizes = sizes.iter().map(|it| it.bytes() as f64);
        let space = match settings.in_place {
            // The members of a fixed set all hold as much as the smallest.
            true => sizes.filter(|&it| it > 0.0).reduce(f64::min),
            false => (sizes.len() > 0).then(|| sizes.clone().sum::<f64>() / sizes.len() as f64),
        };
        let system = targets.system.as_ref().filter(|_| targets.amount.is_none());
        let assumed_space = system.and_then(|it| it.disk_size).map(|it| it.bytes() as f64);
        Self { amount: targets.amount, fill: system.and_then(|it| it.fill), space, assumed_space, online }
    }

    /// Whether a system of disks is assessed without a given amount.
    pub(super) fn is_amount_assumed(&self) -> bool {
        self.fill.is_some()
    }

    /// Has the objects hold the amount of data, and makes each placement group one object.
    pub(super) fn apply_to(&self, settings: &mut Settings) {
        settings.count_groups(self.online);
        let amount = self.amount.or_else(|| self.assumed_amount(settings));
        if let Some(amount) = amount {
            settings.object_size =
                settings.priced_object_size.take().unwrap_or(settings.object_size).min(amount);
            settings.objects = amount.bytes().div_ceil(settings.object_size.bytes()) as usize;
        }
        settings
            .enlarge_objects(settings.placement_groups.or(amount.map(|_| MAX_OBJECTS)).unwrap_or(usize::MAX));
    }

    /// What fills the peers as far as a system usually is, unless their size is unknown.
    pub(super) fn assumed_amount(&self, settings: &Settings) -> Option<Size> {
        let of_peer = self.fill? * self.space.or(self.assumed_space)?;
        let (width, online) = ((settings.data + settings.parity) as f64, self.online as f64);
        // A few large groups do not divide evenly among the peers.
        let fragments = settings.placement_groups.map_or(online, |groups| groups as f64 * width);
        let space = of_peer * fragments / (fragments / online).ceil();
        Some(Size::from_bytes((space * settings.data as f64 / width).max(1.0) as u64))
    }
}

pub(super) fn bytes_of(settings: &Settings) -> f64 {
    settings.objects as f64 * settings.object_size.bytes() as f64
}
