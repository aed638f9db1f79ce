//! `peertide plan`.

pub(super) mod scenario_file;

use crate::Usage;
use crate::output::Folder;
use crate::scenario::Variant;
use crate::source::SourceFlags;
use crate::terminal::{Terminal, paragraph, progress, table, to_json, warn};
use crate::workload::{Workload, set};
use peertide_planner::{Cost, Error, Plan, StudyOptions, Targets, plan};
use peertide_report::{plan as words, text};
use peertide_trace::{Rate, Size};
use scenario_file::ScenarioFile;
use serde::Serialize;
use std::path::PathBuf;

/// The targets and limits, which `study` shares.
#[derive(clap::Args)]
#[command(next_help_heading = "Targets and limits")]
pub struct TargetFlags {
    /// The share of the time that objects should be readable [default: 0.99]
    #[arg(long, value_name = "SHARE", value_parser = crate::workload::share)]
    availability: Option<f64>,
    /// The share of the objects that may be lost in a year [default: 0.001]
    #[arg(long, value_name = "SHARE", value_parser = crate::workload::share)]
    loss_per_year: Option<f64>,
    /// The most that the mean peer may upload for repairs; --upload is the speed of its link
    #[arg(long, value_name = "RATE")]
    max_upload: Option<Rate>,
    /// The most bytes stored for each byte of data
    #[arg(long, value_name = "FACTOR")]
    max_overhead: Option<f64>,
    /// The data to store in all, instead of --objects
    #[arg(long, value_name = "SIZE", conflicts_with = "objects")]
    amount: Option<Size>,
    /// What to keep low: storage, upload, or both, which is their product
    #[arg(long, value_name = "COST", default_value = "both", value_parser = ["both", "storage", "upload"], hide_possible_values = true)]
    minimize: String,
}

impl TargetFlags {
    pub fn targets(&self) -> Result<Targets, Usage> {
        let mut targets = Targets::default();
        set(&mut targets.availability, self.availability);
        set(&mut targets.loss_per_year, self.loss_per_year);
        (targets.most_upload, targets.most_overhead, targets.amount) =
            (self.max_upload, self.max_overhead, self.amount);
        targets.minimize = match self.minimize.as_str() {
            "storage" => Cost::Storage,
            "upload" => Cost::Upload,
            _ => Cost::Both,
        };
        targets.check().map_err(Usage::of)?;
        Ok(targets)
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// The folder for scenario.toml, results.json and frontier.svg
    #[arg(short, long, value_name = "DIR", default_value = "peertide-plan")]
    output: PathBuf,
    #[command(flatten)]
    targets: TargetFlags,
    #[command(flatten)]
    workload: Workload,
    #[command(flatten, next_help_heading = None)]
    source: SourceFlags,
}

#[derive(Serialize)]
struct Planned<'a> {
    /// The file that reruns the answer.
    scenario: String,
    #[serde(flatten)]
    plan: &'a Plan,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let (targets, mut settings) = (args.targets.targets()?, StudyOptions::default().replay);
    args.workload.apply_to(&mut settings);
    settings.check().map_err(Usage::of)?;
    let origin = args.source.origin(&Variant::default())?;
    let folder = Folder::plan(&args.output, ["results.json", "frontier.svg"], origin.inputs())?;
    let file = ScenarioFile::plan(&args.output, &origin, &args.source.reading)?;
    anyhow::ensure!(
        !file.is_taken(),
        "{} was not written by a plan; choose another output",
        file.path.display()
    );

    let source = args.source.load(&origin, &mut settings)?;
    let plan =
        plan(source.churn(), &targets, &settings, progress("planning")).map_err(|error| match error {
            Error::InvalidTarget(_) => anyhow::Error::new(Usage::of(error)),
            other => other.into(),
        })?;
    warn(&plan.warnings);
    let planned = Planned { scenario: file.path.display().to_string(), plan: &plan };
    let (json, figure) = (to_json(&planned)?, words::frontier_svg(&plan));
    folder.write([&|out| out.write_all(json.as_bytes()), &|out| out.write_all(figure.as_bytes())])?;
    file.write(Some(&plan), source.churn())?;
    terminal.show(&planned, || {
        let setup = plan.answer().map(|answer| paragraph(&text::replay_setup(&answer.settings)));
        [super::info::summary_table(&plan.trace)].into_iter().chain(setup).chain(blocks(&plan)).collect()
    })
}

pub(super) fn blocks(plan: &Plan) -> Vec<String> {
    let verdict = words::verdict(plan);
    // The answer comes last, where the eye lands.
    let paragraphs = verdict.iter().skip(1).chain(verdict.first()).map(|text| paragraph(text));
    [table(&words::HEADER, words::rows(plan)), paragraph(words::LEGEND)]
        .into_iter()
        .chain(paragraphs)
        .collect()
}
