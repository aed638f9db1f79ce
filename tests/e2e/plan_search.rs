//! What `plan` chooses: by price, against brute force, on small fleets and for a named system.

use crate::support::{Scratch, assert_has, assert_near, number, shared};
use serde_json::Value;

const SMALL: &str = "--preset planetlab --peers 150 --duration 90d --placement global --detector timeout:12h --objects 300 --runs 1";

fn price(design: &Value) -> f64 {
    number(&design["cost_per_tb_month"]["value"])
}

fn width(design: &Value) -> f64 {
    number(&design["data"]) + number(&design["parity"])
}

#[test]
fn the_cost_is_that_of_a_hand_calculation_and_a_scenario_sets_the_prices() {
    let scratch = Scratch::new();
    let design = format!("assess {SMALL} --data 1 --parity 3 --object-size 10MB --upload unlimited");
    let assessed = scratch.json(&format!("{design} --storage-price 4 --traffic-price 7 --fragment-price 20"));
    let copies = number(&assessed["storage_overhead"]["value"]);
    // Each repair of a replica moves the object once, and a TB is 100,000 objects.
    let moved_a_month = number(&assessed["replay"]["repairs_per_object_day"]) * 365.25 / 12.0;
    let parts =
        [("storage", 4.0 * copies), ("traffic", 7.0 * moved_a_month), ("fragments", 20.0 * copies * 0.1)];
    for (name, expected) in parts {
        assert_near(&assessed["cost_parts"][name], expected, 0.01 * expected);
    }
    assert_near(
        &assessed["cost_per_tb_month"]["value"],
        parts.iter().map(|it| it.1).sum(),
        0.01 * price(&assessed),
    );

    scratch.write("prices.toml", "storage_price = 4\ntraffic_price = 7\nfragment_price = 20");
    assert_eq!(price(&scratch.json(&format!("{design} --scenario prices.toml"))), price(&assessed));
    assert_has(&scratch.fails(2, "plan --traffic-price=-1"), "price");
}

#[test]
fn no_design_that_passes_assess_is_much_cheaper_than_the_cheapest_that_the_search_found() {
    let scratch = Scratch::new();
    let flags = format!("{SMALL} --availability 0.99 --loss-per-year 0.01");
    let plan = scratch.json(&format!("plan {flags} --max-fragments 6"));
    let answer = &plan["recommendation"];
    let found = if plan["cheapest"].is_null() { answer } else { &plan["cheapest"] };
    let codes = (1..6).flat_map(|data| {
        (1..=6 - data).flat_map(move |parity| (1..=parity).map(move |at| (data, parity, at)))
    });
    let each = codes.map(|(data, parity, threshold)| {
        scratch.json(&format!("assess {flags} --data {data} --parity {parity} --threshold {threshold}"))
    });
    let (passing, failing): (Vec<_>, Vec<_>) = each.partition(|it| it["meets_targets"] == true);
    let least = passing.iter().map(price).fold(f64::INFINITY, f64::min);
    assert!(least >= 0.95 * price(found), "{least} against {found}");
    assert!(failing.iter().any(|it| price(it) < least), "the targets should bind");
    assert!(
        passing.iter().any(|it| ["data", "parity", "threshold"].iter().all(|&key| it[key] == answer[key]))
    );
}

#[test]
fn the_answer_is_within_five_percent_of_the_cheapest_at_its_confirmed_price() {
    let scratch = Scratch::new();
    for seed in 1..=3 {
        let plan = scratch.json(&format!("plan {SMALL} --max-fragments 20 --seed {seed}"));
        let safe = plan["finalists"].as_array().unwrap().iter().filter(|it| it["meets_targets"] == true);
        let found = safe.chain(plan["cheapest"].is_object().then_some(&plan["cheapest"]));
        let saving = 1.0 - found.map(price).fold(f64::INFINITY, f64::min) / price(&plan["recommendation"]);
        assert!(saving <= 1.0 - 1.0 / 1.05, "{saving} with seed {seed}");
        assert_near(&plan["cheapest_saves"], saving, 1e-9);
    }
}

