//! Importance sampling of rare losses, over the random choices of holders and with the churn fixed. It is the
//! independent check of the formula, in tests and benchmarks.
//!
//! A first run logs who leaves for good. A second run adds *tagged* objects to the real ones. The engine places
//! and repairs them like any other, but they take no space or bandwidth. Each is given a *stratum*, which is a short
//! stretch of time, and its holders are drawn more often from the peers that leave shortly before the stratum ends.
//! Its losses count only within that stratum, and are weighted by how much likelier the tilt made them. So the
//! estimate is unbiased whatever the tilt, which decides only how precise it is.

mod departure_log;
mod fenwick;
mod proposal;
mod tagged;
mod uniform_tilt;

pub(crate) use departure_log::{DepartureLog, Departures};
pub(crate) use proposal::{ARMS, ArmShares, Proposal, Target};
pub(crate) use tagged::{LevelCrossing, TaggedObjects};
