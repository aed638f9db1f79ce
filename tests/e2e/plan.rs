//! `plan`: its answer against long replays, its back-test, and what it prints.

use crate::support::{Scratch, assert_has, number, phones, shared};
use serde_json::Value;

const QUICK: &str = "--placement global --detector protector --objects 300 --runs 1";
const QUICKEST: &str = "--placement global --detector timeout:12h --objects 100 --runs 1 --max-fragments 16";

/// Assesses the plan's scenario, and replays it with other seeds. These replays are too short to see a rare loss.
fn assert_scenario_agrees(scratch: &Scratch, plan: &Value) {
    let scenario = format!("--scenario {}", plan["scenario"].as_str().unwrap());
    let assessed = scratch.json(&format!("assess {scenario}"));
    assert_eq!(assessed["replay"]["intervals"], plan["recommendation"]["replay"]["intervals"]);
    for seed in 100..103 {
        let score = &scratch.json(&format!("replay {scenario} --seed {seed}"))["results"][0];
        assert!(number(&score["availability"]) >= number(&plan["targets"]["availability"]), "{score}");
        assert!(number(&score["loss_per_year"]) <= number(&plan["targets"]["loss_per_year"]), "{score}");
    }
}

#[test]
fn a_long_replay_counts_the_answers_loss_below_the_target_and_that_of_a_cheaper_code_above_it() {
    let scratch = Scratch::new();
    let plan = scratch.json(
        "plan --preset caron --peers 200 --permanent-after 1d --availability 0.5 --loss-per-year 0.005 --minimize storage \
         --max-fragments 8 --placement global --detector timeout:12h --objects 300 --runs 1 --upload unlimited",
    );
    let [data, parity] = ["data", "parity"].map(|key| plan["recommendation"][key].as_u64().unwrap());
    // At the target, these 40,000 object-years would see 200 losses.
    let counted = |code: &str| {
        let flags = "--objects 2000 --duration 20y --storage unlimited --replace-lost --seed 100";
        number(
            &scratch.json(&format!("replay --scenario peertide-plan/scenario.toml {flags} {code}"))["results"]
                [0]["loss_per_year"],
        )
    };
    let (own, cheaper) = (counted(""), counted(&format!("--data {} --parity {}", data + 1, parity - 1)));
    assert!(own <= 0.005 && cheaper > 0.005, "{own} with {data}+{parity}, and {cheaper}");
}

#[test]
fn the_default_limit_on_storage_ends_no_search_on_few_peers() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --peers 100 --duration 42d -o small.parquet");
    // Five peers are there as training ends, and 55 join later. Every third leaves for good.
    let line = |peer: i32| {
        let (start, end) =
            (if peer < 5 { 0 } else { 21 + peer / 10 }, if peer % 3 == 2 { 30 + peer / 2 } else { 80 });
        format!("p{peer} 1 {} {}\n", start * 86_400, end * 86_400)
    };
    scratch.write("growing.avt", (0..60).map(line).collect::<String>());
    for trace in ["small.parquet", "growing.avt"] {
        let flags = "--availability 0.9 --loss-per-year 0.01 --objects 50 --runs 2 --placement global --detector timeout:12h";
        let plan = scratch.json(&format!("plan {trace} {flags}"));
        assert_eq!(plan["finalists"][0]["placement"], "global", "{trace}");
    }
}

#[test]
#[ignore = "needs the shared cases"]
fn the_small_trace_on_which_a_confirmed_design_did_not_fit_gets_a_plan() {
    let scratch = Scratch::new();
    scratch.bring(&shared("cases/faults/small-trace.parquet"));
    let plan = scratch
        .json("plan small-trace.parquet --availability 0.9 --loss-per-year 0.01 --objects 50 --runs 2");
    assert_eq!(plan["recommendation"]["meets_targets"], true);
}

