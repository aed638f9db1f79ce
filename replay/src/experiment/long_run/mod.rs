//! What one design gives once objects have reached their long-run condition. It serves the planner, and is not part of
//! the stable API.

#![allow(missing_docs, reason = "not part of the stable API")]

mod importance_sampling;
mod runs;
mod timeline;

pub use crate::churn::whole_cycles;
pub use crate::engine::{OnTick, TICKS};
pub use crate::exposure::{Expected, Exposures, RareLoss};
pub use importance_sampling::SampledLoss;
pub use runs::{LongRun, ReplayOptions, SteadyState};
pub use timeline::Timeline;
