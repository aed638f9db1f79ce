//! The probe log: every probe of a crawl, as a folder of Parquet files.

mod folder;
mod outcome;
mod rows;
mod to_trace;

pub use folder::Writer;
pub use outcome::Outcome;
pub(crate) use to_trace::{read_files, read_folder};

use crate::table::Kind;
use crate::{Span, Time};
use std::sync::Arc;

pub(crate) const KIND: Kind = Kind { name: "probe-log", version: 1, ascending: &["round_start", "time"] };

/// One attempt to reach one peer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probe {
    /// The peer, as `host:port`.
    pub peer: Arc<str>,
    /// When the attempt began, in Unix time.
    pub time: Time,
    /// What came of it.
    pub outcome: Outcome,
    /// How long the peer took to accept the connection.
    pub round_trip: Option<Span>,
}

impl Probe {
    /// A probe with nothing known but its outcome.
    pub fn new(peer: Arc<str>, time: Time, outcome: Outcome) -> Self {
        Self { peer, time, outcome, round_trip: None }
    }
}
