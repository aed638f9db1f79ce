//! The present state of the storage system: which peer is where, and which holds what.

mod counts;
mod domains;
mod holders;
mod online_counts;
mod overlay;
mod peer;
mod redundancy;
mod ring;
mod seats;
mod sets;
mod slots;
mod system;

pub(crate) use counts::MOST_HOLDERS;
pub(crate) use domains::{Attribute, DomainTable, Limited};
pub(crate) use holders::Row;
pub(crate) use online_counts::OnlineCounts;
pub(crate) use overlay::Overlay;
pub(crate) use peer::{Outcome, PeerState};
#[cfg(test)]
pub(crate) use redundancy::ObjectTotals;
pub(crate) use redundancy::RedundancyTable;
pub(crate) use ring::Ring;
pub use seats::Seats;
pub(crate) use sets::PeerSet;
pub(crate) use slots::Slots;
pub(crate) use system::SystemState;
