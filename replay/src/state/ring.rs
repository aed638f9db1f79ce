//! The candidates of a DHT: the peers that follow an object's id on a ring of hashed ids.

use crate::types::{ObjectId, PeerId, Purpose, hash};
use std::collections::BTreeSet;

pub(crate) struct Ring {
    seed: u64,
    /// How many candidates an object has, at least.
    pub candidates: usize,
    /// By key.
    pub online: BTreeSet<(u64, PeerId)>,
}

impl Ring {
    pub fn new(seed: u64, candidates: usize) -> Self {
        Self { seed, candidates, online: BTreeSet::new() }
    }

    pub fn successors(&self, object: ObjectId) -> impl Iterator<Item = PeerId> {
        let anchor = (hash(self.seed, Purpose::Home, object.into()), 0);
        self.online.range(anchor..).chain(self.online.range(..anchor)).map(|&(_, peer)| peer)
    }
}
