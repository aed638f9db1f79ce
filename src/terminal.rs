//! Results on stdout; progress and warnings on stderr.

use anyhow::Context;
use comfy_table::presets::NOTHING;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};

const SECONDS_A_LINE: u64 = 15;

#[derive(Clone, Copy)]
pub struct Terminal {
    pub json: bool,
}

impl Terminal {
    /// Prints `result` as JSON, or else the blocks of text, a blank line apart.
    pub fn show(self, result: &impl Serialize, blocks: impl FnOnce() -> Vec<String>) -> anyhow::Result<()> {
        let text = if self.json { to_json(result)? } else { blocks().join("\n\n") + "\n" };
        match io::stdout().write_all(text.as_bytes()) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.context("cannot write to standard output"),
        }
    }
}

/// A JSON object with the keys of `result` and the version that made it.
pub fn to_json(result: &impl Serialize) -> anyhow::Result<String> {
    #[derive(Serialize)]
    struct Versioned<T> {
        peertide_version: &'static str,
        #[serde(flatten)]
        result: T,
    }
    Ok(serde_json::to_string_pretty(&Versioned { peertide_version: env!("CARGO_PKG_VERSION"), result })?
        + "\n")
}

/// Escapes control characters, so that a name from a file cannot steer the terminal.
pub fn plain(text: impl Display) -> String {
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    text.to_string().chars().map(escape).collect()
}

fn plain_lines(text: &str) -> String {
    text.lines().map(plain).collect::<Vec<_>>().join("\n")
}

pub fn note(line: impl Display) {
    // A closed stderr must not stop the work.
    let _ = writeln!(io::stderr(), "{}", plain(line));
}

pub fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    warnings.into_iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

pub fn table(header: &[&str], rows: impl IntoIterator<Item = impl IntoIterator<Item = String>>) -> String {
    let mut table = comfy_table::Table::new();
    table.load_style(NOTHING);
    if !header.is_empty() {
        table.set_header(header.iter().map(|title| plain_lines(title)));
    }
    for row in rows {
        table.add_row(row.into_iter().map(|cell| plain_lines(&cell)));
    }
    for column in table.column_iter_mut() {
        column.set_padding((0, 2));
    }
    table.trim_fmt()
}

pub fn paragraph(text: &str) -> String {
    textwrap::fill(&plain(text), 100)
}

/// A callback that takes the steps done and the steps in all. It draws a bar on a terminal, and
/// otherwise writes a line now and then.
pub fn progress(label: &'static str) -> impl Fn(usize, usize) + Sync {
    let style =
        ProgressStyle::with_template("{msg} {bar:40} {percent}%, {eta} left").expect("the template is valid");
    let bar =
        ProgressBar::no_length().with_style(style).with_message(label).with_finish(ProgressFinish::AndClear);
    let lines = AtomicU64::new(0);
    move |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        let due = bar.elapsed().as_secs() / SECONDS_A_LINE;
        if bar.is_hidden() && lines.fetch_max(due, Ordering::Relaxed) < due {
            note(format_args!("{label}: {}%", 100 * done / total.max(1)));
        }
    }
}
