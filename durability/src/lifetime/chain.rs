//! The chain's rates (Dandoush et al. 2007, sections 4.2.1 and 5.2), in levels by the number of spare fragments.

use super::LifetimeModel;
use crate::Error;
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// The rates from the states of one level to those of another.
#[derive(Default)]
pub(super) struct Moves {
    /// From, to and rate.
    entries: Vec<(usize, usize, f64)>,
    shape: (usize, usize),
}

impl Moves {
    /// This matrix times a dense one.
    pub fn before(&self, right: &DMatrix<f64>) -> DMatrix<f64> {
        let mut product = DMatrix::zeros(self.shape.0, right.ncols());
        for (mut sums, column) in product.column_iter_mut().zip(right.column_iter()) {
            self.entries.iter().for_each(|&(from, to, rate)| sums[from] += rate * column[to]);
        }
        product
    }

    /// A dense matrix times this one.
    pub fn after(&self, left: &DMatrix<f64>) -> DMatrix<f64> {
        let mut product = DMatrix::zeros(left.nrows(), self.shape.1);
        for &(from, to, rate) in &self.entries {
            product.column_mut(to).axpy(rate, &left.column(from), 1.0);
        }
        product
    }

    /// How often each state is entered, given the hours spent in those that lead to it.
    pub fn flow(&self, hours: &DVector<f64>) -> DVector<f64> {
        let mut entered = DVector::zeros(self.shape.1);
        self.entries.iter().for_each(|&(from, to, rate)| entered[to] += rate * hours[from]);
        entered
    }
}

pub(super) struct Level {
    pub size: usize,
    pub down: Moves,
    pub up: Moves,
    /// The total of each state's rates in `up`, which is the same for all.
    pub rising: f64,
    /// Centralized repair, to the top level.
    pub jump: Option<DMatrix<f64>>,
}

pub(super) struct Chain {
    /// From no spare fragment to all.
    pub levels: Vec<Level>,
    /// The rate at which each state of the lowest level loses the object.
    pub fatal: DVector<f64>,
    first: DVector<f64>,
}

/// A level's states: the fragments in each phase, with their numbers.
type States = BTreeMap<Vec<usize>, usize>;

fn compositions(total: usize, parts: usize) -> Vec<Vec<usize>> {
    if parts == 1 {
        return vec![vec![total]];
    }
    let ending_in =
        |last| compositions(total - last, parts - 1).into_iter().map(move |it| [it, vec![last]].concat());
    (0..=total).flat_map(ending_in).collect()
}

/// The moves that change one phase's count by `step`, each at `rate(phase, count)`.
fn moves(from: &States, to: &States, step: isize, rate: impl Fn(usize, usize) -> f64) -> Moves {
    let mut entries = Vec::new();
    for (counts, &number) in from {
        for (phase, &count) in counts.iter().enumerate() {
            let Some(changed) = count.checked_add_signed(step) else { continue };
            let mut next = counts.clone();
            next[phase] = changed;
            entries.push((number, to[&next], rate(phase, count)));
        }
    }
    Moves { entries, shape: (from.len(), to.len()) }
}

impl Chain {
    pub fn new(model: &LifetimeModel, is_mortal: bool) -> Result<Self, Error> {
        model.states()?;
        let total: f64 = model.on_time.iter().map(|(weight, _)| weight).sum();
        let weight = |phase: usize| model.on_time[phase].0 / total;
        let leaving = |phase: usize, count: usize| count as f64 / model.on_time[phase].1;
        let numbered =
            |spares| compositions(model.data + spares, model.on_time.len()).into_iter().zip(0..).collect();
        let states: Vec<States> = (0..=model.parity).map(numbered).collect();
        let (lowest, top) = (&states[0], &states[model.parity]);

        // Where the chain lands from each state if all missing fragments are made, each in a random phase.
        let mut refill = DMatrix::identity(top.len(), top.len());
        let mut levels = Vec::new();
        for (missing, (spares, own)) in states.iter().enumerate().rev().enumerate() {
            let down = spares.checked_sub(1).map(|below| moves(own, &states[below], -1, leaving));
            let mut level = Level {
                size: own.len(),
                down: down.unwrap_or_default(),
                up: Moves::default(),
                rising: 0.0,
                jump: None,
            };
            if let Some(above) = states.get(spares + 1) {
                let repair_hours = model.repair_hours[missing.min(model.repair_hours.len()) - 1];
                let repair = if missing >= model.threshold { 1.0 / repair_hours } else { 0.0 };
                level.rising = missing as f64 * model.persistence / model.off_hours;
                if model.distributed {
                    level.rising += repair;
                } else {
                    refill = moves(own, above, 1, |phase, _| weight(phase)).before(&refill);
                    level.jump = Some(&refill * repair);
                }
                level.up = moves(own, above, 1, |phase, _| weight(phase) * level.rising);
            }
            levels.push(level);
        }
        levels.reverse();

        let (mut fatal, mut first) = (DVector::zeros(lowest.len()), DVector::zeros(top.len()));
        for (counts, &number) in lowest.iter().filter(|_| is_mortal) {
            fatal[number] = counts.iter().enumerate().map(|(phase, &count)| leaving(phase, count)).sum();
        }
        for (counts, &number) in top {
            let (mut placed, mut ln_chance) = (0, 0.0);
            for (phase, &count) in counts.iter().enumerate() {
                placed += count;
                ln_chance += crate::binomial::ln_choose(placed, count) + count as f64 * weight(phase).ln();
            }
            first[number] = f64::exp(ln_chance);
        }
        Ok(Self { levels, fatal, first })
    }

    /// Every fragment online, each in a random phase.
    pub fn start(&self) -> Vec<DVector<f64>> {
        let mut chances: Vec<_> = self.levels.iter().map(|level| DVector::zeros(level.size)).collect();
        chances[self.levels.len() - 1] = self.first.clone();
        chances
    }
}
