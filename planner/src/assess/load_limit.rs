//! The default limit on what a peer stores: three times the mean.

use super::model::Code;
use super::peers::Peers;
use peertide_replay::{Capacity, Maintenance, Settings};
use peertide_trace::Size;

/// A little under three, since the numbers of peers and of fragments both vary.
const MOST_LOAD: f64 = 2.8;
/// Peers that return with their fragments raise the mean beyond what the code needs. That is allowed for in steps, so
/// that a limit which a plan wrote into a scenario can be recognised there.
const STEP: f64 = 1.25;
const MOST_STEPS: i32 = 10;

#[derive(Clone, Copy)]
pub(super) struct LoadLimit {
    members: f64,
    members_at_start: usize,
    steps: i32,
    is_default: bool,
}

impl LoadLimit {
    /// `None` where the churn or the user has set another.
    pub fn of(settings: &Settings, peers: &Peers) -> Option<Self> {
        let is_default = settings.storage == Capacity::Trace && !peers.has_own_storage;
        let Peers { members, members_at_start, .. } = *peers;
        let mut all = (0..=MOST_STEPS).map(|steps| Self { members, members_at_start, steps, is_default });
        // Proactive maintenance fills whatever space there is, so it needs the user's own limit.
        all.find(|limit| is_default || limit.capacity(settings) == settings.storage)
            .filter(|_| settings.maintenance == Maintenance::Reactive)
    }

    /// The fragments that it allows for, over those of the code.
    pub fn surplus(self) -> f64 {
        STEP.powi(self.steps)
    }

    pub fn capacity(self, settings: &Settings) -> Capacity {
        let fragments = settings.objects as f64 * Code::of(settings).mean_fragments() * self.surplus();
        // The objects must fit as the replay starts, also where the peers outnumber the fragments or most join later.
        let least = (1.5 * fragments / self.members.min(self.members_at_start as f64)).ceil();
        let most = (MOST_LOAD * fragments / self.members).max(least) as u64;
        let fragment_bytes = settings.object_size.bytes().div_ceil(settings.data as u64);
        Capacity::Size(Size::from_bytes(most.saturating_mul(fragment_bytes)))
    }

    /// A higher one, if objects had far more fragments than this one allows for.
    pub fn raised_for(self, settings: &Settings, mean_fragments: f64) -> Option<Self> {
        let steps = ((mean_fragments / Code::of(settings).mean_fragments()).log(STEP) as i32).min(MOST_STEPS);
        (self.is_default && steps > self.steps + 1).then_some(Self { steps, ..self })
    }
}
