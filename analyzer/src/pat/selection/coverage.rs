//! How well some peers cover the slots of a week.

use wide::f32x8;

#[inline(always)]
fn lanes_of_dot(a: &[f32], b: &[f32]) -> f32x8 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let half = |chunk: &[f32; 16], side: usize| f32x8::from_array(chunk.as_chunks().0[side]);
    let halves = a
        .iter()
        .zip(b)
        .fold([f32x8::ZERO; 2], |sums, (a, b)| [0, 1].map(|side| sums[side] + half(a, side) * half(b, side)));
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    halves[0] + halves[1] + f32x8::splat(rest / 8.0)
}

/// In a fixed order, so that every machine gets the same sum.
#[inline(always)]
fn total(lanes: f32x8) -> f32 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

#[inline]
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    total(lanes_of_dot(a, b))
}

/// No term is negative, so most sums can be given up after their first part.
#[inline]
pub(super) fn dot_is_below(a: &[f32], b: &[f32], limit: f32) -> bool {
    let (part, mut lanes) = ((a.len() / 3).max(1).next_multiple_of(16), f32x8::ZERO);
    a.chunks(part).zip(b.chunks(part)).all(|(a, b)| {
        lanes += lanes_of_dot(a, b);
        total(lanes) < limit
    })
}

/// For each count below `data`, the chance in each slot that exactly so many of some peers are up.
#[derive(Debug, Clone)]
pub struct Coverage {
    pub(super) slots: usize,
    pub(super) rows: Vec<f32>,
}

impl Coverage {
    /// Of no peers.
    pub fn new(data: usize, slots: usize) -> Self {
        let mut rows = vec![0.0; data * slots];
        rows[..slots].fill(1.0);
        Self { slots, rows }
    }

    pub fn add(&mut self, table: &[f32]) {
        for count in (1..self.rows.len() / self.slots).rev() {
            let (fewer, same) = self.rows[(count - 1) * self.slots..].split_at_mut(self.slots);
            same.iter_mut()
                .zip(fewer)
                .zip(table)
                .for_each(|((same, fewer), up)| *same = *same * (1.0 - up) + *fewer * up);
        }
        self.rows.iter_mut().zip(table).for_each(|(none, up)| *none *= 1.0 - up);
    }

    pub fn with<'a>(&self, tables: impl IntoIterator<Item = &'a [f32]>) -> Self {
        let mut more = self.clone();
        tables.into_iter().for_each(|table| more.add(table));
        more
    }

    /// The share of the time that fewer than `data` are up.
    pub fn unavailability(&self) -> f32 {
        let (eights, rest) = self.rows.as_chunks::<8>();
        let sums = eights.iter().fold(f32x8::ZERO, |sums, &eight| sums + f32x8::from_array(eight));
        (total(sums) + rest.iter().sum::<f32>()) / self.slots as f32
    }

    pub(super) fn empty(&self) -> Self {
        Self::new(self.rows.len() / self.slots, self.slots)
    }

    /// For each slot, the chance that fewer than `data` are up.
    pub(super) fn shortfall(&self) -> Vec<f32> {
        let (none, others) = self.rows.split_at(self.slots);
        let mut sums = none.to_vec();
        others.chunks(self.slots).for_each(|row| add_to(&mut sums, row));
        sums
    }

    /// Its `dot` with other peers' rows is the sum over slots of the chance that all together fall short.
    pub(super) fn complement(&self) -> Vec<f32> {
        let (mut at_most, mut sums) = (vec![0.0; self.rows.len()], vec![0.0; self.slots]);
        for (row, reversed) in self.rows.chunks(self.slots).zip(at_most.rchunks_mut(self.slots)) {
            add_to(&mut sums, row);
            reversed.copy_from_slice(&sums);
        }
        at_most
    }
}

fn add_to(sums: &mut [f32], row: &[f32]) {
    sums.iter_mut().zip(row).for_each(|(sum, chance)| *sum += chance);
}
