//! `assess --system`.

use crate::support::{Scratch, assert_has};

const SMALL: &str = "--preset racks --peers 400 --objects 40 --runs 1 --warm-up 10d --duration 40d";
const MILD: &str = "--availability 0.5 --loss-per-year 0.9";

#[test]
fn each_system_has_its_code_and_spread_and_is_the_file_that_is_printed() {
    let scratch = Scratch::new();
    let systems = [
        ("backblaze", 17, 20, "rack"),
        ("ceph-erasure", 2, 4, "host"),
        ("ceph-replicated", 1, 3, "host"),
        ("garage", 1, 3, "zone"),
        ("hdfs", 1, 3, "host"),
        ("hdfs-erasure", 6, 9, "host"),
        ("minio", 12, 16, "host"),
        ("sia", 10, 30, "subnet"),
        ("storj", 29, 80, "subnet"),
        ("tahoe", 3, 10, "host"),
    ];
    assert_eq!(peertide_scenario::system_names().len(), systems.len());
    for (name, data, width, attribute) in systems {
        let assessed = scratch.json(&format!("assess --system {name} {SMALL} {MILD}"));
        assert_eq!((&assessed["data"], &assessed["parity"]), (&data.into(), &(width - data).into()));
        assert!(
            assessed["replay"]["remaining_distribution"].as_array().unwrap().len() <= width + 1,
            "{name} has surplus"
        );
        assert_has(&assessed["assumptions"].to_string(), "Not modelled: ");
        // The preset has racks alone.
        let warning = format!("spreads fragments by {attribute}, which no peer of this trace has");
        assert_eq!(assessed["warnings"].to_string().contains(&warning), attribute != "rack", "{name}");

        scratch.write("copy.toml", scratch.succeeds(&format!("scenarios {name}")).stdout);
        let flags = format!("{SMALL} --spread rack:5");
        let [built_in, copy] =
            [name, "copy.toml"].map(|it| scratch.json(&format!("replay --scenario {it} {flags}")));
        assert_eq!(built_in, copy);
    }
}

#[test]
fn flags_override_a_system_and_storj_can_keep_all_110_pieces() {
    let command = format!("assess --system storj --parity 81 --threshold 75 --spread rack:6 {SMALL} {MILD}");
    let assessed = Scratch::new().json(&command);
    assert_eq!((&assessed["parity"], &assessed["settings"]["spread"][0]), (&81.into(), &"rack:6".into()));
    let remaining = assessed["replay"]["mean_remaining"].as_f64().unwrap();
    assert!((40.0..=110.0).contains(&remaining) && assessed["meets_targets"] == true, "{assessed}");
}

#[test]
fn the_cheapest_change_ends_the_output_and_meets_the_targets_where_a_smaller_one_does_not() {
    let scratch = Scratch::new();
    let command = "assess --system hdfs --preset maze --peers 200 --objects 50 --runs 1 --warm-up 10d \
                   --duration 20d --detector timeout:2d --check-every 6h --availability 0.9 --loss-per-year 0.9";
    let assessed = scratch.json(command);
    let parity = assessed["change"]["parity"].as_u64().unwrap();
    assert_eq!(
        (&assessed["meets_targets"], &assessed["change"]["flags"]),
        (&false.into(), &format!("--parity {parity}").into())
    );
    let printed = scratch.succeeds(command).stdout;
    assert_has(&printed, "90%, missed");
    assert_has(&printed.rsplit("\n\n").next().unwrap().replace('\n', " "), &format!("--parity {parity}"));
    let meets = |parity| scratch.json(&format!("{command} --parity {parity}"))["meets_targets"] == true;
    assert!(meets(parity) && !meets(parity - 1));
    assert_has(&scratch.fails(2, "assess --system swift"), "storj");
}

#[test]
fn advice_keeps_to_what_a_system_can_be_set_to_and_says_when_all_data_is_rewritten() {
    let scratch = Scratch::new();
    let change = |system: &str, flags: &str| {
        let command = format!("assess --system {system} {SMALL} --spread rack --peer-lifetime 100d {flags}");
        let (change, printed) = (scratch.json(&command)["change"].take(), scratch.succeeds(&command).stdout);
        assert_eq!(
            printed.replace('\n', " ").contains("writing all data anew"),
            change["rewrites_data"] == true
        );
        (change["flags"].as_str().unwrap_or("none").to_owned(), change["rewrites_data"] == true)
    };
    let strict = "--detector timeout:1m --check-every 1d --availability 0.5 --loss-per-year 1e-4";
    for (system, start, rewrites) in [
        ("ceph-replicated", "--parity", false),
        ("ceph-erasure", "--parity", true),
        ("minio", "--data", true),
    ] {
        let found = change(system, strict);
        assert!(found.0.starts_with(start) && found.1 == rewrites, "{system}: {found:?}");
    }
    // A shorter timeout would do, but Tahoe has none to set.
    let lax = "--detector timeout:20d --check-every 1h --availability 0.5 --loss-per-year 1e-9";
    assert!(change("hdfs", &format!("{lax} --parity 4")).0.starts_with("--detector"));
    assert!(!change("tahoe", &format!("{lax} --data 1 --parity 4")).0.starts_with("--detector"));
}
