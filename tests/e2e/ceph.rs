//! A Ceph operator's files, and a replay against what a real Ceph did.

use crate::support::{Scratch, assert_has, assert_near, in_repository, shared};
use peertide_trace::{ReadOptions, Span, State, Trace, join_peer_table};
use serde_json::{Value, json};
use std::path::PathBuf;

/// `benches/ceph_record.py` makes a recording. `.ci/release` names new ones in `PEERTIDE_CEPH_RECORDINGS`.
#[test]
fn a_replay_of_its_log_does_what_a_real_ceph_did() {
    let folders: Vec<PathBuf> = match std::env::var_os("PEERTIDE_CEPH_RECORDINGS") {
        Some(folders) => std::env::split_paths(&folders).collect(),
        None => vec![in_repository("tests/fixtures/ceph")],
    };
    let mut misses = Vec::new();
    for folder in folders {
        let scratch = Scratch::new();
        ["ceph.log.gz", "osd-df-tree.json", "measured.json"]
            .iter()
            .for_each(|it| scratch.bring(&folder.join(it)));
        let real: Value = serde_json::from_str(&scratch.read("measured.json")).unwrap();
        let number = |value: &Value| value.as_f64().unwrap();
        assert!(number(&real["outages"]) >= 30.0);
        let train =
            number(&real["start"]) - scratch.trace("ceph.log.gz").window().start.micros() as f64 / 1e6;
        let [timeout, permanent_after, groups, objects] =
            ["timeout", "permanent_after", "groups", "objects"].map(|it| &real[it]);
        for (system, width) in [("ceph-replicated", 3), ("ceph-erasure", 4)] {
            // With a quorum of all, a group is unavailable just while it is degraded.
            let replayed = scratch.json(&format!(
                "replay ceph.log.gz --peer-table osd-df-tree.json --scenario {system} --placement-groups {groups} --objects \
                 {objects} --object-size 8kB --detector timeout:{timeout}s --check-every 1s --train {train:.0}s \
                 --permanent-after {permanent_after}s --quorum {width} --runs 20"
            ));
            let (score, real) = (&replayed["results"][0], &real["pools"][system]);
            let scored: Span = replayed["settings"]["duration"].as_str().unwrap().parse().unwrap();
            let at_end = score["final_remaining_distribution"].as_array().unwrap().iter().zip(0..);
            for (key, ours, tolerance) in [
                (
                    "rebuilt",
                    number(&score["repairs_per_object_day"]) * number(objects) * (scored / Span::DAY),
                    0.1,
                ),
                (
                    "degraded_seconds",
                    (1.0 - number(&score["availability"])) * number(groups) * (scored / Span::SECOND),
                    0.1,
                ),
                (
                    "copies",
                    at_end.map(|(share, count)| number(share) * f64::from(count) * number(groups)).sum(),
                    1e-9,
                ),
            ] {
                let ratio = ours / number(&real[key]);
                println!("| {system} | {key} | {} | {ours:.0} | {ratio:.3} |", real[key]);
                misses.extend(((ratio - 1.0).abs() > tolerance).then(|| format!("{system} {key}: {ratio}")));
            }
        }
    }
    assert_eq!(misses, [""; 0]);
}

/// One letter for each minute.
fn pictures(trace: &Trace) -> Vec<String> {
    let letters = |interval: peertide_trace::Interval| {
        let letter = [(State::Up, "U"), (State::Down, "d")].into_iter().find(|it| it.0 == interval.state);
        letter.map_or("?", |it| it.1).repeat((interval.window.length() / Span::MINUTE).round() as usize)
    };
    let each = trace
        .peers()
        .iter()
        .map(|it| format!("{} {}", it.id(), it.intervals(trace.window()).map(letters).collect::<String>()));
    let mut all: Vec<_> = each.collect();
    all.sort();
    all
}

