//! The published formats that have one record a line and fixed fields.

pub(crate) mod avt;
pub(crate) mod evt;
pub(crate) mod fta;
pub(crate) mod kad;

use crate::error::quoted;
use crate::input::Notes;
use crate::input::text::{ShortLines, lenient};
use crate::rows::number::{self, Number};
use crate::{DecimalMark, Error, ReadOptions, Time, TimeUnit};
use std::io::{BufRead, BufReader, Read};

/// Splits at `separator`, or else at white space. A spreadsheet's padding and quotes are dropped.
pub(crate) fn fields(line: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let is_separator = move |c: char| separator.map_or(c.is_whitespace(), |it| c == it);
    line.split(is_separator).map(|field| field.trim().trim_matches('"')).filter(|field| !field.is_empty())
}

/// Gives `take` each line that is not blank, comments included. What it refuses is a bad row.
fn each_line(
    text: impl Read,
    notes: &mut Notes<'_>,
    mut take: impl FnMut(&str) -> Result<(), String>,
) -> Result<(), Error> {
    let (mut input, mut bytes) = (BufReader::with_capacity(1 << 16, ShortLines::new(text)), Vec::new());
    let mut has_data = false;
    for number in 1.. {
        bytes.clear();
        if input.read_until(b'\n', &mut bytes).map_err(|cause| notes.unreadable(cause))? == 0 {
            break;
        }
        let (line, unfinished) = (lenient(&bytes), number > 1 && !bytes.ends_with(b"\n"));
        let outcome = Some(line.trim()).filter(|line| !line.is_empty()).map(&mut take);
        has_data |= matches!(outcome, Some(Ok(()))) && !line.trim_start().starts_with('#');
        match outcome {
            Some(Err(_)) if !has_data && is_title(&line) => {
                notes.count("title lines above the trace, left out", 1)
            }
            Some(Err(problem)) if unfinished => {
                notes.bad_row(
                    "line",
                    number,
                    format!("{problem}; the file ends in mid-line, so it is probably cut off"),
                )?;
            }
            Some(Err(problem)) => notes.bad_row("line", number, problem)?,
            Some(Ok(())) if unfinished => notes
                .remark(format!("line {number} has no line end; check that the file is not cut off there")),
            _ => {}
        }
    }
    Ok(())
}

/// Words with perhaps a number, where a record would have several numbers or one in second place.
fn is_title(line: &str) -> bool {
    let numbers: Vec<_> =
        line.split([' ', '\t', ',', ';']).map(|field| number::is_number(field.trim())).collect();
    !line.starts_with('#') && numbers.get(1) != Some(&true) && numbers.iter().filter(|&&it| it).count() < 2
}

/// How a file writes its times: in seconds, unless the user says otherwise.
#[derive(Clone, Copy)]
struct Times {
    unit: TimeUnit,
    mark: Option<DecimalMark>,
}

impl Times {
    /// `first_fields` may show the decimal mark, which then holds for the whole file.
    fn new<'a>(first_fields: impl IntoIterator<Item = &'a str>, options: &ReadOptions) -> Self {
        let shown =
            || first_fields.into_iter().filter(|it| number::is_number(it)).find_map(number::evident_mark);
        Self {
            unit: options.time_unit.unwrap_or(TimeUnit::SECOND),
            mark: options.decimal_mark.or_else(shown),
        }
    }

    fn read(self, field: &str) -> Result<Time, String> {
        let time =
            Number::parse(field, self.mark.or_else(|| number::evident_mark(field)))?.to_time(self.unit);
        time.ok_or_else(|| {
            format!(
                "the time {} is over 3,000 years; if it is in milliseconds, give --time-unit ms",
                quoted(field)
            )
        })
    }
}
