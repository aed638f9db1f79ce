//! From a path to a trace: unpack, decode, detect the format and hand over to its reader.

mod archive;
pub(crate) mod detect;
mod notes;
mod options;
mod sheet;
mod stream;
pub(crate) mod text;

use crate::records::Records;
use crate::table::Table;
use crate::{Error, Trace, combine, logs, probe_log, rows, trace_table};
pub(crate) use notes::Notes;
pub use options::{DateOrder, DecimalMark, Format, ReadOptions, RowsAre, TimeUnit};
pub use sheet::Sheet;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use stream::Stream;
use text::ShortLines;

/// A trace, and what its user should know about how it was read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The trace.
    pub trace: Trace,
    /// One line for each assumption, and for each kind of oddity that was mended, with its path.
    pub warnings: Vec<String>,
}

/// Reads a file in any supported format, a folder of crawls or of Nebula's visits, or `-` for stdin.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Loaded, Error> {
    read_together(&[path], options)
}

/// Reads several sources as one trace. Logs of events are joined end to end. Anything else is a
/// view of the same peers, such as a crawl from another place, and a peer is up where any has it up.
pub fn read_together(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Loaded, Error> {
    let mut reader = Reader { options, traces: Vec::new(), log: None, warnings: Vec::new() };
    paths.iter().try_for_each(|path| reader.read_path(path.as_ref()))?;
    if let Some((records, mut notes)) = reader.log.take() {
        let trace = records.into_trace(&mut notes)?;
        reader.add(trace, notes)?;
    }
    let mut trace = combine::overlay(reader.traces)
        .ok_or_else(|| Error::content(Path::new("input"), "no trace was named"))?;
    trace.resolution = options.interval.or(trace.resolution);
    Ok(Loaded { trace, warnings: reader.warnings })
}

fn is_nebula(name: &str) -> bool {
    name.contains("_visits.ndjson") || name.contains("_visits.json")
}

struct Reader<'a> {
    options: &'a ReadOptions,
    traces: Vec<Trace>,
    /// Records that later files may continue.
    log: Option<(Records, Notes<'a>)>,
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    fn read_path(&mut self, path: &Path) -> Result<(), Error> {
        if path == Path::new("-") {
            return self.read_bytes(
                io::stdin().lock(),
                None,
                Notes::new(Path::new("standard input"), self.options),
            );
        }
        let notes = Notes::new(path, self.options);
        if path.is_dir() {
            let visits = probe_log::entries(path, is_nebula)?;
            if visits.is_empty() {
                return self.add(probe_log::read_folder(path, self.options)?, notes);
            }
            return visits.iter().try_for_each(|file| self.read_path(file));
        }
        let file = File::open(path).map_err(Error::reading(path))?;
        self.read_bytes(&file, path.is_file().then_some(&file), notes)
    }

    /// `seekable` is the same bytes as a file, where there is one.
    fn read_bytes(
        &mut self,
        source: impl Read,
        seekable: Option<&File>,
        mut notes: Notes<'a>,
    ) -> Result<(), Error> {
        let stream = Stream::new(source).map_err(|cause| notes.unreadable(cause))?;
        let seekable = seekable.filter(|_| detect::is_parquet(&stream.head));
        let stream = stream.unpacked(&notes)?;
        if detect::is_tar(&stream.head) {
            archive::read(stream, self, &mut notes)
        } else {
            self.read_content(stream, seekable, notes)
        }
    }

    fn read_member(&mut self, source: impl Read, path: &Path) -> Result<(), Error> {
        let notes = Notes::new(path, self.options);
        let stream = Stream::new(source).map_err(|cause| notes.unreadable(cause))?.unpacked(&notes)?;
        self.read_content(stream, None, notes)
    }

    fn read_content(
        &mut self,
        stream: Stream<'_>,
        seekable: Option<&File>,
        mut notes: Notes<'a>,
    ) -> Result<(), Error> {
        if self
            .options
            .format
            .map_or_else(|| detect::is_parquet(&stream.head), |format| format == Format::Parquet)
        {
            let file = seekable.map_or_else(|| archive::spooled(stream.into_reader()), File::try_clone);
            let table = Table::of(file.map_err(|cause| notes.unreadable(cause))?, &notes.path)?;
            return match table.optional::<String>("kind")? {
                None => self.add_records(rows::parquet::read(table, &mut notes)?, notes),
                Some(kind) if kind == probe_log::KIND.name => {
                    self.add(probe_log::read_file(table, self.options)?, notes)
                }
                Some(_) => self.add(trace_table::read(table, &mut notes)?, notes),
            };
        }
        let stream = text::decoded(stream, &mut notes)?;
        let head = String::from_utf8_lossy(&stream.head).into_owned();
        if head.chars().take(4096).filter(|c| c.is_control() && !c.is_whitespace()).count()
            > 4 + head.len().min(4096) / 20
        {
            return Err(notes.refuse(
                "is neither text nor Parquet; name a trace in one of the formats of docs/reading.md",
            ));
        }
        let lines = detect::sample(&head, stream.is_short());
        let (format, text) =
            (self.options.format.unwrap_or_else(|| detect::text_format(&lines)), stream.into_reader());
        match format {
            Format::Avt => self.add(logs::avt::read(text, &lines, &mut notes)?, notes),
            Format::Kad => self.add(logs::kad::read(text, &mut notes)?, notes),
            Format::Evt => self.add_records(logs::evt::read(text, &mut notes)?, notes),
            Format::Fta => self.add_records(logs::fta::read(text, &mut notes)?, notes),
            // JSON may be one long line.
            Format::Json => self.add_records(rows::json::read(text, &mut notes)?, notes),
            Format::Csv | Format::Parquet => {
                self.add_records(rows::delimited::read(ShortLines::new(text), &lines, &mut notes)?, notes)
            }
        }
    }

    fn add_records(&mut self, records: Records, mut notes: Notes<'a>) -> Result<(), Error> {
        match &mut self.log {
            None if records.can_continue() => self.log = Some((records, notes)),
            Some((log, _)) if records.continues(log) => {
                log.append(records);
                self.warnings.extend(notes.into_warnings());
            }
            _ => return self.add(records.into_trace(&mut notes)?, notes),
        }
        Ok(())
    }

    fn add(&mut self, trace: Trace, notes: Notes<'_>) -> Result<(), Error> {
        if self.traces.first().is_some_and(|first| !(first.wall_clock && trace.wall_clock)) {
            return Err(notes.refuse("cannot be aligned with the trace before it, as one has no wall clock; read them one at a time"));
        }
        self.traces.push(trace);
        self.warnings.extend(notes.into_warnings());
        Ok(())
    }
}
