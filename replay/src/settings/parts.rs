//! Gives each part of a replay the few settings that it uses.

use super::Settings;
use crate::config::{
    BrakeConfig, Needs, PeerConfig, Periods, PlacementConfig, ReadConfig, RepairConfig, TrainingConfig,
    Workload,
};
use crate::engine::{EngineConfig, PolicyConfig};
use crate::policy::{Detector, Placement, RepairRule};
use peertide_trace::attribute_name;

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
                .chain(self.detectors.iter().flat_map(Detector::needs))
                .chain(self.repair_policies.iter().flat_map(RepairRule::needs)),
        )
    }

    /// The repair policies, or else `None` for that of the queue.
    pub(crate) fn repair_choices(&self) -> Vec<Option<RepairRule>> {
        let named = self.repair_policies.iter().cloned().map(Some);
        named.chain(self.repair_policies.is_empty().then_some(None)).collect()
    }

    pub(crate) fn first_policy(&self) -> PolicyConfig {
        let (placement, detector) = (self.placements[0].clone(), self.detectors[0].clone());
        PolicyConfig {
            placement,
            detector,
            repair_policy: self.repair_policies.first().cloned(),
            parity: self.parity,
        }
    }

    /// Whether the first repair policy runs under a budget, for which objects compete.
    #[doc(hidden)]
    pub fn has_repair_budget(&self) -> bool {
        self.first_policy().repair_budget(&self.engine_config()).is_some()
    }

    pub(crate) fn engine_config(&self) -> EngineConfig {
        let Self { replace_lost, upload, download, storage, persistence, .. } = *self;
        let Self { maintenance, reconstruction, queue, copy_aside, surplus, in_place, .. } = *self;
        let Self { place_on_absent, candidates, similarity, reads_per_day, popularity, read_time, .. } =
            *self;
        let (objects, are_groups) = (self.replayed_objects(), self.placement_groups.is_some());
        let shortfall = self.repair_to.map_or(0, |to| self.width().saturating_sub(to));
        EngineConfig {
            data: self.data,
            threshold: self.threshold,
            quorum: self.quorum,
            workload: Workload { objects, fragment_bytes: self.fragment_bytes(), replace_lost, are_groups },
            peers: PeerConfig {
                upload,
                download,
                storage,
                storage_grows: false,
                persistence,
                lifetime: self.assumed_lifetime(),
            },
            spread: self.spread.clone(),
            stressed: Vec::new(),
            failures: self.failures.clone(),
            placement: PlacementConfig { place_on_absent, candidates, similarity },
            repair: RepairConfig {
                maintenance,
                scheme: self.repair,
                reconstruction,
                queue,
                copy_aside,
                surplus,
                shortfall,
                in_place,
            },
            repair_budget: self.repair_budget,
            links: self.links.clone(),
            brakes: BrakeConfig {
                wait_for_domain: self.wait_for_domain.as_deref().map(attribute_name),
                min_share_in: self.min_share_in,
            },
            reads: ReadConfig { reads_per_day, popularity, read_time },
            superpeers: self.superpeers.clone(),
            keep_details: self.keep_details,
        }
    }
}
