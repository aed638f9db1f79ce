//! Published traces give the figures that separate programs computed from them.

use crate::support::{Scratch, assert_has, assert_near, shared, succeeds};
use peertide_analyzer::{Episode, FitOptions, fit_lengths};
use serde_json::Value;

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
            let fitted =
                scratch.json(&format!("fit skype.avt --naive --of {of} --phases {phases} --resamples 0"));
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
    let study = skype().json("study skype.avt --objects 500 --placement global,pat --detector oracle,timeout:12h --max-fragments 4 --loss-per-year 0.9");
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

/// The exponential's mean, then Weibull, lognormal and gamma, as Javadi et al. (2013) print them.
fn assert_published(models: &Value, count: usize, published: [&str; 7]) {
    let keys = [
        "exponential mean_hours",
        "weibull shape",
        "weibull scale_hours",
        "lognormal mu",
        "lognormal sigma",
        "gamma shape",
        "gamma scale_hours",
    ];
    for ((family, key), printed) in keys.map(|it| it.split_once(' ').unwrap()).into_iter().zip(published) {
        let model = models.as_array().unwrap().iter().find(|it| it["family"] == family).unwrap();
        let (value, decimals) = (printed.parse::<f64>().unwrap(), printed.split_once('.').unwrap().1.len());
        assert_eq!(model["observations"], count);
        assert_near(&model[key], value, (0.5 * 0.1_f64.powi(decimals as i32)).max(1e-4 * value));
    }
}

#[test]
#[ignore = "needs the Skype and LANL traces"]
fn naive_fits_have_the_published_parameters() {
    let fitted =
        |of| skype().json(&format!("fit skype.avt --naive --of {of} --resamples 0"))["models"].clone();
    assert_published(
        &fitted("uptime"),
        29_217,
        ["16.27", "0.644", "10.86", "1.597", "1.566", "0.528", "30.79"],
    );
    assert_published(
        &fitted("downtime"),
        27_136,
        ["14.31", "0.625", "9.48", "1.395", "1.732", "0.502", "28.53"],
    );

    // The published fits are of rows. A trace joins the sessions around an outage of zero length.
    let table = std::fs::read_to_string(shared("data/lanl05/event_trace.tab")).unwrap();
    let fitted = |kind: f64| {
        let rows = table
            .lines()
            .skip(1)
            .map(|line| line.split_whitespace().skip(5).map(|it| it.parse().unwrap()).collect::<Vec<f64>>());
        let hours = rows.filter(|row| row[0] == kind).map(|row| (row[2] - row[1]) / 3600.0).collect();
        serde_json::to_value(
            fit_lengths(hours, Vec::new(), Episode::Uptime, &FitOptions::default()).unwrap().models,
        )
        .unwrap()
    };
    assert_published(
        &fitted(1.0),
        19_874,
        ["1779.99", "0.482", "816.60", "5.556", "2.392", "0.349", "5102.71"],
    );
    assert_published(&fitted(0.0), 23_329, ["5.92", "0.577", "2.18", "0.048", "1.416", "0.383", "15.44"]);
}

#[test]
#[ignore = "needs the LANL trace"]
fn lanl_has_its_stated_facts_also_as_an_archive() {
    let scratch = Scratch::new();
    scratch.bring(&shared("data/lanl05/event_trace.tab"));
    succeeds(&mut scratch.program("tar", "czf lanl.tgz event_trace.tab"));
    let info = scratch.json("info lanl.tgz");
    assert_eq!((&info["peers"], &info["sessions"]), (&3577.into(), &(19_874 - 41).into()));
    assert_near(&info["mean_availability"], 0.9961, 5e-5);
    assert_near(&info["span_hours"], 10.0 * 8766.0, 0.6 * 8766.0);
    assert_has(&scratch.succeeds("info event_trace.tab").stderr, "zero length, left out: 122");
    let trace = scratch.trace("lanl.tgz");
    let never_up = trace
        .peers()
        .iter()
        .filter(|peer| peertide_analyzer::availability(peer, trace.window()).is_none_or(|it| it == 0.0));
    assert_eq!(never_up.count(), 951);
    assert_near(
        &scratch.json("fit lanl.tgz --naive --of downtime --family exponential")["models"][0]["mean_hours"],
        5.92,
        0.005,
    );
}

#[test]
#[ignore = "needs the InfiniteHBD trace"]
fn infinitehbd_lists_faults_in_days() {
    let scratch = Scratch::new();
    scratch.bring(&shared("data/infinitehbd/fault_trace.json"));
    assert_has(&scratch.fails(1, "info fault_trace.json"), "--time-unit");
    assert_eq!(scratch.json("info fault_trace.json --time-unit d")["peers"], 231);
    let all = "info fault_trace.json --time-unit d --total-peers 400";
    assert_near(&scratch.json(all)["mean_availability"], 0.977, 5e-4);
    assert_has(&scratch.succeeds(all).stderr, "already started, joined: 2");
}

#[test]
#[ignore = "needs the Skype trace"]
fn skype_predictions_and_prober_faults() {
    let scratch = skype();
    let analysis = scratch.json("analyze skype.avt");
    let scores = &analysis["prediction"]["scores"];
    for (at, accuracy) in [(0, 0.812), (1, 0.820), (3, 0.820)] {
        assert_near(&scores[at]["accuracy"], accuracy, 0.005);
    }
    assert!(scores[2]["brier"].as_f64() < scores[0]["brier"].as_f64());

    let faults = analysis["prober_faults"].as_array().unwrap();
    assert_eq!(faults.len(), 3, "{faults:?}");
    for (fault, seconds) in faults.iter().zip([906_429.0, 1_512_641.0, 1_903_343.0]) {
        assert_near(&fault["start_hours"], seconds / 3600.0, 0.1);
    }
    assert_eq!(
        scratch.json("analyze skype.avt --fault-share 0.33")["prober_faults"].as_array().unwrap().len(),
        5
    );
    let masked = scratch.json("analyze skype.avt --mask-outages");
    let gone: u64 = faults.iter().map(|fault| fault["peers"].as_u64().unwrap()).sum();
    assert_eq!(
        (&masked["outages"]["completed"], &masked["prober_faults"]),
        (&(27_136 - gone).into(), &Value::Array(vec![]))
    );
}
