//! The set of candidates that keeps an object the most available, by their tables: the search of
//! Song et al., Algorithm 1, extended to codes of which `data` fragments must be up.
//!
//! The paper tries every set. Here a greedy set with swaps comes first, and a branch and bound then
//! proves it or betters it.

mod bound;
mod coverage;

pub use coverage::Coverage;
use coverage::dot;

/// With more sets than this, times `data`, the greedy set with swaps is taken.
const MOST_SETS: f64 = 50_000.0;
const MOST_PASSES: usize = 4;

/// `count` of the candidates, by their places, or all if there are no more. It is the best set unless
/// the sets are too many. `holders` are the peers that the object has already.
pub fn best_set(holders: &Coverage, candidates: &[&[f32]], count: usize) -> Vec<usize> {
    let found = good_set(holders, candidates, &vec![0.0; candidates.len()], count);
    let sets: f64 =
        (0..found.len()).map(|taken| (candidates.len() - taken) as f64 / (taken + 1) as f64).product();
    if found.len() < 2 || sets * (holders.rows.len() / holders.slots) as f64 > MOST_SETS {
        return found;
    }
    bound::search(holders, candidates, found)
}

/// A set whose unavailability plus the sum of its `prices` no single swap lowers.
pub fn good_set(holders: &Coverage, candidates: &[&[f32]], prices: &[f32], count: usize) -> Vec<usize> {
    let (slots, mut free, mut set) = (holders.slots, (0..candidates.len()).collect::<Vec<_>>(), Vec::new());
    let worth = |weights: &[f32], peer: usize| dot(weights, candidates[peer]) / slots as f32 - prices[peer];
    // Reversed, so that the first of equals wins.
    let worthiest = |weights: &[f32], free: &[usize]| {
        free.iter().map(|&peer| worth(weights, peer)).enumerate().rev().max_by(|a, b| a.1.total_cmp(&b.1))
    };
    let mut so_far = holders.clone();
    while set.len() < count {
        // Any peer helps where the others fall short, though it may take several to close the gap.
        let Some((at, _)) = worthiest(&so_far.shortfall(), &free) else { break };
        so_far.add(candidates[free[at]]);
        set.push(free.remove(at));
    }
    for _ in 0..MOST_PASSES {
        let mut later = vec![holders.empty()];
        set.iter()
            .skip(1)
            .rev()
            .for_each(|&peer| later.push(later[later.len() - 1].with([candidates[peer]])));
        let (mut earlier, mut has_swapped) = (holders.clone(), false);
        for (member, later) in set.iter_mut().zip(later.iter().rev()) {
            // A member matters where the others are exactly one short.
            let mut decisive = vec![0.0; slots];
            for (few, rest) in earlier.rows.chunks(slots).zip(later.rows.rchunks(slots)) {
                decisive.iter_mut().zip(few).zip(rest).for_each(|((sum, few), rest)| *sum += few * rest);
            }
            let own = worth(&decisive, *member);
            if let Some((at, _)) =
                worthiest(&decisive, &free).filter(|(_, other)| *other > own + 1e-5 * own.abs())
            {
                std::mem::swap(member, &mut free[at]);
                has_swapped = true;
            }
            earlier.add(candidates[*member]);
        }
        if !has_swapped {
            break;
        }
    }
    set
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use rand::{RngExt, SeedableRng};

    /// By the sum over which of the peers are up.
    fn unavailability(tables: &[&[f32]], data: usize) -> f64 {
        let short = (0..1_u32 << tables.len()).filter(|set| (set.count_ones() as usize) < data);
        let chance = |set: u32, slot: usize| -> f64 {
            let each = tables.iter().enumerate().map(|(at, table)| (set >> at & 1, f64::from(table[slot])));
            each.map(|(is_up, up)| if is_up == 1 { up } else { 1.0 - up }).product()
        };
        short.flat_map(|set| (0..tables[0].len()).map(move |slot| chance(set, slot))).sum::<f64>()
            / tables[0].len() as f64
    }

    #[test]
    fn the_set_is_the_best_of_all_and_the_greedy_one_is_near_it() {
        let (mut random, mut greedy_misses, mut excess) = (Random::seed_from_u64(1), 0, 0.0);
        for case in 0..240 {
            let (slots, data, held) = (if case % 5 == 0 { 1030 } else { 21 }, 1 + case % 3, case % 4 / 2);
            let mut table = |_| {
                let mut level = 0.0;
                let slot = |at| {
                    level = if at == 0 || random.random_ratio(8, slots) {
                        random.random_range(-0.5..1.2_f32).clamp(0.0, 1.0)
                    } else {
                        level
                    };
                    level
                };
                (0..slots).map(slot).collect::<Vec<_>>()
            };
            let tables: Vec<_> = (0..9 + held).map(&mut table).collect();
            let tables: Vec<_> = tables.iter().map(Vec::as_slice).collect();
            let ((holders, candidates), count) = (tables.split_at(held), data + 1 + case % 2);
            let coverage = Coverage::new(data, slots as usize).with(holders.iter().copied());
            let value = |set: Vec<usize>| {
                assert_eq!(set.len(), count);
                unavailability(
                    &set.iter()
                        .map(|&peer| candidates[peer])
                        .chain(holders.iter().copied())
                        .collect::<Vec<_>>(),
                    data,
                )
            };
            let sets = (0..1_u32 << 9).filter(|set| set.count_ones() as usize == count);
            let least =
                sets.map(|set| value((0..9).filter(|at| set >> at & 1 == 1).collect())).fold(1.0, f64::min);
            assert!(value(best_set(&coverage, candidates, count)) <= least + 1e-6, "case {case}");
            let greedy = value(good_set(&coverage, candidates, &[0.0; 9], count));
            (greedy_misses, excess) =
                (greedy_misses + usize::from(greedy > least + 1e-6), excess + greedy - least);
        }
        assert!(
            (3..50).contains(&greedy_misses) && excess / 240.0 < 0.002,
            "{greedy_misses} misses by {excess} in all"
        );
    }
}
