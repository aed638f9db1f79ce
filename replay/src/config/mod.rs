//! The settings of each part of a replay. `Settings` is taken apart into these.

mod choices;
mod code;
mod failure;
mod limits;
mod needs;
mod parts;
mod quorum;
mod reads;
mod shared_link;
mod spread;
mod spread_limit;
mod superpeers;

pub use choices::{Curve, Maintenance, Queue, Reconstruction, Repair, Sizing, Surplus, Transfers};
pub use code::Code;
pub(crate) use code::MOST_FRAGMENTS;
pub use failure::Failure;
pub use limits::{Cap, Capacity};
pub use needs::Need;
pub(crate) use needs::Needs;
pub(crate) use parts::{
    BrakeConfig, PeerConfig, Periods, PlacementConfig, RepairConfig, TrainingConfig, Workload,
};
pub use quorum::Quorum;
pub(crate) use reads::{ReadConfig, object_of_rank};
pub use shared_link::SharedLink;
pub use spread::Spread;
pub use spread_limit::SpreadLimit;
pub use superpeers::Superpeers;
