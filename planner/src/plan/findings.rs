//! What the scans so far have shown, and the bounds that this puts on the designs that were not scanned.

use super::calibration::Calibration;
use super::choices::Choice;
use super::scan::Scan;
use super::space::{Family, Space};
use crate::assess::{Candidate, Code, CostParts, Precision, Prices, Target, Targets, Usage};
use std::mem::take;

/// Lower is better: the factor by which a design is over its limits, which is 1 within them, and then its cost.
pub(super) type Rank = (f64, f64);

/// How many of an object's fragments must remain, and how many it has at most and at least.
#[derive(Clone, Copy)]
pub(super) struct Redundancy {
    needed: usize,
    width: usize,
    floor: usize,
    /// Whether its fragments fail by chance, and not all those of one domain.
    averages_out: bool,
}

impl Redundancy {
    pub fn new(needed: usize, code: Code, target: Target) -> Self {
        let (width, averages_out) = (code.width(), target != Target::Survival);
        Self { needed, width, floor: width + 1 - code.threshold, averages_out }
    }

    /// More fragments and earlier repair are never less safe, and one more fragment allows at most one more to be needed.
    pub fn is_no_safer_than(self, other: Self) -> bool {
        let more = self.width.saturating_sub(other.width).max(self.floor.saturating_sub(other.floor));
        // Nor is a wider code less safe than a narrower one that fails at the same share of its fragments.
        let fails_sooner = |own: usize, others: usize| (self.needed - 1) * others >= (other.needed - 1) * own;
        self.needed >= other.needed + more
            || self.averages_out
                && more == 0
                && fails_sooner(self.width, other.width)
                && fails_sooner(self.floor, other.floor)
    }
}

/// A design that missed a target.
struct Miss {
    policy: usize,
    target: Target,
    redundancy: Redundancy,
}

pub(super) struct Findings<'a> {
    space: &'a Space<'a>,
    targets: &'a Targets,
    pub prices: Prices,
    pub scans: Vec<Scan>,
    /// The families that need no further scan.
    closed: Vec<Family>,
    misses: Vec<Miss>,
    pub calibration: Calibration,
}

impl<'a> Findings<'a> {
    pub fn new(space: &'a Space<'a>, targets: &'a Targets) -> Self {
        let prices = Prices::of(&space.basis.with_workload(&space.basis.settings));
        Self {
            space,
            targets,
            prices,
            scans: Vec::new(),
            closed: Vec::new(),
            misses: Vec::new(),
            calibration: Calibration::default(),
        }
    }

    pub fn add(&mut self, scan: Scan) {
        self.close(scan.family);
        self.scans.push(scan);
        self.learn_from(self.scans.len() - 1);
    }

    fn learn_from(&mut self, scan: usize) {
        let Scan { family, design, first_miss, .. } = &self.scans[scan];
        // On busy links, fewer repairs may well be safer.
        if let Some((data, targets)) = first_miss.as_ref().filter(|_| !self.is_busy(design.usage)) {
            let misses: Vec<_> = targets.iter().map(|&target| self.miss(*family, *data, target)).collect();
            self.misses.extend(misses);
        }
    }

    fn miss(&self, family: Family, data: usize, target: Target) -> Miss {
        Miss { policy: family.policy, target, redundancy: self.redundancy(family, data, target) }
    }

    pub fn close(&mut self, family: Family) {
        self.scans.retain(|it| it.family != family);
        self.closed.push(family);
    }

    pub fn is_closed(&self, family: Family) -> bool {
        self.closed.contains(&family)
    }

    /// A full replay has found a design safe. Its figures take the place of its family's scan.
    pub fn accept(&mut self, family: Family, full: &Candidate) {
        let choices = self.scans.iter_mut().find(|it| it.family == family).map(|it| take(&mut it.choices));
        let (design, choices) = (full.clone(), choices.unwrap_or_default());
        self.add(Scan { family, design, precision: Precision::Full, first_miss: None, choices });
    }

    /// A full replay has found a design unsafe. That rules out those that are no safer, and may have lowered a ceiling.
    pub fn reject(&mut self, family: Family, full: &Candidate) {
        let missed = Target::OF_SAFETY.into_iter().filter(|&it| full.shares_of_targets[it as usize] > 1.0);
        let rejections: Vec<_> = missed.map(|target| self.miss(family, full.code.data, target)).collect();
        for at in 0..self.scans.len() {
            let Scan { family, ref design, .. } = self.scans[at];
            let (data, mut missed) = (design.code.data, self.missed(design));
            missed
                .extend(rejections.iter().filter(|it| self.rules_out(it, family, data)).map(|it| it.target));
            if self.scans[at].is_safe() && !self.scans[at].is_confirmed() && !missed.is_empty() {
                self.scans[at].design.note_misses(&missed);
                self.scans[at].first_miss = Some((data, missed));
                self.learn_from(at);
                self.closed.retain(|it| *it != family);
            }
        }
        self.misses.extend(rejections);
    }

