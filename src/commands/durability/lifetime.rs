//! `peertide durability lifetime`.

use super::figure::figure;
use crate::flags::share;
use crate::terminal::{Terminal, paragraph, table};
use clap::builder::PossibleValuesParser;
use peertide_scenario::{LifetimeJob, SingleChain, Solved, preset_names};
use peertide_trace::Span;
use std::ops::RangeInclusive;
use std::path::PathBuf;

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

#[derive(clap::Args)]
#[command(next_help_heading = "Peers and repair")]
struct PeerFlags {
    /// The mean session, or WEIGHT:MEAN for each phase, such as 0.592:0.094h,0.408:3.704h
    #[arg(long, value_name = "PHASES", value_delimiter = ',', value_parser = phase)]
    on_time: Option<Vec<(f64, f64)>>,
    /// The mean absence
    #[arg(long, value_name = "DURATION")]
    off_time: Option<Span>,
    /// The chance that a peer comes back with its fragment [default: the preset's or model's, or else 1]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    persistence: Option<f64>,
    /// How to repair: centralized (all missing fragments at once) or distributed (one at a time)
    #[arg(long, value_name = "SCHEME", default_value = "centralized", value_parser = ["centralized", "distributed"], hide_possible_values = true)]
    repair: String,
    /// The mean repair, or one for each number missing, such as 20m,25m,30m [default: the preset's, or else 30m]
    #[arg(long, value_name = "DURATIONS", value_delimiter = ',')]
    repair_time: Option<Vec<Span>>,
    /// A built-in population of one class
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(preset_names()), hide_possible_values = true)]
    preset: Option<String>,
    /// A model that `fit -o` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "preset")]
    model: Option<PathBuf>,
    /// Refit their sessions with so many phases [default: their own, or 3 for another family]
    #[arg(long, value_name = "N", conflicts_with = "on_time")]
    phases: Option<usize>,
}

fn phase(text: &str) -> Result<(f64, f64), String> {
    let (weight, mean) = text.split_once(':').unwrap_or(("1", text));
    let weight = weight
        .trim()
        .parse()
        .map_err(|_| format!("{weight:?} is not a weight; write a phase as 0.4:3.7h"))?;
    Ok((weight, mean.trim().parse::<Span>().map_err(|cause| cause.to_string())?.hours()))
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

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut job = LifetimeJob::default();
    (job.data, job.parity, job.threshold, job.horizon) =
        (args.data, args.parity, args.threshold, args.horizon);
    (job.output, job.survival_levels, job.time_levels) =
        (args.output, args.survival_levels, args.time_levels);
    let (peers, flags) = (&mut job.peers, args.peers);
    (peers.on_time, peers.off_time, peers.persistence) = (flags.on_time, flags.off_time, flags.persistence);
    (peers.distributed, peers.repair_time) = (flags.repair == "distributed", flags.repair_time);
    (peers.population.preset, peers.population.model, peers.phases) =
        (flags.preset, flags.model, flags.phases);
    let solved = job.run(&terminal.stderr("solving"))?;
    terminal.show(&solved, || blocks(&solved, job.horizon))
}

fn blocks(solved: &Solved, horizon: Span) -> Vec<String> {
    const LABELS: [&str; 5] =
        ["Mean lifetime, h", "Survival", "Nines", "Spare fragments", "Time above threshold"];
    let figures = match &solved.single {
        None => table(
            &[&["Parity", "Threshold"][..], &LABELS].concat(),
            solved.grid.iter().flatten().map(|cell| cell.row(figure)),
        ),
        Some(SingleChain { cell, stationary_redundancy, mean_field_redundancy, .. }) => {
            let more = [
                ("Chance of loss", cell.chances.loss_probability),
                ("Spares in the long run", *stationary_redundancy),
            ];
            let all = LABELS.into_iter().zip(cell.figures()).chain(more);
            let all = all.chain(mean_field_redundancy.map(|mean| ("The same by the mean field", mean)));
            table(&[], all.map(|(label, value)| [label.to_owned(), figure(value)]))
        }
    };
    let model = &solved.model;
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
