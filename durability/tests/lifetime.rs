//! The lifetime chain against 60-digit reference values, closed forms and simulation.

use peertide_durability::LifetimeModel;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const YEAR: f64 = 8760.0;

/// The peers and repair times of Dandoush et al. (2007), section 6.2.
fn paper(peers: &str, distributed: bool, [data, parity, threshold]: [usize; 3]) -> LifetimeModel {
    let (on_time, off_hours, persistence, minutes) = match peers {
        "condor" => (vec![(0.592, 0.094), (0.408, 3.704)], 0.522, 0.8, [34.0, 30.0]),
        "csil" => (vec![(0.197, 1.425), (0.339, 33.39), (0.464, 250.3)], 48.0, 0.4, [22.0, 20.0]),
        "lmg" => (vec![(0.271, 0.224), (0.447, 199.8), (0.282, 910.7)], 48.43, 0.4, [22.0, 20.0]),
        _ => (vec![(1.0, 181.0)], 61.0, 0.4, [34.0, 30.0]),
    };
    let mut model = LifetimeModel::new(data, parity, on_time, vec![minutes[usize::from(distributed)] / 60.0]);
    (model.threshold, model.off_hours, model.persistence, model.distributed) =
        (threshold, off_hours, persistence, distributed);
    model
}

#[track_caller]
fn assert_relative(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found:e} is not {expected:e}");
}

#[test]
fn the_reference_values_hold_to_their_last_digit() {
    let cases = [
        ("condor", false, [8, 17, 9], 6.4634057213e4, 1.0, "0.836985 10.720362 0.940117"),
        ("condor", true, [8, 17, 9], 1.1660488571e4, 1.0, "0.463476 9.880431 0.869684"),
        ("csil", true, [8, 4, 1], 3.2633998779e7, 10.0, "0.992288 3.967949 0.999114"),
        ("csil", true, [16, 8, 4], 3.8757442219e7, 10.0, "0.993769 5.093403 0.997589"),
        ("lmg", true, [8, 3, 1], 4.8142860981e7, 10.0, "0.779495 2.989346 0.999899"),
        ("ping", false, [8, 4, 2], 1.7071131677e6, 10.0, "0.949984 3.476589 0.999498"),
        ("ping", false, [8, 11, 2], 5.9439192740e15, 10.0, "1.000000 10.458586 0.998640"),
        ("ping", false, [8, 30, 1], 9.0354559748e37, 10.0, "1.000000 29.881840 0.989061"),
    ];
    for (peers, distributed, code, mean, years, figures) in cases {
        let model = paper(peers, distributed, code);
        let (life, survival) = (model.lifetime().unwrap(), model.survival(years * YEAR).unwrap().survival);
        assert_relative(life.mean_lifetime_hours, mean, 1e-9);
        assert_eq!(
            format!("{survival:.6} {:.6} {:.6}", life.mean_redundancy, life.time_above_threshold),
            figures
        );
    }
    assert_eq!(paper("csil", true, [16, 8, 4]).states().unwrap(), 2109);
}

#[test]
fn a_tiny_chance_of_loss_keeps_its_digits() {
    // The chain forgets its start within hours, so ten years are all but a constant hazard.
    let chance = paper("ping", false, [8, 30, 1]).survival(10.0 * YEAR).unwrap();
    assert_relative(chance.loss_probability, 10.0 * YEAR / 9.0354559748e37, 3e-4);
    assert_relative(chance.nines, 33.0135, 1e-5);

    // With repairs too slow to matter, an object lives as long as the last of its replicas.
    let phases = vec![(0.3, 1e-3), (0.7, 1e3)];
    let model = LifetimeModel::new(1, 19, phases.clone(), vec![1e12]);
    for hours in [1e-6, 1e-3, 1.0, 100.0] {
        let gone: f64 = phases.iter().map(|(weight, mean)| -weight * f64::exp_m1(-hours / mean)).sum();
        assert_relative(model.survival(hours).unwrap().loss_probability, gone.powi(20), 1e-8);
    }
    assert_relative(model.survival(3e4).unwrap().survival, 20.0 * 0.7 * f64::exp(-30.0), 1e-6);
    assert_eq!(model.survival(1e9).unwrap().survival, 0.0);
}

