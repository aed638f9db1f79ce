//! The formula against enumeration, closed forms and a plain simulation.

use super::*;
use crate::binomial::ln_choose;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn choose(total: usize, chosen: usize) -> f64 {
    if chosen > total { 0.0 } else { ln_choose(total, chosen).exp() }
}

/// Equal peers, in racks of so many.
fn peers(count: usize, in_a_rack: usize) -> Vec<Holder> {
    (0..count)
        .map(|at| Holder { share: 1.0 / count as f64, domains: vec![(at / in_a_rack) as u32] })
        .collect()
}

fn chances(fleet: &Fleet, set: &[Holder], holders: usize) -> Vec<f64> {
    let mut chances = Vec::new();
    fleet.set(set).chances(holders, &mut chances);
    chances
}

fn assert_within(factor: f64, found: f64, truth: f64) {
    assert!((truth / factor..=truth * factor).contains(&found), "{found:e} for {truth:e}");
}

/// A year in which each burst, at its hour, takes so many of 1,000 peers for a day.
fn record(width: usize, bursts: impl IntoIterator<Item = (f64, usize)>) -> Record {
    let fleet = peers(1000, 1);
    let absences = |(start, size): (f64, usize)| {
        fleet[..size].iter().map(move |it| Absence {
            start,
            exposure: 24.0,
            holder: it.clone(),
            is_assumed: false,
        })
    };
    let mut run: Vec<_> = bursts.into_iter().flat_map(absences).collect();
    run.sort_by(|a, b| a.start.total_cmp(&b.start));
    Record {
        runs: vec![run],
        carried_over: vec![Vec::new()],
        hours: 8760.0,
        counted_on: vec![(0..=width).map(|count| f64::from(count == width)).collect(); STRETCHES],
        fleet: Fleet::new(&fleet, Vec::new(), width),
        known: KnownRate::default(),
        check_hours: 0.0,
        probe_hours: None,
        has_given_times: false,
    }
}

fn at_once(data: usize) -> Recovery<'static> {
    Recovery { sources: Vec::new(), online: 1.0, repaired: data..data }
}

fn formula(record: &Record) -> Formula {
    Formula::new(record.clone()).unwrap()
}

fn loss(record: &Record, data: usize) -> Estimate {
    formula(record).loss(&at_once(data))
}

fn at_random(count: usize, random: &mut Pcg64Mcg) -> Vec<(f64, usize)> {
    (0..count).map(|_| (random.random_range(0.0..8760.0), 1)).collect()
}

#[test]
fn among_equal_peers_the_rarest_chance_is_the_hypergeometric_one_or_a_little_above() {
    for (count, size, width, factor) in
        [(1000, 30, 4, 1.02), (1000, 30, 12, 1.15), (100, 25, 8, 1.5), (7, 3, 5, 1.3), (5, 2, 5, 1.0001)]
    {
        let all = peers(count, 1);
        let found = chances(&Fleet::new(&all, Vec::new(), width), &all[..size], width);
        let most = size.min(width);
        let truth = choose(size, most) * choose(count - size, width - most) / choose(count, width);
        assert!((0.9999..factor).contains(&(found[most] / truth)), "{:e} for {truth:e}", found[most]);
    }
}

#[test]
fn a_spread_limits_what_a_rack_takes_and_makes_other_racks_likelier() {
    let all = peers(60, 10);
    let fleet = Fleet::new(&all, vec![1], 6);
    assert_eq!(chances(&fleet, &all[..10], 6), [0.0, 1.0]);
    // Each of the six racks has one fragment, and one peer in ten of each leaves.
    let one_of_each: Vec<_> = all.iter().step_by(10).cloned().collect();
    assert_within(1.001, chances(&fleet, &one_of_each, 6)[6], 1e-6);
}

#[test]
fn independent_failures_give_the_closed_forms_far_into_the_tail() {
    let record = record(12, at_random(40, &mut Pcg64Mcg::seed_from_u64(1)));
    let exposed: f64 = 0.04 / 365.0;
    for fatal in 1..=8 {
        let truth = choose(12, fatal) * exposed.powi(fatal as i32);
        assert_within(1.01, loss(&record, 13 - fatal).value, truth * fatal as f64 / 24.0);
        assert_within(1.01, formula(&record).unavailability(13 - fatal).value, truth);
    }
}

#[test]
fn one_burst_has_the_poisson_interval_of_one_event() {
    let found = loss(&record(3, [(100.0, 300)]), 1);
    assert_within(1.05, found.value * 8760.0, 0.027);
    assert_within(1.05, found.low / found.value, 0.0253);
    assert_within(1.05, found.high / found.value, 5.572);
    assert!(found.bursts < 1.1);
}

