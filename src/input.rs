//! The flags of every command that reads a TRACE.

use crate::{presets, terminal};
use peertide_trace::probe_log::Outcome;
use peertide_trace::{Format, ReadOptions, Trace};
use std::path::PathBuf;

pub const TRACE_HELP: &str =
    "An AVT file, a Parquet trace or a crawl folder; several with a wall clock are read as one";

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the trace")]
pub struct Reading {
    /// avt or parquet [default: detected from the content]
    #[arg(long)]
    format: Option<Format>,
    /// The probe outcomes of a crawl that count as up [default: handshake,closed,wrong_hash]
    #[arg(long, value_delimiter = ',', value_name = "OUTCOMES")]
    up_outcomes: Option<Vec<Outcome>>,
}

impl Reading {
    pub fn read(&self, paths: &[PathBuf]) -> anyhow::Result<Trace> {
        let mut options = ReadOptions::default();
        options.format = self.format;
        if let Some(outcomes) = &self.up_outcomes {
            options.up_outcomes.clone_from(outcomes);
        }
        let loaded = peertide_trace::read_together(paths, &options)?;
        terminal::warn(loaded.warnings);
        Ok(loaded.trace)
    }

    pub fn read_or_built_in(&self, paths: &[PathBuf]) -> anyhow::Result<Trace> {
        if paths.is_empty() { presets::built_in_trace() } else { self.read(paths) }
    }
}
