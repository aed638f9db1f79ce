//! `peertide plan`.

use super::assess::{figures_table, lines};
use super::info::summary_table;
use crate::flags::{SourceFlags, TargetFlags, WorkloadFlags};
use crate::interruption;
use crate::terminal::{Terminal, paragraph, table};
use peertide_planner::Plan;
use peertide_report::{design, domains, plan as words};
use peertide_scenario::PlanJob;
use std::path::PathBuf;

/// Of the answer, which leaves room for a few notes and warnings within 30.
const MOST_LINES: usize = 24;
const NEXT_BEST: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// The folder for scenario.toml, results.json and frontier.svg
    #[arg(short, long, value_name = "DIR", default_value = "peertide-plan")]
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
    let mut job = PlanJob::default();
    (job.targets, job.source, job.output) = (args.targets.targets(), args.source.source()?, args.output);
    args.workload.apply_to_search(&mut job.settings);
    terminal.add_policies(&mut job.settings);
    let planned =
        job.run(&terminal.stderr("planning").brief_unless(args.verbose).stopping_at_interruption()?)?;
    terminal.show(&planned, || {
        let mut blocks = answer(&planned.plan, args.verbose);
        if args.verbose {
            blocks.push(summary_table(&planned.plan.trace));
        }
        blocks
    })?;
    if planned.plan.interrupted { Err(interruption::Interrupted.into()) } else { Ok(()) }
}

pub(super) fn answer(plan: &Plan, is_verbose: bool) -> Vec<String> {
    let mut blocks = vec![paragraph(&words::choice(plan))];
    if plan.interrupted {
        blocks.extend(plan.unconfirmed.as_ref().map(|it| figures_table(it, Some(&plan.targets))));
        return blocks;
    }
    blocks.extend(plan.answer().map(|it| figures_table(it, Some(&plan.targets))));
    let worst = plan.answer().and_then(|it| domains::worst_domain(it, &plan.targets.survive));
    let sure = (plan.answer().and_then(design::loss_in_words).into_iter())
        .chain(plan.answer().and_then(design::fill))
        .chain(worst)
        .chain(design::confidence(&plan.confidence, is_verbose))
        .chain(words::backtest(plan));
    blocks.push(lines(sure.chain(design::synthetic(&plan.trace))));
    let Some(answer) = plan.answer() else { return blocks };
    if is_verbose {
        blocks.extend([table(&words::HEADER, words::rows(plan)), paragraph(words::LEGEND)]);
        blocks.extend(
            (!answer.stress.is_empty())
                .then(|| table(&domains::STRESS_HEADER, domains::stress_rows(answer, true))),
        );
        blocks.extend(design::method(answer).iter().map(|text| paragraph(text)));
    } else {
        // Long reasons leave less room for the other choices.
        let used: usize = blocks.iter().map(|block| block.lines().count() + 1).sum();
        let rows = words::next_best(plan, MOST_LINES.saturating_sub(used + 1).min(NEXT_BEST));
        blocks.extend((!rows.is_empty()).then(|| table(&words::NEXT_BEST_HEADER, rows)));
    }
    blocks
}
