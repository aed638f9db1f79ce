//! The reduced Markov chain of chain placement (Caron et al. 2013, section 5.4.1 and lemma 5).
//!
//! Walk along the peers. A failure matters until `data` live peers have followed it, so a state is
//! the number of failures after each of the last `data` live ones, and more than `parity` are a loss.
//! Losses are added up as they occur, since one minus the chance of none would have no digit left.

use crate::binomial::{any_of, at_least, ln_choose};
use std::collections::HashMap;

/// For states times `data`.
const MOST_CELLS: f64 = 2e7;
/// In updates of one state: what is done without a thought, and what takes some seconds.
const QUICK: f64 = 1e8;
const SLOW: f64 = 5e9;
const SETTLED: f64 = 1e-13;

pub(super) struct Ring {
    /// The latest gap first. State 0 has no failure.
    gaps: Vec<Vec<u16>>,
    /// The state after a live peer, and after a failed one unless that is a loss.
    next: Vec<(usize, Option<usize>)>,
    parity: usize,
    failure: f64,
}

#[derive(Default)]
pub(super) struct Solution {
    /// The chance of a loss in one step.
    pub loss: Option<f64>,
    /// The first row's sum in the fundamental matrix.
    pub peers_to_loss: Option<f64>,
}

/// An endless line, once the distribution of the states has stopped changing.
struct Line {
    settled_after: usize,
    loss_a_peer: f64,
    peers_to_loss: f64,
}

impl Ring {
    pub fn new(data: usize, parity: usize, failure: f64) -> Option<Self> {
        if ln_choose(data + parity, parity).exp() * (data + 30) as f64 > MOST_CELLS {
            return None;
        }
        let mut ring = Self { gaps: vec![vec![0; data]], next: Vec::new(), parity, failure };
        let mut numbers = HashMap::from([(ring.gaps[0].clone(), 0)]);
        while let Some(mut gaps) = ring.gaps.get(ring.next.len()).cloned() {
            let mut number = |gaps: Vec<u16>| {
                *numbers.entry(gaps).or_insert_with_key(|gaps| {
                    ring.gaps.push(gaps.clone());
                    ring.gaps.len() - 1
                })
            };
            let live = number([&[0], &gaps[..data - 1]].concat());
            gaps[0] += 1;
            let failed = (usize::from(gaps.iter().sum::<u16>()) <= parity).then(|| number(gaps));
            ring.next.push((live, failed));
        }
        Some(ring)
    }

    pub fn solve(&self, peers: usize) -> Solution {
        let (line, states) = (self.line(), self.next.len() as f64);
        let work = states * states * peers as f64;
        // The chance of no loss is the sum of the eigenvalues to the power of `peers`. The line tells
        // the largest, and how fast the others fade.
        let by_largest = line.as_ref().filter(|_| work > QUICK).and_then(|line| {
            let loss = any_of(peers as f64, line.loss_a_peer);
            let others = states * SETTLED.powf(peers as f64 / line.settled_after as f64);
            (others <= 1e-10 * loss).then_some(loss)
        });
        Solution {
            loss: by_largest.or_else(|| (work <= SLOW).then(|| self.around(peers))),
            peers_to_loss: line.map(|line| line.peers_to_loss),
        }
    }

    /// Passes one peer, which has failed with this chance. Returns the chance of a loss there.
    fn step(&self, chances: &mut Vec<f64>, spare: &mut Vec<f64>, failure: f64) -> f64 {
        spare.clear();
        spare.resize(chances.len(), 0.0);
        let mut lost = 0.0;
        for (&chance, &(live, failed)) in chances.iter().zip(&self.next) {
            spare[live] += chance * (1.0 - failure);
            *failed.map_or(&mut lost, |failed| &mut spare[failed]) += chance * failure;
        }
        std::mem::swap(chances, spare);
        lost
    }

    fn certainly(&self, state: usize) -> Vec<f64> {
        (0..self.next.len()).map(|other| f64::from(other == state)).collect()
    }

    fn line(&self) -> Option<Line> {
        let (mut chances, mut before) = (self.certainly(0), Vec::new());
        let (mut intact, mut passed) = (1.0, 0.0);
        for settled_after in 1..(SLOW / 10.0 / chances.len() as f64).min(1e6) as usize {
            passed += intact;
            let loss_a_peer = self.step(&mut chances, &mut before, self.failure);
            let kept: f64 = chances.iter().sum();
            intact *= kept;
            chances.iter_mut().for_each(|chance| *chance /= kept);
            if chances.iter().zip(&before).all(|(now, before)| (now - before).abs() <= SETTLED * now + 1e-300)
            {
                return Some(Line {
                    settled_after,
                    loss_a_peer,
                    peers_to_loss: passed + intact / loss_a_peer,
                });
            }
        }
        None
    }

    /// For each way that the ring may end: starts from that state, and ends with those same peers.
    fn around(&self, peers: usize) -> f64 {
        let (mut loss, mut spare) =
            (at_least(self.gaps[0].len() + self.parity, self.parity + 1, self.failure), Vec::new());
        for (state, gaps) in self.gaps.iter().enumerate() {
            let each_gap =
                gaps.iter().rev().map(|&failed| std::iter::once(0.0).chain(vec![1.0; failed.into()]));
            let ending: Vec<f64> = each_gap.flatten().collect();
            let chance: f64 = ending
                .iter()
                .map(|&failed| if failed > 0.0 { self.failure } else { 1.0 - self.failure })
                .product();
            let all = std::iter::repeat_n(self.failure, peers - ending.len()).chain(ending);
            let mut chances = self.certainly(state);
            loss += chance * all.map(|failure| self.step(&mut chances, &mut spare, failure)).sum::<f64>();
        }
        loss.min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_eigenvalue_gives_what_the_walk_around_the_ring_does() {
        for (data, parity, failure, peers) in [(5, 4, 1e-3, 7000), (5, 4, 0.05, 7000), (7, 5, 1e-4, 200)] {
            let ring = Ring::new(data, parity, failure).unwrap();
            let (solved, walked) = (ring.solve(peers).loss.unwrap(), ring.around(peers));
            assert!(solved != walked && (solved / walked - 1.0).abs() < 1e-9, "{solved} {walked}");
        }
    }
}
