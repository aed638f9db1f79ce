//! The Maze-like experiment of Yang et al. (2011), against the figures of a separate simulator.

use peertide_analyzer::{ChurnModel, Population};
use peertide_replay::{Cap, Churn, Curve, Queue, Settings, Sizing, race, replay};
use peertide_trace::{Span, Trace};

fn population() -> Population {
    let model = r#"{"format_version": 1,
        "uptime": {"family": "exponential", "mean_hours": 4.6},
        "downtime": {"family": "exponential", "mean_hours": 12.3, "permanent_fraction": 0.0121408}}"#;
    Population::of("Maze-like", ChurnModel::from_json(model).unwrap())
}

fn maze(peers: usize) -> Trace {
    population().sample(peers, Span::DAY * 210, 1).unwrap()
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
    let (trace, population) = (maze(200), population());
    for churn in [Churn::Recorded(&trace), Churn::Generated(&population, 200)] {
        let result = |threads, seed| {
            let mut settings = seven_replicas(&["protector-history", "timeout:12h"]);
            settings.placements.extend(["pat", "chain"].map(|name| name.parse().unwrap()));
            (settings.objects, settings.runs, settings.seed) = (50, 3, seed);
            (settings.upload, settings.duration) =
                ("5kbit/s..50kbit/s".parse().unwrap(), Some(Span::DAY * 20));
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            serde_json::to_string(&pool.install(|| race(churn, &settings, |_, _| {})).unwrap().results)
                .unwrap()
        };
        assert_eq!(result(1, 1), result(2, 1));
        assert_ne!(result(1, 1), result(1, 2));
    }
}

#[test]
fn the_best_timeout_is_near_the_papers_and_protector_costs_little_more_than_the_oracle() {
    let mut settings = seven_replicas(&["timeout:best", "protector"]);
    (settings.trade_off, settings.runs, settings.objects) = (true, 2, 1000);
    let race = race(Churn::Generated(&population(), 1000), &settings, |_, _| {}).unwrap();
    let (best, protector) = (race.results[0].best_timeout.unwrap().hours(), &race.results[1]);
    assert!((50.0..66.0).contains(&best), "{best}");
    assert!(
        (1.0..protector.cost_over_oracle.unwrap()).contains(&protector.cost_at_equal_availability.unwrap())
    );
    assert!(protector.cost_over_oracle.unwrap() < 1.1 && race.curve.len() > 15, "{protector:?}");
}

#[test]
fn every_form_of_the_curve_finds_exponential_outages_and_a_penalty_shifts_the_errors() {
    let mut settings =
        seven_replicas(&["protector", "protector-median", "protector-mean", "protector-penalty:9"]);
    (settings.objects, settings.duration) = (300, Some(Span::DAY * 40));
    let accuracies = [Curve::Empirical, Curve::Exponential, Curve::Fitted].map(|curve| {
        settings.permanence = curve;
        let results = race(Churn::Generated(&population(), 1000), &settings, |_, _| {}).unwrap().results;
        assert!(results.iter().all(|it| it.estimate_accuracy <= results[0].estimate_accuracy + 0.01));
        assert!(results[3].false_negatives < results[0].false_negatives / 2.0);
        results[0].estimate_accuracy
    });
    assert!(accuracies.iter().all(|accuracy| (accuracy - 0.716).abs() < 0.04), "{accuracies:?}");
}

#[test]
fn refreshing_makes_up_for_a_training_part_that_saw_nothing() {
    let mut settings = seven_replicas(&["protector"]);
    (settings.train, settings.warm_up, settings.objects) = (Some(Span::HOUR), Span::DAY * 60, 300);
    let mut accuracy = |refresh_every| {
        settings.refresh_every = refresh_every;
        race(Churn::Generated(&population(), 500), &settings, |_, _| {}).unwrap().results[0].estimate_accuracy
    };
    let (stale, fresh) = (accuracy(None), accuracy(Some(Span::WEEK)));
    assert!(stale < 0.5 && fresh > 0.68, "{stale} and {fresh}");
}

#[test]
fn history_foretells_better_where_peers_differ_and_no_worse_where_they_do_not() {
    let mixed = r#"{"description": "a test", "class": [
        {"name": "regular", "share": 1, "uptime": {"family": "exponential", "mean_hours": 20},
         "downtime": {"family": "exponential", "mean_hours": 12, "permanent_fraction": 0.005}},
        {"name": "visitor", "share": 0.2, "uptime": {"family": "exponential", "mean_hours": 3},
         "downtime": {"family": "exponential", "mean_hours": 12, "permanent_fraction": 0.6}}]}"#;
    let mut settings = seven_replicas(&["protector-history"]);
    (settings.objects, settings.train, settings.permanent_after) =
        (1, Some(Span::DAY * 40), Some(Span::WEEK));
    let ratios = |population: &Population| {
        let forecasts = race(Churn::Generated(population, 400), &settings, |_, _| {}).unwrap().forecasts;
        [0, 1].map(|at| forecasts[at].brier_history / forecasts[at].brier_pooled)
    };
    let (differing, alike) = (ratios(&serde_json::from_str(mixed).unwrap()), ratios(&population()));
    assert!(
        differing.iter().all(|&it| it < 0.7) && alike.iter().all(|&it| it < 1.03),
        "{differing:?}, {alike:?}"
    );
}

#[test]
fn a_goal_sizes_the_code_from_the_training_part() {
    let mut settings = seven_replicas(&["oracle"]);
    (settings.objects, settings.duration, settings.availability_goal) = (1, Some(Span::DAY), Some(0.909));
    let mut width = |data, sizing| {
        (settings.data, settings.sizing) = (data, sizing);
        data + race(Churn::Generated(&population(), 3000), &settings, |_, _| {}).unwrap().settings.parity
    };
    // Young peers have been up for more of their lives, so these are a little below 33 and 35.
    let [replicas, exact, by_formula] =
        [width(1, Sizing::Formula), width(6, Sizing::Binomial), width(6, Sizing::Formula)];
    assert!(
        (7..=8).contains(&replicas) && (29..=33).contains(&exact) && by_formula > exact,
        "{replicas} {exact} {by_formula}"
    );
}

#[test]
fn putting_the_most_endangered_first_loses_less_on_a_saturated_network() {
    let disks = r#"{"format_version": 1, "uptime": {"family": "exponential", "mean_hours": 2160},
        "downtime": {"family": "exponential", "mean_hours": 1, "permanent_fraction": 1}}"#;
    let disks = Population::of("failing disks", ChurnModel::from_json(disks).unwrap());
    let mut settings = seven_replicas(&["oracle"]);
    (settings.parity, settings.objects, settings.replace_lost) = (3, 3000, true);
    (settings.upload, settings.duration) = ("6kbit/s".parse().unwrap(), Some(Span::YEAR * 10));
    let [fifo, endangered] = [Queue::Fifo, Queue::MostEndangered].map(|queue| {
        settings.queue = queue;
        race(Churn::Generated(&disks, 60), &settings, |_, _| {}).unwrap().results[0].objects_lost
    });
    assert!(fifo > 100 && 2 * endangered < fifo, "{endangered} against {fifo}");
}
