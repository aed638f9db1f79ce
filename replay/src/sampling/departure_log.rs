//! Who takes fragments away for good, and when. It is the future, which only the sampling may use.

use crate::state::SystemState;
use crate::types::{NOBODY, PeerId};
use peertide_trace::{Span, Time};

const SNAPSHOTS: i64 = 200;

#[derive(Clone, Copy)]
pub(crate) struct Departure {
    pub time: Time,
    pub peer: PeerId,
}

/// Filled in as a run goes.
pub(crate) struct DepartureLog {
    departures: Vec<Departure>,
    /// The peers online at some times, each with the number of departures before it.
    snapshots: Vec<(Time, usize, Vec<PeerId>)>,
    interval: Span,
}

impl DepartureLog {
    pub fn new(end: Time) -> Self {
        Self { departures: Vec::new(), snapshots: Vec::new(), interval: (end - Time::ZERO) / SNAPSHOTS }
    }

    pub fn note_departure(&mut self, peer: PeerId, time: Time) {
        self.departures.push(Departure { time, peer });
    }

    pub fn note_check(&mut self, system: &SystemState, now: Time) {
        if self.snapshots.last().is_none_or(|(latest, ..)| now >= *latest + self.interval) {
            self.snapshots.push((now, self.departures.len(), system.seen().members().to_vec()));
        }
    }

    pub fn finish(self, peers: usize) -> Departures {
        let (mut next, mut following) = (vec![NOBODY; peers], vec![NOBODY; self.departures.len()]);
        let (mut snapshots, mut unseen) = (Vec::new(), self.departures.len());
        let mut go_back_to = |count: usize, next: &mut Vec<u32>| {
            for at in (count..std::mem::replace(&mut unseen, count)).rev() {
                following[at] = std::mem::replace(&mut next[self.departures[at].peer as usize], at as u32);
            }
        };
        for (time, before, mut online) in self.snapshots.into_iter().rev() {
            go_back_to(before, &mut next);
            online.iter_mut().for_each(|peer| *peer = next[*peer as usize]);
            online.sort_unstable();
            snapshots.push((time, online));
        }
        go_back_to(0, &mut next);
        snapshots.reverse();
        Departures { all: self.departures, first: next, following, snapshots }
    }
}

/// The departures of a run in order. They are known by their places in that order, and `NOBODY` stands for never.
pub(crate) struct Departures {
    pub(super) all: Vec<Departure>,
    /// For each peer, its first.
    pub(super) first: Vec<u32>,
    /// For each departure, the next of a peer with the same number.
    pub(super) following: Vec<u32>,
    /// At some times, the next departures of the peers that are online, in order.
    pub(super) snapshots: Vec<(Time, Vec<u32>)>,
}

impl Departures {
    /// How many are at or before a time.
    pub(super) fn up_to(&self, time: Time) -> u32 {
        self.all.partition_point(|departure| departure.time <= time) as u32
    }

    /// The latest snapshot that is not after a time, or else the first.
    pub(super) fn snapshot_at(&self, time: Time) -> &[u32] {
        let later = self.snapshots.partition_point(|(taken, _)| *taken <= time);
        self.snapshots.get(later.saturating_sub(1)).map_or(&[], |(_, next)| next)
    }
}
