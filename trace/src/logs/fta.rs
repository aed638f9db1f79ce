//! The event table of the Failure Trace Archive:
//! `event_id component_id node_id platform_id node_name event_type start stop reason`.

use super::{each_line, fields, time};
use crate::error::quoted;
use crate::input::Notes;
use crate::records::{Meaning, Records};
use crate::{Error, State};
use std::io::Read;

/// A node is up while any of its components is, and unknown outside their records.
pub(crate) fn read(text: impl Read, notes: &mut Notes<'_>) -> Result<Records, Error> {
    let (mut records, options, mut incomplete) =
        (Records::new(Meaning::Spans(State::Unknown)), notes.options, 0);
    each_line(text, notes, |line| {
        if line.starts_with('#') || line.starts_with("event_id") {
            return Ok(());
        }
        // Counted from both ends, because a name may hold spaces.
        let [_, _, node, _, .., kind, start, stop, _] = fields(line, None).collect::<Vec<_>>()[..] else {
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
        let (start, stop) = (time(start, options)?, time(stop, options)?);
        if stop < start {
            return Err("the event ends before it starts".into());
        }
        records.add_span(node, start, Some(stop), state);
        Ok(())
    })?;
    notes.count("events whose type or time is NULL, left as unknown", incomplete);
    Ok(records)
}
