//! The commands that work on traces, one after another.

use crate::support::{Scratch, assert_has, assert_near, succeeds};
use peertide_analyzer::{Calendar, PatOptions};
use peertide_trace::Peer;
use serde_json::Value;

#[test]
fn the_built_in_offices_are_up_in_their_local_working_hours() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --peers 400 --duration 28d -o mixed.parquet");
    let trace = scratch.trace("mixed.parquet");
    let in_tokyo =
        |peer: &&Peer| peer.id().starts_with("office") && peer.attributes.country.as_deref() == Some("JP");
    let pat = Calendar::new(&trace, trace.window(), &PatOptions::hourly())
        .unwrap()
        .pat(trace.peers().iter().filter(in_tokyo));
    let local = |day: usize, hour: usize| pat.availabilities().nth(day * 24 + hour - 9).flatten().unwrap();
    assert!(local(2, 15) > 2.0 * local(2, 5) && local(2, 15) > 2.0 * local(6, 15));
}

#[test]
fn a_trace_keeps_its_digest_through_both_formats() {
    let scratch = Scratch::new();
    scratch.write("hand.avt", "a 2 0 3600 7200 10800.5\nb 1 1800 14400\nc 0\n");
    let info = scratch.json("info hand.avt");
    assert_eq!((&info["peers"], &info["sessions"], &info["span_hours"]), (&3.into(), &3.into(), &4.0.into()));
    assert_near(&info["mean_availability"], (3600.0 + 3600.5 + 12600.0) / (3.0 * 14400.0), 1e-12);
    scratch.succeeds("import hand.avt -o stored.parquet");
    scratch.succeeds("export stored.parquet -o back.txt --to avt");
    assert_eq!(scratch.json("info stored.parquet"), info);
    assert_eq!(scratch.read("back.txt"), scratch.read("hand.avt"));
}

#[test]
fn a_fitted_model_samples_a_trace_like_the_one_that_it_came_from() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --preset maze --peers 300 --duration 60d -o maze.parquet");
    scratch.succeeds("fit maze.parquet -o model.json");
    assert_has(
        &scratch.succeeds("synth --model model.json --peers 300 --duration 60d --seed 2 -o again.avt").stderr,
        "wrote",
    );
    let fitted = scratch.json("fit again.avt --of downtime");
    assert_has(fitted["trace"]["synthetic"].as_str().unwrap(), "model.json, seed 2");
    assert_eq!(fitted["models"][0]["family"], "exponential");
    assert_near(&fitted["models"][0]["mean_hours"], 12.3, 0.4);
    assert_near(&fitted["models"][0]["permanent_fraction"], 0.01214, 0.003);
}

