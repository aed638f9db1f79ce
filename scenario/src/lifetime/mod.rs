//! Solves the lifetime chains of Dandoush et al. (2007), one or a grid of them.

mod outcome;
mod peers;

use crate::error::{Error, Result};
use crate::json::to_json;
use crate::observer::{Observer, warn};
use crate::output::Folder;
pub use outcome::{ChainCell, SingleChain, Solved};
pub use peers::ChainPeers;
use peertide_durability::LifetimeModel;
use peertide_report::contours_svg;
use peertide_trace::Span;
use rayon::prelude::*;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

const MOST_CELLS: usize = 10_000;

const NAMES: [&str; 3] = ["results.json", "grid.csv", "contours.svg"];

/// `peertide durability lifetime`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LifetimeJob {
    /// Fragments needed to read an object.
    pub data: usize,
    /// Extra fragments. A range of several makes a grid.
    pub parity: RangeInclusive<usize>,
    /// Repair runs while this many are missing. Those above a cell's parity are left out.
    pub threshold: RangeInclusive<usize>,
    /// The peers and their repairs.
    pub peers: ChainPeers,
    /// The time that the object is to survive.
    pub horizon: Span,
    /// A folder for results.json, grid.csv and contours.svg.
    pub output: Option<PathBuf>,
    /// The contours of survival to draw.
    pub survival_levels: Vec<f64>,
    /// The contours of the time above the threshold to draw.
    pub time_levels: Vec<f64>,
}

impl Default for LifetimeJob {
    fn default() -> Self {
        Self {
            data: 1,
            parity: 2..=2,
            threshold: 1..=1,
            peers: ChainPeers::default(),
            horizon: Span::YEAR * 10,
            output: None,
            survival_levels: vec![0.84, 0.99],
            time_levels: vec![0.8, 0.94],
        }
    }
}

impl LifetimeJob {
    /// Checks every cell and the output before it solves any.
    pub fn run(&self, observer: &dyn Observer) -> Result<Solved> {
        let mut warnings = Vec::new();
        let models = grid(self, &self.peers.model(self.data, &mut warnings)?)?;
        let plan = |path| Folder::plan(path, NAMES, self.peers.population.model.as_slice());
        let folder = self.output.as_deref().map(plan).transpose()?;
        let (done, horizon_hours) = (AtomicUsize::new(0), self.horizon.hours());
        let solve = |model: &LifetimeModel| {
            let (life, chances) = rayon::join(|| model.lifetime(), || model.survival(horizon_hours));
            observer.progress(done.fetch_add(1, Ordering::Relaxed) + 1, models.len());
            Ok(ChainCell {
                parity: model.parity,
                threshold: model.threshold,
                states: model.states()?,
                life: life?,
                chances: chances?,
            })
        };
        let cells: Vec<_> =
            models.par_iter().with_max_len(1).map(solve).collect::<Result<_>>().map_err(Error::usage)?;

        let is_grid = [&self.parity, &self.threshold].iter().any(|range| range.start() != range.end());
        let single = (!is_grid).then(|| single(cells[0].clone(), &models[0], &mut warnings)).transpose()?;
        warn(observer, &warnings);
        let solved = Solved {
            single,
            grid: is_grid.then(|| cells.clone()),
            horizon_hours,
            model: models[0].clone(),
            warnings,
        };
        if let Some((folder, path)) = folder.zip(self.output.as_ref()) {
            let (json, csv, figure) = (to_json(&solved)?, csv(&cells), contours(&cells, self));
            folder.write([
                &|out| out.write_all(json.as_bytes()),
                &|out| out.write_all(csv.as_bytes()),
                &|out| out.write_all(figure.as_bytes()),
            ])?;
            observer.note(&format!("wrote {} into {}", NAMES.join(", "), path.display()));
        }
        Ok(solved)
    }
}

fn grid(job: &LifetimeJob, common: &LifetimeModel) -> Result<Vec<LifetimeModel>> {
    if job.parity.is_empty() || job.threshold.is_empty() {
        return Err(Error::usage("a range of parity or threshold is empty; give its lower end first"));
    }
    let (first, last) = (*job.threshold.start(), *job.threshold.end());
    let parities = first.clamp(*job.parity.start(), *job.parity.end())..=*job.parity.end();
    let cells = parities
        .flat_map(|parity| (first..=last.min(parity).max(first)).map(move |threshold| (parity, threshold)));
    let model = |(parity, threshold)| {
        let mut model = common.clone();
        (model.parity, model.threshold) = (parity, threshold);
        model
    };
    let models: Vec<_> = cells.take(MOST_CELLS + 1).map(model).collect();
    if models.len() > MOST_CELLS {
        return Err(Error::Usage(format!(
            "a grid has at most {MOST_CELLS} cells; narrow --parity or --threshold"
        )));
    }
    models.iter().rev().try_for_each(|model| model.states().map(drop)).map_err(Error::usage)?;
    Ok(models)
}

fn single(cell: ChainCell, model: &LifetimeModel, warnings: &mut Vec<String>) -> Result<SingleChain> {
    let shares = model.stationary_distribution()?;
    let mean: f64 = shares.iter().enumerate().map(|(spares, share)| spares as f64 * share).sum();
    let mean_field_redundancy = model.mean_field_redundancy();
    if mean_field_redundancy.is_some_and(|it| (it - mean).abs() > 0.05 * mean) {
        warnings.push(
            "the mean field approximation is over 5% off; it holds only with so much parity that spare fragments seldom run out".into(),
        );
    }
    Ok(SingleChain {
        cell,
        stationary_distribution: shares,
        stationary_redundancy: mean,
        mean_field_redundancy,
    })
}

fn csv(cells: &[ChainCell]) -> String {
    let rows = cells.iter().map(|cell| cell.row(|value| format!("{value:?}")).join(",") + "\n");
    format!("parity,threshold,{}\n{}", ChainCell::KEYS.join(","), rows.collect::<String>())
}

fn contours(cells: &[ChainCell], job: &LifetimeJob) -> String {
    let surface = |value: fn(&ChainCell) -> f64| {
        cells.iter().map(|it| ((it.threshold, it.parity), value(it))).collect()
    };
    let surfaces = [
        ("Survival", surface(|it| it.chances.survival), &job.survival_levels[..]),
        ("Time above threshold", surface(|it| it.life.time_above_threshold), &job.time_levels[..]),
    ];
    contours_svg(&format!("Survival for {} and availability, by the Markov model", job.horizon), &surfaces)
}