#[test]
fn rotated_logs_give_every_osd_its_outages_however_they_were_noticed() {
    let scratch = Scratch::new();
    let write = |name, entries: &[(u32, &str, &str)]| {
        let line = |(minute, daemon, message): &(u32, &str, &str)| {
            format!(
                "2025-01-06T10:{minute:02}:00.000000+0100 {daemon} ({daemon}) 7 : cluster [INF] {message}\n"
            )
        };
        scratch.write(name, entries.iter().map(line).collect::<String>());
    };
    write(
        "ceph.log.1",
        &[
            (0, "mon.a", "osdmap e1: 5 total, 5 up, 5 in"),
            (1, "mon.a", "osd.0 failed (root=default,host=a) (connection refused reported by osd.3)"),
            (2, "mon.a", "osd.0 [v2:127.0.0.1:6800/1,v1:127.0.0.1:6801/1] boot"),
            (2, "mon.a", "osd.3 reported failed by osd.1"),
            (3, "mon.a", "osd.1 marked itself down"),
            (3, "mon.a", "osdmap e2: 5 total, 4 up, 5 in"),
        ],
    );
    write(
        "ceph.log",
        &[
            (5, "mon.a", "osdmap e3: 5 total, 3 up, 5 in"),
            (7, "osd.2", "map e4 wrongly marked me down at e3"),
            (7, "mon.a", "osd.2 v2:127.0.0.1:6802/1 boot"),
            (8, "mon.a", "osd.5 v2:127.0.0.1:6803/1 boot"),
            (9, "mon.a", "Marking osd.0 out (has been down for 180 seconds)"),
            (10, "mon.a", "osdmap e5: 6 total, 4 up, 5 in"),
        ],
    );
    let printed = scratch.succeeds("import ceph.log.1 ceph.log -o trace.parquet");
    assert_eq!(
        pictures(&scratch.trace("trace.parquet")),
        [
            "osd.0 UdUUUUdddd",
            "osd.1 UUUddddddd",
            "osd.2 UUUUUddUUU",
            "osd.3 UUUUUUUUUU",
            "osd.4 UUUUUUUUUU",
            "osd.5 ????????UU"
        ],
        "{}",
        printed.stderr
    );
    // Alone, the later file does not know which OSD was down from its start.
    write(
        "quiet.log",
        &[(5, "mon.a", "osdmap e3: 5 total, 4 up, 5 in"), (9, "mon.a", "osdmap e4: 5 total, 4 up, 4 in")],
    );
    assert_has(&scratch.succeeds("info quiet.log").stderr, "counts OSDs as down that it does not name");

    // The files between these two are missing.
    scratch.write("later.log", scratch.read("ceph.log").replace("T10:", "T13:"));
    assert_has(
        &scratch.succeeds("import later.log ceph.log.1 -o gap.parquet").stderr,
        "that time is unknown",
    );
    assert_eq!(pictures(&scratch.trace("gap.parquet"))[3], format!("osd.3 UUU{}UUUUU", "?".repeat(182)));
    assert_has(
        &scratch
            .fails(1, &format!("info {}", in_repository("tests/fixtures/ceph/osd-df-tree.json").display())),
        "--peer-table",
    );

    // Before Octopus, the date and the time were two words.
    scratch.write(
        "old.log",
        "2019-03-01 10:00:00.1 mon.a mon.0 127.0.0.1:6789/0 1 : cluster [INF] osd.0 127.0.0.1:6800/1 boot\n\
        2019-03-01 10:02:00.1 mon.a mon.0 127.0.0.1:6789/0 2 : cluster [INF] osd.1 127.0.0.1:6801/1 failed (3 reports)\n\
        2019-03-01 10:03:00.1 mon.a mon.0 127.0.0.1:6789/0 3 : cluster [INF] overall HEALTH_WARN\n",
    );
    assert_has(&scratch.succeeds("import old.log -o old.parquet").stderr, "--total-peers");
    scratch.succeeds("import old.log --total-peers 3 -o old.parquet");
    assert_eq!(pictures(&scratch.trace("old.parquet")), ["osd.0 UUU", "osd.1 UUd", "osd.2 UUU"]);
}

