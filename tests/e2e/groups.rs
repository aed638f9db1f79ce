//! `groups`, against the figures of Tung et al. and of a separate program.

use crate::support::{Scratch, assert_has, assert_near};
use serde_json::Value;

const THREE: &str = "user,availability,bandwidth,popularity\na,0.9,2,1\nb,0.5,3,1.5\nc,0.3,5,0.5\n";

fn members(grouped: &Value) -> Vec<Vec<String>> {
    serde_json::from_value(grouped["groups"].clone()).unwrap()
}

#[test]
fn ten_of_the_papers_populations_give_its_figures() {
    let scratch = Scratch::new();
    let mean_of = |populations: u32, method: &str| {
        let each: Vec<_> = (1..=populations)
            .map(|seed| scratch.json(&format!("groups --method {method} --seed {seed}")))
            .collect();
        ["worst_access", "fairness", "messages"]
            .map(|key| each.iter().map(|it| it[key].as_f64().unwrap()).sum::<f64>() / f64::from(populations))
    };
    let mean = |method: &str| mean_of(10, method);
    for (method, worst, fairness) in [("random", 0.16, 0.93), ("oblivious", 0.19, 0.94), ("lsh", 0.21, 0.97)]
    {
        let found = mean(method);
        assert!((found[0] - worst).abs() < 0.04 && (found[1] - fairness).abs() < 0.01, "{method}: {found:?}");
    }
    let [sbh, hybrid, distributed] = ["sbh", "h-sbh --iterations 160", "d-sbh --iterations 160"].map(mean);
    let best = mean_of(2, "best");
    assert!(
        (sbh[0] - 0.73).abs() < 0.02 && (sbh[1] - 0.998).abs() < 0.002 && best[0] >= 0.83,
        "{sbh:?}, {best:?}"
    );
    // Figure 4: looking at more groups converges sooner, for more messages.
    assert!(
        hybrid[0] > distributed[0] + 0.1 && distributed[2] < hybrid[2] && hybrid[2] < sbh[2],
        "{hybrid:?}, {distributed:?}"
    );
}

#[test]
fn a_table_of_users_reads_the_same_however_it_was_saved() {
    let scratch = Scratch::new();
    let untidy = "\u{feff}Our users\r\n\r\nPopularity;User;Bandwidth;Availability\r\n1;a;2;90%\r\n1,5;b;3;0,5\r\n;;;\r\n0,5;c;5;0,3\r\n";
    for text in [THREE.into(), untidy.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()] {
        scratch.write("users.csv", text);
        let grouped = scratch.json("groups --users users.csv --size 3");
        assert_near(&grouped["worst_access"], 0.746_618_903_2, 1e-10);
        assert_eq!(members(&grouped), [["a", "b", "c"]]);
    }
    for (from, to, message) in [
        ("0.9", "90", "line 2: availability is 90"),
        ("b,", "a,", "line 3: the user \"a\" is also on line 2"),
        (",3,", ",fast,", "line 3: bandwidth: \"fast\" is not a number"),
        ("0.5\n", "0,5\n", "line 4: the row has more cells"),
        (",0.5\n", "\n", "line 4: popularity"),
        ("bandwidth", "speed", "names the columns user, availability, bandwidth, popularity"),
    ] {
        scratch.write("users.csv", THREE.replace(from, to));
        assert_has(&scratch.fails(1, "groups --users users.csv"), message);
    }
}

#[test]
fn everyone_is_in_one_group_and_only_one_group_is_short() {
    let scratch = Scratch::new();
    for method in ["random", "oblivious", "lsh", "sbh", "d-sbh", "h-sbh:3", "best"] {
        for (users, size) in [(1, 5), (6, 5), (23, 4), (40, 12)] {
            let groups = members(&scratch.json(&format!(
                "groups --population {users} --size {size} --method {method} --iterations 30"
            )));
            let mut names = groups.concat();
            names.sort();
            names.dedup();
            assert_eq!((names.len(), groups.concat().len()), (users, users));
            assert_eq!(
                groups.iter().filter(|group| group.len() == size).count(),
                users / size,
                "{method}: {groups:?}"
            );
            assert_eq!(groups.len(), usize::div_ceil(users, size));
        }
    }
}

#[test]
fn best_finds_the_best_of_all_ways_to_split_eight_users() {
    use peertide_durability::{User, access_probability, paper_population};
    for seed in 1..=5 {
        let users: Vec<_> = paper_population(seed)
            .take(8)
            .map(|(up, slots, load)| User::new(up, slots, load).unwrap())
            .collect();
        let half = |set: u32| {
            access_probability(
                &(0..8).filter(|at| set >> at & 1 == 1).map(|at| users[at]).collect::<Vec<_>>(),
            )
        };
        let best = (0..256_u32)
            .filter(|set| set.count_ones() == 4)
            .map(|set| half(set).min(half(!set)))
            .fold(0.0, f64::max);
        assert_near(
            &Scratch::new().json(&format!("groups --population 8 --size 4 --seed {seed}"))["worst_access"],
            best,
            0.01,
        );
    }
}

#[test]
fn users_who_join_or_leave_later_disturb_few_others() {
    let scratch = Scratch::new();
    scratch.write("before.json", scratch.succeeds("groups --population 500 --json").stdout);
    for users in [520, 485] {
        let after = scratch.json(&format!("groups --population {users} --from before.json --method sbh"));
        assert!(
            after["worst_access"].as_f64().unwrap() > 0.6 && after["moved"].as_u64().unwrap() < 40,
            "{users}"
        );
        assert_eq!(members(&after).iter().map(Vec::len).collect::<Vec<_>>(), vec![5; users / 5]);
    }
    assert_eq!(scratch.json("groups --population 500 --from before.json")["moved"], 0);
    assert_has(&scratch.fails(1, "groups --population 500 --from before.json --size 4"), "raise the size");
}

#[test]
fn on_independent_peers_the_measured_access_probability_is_the_formulas() {
    let scratch = Scratch::new();
    let replayed = scratch.json("replay --scenario tung --placement groups:random,groups:best --peers 50 --objects 50 --reads-per-day 180000");
    let [random, best] = [0, 1].map(|row| &replayed["results"][row]["access"]);
    for access in [random, best] {
        assert_near(&access["measured"], access["formula"].as_f64().unwrap(), 0.015);
        assert_near(&access["worst_measured"], access["worst_formula"].as_f64().unwrap(), 0.05);
    }
    assert!(best["worst_measured"].as_f64().unwrap() > random["worst_measured"].as_f64().unwrap() + 0.2);

    scratch.succeeds("synth --preset tung --peers 20 --duration 9d -o t.parquet");
    assert_has(&scratch.succeeds("groups t.parquet").stdout, "20 in 4 groups");
}
