//! Adds up how much of each time slot a set of intervals covers, in constant time an interval.

use peertide_trace::Span;

/// Equal slots on a cycle: an interval that passes the last slot goes on in the first.
pub(crate) struct SlotSums {
    slot: i64,
    /// Microseconds to add to single slots.
    partial: Vec<f64>,
    /// Whole covers to add to each slot from this one on.
    steps: Vec<f64>,
}

impl SlotSums {
    pub fn new(slot: Span, count: usize) -> Self {
        Self { slot: slot.micros(), partial: vec![0.0; count], steps: vec![0.0; count] }
    }

    /// Covers the time between two offsets from the start of slot 0.
    pub fn add(&mut self, from: Span, to: Span, weight: f64) {
        let count = self.steps.len() as i64;
        let mut cycles = 0;
        for (offset, sign) in [(to, 1), (from, -1)] {
            let (slots, rest) =
                (offset.micros().div_euclid(self.slot), offset.micros().rem_euclid(self.slot));
            let last = slots.rem_euclid(count) as usize;
            cycles += sign * slots.div_euclid(count);
            self.steps[last] -= weight * sign as f64;
            self.partial[last] += weight * (sign * rest) as f64;
        }
        self.steps[0] += weight * cycles as f64;
    }

    /// How many times over each slot is covered.
    pub fn covers(&self) -> impl Iterator<Item = f64> {
        let mut whole = 0.0;
        self.steps.iter().zip(&self.partial).map(move |(step, partial)| {
            whole += step;
            // Weights that should cancel leave a trace of rounding.
            Some(whole + partial / self.slot as f64).filter(|&cover| cover > 1e-12).unwrap_or(0.0)
        })
    }
}
