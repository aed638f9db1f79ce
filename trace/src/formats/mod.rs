//! One file a format. `context/format.rs` lists them.

mod any_table;
mod ceph_tree;
mod data_frame;
mod lines;
mod reader;
mod series_json;
mod series_trace;
mod table;
mod trace_table;
mod workbook;

use crate::context::Format;
pub(crate) use any_table::{PlainTable, read_table};
pub(crate) use avt::AVT_COMMENT;
pub(crate) use reader::{Content, Head, ReadText, Reader};
pub use series_json::{Labels, Series, parse_answer};
pub use series_trace::SeriesTrace;
pub(crate) use table::{
    AttributeColumns, Importer, Row, column_of_attribute, each_row, simplified, vocabulary,
};
pub(crate) use trace_table::write_trace_table;

macro_rules! define_readers {
    ($($module:ident: $variant:ident = $($name:literal)|+, $doc:literal;)+) => {
        $(mod $module;)+

        pub(crate) const READERS: &[(Format, Reader)] = &[$((Format::$variant, $module::READER)),+];
    };
}

with_formats!(define_readers);
