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
    /// For each target, how many full replays missed it, and the least that a scan's figure was of theirs.
    misses: [Option<(usize, f64)>; Target::ALL.len()],
}

impl Calibration {
    pub fn add(&mut self, scanned: &Candidate, full: &Candidate) {
        for (sums, design) in self.sums.iter_mut().zip([scanned, full]) {
            *sums = [sums[0] + design.usage.overhead, sums[1] + design.usage.traffic];
        }
        for target in Target::ALL.into_iter().filter(|&it| full.shares_of_targets[it as usize] > 1.0) {
            let [scanned, full] = [scanned, full].map(|it| it.shares_of_targets[target as usize]);
            self.note_miss(target, scanned / full);
        }
    }

    fn note_miss(&mut self, target: Target, ratio: f64) {
        let ratio = ratio.max(self.ceiling(target) / LARGEST_STEP);
        let (count, least) = self.misses[target as usize].unwrap_or((0, 1.0));
        self.misses[target as usize] = Some((count + 1, least.min(ratio)));
    }

    /// The most that a scan's figure may be of a target. One miss may be bad luck. After more, scans must leave the room
    /// that the worst lacked.
    pub fn ceiling(&self, target: Target) -> f64 {
        self.misses[target as usize].filter(|(count, _)| *count > 1).map_or(1.0, |(_, least)| least)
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
            calibration.note_miss(Target::Loss, ratio);
            calibration.ceiling(Target::Loss)
        });
        assert_eq!(ceilings, [1.0, 0.5, 0.05, 0.05]);
        assert_eq!(calibration.ceiling(Target::Availability), 1.0);
    }
}
