//! `peertide analyze`.

use super::info::summary_table;
use crate::input::{Reading, TRACE_HELP};
use crate::output::Folder;
use crate::terminal::{Terminal, note, paragraph, table, to_json, warn};
use crate::{Usage, pat_table};
use peertide_analyzer::{Analysis, AnalysisOptions, CcdfPoint, EpisodeCounts, Pat, analyze};
use peertide_report::text::{MISSING, hours, or_missing, percent};
use peertide_trace::Span;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = TRACE_HELP, required = true)]
    trace: Vec<PathBuf>,
    /// The durations at which to give the curves [default: from 1h to 30d, within the trace's span]
    #[arg(long, value_delimiter = ',', value_name = "DURATIONS")]
    at: Vec<Span>,
    /// An outage longer than this is permanent [default: 30d, or a quarter of a shorter trace]
    #[arg(long, value_name = "DURATION")]
    permanent_after: Option<Span>,
    /// Write analysis.json, and each peer's weekly table in pats.parquet
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The length of a slot in pats.parquet
    #[arg(long, value_name = "DURATION", default_value = "5m")]
    slot: Span,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    Pat::slots_in_week(args.slot).map_err(Usage::of)?;
    let plan = |path| Folder::plan(path, ["analysis.json", "pats.parquet"], &args.trace);
    let folder = args.output.as_deref().map(plan).transpose()?;
    let trace = args.reading.read(&args.trace)?;
    let mut options = AnalysisOptions::default();
    (options.at, options.permanent_after) = (args.at, args.permanent_after);
    let analysis = analyze(&trace, &options).map_err(Usage::of)?;
    warn(&analysis.warnings);
    if let Some((folder, path)) = folder.zip(args.output) {
        let json = to_json(&analysis)?;
        folder.write([&|out| out.write_all(json.as_bytes()), &|out| {
            pat_table::write(&trace, args.slot, out)
        }])?;
        note(format_args!("wrote analysis.json and pats.parquet in {}", path.display()));
    }
    terminal.show(&analysis, || {
        vec![
            summary_table(&analysis.trace),
            ccdf("Sessions", analysis.sessions, &analysis.session_ccdf),
            ccdf("Outages", analysis.outages, &analysis.ttr_ccdf),
            permanence(&analysis),
            week(&analysis),
        ]
    })
}

fn share(value: Option<f64>) -> String {
    or_missing(value, |share| format!("{share:.5}"))
}

fn interval(ends: Option<[f64; 2]>) -> String {
    ends.map_or_else(|| MISSING.into(), |[low, high]| format!("{low:.4} to {high:.4}"))
}

fn ccdf(noun: &str, counts: EpisodeCounts, points: &[CcdfPoint]) -> String {
    let EpisodeCounts { completed, open, already_begun, .. } = counts;
    let rows = points
        .iter()
        .map(|it| [hours(it.hours), share(it.kaplan_meier), interval(it.interval), share(it.completed)]);
    format!(
        "{noun}: {completed} completed, {open} still open, {already_begun} left out because their start was not seen\n{}",
        table(&["Longer than", "Kaplan-Meier", "95% interval", "Completed only"], rows)
    )
}

fn permanence(analysis: &Analysis) -> String {
    let heading = format!(
        "F(d), the chance that a peer away for d is gone. Departures that outlast {}: {}. Mean of the other outages: {}.",
        analysis.permanent_after.to_rounded_string(),
        or_missing(analysis.permanent_fraction, percent),
        or_missing(analysis.mttr_hours, hours),
    );
    let rows = (analysis.permanence.iter()).map(|it| {
        [hours(it.hours), share(it.empirical), interval(it.interval), share(it.exponential), share(it.fitted)]
    });
    format!(
        "{}\n{}",
        paragraph(&heading),
        table(&["d", "Empirical", "95% interval", "Exponential", "Fitted"], rows)
    )
}

fn week(analysis: &Analysis) -> String {
    let wall_clock = analysis.trace.start.is_some();
    let days = analysis.weekly_availability.chunks(24).zip(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]);
    let rows = days.zip(1..).map(|((day, weekday), number)| {
        let label = if wall_clock { weekday.to_owned() } else { format!("Day {number}") };
        std::iter::once(label).chain(day.iter().step_by(3).map(|&hour| or_missing(hour, percent)))
    });
    format!(
        "Peers up through the week, {}\n{}",
        if wall_clock { "in UTC" } else { "counted from the start of the trace" },
        table(&["", "00:00", "03:00", "06:00", "09:00", "12:00", "15:00", "18:00", "21:00"], rows)
    )
}
