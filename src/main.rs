//! The `peertide` command line.

/// Pairs each name with the text of its TOML file in a folder of `data/`.
macro_rules! built_in {
    ($folder:literal: $($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../data/", $folder, "/", $name, ".toml")))),+]
    };
}

mod commands;
mod input;
mod output;
mod parquet_file;
mod presets;
mod scenario;
mod source;
mod terminal;
mod workload;

use clap::Parser;
use commands::Command;
use std::io::ErrorKind;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;
use std::sync::Mutex;
use terminal::Terminal;

/// Measure how peers come and go, and find the storage policy that suits them.
#[derive(Parser)]
#[command(version, after_help = "Start with `peertide study`, which needs no input and no network.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document instead of tables
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZeroUsize>,
}

/// Flags that are wrong whatever the input is. They end with status 2, like those clap refuses.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

impl Usage {
    fn of(problem: impl ToString) -> Self {
        Self(problem.to_string())
    }
}

static LATEST_PANIC: Mutex<String> = Mutex::new(String::new());

fn main() -> ExitCode {
    let cli = Cli::parse();
    // The Parquet reader turns its decoder's panics into errors, so a panic is shown only if it gets here.
    panic::set_hook(Box::new(|info| {
        if let Ok(mut latest) = LATEST_PANIC.lock() {
            *latest = info.to_string();
        }
    }));
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| run(cli))).unwrap_or_else(|_| {
        let cause = LATEST_PANIC.lock().map(|latest| latest.clone()).unwrap_or_default();
        Err(anyhow::anyhow!("peertide has a bug; please report it with this command: {cause}"))
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::note(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
        }
    }
}

/// As after `-o /dev/stdout | head`: the reader has all that it wants.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(peertide_trace::Error::Write { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe)
}

fn run(cli: Cli) -> anyhow::Result<()> {
    if let Some(threads) = cli.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get().min(1024)).build_global()?;
    }
    cli.command.run(Terminal { json: cli.json })
}
