//! Tables as people save them. CSV, JSON and Parquet all become rows of text, which one importer reads.

mod clock;
mod columns;
mod converter;
pub(crate) mod date;
pub(crate) mod delimited;
pub(crate) mod json;
mod layout;
pub(crate) mod number;
pub(crate) mod parquet;
pub(crate) mod vocabulary;

use crate::Error;
use crate::input::Notes;
use crate::records::Records;
use clock::Evidence;
use converter::Converter;
use layout::{Layout, find_header};

/// The layout is worked out from so many rows.
const SAMPLE: usize = 1000;
/// Rows are held back, up to this many, until a date shows whether days or months come first.
const MOST_HELD: usize = 2_000_000;

/// Whether these cells have the names that a table's header would.
pub(crate) fn is_header(cells: &[&str]) -> bool {
    cells.iter().filter(|cell| vocabulary::role(cell).is_some()).count() >= 2
}

struct Row {
    /// The line or the record, from 1.
    number: u64,
    /// Trimmed.
    cells: Vec<String>,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    fn is_blank(cell: &str) -> bool {
        ["", "null", "none", "na", "n/a", "nan", "nat", "-", "\\N"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(cell))
    }
}

enum Stage {
    Sampling,
    Watching(Box<Layout>, Evidence),
    Converting(Box<Converter>),
}

/// Takes rows one at a time, holding back only as many as it needs to understand them.
struct Importer<'a, 'b> {
    notes: &'a mut Notes<'b>,
    /// "line" or "record".
    unit: &'static str,
    /// Known beforehand in JSON and Parquet.
    names: Option<Vec<String>>,
    held: Vec<Row>,
    stage: Stage,
}

impl<'a, 'b> Importer<'a, 'b> {
    fn new(notes: &'a mut Notes<'b>, unit: &'static str, names: Option<Vec<String>>) -> Self {
        Self { notes, unit, names, held: Vec::new(), stage: Stage::Sampling }
    }

    fn add(&mut self, row: Row) -> Result<(), Error> {
        if row.cells.iter().all(String::is_empty) {
            return Ok(());
        }
        match &mut self.stage {
            Stage::Converting(converter) => return convert(converter, &row, self.unit, self.notes),
            Stage::Watching(layout, evidence) => {
                layout.shape.times().for_each(|when| evidence.observe(&when.text(&row)))
            }
            Stage::Sampling => {}
        }
        self.held.push(row);
        if self.held.len() >= SAMPLE { self.advance(self.held.len() < MOST_HELD) } else { Ok(()) }
    }

    fn finish(mut self) -> Result<Records, Error> {
        self.advance(false)?;
        match self.stage {
            Stage::Converting(converter) => Ok(converter.finish()),
            _ => unreachable!("the importer may not wait after the last row"),
        }
    }

    fn advance(&mut self, may_wait: bool) -> Result<(), Error> {
        if matches!(self.stage, Stage::Sampling) {
            let (layout, mut evidence) = (self.find_layout()?, Evidence::default());
            self.held
                .iter()
                .flat_map(|row| layout.shape.times().map(|when| when.text(row)))
                .for_each(|cell| evidence.observe(&cell));
            self.stage = Stage::Watching(Box::new(layout), evidence);
        }
        self.stage = match std::mem::replace(&mut self.stage, Stage::Sampling) {
            Stage::Watching(layout, evidence) if !(may_wait && evidence.wants_more(self.notes)) => {
                let converter = evidence
                    .into_clock(&layout, self.notes)
                    .and_then(|clock| Converter::new(*layout, clock, &self.held, self.notes));
                let mut converter = Box::new(converter.map_err(|problem| self.refuse(problem))?);
                std::mem::take(&mut self.held)
                    .iter()
                    .try_for_each(|row| convert(&mut converter, row, self.unit, self.notes))?;
                Stage::Converting(converter)
            }
            other => other,
        };
        Ok(())
    }

    fn find_layout(&mut self) -> Result<Layout, Error> {
        let first_line = self.held.first().map_or(1, |row| row.number);
        let names = self.names.take().unwrap_or_else(|| {
            let (skipped, header) = find_header(&self.held, self.notes.options);
            let above: Vec<_> = self.held.drain(..skipped).collect();
            self.notes.count("title rows above the table, left out", skipped - usize::from(header.is_some()));
            header.map(|at| above[at].cells.clone()).unwrap_or_default()
        });
        match (self.held.is_empty(), names.is_empty()) {
            (true, true) if self.unit == "line" => {
                let problem = "no trace starts here: no row has a peer and a time; see docs/reading.md, or give --format";
                Err(self.notes.refuse_line(first_line, problem.into()))
            }
            (true, _) => Err(self.notes.refuse("is empty: it has no row of data; a table needs a row or record for each session, event or probe")),
            _ => Layout::find(names, &self.held, self.notes).map_err(|problem| self.refuse(problem)),
        }
    }

    /// A problem with the table as a whole, shown at its first row of data.
    fn refuse(&self, problem: String) -> Error {
        match self.held.first().filter(|_| self.unit == "line") {
            Some(row) => self.notes.refuse_line(row.number, problem),
            None => self.notes.refuse(problem),
        }
    }
}

fn convert(converter: &mut Converter, row: &Row, unit: &str, notes: &mut Notes<'_>) -> Result<(), Error> {
    // An id may start with # too, but then no space follows.
    match if row.cell(0).starts_with("# ") { Err(String::new()) } else { converter.add(row, notes) } {
        Ok(()) => {}
        Err(_) if row.is_comment() || converter.is_header(row) => {
            notes.count("comments and repeated headers, left out", 1)
        }
        Err(problem) => notes.bad_row(unit, row.number, problem)?,
    }
    Ok(())
}
