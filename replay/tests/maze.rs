//! The Maze-like experiment of Yang et al. (2011), against the figures of a separate simulator.

use peertide_analyzer::{ChurnModel, Population};
use peertide_replay::{Cap, Settings, replay};
use peertide_trace::{Span, Trace};

fn maze(peers: usize) -> Trace {
    let model = r#"{"format_version": 1,
        "uptime": {"family": "exponential", "mean_hours": 4.6},
        "downtime": {"family": "exponential", "mean_hours": 12.3, "permanent_fraction": 0.0121408}}"#;
    Population::of("Maze-like", ChurnModel::from_json(model).unwrap())
        .sample(peers, Span::DAY * 210, 1)
        .unwrap()
}

fn seven_replicas(detectors: &[&str]) -> Settings {
    let mut settings = Settings::default();
    (settings.parity, settings.upload, settings.runs) = (6, Cap::Unlimited, 1);
    (settings.train, settings.duration) = (Some(Span::DAY * 90), Some(Span::DAY * 90));
    settings.detectors = detectors.iter().map(|name| name.parse().unwrap()).collect();
    settings
}

#[test]
fn detectors_score_as_in_the_hour_by_hour_simulator() {
    // Availability, repairs for each object and day, accuracy.
    let expected = [
        ("oracle", 0.892, 0.1235, 1.0),
        ("protector", 0.899, 0.1307, 0.716),
        ("timeout:12h", 0.986, 0.319, 0.03),
        ("timeout:60h", 0.891, 0.125, 0.71),
        ("timeout:120h", 0.868, 0.107, 0.57),
    ];
    // As many peers as in the reference's three runs together.
    let race = replay(&maze(3000), &seven_replicas(&expected.map(|row| row.0)), |_, _| {}).unwrap();
    for (score, (_, availability, cost, accuracy)) in race.results.iter().zip(expected) {
        assert!((score.availability - availability).abs() < 0.01, "{score:?}");
        assert!((score.repairs_per_object_day / cost - 1.0).abs() < 0.07, "{score:?}");
        assert!((score.estimate_accuracy - accuracy).abs() < 0.03, "{score:?}");
    }
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_threads() {
    let trace = maze(200);
    let result = |threads, seed| {
        let mut settings = seven_replicas(&["protector", "timeout:12h"]);
        settings.placements.push("pat".parse().unwrap());
        (settings.objects, settings.runs, settings.seed, settings.upload) =
            (50, 3, seed, "10kbit/s".parse().unwrap());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        serde_json::to_string(&pool.install(|| replay(&trace, &settings, |_, _| {})).unwrap().results)
            .unwrap()
    };
    assert_eq!(result(1, 1), result(3, 1));
    assert_ne!(result(1, 1), result(1, 2));
}
