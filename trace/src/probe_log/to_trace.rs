//! Turns probes into intervals. A probe speaks for its whole round and for no other time.

use super::{KIND, Outcome, folder};
use crate::roster::Roster;
use crate::table::Table;
use crate::{Error, Peer, ReadOptions, Span, State, Time, Trace, Window};
use arrow_array::{StringArray, TimestampMillisecondArray};
use std::path::{Path, PathBuf};

pub(crate) fn read_folder(path: &Path, options: &ReadOptions) -> Result<Trace, Error> {
    read_files(path, &folder::files_ending(path, ".parquet")?, options)
}

pub(crate) fn read_files(source: &Path, files: &[PathBuf], options: &ReadOptions) -> Result<Trace, Error> {
    let mut roster = Roster::<Option<(Peer, Window)>>::new();
    let (mut whole, mut resolution) = (None, None);
    for file in files {
        let table = Table::open(file)?;
        table.expect(&KIND)?;
        let interval: Span = table.required("interval")?;
        if interval <= Span::ZERO {
            return Err(table.bad_entry("interval"));
        }
        resolution = resolution.max(Some(interval));
        for batch in table.batches(&["round_start", "peer", "outcome"])? {
            let batch = batch?;
            let starts = batch.required::<TimestampMillisecondArray>("round_start")?;
            let (ids, outcomes) =
                (batch.required::<StringArray>("peer")?, batch.required::<StringArray>("outcome")?);
            for row in 0..batch.len() {
                let start = Time::checked(starts.value(row).saturating_mul(1000));
                let start = start.ok_or_else(|| batch.bad_row(row, "round_start is out of range"))?;
                let round = Window::new(start, start + interval);
                let state =
                    match outcomes.value(row).parse().map_err(|problem| batch.bad_row(row, problem))? {
                        Outcome::LocalError => State::Unknown,
                        outcome if options.up_outcomes.contains(&outcome) => State::Up,
                        _ => State::Down,
                    };
                let id = ids.value(row);
                let (peer, previous) = roster.entry(id).get_or_insert_with(|| (Peer::new(id), round));
                if round.start < previous.start {
                    return Err(batch.bad_row(row, "the peer's probes are not in order of time"));
                }
                // A crawl restarted a moment late has missed no round.
                let punctual = round.start - previous.end < interval / 2;
                peer.record(
                    Window::new(if punctual { start.min(previous.end) } else { start }, round.end),
                    state,
                );
                *previous = round;
                whole = Some(round.hull(whole));
            }
        }
    }
    let whole = whole.ok_or_else(|| {
        Error::content(
            source,
            "holds no probes; name a trace file, or a crawl folder once its first round has ended",
        )
    })?;
    let mut trace = Trace::new(whole, roster.into_entries().filter_map(|(_, seen)| Some(seen?.0)).collect());
    (trace.wall_clock, trace.resolution) = (true, resolution);
    Ok(trace)
}
