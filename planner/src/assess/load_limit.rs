//! The default limit on what a peer stores: three times the mean.

use super::model::Code;
use super::peers::Peers;
use peertide_replay::{Capacity, Maintenance, Settings};
use peertide_trace::Size;

/// A little under three, since the numbers of peers and of fragments both vary.
const MOST_LOAD: f64 = 2.8;

#[derive(Clone, Copy)]
pub(super) struct LoadLimit {
    members: f64,
    members_at_start: usize,
}

impl LoadLimit {
    /// `None` where the churn or the user has set another.
    pub fn of(settings: &Settings, peers: &Peers) -> Option<Self> {
        // Proactive maintenance fills whatever space there is, so it needs the user's own limit.
        let applies = settings.storage == Capacity::Trace
            && !peers.has_own_storage
            && settings.maintenance == Maintenance::Reactive;
        applies.then_some(Self { members: peers.members, members_at_start: peers.members_at_start })
    }

    /// For objects without surplus fragments. A long run raises it as they gain those.
    pub fn at_start(self, settings: &Settings) -> Capacity {
        Self::capacity(settings, self.fragments(settings, Code::of(settings).mean_fragments()))
    }

    /// For a plain replay of objects that came to have so many fragments each.
    pub fn reached(self, settings: &Settings, mean_fragments: f64) -> Capacity {
        let each = mean_fragments.max(Code::of(settings).mean_fragments());
        Self::capacity(settings, self.fragments(settings, each).round())
    }

    fn fragments(self, settings: &Settings, of_each_object: f64) -> f64 {
        let all = settings.objects as f64 * of_each_object;
        // The objects must fit as the replay starts, also where the peers outnumber the fragments or most join later.
        let least = (1.5 * all / self.members.min(self.members_at_start as f64)).ceil();
        (MOST_LOAD * all / self.members).max(least)
    }

    fn capacity(settings: &Settings, fragments: f64) -> Capacity {
        let fragment_bytes = settings.object_size.bytes().div_ceil(settings.data as u64);
        Capacity::Size(Size::from_bytes((fragments * fragment_bytes as f64) as u64))
    }
}
