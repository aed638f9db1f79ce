//! Bad input gets one message, the right status and no output.

use crate::support::{Scratch, assert_has};
use std::fs;

#[test]
fn every_command_refuses_a_missing_empty_cut_off_or_malformed_trace() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --peers 20 --duration 7d -o whole.parquet");
    let parquet = fs::read(scratch.path("whole.parquet")).unwrap();
    scratch.write("cut.parquet", &parquet[..parquet.len() / 2]);
    scratch.write("empty.avt", "");
    scratch.write("cut.avt", "a 1 0 5\nb 2 0 5 7");
    scratch.write("malformed.avt", "a 1 0 5\n# fine\nb 1 zero 5\n");
    fs::create_dir(scratch.path("folder")).unwrap();
    for (file, cause) in [
        ("missing.avt", "cannot read missing.avt"),
        ("empty.avt", "empty.avt: is empty"),
        ("cut.avt", "cut.avt, line 2: "),
        ("malformed.avt", "malformed.avt, line 3: the time \"zero\""),
        ("cut.parquet", "cut.parquet: is cut off"),
        ("folder", "folder: holds no probes"),
    ] {
        for command in [
            "info",
            "import -o o.parquet",
            "export -o o.avt",
            "analyze -o o",
            "fit -o o.json",
            "replay",
            "study -o o",
        ] {
            let message = scratch.fails(1, &format!("{command} {file}"));
            assert_has(&message, cause);
            assert_eq!(message.lines().count(), 1, "{message}");
        }
    }
}

#[test]
fn a_crawl_refuses_bad_input_before_it_makes_its_folder() {
    let scratch = Scratch::new();
    scratch.write("empty", "");
    scratch.write("peers", "127.0.0.1:1\n127.0.0.1\n");
    scratch.write("cut.torrent", "d4:infod6:pieces20:abc");
    for (flags, cause) in [
        ("--peers missing", "cannot read missing"),
        ("--peers empty", "empty: is empty"),
        ("--peers peers", "peers, line 1: the peer has no info-hash"),
        ("--peers peers --info-hash 2020202020202020202020202020202020202020", "peers, line 2: "),
        ("--peers peers --blocklist peers", "peers, line 1: \"127.0.0.1:1\" is not a network"),
        ("--peers peers --geoip peers", "name a MaxMind"),
        ("--torrent cut.torrent", "cut.torrent: is not a torrent file"),
        ("--magnet magnet:?dn=x", "magnet link 1: it has no xt"),
        ("--magnet magnet:?xt=urn:btih:2020202020202020202020202020202020202020", "nobody to probe"),
    ] {
        assert_has(&scratch.fails(1, &format!("crawl -o log --rounds 1 {flags}")), cause);
    }
}

#[test]
fn wrong_flags_end_with_status_2() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("replay --placement best-guess", "use one of global"),
        ("replay --detector timeout", "timeout:12h"),
        ("replay --upload 6", "has no unit"),
        ("replay --parity 2 --threshold 3", "threshold 3 is above parity 2"),
        ("study --availability 99", "such as 0.99"),
        ("synth -o trace.xyz", ".parquet, .csv or .avt"),
        ("synth --peers 0 -o t.avt", "above zero"),
        ("synth --peers 99999999999 -o t.avt", "lower --peers"),
        ("analyze any.avt --slot 11m", "does not divide a week"),
        ("crawl -o log", "--peers"),
    ] {
        assert_has(&scratch.fails(2, arguments), cause);
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let scratch = Scratch::new();
    for name in ["t.avt", "results.json"] {
        scratch.write(name, "a 2 0 5 6 9\n");
    }
    for arguments in ["export t.avt -o ./t.avt", "fit t.avt -o t.avt", "study results.json -o ."] {
        assert_has(&scratch.fails(1, arguments), "would overwrite the input");
    }
    assert_has(&scratch.fails(1, "study t.avt -o t.avt"), "is a file");
    assert_has(&scratch.fails(1, "export t.avt -o no/such/folder.avt"), "cannot write no/such/folder.avt");
}

#[test]
fn a_bad_model_is_refused_with_its_file() {
    let scratch = Scratch::new();
    scratch.write("cut.json", "{\n\"format_version\": 1,\n\"uptime\": {");
    scratch
        .write("half.json", r#"{"format_version": 1, "uptime": {"family": "exponential", "mean_hours": 2}}"#);
    let message = scratch.fails(1, "synth --model cut.json -o t.avt");
    assert!(message.contains("cut.json") && message.contains("line 3"), "{message}");
    assert_has(&scratch.fails(1, "synth --model half.json -o t.avt"), "half.json: the model has no downtime");
}

#[test]
fn dates_with_an_hour_are_not_taken_for_unix_seconds() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "user,login,logout\na,2024013122,2024020103\nb,2024020100,2024020109\n");
    assert_has(&scratch.fails(1, "info t.csv"), "look like a date and an hour");
    assert_eq!(scratch.json("info t.csv --time-unit s")["sessions"], 2);
}
