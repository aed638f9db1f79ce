//! The rules of real systems, on fleets small enough to work out by hand and on the shared cluster.

use crate::support::{Scratch, assert_has, assert_near, shared};
use serde_json::Value;

/// Each peer with its rack, and the hours of a hundred days between which it is up.
fn fleet(peers: &[(&str, &[(u32, u32)])]) -> Scratch {
    let rows = peers.iter().enumerate().flat_map(|(peer, (rack, sessions))| {
        sessions.iter().map(move |(start, end)| format!("p{peer},{start},{end},{rack}\n"))
    });
    let scratch = Scratch::new();
    scratch.write("fleet.csv", format!("peer,start,end,rack\n{}", rows.collect::<String>()));
    scratch
}

const ALWAYS: &[(u32, u32)] = &[(0, 2400)];
/// It scores 80 days, from hour 240 on.
const REPLAY: &str =
    "replay fleet.csv --time-unit h --train 10d --permanent-after 10d --detector timeout:30m --runs 1";

fn score(scratch: &Scratch, flags: &str) -> Value {
    scratch.json(&format!("{REPLAY} {flags}"))["results"][0].take()
}

#[test]
fn a_returning_holder_is_surplus_or_is_struck_or_takes_its_place_again() {
    // The first of two holders is away twice. The third peer joins only after the start.
    let scratch = fleet(&[("a", &[(0, 500), (510, 900), (910, 2400)]), ("b", ALWAYS), ("c", &[(300, 2400)])]);
    for (rule, repairs, stored) in [("keep", 1, 3), ("drop-old", 1, 2), ("drop-new", 2, 2)] {
        let found = score(&scratch, &format!("--parity 1 --objects 1 --surplus {rule}"));
        assert_eq!(
            (&found["repairs_finished"], &found["final_remaining_distribution"][stored]),
            (&repairs.into(), &1.0.into()),
            "{rule}"
        );
    }
    let found = score(&scratch, "--parity 1 --objects 1 --surplus drop-new --quorum 2 --upload unlimited");
    assert_near(&found["availability"], 1.0 - 2.0 / 1920.0, 1e-12);
}

#[test]
fn a_rebuild_in_place_waits_for_the_replacement_and_keeps_its_progress() {
    // The source is away for an hour in the middle of ten. A spare that was there before is no replacement.
    let scratch = fleet(&[
        ("a", &[(0, 500)]),
        ("b", &[(0, 553), (554, 2400)]),
        ("c", &[(300, 2400)]),
        ("a", &[(548, 2400)]),
    ]);
    let flags = "--parity 1 --objects 1000 --object-size 4.5MB --placement-groups 1 --upload 1Mbit/s";
    assert_near(&score(&scratch, flags)["repair_hours"], 10.0, 1e-6);
    assert_near(&score(&scratch, &format!("{flags} --in-place"))["repair_hours"], 47.0 + 11.0, 1e-6);
    let one_object = "--parity 1 --objects 1 --object-size 4.5GB --upload 1Mbit/s --in-place";
    assert_near(&score(&scratch, one_object)["repair_hours"], 47.0 + 6.0 + 10.0, 1e-6);
}

#[test]
fn a_replacement_in_another_domain_is_filled_once() {
    let scratch = fleet(&[("a", &[(0, 500)]), ("b", ALWAYS), ("b", &[(548, 2400)])]);
    let found = score(&scratch, "--parity 1 --objects 1 --in-place --surplus drop-old --spread rack");
    assert_eq!(
        (&found["repairs_finished"], &found["final_remaining_distribution"][2]),
        (&1.into(), &1.0.into())
    );
}

#[test]
fn a_warm_up_in_place_leaves_no_more_disks_missing_than_the_trace_has() {
    // Whoever dies in a lap of the warm-up counts as of rack a, which crowds that rack at the start.
    let mut peers: Vec<_> =
        ["a", "b", "c", "d"].iter().cycle().take(32).map(|&rack| (rack, ALWAYS)).collect();
    peers[0].1 = &[(0, 1500)];
    let found = fleet(&peers)
        .json("assess fleet.csv --time-unit h --system minio --spread rack:4 --storage 1TB --runs 1");
    assert_eq!(
        found["replay"]["final_remaining_distribution"].as_array().unwrap()[15..],
        [0.5, 0.5],
        "{found}"
    );
}

#[test]
fn a_racks_link_limits_what_leaves_it_but_not_what_stays_inside() {
    for (newcomers_rack, hours) in [("b", 10.0), ("a", 0.1)] {
        let scratch = fleet(&[("a", &[(0, 500)]), ("a", ALWAYS), (newcomers_rack, &[(300, 2400)])]);
        let found = score(
            &scratch,
            "--parity 1 --objects 1 --object-size 4.5GB --upload 100Mbit/s --link rack=1Mbit/s",
        );
        assert_near(&found["repair_hours"], hours, 1e-6);
        assert_has(
            &scratch.fails(1, &format!("{REPLAY} --parity 1 --link row=1Mbit/s")),
            "needs the attribute row",
        );
    }
}

#[test]
fn impossible_rules_are_refused_by_name() {
    for (flags, problem) in [
        ("--quorum 4", "quorum is 4; give from data"),
        ("--quorum most", "is not a quorum"),
        ("--parity 6 --threshold 2 --repair-to 5", "give from 6 to 7"),
        ("--placement-groups 0", "placement-groups must be above zero"),
        ("--link rack", "as in rack=10Gbit/s"),
        ("--link rack=1Gbit/s,rack=2Gbit/s", "two links are given for rack"),
        ("--maintenance proactive --storage 1GB --surplus drop-old", "leave out surplus"),
    ] {
        assert_has(&Scratch::new().fails(2, &format!("replay --preset racks {flags}")), problem);
    }
}

fn cluster(flags: &str) -> Value {
    let scratch = Scratch::new();
    ["cluster.csv.gz", "cluster-peers.csv"]
        .iter()
        .for_each(|it| scratch.bring(&shared(&format!("cases/fleets/{it}"))));
    scratch.json(&format!("assess cluster.csv.gz --peer-table cluster-peers.csv {flags}"))
}

#[test]
#[ignore = "needs the shared cluster"]
fn on_the_cluster_a_pool_stores_its_code_and_loses_the_hypergeometric_share_with_a_rack() {
    for (data, parity, with_a_rack) in [(8, 3, 0.0681), (4, 2, 0.0497)] {
        let found = cluster(&format!("--system ceph-erasure --data {data} --parity {parity} --amount 3PB"));
        let stored = f64::from(data + parity) / f64::from(data);
        assert_near(&found["storage_overhead"]["value"], stored, 0.02 * stored);
        assert_near(&found["fill"], 3.0 * stored / 9.216, 0.005);
        assert_near(&found["stress"][0]["share_lost"], with_a_rack, 0.15 * with_a_rack);
        assert_eq!(
            (&found["stress"][0]["attribute"], &found["warnings"]),
            (&"rack".into(), &Value::Array(Vec::new()))
        );
    }
}

#[test]
#[ignore = "needs the shared cluster"]
fn full_disks_are_named_as_the_cause_of_slow_repairs() {
    let found = cluster(
        "--data 1 --parity 2 --spread host --detector timeout:10m --upload 2Gbit/s --amount 3PB --runs 1",
    );
    assert_near(&found["fill"], 0.985, 0.015);
    assert_has(&found["warnings"].to_string(), "no room to repair the loss of the largest rack");
    assert_has(&found["warnings"].to_string(), "most peers are full");
    assert!(!found["disagreements"].to_string().contains("links"), "{found}");
}