#[test]
fn a_back_test_in_which_nobody_leaves_bounds_the_loss_unless_it_is_too_short() {
    let scratch = Scratch::new();
    // Forty of 100 peers leave for good, and all by day 50.
    let line = |peer: i32| format!("p{peer} 1 0 {}\n", if peer < 40 { 10 + peer } else { 120 } * 86_400);
    scratch.write("t.avt", (0..100).map(line).collect::<String>());
    let command = format!("plan t.avt --permanent-after 10d {QUICKEST}");
    let test = scratch.json(&command)["backtest"].take();
    assert_eq!((&test["meets_targets"], &test["loss_per_year"]["is_bound"]), (&true.into(), &true.into()));
    // No departure in 60 × 18 peer-days allows three, which is a lifetime of 360 days.
    let [data, parity, threshold] = ["data", "parity", "threshold"].map(|key| &test[key]);
    scratch.write("steady.avt", (40..100).map(line).collect::<String>());
    let design = format!("--data {data} --parity {parity} --threshold {threshold} --detector timeout:12h");
    let known = scratch.json(&format!("assess steady.avt {design} --objects 100 --peer-lifetime 360d"));
    let [bound, known] = [&test, &known].map(|it| it["loss_per_year"]["value"].as_f64().unwrap());
    assert!((0.3..3.0).contains(&(bound / known)), "{bound} against {known}");

    // The 28 days that are kept back cannot show an absence of 30.
    let command = format!("plan t.avt --permanent-after 30d {QUICKEST}");
    let (plan, printed) = (scratch.json(&command), scratch.succeeds(&command).stdout.replace('\n', " "));
    assert_eq!((&plan["backtest"]["untested"][0], &plan["evidence"]), (&"loss".into(), &"weak".into()));
    assert_eq!(plan["backtest"]["loss_per_year"]["value"], Value::Null);
    assert_has(&printed, "met the availability target");
    assert_has(&printed, "It could not test the loss");
}

#[test]
fn the_finalists_of_the_best_timeout_name_it_and_their_cost_over_the_oracle() {
    let scratch = Scratch::new();
    let finalists = |detector: &str| {
        let flags = "--preset planetlab --peers 100 --duration 30d --placement global --objects 100 --runs 1 --max-fragments 6";
        scratch.json(&format!("plan {flags} --loss-per-year 0.9 --detector {detector}"))["finalists"].take()
    };
    let best = finalists("timeout:best");
    assert!(best[0].is_object(), "{best}");
    for replay in best.as_array().unwrap().iter().map(|it| &it["replay"]) {
        assert_eq!(replay["detector"], format!("timeout:{}", replay["best_timeout"].as_str().unwrap()));
        let [low, high] = [0, 1].map(|end| number(&replay["intervals"]["cost_over_oracle"][end]));
        // Most outages here outlast these timeouts, and the oracle repairs for none of them.
        assert!((low.max(1.0)..high).contains(&number(&replay["cost_over_oracle"])), "{replay}");
    }
    assert_eq!(finalists("timeout:12h")[0]["replay"].get("best_timeout"), None);
}

#[test]
fn where_both_can_measure_the_model_is_near_the_replay() {
    let assessed = Scratch::new().json(
        "assess --preset caron --permanent-after 12h --duration 2y --detector timeout:12h --data 8 --parity 2",
    );
    assert!(number(&assessed["replay"]["objects_lost"]) > 200.0, "{assessed}");
    let [low, high] = ["low", "high"].map(|end| number(&assessed["loss_per_year"][end]));
    let model = &assessed["model"];
    assert!((low..=high).contains(&number(&model["loss_per_year"])), "{low} {high} {model}");
    assert!(
        (number(&model["upload_kbit_s"]) / number(&assessed["upload_kbit_s"]["value"]) - 1.0).abs() < 0.35,
        "{assessed}"
    );
}

