//! `assess` against exact answers, brute force and long replays, and on traces that cannot tell.

use crate::support::{Scratch, assert_has, phones};
use serde_json::Value;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn interval(figure: &Value) -> std::ops::RangeInclusive<f64> {
    number(&figure["low"])..=number(&figure["high"])
}

/// Peers fail after 2,160 h on average, and the oracle makes every object whole at each check.
fn on_exponential_peers(parity: i32, check_hours: i32, flags: &str) -> (Value, f64) {
    let (width, fails) = (4 + parity, 1.0 - (-f64::from(check_hours) / 2160.0).exp());
    let ways = |count: i32| (0..count).map(|at| f64::from(width - at) / f64::from(at + 1)).product::<f64>();
    let chance = |count: i32| ways(count) * fails.powi(count) * (1.0 - fails).powi(width - count);
    let exact = (parity + 1..=width).map(chance).sum::<f64>() * 8760.0 / f64::from(check_hours);
    let assessed = Scratch::new().json(&format!(
        "assess --preset caron --data 4 --parity {parity} --check-every {check_hours}h --detector oracle \
         --upload unlimited --objects 100 --warm-up 1d --runs 1 {flags}"
    ));
    (assessed["loss_per_year"].clone(), exact)
}

#[test]
fn on_exponential_peers_a_rare_loss_is_that_of_the_exact_chain() {
    for (parity, check_hours) in [(2, 8), (3, 1), (6, 8)] {
        let (loss, exact) = on_exponential_peers(parity, check_hours, "--duration 60d");
        assert_eq!((&loss["source"], &loss["is_bound"]), (&"rare-event".into(), &false.into()));
        assert!((0.5..2.0).contains(&(number(&loss["value"]) / exact)), "{loss} for {exact:e}");
        assert!(interval(&loss).contains(&exact), "{loss} for {exact:e}");
    }
}

#[test]
fn a_loss_too_rare_to_reach_gets_a_bound_that_holds_and_is_near_it() {
    // The chain's bound is that of a replay without a loss, which would have seen a loss ten times as high.
    for (parity, flags, source, most_excess) in
        [(2, "--placement chain --duration 3y", "replay", 10.0), (8, "--duration 60d", "rare-event", 100.0)]
    {
        let (loss, exact) = on_exponential_peers(parity, 8, flags);
        assert_eq!((&loss["source"], &loss["is_bound"]), (&source.into(), &true.into()));
        assert!((exact..most_excess * exact).contains(&number(&loss["high"])), "{loss} for {exact:e}");
    }
}

#[test]
fn a_target_that_the_replay_cannot_settle_is_explained() {
    let said = |target: &str| {
        Scratch::new()
            .succeeds(&format!(
                "assess --preset caron --data 4 --parity 20 --objects 20 --warm-up 1d --duration 30d --runs 1 \
                 --placement chain --loss-per-year {target}"
            ))
            .stdout
    };
    ["1.0e-200, not assured", "Not assured: "].iter().for_each(|part| assert_has(&said("1e-200"), part));
    assert!(!said("0.5").contains("ot assured"));
}

#[test]
fn phones_that_never_leave_for_good_cannot_tell_until_a_lifetime_is_assumed() {
    let scratch = Scratch::new();
    scratch.write("phones.csv", phones());
    let analysis = scratch.json("analyze phones.csv");
    assert!(number(&analysis["trace"]["unknown_fraction"]) > 0.8, "{}", analysis["trace"]);
    assert_eq!(analysis["prober_faults"], Value::Array(Vec::new()));

    let design = "assess phones.csv --data 2 --parity 6 --objects 100 --runs 1 --placement chain";
    let unknown = scratch.json(design);
    assert_eq!((&unknown["evidence"], &unknown["loss_per_year"]["value"]), (&"none".into(), &Value::Null));
    let printed = scratch.succeeds(design).stdout;
    ["cannot tell", "No peer was seen to leave for good", "--peer-lifetime"]
        .iter()
        .for_each(|it| assert_has(&printed, it));

    let [brief, lasting] =
        ["30d", "1y"].map(|mean| scratch.json(&format!("{design} --peer-lifetime {mean}")));
    assert_eq!(brief["evidence"], "weak");
    assert_has(&brief["assumptions"].to_string(), "after 30 days on average");
    assert!(number(&brief["upload_kbit_s"]["value"]) > number(&lasting["upload_kbit_s"]["value"]));
}

#[test]
fn few_departures_are_weak_evidence_and_say_how_much_longer_to_watch() {
    let scratch = Scratch::new();
    // Ten of 60 peers leave for good, one every five days.
    let line = |peer: i32| format!("p{peer} 1 0 {}\n", if peer < 10 { 5 * (peer + 1) } else { 80 } * 86_400);
    scratch.write("t.avt", (0..60).map(line).collect::<String>());
    let assessed = scratch.json("assess t.avt --permanent-after 10d --objects 50");
    assert_eq!(assessed["evidence"], "weak");
    assert_has(&assessed["evidence_reasons"].to_string(), "Only 10 peers");
    // Ten showed in 70 days, so twenty more take 140.
    assert_has(&assessed["would_help"].to_string(), "about 20 more weeks");
}

#[test]
fn no_peer_holds_over_three_times_the_mean_unless_storage_is_unlimited() {
    let command = "assess --preset mixed --peers 400 --placement most-available --data 2 --parity 2 --objects 1000 --runs 1 \
                   --warm-up 20d --duration 20d --detector timeout:2d";
    let skew =
        |flags: &str| number(&Scratch::new().json(&format!("{command} {flags}"))["replay"]["load_skew"]);
    let (limited, unlimited) = (skew(""), skew("--storage unlimited"));
    assert!(limited <= 3.0 && unlimited > 4.0, "{limited} {unlimited}");
}

