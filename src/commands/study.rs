//! `peertide study`.

use super::info::summary_table;
use crate::flags::{SourceFlags, TargetFlags, WorkloadFlags};
use crate::terminal::{Terminal, paragraph, table};
use peertide_planner::Study;
use peertide_report::{domains, text};
use peertide_scenario::StudyJob;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder for report.html, results.json, scenario.toml and the figures
    #[arg(short, long, value_name = "DIR", default_value = "peertide-study")]
    output: PathBuf,
    /// Also print the trace, the method and all that was tried
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    targets: TargetFlags,
    #[command(flatten)]
    workload: WorkloadFlags,
    #[command(flatten, next_help_heading = None)]
    source: SourceFlags,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut job = StudyJob::default();
    let source = args.source.source()?;
    (job.paths, job.sampling, job.reading) = (source.paths, source.sampling, source.reading);
    (job.output, job.command) = (args.output, reproducing_command(terminal.arguments));
    job.options.targets = args.targets.targets();
    job.options.availability_goal = job.options.targets.availability;
    job.options.zone = job.reading.options.zone.clone().unwrap_or_default();
    args.workload.apply_to_search(&mut job.options.replay);
    args.targets.apply_prices_to(&mut job.options.replay);
    terminal.add_policies(&mut job.options.replay);
    let study = job.run(&terminal.stderr("studying").brief_unless(args.verbose))?;
    terminal.show(&study, || blocks(&study, args.verbose))?;
    terminal
        .note(format_args!("wrote {}, results.json and figures/", job.output.join("report.html").display()));
    Ok(())
}

fn blocks(study: &Study, is_verbose: bool) -> Vec<String> {
    let mut blocks = match &study.plan {
        Some(plan) => super::plan::answer(plan, is_verbose),
        None => vec![paragraph(&text::why_no_plan(study))],
    };
    if study.plan.as_ref().is_none_or(|plan| plan.answer().is_none()) {
        blocks.extend(domains::largest_domain(&study.analysis).as_deref().map(paragraph));
    }
    if is_verbose || study.plan.is_none() {
        blocks.push(summary_table(&study.analysis.trace));
    }
    if let Some(settings) = study.replays.first().filter(|_| is_verbose) {
        blocks.extend([
            paragraph(&format!("{} {}", text::RACE_CAVEAT, text::replay_setup(settings))),
            table(&text::ranking_header(), study.results.iter().map(text::ranking_row)),
            paragraph(&format!("{} {}", text::RANKING_LEGEND, text::SCORE_LEGEND)),
        ]);
    }
    blocks
}

/// This command line, without the flags that do not affect the result.
fn reproducing_command(arguments: &[std::ffi::OsString]) -> String {
    let mut words = vec!["peertide".to_owned()];
    let mut given = arguments.iter().map(|word| word.display().to_string());
    while let Some(word) = given.next() {
        match word.as_str() {
            "-o" | "--output" | "--threads" => drop(given.next()),
            "-v" | "--verbose" => {}
            _ if ["-o", "--output=", "--threads=", "--json"].iter().any(|flag| word.starts_with(flag)) => {}
            _ if word.chars().all(|c| c.is_alphanumeric() || "-_./:,=".contains(c)) => words.push(word),
            _ => words.push(format!("'{}'", word.replace('\'', r"'\''"))),
        }
    }
    words.join(" ")
}
