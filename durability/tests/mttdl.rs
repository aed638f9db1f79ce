//! The MTTDL formulas against reference values, enumeration and simulation.

use peertide_durability::{loss_during_repair, mttdl, neighbourhood_needed};
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn is_near(found: Option<f64>, expected: f64, tolerance: f64) -> bool {
    (found.unwrap() / expected - 1.0).abs() < tolerance
}

#[test]
fn the_reference_values_hold() {
    for (found, expected) in [
        (mttdl(20, 50, 3, 2, 0.01), [25379.539724, 8646.80622763, 2653.45741686]),
        (mttdl(1000, 100_000, 3, 2, 1e-4), [500075008.748, 166727793.459, 1004099.76466]),
    ] {
        let found = found.unwrap();
        for (steps, expected) in [found.buddy, found.chain, found.global].iter().zip(expected) {
            assert!(is_near(steps.exact, expected, 1e-9), "{found:?}");
        }
    }
    let paper = mttdl(1005, 100_000, 9, 6, 1e-3).unwrap();
    assert!(
        is_near(paper.buddy.exact, 2.33570446071e15, 1e-9)
            && is_near(paper.global.exact, 1.56492205109e12, 1e-9)
    );
    // Equation 12: C(14, 6) is 3003.
    assert!(is_near(Some(paper.chain.approximate), 1e21 / (1005.0 * 3003.0), 1e-12));
    assert!(is_near(paper.chain.exact, 3.3e14, 0.05 / 3.3), "{paper:?}");
    assert!(is_near(paper.chain.fundamental_matrix, paper.chain.exact.unwrap(), 1e-9));
    assert!(is_near(paper.buddy.exact, paper.buddy.approximate, 0.01) && paper.warnings.is_empty());
    assert!(is_near(paper.global.exact, paper.global.approximate, 0.01));
}

#[test]
fn the_ring_equals_the_enumeration_of_all_failures() {
    for (peers, data, parity) in
        [(5, 3, 2), (6, 3, 2), (13, 3, 2), (12, 1, 3), (9, 4, 0), (14, 5, 4), (1, 1, 0)]
    {
        for failure in [1e-5_f64, 0.02, 0.6] {
            let is_lost = |set: u32| {
                (0..peers).any(|from| {
                    (0..data + parity).filter(|at| set >> ((from + at) % peers) & 1 == 1).count() > parity
                })
            };
            let chance = |failed: u32| {
                failure.powi(failed as i32) * (1.0 - failure).powi(peers as i32 - failed as i32)
            };
            let loss: f64 =
                (0..1 << peers).filter(|&set| is_lost(set)).map(|set| chance(set.count_ones())).sum();
            let found = mttdl(peers, 1000, data, parity, failure).unwrap();
            assert!(
                is_near(found.chain.exact, 1.0 / loss, 1e-11),
                "{peers} {data} {parity} {failure}: {found:?}"
            );
        }
    }
}

#[test]
fn the_fundamental_matrix_gives_the_wait_for_a_run_of_heads() {
    // Three heads in a row take 2 + 4 + 8 tosses of a fair coin.
    assert!(is_near(mttdl(7, 100, 1, 2, 0.5).unwrap().chain.fundamental_matrix, 14.0 / 7.0, 1e-11));
}

#[test]
fn simulated_steps_lose_data_as_often() {
    const STEPS: f64 = 40_000.0;
    let (mut random, mut losses) = (Pcg64Mcg::seed_from_u64(1), [0.0; 3]);
    for _ in 0..STEPS as usize {
        let failed: Vec<_> = (0..20).map(|_| random.random_bool(0.08)).collect();
        let kills = |peers: Vec<usize>| peers.into_iter().filter(|peer| failed[peer % 20]).count() > 2;
        losses[0] += f64::from((0..4).any(|group| kills((5 * group..5 * group + 5).collect())));
        losses[1] += f64::from((0..20).any(|from| kills((from..from + 5).collect())));
        losses[2] += f64::from((0..30).any(|_| kills(index::sample(&mut random, 20, 5).into_vec())));
    }
    let found = mttdl(20, 30, 3, 2, 0.08).unwrap();
    for (steps, count) in [found.buddy, found.chain, found.global].iter().zip(losses) {
        assert!((STEPS / steps.exact.unwrap() - count).abs() < 3.3 * count.sqrt(), "{found:?} {losses:?}");
    }
    assert!(found.warnings.iter().any(|warning| warning.contains("equation 7")), "{found:?}");
}

#[test]
fn a_chain_too_large_to_solve_has_only_its_approximation() {
    let found = mttdl(1000, 100_000, 20, 20, 1e-3).unwrap();
    assert!(
        found.chain.exact.is_none() && found.warnings[0].contains("no exact value for chain"),
        "{found:?}"
    );
}

#[test]
fn the_risk_of_a_repair_is_that_of_simulated_lifetimes() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut failures = || (0..11).filter(|_| -random.random::<f64>().ln() < 0.15).count();
    let counts: Vec<_> = (0..100_000).map(|_| failures()).collect();
    let risk = loss_during_repair(9, 2, 0.15).unwrap();
    for (chance, fatal) in [(risk.exact, 3..12), (risk.approximate, 3..4)] {
        let seen = counts.iter().filter(|&count| fatal.contains(count)).count() as f64;
        assert!((chance * 1e5 - seen).abs() < 3.3 * seen.sqrt(), "{risk:?} {seen}");
    }
    // A quarter of 1,500 fragments need repair, at 6.75 an hour for each peer.
    assert_eq!(neighbourhood_needed(1500.0, 6.75, 4), 56.0);
}
