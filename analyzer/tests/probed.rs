//! Fits to traces that were probed every five minutes for four weeks.

use peertide_analyzer::{ChurnModel, Episode, Family, Fit, FitOptions, Population, fit};
use peertide_trace::{Peer, Span, State, Time, Trace, Window};

const STEP: Span = Span::from_micros(300_000_000);

/// What a prober sees: the state at each probe stands for the whole round.
fn probed(uptime: &str, downtime: &str, peers: usize, seed: u64) -> Trace {
    let model = ChurnModel::from_json(&format!(
        r#"{{"format_version": 1, "uptime": {{{uptime}}}, "downtime": {{{downtime}}}}}"#
    ))
    .unwrap();
    let truth = Population::of("a test", model).sample(peers, Span::WEEK * 4, seed).unwrap();
    let next_probe =
        |time: Time| truth.window().start + STEP * ((time - truth.window().start) / STEP).ceil() as i64;
    let seen = truth.peers().iter().map(|peer| {
        let mut seen = Peer::new(peer.id());
        for interval in peer.intervals(truth.window()).filter(|it| it.state != State::Unknown) {
            seen.record(
                Window::new(next_probe(interval.window.start), next_probe(interval.window.end)),
                interval.state,
            );
        }
        seen
    });
    Trace::new(truth.window(), seen.collect())
}

fn values(fit: &Fit) -> Vec<f64> {
    fit.distribution
        .parameters()
        .into_iter()
        .map(|(_, value)| value)
        .chain([fit.distribution.permanent_fraction()])
        .collect()
}

fn worst_error(found: &[f64], truth: &[f64]) -> f64 {
    found
        .iter()
        .zip(truth)
        .map(|(found, &truth)| if *found == truth { 0.0 } else { (found / truth - 1.0).abs() })
        .fold(0.0, f64::max)
}

#[test]
fn phases_and_permanent_fraction_come_back_within_a_tenth_where_the_naive_fit_misses() {
    let trace = probed(
        r#""family": "hyperexponential", "weights": [0.3, 0.5, 0.2], "means_hours": [0.5, 7, 60]"#,
        r#""family": "hyperexponential", "weights": [0.3, 0.55, 0.15], "means_hours": [0.7, 11, 80], "permanent_fraction": 0.04"#,
        5000,
        1,
    );
    let mut options = FitOptions::default();
    for (of, truth) in [
        (Episode::Uptime, [0.3, 0.5, 0.5, 7.0, 0.2, 60.0, 0.0]),
        (Episode::Downtime, [0.3, 0.7, 0.55, 11.0, 0.15, 80.0, 0.04]),
    ] {
        (options.naive, options.phases) = (false, None);
        let fits = fit(&trace, of, &options).unwrap();
        let best = &fits.models[0];
        assert_eq!(
            (best.resolution, values(best).len(), &fits.warnings),
            (Some(STEP), 7, &vec![]),
            "{best:?}"
        );
        assert!(worst_error(&values(best), &truth) < 0.1 && best.ks_distance < 0.005, "{best:?}");
        assert!(fits.models[1..].iter().all(|other| other.ks_distance > 2.0 * best.ks_distance));

        (options.naive, options.phases) = (true, Some(3));
        let naive = values(&fit(&trace, of, &options).unwrap().models[0]);
        assert!(worst_error(&naive[..6], &truth) > 0.1 && naive[6] == 0.0, "{naive:?}");
    }
}

#[test]
fn each_family_is_recognised_and_its_parameters_come_back() {
    for (family, parameters, truth) in [
        (Family::Weibull, r#""shape": 0.7, "scale_hours": 9"#, [0.7, 9.0, 0.05]),
        (Family::Lognormal, r#""mu": 1.4, "sigma": 1.3"#, [1.4, 1.3, 0.05]),
        (Family::Gamma, r#""shape": 0.8, "scale_hours": 20"#, [0.8, 20.0, 0.05]),
        (Family::Pareto, r#""shape": 1.8, "scale_hours": 8"#, [1.8, 8.0, 0.05]),
    ] {
        let downtime = format!(r#""family": "{family}", {parameters}, "permanent_fraction": 0.05"#);
        let trace = probed(r#""family": "exponential", "mean_hours": 12"#, &downtime, 2500, 2);
        let best = &fit(&trace, Episode::Downtime, &FitOptions::default()).unwrap().models[0];
        assert!(
            best.distribution.family() == family
                && best.converged
                && worst_error(&values(best), &truth) < 0.06,
            "{best:?}"
        );
    }
}

#[test]
fn intervals_cover_the_truth_about_as_often_as_they_claim() {
    let mut options = FitOptions::default();
    (options.families, options.resamples) = (vec![Family::Exponential], 200);
    let intervals: Vec<_> = (0..60)
        .map(|seed| {
            let downtime = r#""family": "exponential", "mean_hours": 30, "permanent_fraction": 0.1"#;
            let trace = probed(r#""family": "exponential", "mean_hours": 40"#, downtime, 60, seed);
            fit(&trace, Episode::Downtime, &options).unwrap().models.remove(0).intervals
        })
        .collect();
    for (name, truth) in [("mean_hours", 30.0), ("permanent_fraction", 0.1)] {
        let covered = intervals.iter().filter(|it| (it[name][0]..it[name][1]).contains(&truth)).count();
        assert!((52..60).contains(&covered), "{name}: {covered} of 60");
    }
}

#[test]
fn what_the_window_cannot_identify_is_said_and_does_not_spoil_a_sample() {
    let slow = r#""family": "hyperexponential", "weights": [0.97, 0.03], "means_hours": [5, 1e6]"#;
    let trace = probed(slow, r#""family": "weibull", "shape": 0.5, "scale_hours": 400"#, 3000, 3);
    let warnings = |of| fit(&trace, of, &FitOptions::default()).unwrap().warnings.concat();
    assert!(warnings(Episode::Downtime).contains("too short to tell"));

    let trace = probed(&slow.replace("1e6", "1e4"), r#""family": "exponential", "mean_hours": 300"#, 3000, 3);
    let mut options = FitOptions::default();
    options.phases = Some(2);
    let fits = fit(&trace, Episode::Uptime, &options).unwrap();
    assert!(
        fits.warnings.concat().contains("its mean is unreliable")
            && values(&fits.models[0])[3] <= 10.0 * 672.0,
        "{fits:?}"
    );
}
