//! `peertide synth`.

use super::convert::Destination;
use crate::presets::Sampling;
use crate::terminal::Terminal;
use peertide_trace::Span;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sampling: Sampling,
    /// The length of the trace
    #[arg(long, default_value = "90d")]
    duration: Span,
    /// Decides every random choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    args.destination
        .write(args.sampling.model.as_slice(), terminal, || args.sampling.sample(args.duration, args.seed))
}
