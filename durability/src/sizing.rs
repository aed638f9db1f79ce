//! How many fragments give an availability, on peers that are up independently of each other.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal};

/// The fewest fragments, up to `most`, of which at least `data` are up with probability `goal`.
/// `None` if `most` are too few, `data` is zero or `peer_availability` is no probability.
///
/// This is the exact binomial, which equation 2 of Yang et al. (2011) approximates. With
/// `data` = 1 it is their equation 1, rounded up.
pub fn fragments_needed(data: usize, peer_availability: f64, goal: f64, most: usize) -> Option<usize> {
    data.checked_sub(1)?;
    (data..=most).find(|&total| availability_of(data, total, peer_availability) >= goal)
}

/// The chance that at least `data` of `total` fragments are up. NaN if `peer_availability` is no probability.
pub fn availability_of(data: usize, total: usize, peer_availability: f64) -> f64 {
    Binomial::new(peer_availability, total as u64).map_or(f64::NAN, |up| up.sf(data as u64 - 1))
}

/// The same count by the formulas of Yang et al. (2011), before it is rounded up: equation 1 for
/// replicas, and the normal approximation of equation 2 for a code. `None` unless `data` is above
/// zero, and both probabilities are above 0 and below 1.
pub fn fragments_by_formula(data: usize, peer_availability: f64, goal: f64) -> Option<f64> {
    let is_inside = |chance: f64| chance > 0.0 && chance < 1.0;
    (data > 0 && is_inside(peer_availability) && is_inside(goal)).then(|| {
        if data == 1 {
            return (-goal).ln_1p() / (-peer_availability).ln_1p();
        }
        let (data, up) = (data as f64, peer_availability);
        let spread = Normal::standard().inverse_cdf(goal) * (up * (1.0 - up) / data).sqrt();
        ((spread + (spread * spread + 4.0 * up).sqrt()) / (2.0 * up)).powi(2) * data
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_maze_targets_need_their_reference_counts() {
        let maze = 4.6 / (4.6 + 12.3);
        assert_eq!(fragments_needed(1, maze, 0.895, 100), Some(8));
        assert_eq!(fragments_needed(6, maze, 0.909, 100), Some(33));
        assert_eq!(fragments_needed(6, maze, 0.909, 32), None);
        assert!((fragments_by_formula(1, maze, 0.895).unwrap() - 7.09).abs() < 0.005);
        assert!((fragments_by_formula(6, maze, 0.909).unwrap() - 34.9).abs() < 0.05);
    }

    #[test]
    fn certain_peers_need_no_spares_and_absent_ones_never_suffice() {
        assert_eq!(fragments_needed(4, 1.0, 0.999, 100), Some(4));
        assert_eq!(fragments_needed(1, 0.0, 0.5, 100), None);
        assert_eq!(fragments_needed(0, 0.5, 0.5, 100), None);
        assert_eq!(fragments_by_formula(1, 0.0, 0.5), None);
    }
}