#[test]
fn a_life_beyond_any_number_is_infinite_and_its_shares_still_hold() {
    let model = paper("ping", false, [8, 2000, 1]);
    let mut steady = model.clone();
    steady.on_time = vec![(1.0, 1e6)];
    let life = steady.lifetime().unwrap();
    assert_eq!((life.mean_lifetime_hours, steady.survival(YEAR).unwrap().survival), (f64::INFINITY, 1.0));
    assert_relative(life.mean_redundancy, steady.mean_field_redundancy().unwrap(), 1e-9);
}

#[test]
fn the_stationary_mean_is_that_of_equation_8() {
    let mut model = LifetimeModel::new(8, 5, vec![(1.0, 5.0)], vec![2.0]);
    (model.off_hours, model.persistence) = (3.0, 0.8);
    let shares = model.stationary_distribution().unwrap();
    let mean: f64 = shares.iter().zip(0..).map(|(share, spares)| share * f64::from(spares)).sum();
    let coming = 0.8 / 3.0 + 0.5;
    assert!(shares[0] > 0.05);
    assert_relative(mean, (5.0 * coming - 8.0 * 0.2 * (1.0 - shares[0])) / (0.2 + coming), 1e-12);
    assert_relative(model.mean_field_redundancy().unwrap(), (5.0 * coming - 1.6) / (0.2 + coming), 1e-12);
}

/// One life, with a clock for each fragment: its length and its hours times spare fragments.
fn simulate(model: &LifetimeModel, random: &mut Pcg64Mcg) -> (f64, f64) {
    let wait = |random: &mut Pcg64Mcg, mean: f64| -mean * (1.0 - random.random::<f64>()).ln();
    let session = |random: &mut Pcg64Mcg| {
        let phase = usize::from(random.random::<f64>() >= model.on_time[0].0);
        wait(random, model.on_time[phase].1)
    };
    let width = model.data + model.parity;
    let mut leaves: Vec<_> = (0..width).map(|_| session(random)).collect();
    let (mut now, mut spare_hours) = (0.0, 0.0);
    while leaves.len() >= model.data {
        leaves.sort_by(|a, b| b.total_cmp(a));
        let missing = width - leaves.len();
        let returns = (0..missing).map(|_| wait(random, model.off_hours / model.persistence));
        let back = now + returns.fold(f64::INFINITY, f64::min);
        let repair_hours = model.repair_hours[missing.clamp(1, model.repair_hours.len()) - 1];
        let repaired =
            if missing >= model.threshold { now + wait(random, repair_hours) } else { f64::INFINITY };
        let next = back.min(repaired).min(leaves[leaves.len() - 1]);
        spare_hours += (next - now) * (leaves.len() - model.data) as f64;
        now = next;
        match (next == back || next == repaired, next == repaired && !model.distributed) {
            (false, _) => drop(leaves.pop()),
            (true, all) => leaves.extend((0..if all { missing } else { 1 }).map(|_| now + session(random))),
        }
    }
    (now, spare_hours)
}

#[test]
fn simulated_lives_agree_within_their_intervals() {
    const LIVES: usize = 20_000;
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for (distributed, threshold, phases) in
        [(false, 1, 1), (false, 2, 2), (true, 1, 2), (true, 3, 1), (false, 4, 2)]
    {
        let on_time = if phases == 1 { vec![(1.0, 4.0)] } else { vec![(0.6, 0.5), (0.4, 6.0)] };
        let mut model = LifetimeModel::new(3, 4, on_time, vec![0.8, 1.2, 2.0]);
        (model.distributed, model.threshold, model.off_hours, model.persistence) =
            (distributed, threshold, 3.0, 0.6);
        let lives: Vec<_> = (0..LIVES).map(|_| simulate(&model, &mut random)).collect();
        let agrees = |expected: f64, figure: &dyn Fn(f64, f64) -> f64| {
            let values = || lives.iter().map(|&(hours, spare_hours)| figure(hours, spare_hours));
            let mean = values().sum::<f64>() / LIVES as f64;
            let error = values().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / LIVES as f64;
            assert!((mean - expected).abs() < 3.3 * error, "{model:?}: {mean} ± {error} is not {expected}");
        };
        let life = model.lifetime().unwrap();
        agrees(life.mean_lifetime_hours, &|hours, _| hours);
        agrees(0.0, &|hours, spare_hours| spare_hours - hours * life.mean_redundancy);
        for horizon in [2.0, life.mean_lifetime_hours] {
            agrees(model.survival(horizon).unwrap().survival, &|hours, _| f64::from(hours > horizon));
        }
    }
}
