//! What peertide writes opens in other programs.

use crate::support::{Scratch, assert_has, assert_near, in_repository, succeeds};
use serde_json::Value;

#[test]
#[ignore = "needs pyarrow and DuckDB"]
fn duckdb_and_pyarrow_agree_with_us_and_their_edits_read_back() {
    let scratch = Scratch::new();
    succeeds(scratch.program("cp", "-r").arg(in_repository("tests/fixtures/v1/crawl")).arg("."));
    let info = scratch.json("synth --peers 30 --duration 21d -o trace.parquet");
    scratch.succeeds("analyze trace.parquet -o analysis");
    let replayed = scratch.json("replay trace.parquet --objects 50 -o replay");
    let printed =
        succeeds(scratch.program("python3", "").arg(in_repository("tests/helpers/parquet_tools.py")));
    let theirs: Value = serde_json::from_str(&printed.stdout).unwrap();

    let availability = info["mean_availability"].as_f64().unwrap();
    assert_near(&theirs["availability"], availability, 1e-12);
    assert_near(&theirs["loads"], 1.0, 1e-9);
    assert_near(&theirs["series"], replayed["results"][0]["availability"].as_f64().unwrap(), 0.002);
    assert_near(&theirs["pat_availability"], availability, 1e-6);
    assert_near(
        &theirs["probe_availability"],
        scratch.json("info crawl")["mean_availability"].as_f64().unwrap(),
        1e-12,
    );
    assert_eq!(
        (&theirs["pat_slots"], &theirs["rounds"], &theirs["probes"]),
        (&2016.into(), &26.into(), &52.into())
    );

    assert_near(&scratch.json("info edited.parquet")["mean_availability"], availability, 1e-12);
    assert_eq!(scratch.json("info sessions.parquet")["sessions"], info["sessions"]);
    assert_has(&scratch.succeeds("info edited.parquet").stderr, "unless you edited it");
    assert_eq!(scratch.trace("edited.parquet").peers()[0].attributes.upload, "6kbit/s".parse().ok());
    assert_has(&scratch.fails(1, "info newer.parquet"), "trace format version 2 is newer");
    assert_has(&scratch.fails(1, "info analysis/pats.parquet"), "kind \"pats\"");
}
