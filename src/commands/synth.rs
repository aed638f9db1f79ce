//! `peertide synth`.

use super::convert::Destination;
use crate::terminal::Terminal;
use crate::{Usage, presets};
use anyhow::Context;
use clap::builder::PossibleValuesParser;
use peertide_analyzer::{ChurnModel, Error, Population};
use peertide_trace::{Span, Trace};
use std::fs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in population
    #[arg(long, value_name = "NAME", default_value = "mixed", value_parser = PossibleValuesParser::new(presets::names()))]
    preset: String,
    /// A model that `fit -o` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "preset")]
    model: Option<PathBuf>,
    /// Peers at any one time. A newcomer replaces each that leaves for good, so the trace lists more
    #[arg(long, value_name = "N", default_value_t = 1000)]
    peers: usize,
    /// The length of the trace
    #[arg(long, default_value = "90d")]
    duration: Span,
    /// Decides every random choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    args.destination.write(args.model.as_slice(), terminal, || sample(&args))
}

fn sample(args: &Args) -> anyhow::Result<Trace> {
    let source = args.model.as_ref().map_or_else(|| args.preset.clone(), |path| path.display().to_string());
    let population = match &args.model {
        Some(path) => {
            let text = fs::read_to_string(path).with_context(|| format!("cannot read the model {source}"))?;
            let name = path.file_name().unwrap_or_default().display();
            Population::of(
                format!("the model in {name}"),
                ChurnModel::from_json(&text).context(source.clone())?,
            )
        }
        None => presets::population(&args.preset)?,
    };
    population.sample(args.peers, args.duration, args.seed).map_err(|error| match error {
        Error::InvalidOption(problem) => Usage(problem).into(),
        other => anyhow::Error::new(other).context(source),
    })
}