#[test]
fn another_placement_is_chosen_only_if_random_placement_of_that_code_fails_or_is_dearer() {
    let (scratch, mut others) = (Scratch::new(), 0);
    for seed in [3, 11] {
        let flags = format!("{SMALL} --availability 0.99 --loss-per-year 0.001 --seed {seed}");
        let plan = format!("plan {} --max-fragments 8", flags.replace("global", "global,chain,buddy"));
        let answer = scratch.json(&plan)["recommendation"].take();
        if answer["placement"] != "global" {
            let code =
                ["data", "parity", "threshold"].map(|key| format!("--{key} {}", answer[key])).join(" ");
            let random = scratch.json(&format!("assess {flags} {code}"));
            assert!(random["meets_targets"] == false || price(&random) > 1.05 * price(&answer), "{seed}");
            others += 1;
        }
    }
    assert!(others > 0, "some seed should choose another placement");
}

#[test]
fn an_assumed_lifetime_costs_its_traffic_even_if_no_peer_leaves_in_the_replay() {
    let scratch = Scratch::new();
    scratch.write("five.avt", (0..5).map(|peer| format!("p{peer} 1 0 7776000\n")).collect::<String>());
    // A tenth of three copies of a TB is made again in a year.
    let expected = 0.1 * 3.0 * 1e12 / 12.0;
    for seed in 1..=4 {
        let assessed = scratch.json(&format!(
            "assess five.avt --data 1 --parity 2 --detector timeout:12h --peer-lifetime 10y --amount 1TB \
             --upload unlimited --seed {seed}"
        ));
        assert_near(&assessed["repair_bytes_per_month"], expected, 0.02 * expected);
    }
}

#[test]
fn each_price_moves_the_choice_its_own_way() {
    let scratch = Scratch::new();
    let choice = |prices: &str| {
        scratch.json(&format!("plan {SMALL} --max-fragments 20 {prices}"))["recommendation"].take()
    };
    let [storage, traffic, fragments] =
        ["--traffic-price 0 --fragment-price 0", "--traffic-price 100", "--fragment-price 100"].map(choice);
    let figure = |design: &Value, name: &str| number(&design[name]["value"]);
    assert!(figure(&storage, "storage_overhead") < figure(&traffic, "storage_overhead"));
    assert!(figure(&traffic, "upload_kbit_s") < figure(&storage, "upload_kbit_s"));
    assert!(width(&fragments) < width(&storage) / 2.0, "{fragments}");
}

#[test]
fn a_code_is_wider_than_eighty_only_if_nothing_else_will_do() {
    let scratch = Scratch::new();
    let plan = |limits: &str| {
        scratch.json(&format!(
            "plan --preset caron --peers 400 --duration 60d --permanent-after 1d --placement global --detector timeout:12h \
             --objects 40 --runs 1 --upload unlimited --availability 0.5 --minimize storage {limits}"
        ))
    };
    let usual = plan("");
    assert!((41.0..=80.0).contains(&width(&usual["recommendation"])), "{}", usual["recommendation"]);
    assert!(!usual["warnings"].to_string().contains("wider than any"));
    let least = number(&usual["recommendation"]["storage_overhead"]["value"])
        * (1.0 - number(&usual["cheapest_saves"]));
    let tight = plan(&format!("--max-overhead {}", 0.98 * least));
    assert!(width(&tight["recommendation"]) > 80.0, "{}", tight["recommendation"]);
    assert_has(&tight["warnings"].to_string(), "wider than any that we know in production");
}

