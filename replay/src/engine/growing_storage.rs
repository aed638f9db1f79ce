//! A limit on each peer's fragments that keeps in step with the mean, as surplus fragments raise that.

use super::config::EngineConfig;
use crate::config::Code;
use crate::state::SystemState;
use crate::types::{PeerId, Purpose, hash, unit};

/// Each rise visits every peer, so it waits for this factor.
const LEAST_RISE: f64 = 1.03;

pub(super) struct GrowingStorage {
    /// The fragments of all objects that the limit now allows for.
    sized_for: f64,
    /// Each peer's, in fragments.
    space: f64,
}

impl GrowingStorage {
    /// `None` unless the config asks for it.
    pub fn new(config: &EngineConfig, code: Code) -> Option<Self> {
        let bytes = config.peers.storage.of_peer(None, 0.5).filter(|_| config.peers.storage_grows)?;
        Some(Self {
            sized_for: (config.workload.objects * (code.width + code.repair_below())) as f64 / 2.0,
            space: bytes as f64 / config.workload.fragment_bytes as f64,
        })
    }

    /// Each peer rounds in its own way, so that a limit of a few fragments is right on average.
    pub fn space_of(&self, key: u64) -> f64 {
        (self.space + unit(hash(key, Purpose::Storage, 0))).floor()
    }

    pub fn keep_up(&mut self, system: &mut SystemState) {
        let rise = system.redundancy.object_totals().remaining as f64 / self.sized_for;
        if rise >= LEAST_RISE {
            (self.sized_for, self.space) = (self.sized_for * rise, self.space * rise);
            for peer in 0..system.peers().len() as PeerId {
                system.raise_space(peer, self.space_of(system.peer(peer).key));
            }
        }
    }
}
