//! `peertide assess`.

use super::info::summary_table;
use crate::flags::{RepairFlags, SourceFlags, TargetFlags, WorkloadFlags};
use crate::terminal::{Terminal, paragraph, table};
use clap::builder::PossibleValuesParser;
use peertide_planner::{Assessment, Candidate, Targets};
use peertide_replay::Settings;
use peertide_report::{design, domains};
use peertide_scenario::{AssessJob, system_names};

#[derive(clap::Args)]
#[command(mut_arg("placement", |it| it.help("One of those that `replay` takes [default: global]").value_name("NAME")))]
#[command(mut_arg("detector", |it| it.help("One of those that `replay` takes [default: protector]").value_name("NAME")))]
#[command(mut_arg("warm_up", |it| it.help("Time in which objects reach their long-run condition [default: three of the peers' lifetimes, from 90d to 1y]")))]
#[command(mut_arg("minimize", |it| it.help("What a change to a --system should keep low: price, storage, upload, or both")), mut_arg("max_fragments", |it| it.hide(true)))]
pub struct Args {
    /// A built-in scenario or a TOML file, such as a plan's, whose settings the other flags override
    #[arg(long, value_name = "NAME|FILE")]
    scenario: Option<String>,
    /// A storage system with its default settings, which the other flags override; `peertide scenarios NAME` shows them
    #[arg(long, value_name = "NAME", conflicts_with = "scenario", value_parser = PossibleValuesParser::new(system_names()))]
    system: Option<String>,
    /// Also print the trace, the method and more failure domains
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    repair: RepairFlags,
    #[command(flatten)]
    targets: TargetFlags,
    #[command(flatten)]
    workload: WorkloadFlags,
    #[command(flatten, next_help_heading = None)]
    source: SourceFlags,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let (mut job, targets, stderr) =
        (AssessJob::default(), args.targets.targets(), terminal.stderr("assessing"));
    (job.system, job.scenario, job.source) = (args.system, args.scenario, args.source.source()?);
    job.targets = (args.targets.are_given() || job.system.is_some()).then_some(targets);
    let apply_flags = |settings: &mut Settings| {
        args.repair.apply_to(settings);
        args.workload.apply_to(settings);
        args.targets.apply_prices_to(settings);
        terminal.add_policies(settings);
    };
    let assessment = job.run(apply_flags, &stderr)?;
    terminal.show(&assessment, || {
        let change = job.system.as_ref().map(|_| paragraph(&design::change(&assessment)));
        blocks(&assessment, args.verbose).into_iter().chain(change).collect()
    })
}

fn blocks(
    Assessment { confidence, design, targets, trace, .. }: &Assessment,
    is_verbose: bool,
) -> Vec<String> {
    let mut blocks =
        vec![paragraph(&format!("{}:", design::name(design))), figures_table(design, targets.as_ref())];
    blocks.extend(
        (!design.stress.is_empty())
            .then(|| table(&domains::STRESS_HEADER, domains::stress_rows(design, is_verbose))),
    );
    let survival = targets.as_ref().and_then(|it| domains::survival(design, &it.survive));
    blocks.push(lines(
        design::loss_in_words(design)
            .into_iter()
            .chain([design::prices(design)])
            .chain(design::fill(design))
            .chain(survival)
            .chain(targets.as_ref().and_then(|it| design::not_assured(design, it)))
            .chain(domains::added_failures(design))
            .chain(design::confidence(confidence, true))
            .chain(design::synthetic(trace)),
    ));
    if is_verbose {
        blocks
            .extend(design::method(design).iter().map(|text| paragraph(text)).chain([summary_table(trace)]));
    }
    blocks
}

pub(super) fn figures_table(design: &Candidate, targets: Option<&Targets>) -> String {
    table(
        &design::FIGURES_HEADER[..3 + usize::from(targets.is_some())],
        design::figure_cells(design, targets),
    )
}

/// Paragraphs with no blank line between them.
pub(super) fn lines(paragraphs: impl Iterator<Item = String>) -> String {
    paragraphs.map(|text| paragraph(&text)).collect::<Vec<_>>().join("\n")
}
