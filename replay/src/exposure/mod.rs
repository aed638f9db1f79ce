//! Notes, during a long run, all that the formula for rare loss needs: who left with which share of the fragments, for
//! how long objects went on counting on them, and how many fragments objects had.

#![allow(missing_docs, reason = "not part of the stable API")]

mod census;
mod log;
mod rare_events;

pub(crate) use log::ExposureLog;
pub use rare_events::{Expected, Exposures, RareLoss};
