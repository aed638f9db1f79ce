//! `peertide replay`.

mod files;
mod flags;
mod tables;

use crate::Usage;
use crate::output::Folder;
use crate::scenario::{Scenario, Variant};
use crate::source::{Origin, Source, SourceFlags};
use crate::terminal::{Terminal, note, progress, to_json, warn};
use crate::workload::Workload;
use anyhow::Context;
use flags::Maintaining;
use peertide_analyzer::Summary;
use peertide_replay::{CurvePoint, Error, ForecastScore, Race, Score, Settings, race};
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in scenario or a TOML file, whose settings the other flags override; see `peertide scenarios`
    #[arg(long, value_name = "NAME|FILE")]
    scenario: Option<String>,
    /// A folder for results.json, series.parquet, peers.parquet and cost-availability.svg
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    maintaining: Maintaining,
    #[command(flatten)]
    workload: Workload,
    #[command(flatten, next_help_heading = None)]
    source: SourceFlags,
}

/// One variant's outcome.
struct Part {
    name: Option<String>,
    trace: Summary,
    race: Race,
    /// What each row of loads stands for, if they are kept.
    peer_names: Vec<String>,
}

#[derive(Serialize)]
struct Named<'a, T> {
    #[serde(skip_serializing_if = "Option::is_none")]
    variant: Option<&'a str>,
    #[serde(flatten)]
    item: T,
}

#[derive(Serialize)]
struct Setup<'a> {
    trace: &'a Summary,
    settings: &'a Settings,
}

/// With several variants, the setup at the top is the first one's.
#[derive(Serialize)]
struct Replayed<'a> {
    #[serde(flatten)]
    setup: Setup<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    variants: Vec<Named<'a, Setup<'a>>>,
    results: Vec<Named<'a, &'a Score>>,
    curve: Vec<Named<'a, &'a CurvePoint>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    forecasts: Vec<Named<'a, &'a ForecastScore>>,
    warnings: Vec<&'a str>,
}

impl<'a> Replayed<'a> {
    fn of(parts: &'a [Part]) -> Self {
        fn each<'a, T>(parts: &'a [Part], items: impl Fn(&'a Race) -> &'a [T]) -> Vec<Named<'a, &'a T>> {
            let named = |part: &'a Part| {
                items(&part.race).iter().map(|item| Named { variant: part.name.as_deref(), item })
            };
            parts.iter().flat_map(named).collect()
        }
        let setup = |part: &'a Part| Setup { trace: &part.trace, settings: &part.race.settings };
        let variants = parts.iter().filter(|part| part.name.is_some());
        let mut warnings = Vec::new();
        for warning in parts.iter().flat_map(|part| &part.race.warnings).map(String::as_str) {
            warnings.extend((!warnings.contains(&warning)).then_some(warning));
        }
        Self {
            setup: setup(&parts[0]),
            variants: variants
                .map(|part| Named { variant: part.name.as_deref(), item: setup(part) })
                .collect(),
            results: each(parts, |race| &race.results),
            curve: each(parts, |race| &race.curve),
            forecasts: each(parts, |race| &race.forecasts),
            warnings,
        }
    }
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let scenario = args.scenario.as_deref().map(Scenario::open).transpose()?.unwrap_or_default();
    let mut planned = Vec::new();
    for mut variant in scenario.variants()? {
        args.maintaining.clone().apply_to(&mut variant.settings);
        args.workload.clone().apply_to(&mut variant.settings);
        variant.settings.keep_details = args.output.is_some();
        variant.settings.check().map_err(|error| in_variant(Usage::of(error).into(), &variant))?;
        planned.push((args.source.origin(&variant)?, variant));
    }
    let inputs: Vec<_> =
        planned.iter().flat_map(|(origin, _)| origin.inputs()).chain(&scenario.path).cloned().collect();
    let folder = args.output.as_ref().map(|path| Folder::plan(path, files::NAMES, &inputs)).transpose()?;

    let parts = race_all(planned, &args.source)?;
    let replayed = Replayed::of(&parts);
    warn(&replayed.warnings);
    if let (Some(folder), Some(path)) = (folder, &args.output) {
        files::write(&folder, &to_json(&replayed)?, &parts)?;
        note(format_args!("wrote {} into {}", files::NAMES.join(", "), path.display()));
    }
    terminal.show(&replayed, || tables::blocks(scenario.description.as_deref(), &parts))
}

fn in_variant(error: anyhow::Error, variant: &Variant) -> anyhow::Error {
    match &variant.name {
        Some(name) => error.context(format!("variant {name:?}")),
        None => error,
    }
}

fn race_all(planned: Vec<(Origin, Variant)>, flags: &SourceFlags) -> anyhow::Result<Vec<Part>> {
    const STEPS: usize = 1000;
    let (report, count) = (progress("replaying"), planned.len());
    let (mut parts, mut loaded) = (Vec::new(), None::<(Origin, Source)>);
    for (origin, mut variant) in planned {
        let source =
            match loaded.take().filter(|(last, _)| *last == origin && !flags.depends_on_settings(&origin)) {
                Some((_, source)) => source,
                None => flags.load(&origin, &mut variant.settings)?,
            };
        let (churn, before) = (source.churn(), parts.len() * STEPS);
        let outcome = race(churn, &variant.settings, |done, total| {
            report(before + done * STEPS / total, count * STEPS)
        });
        let race = outcome.map_err(|error| match error {
            Error::InvalidSetting(problem) => in_variant(Usage(problem).into(), &variant),
            other => in_variant(other.into(), &variant),
        })?;
        let details = race.results.iter().flat_map(|score| &score.details);
        let rows = 0..details.map(|run| run.loads.len()).max().unwrap_or(0);
        parts.push(Part {
            name: variant.name,
            trace: churn.summary(&variant.settings).context("cannot sum up the churn")?,
            race,
            peer_names: rows.map(|row| churn.row_name(row)).collect(),
        });
        loaded = Some((origin, source));
    }
    Ok(parts)
}
