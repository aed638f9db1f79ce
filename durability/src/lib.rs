//! The availability of redundant data on peers that are up independently of each other.
//!
//! ```
//! use peertide_durability::fragments_needed;
//!
//! // Two peers that are each up half of the time give 75%, and three give 87.5%.
//! assert_eq!(fragments_needed(1, 0.5, 0.8, 100), Some(3));
//! ```

use statrs::distribution::{Binomial, DiscreteCDF};

/// The fewest fragments, up to `most`, of which at least `data` are up with probability `goal`.
/// `None` if `most` are too few, `data` is zero or `peer_availability` is no probability.
///
/// This is the exact binomial, which equation 2 of Yang et al. (2011) approximates. With
/// `data` = 1 it is their equation 1, rounded up.
pub fn fragments_needed(data: usize, peer_availability: f64, goal: f64, most: usize) -> Option<usize> {
    let too_few = data.checked_sub(1)? as u64;
    (data..=most)
        .find(|&total| Binomial::new(peer_availability, total as u64).is_ok_and(|up| up.sf(too_few) >= goal))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_maze_targets_need_their_reference_counts() {
        let maze = 4.6 / (4.6 + 12.3);
        assert_eq!(fragments_needed(1, maze, 0.895, 100), Some(8), "equation 1 gives 7.09");
        assert_eq!(fragments_needed(6, maze, 0.909, 100), Some(33));
        assert_eq!(fragments_needed(6, maze, 0.909, 32), None);
    }

    #[test]
    fn certain_peers_need_no_spares_and_absent_ones_never_suffice() {
        assert_eq!(fragments_needed(4, 1.0, 0.999, 100), Some(4));
        assert_eq!(fragments_needed(1, 0.0, 0.5, 100), None);
        assert_eq!(fragments_needed(0, 0.5, 0.5, 100), None);
    }
}
