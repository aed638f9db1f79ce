//! The groups of flags that several commands share.

mod prometheus;
mod reading;
mod repair;
mod selection;
mod source;
mod system;
mod targets;
mod values;
mod workload;

pub use prometheus::PrometheusFlags;
pub use reading::{ReadingFlags, TRACE_HELP};
pub use repair::RepairFlags;
pub use source::{SamplingFlags, SourceFlags};
pub use targets::TargetFlags;
pub use values::{output_file, share};
pub use workload::WorkloadFlags;
