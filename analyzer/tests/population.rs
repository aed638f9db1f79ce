//! Figures over a population, on traces small enough to work out by hand.

use peertide_analyzer::{
    Analysis, AnalysisOptions, Calendar, Neighbours, PatOptions, analyze, mask_faults, prober_faults,
};
use peertide_trace::{Peer, Span, State, Time, Trace, Window};

/// One letter an hour: `U` up, `d` down, `?` unknown.
fn trace(pictures: &[String]) -> Trace {
    let hour = |count: usize| Time::ZERO + Span::HOUR * count as i64;
    let peers = pictures.iter().enumerate().map(|(number, picture)| {
        let mut peer = Peer::new(format!("p{number}"));
        for (at, letter) in picture.chars().enumerate().filter(|(_, letter)| *letter != '?') {
            peer.record(
                Window::new(hour(at), hour(at + 1)),
                if letter == 'U' { State::Up } else { State::Down },
            );
        }
        peer
    });
    Trace::new(Window::new(hour(0), hour(pictures[0].len())), peers.collect())
}

fn analysis(trace: &Trace) -> Analysis {
    analyze(trace, &AnalysisOptions::default()).unwrap()
}

#[test]
fn classes_countries_arrivals_and_means() {
    let mut trace = trace(
        &["UUUUUUUUUUUUUUUUUUUd", "ddUUUddUUUUUdddddddd", "dddddddddddddddUdddd", "????????????????????"]
            .map(String::from),
    );
    trace.peers_mut()[1..3].iter_mut().for_each(|peer| peer.attributes.country = Some("SE".into()));
    let found = analysis(&trace);
    let classes = found.classes;
    assert_eq!([classes.server_like, classes.dynamic, classes.inactive, classes.unknown], [1; 4]);
    let countries: Vec<_> =
        found.countries.iter().map(|it| (it.country.as_deref(), it.peers, it.mean_availability)).collect();
    assert_eq!(countries, [(None, 2, Some(0.95)), (Some("SE"), 2, Some(9.0 / 40.0))]);
    let totals = found
        .online
        .iter()
        .fold([0; 3], |[a, b, c], it| [a + it.arrivals, b + it.newcomers, c + it.departures]);
    assert_eq!(totals, [3, 2, 4]);
    // Outages of 2 h, and of over 1, 4 and 8 h: two in three outlast the threshold of 5 h.
    let figures = [found.mttf_hours, found.mttr_hours, found.permanent_fraction, found.mean_lifetime_hours]
        .map(Option::unwrap);
    assert!(figures.iter().zip([3.0, 2.0, 2.0 / 3.0, 7.5]).all(|(a, b)| (a - b).abs() < 1e-9), "{figures:?}");
}

#[test]
fn a_weekly_rhythm_is_predicted_by_the_weekly_table_alone() {
    let week = "U".repeat(48) + &"d".repeat(120);
    let scores = analysis(&trace(&[week.repeat(3)])).prediction.unwrap().scores;
    let (share, variance) = (2.0 / 7.0, 2.0 / 7.0 * 5.0 / 7.0);
    // Two weeks of data against four of prior leave two thirds of the flat average's error.
    let expected = [
        ("weekly", 1.0, 0.0),
        ("daily", 1.0 - share, variance),
        ("smoothed", 1.0, variance * 4.0 / 9.0),
        ("flat", 1.0 - share, variance),
    ];
    for (found, (method, accuracy, brier)) in scores.iter().zip(expected) {
        assert!(
            found.method == method
                && (found.accuracy - accuracy).abs() < 1e-9
                && (found.brier - brier).abs() < 1e-9,
            "{found:?}"
        );
    }
    assert!(analysis(&trace(&[week])).prediction.is_none());
}

#[test]
fn neighbours_see_a_peer_only_while_they_are_up_and_similarity_is_the_chance_of_both() {
    let trace = trace(&["UUUUdd", "UddUUd", "dUdddd"].map(String::from));
    let calendar = Calendar::new(&trace, trace.window(), &PatOptions::hourly()).unwrap();
    let [first, second] = [0, 1].map(|at| &trace.peers()[at]);
    let seen = calendar.pat([&Neighbours::new(&trace, 5).view_of(first)]);
    assert_eq!(
        seen.availabilities().take(6).collect::<Vec<_>>(),
        [Some(1.0), Some(1.0), None, Some(1.0), Some(0.0), None]
    );
    assert_eq!(calendar.pat([first]).similarity(&calendar.pat([second])), Some(2.0 / 6.0));
}

#[test]
fn a_brief_mass_departure_is_a_fault_and_a_night_is_not() {
    let day = |fault: &str| format!("{}{}{fault}{}", "U".repeat(10), "d".repeat(8), "U".repeat(19));
    let mut pictures = vec![day("UUdUU"); 15];
    pictures.extend(vec![day("UUUUU"); 14]);
    pictures.push(day("UUddd"));
    let mut masked = trace(&pictures);
    let faults = prober_faults(&masked, None);
    assert_eq!(
        faults.iter().map(|it| (it.start_hours, it.end_hours, it.peers, it.online)).collect::<Vec<_>>(),
        [(20.0, 21.0, 15, 30)]
    );
    mask_faults(&mut masked, &faults);
    pictures[..15].fill(day("UU?UU"));
    assert_eq!(masked.digest(), trace(&pictures).digest());
}
