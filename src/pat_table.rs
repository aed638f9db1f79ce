//! Every peer's weekly availability table, as Parquet: one row for each peer and slot.

use arrow_array::{ArrayRef, Float32Array, Int32Array, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, Encoding};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use peertide_analyzer::Pat;
use peertide_trace::{Span, Trace};
use std::io::{self, Write};
use std::sync::Arc;

pub fn write(trace: &Trace, slot: Span, out: impl Write + Send) -> io::Result<()> {
    let metadata = [
        ("kind", Some("pats".to_owned())),
        ("format_version", Some("1".to_owned())),
        ("slot", Some(slot.to_string())),
        ("wall_clock", Some(trace.wall_clock.to_string())),
        ("synthetic", trace.synthetic.clone()),
    ];
    let metadata = metadata
        .into_iter()
        .filter_map(|(key, value)| Some(KeyValue::new(format!("peertide.{key}"), value?)));
    let properties = WriterProperties::builder()
        .set_compression(Compression::ZSTD(Default::default()))
        .set_column_dictionary_enabled("slot".into(), false)
        .set_column_encoding("slot".into(), Encoding::DELTA_BINARY_PACKED)
        .set_key_value_metadata(Some(metadata.collect()));
    let mut writer = ArrowWriter::try_new(out, rows("", &[], &[])?.schema(), Some(properties.build()))?;
    for peer in trace.peers() {
        let pat = Pat::of([peer], trace, trace.window(), slot).map_err(io::Error::other)?;
        writer.write(&rows(peer.id(), pat.online_counts(), pat.verification_counts())?)?;
    }
    writer.close()?;
    Ok(())
}

fn rows(peer: &str, online: &[f64], verified: &[f64]) -> io::Result<RecordBatch> {
    let counts = |values: &[f64]| -> ArrayRef {
        Arc::new(values.iter().map(|&it| it as f32).collect::<Float32Array>())
    };
    RecordBatch::try_from_iter_with_nullable([
        ("peer", Arc::new(StringArray::new_repeated(peer, online.len())) as ArrayRef, false),
        ("slot", Arc::new(Int32Array::from_iter_values(0..online.len() as i32)), false),
        ("online_count", counts(online), false),
        ("verification_count", counts(verified), false),
    ])
    .map_err(io::Error::other)
}
