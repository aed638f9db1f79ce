//! `durability` as a user calls it.

use crate::support::{Scratch, assert_has, assert_near};

#[test]
fn flags_a_preset_and_a_model_give_the_reference_lifetime() {
    let scratch = Scratch::new();
    scratch.write(
        "condor.json",
        r#"{"format_version": 1,
            "uptime": {"family": "hyperexponential", "weights": [0.592, 0.408], "means_hours": [0.094, 3.704]},
            "downtime": {"family": "exponential", "mean_hours": 0.522, "permanent_fraction": 0.2}}"#,
    );
    for peers in [
        "--on-time 0.592:0.094h,0.408:3.704h --off-time 0.522h --persistence 0.8 --repair centralized --repair-time 34m",
        "--preset condor",
        "--model condor.json --repair-time 34m",
    ] {
        let found = scratch
            .json(&format!("durability lifetime --data 8 --parity 17 --threshold 9 --horizon 1y {peers}"));
        assert_near(&found["mean_lifetime_hours"], 6.4634057213e4, 1e-5);
        for (key, expected) in
            [("survival", 0.836985), ("mean_redundancy", 10.720362), ("time_above_threshold", 0.940117)]
        {
            assert_near(&found[key], expected, 5e-7);
        }
    }
}

#[test]
fn sessions_of_another_family_become_phases_with_the_same_mean() {
    let printed = Scratch::new().json("durability lifetime --preset microsoft --data 1 --parity 2");
    let phases = printed["model"]["on_time"].as_array().unwrap();
    let mean: f64 = phases.iter().map(|phase| phase[0].as_f64().unwrap() * phase[1].as_f64().unwrap()).sum();
    // A Weibull of shape 0.55 and scale 35.3 has the mean 35.3 Γ(1 + 1/0.55).
    assert!(phases.len() == 3 && (mean / 60.1 - 1.0).abs() < 0.01, "{printed}");
    assert_has(printed["warnings"][0].as_str().unwrap(), "weibull sessions are replaced");
}

#[test]
fn a_grid_has_every_cell_and_the_contours_of_figure_12() {
    let scratch = Scratch::new();
    let printed = scratch.json(
        "durability lifetime --preset condor --data 8 --parity 16..18 --threshold 8..10 --horizon 1y -o out",
    );
    let grid = printed["grid"].as_array().unwrap();
    let cell = grid.iter().find(|cell| cell["parity"] == 17 && cell["threshold"] == 9).unwrap();
    assert_near(&cell["survival"], 0.836985, 5e-7);
    assert_eq!((grid.len(), scratch.read("out/grid.csv").lines().count()), (9, 10));
    // The paper's operating point lies on both of its lines.
    for line in ["Survival 0.84", "Time above threshold 0.94"] {
        assert_has(&scratch.read("out/contours.svg"), &format!("{line}: parity 17.0 at threshold 9"));
    }
}

#[test]
fn mttdl_and_repair_have_their_keys() {
    let scratch = Scratch::new();
    let found = scratch
        .json("durability mttdl --peers 20 --blocks 50 --data 3 --parity 2 --failure-probability 0.01");
    for (placement, exact, approximate) in [
        ("buddy", 25379.539724, 25_000.0),
        ("chain", 8646.806228, 1e6 / 120.0),
        ("global", 2653.457417, 2000.0),
    ] {
        assert_near(&found[placement]["exact"], exact, 1e-6);
        assert_near(&found[placement]["approximate"], approximate, 1e-6);
    }
    let repair = scratch.json("durability repair --data 1 --parity 2 --peer-lifetime 10h --repair-time 1h --stored 27MB --upload 6kbit/s");
    assert_near(&repair["loss_during_repair"]["exact"], (-0.1_f64).exp_m1().powi(2), 1e-12);
    assert_eq!(repair["neighbourhood"], 10);
}

#[test]
fn impossible_models_are_refused_by_name() {
    let scratch = Scratch::new();
    for (arguments, cause) in [
        ("lifetime --preset csil --data 40 --parity 80", "291141 states"),
        ("lifetime --preset csil --data 4 --parity 1..99999999 --threshold all", "at most 10000 cells"),
        ("lifetime --preset csil --data 4 --parity 2 --threshold 3", "threshold is 3"),
        ("lifetime --preset mixed --data 4 --parity 2", "several kinds"),
        ("lifetime --data 4 --parity 2", "give --on-time"),
        ("lifetime --data 4 --parity 2 --on-time 5h", "give --off-time"),
        ("lifetime --data 4 --parity 2 --on-time 0.5:1h,0.2:9h --off-time 1h", "add up to 0.700"),
        ("lifetime --preset lmg --data 4 --parity 2 --horizon 0", "horizon"),
        ("lifetime --preset lmg --data 4 --parity 2 --persistence 140%", "a share from 0 to 1"),
        ("mttdl --peers 4 --blocks 9 --data 3 --parity 2 --failure-probability 0.1", "5 fragments"),
        ("mttdl --peers 9 --blocks 9 --data 3 --parity 2 --failure-probability 1", "below 1"),
    ] {
        assert_has(&scratch.fails(2, &format!("durability {arguments}")), cause);
    }
}
