//! What a DHT would know of a peer (Song et al., section IV-B): there is no central prober, so a
//! peer is watched only while one of its neighbours is online.

use crate::ring_position;
use peertide_trace::{Peer, State, Trace, Window};

/// The peers of a trace on a ring of hashed ids, each watched by those that follow it.
#[derive(Debug)]
pub struct Neighbours<'a> {
    trace: &'a Trace,
    ring: Vec<(u64, &'a Peer)>,
    count: usize,
}

impl<'a> Neighbours<'a> {
    /// Gives each peer `count` neighbours, or all the others if they are fewer.
    pub fn new(trace: &'a Trace, count: usize) -> Self {
        let mut ring: Vec<_> =
            trace.peers().iter().map(|peer| (ring_position(0, peer.id().as_bytes()), peer)).collect();
        ring.sort_by_key(|(position, _)| *position);
        Self { trace, count: count.min(ring.len().saturating_sub(1)), ring }
    }

    /// The peer's history, unknown wherever none of its neighbours is up.
    pub fn view_of(&self, peer: &Peer) -> Peer {
        let own = ring_position(0, peer.id().as_bytes());
        let (before, after) = self.ring.split_at(self.ring.partition_point(|(position, _)| *position <= own));
        let histories =
            after.iter().chain(before).take(self.count).flat_map(|(_, it)| it.intervals(self.trace.window()));
        let mut watches: Vec<_> = histories.filter(|it| it.state == State::Up).map(|it| it.window).collect();
        watches.sort_unstable_by_key(|watch| watch.start);
        let (mut view, mut covered) = (Peer::new(peer.id()), self.trace.window().start);
        for watch in watches {
            peer.intervals(Window::new(watch.start.max(covered), watch.end))
                .for_each(|it| view.record(it.window, it.state));
            covered = covered.max(watch.end);
        }
        view
    }
}
