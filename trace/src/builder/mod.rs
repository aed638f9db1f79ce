//! Turns what a reader finds, in any order, into a trace.

mod events;
mod loaded;
mod osd_log;
mod overlay;
mod probes;
mod reading;
mod records;
mod sample;
mod snapshots;
pub(crate) mod spans;
mod trace_builder;

pub use loaded::Loaded;
pub(crate) use osd_log::OsdLog;
pub(crate) use overlay::overlay;
pub use probes::is_on_time;
pub(crate) use probes::{Cadence, median, usual_interval};
pub(crate) use records::{Entries, Meaning, Records, remark_on_lookalikes};
pub(crate) use sample::StateSample;
pub use trace_builder::TraceBuilder;
