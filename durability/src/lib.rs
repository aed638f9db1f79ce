//! The mathematics of redundant data on peers that come and go. Nothing here reads a file or a clock.
//!
//! ```
//! use peertide_durability::fragments_needed;
//!
//! // Two peers that are each up half of the time give 75%, and three give 87.5%.
//! assert_eq!(fragments_needed(1, 0.5, 0.8, 100), Some(3));
//! ```

mod access;
mod binomial;
mod error;
mod groups;
mod lifetime;
mod mttdl;
mod protector;
#[doc(hidden)]
pub mod rare;
mod sizing;

pub use access::{User, access_probability, data_availability, erlang_b, fairness};
pub use error::Error;
use error::ensure;
#[doc(hidden)]
pub use groups::paper_population;
pub use groups::{ConvergencePoint, GroupOptions, Grouping, Method, form_groups};
pub use lifetime::{Lifetime, LifetimeModel, Survival};
pub use mttdl::{Mttdl, RepairRisk, Steps, loss_during_repair, mttdl, neighbourhood_needed};
pub use protector::Remaining;
#[doc(hidden)]
pub use sizing::availability_of;
pub use sizing::{fragments_by_formula, fragments_needed};

/// Another name for [`ConvergencePoint`].
pub type Stride = ConvergencePoint;