    /// The targets by which a scanned design is not safe.
    pub fn missed(&self, design: &Candidate) -> Vec<Target> {
        Target::OF_SAFETY
            .into_iter()
            .filter(|&it| {
                design.shares_of_targets[it as usize] > self.calibration.ceiling(it, design.code.data)
            })
            .collect()
    }

    fn redundancy(&self, family: Family, data: usize, target: Target) -> Redundancy {
        let (code, chain) = (family.code(data), &self.space.chains[family.policy]);
        Redundancy::new(
            if target == Target::Availability { chain.quorum_of(code) } else { data },
            code,
            target,
        )
    }

    fn rules_out(&self, miss: &Miss, family: Family, data: usize) -> bool {
        self.space.is_as_prompt(miss.policy, family.policy)
            && self.redundancy(family, data, miss.target).is_no_safer_than(miss.redundancy)
    }

    /// The targets that the design is known to miss, some perhaps more than once.
    pub fn known_misses(&self, family: Family, data: usize) -> impl Iterator<Item = Target> {
        self.misses.iter().filter(move |it| self.rules_out(it, family, data)).map(|it| it.target)
    }

    /// The most `data` that may be safe.
    pub fn max_data(&self, family: Family) -> Option<usize> {
        (family.min_data..=family.max_data)
            .take_while(|&data| self.known_misses(family, data).next().is_none())
            .last()
    }

    fn is_busy(&self, usage: Usage) -> bool {
        self.space.basis.peers.share_of_links(usage.upload_kbit_s) > 1.0
    }

    /// A scan's design, with the usage that a full replay is expected to find.
    pub fn design_of(&self, scan: &Scan) -> Candidate {
        scan.design.with_usage_times(self.factors_of(scan))
    }

    fn usage_of(&self, scan: &Scan) -> Usage {
        scan.design.usage.times(self.factors_of(scan))
    }

    fn factors_of(&self, scan: &Scan) -> [f64; 2] {
        if scan.is_confirmed() { [1.0; 2] } else { self.calibration.factors() }
    }

    fn rank_of_usage(&self, usage: Usage, data: usize, shares_of_limits: [f64; 2]) -> Rank {
        (
            shares_of_limits.into_iter().fold(1.0, f64::max),
            self.targets.minimize.of(usage, data, &self.prices),
        )
    }

    pub fn rank(&self, scan: &Scan) -> Rank {
        let design = &scan.design;
        let ceiling = |target| {
            if scan.is_confirmed() { 1.0 } else { self.calibration.ceiling(target, design.code.data) }
        };
        let shares =
            [Target::Storage, Target::Upload].map(|it| design.shares_of_targets[it as usize] / ceiling(it));
        self.rank_of_usage(self.usage_of(scan), design.code.data, shares)
    }

    /// What a scan's family would cost with no less than this `data`, safe or not.
    pub fn cost_with_at_least(&self, scan: &Scan, data: usize) -> f64 {
        let (family, data) = (scan.family, data.max(scan.design.code.data).min(scan.family.max_data));
        let [own, other] =
            [scan.design.code, family.code(data)].map(|it| self.space.chains[family.policy].costs(it));
        let usage = self.usage_of(scan).times([other.0 / own.0, other.1 / own.1]);
        self.targets.minimize.of(usage, data, &self.prices)
    }

    /// The least `data` with which a family may be safe and rank no worse than `wanted`.
    pub fn data_needed(&self, family: Family, wanted: Rank) -> Option<usize> {
        let (factors, chain) = (self.least_factors(family), &self.space.chains[family.policy]);
        let may_do = |&data: &usize| {
            let (overhead, upload) = chain.costs(family.code(data));
            let usage = Usage {
                overhead: overhead * factors.overhead,
                traffic: upload * factors.traffic,
                upload_kbit_s: upload * factors.upload_kbit_s,
            };
            let shares = self.targets.cost_ratios(usage.overhead, usage.upload_kbit_s);
            !self.is_busy(usage) && self.rank_of_usage(usage, data, shares) <= wanted
        };
        (family.min_data..=family.max_data)
            .find(may_do)
            .filter(|&data| self.known_misses(family, data).next().is_none())
    }

