//! `peertide durability lifetime`.

use super::figure;
use super::peers::PeerFlags;
use crate::Usage;
use crate::output::Folder;
use crate::terminal::{Terminal, note, paragraph, progress, table, to_json, warn};
use peertide_durability::{Error, Lifetime, LifetimeModel, Survival};
use peertide_report::contours_svg;
use peertide_trace::Span;
use rayon::prelude::*;
use serde::Serialize;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

const MOST_CELLS: usize = 10_000;
const NAMES: [&str; 3] = ["results.json", "grid.csv", "contours.svg"];

#[derive(clap::Args)]
pub struct Args {
    /// Fragments needed to read an object
    #[arg(long, value_name = "N")]
    data: usize,
    /// Extra fragments, or a range such as 1..30 for a grid
    #[arg(long, value_name = "N", value_parser = range)]
    parity: RangeInclusive<usize>,
    /// Repair runs while this many are missing; also a range, or all
    #[arg(long, value_name = "N", default_value = "1", value_parser = range)]
    threshold: RangeInclusive<usize>,
    /// The time that the object is to survive
    #[arg(long, value_name = "DURATION", default_value = "10y")]
    horizon: Span,
    /// A folder for results.json, grid.csv and contours.svg
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The contours of survival to draw
    #[arg(long, value_name = "SHARES", value_delimiter = ',', default_value = "0.84,0.99", value_parser = level)]
    survival_levels: Vec<f64>,
    /// The contours of the time above the threshold to draw
    #[arg(long, value_name = "SHARES", value_delimiter = ',', default_value = "0.8,0.94", value_parser = level)]
    time_levels: Vec<f64>,
    #[command(flatten)]
    peers: PeerFlags,
}

fn range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    match (from.parse(), to.trim_start_matches('=').parse()) {
        _ if text == "all" => Ok(1..=usize::MAX),
        (Ok(from), Ok(to)) if from <= to => Ok(from..=to),
        _ => Err("give a whole number, or a range such as 1..30"),
    }
}

fn level(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&level| level > 0.0 && level < 1.0).ok_or("give a share above 0 and below 1")
}

#[derive(Serialize)]
struct Cell {
    parity: usize,
    threshold: usize,
    states: usize,
    #[serde(flatten)]
    life: Lifetime,
    #[serde(flatten)]
    chances: Survival,
}

/// A single cell has its keys at the top, and a grid has them in `grid`.
#[derive(Serialize)]
struct Solved<'a> {
    #[serde(flatten)]
    single: Option<Single<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grid: Option<&'a [Cell]>,
    horizon_hours: f64,
    /// Of the first cell.
    model: &'a LifetimeModel,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Single<'a> {
    #[serde(flatten)]
    cell: &'a Cell,
    stationary_distribution: Vec<f64>,
    stationary_redundancy: f64,
    mean_field_redundancy: Option<f64>,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut warnings = Vec::new();
    let models = grid(&args, &args.peers.model(args.data, &mut warnings)?)?;
    let folder = args
        .output
        .as_ref()
        .map(|path| Folder::plan(path, NAMES, args.peers.model.as_slice()))
        .transpose()?;
    let (report, done, horizon_hours) = (progress("solving"), AtomicUsize::new(0), args.horizon.hours());
    let solve = |model: &LifetimeModel| -> Result<Cell, Error> {
        let (life, chances) = rayon::join(|| model.lifetime(), || model.survival(horizon_hours));
        report(done.fetch_add(1, Ordering::Relaxed) + 1, models.len());
        Ok(Cell {
            parity: model.parity,
            threshold: model.threshold,
            states: model.states()?,
            life: life?,
            chances: chances?,
        })
    };
    let cells: Vec<_> =
        models.par_iter().with_max_len(1).map(solve).collect::<Result<_, _>>().map_err(Usage::of)?;
    drop(report);

    let is_grid = [&args.parity, &args.threshold].iter().any(|range| range.start() != range.end());
    let single = (!is_grid).then(|| single(&cells[0], &models[0], &mut warnings)).transpose()?;
    warn(&warnings);
    let solved = Solved {
        single,
        grid: is_grid.then_some(&cells),
        horizon_hours,
        model: &models[0],
        warnings: &warnings,
    };
    if let Some((folder, path)) = folder.zip(args.output.as_ref()) {
        let (json, csv, figure) = (to_json(&solved)?, csv(&cells), contours(&cells, &args));
        folder.write([
            &|out| out.write_all(json.as_bytes()),
            &|out| out.write_all(csv.as_bytes()),
            &|out| out.write_all(figure.as_bytes()),
        ])?;
        note(format_args!("wrote {} into {}", NAMES.join(", "), path.display()));
    }
    terminal.show(&solved, || blocks(&solved, &cells, args.horizon))
}

