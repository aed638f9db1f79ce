//! `assess` against exact answers, brute force and long replays, and on traces that cannot tell.

use crate::support::{Scratch, assert_has, assert_near, number, phones};
use serde_json::Value;

fn interval(figure: &Value) -> std::ops::RangeInclusive<f64> {
    number(&figure["low"])..=number(&figure["high"])
}

/// Over ten seeds, as each gives other churn.
pub fn assert_rare_loss_is(scratch: &Scratch, command: &str, exact: f64) {
    let losses =
        (1..=10).map(|seed| scratch.json(&format!("{command} --seed {seed}"))["loss_per_year"].take());
    let losses: Vec<_> = losses.collect();
    assert!(losses.iter().all(|it| it["source"] == "rare-event" && it["is_bound"] == false), "{losses:?}");
    let typical = (losses.iter().map(|it| (number(&it["value"]) / exact).ln()).sum::<f64>() / 10.0).exp();
    assert!((0.7..1.4).contains(&typical), "{typical} times {exact:e}");
    assert!(
        losses.iter().filter(|it| interval(it).contains(&exact)).count() >= 8,
        "{losses:?} for {exact:e}"
    );
}

/// Peers fail after 2,160 h on average, and the oracle makes every object whole at each check.
#[test]
fn on_exponential_peers_a_rare_loss_is_that_of_the_exact_chain() {
    for (parity, check_hours) in [(2, 8), (3, 1), (6, 8), (8, 8)] {
        let (width, fails) = (4 + parity, 1.0 - (-f64::from(check_hours) / 2160.0).exp());
        let ways =
            |count: i32| (0..count).map(|at| f64::from(width - at) / f64::from(at + 1)).product::<f64>();
        let chance = |count: i32| ways(count) * fails.powi(count) * (1.0 - fails).powi(width - count);
        let exact = (parity + 1..=width).map(chance).sum::<f64>() * 8760.0 / f64::from(check_hours);
        let command = format!(
            "assess --preset caron --data 4 --parity {parity} --check-every {check_hours}h --detector oracle \
             --upload unlimited --objects 100 --warm-up 1d --runs 1 --duration 60d"
        );
        assert_rare_loss_is(&Scratch::new(), &command, exact);
    }
}

/// 200 peers that are up for 100 days, but for those that `leaves` gives an earlier day.
fn write_fleet(scratch: &Scratch, leaves: impl Fn(i32) -> Option<i32>) {
    let line = |peer| format!("p{peer} 1 0 {}\n", leaves(peer).unwrap_or(100) * 86_400);
    scratch.write("t.avt", (0..200).map(line).collect::<String>());
}

#[test]
fn a_target_within_the_interval_is_not_assured() {
    let (scratch, command) = (Scratch::new(), "assess t.avt --permanent-after 10d --detector timeout:1d");
    write_fleet(&scratch, |peer| (peer < 10).then_some(30 + 5 * peer));
    let loss = number(&scratch.json(command)["loss_per_year"]["value"]);
    let said = |target: f64| scratch.succeeds(&format!("{command} --loss-per-year {target}")).stdout;
    [", not assured", "Not assured: "].iter().for_each(|part| assert_has(&said(loss), part));
    assert!(!said(0.5).contains("ot assured") && said(loss / 1e3).contains(", missed"));
}

#[test]
fn one_event_is_never_sufficient_evidence_however_many_peers_it_takes() {
    let scratch = Scratch::new();
    write_fleet(&scratch, |peer| (peer < 60).then_some(60));
    let assessed = scratch.json("assess t.avt --permanent-after 10d --detector timeout:1d");
    assert_eq!(assessed["evidence"], "weak");
    assert_has(&assessed["evidence_reasons"].to_string(), "rests on one event");
}

#[test]
fn one_departure_gives_a_figure_even_if_it_was_in_training_and_minutes_give_none() {
    let scratch = Scratch::new();
    for day in [10, 60] {
        write_fleet(&scratch, |peer| (peer == 0).then_some(day));
        let assessed = scratch.json("assess t.avt --permanent-after 10d --detector timeout:1d");
        let [low, value, high] = ["low", "value", "high"].map(|it| number(&assessed["loss_per_year"][it]));
        // The exact interval of one event, cubed.
        assert!(low > 0.0 && low < value / 1e4 && high > value * 100.0, "{low} {value} {high}");
        assert!((1e-11..1e-9).contains(&value) && assessed["evidence"] == "weak", "{value}");
    }
    scratch.write("brief.avt", (0..99).map(|it| format!("p{it} 1 0 {}\n", 300 + 9 * it)).collect::<String>());
    let brief = scratch.json("assess brief.avt --peer-lifetime 1y");
    assert_eq!((&brief["evidence"], &brief["loss_per_year"]["value"]), (&"none".into(), &Value::Null));
}

