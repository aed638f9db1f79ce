//! The event table of the Failure Trace Archive:
//! `event_id component_id node_id platform_id node_name event_type start stop reason`.

use super::{Times, each_line, fields};
use crate::error::quoted;
use crate::input::Notes;
use crate::records::{Meaning, Records};
use crate::{Error, State};
use std::io::Read;

/// A node is up while any of its components is, and unknown outside their records.
pub(crate) fn read(text: impl Read, notes: &mut Notes<'_>) -> Result<Records, Error> {
    let (mut records, times, mut incomplete) =
        (Records::new(Meaning::Spans(State::Unknown)), Times::new([], notes.options), 0);
    each_line(text, notes, |line| {
        if line.starts_with('#') || line.starts_with("event_id") {
            return Ok(());
        }
        // A name may hold spaces, and the reason may be missing or in words.
        let row: Vec<_> = fields(line, None).collect();
        let kind_at = (5..row.len()).find(|&at| matches!(row[at], "0" | "1" | "NULL")).unwrap_or(5);
        let (Some(node), Some(&[kind, start, stop])) = (row.get(2), row.get(kind_at..kind_at + 3)) else {
            return Err("the line has fewer than the nine fields of the Failure Trace Archive".into());
        };
        if [kind, start, stop].iter().any(|field| field.eq_ignore_ascii_case("null")) {
            incomplete += 1;
            return Ok(());
        }
        let state = match kind {
            "1" => State::Up,
            "0" => State::Down,
            _ => return Err(format!("the event type {} is neither 0 nor 1", quoted(kind))),
        };
        let (start, stop) = (times.read(start)?, times.read(stop)?);
        if stop < start {
            return Err("the event ends before it starts".into());
        }
        records.add_span(node, start, Some(stop), state);
        Ok(())
    })?;
    notes.count("events whose type or time is NULL, left as unknown", incomplete);
    Ok(records)
}
