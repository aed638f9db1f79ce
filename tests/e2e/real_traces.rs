//! Published traces give the figures that separate programs computed from them.

use crate::support::{Scratch, assert_has, assert_near, shared};

pub fn skype() -> Scratch {
    let scratch = Scratch::new();
    scratch.bring(&shared("data/skype/skype.avt"));
    scratch
}

#[test]
#[ignore = "needs the Skype trace"]
fn skype_summary_and_recovery_times() {
    let scratch = skype();
    scratch.succeeds("import skype.avt -o skype.parquet");
    for file in ["skype.avt", "skype.parquet"] {
        let info = scratch.json(&format!("info {file}"));
        assert_eq!(
            (&info["peers"], &info["sessions"], &info["unknown_fraction"]),
            (&2081.into(), &29_217.into(), &0.0.into())
        );
        assert_near(&info["span_hours"], 688.39, 0.005);
        assert_near(&info["mean_availability"], 0.33181, 5e-6);

        let analysis = scratch.json(&format!("analyze {file} --at 1h,12h,24h,72h,168h"));
        assert_eq!(
            (&analysis["outages"]["completed"], &analysis["outages"]["open"]),
            (&27_136.into(), &1399.into())
        );
        let completed = [0.71680, 0.31788, 0.11302, 0.03431, 0.00700];
        let by_lifelines = [0.73032, 0.34775, 0.14934, 0.07122, 0.04301];
        for at in 0..5 {
            assert_near(&analysis["ttr_ccdf"][at]["completed"], completed[at], 5e-6);
            assert_near(&analysis["ttr_ccdf"][at]["kaplan_meier"], by_lifelines[at], 5e-6);
            assert_near(&analysis["permanence"][at]["empirical"], by_lifelines[4] / by_lifelines[at], 1e-4);
        }
    }
}

#[test]
#[ignore = "needs the Skype trace"]
fn skype_naive_fits() {
    let scratch = skype();
    for (of, count, mean, likelihoods, weights, means) in [
        (
            "uptime",
            29_217,
            16.27,
            [-110_711.20, -101_547.68, -101_341.37],
            [0.1762, 0.6250, 0.1988],
            [1.702, 7.049, 58.172],
        ),
        (
            "downtime",
            27_136,
            14.31,
            [-99_340.24, -91_663.61, -89_834.96],
            [0.2926, 0.5871, 0.1204],
            [0.726, 11.223, 62.365],
        ),
    ] {
        let fits = [1, 2, 3].map(|phases| {
            let fitted = scratch.json(&format!("fit skype.avt --naive --of {of} --phases {phases}"));
            fitted["models"]
                .as_array()
                .unwrap()
                .iter()
                .find(|it| it["family"] == "hyperexponential")
                .unwrap()
                .clone()
        });
        assert_eq!(fits[0]["observations"], count);
        assert_near(&fits[0]["means_hours"][0], mean, 0.005);
        for at in 0..3 {
            assert_near(&fits[at]["log_likelihood"], likelihoods[at], 0.005);
            assert_near(&fits[2]["weights"][at], weights[at], 2e-4);
            assert_near(&fits[2]["means_hours"][at], means[at], 1e-3 * means[at]);
        }
    }
}

#[test]
#[ignore = "needs the Skype trace"]
fn on_skype_choosing_peers_beats_random_placement() {
    let study = skype().json("study skype.avt --objects 500");
    let availability = |placement: &str| {
        let mut rows = study["results"].as_array().unwrap().iter();
        let row = rows.find(|it| {
            it["placement"] == placement && it["detector"] == "oracle" && it["data"] == 1 && it["parity"] == 1
        });
        row.unwrap()["intervals"]["availability"].clone()
    };
    assert!(availability("pat")[0].as_f64().unwrap() > availability("global")[1].as_f64().unwrap());
}

#[test]
#[ignore = "needs the Tor trace"]
fn tor_has_a_wall_clock_and_its_empty_sessions_are_counted() {
    let scratch = Scratch::new();
    scratch.bring(&shared("data/tor/relays.avt"));
    let printed = scratch.succeeds("info relays.avt");
    assert_has(&printed.stderr, "zero length, left out: 54");
    assert_has(&printed.stdout, "47746");
    assert_has(&printed.stdout, "2025-12-11T20:21:02Z");
}
