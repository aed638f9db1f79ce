//! One peer's present state.

use super::counts::Counts;
use crate::types::ObjectId;
use peertide_trace::{Span, Time};

/// What becomes of a peer that leaves. This is the truth, not for policies to see.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) enum Outcome {
    Returns,
    ReturnsEmpty,
    #[default]
    Gone,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct PeerState {
    pub holdings: Vec<ObjectId>,
    /// How many of those are tagged objects, which take no room.
    pub tagged_holdings: u32,
    /// How many more fragments it has room for, less those that are reserved on it.
    pub room: u64,
    /// See `Identity::key`.
    pub key: u64,
    /// It has joined, and has not been expelled since it was last up.
    pub known: bool,
    pub online: bool,
    /// `Returns` while it is online.
    pub outcome: Outcome,
    /// The detector has given it up.
    pub declared_failed: bool,
    /// The detector's latest chance that it will not bring its fragments back.
    pub loss_probability: f64,
    /// Moved on by the time since for which nobody watched it.
    pub left_at: Time,
    pub(super) unwatched_since: Option<Time>,
}

impl PeerState {
    pub fn is_watched(&self) -> bool {
        self.unwatched_since.is_none()
    }

    pub fn is_member(&self) -> bool {
        self.outcome != Outcome::Gone
    }

    /// The detector thinks it more likely gone than not.
    pub fn is_given_up(&self) -> bool {
        self.loss_probability > 0.5
    }

    pub fn is_seen(&self) -> bool {
        self.online && self.is_watched()
    }

    /// What it adds to the counts of each of its objects.
    #[inline]
    pub(super) fn share(&self) -> Counts {
        let remains = self.outcome == Outcome::Returns;
        Counts::share(self.is_seen(), remains && !self.is_watched(), remains, !self.declared_failed)
    }

    /// For how long it has been seen to be away.
    pub fn away_for(&self, now: Time) -> Span {
        self.unwatched_since.unwrap_or(now) - self.left_at
    }
}
