//! The populations that are embedded in the binary.

use anyhow::Context;
use peertide_analyzer::Population;
use peertide_trace::{Span, Trace};

const PRESETS: [(&str, &str); 3] = [
    ("mixed", include_str!("../data/presets/mixed.toml")),
    ("maze", include_str!("../data/presets/maze.toml")),
    ("planetlab", include_str!("../data/presets/planetlab.toml")),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.into_iter().map(|(name, _)| name)
}

pub fn population(name: &str) -> anyhow::Result<Population> {
    let (_, text) = PRESETS
        .iter()
        .find(|preset| preset.0 == name)
        .with_context(|| format!("no preset is called {name}"))?;
    Ok(toml::from_str(text)?)
}

/// Stands in for a TRACE that was not given.
pub fn built_in_trace() -> anyhow::Result<Trace> {
    Ok(population("mixed")?.sample(600, Span::WEEK * 8, 1)?)
}