#[test]
fn five_peers_that_never_left_get_the_loss_and_the_downtime_of_their_rating() {
    let scratch = Scratch::new();
    scratch.write("t.avt", (0..5).map(|it| format!("p{it} 1 0 8640000\n")).collect::<String>());
    let command =
        "assess t.avt --data 3 --parity 2 --detector timeout:1d --upload unlimited --annual-failure-rate 2%";
    let assessed = scratch.json(command);
    // Any of the ten sets of three may fail within a day and half a check. All objects are then lost together.
    let exposed: f64 = 0.02 * 24.5 / 8760.0;
    let (lost, unreadable) = (10.0 * 3.0 * 0.02 * exposed.powi(2), 10.0 * exposed.powi(3));
    for (key, exact) in [("loss_per_year", lost), ("any_loss_per_year", lost), ("unavailability", unreadable)]
    {
        assert!(interval(&assessed[key]).contains(&exact), "{key}: {} for {exact:e}", assessed[key]);
    }
    let printed = scratch.succeeds(command).stdout.replace('\n', " ");
    for part in [
        "all but 1.",
        "e-12",
        "About one object in 5",
        "0 million",
        "Disasters that the trace lacks",
        "2% a year",
    ] {
        assert_has(&printed, part);
    }
    assert_has(&scratch.fails(2, "assess t.avt --annual-failure-rate 1.5"), "such as 1.5%");
}

#[test]
fn a_loss_is_a_chance_even_if_objects_are_lost_many_times_a_year() {
    let assessed =
        Scratch::new().json("assess --preset caron --peers 100 --data 4 --parity 0 --objects 100 --runs 1");
    assert!(number(&assessed["replay"]["loss_per_year"]) > 5.0);
    assert!(["loss_per_year", "any_loss_per_year"].iter().all(|it| interval(&assessed[it]).end() <= &1.0));
}

#[test]
fn phones_that_never_leave_for_good_cannot_tell_until_a_lifetime_is_assumed() {
    let scratch = Scratch::new();
    scratch.write("phones.csv", phones());
    let analysis = scratch.json("analyze phones.csv");
    assert!(number(&analysis["trace"]["unknown_fraction"]) > 0.8, "{}", analysis["trace"]);
    assert_eq!(analysis["prober_faults"], Value::Array(Vec::new()));

    let design = "assess phones.csv --data 2 --parity 6 --objects 100 --runs 1";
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
    let both = ["", "--storage unlimited"].map(|flags| Scratch::new().json(&format!("{command} {flags}")));
    let [limited, unlimited] = both.each_ref().map(|it| number(&it["replay"]["load_skew"]));
    assert_eq!(both.map(|it| it["assumptions"].to_string().contains("at that limit")), [true, false]);
    assert!(limited <= 3.0 && unlimited > 4.0, "{limited} {unlimited}");
}

#[test]
fn where_surplus_fragments_outnumber_the_code_the_limit_keeps_up_and_rare_outages_are_those_of_a_long_replay()
{
    let scratch = Scratch::new();
    scratch.json("synth --preset maze-daily --peers 300 --duration 42d -o t.parquet");
    let design = "--data 3 --parity 21 --placement global --detector timeout:3h --runs 1 --objects 60";
    let assessed = scratch.json(&format!("assess t.parquet {design}"));
    let long = format!("replay --preset maze-daily --peers 300 {design} --warm-up 30d --duration 120d");
    let long = scratch.json(&long)["results"][0].take();
    let overhead = number(&long["storage_overhead"]);
    assert!(overhead > 5.0 * 8.0, "{overhead}");
    assert_near(&assessed["storage_overhead"]["value"], overhead, 0.1 * overhead);
    let unreadable = [number(&assessed["unavailability"]["value"]), 1.0 - number(&long["availability"])];
    assert!(unreadable[0] < 10.0 * unreadable[1], "{unreadable:?}");
}

#[test]
fn a_wide_code_too_gets_an_interval_for_which_peers_the_trace_has() {
    let scratch = Scratch::new();
    scratch.json("synth --preset mixed --peers 200 --duration 60d -o t.parquet");
    let assessed =
        scratch.json("assess t.parquet --data 6 --parity 14 --detector timeout:12h --objects 200 --runs 1");
    assert!((40.0..80.0).contains(&number(&assessed["peers"]["online"])), "{}", assessed["peers"]);
    let [low, high] = [0, 1].map(|end| number(&assessed["replay"]["intervals"]["storage_overhead"][end]));
    let range = interval(&assessed["storage_overhead"]);
    assert!(range.end() - range.start() > 1.5 * (high - low), "{range:?} and {low} to {high}");
}

#[test]
fn a_warm_up_shorter_than_the_trace_is_whole_weeks_and_gives_the_figures_of_a_whole_lap() {
    let scratch = Scratch::new();
    scratch.json("synth --preset maze --peers 300 --duration 200d -o t.parquet");
    let [short, whole] = ["60d", "147d"].map(|warm_up| {
        scratch.json(&format!(
            "assess t.parquet --data 2 --parity 10 --threshold 3 --detector timeout:12h --objects 300 --runs 2 --warm-up {warm_up}"
        ))
    });
    assert_eq!([&short, &whole].map(|it| it["periods"]["warm_up"].clone()), ["63d", "147d"]);
    for (name, share) in [("storage_overhead", 0.03), ("upload_kbit_s", 0.05), ("unavailability", 0.15)] {
        let expected = number(&whole[name]["value"]);
        assert_near(&short[name]["value"], expected, share * expected);
    }
}

#[test]
fn detectors_that_act_at_once_are_charged_no_delay() {
    let scratch = Scratch::new();
    let modelled = |detector: &str| {
        let command = format!(
            "assess --preset maze --peers 200 --parity 1 --objects 100 --runs 1 --warm-up 1d --duration 10d \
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
