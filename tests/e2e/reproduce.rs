//! `reproduce`, and the validation page that it writes.

use crate::support::{Scratch, assert_has, assert_near, digest, in_repository};
use serde_json::Value;
use std::fs;

fn validation_page() -> String {
    fs::read_to_string(in_repository("docs/validation.md")).unwrap()
}

fn checks_of(paper: &Value) -> impl Iterator<Item = &Value> {
    paper["experiments"].as_array().unwrap().iter().flat_map(|it| it["checks"].as_array().unwrap())
}

#[test]
fn the_markov_results_are_the_reference_values_and_the_misses_are_told() {
    let scratch = Scratch::new();
    let found = scratch.json("reproduce Dandoush");
    let experiments = found["papers"][0]["experiments"].as_array().unwrap();
    let check = |claim: &str| checks_of(&found["papers"][0]).find(|it| it["claim"] == claim).unwrap();
    for (claim, value, verdict) in [
        ("Survival at B, Condor", 0.836_985, "reproduced"),
        ("Survival at A, LMG", 0.779_495, "not_reproduced"),
        ("M2 at A, All-pairs-ping", 0.998_640, "not_reproduced"),
    ] {
        assert_near(&check(claim)["our_value"], value, 1e-6);
        assert_eq!(check(claim)["verdict"], verdict);
    }
    let listed = experiments[0]["commands"][1].as_str().unwrap().strip_prefix("peertide ").unwrap();
    assert_eq!(scratch.json(listed)["survival"], check("Survival at B, Condor")["our_value"]);
    assert_has(&scratch.succeeds("reproduce dandoush").stdout, "not reproduced");
}

#[test]
fn a_wrong_paper_or_trace_is_refused_before_any_work() {
    let scratch = Scratch::new();
    assert_has(&scratch.fails(2, "reproduce karon"), "caron");
    assert_has(&scratch.fails(1, "reproduce --skype gone.avt"), "cannot read");
    scratch.write("other.avt", "a 1 0 5\n");
    assert_has(&scratch.fails(1, "reproduce --skype other.avt"), "has 2081 peers, and this one 1");
}

#[test]
fn every_miss_on_the_validation_page_names_its_cause() {
    // `.ci/release` holds the page to what the command prints.
    let page = validation_page();
    let tables: Vec<_> = page.split("\n### ").skip(1).collect();
    assert!(tables.len() > 12 && page.contains("**not reproduced**"));
    for table in tables {
        for miss in table.split("**not reproduced**").skip(1) {
            let number = miss.strip_prefix(" (").and_then(|rest| rest.split_once(')'));
            assert_has(table, &format!("\n{}. Cause: ", number.unwrap_or_else(|| panic!("{table}")).0));
        }
    }
}

#[test]
fn a_repeated_experiment_is_the_mean_of_the_commands_that_it_lists() {
    let scratch = Scratch::new();
    let found = scratch.json("reproduce tung --quick --seed 5");
    let experiment = &found["papers"][0]["experiments"][0];
    assert_eq!(experiment["commands"][0], "peertide groups --method oblivious --seed 5  # to 8");
    let worst =
        |seed| scratch.json(&format!("groups --method oblivious --seed {seed}"))["worst_access"].as_f64();
    assert_near(&experiment["checks"][0]["our_value"], (5..=8).filter_map(worst).sum::<f64>() / 4.0, 1e-12);
}

/// The whole page takes too long to make, but what changes it also changes one of these digests.
#[test]
#[ignore = "needs the Skype trace, and the floating-point functions of glibc on x86-64"]
fn one_quick_run_gives_the_claims_of_the_page_and_shows_whether_it_is_stale() {
    let found = crate::real_traces::skype().json("reproduce --quick --max-runs 1 --skype skype.avt");
    let (page, papers) = (validation_page(), found["papers"].as_array().unwrap());
    for check in papers.iter().flat_map(checks_of) {
        assert_has(
            &page,
            &format!("| {} | {} |", check["claim"].as_str().unwrap(), check["paper"].as_str().unwrap()),
        );
    }

    // Only these files say how long the full runs are.
    let definitions = papers.iter().map(|it| {
        let file = format!("src/commands/reproduce/papers/{}.rs", it["paper"].as_str().unwrap());
        fs::read_to_string(in_repository(&file)).unwrap()
    });
    let digests = format!(
        "{} the page\n{} the definitions of its experiments\n{} their quick runs\n",
        digest(&page),
        digest(&definitions.collect::<String>()),
        digest(&found["papers"].to_string())
    );
    let record = in_repository("tests/recorded/validation.txt");
    if std::env::var_os("PEERTIDE_PAGE_IS_RENEWED").is_some() {
        fs::write(&record, &digests).unwrap();
    }
    assert_eq!(digests, fs::read_to_string(record).unwrap(), "run `.ci/release --renew validation`");
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "takes minutes"]
    fn quick_runs_are_enough_to_settle_most_claims() {
        let found = Scratch::new().json("reproduce yang caron --quick");
        let checks = || found["papers"].as_array().unwrap().iter().flat_map(checks_of);
        let count = |verdict: &str| checks().filter(|it| it["verdict"] == verdict).count();
        assert!(count("reproduced") > 30 && count("not_reproduced") > 3 && count("untested") < 15, "{found}");
    }
}
