//! Synthetic traces: from the populations that are embedded in the binary, or from a user's model.

use crate::Usage;
use anyhow::Context;
use clap::builder::PossibleValuesParser;
use peertide_analyzer::{ChurnModel, Error, Population};
use peertide_trace::{Span, Trace};
use std::fs;
use std::path::PathBuf;

/// The first is the default.
const PRESETS: [(&str, &str); 9] = [
    ("mixed", include_str!("../data/presets/mixed.toml")),
    ("maze", include_str!("../data/presets/maze.toml")),
    ("planetlab", include_str!("../data/presets/planetlab.toml")),
    ("overnet", include_str!("../data/presets/overnet.toml")),
    ("microsoft", include_str!("../data/presets/microsoft.toml")),
    ("lmg", include_str!("../data/presets/lmg.toml")),
    ("csil", include_str!("../data/presets/csil.toml")),
    ("condor", include_str!("../data/presets/condor.toml")),
    ("all-pairs-ping", include_str!("../data/presets/all-pairs-ping.toml")),
];

/// The flags that choose what to sample.
#[derive(clap::Args, Default)]
pub struct Sampling {
    /// A built-in population [default: mixed]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(PRESETS.map(|(name, _)| name)))]
    preset: Option<String>,
    /// A model that `fit -o` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "preset")]
    pub model: Option<PathBuf>,
    /// Peers at any one time. A newcomer replaces each that leaves for good, so the trace lists more [default: 1000]
    #[arg(long, value_name = "N")]
    peers: Option<usize>,
}

impl Sampling {
    pub fn is_given(&self) -> bool {
        self.preset.is_some() || self.model.is_some() || self.peers.is_some()
    }

    pub fn sample(&self, duration: Span, seed: u64) -> anyhow::Result<Trace> {
        let (preset, text) =
            PRESETS.into_iter().find(|(name, _)| self.preset.as_deref() == Some(name)).unwrap_or(PRESETS[0]);
        let source = self.model.as_ref().map_or_else(|| preset.to_owned(), |path| path.display().to_string());
        let population = match &self.model {
            Some(path) => {
                let text =
                    fs::read_to_string(path).with_context(|| format!("cannot read the model {source}"))?;
                let name = path.file_name().unwrap_or_default().display();
                Population::of(
                    format!("the model in {name}"),
                    ChurnModel::from_json(&text).context(source.clone())?,
                )
            }
            None => toml::from_str(text)?,
        };
        population.sample(self.peers.unwrap_or(1000), duration, seed).map_err(|error| match error {
            Error::InvalidOption(problem) => Usage(problem).into(),
            other => anyhow::Error::new(other).context(source),
        })
    }
}

/// Stands in for a TRACE that was not given.
pub fn built_in_trace() -> anyhow::Result<Trace> {
    Sampling { peers: Some(600), ..Sampling::default() }.sample(Span::WEEK * 8, 1)
}
