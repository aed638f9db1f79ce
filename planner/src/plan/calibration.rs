//! How full replays have differed from the scans of the same designs.
//!
//! All scans of a search meet the same churn, so they compare well with each other, but they share its luck and their
//! short warm-up. They also lack the part of an interval that comes from groups of the peers.

use crate::assess::{Candidate, Target};

/// One miss lowers a ceiling by at most this factor. A scan that was further off lacked some event of the full replay.
const LARGEST_STEP: f64 = 10.0;

#[derive(Default)]
pub(super) struct Calibration {
    /// The overhead and the traffic of the scans, and of their full replays.
    sums: [[f64; 2]; 2],
    /// For each target, the full replays that missed it: their `data`, and what the scan's figure was of theirs.
    misses: [Vec<(usize, f64)>; Target::ALL.len()],
}

impl Calibration {
    pub fn add(&mut self, scanned: &Candidate, full: &Candidate) {
        for (sums, design) in self.sums.iter_mut().zip([scanned, full]) {
            *sums = [sums[0] + design.usage.overhead, sums[1] + design.usage.traffic];
        }
        for target in Target::ALL.into_iter().filter(|&it| full.shares_of_targets[it as usize] > 1.0) {
            let [of_scan, of_full] = [scanned, full].map(|it| it.shares_of_targets[target as usize]);
            self.note_miss(target, full.code.data, of_scan / of_full);
        }
    }

    fn note_miss(&mut self, target: Target, data: usize, ratio: f64) {
        let ratio = ratio.max(self.ceiling(target, data) / LARGEST_STEP);
        self.misses[target as usize].push((data, ratio));
    }

    /// The most that a scan's figure may be of a target. One miss may be bad luck. After more, scans must leave the room
    /// that the worst lacked. A smaller code needs less: an error in the peers' figures moves the logarithm of a binomial
    /// tail by about the square root of the code's size.
    pub fn ceiling(&self, target: Target, data: usize) -> f64 {
        let misses = &self.misses[target as usize];
        let room =
            |&(missed, ratio): &(usize, f64)| ratio.powf((data as f64 / missed as f64).min(1.0).sqrt());
        if misses.len() > 1 { misses.iter().map(room).fold(1.0, f64::min) } else { 1.0 }
    }

    /// What a scan's overhead and traffic are to be multiplied by.
    pub fn factors(&self) -> [f64; 2] {
        let [scanned, full] = self.sums;
        [0, 1].map(|at| Some(full[at] / scanned[at]).filter(|it| it.is_normal()).unwrap_or(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ceiling_takes_two_misses_and_falls_at_most_tenfold_with_each() {
        let mut calibration = Calibration::default();
        let ceilings = [0.5, 0.8, 1e-9, 0.4].map(|ratio| {
            calibration.note_miss(Target::Loss, 8, ratio);
            calibration.ceiling(Target::Loss, 8)
        });
        assert_eq!(ceilings, [1.0, 0.5, 0.05, 0.05]);
        assert_eq!(calibration.ceiling(Target::Availability, 8), 1.0);
    }

    #[test]
    fn the_misses_of_large_codes_ask_less_of_small_ones_and_no_more_of_larger_ones() {
        let mut calibration = Calibration::default();
        calibration.note_miss(Target::Availability, 24, 0.25);
        calibration.note_miss(Target::Availability, 20, 0.9);
        assert_eq!(
            [6, 24, 60].map(|data| calibration.ceiling(Target::Availability, data)),
            [0.5, 0.25, 0.25]
        );
    }
}
