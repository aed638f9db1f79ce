//! The swap-based heuristics of Tung et al., section III-B. SBH looks at all groups, D-SBH at two
//! and H-SBH at H.

use super::Random;
use super::assignment::Assignment;
use crate::access_probability;
use rand::RngExt;

/// The best group often has nothing that the worst one lacks, and the paper's SBH would then try the
/// same two for ever. `sbh` asks the next best in the next iteration, and stops after so many.
const PARTNERS: usize = 4;

/// `sample` is the H of H-SBH. One that covers all groups gives the paper's SBH, and `None` gives ours.
pub(super) fn run(
    assignment: &mut Assignment<'_>,
    sample: Option<usize>,
    iterations: usize,
    random: &mut Random,
) {
    let mut order: Vec<_> = (0..assignment.groups.len()).collect();
    let (partners, sample) = sample.map_or((PARTNERS, usize::MAX), |sample| (1, sample));
    let (sees_all, mut refusals) = (sample >= order.len(), 0);
    for _ in 0..iterations {
        let (worst, best) = if sees_all {
            (assignment.worst(), assignment.nth_best(refusals))
        } else {
            for at in 0..sample {
                let other = random.random_range(at..order.len());
                order.swap(at, other);
            }
            order[..sample].sort_by(|&a, &b| assignment.access[a].total_cmp(&assignment.access[b]));
            (order[0], order[sample - 1])
        };
        // A question to each group that is looked at, and its answer.
        assignment.messages += 2 * sample.min(order.len()) as u64;
        let has_swapped = swap_best_pair(assignment, worst, best);
        assignment.end_iteration();
        refusals = if has_swapped { 0 } else { refusals + 1 };
        if sees_all && refusals == partners.min(order.len() - 1) {
            return;
        }
    }
}

/// Of the swaps that leave both groups above the worse one, makes that which leaves them most alike.
fn swap_best_pair(assignment: &mut Assignment<'_>, worst: usize, best: usize) -> bool {
    let (sizes, floor) =
        ([worst, best].map(|group| assignment.groups[group].len()), assignment.access[worst]);
    let pairs =
        (0..sizes[0]).flat_map(|ours| (0..sizes[1]).map(move |theirs| [(worst, ours), (best, theirs)]));
    let outcomes = pairs.filter_map(|seats @ [ours, theirs]| {
        let raised = Some(assignment.with(ours, theirs, access_probability)).filter(|&it| it > floor)?;
        Some((
            seats,
            [raised, Some(assignment.with(theirs, ours, access_probability)).filter(|&it| it > floor)?],
        ))
    });
    let gap = |[a, b]: [f64; 2]| (a - b).abs();
    let Some((seats, access)) = outcomes.min_by(|a, b| gap(a.1).total_cmp(&gap(b.1))) else { return false };
    assignment.swap(seats, access);
    // Each member of both groups is told.
    assignment.messages += (sizes[0] + sizes[1]) as u64;
    true
}
