//! What `replay -o` writes.

use super::Part;
use crate::output::Folder;
use crate::parquet_file::{self, floats, integers, repeated, texts};
use arrow_array::ArrayRef;
use peertide_replay::details::{Details, Load, Moment};
use std::io::{self, Write};

pub(super) const NAMES: [&str; 4] =
    ["results.json", "series.parquet", "peers.parquet", "cost-availability.svg"];

type Columns = Vec<(&'static str, ArrayRef)>;

pub(super) fn write(folder: &Folder<4>, json: &str, parts: &[Part]) -> anyhow::Result<()> {
    let curves: Vec<_> = parts.iter().map(|part| (part.name.as_deref(), &part.race)).collect();
    let figure = peertide_report::cost_availability_svg(&curves, parts[0].trace.synthetic.as_deref());
    folder.write([
        &|out| out.write_all(json.as_bytes()),
        &|out| each_run(out, "series", parts, |_, run| series(&run.series)),
        &|out| each_run(out, "loads", parts, |part, run| loads(&part.peer_names, &run.loads)),
        &|out| out.write_all(figure.as_bytes()),
    ])
}

/// One table of all runs, each row led by the run that it belongs to.
fn each_run(
    out: impl Write + Send,
    kind: &str,
    parts: &[Part],
    columns: impl Fn(&Part, &Details) -> Columns,
) -> io::Result<()> {
    let scores = parts.iter().flat_map(|part| part.race.results.iter().map(move |score| (part, score)));
    let runs = scores
        .flat_map(|(part, score)| (1..).zip(&score.details).map(move |(run, it)| (part, score, run, it)));
    let batches = runs.map(|(part, score, run, details)| {
        let own = columns(part, details);
        let rows = own[0].1.len();
        let lead = [
            ("variant", repeated(part.name.as_deref(), rows)),
            ("placement", repeated(Some(&score.placement.to_string()), rows)),
            ("detector", repeated(Some(&score.detector.to_string()), rows)),
            ("run", integers((0..rows).map(|_| run))),
        ];
        lead.into_iter().chain(own).collect()
    });
    let trace = &parts[0].trace;
    let about = [("trace_digest", Some(trace.digest.clone())), ("synthetic", trace.synthetic.clone())];
    parquet_file::write(out, kind, &about, batches)
}

fn series(moments: &[Moment]) -> Columns {
    vec![
        ("hours", floats(moments.iter().map(|it| Some(it.hours)))),
        ("peers_online", integers(moments.iter().map(|it| it.peers_online))),
        ("availability", floats(moments.iter().map(|it| it.availability))),
        ("mean_remaining", floats(moments.iter().map(|it| Some(it.mean_remaining)))),
        ("objects_lost", integers(moments.iter().map(|it| it.objects_lost))),
        ("upload_kbit_s", floats(moments.iter().map(|it| it.upload_kbit_s))),
        ("repairs_open", integers(moments.iter().map(|it| it.repairs_open))),
    ]
}

fn loads(names: &[String], loads: &[Load]) -> Columns {
    vec![
        ("peer", texts(names[..loads.len()].iter().map(|name| Some(name.as_str())))),
        ("fragments", integers(loads.iter().map(|it| it.fragments))),
        ("sent_bytes", floats(loads.iter().map(|it| Some(it.sent_bytes)))),
        ("received_bytes", floats(loads.iter().map(|it| Some(it.received_bytes)))),
    ]
}
