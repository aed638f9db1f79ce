//! `peertide replay`.

use super::info::summary_table;
use crate::Usage;
use crate::input::{Reading, TRACE_HELP};
use crate::presets::Sampling;
use crate::terminal::{Terminal, paragraph, progress, table, warn};
use crate::workload::{Workload, set};
use peertide_analyzer::Summary;
use peertide_replay::{Race, Settings, replay};
use peertide_report::text;
use peertide_trace::Span;
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = format!("{TRACE_HELP} [default: a built-in synthetic trace]"))]
    trace: Vec<PathBuf>,
    /// Fragments needed to read an object; 1 is replication [default: 1]
    #[arg(long, value_name = "N")]
    data: Option<usize>,
    /// Extra fragments [default: 2]
    #[arg(long, value_name = "N")]
    parity: Option<usize>,
    /// Repair starts when this many fragments are thought to be missing [default: 1]
    #[arg(long, value_name = "N")]
    threshold: Option<usize>,
    #[command(flatten, next_help_heading = "Synthetic churn, instead of a TRACE")]
    sampling: Sampling,
    #[command(flatten)]
    workload: Workload,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Replayed {
    trace: Summary,
    #[serde(flatten)]
    race: Race,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut settings = Settings::default();
    set(&mut settings.data, args.data);
    set(&mut settings.parity, args.parity);
    set(&mut settings.threshold, args.threshold);
    args.workload.apply_to(&mut settings);
    settings.check().map_err(Usage::of)?;

    let trace = match (args.sampling.is_given(), args.trace.is_empty()) {
        (true, false) => return Err(Usage::of("give a TRACE, or else --preset, --model or --peers").into()),
        (true, true) => {
            args.reading.select(args.sampling.sample(length_to_sample(&mut settings), settings.seed)?)?
        }
        (false, _) => args.reading.read_or_built_in(&args.trace)?,
    };
    let race = replay(&trace, &settings, progress("replaying"))?;
    warn(&race.warnings);
    let result = Replayed { trace: Summary::of(&trace), race };
    terminal.show(&result, || {
        let Settings { data, parity, threshold, .. } = settings;
        let setup = text::replay_setup(&result.race.settings);
        let header = [&text::SCORE_HEADER[..], &["Repairs an\nobject-day", "Estimates\nright"]].concat();
        let rows = result.race.results.iter().map(|score| {
            let extra = [text::number(score.repairs_per_object_day), text::percent(score.estimate_accuracy)];
            text::score_row(score, data).into_iter().chain(extra)
        });
        vec![
            summary_table(&result.trace),
            paragraph(&format!("Data {data}, parity {parity}, threshold {threshold}. {setup}")),
            table(&header, rows),
            paragraph(text::SCORE_LEGEND),
        ]
    })
}

/// Sampled churn can be as long as the replay needs. The defaults are those of Yang et al. (2011).
fn length_to_sample(settings: &mut Settings) -> Span {
    let parts =
        [(&mut settings.train, 90), (&mut settings.duration, 90), (&mut settings.permanent_after, 30)];
    parts.into_iter().fold(Span::ZERO, |total, (part, days)| total + *part.get_or_insert(Span::DAY * days))
}
