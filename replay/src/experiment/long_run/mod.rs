//! What one design gives once objects have reached their long-run condition. It serves the planner, and is not part of
//! the stable API.

#![allow(missing_docs, reason = "not part of the stable API")]

mod burst_model;
mod estimate;
mod rare_loss;
mod runs;
mod timeline;

pub use crate::churn::whole_cycles;
pub use crate::engine::{OnTick, TICKS};
pub use estimate::{RareLoss, student};
pub use rare_loss::Effort;
pub use runs::{LongRun, SteadyState};
pub use timeline::Timeline;
