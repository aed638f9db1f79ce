//! `peertide import` and `peertide export`, which differ only in the direction that users think in.

use super::info::summary_table;
use crate::input::{Reading, TRACE_HELP};
use crate::output;
use crate::terminal::{Terminal, note, warn};
use anyhow::{Context, ensure};
use peertide_analyzer::Summary;
use peertide_trace::{Format, Trace, is_stream};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = TRACE_HELP, required = true)]
    trace: Vec<PathBuf>,
    #[command(flatten)]
    destination: Destination,
    /// Replace each peer's id, such as its address, by a keyed hash
    #[arg(long)]
    anonymize: bool,
    /// The key, so that several exports agree [default: a random one that is not kept]
    #[arg(long, value_name = "FILE", requires = "anonymize")]
    key_file: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// The flags of every command that writes a trace.
#[derive(clap::Args)]
pub struct Destination {
    /// The file to write, ending in .parquet, .csv or .avt
    #[arg(short, long, value_name = "FILE", value_parser = output::file())]
    output: PathBuf,
    /// parquet, csv or avt, whatever the file is called
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
}

impl Destination {
    /// Checks the output, and only then has the trace made.
    pub fn write(
        &self,
        inputs: &[PathBuf],
        terminal: Terminal,
        make: impl FnOnce() -> anyhow::Result<Trace>,
    ) -> anyhow::Result<()> {
        output::protect(inputs, &self.output)?;
        let format = output::trace_format(&self.output, self.to)?;
        let trace = make()?;
        warn(peertide_trace::write(&trace, &self.output, format)?);
        // The trace may have gone to standard output, where a summary would spoil it.
        if is_stream(&self.output) {
            return Ok(());
        }
        note(format_args!("wrote {}", self.output.display()));
        let summary = Summary::of(&trace);
        terminal.show(&summary, || vec![summary_table(&summary)])
    }
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    args.destination.write(&[&args.trace, args.key_file.as_slice()].concat(), terminal, || {
        let key =
            args.key_file.as_deref().map_or_else(|| Ok(rand::random::<[u8; 32]>().to_vec()), read_key)?;
        let mut trace = args.reading.read(&args.trace)?;
        if args.anonymize {
            trace.anonymize(&key);
        }
        Ok(trace)
    })
}

fn read_key(path: &Path) -> anyhow::Result<Vec<u8>> {
    let key = fs::read(path).with_context(|| format!("cannot read the key {}", path.display()))?;
    // There are few enough addresses to try them all, so a key that can be guessed hides nothing.
    ensure!(key.len() >= 16, "{}: the key is shorter than 16 bytes; use 32 random ones", path.display());
    Ok(key)
}