#[test]
fn replay_gives_a_row_a_combination_and_a_tighter_cap_slows_repairs() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --preset maze --peers 200 --duration 60d -o maze.parquet");
    let replay = |upload: &str| {
        let policies = "--placement random,pat --detector oracle,timeout:24h,protector";
        scratch.json(&format!(
            "replay maze.parquet {policies} --data 2 --parity 8 --objects 50 --upload {upload}"
        ))
    };
    let (free, capped) = (replay("unlimited"), replay("20kbit/s"));
    assert_eq!(
        (&capped["settings"]["upload"], &capped["settings"]["train"]),
        (&"20kbit/s".into(), &"24d".into())
    );
    assert_eq!(capped["results"].as_array().unwrap().len(), 6);
    assert_eq!(
        (&capped["results"][1]["placement"], &capped["results"][1]["detector"]),
        (&"random".into(), &"timeout:24h".into())
    );
    for (free, capped) in
        free["results"].as_array().unwrap().iter().zip(capped["results"].as_array().unwrap())
    {
        assert!(capped["repair_hours"].as_f64().unwrap() > free["repair_hours"].as_f64().unwrap() + 1.0);
        for (key, ends) in capped["intervals"].as_object().unwrap() {
            let [low, value, high] =
                [&ends[0], &capped[key], &ends[1]].map(|it| it.as_f64().unwrap_or(f64::INFINITY));
            assert!(low <= value && value <= high, "{key}: {value} in {ends}");
        }
        assert!(free["intervals"]["loss_per_year"][1].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn anonymized_ids_depend_on_the_key_and_the_sessions_stay() {
    let scratch = Scratch::new();
    scratch.write("in.avt", "192.0.2.1:6881 1 0 5\n192.0.2.2:6881 1 2 9\n");
    scratch.write("key", "sixteen bytes or more");
    let export = |flags: &str| {
        scratch.succeeds(&format!("export in.avt -o out.avt --anonymize {flags}"));
        scratch.read("out.avt")
    };
    let keyed = export("--key-file key");
    assert!(keyed == export("--key-file key") && export("") != export(""));
    assert!(!keyed.contains("192.0") && keyed.contains(" 1 0 5\n") && keyed.contains(" 1 2 9\n"));
    scratch.write("key", "short");
    assert_has(
        &scratch.fails(1, "export in.avt -o out.avt --anonymize --key-file key"),
        "shorter than 16 bytes",
    );
}

#[test]
fn peers_can_be_selected_by_their_past_alone() {
    let scratch = Scratch::new();
    scratch.write("t.avt", "leaves 1 0 50\nstays 1 0 100\nlate 1 60 100\n");
    let kept = |flags: &str| {
        let exported = scratch.succeeds(&format!("export t.avt {flags} --to avt -o -")).stdout;
        ["leaves", "stays", "late"].map(|peer| exported.contains(peer))
    };
    assert_eq!(kept("--max-availability 0.9"), [true, false, true]);
    assert_eq!(kept("--max-availability 0.9 --availability-window ..50s"), [false, false, true]);
    assert_eq!(kept("--min-availability 0.9 --availability-window ..50s"), [true, true, false]);
    assert_has(&scratch.fails(2, "info t.avt --availability-window ..50s"), "--min-availability");
    assert_has(
        &scratch.fails(1, "info t.avt --min-availability 0.5 --availability-window 1d.."),
        "--availability-window 1d.. holds none",
    );
}

#[test]
fn a_trace_comes_from_standard_input_and_can_be_narrowed() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --peers 200 --duration 14d -o all.csv");
    scratch.succeeds("import all.csv -o all.parquet");
    let whole = scratch.json("info all.parquet");
    for file in ["all.csv", "all.parquet"] {
        let piped = succeeds(
            scratch.peertide("info - --json").stdin(std::fs::File::open(scratch.path(file)).unwrap()),
        );
        assert_eq!(serde_json::from_str::<Value>(&piped.stdout).unwrap(), whole);
    }

    let info = |flags: &str| scratch.json(&format!("info all.parquet {flags}"));
    assert_eq!(
        info("--window 2d..5d"),
        info("--window 2024-01-03T01:00..2024-01-06T01:00 --timezone Europe/Berlin")
    );
    assert_eq!(
        (&info("--window 12d..")["span_hours"], &info("--sample 25")["peers"]),
        (&48.0.into(), &25.into())
    );
    assert_ne!(info("--sample 10%")["digest"], info("--sample 0.1 --sample-seed 2")["digest"]);
    assert!(info("--min-availability 0.8")["mean_availability"].as_f64().unwrap() >= 0.8);
    let peers = |flags| info(flags)["peers"].as_u64().unwrap();
    assert!(info("--max-availability 0.3")["mean_availability"].as_f64().unwrap() <= 0.3);
    assert_eq!(
        peers("--min-availability 0.3 --max-availability 0.8") + peers("--min-availability 0.8"),
        peers("--min-availability 0.3")
    );
    let countries = scratch.json("analyze all.parquet --country nl,JP")["countries"].clone();
    assert_eq!(
        countries.as_array().unwrap().iter().map(|it| &it["country"]).collect::<Vec<_>>(),
        ["NL", "JP"]
    );
    assert_has(&scratch.fails(1, "info all.parquet --window 20d.."), "holds none of the trace");
    assert_has(&scratch.fails(1, "info all.parquet --country XX"), "none of the");

    let similar = scratch
        .json("analyze all.parquet --similar-to office-0 --slot 1h --daily --half-life 1w --neighbours 4");
    assert_eq!(similar["similar"].as_array().unwrap().len(), 10);
}

#[test]
fn each_preset_has_its_published_availability_and_can_be_replayed() {
    let scratch = Scratch::new();
    // The last two are the ratio of the Weibull means.
    let published = [
        ("lmg", 0.879),
        ("csil", 0.727),
        ("condor", 0.75),
        ("all-pairs-ping", 0.75),
        ("overnet", 0.222),
        ("microsoft", 0.810),
    ];
    for (preset, availability) in published {
        let info = scratch.json(&format!("synth --preset {preset} --peers 600 --duration 60d -o t.parquet"));
        assert_near(&info["mean_availability"], availability, 0.015);
    }
    let replayed =
        scratch.json("replay --preset csil --peers 300 --parity 1 --objects 300 --detector oracle --runs 1");
    assert_near(&replayed["results"][0]["availability"], 1.0 - 0.273_f64.powi(2), 0.015);
}
