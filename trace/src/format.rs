//! Tells formats apart by content, and hands each to its reader or writer.

use crate::error::{ParseError, quoted};
use crate::probe_log::{self, Outcome};
use crate::table::Table;
use crate::{Error, Trace, avt, combine, trace_table, write_whole};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;
use std::str::FromStr;

/// A file format for traces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text with one line of sessions for each peer.
    Avt,
    /// peertide's own: a trace or, when reading, one file of a probe log.
    Parquet,
}

impl FromStr for Format {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        match name.to_ascii_lowercase().as_str() {
            "avt" => Ok(Self::Avt),
            "parquet" => Ok(Self::Parquet),
            _ => Err(ParseError(format!("{} is not a trace format; use avt or parquet", quoted(name)))),
        }
    }
}

/// How to read a trace.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Skips detection.
    pub format: Option<Format>,
    /// The outcomes in a probe log that count as up.
    pub up_outcomes: Vec<Outcome>,
}

impl Default for ReadOptions {
    /// A peer is up if its port accepted the connection and did not turn out to be another service.
    fn default() -> Self {
        Self { format: None, up_outcomes: vec![Outcome::Handshake, Outcome::Closed, Outcome::WrongHash] }
    }
}

/// A trace, and what its user should know about how it was read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The trace.
    pub trace: Trace,
    /// One line for each kind of oddity that was mended.
    pub warnings: Vec<String>,
}

const COMPRESSED: [(&[u8], &str); 5] = [
    (b"\x1f\x8b", "gzip"),
    (b"BZh91AY", "bzip2"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zXZ", "xz"),
    (b"PK\x03\x04", "zip"),
];

/// Reads an AVT file, a Parquet trace or a crawl folder.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Loaded, Error> {
    let plain = |trace| Loaded { trace, warnings: Vec::new() };
    if path.is_dir() {
        return probe_log::read_folder(path, options).map(plain);
    }
    let mut file = File::open(path).map_err(Error::reading(path))?;
    let mut head = Vec::new();
    file.by_ref().take(8).read_to_end(&mut head).map_err(Error::reading(path))?;
    if let Some((_, tool)) = COMPRESSED.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(Error::content(path, format!("is compressed with {tool}; unpack it first")));
    }
    // An AVT file may open with a peer called PAR1, but then text follows.
    let binary = head
        .strip_prefix(b"PAR1")
        .is_some_and(|rest| rest.first().is_none_or(|&byte| byte < b' ' && byte != b'\t'));
    match options.format.unwrap_or(if binary { Format::Parquet } else { Format::Avt }) {
        Format::Avt => {
            let text =
                DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(head.chain(file));
            avt::read(BufReader::with_capacity(1 << 16, text), path)
        }
        Format::Parquet => {
            let table = Table::open(path)?;
            match table.optional::<String>("kind")? {
                Some(kind) if kind == probe_log::KIND.name => probe_log::read_file(table, options).map(plain),
                _ => trace_table::read(table),
            }
        }
    }
}

/// Reads several views of the same peers, such as crawls from different places, as one trace.
/// A peer is up where any has it up. Each warning starts with the path that it is about.
pub fn read_together(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Loaded, Error> {
    let (mut traces, mut warnings) = (Vec::new(), Vec::new());
    for path in paths.iter().map(AsRef::as_ref) {
        let loaded = read(path, options)?;
        if paths.len() > 1 && !loaded.trace.wall_clock {
            return Err(Error::content(
                path,
                "has no wall clock to align it with the other traces; read it alone",
            ));
        }
        warnings.extend(loaded.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        traces.push(loaded.trace);
    }
    let trace =
        combine::overlay(traces).ok_or_else(|| Error::content(Path::new("input"), "no trace was named"))?;
    Ok(Loaded { trace, warnings })
}

/// Writes a trace, whole or not at all. Returns one line for each thing that the format drops.
pub fn write(trace: &Trace, path: &Path, format: Format) -> Result<Vec<String>, Error> {
    match format {
        Format::Avt => {
            avt::check_ids(trace).map_err(|problem| Error::content(path, problem))?;
            write_whole(path, |out| avt::write(trace, out))?;
            Ok(avt::losses(trace))
        }
        Format::Parquet => write_whole(path, |out| trace_table::write(trace, out)).map(|()| Vec::new()),
    }
}