#[test]
fn an_unlucky_day_changes_nothing_and_a_bad_week_does() {
    let usual = at_random(30, &mut Pcg64Mcg::seed_from_u64(2));
    let with = |times: Vec<f64>| {
        loss(&record(3, usual.iter().copied().chain(times.into_iter().map(|it| (it, 1)))), 1)
    };
    assert_within(1.001, with(vec![50.0, 55.0, 60.0]).value, with(vec![50.0, 3000.0, 6000.0]).value);
    // With one every 5 hours, each from the fifth on finds four others exposed.
    let triples = 1.0 + 3.0 + 30.0 * choose(4, 2);
    assert_within(
        1.3,
        with((0..34).map(|at| 5.0 * f64::from(at)).collect()).value * 8760.0,
        triples / choose(1000, 3),
    );
}

#[test]
fn a_burst_of_the_warm_up_counts_only_together_with_one_that_is_scored() {
    let after = |earlier: f64| {
        let carried_over = record(3, [(earlier, 300)]).runs;
        let record = Record { carried_over, has_given_times: true, ..record(3, [(10.0, 300)]) };
        loss(&record, 1).value * 8760.0
    };
    let all_among = |peers| choose(peers, 3) / choose(1000, 3);
    assert_within(1.05, after(-5.0), all_among(600) - all_among(300));
    assert_within(1.05, after(-20.0), all_among(300));
}

#[test]
fn more_parity_or_fewer_departures_never_raise_the_loss() {
    for seed in 0..40 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let (data, parity) = (random.random_range(1..8), random.random_range(0..8));
        let mut bursts = at_random(random.random_range(2..300), &mut random);
        bursts.iter_mut().step_by(7).for_each(|it| it.1 = random.random_range(1..60));
        // Half of the fleets have their departures in one month.
        bursts.iter_mut().for_each(|it| it.0 /= [1.0, 12.0][seed as usize % 2]);
        let own = loss(&record(data + parity, bursts.clone()), data).value;
        assert!(loss(&record(data + parity + 1, bursts.clone()), data).value < own, "seed {seed}");
        assert!(
            loss(&record(data + parity, bursts.into_iter().skip(1).step_by(2)), data).value < own,
            "seed {seed}"
        );
    }
}

#[test]
fn any_object_is_lost_once_for_each_event_however_many_it_costs() {
    let burst = record(3, [(100.0, 300)]);
    assert_within(1.05, formula(&burst).any_over_one(&at_once(1), 1e6), 1.0 / 0.027);
    let singles = record(3, at_random(20, &mut Pcg64Mcg::seed_from_u64(3)));
    assert_within(1.01, formula(&singles).any_over_one(&at_once(1), 1e4), 1e4);
    // With so many objects, any three peers have one in common.
    assert_within(1.1, formula(&singles).any_over_one(&at_once(1), 1e12), choose(1000, 3));
}

#[test]
fn regular_moments_are_probes_and_random_ones_are_not() {
    let hourly: Vec<_> = (0..100).filter(|it| it % 7 > 0).map(f64::from).collect();
    let mut random: Vec<_> = at_random(100, &mut Pcg64Mcg::seed_from_u64(4)).iter().map(|it| it.0).collect();
    random.sort_by(f64::total_cmp);
    assert_eq!((probe_interval(&hourly), probe_interval(&random)), (Some(1.0), None));
}

#[test]
fn an_object_that_waits_for_its_sources_is_lost_if_one_leaves_first() {
    // Of two fragments that are both needed, one is away for 10 looks in every 100, and the other may leave meanwhile.
    let look =
        |at| Sources { holders: 2, away: Vec::from_iter((at % 100 < 10).then_some(0)), replaced: Vec::new() };
    let looks = [(0..1000).map(look).collect()];
    let recovery = Recovery { sources: vec![&looks], online: 1.0, repaired: 2..4 };
    // A tenth of the peers leave just as that absence begins, and a hundredth before it ends.
    let record = record(4, [(0.0, 100), (57.0, 10)]);
    let (at_any_time, in_replay) = (recovery.needed(&record), recovery.needed_in_replay(&record));
    assert_within(1.15, at_any_time.more_than(2), 0.1 * 5.5 * 1.1e-4);
    assert_within(1.15, in_replay.more_than(2), 0.01);
    assert_eq!([at_any_time.more_than(1), at_any_time.more_than(3)], [1.0, 0.0]);
}