#[test]
fn a_code_may_use_every_peer_of_a_small_fleet() {
    let scratch = Scratch::new();
    // Each of four peers has its own days off, and on one day in ten, three are away together.
    let line = |peer: usize| {
        let days =
            (0..90).filter(|day| day % 10 != peer && (day % 10 != 5 + day / 10 % 4 || day / 10 % 4 == peer));
        let sessions: Vec<_> = days.map(|day| format!(" {} {}", day * 86_400, (day + 1) * 86_400)).collect();
        format!("p{peer} {}{}\n", sessions.len(), sessions.concat())
    };
    scratch.write("four.avt", (0..4).map(line).collect::<String>());
    let plan =
        scratch.json("plan four.avt --train 20d --peer-lifetime 50y --detector timeout:3d --objects 100");
    assert_eq!((&plan["recommendation"]["data"], &plan["recommendation"]["parity"]), (&1.into(), &3.into()));
    assert_eq!(plan["binding_target"], "availability");
}

#[test]
fn a_plan_for_a_system_keeps_to_what_it_can_do_and_ends_with_its_lines() {
    let scratch = Scratch::new();
    let flags = "--preset racks --peers 200 --objects 40 --runs 1 --duration 60d --max-fragments 16 \
                 --annual-failure-rate 5% --loss-per-year 0.01";
    for system in ["ceph-erasure", "ceph-replicated", "minio", "tahoe"] {
        let plan = scratch.json(&format!("plan --system {system} {flags}"));
        let (design, lines) = (&plan["recommendation"], plan["configuration"].to_string());
        let (data, parity, width) = (&design["data"], &design["parity"], width(design));
        let expected = match system {
            "ceph-erasure" => format!("k={data} m={parity} crush-failure-domain=host"),
            "ceph-replicated" => format!("--size={width} "),
            "minio" => {
                format!("DRIVE_COUNT=16\",\"export MINIO_STORAGE_CLASS_STANDARD=EC:{}", 16.0 - number(data))
            }
            _ => format!("shares.needed = {data}\",\"shares.total = {width}"),
        };
        assert_has(&lines, &expected);
        assert!(!lines.contains('{'), "{lines}");
        for tried in plan["finalists"].as_array().unwrap() {
            assert!(tried["threshold"] == 1 && tried["detector"] != "protector", "{system}: {tried}");
            assert!(
                system == "tahoe" || (tried["data"] == 1) == (system == "ceph-replicated"),
                "{system}: {tried}"
            );
        }
    }
    let printed = scratch.succeeds(&format!("plan --system ceph-erasure {flags}")).stdout;
    assert!(printed.lines().last().unwrap().starts_with("ceph "), "{printed}");
}

#[test]
#[ignore = "needs the shared data"]
fn real_drives_get_little_more_than_backblazes_own_overhead() {
    let scratch = Scratch::new();
    scratch.bring(&shared("data/backblaze/intervals-2013.csv.gz"));
    let plan = scratch
        .json("plan intervals-2013.csv.gz --loss-per-year 1e-6 --availability 0.9999 --max-fragments 20");
    let own = scratch.json("assess intervals-2013.csv.gz --data 17 --parity 3 --detector timeout:12h");
    let answer = &plan["recommendation"];
    assert!(answer["threshold"] == 1 && price(answer) < 1.1 * price(&own), "{answer}");
}

#[test]
#[ignore = "needs the shared data"]
fn a_slow_placement_that_saves_a_tenth_on_skype_is_searched_with_every_detector() {
    let scratch = Scratch::new();
    scratch.bring(&shared("data/skype/skype.avt"));
    let plan = scratch.json("plan skype.avt --max-fragments 12 --placement global,best");
    let finalists = plan["finalists"].as_array().unwrap();
    let of_best =
        finalists.iter().filter(|it| it["placement"] == "best").map(|it| it["detector"].to_string());
    assert_eq!(of_best.collect::<std::collections::BTreeSet<_>>().len(), 4, "{plan}");
    assert_eq!(plan["recommendation"]["placement"], "best");
}
