//! Probes as Parquet rows.

use super::{KIND, Probe};
use crate::table::{BATCH_ROWS, to_io};
use crate::{Span, Time};
use arrow_array::{ArrayRef, Int32Array, RecordBatch, StringArray, TimestampMillisecondArray};
use std::io::{self, Write};
use std::sync::Arc;

pub(super) fn write_round(
    out: impl Write + Send,
    start: Time,
    interval: Span,
    probes: &[Probe],
) -> io::Result<()> {
    let mut writer = KIND.writer(out, &to_batch(start, &[])?, &[("interval", Some(interval.to_string()))])?;
    for chunk in probes.chunks(BATCH_ROWS) {
        writer.write(&to_batch(start, chunk)?).map_err(to_io)?;
    }
    writer.close().map(drop).map_err(to_io)
}

fn to_batch(start: Time, probes: &[Probe]) -> io::Result<RecordBatch> {
    let times = |get: &dyn Fn(&Probe) -> Time| -> ArrayRef {
        let millis = probes.iter().map(|probe| get(probe).micros().div_euclid(1000));
        Arc::new(TimestampMillisecondArray::from_iter_values(millis).with_timezone("UTC"))
    };
    let text = |get: fn(&Probe) -> &str| -> ArrayRef {
        Arc::new(StringArray::from_iter_values(probes.iter().map(get)))
    };
    let round_trips =
        probes.iter().map(|probe| probe.round_trip.map(|span| ((span.micros() + 500) / 1000) as i32));
    RecordBatch::try_from_iter_with_nullable([
        ("round_start", times(&|_| start), false),
        ("time", times(&|probe| probe.time), false),
        ("peer", text(|probe| &probe.peer), false),
        ("outcome", text(|probe| probe.outcome.name()), false),
        ("rtt_ms", Arc::new(round_trips.collect::<Int32Array>()), true),
    ])
    .map_err(io::Error::other)
}
