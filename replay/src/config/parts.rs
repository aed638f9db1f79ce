//! The few settings that each part uses. `Settings` documents the fields.

use super::choices::{Curve, Maintenance, Queue, Reconstruction, Repair, Surplus};
use super::limits::{Cap, Capacity};
use peertide_trace::Span;

/// How churn is divided in time. `None` is chosen to suit the churn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Periods {
    pub train: Option<Span>,
    pub warm_up: Span,
    pub duration: Option<Span>,
    pub permanent_after: Option<Span>,
    pub check_every: Option<Span>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct TrainingConfig {
    pub slot: Span,
    pub permanence: Curve,
    pub refresh_every: Option<Span>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Workload {
    pub objects: usize,
    pub fragment_bytes: u64,
    pub replace_lost: bool,
    /// Each object stands for a placement group.
    pub are_groups: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PeerConfig {
    pub upload: Cap,
    pub download: Cap,
    pub storage: Capacity,
    /// Whether that is meant for the code's own fragments, and grows with the surplus that objects keep.
    pub storage_grows: bool,
    pub persistence: f64,
    pub lifetime: Option<Span>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PlacementConfig {
    pub place_on_absent: bool,
    pub candidates: usize,
    pub similarity: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RepairConfig {
    pub maintenance: Maintenance,
    pub scheme: Repair,
    pub reconstruction: Reconstruction,
    pub queue: Queue,
    pub copy_aside: bool,
    pub surplus: Surplus,
    /// How many fewer fragments than its width a repair leaves an object with.
    pub shortfall: usize,
    pub in_place: bool,
}

impl RepairConfig {
    /// What a repair that makes so many fragments moves, in whole objects.
    pub fn objects_moved(&self, data: usize, made: f64) -> f64 {
        let retrieved = if self.copy_aside { 0.0 } else { data as f64 };
        let kept = f64::from(self.reconstruction == Reconstruction::NewHolder && !self.copy_aside);
        (retrieved + made - kept) / data as f64
    }
}

#[derive(Debug, Clone)]
pub(crate) struct BrakeConfig {
    pub wait_for_domain: Option<String>,
    pub min_share_in: Option<f64>,
}

impl BrakeConfig {
    pub fn is_set(&self) -> bool {
        self.wait_for_domain.is_some() || self.min_share_in.is_some()
    }
}

impl Periods {
    /// The training, scored and tail lengths of generated churn, and how much churn they need in all.
    /// The defaults are those of Yang et al. (2011).
    pub fn of_generated_churn(self) -> ([Span; 3], Span) {
        let parts @ [train, duration, tail] =
            [(self.train, 90), (self.duration, 90), (self.permanent_after, 30)]
                .map(|(part, days)| part.unwrap_or(Span::DAY * days));
        (parts, train + self.warm_up + duration + tail)
    }
}
