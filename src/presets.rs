//! Synthetic churn: from the populations that are embedded in the binary, or from a user's model.

use crate::Usage;
use anyhow::{Context, anyhow, ensure};
use clap::builder::PossibleValuesParser;
use peertide_analyzer::{ChurnModel, Error, Population};
use peertide_trace::{Span, Trace};
use std::fs;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

/// The first is the default.
const PRESETS: &[(&str, &str)] = built_in!["presets":
    "mixed",
    "maze",
    "maze-daily",
    "maze-with-servers",
    "planetlab",
    "overnet",
    "microsoft",
    "lmg",
    "csil",
    "condor",
    "all-pairs-ping",
    "caron",
    "song",
    "day-and-night",
    "tung",
];

pub fn names() -> Vec<&'static str> {
    PRESETS.iter().map(|(name, _)| *name).collect()
}

/// What Dandoush et al. (2007) assume of these peers: their persistence, and each scheme's repair time.
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PaperSetup {
    pub persistence: f64,
    pub centralized: Span,
    pub distributed: Span,
}

/// The flags that choose what to sample.
#[derive(clap::Args, Default, Clone, PartialEq)]
pub struct Sampling {
    /// A built-in population [default: mixed]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(names()))]
    pub preset: Option<String>,
    /// A model that `fit -o` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "preset")]
    pub model: Option<PathBuf>,
    /// Peers at any one time. A newcomer replaces each that leaves for good, so the trace lists more [default: 1000]
    #[arg(long, value_name = "N")]
    pub peers: Option<usize>,
    /// From a scenario: other shares for the preset's classes.
    #[arg(skip)]
    pub shares: Option<Vec<f64>>,
}

impl Sampling {
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// These flags, with what they leave open taken from a scenario.
    pub fn over(&self, scenario: &Self) -> Self {
        let source = if self.preset.is_some() || self.model.is_some() { self } else { scenario };
        Self { peers: self.peers.or(scenario.peers), ..source.clone() }
    }

    pub fn peers(&self) -> usize {
        self.peers.unwrap_or(1000)
    }

    pub fn preset_name(&self) -> &str {
        self.preset.as_deref().unwrap_or(PRESETS[0].0)
    }

    /// The preset's population, and its `[lifetime]` table.
    fn preset_keys(&self) -> anyhow::Result<(Table, Option<PaperSetup>)> {
        let name = self.preset_name();
        let preset = PRESETS.iter().find(|(known, _)| *known == name);
        let unknown = || format!("{name:?} is not a preset; use one of {}", names().join(", "));
        let mut keys: Table = preset.with_context(unknown)?.1.parse()?;
        let paper = keys.remove("lifetime").map(Value::try_into).transpose()?;
        Ok((keys, paper))
    }

    /// For a model in which all peers are alike.
    pub fn one_class(
        &self,
        warnings: &mut Vec<String>,
    ) -> anyhow::Result<(Option<ChurnModel>, Option<PaperSetup>)> {
        if let Some(path) = &self.model {
            let model = read_model(path)?;
            let problem =
                model.uptime.iter().chain(&model.downtime).find_map(|lengths| lengths.check().err());
            problem.map_or(Ok(()), |problem| Err(anyhow!("{}: {problem}", path.display())))?;
            return Ok((Some(model), None));
        }
        let (keys, paper) = self.preset_keys()?;
        let Some([class]) = keys["class"].as_array().map(Vec::as_slice) else {
            return Err(Usage(format!(
                "the preset {} has several kinds of peer, and the chain has one; `synth` a trace, `fit -o` it and give --model",
                self.preset_name()
            ))
            .into());
        };
        warnings.extend(class.get("rhythm").map(|_| "the chain leaves out the preset's daily rhythm".into()));
        let half = |key| class.get(key).cloned().map(Value::try_into).transpose();
        Ok((Some(ChurnModel::new(half("uptime")?, half("downtime")?)), paper))
    }

    pub fn population(&self) -> anyhow::Result<Population> {
        let Some(path) = &self.model else {
            let (name, (mut keys, _)) = (self.preset_name(), self.preset_keys()?);
            if let (Some(shares), Some(Value::Array(classes))) = (&self.shares, keys.get_mut("class")) {
                let count = classes.len();
                let is_fine = shares.len() == count && shares.iter().all(|&share| share >= 0.0);
                ensure!(
                    is_fine,
                    "shares needs {count} numbers of 0 or more, one for each class of the preset {name}"
                );
                classes.iter_mut().zip(shares).for_each(|(class, &share)| class["share"] = share.into());
                classes.retain(|class| class["share"].as_float() != Some(0.0));
            }
            return Ok(keys.try_into()?);
        };
        let model = read_model(path)?;
        Ok(Population::of(format!("the model in {}", path.file_name().unwrap_or_default().display()), model))
    }

    pub fn sample(&self, duration: Span, seed: u64) -> anyhow::Result<Trace> {
        self.population()?.sample(self.peers(), duration, seed).map_err(|error| match (error, &self.model) {
            (Error::InvalidOption(problem), _) => Usage(problem).into(),
            (other, Some(path)) => anyhow::Error::new(other).context(path.display().to_string()),
            (other, None) => other.into(),
        })
    }
}

fn read_model(path: &Path) -> anyhow::Result<ChurnModel> {
    let text =
        fs::read_to_string(path).with_context(|| format!("cannot read the model {}", path.display()))?;
    ChurnModel::from_json(&text).with_context(|| path.display().to_string())
}

/// Stands in for a TRACE that was not given.
pub fn built_in_trace() -> anyhow::Result<Trace> {
    Sampling { peers: Some(600), ..Sampling::default() }.sample(Span::WEEK * 8, 1)
}
