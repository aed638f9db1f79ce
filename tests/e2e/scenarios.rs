//! Scenario files, and the built-in ones against the papers and two separate simulators.

use crate::support::{Scratch, assert_has, assert_near, column, shared};
use serde_json::Value;

#[track_caller]
fn assert_within_factor(found: f64, expected: f64, factor: f64) {
    assert!(
        found < expected * factor && found > expected / factor,
        "{found} is not within {factor}× of {expected}"
    );
}

#[test]
fn a_scenario_file_runs_its_variants_under_the_flags_and_its_results_rerun() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --preset planetlab --peers 100 --duration 60d -o t.parquet");
    std::fs::create_dir(scratch.path("plans")).unwrap();
    scratch.write(
        "plans/mine.toml",
        "\u{feff}trace = '../t.parquet'\r\nobjects = 50\r\nparity = 1\r\ndetectors = ['oracle']\r\n\
         [[variant]]\r\nname = '<two>'\r\n[[variant]]\r\nname = 'four'\r\nparity = 3\r\n",
    );
    let replayed = scratch.json("replay --scenario plans/mine.toml --runs 2 --objects 70 -o out");
    let remaining = column(&replayed, "mean_remaining");
    assert!((remaining[0] - 2.0).abs() < 0.2 && (remaining[1] - 4.0).abs() < 0.1, "{remaining:?}");
    assert_eq!(
        (&replayed["results"][1]["variant"], &replayed["variants"][1]["settings"]["objects"]),
        (&"four".into(), &70.into())
    );
    assert_eq!(serde_json::from_str::<Value>(&scratch.read("out/results.json")).unwrap(), replayed);
    assert_has(&scratch.read("out/cost-availability.svg"), "&lt;two&gt;");

    // The resolved settings are a scenario too.
    let settings = replayed["settings"]
        .as_object()
        .unwrap()
        .iter()
        .filter(|(_, value)| !value.is_null() && !value.is_object());
    scratch
        .write("again.toml", settings.map(|(key, value)| format!("{key} = {value}\n")).collect::<String>());
    assert_eq!(
        column(&scratch.json("replay t.parquet --scenario again.toml"), "mean_remaining"),
        remaining[..1]
    );
}

