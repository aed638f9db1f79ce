//! Tells formats apart by their first lines.

use crate::Format;
use crate::logs::{avt, fields};
use crate::rows::{self, number};

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar") && head[..257].contains(&0)
}

/// An AVT file may open with a peer called PAR1, but then text follows.
pub(crate) fn is_parquet(head: &[u8]) -> bool {
    head.strip_prefix(b"PAR1")
        .is_some_and(|rest| rest.first().is_none_or(|&byte| byte < b' ' && byte != b'\t'))
}

/// The first lines that are neither blank nor comments.
pub(crate) fn sample(head: &str, is_whole: bool) -> Vec<&str> {
    let whole_lines = if is_whole { head } else { head.rsplit_once('\n').map_or(head, |(lines, _)| lines) };
    whole_lines
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .take(200)
        .collect()
}

pub(super) fn text_format(lines: &[&str]) -> Format {
    // Also below a stray first line, which the JSON reader will then point to.
    if (0..lines.len().min(2)).any(|skipped| opens_json(&lines[skipped..])) {
        return Format::Json;
    }
    let rows: Vec<Vec<&str>> = lines.iter().map(|line| fields(line, None).collect()).collect();
    let most = |test: &dyn Fn(&[&str]) -> bool| 2 * rows.iter().filter(|row| test(row)).count() > rows.len();
    let is_number = |field: &&str| number::is_number(field);
    let has_header = rows.first().is_some_and(|first| !first.iter().any(is_number));
    if rows.first().is_some_and(|first| first.contains(&"event_start_time") && first.contains(&"node_name"))
        || most(&|row| {
            row.len() == 9
                && matches!(row[5], "0" | "1")
                && [row[0], row[2], row[6]].iter().all(is_number)
                && !avt::has_count(row)
        })
    {
        Format::Fta
    } else if avt::separator(lines).is_some() {
        Format::Avt
    } else if !rows.first().is_some_and(|first| rows::is_header(first))
        && most(&|row| {
            row.len() >= 3 && is_number(&row[0]) && ["up", "down"].contains(&row[2].to_lowercase().as_str())
        })
    {
        Format::Evt
    } else if most(&|row| {
        row.len() >= 4
            && !is_number(&row[1])
            && row[2..].iter().all(|it| matches!(it.as_bytes(), [b'0'..=b'9'] | b"-1"))
    }) {
        Format::Kad
    } else if lines.is_empty()
        || !has_header
            && most(&|row| row.len() > 1 && row.len() != 3 && is_count(row[1]))
            && !lines[0].contains([',', ';', '\t'])
    {
        // Not valid, but nearest to AVT, whose reader will say what is wrong.
        Format::Avt
    } else {
        Format::Csv
    }
}

fn is_count(field: &str) -> bool {
    field.len() < 7 && field.parse::<i32>().is_ok()
}

/// An AVT line may start with a bracket too, as in `[::1]:6881`.
fn opens_json(lines: &[&str]) -> bool {
    let opening: String =
        lines.iter().flat_map(|line| line.chars()).filter(|c| !c.is_whitespace()).take(2).collect();
    ["{\"", "{}", "[{", "[]", "[["].contains(&opening.as_str())
}
