//! EVT: lines of `time id up|down`, and anything after that.

use super::{Times, each_line, fields};
use crate::error::quoted;
use crate::input::Notes;
use crate::records::{Meaning, Records};
use crate::{Error, State};
use std::io::Read;

pub(crate) fn read(text: impl Read, notes: &mut Notes<'_>) -> Result<Records, Error> {
    let (mut records, times) = (Records::new(Meaning::States), Times::new([], notes.options));
    each_line(text, notes, |line| {
        if line.starts_with('#') {
            return Ok(());
        }
        let [when, id, word] = fields(line, None).take(3).collect::<Vec<_>>()[..] else {
            return Err("the line is not `time id up|down`".into());
        };
        let state =
            [State::Up, State::Down].into_iter().find(|state| word.eq_ignore_ascii_case(state.name()));
        records.add_mark(
            id,
            "",
            times.read(when)?,
            state.ok_or_else(|| format!("{} is neither up nor down", quoted(word)))?,
        );
        Ok(())
    })?;
    Ok(records)
}
