//! Gives each part of a replay the few settings that it uses.

use super::Settings;
use crate::config::{
    Needs, PeerConfig, Periods, PlacementConfig, ReadConfig, RepairConfig, TrainingConfig, Workload,
};
use crate::engine::EngineConfig;
use crate::policy::{Detector, Placement};

impl Settings {
    pub(crate) fn periods(&self) -> Periods {
        let Self { train, warm_up, duration, permanent_after, check_every, .. } = *self;
        Periods { train, warm_up, duration, permanent_after, check_every }
    }

    pub(crate) fn training_config(&self) -> TrainingConfig {
        TrainingConfig { slot: self.slot, permanence: self.permanence, refresh_every: self.refresh_every }
    }

    /// Of all policies together.
    pub(crate) fn needs(&self) -> Needs {
        Needs::of(
            self.placements
                .iter()
                .flat_map(Placement::needs)
                .chain(self.detectors.iter().flat_map(Detector::needs)),
        )
    }

    pub(crate) fn engine_config(&self) -> EngineConfig {
        let Self { objects, replace_lost, upload, download, storage, persistence, .. } = *self;
        let Self { maintenance, reconstruction, queue, copy_aside, .. } = *self;
        let Self { place_on_absent, candidates, similarity, reads_per_day, popularity, read_time, .. } =
            *self;
        EngineConfig {
            data: self.data,
            threshold: self.threshold,
            workload: Workload { objects, fragment_bytes: self.fragment_bytes(), replace_lost },
            peers: PeerConfig { upload, download, storage, persistence, lifetime: self.peer_lifetime },
            spread: self.spread.clone(),
            stressed: Vec::new(),
            failures: self.failures.clone(),
            placement: PlacementConfig { place_on_absent, candidates, similarity },
            repair: RepairConfig { maintenance, scheme: self.repair, reconstruction, queue, copy_aside },
            reads: ReadConfig { reads_per_day, popularity, read_time },
            superpeers: self.superpeers.clone(),
            keep_details: self.keep_details,
        }
    }
}
