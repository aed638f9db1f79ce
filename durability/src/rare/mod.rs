//! Losses and outages that are too rare to count, from what a small replay recorded. docs/long-run.md explains it.
//!
//! It serves the replay, and is not part of the stable API.

#![allow(missing_docs, reason = "not part of the stable API")]

mod any_loss;
mod bursts;
mod chain;
mod coincidences;
mod estimate;
mod holders;
mod record;
mod stalls;
#[cfg(test)]
mod tests;

pub use any_loss::{FatalSet, independent_objects};
pub use bursts::probe_interval;
pub use estimate::{Estimate, Formula};
pub use holders::{Fleet, Holder, NO_DOMAIN};
pub use record::{Absence, KnownRate, Record, STRETCHES};
pub use stalls::{Recovery, Sources};
