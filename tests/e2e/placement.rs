//! Placement by availability tables, against the figures of Song et al. and of a separate program.

use crate::support::{Scratch, column, shared};
use peertide_analyzer::selection::{Coverage, best_set};
use peertide_analyzer::{Calendar, PatOptions, availability};
use peertide_trace::{Peer, ReadOptions, Span, State, Window};
use rand::SeedableRng;
use rand::seq::IndexedRandom;

fn unavailability(scratch: &Scratch, arguments: &str) -> Vec<f64> {
    column(&scratch.json(arguments), "availability").iter().map(|share| 1.0 - share).collect()
}

#[test]
fn on_opposed_rhythms_tables_beat_the_most_available_peers_which_are_always_reported() {
    let scratch = Scratch::new();
    let down = unavailability(&scratch, "replay --scenario day-and-night");
    assert!(down[2] < down[1] / 2.0 && down[3] < down[1] / 2.0 && down[3] < down[0] / 2.0, "{down:?}");
    let alone = scratch.json("replay --scenario day-and-night --placement best");
    assert_eq!(
        alone["results"][0]["most_available"]["availability"].as_f64().map(|share| 1.0 - share),
        Some(down[1])
    );
    assert!(alone["results"][1].is_null() && alone["results"][0]["load_skew"].as_f64().unwrap() <= 3.0);
}

#[test]
fn the_song_scenario_shows_what_the_paper_found() {
    let replayed = Scratch::new().json("replay --scenario song --runs 1");
    let rows = replayed["results"].as_array().unwrap();
    let row = |variant: &str, placement: &str| {
        rows.iter().find(|it| it["variant"] == variant && it["placement"] == placement).unwrap()
    };
    let up = |variant, placement| row(variant, placement)["availability"].as_f64().unwrap();
    assert!(
        up("3 replicas", "pat") > up("6 replicas", "random")
            && up("4 replicas", "pat") > up("8 replicas", "random")
    );
    assert!((up("3 of 10 candidates", "pat") - up("3 of 20 candidates", "pat")).abs() < 0.015);
    assert!(up("3 of 10, 50% inactive", "pat") > 0.87 && up("3 of 10, 50% inactive", "random") < 0.65);
    let sized = row("as few as give 99%", "pat:0.99");
    assert!((sized["availability"].as_f64().unwrap() - 0.99).abs() < 0.005, "{sized}");
    assert!((3.0..5.0).contains(&sized["mean_remaining"].as_f64().unwrap()));
}

#[test]
fn the_similarity_filter_keeps_an_owners_data_on_its_own_side_of_the_clock() {
    let scratch = Scratch::new();
    let down = |similarity| {
        let flags = "--placement pat --parity 1 --storage unlimited --objects 300 --runs 1";
        unavailability(
            &scratch,
            &format!("replay --scenario day-and-night {flags} --similarity {similarity}"),
        )[0]
    };
    assert!(down("0") < 0.08 && down("0.3") > 0.3);
}

#[test]
#[ignore = "needs the Skype trace"]
fn sets_of_skype_peers_have_their_reference_availability() {
    let trace = peertide_trace::read(&shared("data/skype/skype.avt"), &ReadOptions::default()).unwrap().trace;
    let weeks = |from, until| {
        Window::new(trace.window().start + Span::WEEK * from, trace.window().start + Span::WEEK * until)
    };
    let is_dynamic = |peer: &&Peer| {
        availability(peer, weeks(2, 3)) >= Some(0.1) && availability(peer, weeks(0, 3)) < Some(0.9)
    };
    let calendar = Calendar::new(&trace, weeks(0, 3), &PatOptions::hourly()).unwrap();
    let describe = |peer: &Peer| {
        let table: Vec<f32> = calendar.pat([peer]).availabilities().map(|up| up.unwrap() as f32).collect();
        let moments = (0..168).map(|hour| weeks(3, 4).start + Span::HOUR * hour + Span::MINUTE * 30);
        let is_up =
            |time| peer.intervals(Window::new(time, time + Span::SECOND)).any(|it| it.state == State::Up);
        (table, moments.map(is_up).collect::<Vec<_>>())
    };
    let peers: Vec<_> = trace.peers().iter().filter(is_dynamic).map(describe).collect();
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    for (replicas, expected) in
        [(2, [0.654, 0.914, 0.910]), (3, [0.776, 0.969, 0.966]), (6, [0.954, 0.995, 0.995])]
    {
        let mut found = [0.0; 3];
        for _ in 0..2000 {
            let candidates: Vec<_> = peers.sample(&mut random, 15).collect();
            let tables: Vec<_> = candidates.iter().map(|(table, _)| &table[..]).collect();
            let mut by_mean: Vec<_> = (0..15).collect();
            by_mean.sort_by(|&a, &b| tables[b].iter().sum::<f32>().total_cmp(&tables[a].iter().sum()));
            let sets = [
                (0..replicas).collect(),
                by_mean[..replicas].to_vec(),
                best_set(&Coverage::new(1, 168), &tables, replicas),
            ];
            for (sum, set) in found.iter_mut().zip(sets) {
                *sum += (0..168).filter(|&hour| set.iter().any(|&at| candidates[at].1[hour])).count() as f64
                    / 168.0
                    / 2000.0;
            }
        }
        // The reference has 300 draws, whose random sets vary the most.
        let is_near = found
            .iter()
            .zip(expected)
            .zip([0.035, 0.02, 0.02])
            .all(|((found, expected), margin)| (found - expected).abs() < margin);
        assert!(is_near, "{replicas} replicas: {found:?}");
    }
}

#[test]
#[ignore = "needs the published data"]
fn on_skype_and_tor_best_is_no_worse_than_most_available() {
    let scratch = Scratch::new();
    for (file, name) in [("data/skype/skype.avt", "skype.avt"), ("data/tor/relays.avt", "relays.avt")] {
        scratch.bring(&shared(file));
        for flags in [
            "--parity 1",
            "--parity 1 --storage 200MB",
            "--parity 2 --storage 300MB",
            "--data 4 --parity 2 --storage 200MB",
        ] {
            let replayed = scratch.json(&format!(
                "replay {name} --placement most-available,best --detector protector-history {flags}"
            ));
            let end = |row: usize, side: usize| {
                replayed["results"][row]["intervals"]["availability"][side].as_f64().unwrap()
            };
            assert!(
                end(1, 1) >= end(0, 0)
                    && column(&replayed, "load_skew")[1] <= 1.05 * column(&replayed, "load_skew")[0],
                "{name} {flags}"
            );
        }
    }
}