#[test]
fn an_osd_is_one_peer_across_managers_and_stays_down_when_a_new_one_leaves_it_out() {
    let series = |osd: u32, manager: &str, first: usize, states: &str| {
        let points =
            states.chars().zip(first..).map(|(state, minute)| json!([1_709_510_400 + 60 * minute, state]));
        let labels = json!({"__name__": "ceph_osd_up", "ceph_daemon": format!("osd.{osd}"), "instance": manager, "job": "ceph"});
        json!({"metric": labels, "values": points.collect::<Vec<_>>()})
    };
    // Nobody reports in the fifth minute.
    let result = [
        series(0, "a:9283", 0, "1111"),
        series(1, "a:9283", 0, "1100"),
        series(2, "a:9283", 0, "1111"),
        series(0, "b:9283", 5, "1101"),
        series(1, "b:9283", 8, "1"),
    ];
    let scratch = Scratch::new();
    scratch.write(
        "up.json",
        json!({"status": "success", "data": {"resultType": "matrix", "result": result}}).to_string(),
    );
    scratch.succeeds("import up.json --interval 1m -o up.parquet");
    let trace = scratch.trace("up.parquet");
    assert_eq!(pictures(&trace), ["osd.0 UUUU?UUdU", "osd.1 UUdd?dddU", "osd.2 UUUU?????"]);
    assert_eq!(trace.peers()[0].attributes.get("instance"), None);
}

#[test]
#[ignore = "needs the samples of Ceph"]
fn the_samples_log_agrees_with_its_own_maps_and_both_trees_give_hosts_and_sizes() {
    let (options, log) = (ReadOptions::default(), shared("cases/ceph/ceph.log.gz"));
    let mut trace = peertide_trace::read(&log, &options).unwrap().trace;
    let (end, scratch) = (trace.window().end, Scratch::new());
    scratch.bring(&log);
    let text = crate::support::succeeds(&mut scratch.program("gzip", "-dc ceph.log.gz")).stdout;
    // The downtime by the count in each map, which the reader does not use for it.
    let maps = text.lines().filter(|line| line.contains(" osdmap e")).map(|line| {
        let words: Vec<_> = line.split_whitespace().collect();
        let [total, up] = [6, 4].map(|back| words[words.len() - back].parse::<f64>().unwrap());
        (peertide_trace::Zone::default().parse_time(words[0]).unwrap(), total - up)
    });
    let maps: Vec<_> = maps
        .skip_while(|(time, _)| *time < trace.window().start + Span::SECOND * 30)
        .chain([(end, 0.0)])
        .collect();
    let counted: f64 = maps.windows(2).map(|pair| pair[0].1 * (pair[1].0 - pair[0].0).hours()).sum();
    let outages =
        trace.peers().iter().flat_map(|it| it.intervals(trace.window())).filter(|it| it.state == State::Down);
    assert_near(&outages.map(|it| it.window.length().hours()).sum::<f64>().into(), counted, 0.01 * counted);

    for (tree, bytes) in [("osd-tree.json", 1 << 40), ("osd-df-tree.json", 1 << 30)] {
        assert_eq!(
            join_peer_table(&mut trace, &shared(&format!("cases/ceph/{tree}")), &options).unwrap().matched,
            12
        );
        for (osd, host) in [("osd.1", "h0"), ("osd.3", "h1"), ("osd.11", "h7")] {
            let known = &trace.peers().iter().find(|it| it.id() == osd).unwrap().attributes;
            assert_eq!(
                (known.get("host").as_deref(), known.storage.map(|it| it.bytes())),
                (Some(host), Some(bytes))
            );
        }
    }
}
