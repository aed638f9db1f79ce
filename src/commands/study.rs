//! `peertide study`.

use super::info::summary_table;
use super::plan::TargetFlags;
use super::plan::scenario_file::ScenarioFile;
use crate::Usage;
use crate::input::{Reading, TRACE_HELP};
use crate::output::{Fill, Folder};
use crate::source::Origin;
use crate::terminal::{Terminal, note, paragraph, progress, table, to_json, warn};
use crate::workload::Workload;
use peertide_planner::{Study, StudyOptions, study};
use peertide_replay::Churn;
use peertide_report::{FIGURE_NAMES, figure_files, text};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = format!("{TRACE_HELP} [default: a built-in synthetic trace]"))]
    trace: Vec<PathBuf>,
    /// The folder for report.html, results.json, scenario.toml and the figures
    #[arg(short, long, value_name = "DIR", default_value = "peertide-study")]
    output: PathBuf,
    #[command(flatten)]
    targets: TargetFlags,
    #[command(flatten)]
    workload: Workload,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut options = StudyOptions::default();
    options.targets = args.targets.targets()?;
    options.availability_goal = options.targets.availability;
    options.zone = args.reading.zone();
    args.workload.apply_to(&mut options.replay);
    options.replay.check().map_err(Usage::of)?;
    let source = &args.trace;
    let folder = Folder::plan(&args.output, file_names(), source)?;
    refuse_foreign_figures(&args.output)?;
    let file = ScenarioFile::plan(&args.output, &Origin::Files(source.clone()), &args.reading)?;

    let (trace, mended) = args.reading.read_with_warnings(source)?;
    let mut study = study(&trace, &options, progress("racing policies"))?;
    warn(&study.warnings);
    study.warnings.splice(..0, mended);
    write(&folder, &study, &title(source))?;
    match file.is_taken() {
        true => {
            warn([format_args!("{} was not written by a plan, so it is left as it is", file.path.display())])
        }
        false => file.write(study.plan.as_ref(), Churn::Recorded(&trace))?,
    }
    terminal.show(&study, || blocks(&study))?;
    note(format_args!("wrote {}, results.json and figures/", args.output.join("report.html").display()));
    Ok(())
}

const FILES: usize = 2 + 2 * FIGURE_NAMES.len();

fn file_names() -> [String; FILES] {
    std::array::from_fn(|at| match at {
        0 => "report.html".into(),
        1 => "results.json".into(),
        _ => format!("figures/{}.{}", FIGURE_NAMES[at / 2 - 1], ["svg", "csv"][at % 2]),
    })
}

/// A study replaces or removes the figures of the one before, whose page lists them, and no other file.
fn refuse_foreign_figures(folder: &Path) -> anyhow::Result<()> {
    let earlier = std::fs::read_to_string(folder.join("report.html")).unwrap_or_default();
    for name in file_names().iter().filter_map(|name| name.strip_prefix("figures/")) {
        let path = folder.join("figures").join(name);
        anyhow::ensure!(
            !path.exists() || earlier.contains(&format!("download=\"{name}\"")),
            "{} is not of the study in that folder; move it, or choose another output",
            path.display()
        );
    }
    Ok(())
}

fn write(folder: &Folder<FILES>, study: &Study, title: &str) -> anyhow::Result<()> {
    let (page, json) = (peertide_report::html(study, title, &reproducing_command()), to_json(study)?);
    let figures = figure_files(study);
    let contents: [_; FILES] = std::array::from_fn(|at| match at {
        0 => Some(page.as_bytes()),
        1 => Some(json.as_bytes()),
        _ => figures[at / 2 - 1].as_ref().map(|files| [files.svg.as_bytes(), &files.csv][at % 2]),
    });
    let fills =
        contents.map(|bytes| bytes.map(|bytes| move |out: &mut (dyn Write + Send)| out.write_all(bytes)));
    folder.write_or_remove(fills.each_ref().map(|fill| fill.as_ref().map(|fill| fill as Fill<'_>)))
}

fn blocks(study: &Study) -> Vec<String> {
    let mut blocks = vec![summary_table(&study.analysis.trace)];
    if let Some(settings) = study.replays.first() {
        blocks.extend([
            paragraph(&text::replay_setup(settings)),
            table(&text::ranking_header(), study.results.iter().map(text::ranking_row)),
            paragraph(&format!("{} {}", text::RANKING_LEGEND, text::SCORE_LEGEND)),
        ]);
    }
    blocks.extend(
        study.plan.as_ref().map_or_else(|| vec![paragraph(&text::verdict(study))], super::plan::blocks),
    );
    blocks
}

fn title(sources: &[PathBuf]) -> String {
    let names: Vec<_> = sources
        .iter()
        .map(|path| path.file_name().unwrap_or(path.as_os_str()).display().to_string())
        .collect();
    if names.is_empty() { "Built-in synthetic trace".into() } else { names.join(", ") }
}

/// This command line, without the flags that do not affect the result.
fn reproducing_command() -> String {
    let mut words = vec!["peertide".to_owned()];
    let mut given = std::env::args_os().skip(1).map(|word| word.display().to_string());
    while let Some(word) = given.next() {
        match word.as_str() {
            "-o" | "--output" | "--threads" => drop(given.next()),
            _ if ["-o", "--output=", "--threads=", "--json"].iter().any(|flag| word.starts_with(flag)) => {}
            _ if word.chars().all(|c| c.is_alphanumeric() || "-_./:,=".contains(c)) => words.push(word),
            _ => words.push(format!("'{}'", word.replace('\'', r"'\''"))),
        }
    }
    words.join(" ")
}
