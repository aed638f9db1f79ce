//! `peertide sweep`.

mod grid;
mod rows;
mod store;

use crate::source::{Origin, Source, SourceFlags};
use crate::terminal::{Terminal, progress, warn};
use anyhow::Context;
use grid::Grid;
use peertide_analyzer::Summary;
use peertide_replay::race;
use serde::Serialize;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use store::Store;

#[derive(clap::Args)]
pub struct Args {
    /// A scenario with a [grid] table, which lists the values to try for any of its keys
    file: String,
    /// The folder for the results; a sweep that was stopped goes on where it was
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Run only the I-th of N parts, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text.split_once('/').and_then(|(own, all)| own.parse().ok().zip(all.parse().ok()));
    parts.filter(|&(own, all)| (1..=all).contains(&own)).ok_or("give I/N with I from 1 to N, such as 3/8")
}

#[derive(Serialize)]
struct Swept {
    cells: usize,
    /// Of this shard.
    ran: usize,
    already_done: usize,
    /// Of all shards that write to this folder.
    remaining: usize,
    warnings: Vec<String>,
}

pub fn run(args: &Args, terminal: Terminal) -> anyhow::Result<()> {
    let (grid, flags) = (Grid::open(&args.file)?, SourceFlags::default());
    let mut sources: Vec<(Origin, Source)> = Vec::new();
    let mut source_of = Vec::new();
    for cell in &grid.cells {
        let origin = flags.origin(&cell.variant)?;
        let known = sources.iter().position(|(other, _)| *other == origin);
        source_of.push(known.unwrap_or(sources.len()));
        if known.is_none() {
            let source = flags.load(&origin, &mut cell.variant.settings.clone())?;
            sources.push((origin, source));
        }
    }
    let inputs: Vec<_> = sources.iter().flat_map(|(origin, _)| origin.inputs()).cloned().collect();
    let store = Store::open(&args.output, &grid, &sources, &inputs)?;

    let own = (args.shard.0 - 1..grid.cells.len()).step_by(args.shard.1);
    let (done, due): (Vec<_>, Vec<_>) = own.partition(|&number| store.has(number));
    // A trace's summary is the same in every cell. That of generated churn depends on the settings.
    let summaries: Vec<_> = sources.iter().map(|_| OnceLock::new()).collect();
    let replay = |number: usize| {
        let (cell, source) = (&grid.cells[number], &sources[source_of[number]].1);
        let outcome = race(source.churn(), &cell.variant.settings, |_, _| {})?;
        let summary = match source {
            Source::Trace(trace) => summaries[source_of[number]].get_or_init(|| Summary::of(trace)),
            Source::Population(..) => &source.churn().summary(&cell.variant.settings)?,
        };
        store.keep(number, rows::of(number, cell, &grid, &outcome, summary)?)?;
        anyhow::Ok(outcome.warnings)
    };
    let (mut warnings, mut failures) = (Vec::new(), Vec::new());
    for (number, outcome) in on_all_threads(&due, replay) {
        match outcome {
            Ok(more) => warnings.extend(more),
            Err(cause) => failures.push(cause.context(grid.cells[number].label())),
        }
    }
    warnings.sort();
    warnings.dedup();
    warn(&warnings);
    let failed = failures.len();
    let first_failure = failures.into_iter().next().map_or(Ok(()), Err);
    first_failure
        .with_context(|| format!("{failed} of {} cells failed, and the others are stored", due.len()))?;

    let remaining = (0..grid.cells.len()).filter(|&number| !store.has(number)).count();
    let swept =
        Swept { cells: grid.cells.len(), ran: due.len(), already_done: done.len(), remaining, warnings };
    terminal.show(&swept, || {
        let Swept { cells, ran, already_done, .. } = swept;
        vec![format!(
            "Cells: {ran} run now, {already_done} done before, {remaining} of {cells} still to run."
        )]
    })
}

/// Keeps one cell a thread under way. On the pool itself, a thread that waits would start more and finish none.
fn on_all_threads<T: Send>(due: &[usize], work: impl Fn(usize) -> T + Sync) -> Vec<(usize, T)> {
    let (report, taken, done) = (progress("sweeping"), AtomicUsize::new(0), AtomicUsize::new(0));
    let worker = || {
        let own = std::iter::from_fn(|| due.get(taken.fetch_add(1, Ordering::Relaxed)));
        let outcomes = own.map(|&number| (number, work(number)));
        outcomes.inspect(|_| report(done.fetch_add(1, Ordering::Relaxed) + 1, due.len())).collect::<Vec<_>>()
    };
    let mut all: Vec<_> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..rayon::current_num_threads()).map(|_| scope.spawn(worker)).collect();
        workers
            .into_iter()
            .flat_map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    all.sort_by_key(|(number, _)| *number);
    all
}