    /// A family's usage over the model's is at least this. The model counts only the code's own fragments, and repairs
    /// for peers that are gone. What false alarms add to both is least for wide and lazy codes.
    fn least_factors(&self, family: Family) -> Usage {
        let laziness = |it: Family| (it.threshold - 1) as f64 / it.width as f64;
        let (mut least, mut of_losses) = (Usage { overhead: 1.0, traffic: 0.0, upload_kbit_s: 0.0 }, None);
        for scan in self.scans.iter().filter(|it| self.space.is_as_prompt(family.policy, it.family.policy)) {
            let (Scan { family: scanned, design, .. }, usage) = (scan, self.usage_of(scan));
            let (overhead, upload) = self.space.chains[family.policy].costs(design.code);
            let overhead = usage.overhead / overhead;
            let traffic = [usage.traffic, usage.upload_kbit_s].map(|it| it / upload);
            if scanned.width >= family.width && laziness(*scanned) >= laziness(family) || self.is_busy(usage)
            {
                least.overhead = least.overhead.max(if self.is_busy(usage) { 1.0 } else { overhead });
                (least.traffic, least.upload_kbit_s) =
                    (least.traffic.max(traffic[0]), least.upload_kbit_s.max(traffic[1]));
            }
            let own = traffic.map(|it| it * design.share_of_traffic_for_losses / overhead.max(1.0));
            of_losses = Some(of_losses.filter(|&it| it < own).unwrap_or(own));
        }
        let [traffic, upload] = of_losses.unwrap_or_default().map(|it| it * least.overhead);
        Usage { traffic: least.traffic.max(traffic), upload_kbit_s: least.upload_kbit_s.max(upload), ..least }
    }

    /// The scans that found a safe design with at most so many fragments.
    pub fn safe(&self, max_width: usize) -> impl Iterator<Item = &Scan> {
        self.scans.iter().filter(move |it| it.family.width <= max_width && it.is_safe())
    }

    pub fn cheapest(&self, max_width: usize) -> Option<&Scan> {
        self.safe(max_width).min_by(|a, b| self.compare(a, b))
    }

    pub fn best_of_each_policy(&self) -> impl Iterator<Item = &Scan> {
        (0..self.space.policies.len()).filter_map(|policy| {
            self.scans.iter().filter(|it| it.family.policy == policy).min_by(|a, b| self.compare(a, b))
        })
    }

    /// Safe designs come first, by their rank. The others follow by their worst miss.
    pub fn compare(&self, a: &Scan, b: &Scan) -> std::cmp::Ordering {
        let key = |it: &Scan| match it.is_safe() {
            true => (false, self.rank(it)),
            false => (true, (it.design.worst_miss(), self.rank(it).1)),
        };
        key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
    }
}

/// `confirmed` have had a full replay. The others are calibrated by those.
pub(super) fn worth_keeping(
    findings: &Findings<'_>,
    space: &Space<'_>,
    confirmed: &[(Family, Candidate)],
) -> Vec<Choice> {
    let scanned = findings.scans.iter().flat_map(|scan| &scan.choices);
    let unconfirmed = scanned.filter(|it| confirmed.iter().all(|(_, full)| !it.is_of(full))).map(|it| {
        let meets = [Target::Availability, Target::Loss]
            .map(|target| it.meets[target as usize] / findings.calibration.ceiling(target, it.code.data));
        let (CostParts { storage, traffic, fragments }, [stored, moved]) =
            (it.usage, findings.calibration.factors());
        let usage =
            CostParts { storage: storage * stored, traffic: traffic * moved, fragments: fragments * stored };
        Choice { meets, usage, ..it.clone() }
    });
    let confirmed =
        confirmed.iter().filter_map(|(family, full)| Choice::of(full, space.complexity(*family), true));
    let all: Vec<_> = confirmed.chain(unconfirmed).collect();
    let beats = |own: [f64; 7], other: [f64; 7]| {
        own != other && own.iter().zip(other).all(|(own, other)| *own <= other)
    };
    let is_kept =
        |it: &&Choice| it.is_confirmed || !all.iter().any(|other| beats(other.criteria(), it.criteria()));
    all.iter().filter(is_kept).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{Binomial, DiscreteCDF};

    #[test]
    fn a_code_that_is_called_no_safer_is_unreadable_at_least_as_often_on_independent_peers() {
        let codes: Vec<_> =
            (2..=24_usize).flat_map(|width| (1..width).map(move |data| (data, width))).collect();
        let redundancy = |(data, width): (usize, usize)| {
            Redundancy::new(data, Code { data, parity: width - data, threshold: 1 }, Target::Availability)
        };
        let mut ruled_out = 0;
        for up in [0.5, 0.8, 0.99] {
            let unreadable =
                |(data, width): (usize, usize)| Binomial::new(up, width as u64).unwrap().cdf(data as u64 - 1);
            for (&own, &other) in codes.iter().flat_map(|own| codes.iter().map(move |other| (own, other))) {
                // A search compares codes near its target, and not those that are mostly unreadable.
                if unreadable(other) < 0.1 && redundancy(own).is_no_safer_than(redundancy(other)) {
                    ruled_out += 1;
                    assert!(
                        unreadable(own) >= unreadable(other) * (1.0 - 1e-9),
                        "{own:?} and {other:?} at {up}"
                    );
                }
            }
        }
        assert!(ruled_out > 50_000, "{ruled_out}");
    }
}
