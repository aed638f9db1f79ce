//! The rows of a table in whichever format, for a reader that has its own use for them.

use super::reader::Head;
use super::table::{Row, RowSink};
use super::workbook::read_only_table;
use super::{ceph_tree, csv, json, parquet, sqlite, xlsx};
use crate::context::ReadContext;
use crate::model::Error;
use crate::source::{Stream, decoded, first_lines, is_workbook, spooled};
use crate::storage::{Table, is_parquet};

/// `source` is told what was assumed about the text.
pub(crate) fn read_table(
    stream: Stream<'_>,
    source: &mut ReadContext<'_>,
    sink: &mut impl RowSink,
) -> Result<(), Error> {
    let stream = stream.unpacked(source)?;
    let [parquet, workbook, database] =
        [is_parquet, is_workbook, sqlite::is_sqlite].map(|is| is(&stream.head));
    if parquet || workbook || database {
        let file = spooled(stream.into_reader()).map_err(|cause| source.unreadable(cause))?;
        return match () {
            () if parquet => parquet::read_rows(Table::of(file, &source.path)?, source, sink),
            () if workbook => read_only_table(xlsx::Sheets::open(file, source)?, source, sink),
            () => read_only_table(sqlite::Database::open(file, source)?, source, sink),
        };
    }
    let stream = decoded(stream, source)?;
    let start = String::from_utf8_lossy(&stream.head).into_owned();
    let lines = first_lines(&start, stream.is_short());
    if ceph_tree::detect(&start) {
        ceph_tree::read_rows(stream.into_reader(), source, sink)
    } else if json::detect(&Head::new(&lines)).is_some() {
        json::read_rows(&mut stream.into_reader(), source, sink)
    } else {
        csv::read_rows(&mut stream.into_reader(), &lines, source, sink)
    }
}

/// A whole table as text.
#[derive(Default)]
pub(crate) struct PlainTable {
    /// `None` where the header is among the rows, as in CSV.
    pub names: Option<Vec<String>>,
    pub rows: Vec<Row>,
}

impl RowSink for PlainTable {
    const FEWEST_COLUMNS: usize = 2;

    fn name_columns(&mut self, names: Vec<String>) {
        self.names = Some(names);
    }

    fn add(&mut self, row: Row) -> Result<(), Error> {
        self.rows.extend(row.cells.iter().any(|cell| !cell.is_empty()).then_some(row));
        Ok(())
    }
}

impl PlainTable {
    pub fn read(stream: Stream<'_>, context: &mut ReadContext<'_>) -> Result<Self, Error> {
        let mut table = Self::default();
        read_table(stream, context, &mut table).map(|()| table)
    }
}
