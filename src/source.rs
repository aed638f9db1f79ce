//! The churn that a command replays on: a trace that it reads, or a population that it samples.

use crate::Usage;
use crate::input::{Reading, TRACE_HELP};
use crate::presets::Sampling;
use crate::scenario::Variant;
use peertide_analyzer::Population;
use peertide_replay::{Churn, Settings};
use peertide_trace::Trace;
use std::path::PathBuf;

#[derive(clap::Args, Default)]
pub struct SourceFlags {
    #[arg(help = format!("{TRACE_HELP} [default: a built-in synthetic trace]"))]
    pub trace: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Synthetic churn, instead of a TRACE")]
    sampling: Sampling,
    #[command(flatten)]
    pub reading: Reading,
}

/// Where churn is to come from. Variants with the same origin share what is loaded.
#[derive(Clone, PartialEq)]
pub enum Origin {
    /// No path stands for the built-in trace.
    Files(Vec<PathBuf>),
    Sampled(Sampling),
}

pub enum Source {
    Trace(Trace),
    Population(Population, usize),
}

impl Origin {
    /// The files that it reads.
    pub fn inputs(&self) -> &[PathBuf] {
        match self {
            Self::Files(paths) => paths,
            Self::Sampled(sampling) => sampling.model.as_slice(),
        }
    }
}

impl Source {
    pub fn churn(&self) -> Churn<'_> {
        match self {
            Self::Trace(trace) => Churn::Recorded(trace),
            Self::Population(population, peers) => Churn::Generated(population, *peers),
        }
    }
}

impl SourceFlags {
    /// The flags go before the scenario.
    pub fn origin(&self, variant: &Variant) -> Result<Origin, Usage> {
        let names_population = self.sampling.preset.is_some() || self.sampling.model.is_some();
        let files = match (&self.trace[..], &variant.trace) {
            ([], Some(path)) if !names_population => vec![path.clone()],
            (paths, _) => paths.to_vec(),
        };
        let sampling = self.sampling.over(&variant.sampling);
        match files.is_empty() {
            false if self.sampling.is_given() => Err(Usage::of(
                "give a TRACE, or else --preset, --model or --peers, but not both: a trace has its own peers",
            )),
            true if sampling.is_given() => Ok(Origin::Sampled(sampling)),
            _ => Ok(Origin::Files(files)),
        }
    }

    /// Whether what `load` returns depends on the settings.
    pub fn depends_on_settings(&self, origin: &Origin) -> bool {
        matches!(origin, Origin::Sampled(_)) && self.reading.selection.narrows()
    }

    pub fn load(&self, origin: &Origin, settings: &mut Settings) -> anyhow::Result<Source> {
        Ok(match origin {
            Origin::Files(paths) => Source::Trace(self.reading.read(paths)?),
            // Filters need the whole trace at hand.
            Origin::Sampled(sampling) if self.depends_on_settings(origin) => {
                let length = settings.fill_in_for_generated_churn();
                Source::Trace(self.reading.select(sampling.sample(length, settings.seed)?)?)
            }
            Origin::Sampled(sampling) => Source::Population(sampling.population()?, sampling.peers()),
        })
    }
}