#[test]
fn the_search_never_sees_the_last_part_and_the_back_test_tells_of_a_change_there() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --preset planetlab --peers 300 --duration 112d -o calm.avt");
    // From day 90, two peers in three are away for the first half of each day.
    let change = |(peer, line): (usize, &str)| {
        let words: Vec<_> = line.split_whitespace().collect();
        let times: Vec<f64> = words[2..].iter().map(|word| word.parse().unwrap()).collect();
        let allowed = (90..112)
            .map(|day| [f64::from(day) + 0.5, f64::from(day + 1)])
            .map(|it| it.map(|days| days * 86_400.0));
        let allowed: Vec<_> = if peer % 3 == 0 {
            vec![[0.0, f64::MAX]]
        } else {
            [[0.0, 90.0 * 86_400.0]].into_iter().chain(allowed).collect()
        };
        let overlaps =
            times.chunks(2).flat_map(|up| allowed.iter().map(|it| [up[0].max(it[0]), up[1].min(it[1])]));
        let sessions: Vec<_> = overlaps
            .filter(|[start, end]| start < end)
            .map(|[start, end]| format!(" {start} {end}"))
            .collect();
        format!("{} {}{}\n", words[0], sessions.len(), sessions.concat())
    };
    let calm = scratch.read("calm.avt");
    scratch.write(
        "changed.avt",
        calm.lines().filter(|line| !line.starts_with('#')).enumerate().map(change).collect::<String>(),
    );

    let [calm, changed] = ["calm", "changed"]
        .map(|name| scratch.json(&format!("plan {name}.avt --max-fragments 24 --loss-per-year 0.5 {QUICK}")));
    let choice = |plan: &Value| {
        ["data", "parity", "threshold", "searched_hours"].map(|key| plan["backtest"][key].clone())
    };
    assert_eq!(
        (choice(&calm), &calm["backtest"]["searched_hours"]),
        (choice(&changed), &(84.0 * 24.0).into())
    );
    assert_eq!(
        (&calm["backtest"]["meets_targets"], &changed["backtest"]["misses"][0]),
        (&true.into(), &"availability".into())
    );
    let answer =
        [&changed["recommendation"], &changed["nearest"]].into_iter().find(|it| it.is_object()).unwrap();
    assert!(
        number(&answer["storage_overhead"]["value"])
            > number(&calm["recommendation"]["storage_overhead"]["value"])
    );
    assert_eq!(changed["evidence"], "weak");
}

#[test]
fn a_trace_that_cannot_tell_gets_no_recommendation_until_a_lifetime_is_assumed() {
    let scratch = Scratch::new();
    scratch.write("phones.csv", phones());
    let flags = format!("phones.csv --availability 0.9 {QUICKEST}");
    for command in ["plan", "study"] {
        let printed = scratch.succeeds(&format!("{command} {flags}")).stdout;
        assert!(
            printed.starts_with("This trace cannot tell") && printed.contains("Evidence: none"),
            "{printed}"
        );
    }
    let plan = scratch.json(&format!("plan {flags}"));
    assert_eq!((&plan["evidence"], &plan["recommendation"]), (&"none".into(), &Value::Null));
    let printed = scratch.succeeds(&format!("plan {flags} --peer-lifetime 1y")).stdout;
    assert!(
        printed.starts_with("Run ") && printed.contains("Assumed: Peers leave for good after"),
        "{printed}"
    );
}

#[test]
fn the_answer_comes_first_in_thirty_lines_and_the_rest_on_request() {
    let scratch = Scratch::new();
    for command in ["plan", "study"] {
        let command = format!(
            "{command} --preset maze --peers 200 --duration 20d --max-fragments 24 --availability 0.9 --loss-per-year 0.5 {QUICK}"
        );
        let [brief, full] = ["", "--verbose"].map(|flag| scratch.succeeds(&format!("{command} {flag}")));
        let notes = brief
            .stderr
            .lines()
            .filter(|line| !line.starts_with("planning: ") && !line.starts_with("studying: "))
            .count();
        assert!(
            brief.stdout.starts_with("Run ") && brief.stdout.lines().count() + notes <= 30,
            "{}",
            brief.stdout
        );
        ["Evidence:", "Back-test:", "Cost of a usable TB-month", "up to 12", "unconfirmed"]
            .iter()
            .for_each(|part| assert_has(&brief.stdout, part));
        assert!(full.stdout.contains("Markov") && !brief.stdout.contains("Markov"), "{}", full.stdout);
    }
}