#[test]
fn detectors_that_act_at_once_are_charged_no_delay() {
    let scratch = Scratch::new();
    let modelled = |detector: &str| {
        let command = format!(
            "assess --preset maze --peers 200 --parity 1 --objects 100 --runs 1 --warm-up 1d --duration 10d --placement chain \
             --detector {detector}"
        );
        number(&scratch.json(&command)["model"]["loss_per_year"])
    };
    assert!(modelled("online") < modelled("timeout:3h") && modelled("timeout:3h") < modelled("protector"));
}

#[test]
fn an_assessment_is_the_same_on_any_threads_and_takes_one_design() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --preset planetlab --peers 200 --duration 120d -o t.parquet");
    let on = |threads: u8| {
        scratch.json(&format!(
            "assess t.parquet --data 2 --parity 2 --objects 50 --runs 2 --warm-up 1d --detector timeout:12h --threads {threads}"
        ))
    };
    let assessed = on(1);
    assert_eq!((&assessed, &assessed["loss_per_year"]["source"]), (&on(3), &"rare-event".into()));
    assert_has(&scratch.fails(2, "assess t.parquet --placement global,pat"), "one design");
    assert_has(&scratch.fails(2, "assess t.parquet --detector timeout:best"), "such as timeout:12h");
    assert_has(&scratch.fails(1, "assess t.parquet --train 200d"), "lower --duration or --train");
}

mod slow {
    use super::*;

    /// The loss of a few objects, which takes an estimate, and that of so many that it is counted.
    fn estimated_and_counted(scratch: &Scratch, command: &str, [few, many]: [usize; 2]) -> (Value, f64) {
        let estimated = scratch.json(&format!("{command} --objects {few} --storage unlimited"));
        // A limit of the user's own has every object replayed.
        let counted = scratch.json(&format!("{command} --objects {many} --storage 1000TB --seed 2"));
        assert!(
            number(&counted["replay"]["objects_lost"]) >= 100.0,
            "{command}: {}",
            counted["loss_per_year"]
        );
        (estimated["loss_per_year"].clone(), number(&counted["loss_per_year"]["value"]))
    }

    fn assert_agree((estimated, counted): (Value, f64)) {
        assert_eq!((&estimated["source"], &estimated["is_bound"]), (&"rare-event".into(), &false.into()));
        assert!(interval(&estimated).contains(&counted), "{estimated} for {counted}");
        assert!((0.6..1.6).contains(&(number(&estimated["value"]) / counted)), "{estimated} for {counted}");
    }

    #[test]
    #[ignore = "takes a minute"]
    fn the_estimate_agrees_with_counted_losses_under_bursts_and_caps() {
        let scratch = Scratch::new();
        scratch.succeeds("synth --preset planetlab --peers 400 --duration 200d -o t.parquet");
        let compare = |design: &str, many| {
            let command =
                format!("assess t.parquet {design} --detector timeout:2d --permanent-after 10d --warm-up 1d");
            estimated_and_counted(&scratch, &command, [20, many])
        };
        assert_agree(compare("--data 2 --parity 2 --threshold 2", 8000));
        assert_agree(compare("--data 4 --parity 4 --fail 30%@30d", 8000));
        assert_agree(compare("--data 2 --parity 1 --upload 2kbit/s --object-size 10MB", 2000));
        // Twenty objects tell too little of whom a placement prefers, so this one gets only a bound.
        let (bound, counted) = compare("--data 3 --parity 1 --placement best", 2000);
        assert!(interval(&bound).contains(&counted), "{bound} for {counted}");
    }

    #[test]
    #[ignore = "needs the Tor trace"]
    fn on_tor_the_estimate_for_a_placement_among_candidates_agrees_with_counted_losses() {
        let scratch = Scratch::new();
        scratch.bring(&crate::support::shared("data/tor/relays.avt"));
        let command = "assess relays.avt --data 4 --parity 1 --placement most-available --detector timeout:2d --upload unlimited";
        assert_agree(estimated_and_counted(&scratch, command, [1000, 4000]));
    }

    #[test]
    #[ignore = "takes a minute"]
    fn four_weeks_give_the_long_run_figures_of_lazy_repair_which_a_replay_of_them_flatters() {
        let scratch = Scratch::new();
        scratch.succeeds("synth --preset maze --peers 1000 --duration 500d -o t.parquet");
        let flags = "t.parquet --data 4 --parity 16 --threshold 10 --detector protector --objects 200 \
                     --storage unlimited --permanent-after 7d";
        let replay = |periods: &str| scratch.json(&format!("replay {flags} {periods}"))["results"][0].clone();
        let (short, long) = (replay("--window ..28d"), replay("--train 28d --warm-up 100d --runs 1"));
        let assessed = scratch.json(&format!("assess {flags} --window ..28d"));
        for key in ["availability", "storage_overhead", "upload_kbit_s"] {
            let range = interval(&assessed[key]);
            assert!(range.contains(&number(&long[key])), "{key}: {range:?} for {}", long[key]);
            assert!(!range.contains(&number(&short[key])), "{key}: {range:?} has {}", short[key]);
        }
    }

    #[test]
    #[ignore = "takes a minute"]
    fn phones_that_are_assumed_to_leave_sooner_lose_far_more() {
        let scratch = Scratch::new();
        scratch.write("phones.csv", phones());
        let design = "assess phones.csv --data 2 --parity 6 --objects 100 --peer-lifetime";
        let [brief, lasting] = ["30d", "1y"]
            .map(|mean| number(&scratch.json(&format!("{design} {mean}"))["loss_per_year"]["value"]));
        assert!(brief > 100.0 * lasting, "{brief} and {lasting}");
    }
}
