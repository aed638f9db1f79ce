//! Chooses which amounts of redundancy are worth a replay, from the training part alone.

use peertide_analyzer::online_at_end;
use peertide_durability::fragments_needed;
use peertide_trace::{Trace, Window};

/// The `data` of the one erasure code that is tried.
const CODED_DATA: usize = 4;
const MOST_FRAGMENTS: usize = 48;

/// `data` and `parity` of each code to try; none if too few peers are online.
pub(crate) fn worth_trying(trace: &Trace, training: Window, goal: f64) -> Vec<(usize, usize)> {
    let (online, availability) = online_at_end(trace, training);
    // Leaves peers over for repairs to go to.
    let most = (online / 2).clamp(online.min(2), MOST_FRAGMENTS);
    let sized = |data| fragments_needed(data, availability, goal, most).unwrap_or(most);
    // The binomial assumes random, independent peers that stay. Choosing peers well may halve
    // the need (Song et al.), while shared rhythms and departures raise it.
    let replicas = sized(1);
    let widths = [
        (1, replicas.div_ceil(2)),
        (1, replicas),
        (1, (3 * replicas).div_ceil(2)),
        (CODED_DATA, sized(CODED_DATA)),
    ];
    let mut codes: Vec<_> = (widths.into_iter())
        .filter(|&(data, _)| data < most)
        .map(|(data, width)| (data, width.clamp(data + 1, most) - data))
        .collect();
    codes.dedup();
    codes
}