#[test]
fn limits_that_nothing_meets_give_the_nearest_and_what_binds() {
    let scratch = Scratch::new();
    let common = format!("plan --preset maze --peers 200 --duration 20d {QUICKEST}");
    for (limit, binds) in [("--max-overhead 2", "storage"), ("--max-upload 1bit/s", "upload")] {
        let plan = scratch.json(&format!("{common} {limit}"));
        assert_eq!((&plan["recommendation"], &plan["nearest"]["misses"][0]), (&Value::Null, &binds.into()));
    }
    let slow = scratch
        .succeeds(&format!("{common} --upload 1kbit/s --availability 0.9999"))
        .stdout
        .replace('\n', " ");
    assert_has(&slow, "links are saturated");
    scratch.write("scenario.toml", "parity = 5");
    assert_has(&scratch.fails(1, "plan -o ."), "was not written by a plan");
    assert_has(&scratch.fails(2, "plan --loss-per-year 0"), "such as 1e-6");
    assert_has(&scratch.fails(2, "plan --detector oracle"), "nobody can run the oracle");
}

#[test]
fn peers_that_sleep_together_are_called_correlated() {
    let plan = Scratch::new()
        .json(&format!("plan --preset maze-daily --peers 200 --duration 30d --max-fragments 24 {QUICK}"));
    assert_has(&plan["finalists"].to_string(), "peers are correlated");
}

#[test]
fn a_trace_read_with_flags_is_stored_beside_the_scenario() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --preset planetlab --peers 150 --duration 200d -o t.avt");
    let plan = scratch.json(&format!("plan t.avt --sample 60% --window 20d.. {QUICKEST}"));
    std::fs::remove_file(scratch.path("t.avt")).unwrap();
    assert_scenario_agrees(&scratch, &plan);
}

#[test]
#[ignore = "needs the Skype trace"]
fn the_plan_for_skype_holds_with_fresh_seeds() {
    let scratch = crate::real_traces::skype();
    assert_scenario_agrees(
        &scratch,
        &scratch.json(&format!(
            "plan skype.avt --availability 0.999 --loss-per-year 1e-6 --max-fragments 32 {QUICK}"
        )),
    );
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "takes a minute"]
    fn the_recommendation_is_within_a_twentieth_of_the_cheapest_finalist_and_its_scenario_reruns_it() {
        let scratch = Scratch::new();
        let plan = scratch.json(&format!("plan --preset maze --peers 1000 --duration 30d --availability 0.95 --loss-per-year 1e-6 --minimize storage --max-fragments 250 {QUICK}"));
        let best = &plan["recommendation"];
        assert_eq!(
            (&best["availability"]["source"], &best["loss_per_year"]["source"]),
            (&"replay".into(), &"rare-event".into())
        );
        let stored = |design: &Value| number(&design["storage_overhead"]["value"]);
        assert!(stored(best) <= 1.05 * stored(&plan["frontier"][0]), "{}", plan["frontier"][0]);
        assert!(
            number(&best["data"]) > 16.0 && number(&best["data"]) + number(&best["parity"]) > 96.0,
            "{best}"
        );
        assert_scenario_agrees(&scratch, &plan);
        let fewer = format!(
            "replay --scenario peertide-plan/scenario.toml --parity {}",
            (number(&best["parity"]) * 0.8).floor()
        );
        assert!(number(&scratch.json(&fewer)["results"][0]["availability"]) < 0.95);
    }
}