/// Every cell is checked before any is solved.
fn grid(args: &Args, common: &LifetimeModel) -> Result<Vec<LifetimeModel>, Usage> {
    let (first, last) = (*args.threshold.start(), *args.threshold.end());
    let parities = first.clamp(*args.parity.start(), *args.parity.end())..=*args.parity.end();
    let cells = parities
        .flat_map(|parity| (first..=last.min(parity).max(first)).map(move |threshold| (parity, threshold)));
    let model = |(parity, threshold)| {
        let mut model = common.clone();
        (model.parity, model.threshold) = (parity, threshold);
        model
    };
    let models: Vec<_> = cells.take(MOST_CELLS + 1).map(model).collect();
    if models.len() > MOST_CELLS {
        return Err(Usage(format!("a grid has at most {MOST_CELLS} cells; narrow --parity or --threshold")));
    }
    models.iter().rev().try_for_each(|model| model.states().map(drop)).map_err(Usage::of)?;
    Ok(models)
}

fn single<'a>(
    cell: &'a Cell,
    model: &LifetimeModel,
    warnings: &mut Vec<String>,
) -> Result<Single<'a>, Error> {
    let shares = model.stationary_distribution()?;
    let mean: f64 = shares.iter().enumerate().map(|(spares, share)| spares as f64 * share).sum();
    let mean_field_redundancy = model.mean_field_redundancy();
    if mean_field_redundancy.is_some_and(|it| (it - mean).abs() > 0.05 * mean) {
        warnings.push(
            "the mean field is over 5% off: it needs enough parity that the spares seldom run out".into(),
        );
    }
    Ok(Single { cell, stationary_distribution: shares, stationary_redundancy: mean, mean_field_redundancy })
}

impl Cell {
    const KEYS: [&str; 5] =
        ["mean_lifetime_hours", "survival", "nines", "mean_redundancy", "time_above_threshold"];
    const LABELS: [&str; 5] =
        ["Mean lifetime, h", "Survival", "Nines", "Spare fragments", "Time above threshold"];

    fn figures(&self) -> [f64; 5] {
        let (life, chances) = (&self.life, self.chances);
        [
            life.mean_lifetime_hours,
            chances.survival,
            chances.nines,
            life.mean_redundancy,
            life.time_above_threshold,
        ]
    }

    fn row(&self, show: fn(f64) -> String) -> Vec<String> {
        [self.parity, self.threshold]
            .map(|it| it.to_string())
            .into_iter()
            .chain(self.figures().map(show))
            .collect()
    }
}

fn csv(cells: &[Cell]) -> String {
    let rows = cells.iter().map(|cell| cell.row(|value| format!("{value:?}")).join(",") + "\n");
    format!("parity,threshold,{}\n{}", Cell::KEYS.join(","), rows.collect::<String>())
}

fn contours(cells: &[Cell], args: &Args) -> String {
    let surface =
        |value: fn(&Cell) -> f64| cells.iter().map(|it| ((it.threshold, it.parity), value(it))).collect();
    let surfaces = [
        ("Survival", surface(|it| it.chances.survival), &args.survival_levels[..]),
        ("Time above threshold", surface(|it| it.life.time_above_threshold), &args.time_levels[..]),
    ];
    contours_svg(&format!("Survival for {} and availability, by the Markov model", args.horizon), &surfaces)
}

fn blocks(solved: &Solved<'_>, cells: &[Cell], horizon: Span) -> Vec<String> {
    let figures = match &solved.single {
        None => table(
            &[&["Parity", "Threshold"][..], &Cell::LABELS].concat(),
            cells.iter().map(|cell| cell.row(figure)),
        ),
        Some(Single { cell, stationary_redundancy, mean_field_redundancy, .. }) => {
            let more = [
                ("Chance of loss", cell.chances.loss_probability),
                ("Spares in the long run", *stationary_redundancy),
            ];
            let all = Cell::LABELS.into_iter().zip(cell.figures()).chain(more);
            let all = all.chain(mean_field_redundancy.map(|mean| ("The same by the mean field", mean)));
            table(&[], all.map(|(label, value)| [label.to_owned(), figure(value)]))
        }
    };
    let model = solved.model;
    let hours = |hours: &f64| Span::from_hours(*hours).to_rounded_string();
    let phases: Vec<_> =
        model.on_time.iter().map(|(weight, mean)| format!("{weight:.3} × {}", hours(mean))).collect();
    let returns = match model.persistence {
        0.0 => "No fragment comes back".into(),
        chance => format!("Absences take {}, and persistence is {chance:.4}", hours(&model.off_hours)),
    };
    let setup = format!(
        "Survival is for {horizon}. Sessions are {}. {returns}. Repair is {} and takes {}. The chain counts an object \
         as lost once fewer than {} of its fragments are online, however briefly.",
        phases.join(" + "),
        if model.distributed { "distributed" } else { "centralized" },
        model.repair_hours.iter().map(hours).collect::<Vec<_>>().join(", "),
        model.data,
    );
    vec![figures, paragraph(&setup)]
}
