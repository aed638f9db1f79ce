//! Runs experiments as the command lines that it prints, so that a reader gets the same figures from them.

use super::check::Check;
use super::findings::Experiment;
use super::runs::Runs;
use crate::terminal::note;
use anyhow::{Context, ensure};
use rayon::prelude::*;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Stdio;

/// Stands in a command line for the file that the user gave.
pub const SKYPE: &str = "skype.avt";
const SKYPE_PEERS: u64 = 2081;
const QUICK_RUNS: u32 = 4;

pub struct Runner {
    quick: bool,
    max_runs: u32,
    seed: u32,
    skype: Option<PathBuf>,
    /// Those since the last experiment was recorded.
    commands: Vec<String>,
    experiments: Vec<Experiment>,
}

impl Runner {
    pub fn new(
        quick: bool,
        max_runs: Option<u32>,
        seed: u32,
        skype: Option<PathBuf>,
    ) -> anyhow::Result<Self> {
        let skype = skype.map(std::path::absolute).transpose().context("--skype needs a file")?;
        let max_runs = max_runs.unwrap_or(if quick { QUICK_RUNS } else { u32::MAX });
        let runner = Self { quick, max_runs, seed, skype, commands: Vec::new(), experiments: Vec::new() };
        if runner.skype.is_some() {
            let peers = &runner.output(&format!("info {SKYPE}"))?["peers"];
            ensure!(
                *peers == SKYPE_PEERS,
                "the Skype trace has {SKYPE_PEERS} peers, and this one {peers}; see docs/traces.md"
            );
        }
        Ok(runner)
    }

    pub fn skype(&self) -> Option<&Path> {
        self.skype.as_deref()
    }

    /// The JSON of a command, which is listed with the next experiment.
    pub fn run(&mut self, command: &str) -> anyhow::Result<Value> {
        self.announce(command);
        self.output(command)
    }

    /// A command under `count` seeds in a row.
    pub fn repeat(&mut self, command: &str, count: u32) -> anyhow::Result<Runs> {
        let first = u64::from(self.seed);
        let last = first + u64::from(count.min(self.max_runs)) - 1;
        self.announce(&format!("{command} --seed {first}  # to {last}"));
        let runs =
            (first..=last).into_par_iter().map(|seed| self.output(&format!("{command} --seed {seed}")));
        runs.collect::<Result<_, _>>().map(Runs)
    }

    /// `lengths` has the further flags of a full experiment, and those for `--quick`.
    pub fn replay(&mut self, flags: &str, count: u32, lengths: [&str; 2]) -> anyhow::Result<Runs> {
        let parts = ["replay", flags, lengths[usize::from(self.quick)], "--runs 1"];
        self.repeat(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "), count)
    }

    /// Lists a command with the next experiment.
    fn announce(&mut self, command: &str) {
        note(format_args!("running: peertide {command}"));
        self.commands.push(format!("peertide {command}"));
    }

    /// The JSON of a command, which is not listed.
    fn output(&self, command: &str) -> anyhow::Result<Value> {
        let mut child = crate::launcher::command().context("cannot find peertide's own file")?;
        for word in command.split(' ') {
            child.arg(self.skype.as_deref().filter(|_| word == SKYPE).unwrap_or(word.as_ref()));
        }
        // The seeds of an experiment already keep all threads busy.
        child.args(["--json", "--threads", "1"]);
        let output = child.stdin(Stdio::null()).output().context("cannot start peertide again")?;
        let printed = String::from_utf8_lossy(&output.stderr);
        let cause = printed.lines().rev().find_map(|line| line.strip_prefix("error: "));
        ensure!(
            output.status.success(),
            "`peertide {command}` failed: {}",
            cause.map_or(output.status.to_string(), str::to_owned)
        );
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    pub fn record(&mut self, title: &'static str, checks: impl IntoIterator<Item = Check>) {
        let (commands, checks) = (std::mem::take(&mut self.commands), checks.into_iter().collect());
        self.experiments.push(Experiment { title, commands, checks });
    }

    /// Those recorded since the last call.
    pub fn finish(&mut self) -> Vec<Experiment> {
        std::mem::take(&mut self.experiments)
    }
}
