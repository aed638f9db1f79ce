//! Tables of results as Parquet.

use arrow_array::{ArrayRef, Float64Array, Int64Array, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use std::io::{self, Write};
use std::sync::Arc;

pub fn floats(values: impl Iterator<Item = Option<f64>>) -> ArrayRef {
    Arc::new(values.collect::<Float64Array>())
}

pub fn integers(values: impl Iterator<Item = usize>) -> ArrayRef {
    Arc::new(Int64Array::from_iter_values(values.map(|value| value as i64)))
}

pub fn texts<'a>(values: impl Iterator<Item = Option<&'a str>>) -> ArrayRef {
    Arc::new(values.collect::<StringArray>())
}

pub fn repeated(text: Option<&str>, rows: usize) -> ArrayRef {
    texts(std::iter::repeat_n(text, rows))
}

/// Compressed, and labelled with its kind, its version and what else is known `about` it.
pub fn properties(kind: &str, about: &[(&str, Option<String>)]) -> WriterPropertiesBuilder {
    let always = [("kind", kind), ("format_version", "1"), ("version", env!("CARGO_PKG_VERSION"))];
    let known = about.iter().filter_map(|(key, value)| Some((*key, value.as_deref()?)));
    let metadata = always
        .into_iter()
        .chain(known)
        .map(|(key, value)| KeyValue::new(format!("peertide.{key}"), value.to_owned()));
    WriterProperties::builder()
        .set_compression(Compression::ZSTD(Default::default()))
        .set_key_value_metadata(Some(metadata.collect()))
}

pub fn options(properties: WriterPropertiesBuilder) -> ArrowWriterOptions {
    ArrowWriterOptions::new().with_properties(properties.build()).with_skip_arrow_metadata(true)
}

/// Every batch has the same columns, and there is at least one batch.
pub fn write<Name: AsRef<str>>(
    out: impl Write + Send,
    kind: &str,
    about: &[(&str, Option<String>)],
    batches: impl Iterator<Item = Vec<(Name, ArrayRef)>>,
) -> io::Result<()> {
    let nullable =
        |columns: Vec<(Name, ArrayRef)>| columns.into_iter().map(|(name, values)| (name, values, true));
    let mut batches =
        batches.map(|it| RecordBatch::try_from_iter_with_nullable(nullable(it)).map_err(io::Error::other));
    let first = batches.next().ok_or_else(|| io::Error::other("the table has no rows"))??;
    let mut writer =
        ArrowWriter::try_new_with_options(out, first.schema(), options(properties(kind, about)))?;
    for batch in [Ok(first)].into_iter().chain(batches) {
        writer.write(&batch?)?;
    }
    writer.close()?;
    Ok(())
}
