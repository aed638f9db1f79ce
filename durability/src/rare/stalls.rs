//! A repair needs `data` fragments online at once. On peers that are often away, an object with a few more may wait
//! for that until it has lost the rest.

use std::ops::Range;

/// One look at an object's holders, which are in a fixed random order.
#[derive(Clone, Default)]
pub struct Sources {
    /// How many of the first it takes to find `data` online.
    pub takes: usize,
    /// The places of those that are away and have been replaced.
    pub replaced: Vec<usize>,
}

/// How fragments leave for good.
#[derive(Clone, Copy)]
pub struct Leaving {
    /// The chance that one which is online does so between two looks.
    pub between_looks: f64,
    /// The share of all that have done so and are still counted on.
    pub exposed: f64,
}

/// For each number of fragments, the chance that an object which has fallen to so few is lost.
///
/// Each series follows one object. `repaired` goes from `data` up to the fewest fragments that call for no repair.
pub fn chances_of_no_recovery(series: &[Vec<Sources>], leaving: Leaving, repaired: Range<usize>) -> Vec<f64> {
    let (data, mut sums) = (repaired.start, vec![(0.0, 0.0); repaired.end.max(repaired.start)]);
    for series in series {
        let mut lost = vec![0.0; sums.len()];
        lost[data - 1] = 1.0;
        // Backwards in time, and twice round, so that a wait does not end with the series.
        series.iter().rev().for_each(|look| step_back(&mut lost, look.takes, data, leaving));
        for look in series.iter().rev() {
            step_back(&mut lost, look.takes, data, leaving);
            for fragments in repaired.clone() {
                // To be left with a holder that was replaced took one more departure.
                let one_more = fragments as f64 * leaving.exposed / (repaired.end - fragments) as f64;
                let weight = one_more
                    .clamp(1e-4, 1.0)
                    .powi(look.replaced.partition_point(|&at| at < fragments) as i32);
                sums[fragments] = (sums[fragments].0 + weight * lost[fragments], sums[fragments].1 + weight);
            }
        }
    }
    let each = sums.iter().enumerate().scan(1.0_f64, |least, (fragments, (sum, weight))| {
        *least = if fragments < data { 1.0 } else { least.min(sum / weight.max(f64::MIN_POSITIVE)) };
        Some(*least)
    });
    each.collect()
}

/// `lost` has, for each number of the first holders, the chance that too few of them remain before enough are online.
fn step_back(lost: &mut [f64], takes: usize, data: usize, leaving: Leaving) {
    let stalled = takes.clamp(data, lost.len());
    // Only a holder that is online can leave, and `data` − 1 of the first `takes` − 1 are.
    let online = (data - 1) as f64 / (takes.max(2) - 1) as f64;
    for fragments in (data..stalled).rev() {
        let leaves = (fragments as f64 * online * leaving.between_looks).min(1.0);
        lost[fragments] += leaves * (lost[fragments - 1] - lost[fragments]);
    }
    lost[stalled..].fill(0.0);
}
