//! The ways in which replays save time, each against the plain way. Nothing here is timed.

use crate::support::{Scratch, assert_has};
use serde_json::Value;

/// Enough fragments for a run to be split in four.
const LARGE: &str =
    "replay --scenario caron --peers 150 --objects 30000 --runs 1 --warm-up 60d --duration 300d";

fn only_result(scratch: &Scratch, command: &str) -> Value {
    scratch.json(command)["results"][0].take()
}

#[track_caller]
fn assert_alike([found, expected]: [&Value; 2], figures: &[(&str, f64)]) {
    for (key, tolerance) in figures {
        let [found, expected] = [found, expected].map(|it| it[key].as_f64().unwrap());
        assert!(
            expected > 0.0 && (found / expected - 1.0).abs() <= *tolerance,
            "{key}: {found} for {expected}"
        );
    }
}

#[test]
fn a_split_run_is_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let command = format!("{LARGE} --placement chain --upload unlimited");
    let [one, two, five] = [1, 2, 5].map(|threads| scratch.json(&format!("{command} --threads {threads}")));
    assert_eq!(one, two);
    assert_eq!(one, five);
}

#[test]
fn a_split_run_scores_as_a_whole_one() {
    let scratch = Scratch::new();
    let command = format!("{LARGE} --placement global --upload unlimited --parity 5");
    // Objects might compete for a limited space, so this run is not split. No peer fills it.
    let [split, whole] =
        ["", "--storage 100TB"].map(|flag| only_result(&scratch, &format!("{command} {flag}")));
    assert_ne!(split, whole);
    let figures = [
        ("repairs_per_object_day", 0.01),
        ("repairs_finished", 0.01),
        ("upload_kbit_s", 0.01),
        ("mean_remaining", 0.002),
        ("estimate_accuracy", 0.002),
        ("storage_overhead", 0.002),
        ("upload_spread_kbit_s", 0.03),
        ("load_skew", 0.05),
        ("peak_upload_kbit_s", 0.25),
        ("objects_lost", 0.25),
    ];
    assert_alike([&split, &whole], &figures);
}

#[test]
fn a_budget_gives_the_results_of_exact_transfers_by_flag_and_by_scenario() {
    let scratch = Scratch::new();
    scratch.write("budget.toml", "transfers = 'budget'");
    let command = "replay --preset maze --peers 200 --objects 100 --runs 1 --duration 20d --detector timeout:12h \
                   --upload 20kbit/s --queue most-endangered";
    let [exact, by_flag, by_scenario] = ["", "--transfers budget", "--scenario budget.toml"]
        .map(|flag| only_result(&scratch, &format!("{command} {flag}")));
    assert!(exact["repairs_restarted"].as_u64() > Some(0), "{exact}");
    assert_eq!([&by_flag, &by_scenario], [&exact; 2]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_plan_shows_its_best_design_as_unconfirmed_and_writes_nothing() {
    use crate::support::process::Running;
    let scratch = Scratch::new();
    // The confirmation's many runs outlast the wait for the first line of progress, on any machine.
    let command = "plan --preset maze --peers 300 --placement global --detector timeout:12h --runs 200 --max-fragments 40";
    for signal in ["INT", "TERM"] {
        let mut running = Running::start(&mut scratch.peertide(command));
        // A share above 55% means that the search is over.
        let is_confirming = |line: &str| line.split([' ', '%']).nth(1).unwrap().parse::<u32>().unwrap() >= 55;
        while !is_confirming(&running.wait_for(" left")) {}
        running.signal(signal);
        let (status, printed) = running.finish();
        assert_eq!(status, Some(130), "{printed}");
        ["Unconfirmed: ", "global placement", "Availability"]
            .iter()
            .for_each(|part| assert_has(&printed, part));
        assert!(
            !printed.contains("Run ") && !scratch.path("peertide-plan/results.json").exists(),
            "{printed}"
        );
    }
}
