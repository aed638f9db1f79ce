//! `peertide fit`.

use super::info::summary_table;
use crate::input::{Reading, TRACE_HELP};
use crate::terminal::{Terminal, note, table, warn};
use crate::{Usage, output};
use anyhow::Context;
use peertide_analyzer::{ChurnModel, Episode, Family, Fit, FitOptions, MOST_PHASES, Summary, fit};
use peertide_report::text;
use peertide_trace::write_whole;
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = TRACE_HELP, required = true)]
    trace: Vec<PathBuf>,
    /// Fit one kind of length [default: both, which make a churn model]
    #[arg(long)]
    of: Option<Of>,
    /// Phases of the hyper-exponential [default: chosen by BIC]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MOST_PHASES as i64))]
    phases: Option<u8>,
    /// Any of exponential, hyperexponential, weibull, lognormal, gamma, pareto [default: all]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    family: Vec<Family>,
    /// How often to resample the peers for intervals; 0 gives none
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(..=100_000))]
    resamples: u32,
    /// Decides the resampling
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Take every session, and every gap between two sessions, as exact
    #[arg(long)]
    naive: bool,
    /// Save the best fits as a model for `synth` and `replay`; with --phases, the hyper-exponential ones
    #[arg(short, long, value_name = "MODEL")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Of {
    Uptime,
    Downtime,
}

#[derive(Serialize)]
struct Fitted {
    trace: Summary,
    settings: FitOptions,
    models: Vec<Fit>,
    warnings: Vec<String>,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    if args.phases.is_some() && !args.family.is_empty() && !args.family.contains(&Family::Hyperexponential) {
        return Err(Usage::of("--phases is of the hyperexponential, which --family leaves out").into());
    }
    args.output.iter().try_for_each(|path| output::protect(&args.trace, path))?;
    let trace = args.reading.read(&args.trace)?;
    let mut settings = FitOptions::default();
    (settings.phases, settings.naive) = (args.phases.map(usize::from), args.naive);
    (settings.families, settings.resamples, settings.seed) =
        (args.family, args.resamples as usize, args.seed);

    let mut result =
        Fitted { trace: Summary::of(&trace), settings, models: Vec::new(), warnings: Vec::new() };
    let mut model = ChurnModel::new(None, None);
    (model.trace_digest, model.synthetic) = (Some(result.trace.digest.clone()), trace.synthetic.clone());
    let halves = [
        (Of::Uptime, Episode::Uptime, &mut model.uptime),
        (Of::Downtime, Episode::Downtime, &mut model.downtime),
    ];
    for (_, episode, half) in halves.into_iter().filter(|(of, ..)| args.of.is_none_or(|wanted| wanted == *of))
    {
        let fits =
            fit(&trace, episode, &result.settings).with_context(|| args.trace[0].display().to_string())?;
        let asked = fits
            .models
            .iter()
            .map(|it| &it.distribution)
            .find(|it| args.phases.is_some() && it.family() == Family::Hyperexponential);
        *half = Some(asked.unwrap_or(fits.best()).clone());
        result.models.extend(fits.models);
        result.warnings.extend(fits.warnings);
    }
    warn(&result.warnings);
    if let Some(path) = &args.output {
        write_whole(path, |out| out.write_all(model.to_json().as_bytes()))?;
        note(format_args!("wrote {}", path.display()));
    }
    terminal.show(&result, || {
        vec![summary_table(&result.trace), table(&text::FIT_HEADER, result.models.iter().map(text::fit_row))]
    })
}
