//! `peertide synth`.

use super::convert::{Destination, show_written};
use crate::flags::SamplingFlags;
use crate::terminal::Terminal;
use peertide_scenario::SynthJob;
use peertide_trace::Span;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sampling: SamplingFlags,
    /// The length of the trace
    #[arg(long, default_value = "90d")]
    duration: Span,
    /// The seed of all random choices; the same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut job = SynthJob::default();
    (job.sampling, job.duration, job.seed) = (args.sampling.sampling(), args.duration, args.seed);
    (job.output, job.format) = (args.destination.output, args.destination.to);
    let trace = job.run(&terminal.stderr("sampling"))?;
    show_written(&trace, &job.output, terminal)
}
