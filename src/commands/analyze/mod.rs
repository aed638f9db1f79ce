//! `peertide analyze`.

mod pat_file;
mod tables;

use crate::Usage;
use crate::input::{Reading, TRACE_HELP};
use crate::output::Folder;
use crate::terminal::{Terminal, note, to_json, warn};
use anyhow::Context;
use peertide_analyzer::{Analysis, AnalysisOptions, Calendar, Neighbours, Pat, analyze};
use peertide_trace::{Peer, Span, Trace, Zone};
use serde::Serialize;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = TRACE_HELP, required = true)]
    trace: Vec<PathBuf>,
    /// The durations at which to give the curves [default: from 1h to 30d, within the trace's span]
    #[arg(long, value_delimiter = ',', value_name = "DURATIONS")]
    at: Vec<Span>,
    /// An outage longer than this is permanent [default: 30d, or a quarter of a shorter trace]
    #[arg(long, value_name = "DURATION")]
    permanent_after: Option<Span>,
    /// Write analysis.json, and each peer's availability table in pats.parquet
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The length of a slot
    #[arg(long, value_name = "DURATION", default_value = "5m", help_heading = TABLES)]
    slot: Span,
    /// Tables of a day instead of a week
    #[arg(long, help_heading = TABLES)]
    daily: bool,
    /// The zone in which the week starts on Monday at 00:00 [default: --timezone, or UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true, help_heading = TABLES)]
    pat_timezone: Option<Zone>,
    /// Let old weeks count less: half as much for each such span of age
    #[arg(long, value_name = "DURATION", help_heading = TABLES)]
    half_life: Option<Span>,
    /// Count a peer only while one of so many neighbours is online to see it
    #[arg(long, value_name = "N", help_heading = TABLES)]
    neighbours: Option<NonZeroUsize>,
    /// List the ten peers whose tables are most like this one's
    #[arg(long, value_name = "PEER", help_heading = TABLES)]
    similar_to: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

const TABLES: &str = "Availability tables";

#[derive(Serialize)]
struct Analyzed {
    #[serde(flatten)]
    analysis: Analysis,
    #[serde(skip_serializing_if = "Option::is_none")]
    similar: Option<Vec<Similar>>,
}

#[derive(Serialize)]
struct Similar {
    peer: String,
    similarity: f64,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut options = AnalysisOptions::default();
    (options.at, options.permanent_after, options.neighbours) =
        (args.at, args.permanent_after, args.neighbours.map(usize::from));
    (options.pat.slot, options.pat.daily, options.pat.half_life) = (args.slot, args.daily, args.half_life);
    options.pat.zone = args.pat_timezone.unwrap_or_else(|| args.reading.zone());
    options.fault_share = args.reading.selection.fault_share;
    options.pat.slots().map_err(Usage::of)?;
    let plan = |path| Folder::plan(path, ["analysis.json", "pats.parquet"], &args.trace);
    let folder = args.output.as_deref().map(plan).transpose()?;

    let trace = args.reading.read(&args.trace)?;
    let calendar = Calendar::new(&trace, trace.window(), &options.pat)?;
    let neighbours = options.neighbours.map(|count| Neighbours::new(&trace, count));
    let pat_of =
        |peer: &Peer| calendar.pat([neighbours.as_ref().map(|it| it.view_of(peer)).as_ref().unwrap_or(peer)]);
    let similar = args.similar_to.map(|id| most_similar(&trace, &id, pat_of)).transpose()?;
    let result = Analyzed { analysis: analyze(&trace, &options).map_err(Usage::of)?, similar };
    warn(&result.analysis.warnings);
    if let Some((folder, path)) = folder.zip(args.output) {
        let json = to_json(&result)?;
        folder.write([&|out| out.write_all(json.as_bytes()), &|out| {
            pat_file::write(&trace, &options.pat, pat_of, out)
        }])?;
        note(format_args!("wrote analysis.json and pats.parquet in {}", path.display()));
    }
    terminal.show(&result, || tables::all(&result))
}

fn most_similar(trace: &Trace, id: &str, pat_of: impl Fn(&Peer) -> Pat) -> anyhow::Result<Vec<Similar>> {
    let own = trace.peers().iter().find(|peer| peer.id() == id);
    let own = pat_of(own.with_context(|| format!("the trace has no peer {id:?}; `export` lists its peers"))?);
    let others = trace.peers().iter().filter(|peer| peer.id() != id);
    let mut similar: Vec<_> = others
        .filter_map(|peer| {
            Some(Similar { similarity: own.similarity(&pat_of(peer))?, peer: peer.id().into() })
        })
        .collect();
    similar.sort_by(|a, b| b.similarity.total_cmp(&a.similarity));
    similar.truncate(10);
    Ok(similar)
}
