//! The candidates of a DHT: the peers that follow an object's id on a ring of hashed ids.

use super::{Request, Setup};
use crate::PeerId;
use peertide_analyzer::ring_position;

/// Song et al., section V-B, find this many enough.
const CANDIDATES: usize = 15;

pub(super) struct Ring {
    seed: u64,
    positions: Vec<(u64, PeerId)>,
}

impl Ring {
    pub fn new(setup: &Setup<'_>) -> Self {
        // Hashing names keeps a peer's place independent of who joins later.
        let mut positions: Vec<_> =
            setup.past.peer_names().map(|name| ring_position(setup.seed, name.as_bytes())).zip(0..).collect();
        positions.sort_unstable();
        Self { seed: setup.seed, positions }
    }

    /// The nearest peers that the request allows: 15, or twice as many as are wanted if that is more.
    pub fn candidates(&self, request: &Request<'_>) -> Vec<PeerId> {
        let anchor = ring_position(self.seed, &request.object.to_le_bytes());
        let (before, after) = self.positions.split_at(self.positions.partition_point(|&(at, _)| at < anchor));
        let clockwise = after.iter().chain(before).map(|&(_, peer)| peer);
        clockwise.filter(|&peer| request.allows(peer)).take(CANDIDATES.max(2 * request.count)).collect()
    }
}
