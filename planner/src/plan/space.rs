//! The designs that a plan may choose from.

use crate::Error;
use crate::assess::{Adjustable, Assessor, Basis, Chain, Code};
use peertide_replay::policy::{DetectionDelay, Need};
use peertide_replay::{Detector, Placement, Quorum, Settings};

/// Up to this width, every width and threshold is a candidate. Above it, those of a grid are.
const EVERY_CODE_UP_TO: usize = 20;
const WIDTHS: [usize; 11] = [24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 255];
const THRESHOLDS: [usize; 12] = [1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128, 160];
/// A placement that weighs sets of candidates takes time that grows with the fourth power of a code's width. It gets
/// this many fragments beside other placements, and this many alone.
const MAX_WIDTH_FROM_CANDIDATES: [usize; 2] = [32, 96];

/// The designs that differ only in `data`, which one scan scores together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Family {
    /// Its place among the space's policies.
    pub policy: usize,
    pub width: usize,
    pub threshold: usize,
    pub min_data: usize,
    pub max_data: usize,
}

impl Family {
    pub fn code(self, data: usize) -> Code {
        Code { data, parity: self.width - data, threshold: self.threshold }
    }
}

pub(super) struct Space<'a> {
    pub basis: &'a Basis<'a>,
    /// The basis's settings, each with one placement and one detector.
    pub policies: Vec<Settings>,
    /// One for each policy.
    pub chains: Vec<Chain<'a>>,
    /// Whether scans also score the `data` that other targets would allow.
    pub keeps_choices: bool,
}

fn weighs_candidates(placement: &Placement) -> bool {
    placement.needs().contains(&Need::Candidates)
}

pub(super) fn is_slow_among(placement: &Placement, all: &[Placement]) -> bool {
    weighs_candidates(placement) && !all.iter().all(weighs_candidates)
}

pub(crate) fn is_random(placement: &Placement) -> bool {
    placement.to_string() == "global"
}

impl<'a> Space<'a> {
    pub fn new(assessor: &Assessor<'a>) -> Self {
        let basis = assessor.basis;
        let policy = |placement: &Placement, detector: &Detector| {
            let mut policy = basis.settings.clone();
            (policy.placements, policy.detectors) = (vec![placement.clone()], vec![detector.clone()]);
            policy
        };
        let Settings { placements, detectors, .. } = &basis.settings;
        let policies: Vec<_> = placements
            .iter()
            .flat_map(|placement| detectors.iter().map(move |it| policy(placement, it)))
            .collect();
        let chains = policies.iter().map(|it| assessor.chain(&basis.with_workload(it))).collect();
        Self { basis, policies, chains, keeps_choices: false }
    }

    /// Whether it is slow to replay, and some other policy is not.
    pub fn is_slow(&self, policy: usize) -> bool {
        is_slow_among(&self.policies[policy].placements[0], &self.basis.settings.placements)
    }

    /// Whether one policy is the other, or differs from it only by a shorter timeout. It then repairs earlier, and more.
    pub fn is_as_prompt(&self, policy: usize, other: usize) -> bool {
        let [own, other] = [policy, other].map(|it| &self.policies[it]);
        own.placements == other.placements
            && match [own, other].map(|it| it.detectors[0].detection_delay()) {
                [DetectionDelay::Timeout(own), DetectionDelay::Timeout(other)] => own <= other,
                _ => own.detectors == other.detectors,
            }
    }

    /// `None` if the peers, the settings or the system allow no such code.
    pub fn family(&self, policy: usize, width: usize, threshold: usize) -> Option<Family> {
        let (basis, settings) = (self.basis, &self.policies[policy]);
        let of_placement = match weighs_candidates(&settings.placements[0]) {
            true => MAX_WIDTH_FROM_CANDIDATES[usize::from(!self.is_slow(policy))],
            false => usize::MAX,
        };
        let mut is_allowed = width <= basis.most_fragments.min(of_placement)
            && settings.repair_to.is_none_or(|to| to == width);
        let (mut min_data, mut max_data) = (basis.least_data(width, 1.0), width.checked_sub(threshold)?);
        if let Some(Quorum::Fragments(quorum)) = settings.quorum {
            (is_allowed, max_data) = (is_allowed && quorum <= width, max_data.min(quorum));
        }
        if let Some(system) = &basis.system {
            is_allowed &=
                system.can_change.contains(&Adjustable::Threshold) || threshold == settings.threshold;
            min_data = min_data.max(system.least_data.unwrap_or(1));
            max_data = max_data.min(width.saturating_sub(system.least_parity.unwrap_or(1)));
            if system.can_change.contains(&Adjustable::Split) {
                is_allowed &= width == settings.data + settings.parity;
                min_data = min_data.max(width.div_ceil(2));
            } else if settings.data == 1 {
                max_data = max_data.min(1);
            }
        }
        (is_allowed && threshold > 0 && min_data <= max_data).then_some(Family {
            policy,
            width,
            threshold,
            min_data,
            max_data,
        })
    }

    pub fn families(&self, policy: usize, max_width: usize) -> Vec<Family> {
        let max_width = max_width.min(self.basis.most_fragments);
        let given = self.basis.settings.repair_to.unwrap_or(max_width);
        let widths =
            (2..=max_width).filter(|it| *it <= EVERY_CODE_UP_TO || WIDTHS.contains(it) || *it == given);
        let of_width = |width: usize| {
            let thresholds =
                (1..width).filter(move |it| width <= EVERY_CODE_UP_TO || THRESHOLDS.contains(it));
            thresholds.filter_map(move |threshold| self.family(policy, width, threshold))
        };
        widths.flat_map(of_width).collect()
    }

    /// A finer grid around one family.
    pub fn neighbours(&self, Family { policy, width, threshold, .. }: Family) -> Vec<Family> {
        let [by_width, by_threshold] = [width / 10, threshold / 5].map(|step| step.max(1));
        let near = [
            (width, threshold - by_threshold),
            (width, threshold + by_threshold),
            (width - by_width, threshold),
            (width + by_width, threshold),
        ];
        near.into_iter().filter_map(|(width, threshold)| self.family(policy, width, threshold)).collect()
    }

    /// The same with random placement, if it has another and that one is searched too.
    pub fn at_random(&self, Family { policy, width, threshold, .. }: Family) -> Option<Family> {
        let is_twin =
            |it: &Settings| is_random(&it.placements[0]) && it.detectors == self.policies[policy].detectors;
        self.family(self.policies.iter().position(is_twin).filter(|&it| it != policy)?, width, threshold)
    }

    /// Lower is simpler. What counts most is a clever placement, and then a clever detector, lazy repair, the width, and a
    /// change to a system's timeout.
    pub fn complexity(&self, family: Family) -> usize {
        let Settings { placements, detectors, .. } = &self.policies[family.policy];
        let kinds = [
            !is_random(&placements[0]),
            !matches!(detectors[0].detection_delay(), DetectionDelay::Timeout(_)),
            family.threshold > 1,
        ];
        let kind = kinds.into_iter().fold(0, |kind, is_so| 2 * kind + usize::from(is_so));
        let changes_system = self.basis.system.is_some() && detectors[0] != self.basis.settings.detectors[0];
        2 * (256 * kind + family.width) + usize::from(changes_system)
    }

    pub fn design(&self, family: Family, data: usize) -> Result<Settings, Error> {
        let mut design = self.policies[family.policy].clone();
        Code { data: design.data, parity: design.parity, threshold: design.threshold } = family.code(data);
        design.spread = self.basis.spread_for(family.width)?;
        Ok(design)
    }
}
