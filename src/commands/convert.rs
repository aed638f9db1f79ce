//! `peertide import` and `peertide export`, which differ only in the direction that users think in.

use super::info::summary_table;
use crate::input::{Reading, TRACE_HELP};
use crate::output;
use crate::terminal::{Terminal, note, warn};
use peertide_analyzer::Summary;
use peertide_trace::{Format, Trace};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = TRACE_HELP)]
    trace: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    reading: Reading,
}

/// The flags of every command that writes a trace.
#[derive(clap::Args)]
pub struct Destination {
    /// The file to write, ending in .parquet or .avt
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// parquet or avt, whatever the file is called
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
}

impl Destination {
    /// Checks the output, and only then has the trace made.
    pub fn write(
        &self,
        input: Option<&Path>,
        terminal: Terminal,
        make: impl FnOnce() -> anyhow::Result<Trace>,
    ) -> anyhow::Result<()> {
        input.iter().try_for_each(|input| output::protect(input, &self.output))?;
        let format = output::trace_format(&self.output, self.to)?;
        let trace = make()?;
        warn(peertide_trace::write(&trace, &self.output, format)?);
        note(format_args!("wrote {}", self.output.display()));
        let summary = Summary::of(&trace);
        terminal.show(&summary, || vec![summary_table(&summary)])
    }
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    args.destination.write(Some(&args.trace), terminal, || args.reading.read(&args.trace))
}