#[test]
fn a_mistake_in_a_scenario_is_named() {
    let scratch = Scratch::new();
    for (text, status, message) in [
        ("treshold = 2", 1, r#"unknown key "treshold"; did you mean "threshold"?"#),
        ("zzz = 2", 1, "the keys are"),
        ("[superpeers]\nsize = 2", 1, "unknown field `size`"),
        ("upload = 6kbit/s", 1, "line 1 (upload = 6kbit/s)"),
        ("upload = 6", 1, "upload: invalid type"),
        ("duration = '5 parsecs'", 1, "duration: \"5 parsecs\" has an unknown unit"),
        ("placements = ['ring']", 1, "\"ring\" is not a placement"),
        ("preset = 'mars'", 1, "\"mars\" is not a preset"),
        ("preset = 'maze'\ntrace = 'a.avt'", 1, "only one of"),
        ("[[variant]]\nparity = 1", 1, "needs a name"),
        ("[[variant]]\nname = 'lazy'\nthreshold = 3", 2, "variant \"lazy\": threshold 3 is above parity 2"),
        ("placements = ['chain:2']", 2, "a neighbourhood of 2 cannot hold 3"),
        ("persistence = nan", 2, "persistence is NaN"),
        ("preset = 'caron'\npeers = 10\nparity = 14", 1, "data + parity is 15, but the number of peers"),
    ] {
        scratch.write("s.toml", text);
        assert_has(&scratch.fails(status, "replay --scenario s.toml -o out"), message);
    }
    assert_has(&scratch.fails(2, "replay --scenario carron"), "protector-maze");
}

#[test]
fn every_built_in_scenario_runs_as_it_is_printed() {
    let scratch = Scratch::new();
    for scenario in scratch.json("scenarios")["scenarios"].as_array().unwrap() {
        let name = scenario["name"].as_str().unwrap();
        // A system has no churn of its own; `systems.rs` runs those.
        if peertide_scenario::system_names().contains(&name) {
            continue;
        }
        scratch.write("copy.toml", scratch.succeeds(&format!("scenarios {name}")).stdout);
        let small = "--objects 60 --peers 200 --runs 1 --duration 46d --warm-up 0 --reads-per-day 100";
        let [built_in, copy] =
            [name, "copy.toml"].map(|it| scratch.json(&format!("replay --scenario {it} {small}")));
        assert!(built_in == copy && built_in["trace"]["synthetic"].is_string(), "{name}");
    }
}

#[test]
fn the_protector_scenarios_agree_with_the_hour_by_hour_simulator() {
    // Availability, repairs for each object and day, accuracy.
    let expected: [(&str, &str, &[[f64; 3]]); 4] = [
        (
            "maze",
            "oracle,protector,protector-approximate,timeout:12h,timeout:60h,timeout:120h",
            &[
                [0.892, 0.1235, 1.0],
                [0.899, 0.1307, 0.716],
                [0.9, 0.1318, 0.709],
                [0.986, 0.319, 0.03],
                [0.891, 0.125, 0.71],
                [0.868, 0.107, 0.57],
            ],
        ),
        ("maze-coded", "oracle,protector", &[[0.905, 0.564, 1.0], [0.908, 0.567, 0.359]]),
        ("planetlab", "oracle,protector", &[[0.994, 0.0197, 1.0], [0.994, 0.0244, 0.786]]),
        ("planetlab-coded", "oracle,protector", &[[0.9955, 0.0714, 1.000], [0.9971, 0.0758, 0.505]]),
    ];
    for (name, detectors, rows) in expected {
        let replayed =
            Scratch::new().json(&format!("replay --scenario protector-{name} --detector {detectors}"));
        for (found, &[availability, cost, accuracy]) in
            replayed["results"].as_array().unwrap().iter().zip(rows)
        {
            assert_near(&found["availability"], availability, 0.01);
            assert_near(&found["repairs_per_object_day"], cost, 0.07 * cost);
            assert_near(&found["estimate_accuracy"], accuracy, 0.03);
        }
    }
}

#[test]
#[ignore = "needs the published data"]
fn history_sharpens_the_forecast_on_tor_and_skype() {
    let scratch = Scratch::new();
    for (file, name, gain) in
        [("data/tor/relays.avt", "relays.avt", 0.35), ("data/skype/skype.avt", "skype.avt", 0.08)]
    {
        scratch.bring(&shared(file));
        let replayed = scratch.json(&format!("replay {name} --detector oracle,protector,protector-history"));
        for forecast in replayed["forecasts"].as_array().unwrap() {
            assert!(
                forecast["brier_history"].as_f64().unwrap()
                    <= (1.0 - gain) * forecast["brier_pooled"].as_f64().unwrap(),
                "{forecast}"
            );
        }
        let cost = column(&replayed, "cost_over_oracle");
        assert!(
            cost[2] - 1.0 < (cost[1] - 1.0) / 2.0 && replayed["forecasts"][2].is_object(),
            "{name}: {cost:?}"
        );
    }
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "takes two minutes"]
    fn at_6_kbit_the_placements_rank_as_in_caron_et_al() {
        let scratch = Scratch::new();
        let capped = scratch.json("replay --scenario caron --duration 3y");
        for (key, paper) in [("loss_per_year", [0.106, 0.26]), ("repair_hours", [49.0, 82.0])] {
            let found = column(&capped, key);
            assert!(found[2] > found[1] && found[1] > found[0], "{key}: {found:?}");
            found[1..].iter().zip(paper).for_each(|(&found, paper)| assert_within_factor(found, paper, 2.0));
        }
        let chain = column(&capped, "loss_per_year")[1];
        let loss = |flags: &str| {
            column(&scratch.json(&format!("replay --scenario caron --duration 3y {flags}")), "loss_per_year")
                [0]
        };
        assert!(loss("--placement chain --reconstruction external") < chain * 2.0 / 3.0);
        assert!(loss("--placement chain:20") < chain * 0.8);

        // Replicas win at k = 1 and the code from k = 2 on.
        let codes = column(
            &scratch.json("replay --scenario caron-codes --objects 20000 --upload 1200bit/s --duration 3y"),
            "loss_per_year",
        );
        assert!(codes[0] < codes[1] && codes[3] < codes[2] / 10.0 && codes[5] <= codes[4], "{codes:?}");
    }

    #[test]
    #[ignore = "takes a minute"]
    fn proactive_repair_by_protector_loses_far_less_than_by_online_count() {
        let scratch = Scratch::new();
        let lost = column(&scratch.json("replay --scenario protector-proactive"), "objects_lost");
        let [online, protector, oracle] = lost[..] else { panic!("{lost:?}") };
        assert!(protector < online / 8.0 && protector - oracle < 0.003 * 80_000.0, "{lost:?}");
        let struck =
            column(&scratch.json("replay --scenario protector-proactive --fail 30%@45d"), "objects_lost");
        assert!(struck[0] > struck[1] && struck[1] > struck[2] && struck[2] > oracle, "{struck:?}");
    }

    #[test]
    #[ignore = "takes a minute"]
    fn without_caps_the_placements_lose_alike_but_the_local_ones_in_rare_bursts() {
        let scratch = Scratch::new();
        let paper = scratch.json("replay --scenario caron-uncapped --placement global --duration 6y");
        assert_near(&paper["results"][0]["loss_per_year"], 0.000_409, 0.000_07);
        // A later repair makes the bursts frequent enough to be counted in a test.
        let all =
            scratch.json("replay --scenario caron-uncapped --threshold 5 --objects 5000 --duration 100y");
        let (loss, mttdl) = (column(&all, "loss_per_year"), column(&all, "mttdl_hours"));
        loss.iter().for_each(|&other| assert_within_factor(other, loss[0], 1.2));
        assert!(mttdl[2] > 3.0 * mttdl[1] && mttdl[1] > 3.0 * mttdl[0], "{mttdl:?}");
        // Table 2 of the paper.
        let spread =
            column(&scratch.json("replay --scenario caron-uncapped --duration 1y"), "upload_spread_kbit_s");
        spread
            .iter()
            .zip([1.34, 12.83, 15.92])
            .for_each(|(&found, paper)| assert_within_factor(found, paper, 1.3));
    }
}
