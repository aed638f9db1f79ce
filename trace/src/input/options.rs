//! What a user can say about how a file is to be read.

use crate::error::{ParseError, quoted};
use crate::probe_log::Outcome;
use crate::{Size, Span, Time, Zone};
use std::str::FromStr;

/// Parses an enum from any of its names, whatever the letter case. The first name of each is advertised.
macro_rules! named {
    ($type:ty, $what:literal, $($value:expr => $first:literal $(| $other:literal)*),+) => {
        impl FromStr for $type {
            type Err = ParseError;

            fn from_str(name: &str) -> Result<Self, ParseError> {
                match name.to_lowercase().as_str() {
                    $($first $(| $other)* => Ok($value),)+
                    _ => Err(ParseError(format!("{} is not {}; use one of {}", quoted(name), $what, [$($first),+].join(", ")))),
                }
            }
        }
    };
}

/// A file format for traces. `docs/reading.md` describes each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One line of sessions for each peer.
    Avt,
    /// Lines of `time id up|down`.
    Evt,
    /// The event table of the Failure Trace Archive.
    Fta,
    /// A KAD zone crawl: one token for each peer and crawl.
    Kad,
    /// A table with any usual separator.
    Csv,
    /// A table as JSON or JSON Lines, Nebula's visits included.
    Json,
    /// peertide's own trace or probe log, or any table.
    Parquet,
}
named!(Format, "a trace format", Self::Avt => "avt", Self::Evt => "evt", Self::Fta => "fta", Self::Kad => "kad",
    Self::Csv => "csv" | "tsv" | "table" | "login", Self::Json => "json" | "jsonl" | "ndjson" | "nebula", Self::Parquet => "parquet");

/// What the rows of a table stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowsAre {
    /// Sessions, or their starts and ends. Peers are down otherwise.
    Up,
    /// Outages, or their starts and ends. Peers are up otherwise.
    Down,
    /// Probes, each of which speaks for one interval.
    Probes,
}
named!(RowsAre, "a kind of row", Self::Up => "up" | "sessions", Self::Down => "down" | "outages", Self::Probes => "probes");

/// The unit of times that are plain numbers: `ns`, `us`, `ms`, `s`, `m`, `h` or `d`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimeUnit {
    pub(crate) nanos: i64,
}
named!(TimeUnit, "a time unit",
    Self { nanos: 1 } => "ns" | "nanoseconds",
    Self { nanos: 1_000 } => "us" | "µs" | "micros" | "microseconds",
    Self { nanos: 1_000_000 } => "ms" | "millis" | "milliseconds",
    Self::SECOND => "s" | "sec" | "secs" | "second" | "seconds",
    Self { nanos: 60_000_000_000 } => "m" | "min" | "mins" | "minute" | "minutes",
    Self { nanos: 3_600_000_000_000 } => "h" | "hr" | "hrs" | "hour" | "hours",
    Self { nanos: 86_400_000_000_000 } => "d" | "day" | "days");

impl TimeUnit {
    pub(crate) const SECOND: Self = Self { nanos: 1_000_000_000 };
}

/// How to read a date such as 01/02/2024.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
}
named!(DateOrder, "a date order", Self::DayFirst => "day-first" | "dmy", Self::MonthFirst => "month-first" | "mdy");

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}
named!(DecimalMark, "a decimal mark", Self::Point => "point" | ".", Self::Comma => "comma" | ",");

/// How to read a trace. What is left unset is detected, or refused by name where it cannot be.
/// A column is given by its name or by its number from 1.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Skips detection.
    pub format: Option<Format>,
    /// The outcomes in a probe log that count as up.
    pub up_outcomes: Vec<Outcome>,
    /// The file to read from a tar archive.
    pub member: Option<String>,
    /// The most that a file may unpack to, in place of the usual limits.
    pub max_size: Option<Size>,
    /// The text's encoding, by a label such as `windows-1251`.
    pub encoding: Option<String>,
    /// The columns that together name the peer.
    pub peer_columns: Vec<String>,
    /// The column in which intervals start.
    pub start_column: Option<String>,
    /// The column in which they end.
    pub end_column: Option<String>,
    /// The column with the time of each event or probe.
    pub time_column: Option<String>,
    /// The column that says up or down.
    pub state_column: Option<String>,
    /// What the rows stand for.
    pub rows_are: Option<RowsAre>,
    /// The unit of times that are plain numbers.
    pub time_unit: Option<TimeUnit>,
    /// The zone of dates that name none. By default UTC.
    pub zone: Option<Zone>,
    /// Whether the day or the month comes first.
    pub date_order: Option<DateOrder>,
    /// The decimal mark.
    pub decimal_mark: Option<DecimalMark>,
    /// The time between probes.
    pub interval: Option<Span>,
    /// The Unix time of the first crawl in a KAD zone crawl.
    pub start: Option<Time>,
    /// The size of the population, where peers without a row are not listed.
    pub total_peers: Option<usize>,
    /// Counts rows that cannot be read, instead of stopping at the first.
    pub skip_bad_rows: bool,
}

impl Default for ReadOptions {
    /// In a probe log, a peer is up if its port accepted the connection and did not turn out to be another service.
    fn default() -> Self {
        Self {
            format: None,
            up_outcomes: vec![Outcome::Handshake, Outcome::Closed, Outcome::WrongHash],
            member: None,
            max_size: None,
            encoding: None,
            peer_columns: Vec::new(),
            start_column: None,
            end_column: None,
            time_column: None,
            state_column: None,
            rows_are: None,
            time_unit: None,
            zone: None,
            date_order: None,
            decimal_mark: None,
            interval: None,
            start: None,
            total_peers: None,
            skip_bad_rows: false,
        }
    }
}
