//! Writes a trace in one of the formats that can hold one.

mod avt;
pub(crate) mod csv;

use crate::{Error, Format, Time, Trace, trace_table, write_whole};
use std::fmt;
use std::path::Path;

/// Writes a trace as AVT, CSV or Parquet, whole or not at all. Returns one line for each thing
/// that the format drops.
pub fn write(trace: &Trace, path: &Path, format: Format) -> Result<Vec<String>, Error> {
    match format {
        Format::Avt => {
            avt::check_ids(trace).map_err(|problem| Error::content(path, problem))?;
            write_whole(path, |out| avt::write(trace, out)).map(|()| avt::losses(trace))
        }
        Format::Csv => write_whole(path, |out| csv::write(trace, out)).map(|()| Vec::new()),
        Format::Parquet => write_whole(path, |out| trace_table::write(trace, out)).map(|()| Vec::new()),
        _ => Err(Error::content(path, "that format is only read; write avt, csv or parquet")),
    }
}

/// Exact decimal seconds, without trailing zeros.
struct Seconds(Time);

impl fmt::Display for Seconds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < Time::ZERO { "-" } else { "" };
        let micros = self.0.micros().unsigned_abs();
        write!(out, "{sign}{}", micros / 1_000_000)?;
        match micros % 1_000_000 {
            0 => Ok(()),
            fraction => out.write_str(format!(".{fraction:06}").trim_end_matches('0')),
        }
    }
}
