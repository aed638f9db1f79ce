//! `peertide durability`.

mod figure;
mod lifetime;
mod loss;

use crate::terminal::Terminal;

#[derive(clap::Subcommand)]
pub enum Command {
    /// An object's lifetime and availability, by the Markov chains of Dandoush et al.
    #[command(after_help = "Examples:\n  \
        peertide durability lifetime --data 8 --parity 17 --threshold 9 \\\n      \
        --on-time 0.592:0.094h,0.408:3.704h --off-time 0.522h \\\n      \
        --persistence 0.8 --repair-time 34m --horizon 1y\n  \
        peertide durability lifetime --preset condor --data 8 --parity 1..30 \\\n      \
        --threshold all --horizon 1y -o grid")]
    Lifetime(Box<lifetime::Args>),
    /// The mean time to data loss (MTTDL) of buddy, chain and global placement, after Caron et al.
    #[command(after_help = "Example:\n  \
        peertide durability mttdl --peers 1005 --blocks 100000 --data 9 --parity 6 \\\n      \
        --failure-probability 1e-3")]
    Mttdl(loss::MttdlArgs),
    /// The chance of losing a block during one repair, and the neighbourhood that keeps repairs short
    #[command(after_help = "Example:\n  \
        peertide durability repair --data 9 --parity 6 --threshold 4 \\\n      \
        --peer-lifetime 90d --repair-time 49h --stored 600MB --upload 6kbit/s")]
    Repair(loss::RepairArgs),
}

impl Command {
    pub fn run(self, terminal: Terminal) -> anyhow::Result<()> {
        match self {
            Self::Lifetime(args) => lifetime::run(*args, terminal),
            Self::Mttdl(args) => loss::run_mttdl(&args, terminal),
            Self::Repair(args) => loss::run_repair(&args, terminal),
        }
    }
}
