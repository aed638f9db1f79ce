//! The chance of outliving a horizon, at a cost that does not depend on how stiff the chain is.
//!
//! If the horizon is a sum of n exponential stages, both chances follow from n solutions of one
//! system, with no subtraction. Their logarithms are power series in 1/n (the Post–Widder formula),
//! so doubling n and extrapolating by Richardson's method gives those of the fixed horizon.

use super::chain::Chain;
use super::solver::Solver;
use crate::Error;

const TOLERANCE: f64 = 1e-9;
/// A smaller chance of survival, or of loss, is given as 0.
const NEGLIGIBLE: [f64; 2] = [1e-30, 1e-290];
/// Fewer stages than the last so many doublings had may be too few for the series to converge.
const DEPTH: usize = 6;

/// The chances of survival and of loss.
pub(super) fn chances(chain: &Chain, hours: f64) -> Result<(f64, f64), Error> {
    let mut tables = [Vec::new(), Vec::new()];
    for stages in (4..=16).map(|power| 1 << power) {
        let both = staged(chain, hours, stages);
        let rarer = usize::from(both[1] < both[0]);
        let found = [0, 1].map(|side| extrapolate(&mut tables[side], both[side].ln()))[rarer];
        if let Some(chance) = if both[rarer] < NEGLIGIBLE[rarer] { Some(0.0) } else { found.map(f64::exp) } {
            return Ok(if rarer == 0 { (chance, 1.0 - chance) } else { (1.0 - chance, chance) });
        }
    }
    Err(Error::Invalid("the survival does not settle at this horizon; give another".into()))
}

fn staged(chain: &Chain, hours: f64, stages: usize) -> [f64; 2] {
    let rate = stages as f64 / hours;
    let (solver, mut chances, mut lost) = (Solver::new(chain, rate), chain.start(), 0.0);
    for _ in 0..stages {
        chances = solver.hours(&chances);
        lost += chances[0].dot(&chain.fatal);
        chances.iter_mut().for_each(|level| *level *= rate);
    }
    [chances.iter().map(|level| level.sum()).sum(), lost]
}

/// Replaces the last row of Richardson's table. Gives its best entry once that has stopped moving.
fn extrapolate(row: &mut Vec<f64>, value: f64) -> Option<f64> {
    let mut next = vec![value];
    for (order, coarser) in row.iter().take(DEPTH - 1).enumerate() {
        next.push(next[order] + (next[order] - coarser) / f64::from((2 << order) - 1));
    }
    let (best, before) = (next[next.len() - 1], row.last().copied());
    *row = next;
    before.filter(|before| (best - before).abs() < TOLERANCE).map(|_| best)
}
