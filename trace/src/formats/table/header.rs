//! Where a table's header is.

use super::row::Row;
use super::time_parser::{is_surely_time, is_time};
use super::vocabulary::{self, Role};
use crate::context::ReadOptions;
use std::collections::HashSet;

/// A header is looked for this far down.
const MOST_TITLE_ROWS: usize = 50;

/// How many rows come before the data, and which of them is the header.
pub(super) fn find_header(rows: &[Row], options: &ReadOptions) -> (usize, Option<usize>) {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let has_time = |row: &Row| row.cells.iter().any(|cell| is_time(cell));
    let asked: Vec<_> = options.columns().map(|it| vocabulary::simplified(it)).collect();
    let known = |row: &Row| {
        row.cells
            .iter()
            .filter(|cell| {
                vocabulary::role(cell).is_some()
                    || vocabulary::monitored(cell).is_some()
                    || asked.contains(&vocabulary::simplified(cell))
            })
            .count()
    };
    let top = &rows[..rows.len().min(MOST_TITLE_ROWS)];
    // Peers may have numbers for names, which look like times.
    let heads_times = |pair: &[Row]| {
        let is_named = vocabulary::role(pair[0].cell(0)) == Some(Role::Time) || pair[0].cell(0).is_empty();
        is_named
            && filled(&pair[0]) >= 2
            && !pair[0].cells.iter().any(|it| is_surely_time(it))
            && is_surely_time(pair[1].cell(0))
    };
    let is_dated = |row: &Row| row.cells.iter().any(|cell| is_surely_time(cell));
    if let Some(header) = top.windows(2).position(heads_times).filter(|&at| !top[..at].iter().any(is_dated)) {
        return (header + 1, Some(header));
    }
    let first_data = top
        .iter()
        .position(|row| filled(row) >= 3 && has_time(row) && !row.is_comment())
        .unwrap_or(top.len());
    // A title such as `Period,2024-01-01,2024-01-31` looks like data, so a plain header may lie a little below one.
    let is_plain = |row: &Row| known(row) >= 3 && !has_time(row);
    let plain = top.iter().take(first_data + 5).position(is_plain);

    let above = &top[..first_data];
    // A row of units repeats itself, where names would not.
    let is_of_units = |row: &Row| {
        let names: HashSet<_> = row.cells.iter().filter(|cell| !Row::is_blank(cell)).collect();
        2 * names.len() <= filled(row)
    };
    let candidates =
        above.iter().enumerate().filter(|(_, row)| filled(row) >= 2 && !has_time(row) && !is_of_units(row));
    let scored = candidates.map(|(at, row)| (known(row), filled(row), at));
    let likeliest =
        scored.filter(|&(known, filled, at)| known >= 2 || filled >= 3 && !above[at].is_comment()).max();
    match plain.filter(|&at| at > first_data).or(likeliest.map(|(.., at)| at)) {
        Some(header) => (header + 1, Some(header)),
        // A row of two cells with a time may be data, such as a session without an end.
        None => (
            above.iter().take_while(|row| filled(row) < 2 || !has_time(row) || row.is_comment()).count(),
            None,
        ),
    }
}
