//! What the scans so far have shown, and the bounds that this puts on the designs that were not scanned.

use super::scan::Scan;
use super::space::{Family, Space};
use crate::assess::{Candidate, Code, Prices, Target, Targets, Usage};

/// Repairs that need more than this share of the median peer's upload fall behind after a burst of departures.
const MAX_LINK_USE: f64 = 0.5;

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
    prices: Prices,
    pub scans: Vec<Scan>,
    /// The families that need no further scan.
    closed: Vec<Family>,
    misses: Vec<Miss>,
    /// For each target, the most that a scan's figure may be of it.
    ceilings: [f64; Target::ALL.len()],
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
            ceilings: [1.0; _],
        }
    }

    pub fn add(&mut self, scan: Scan) {
        // On busy links, fewer repairs may well be safer.
        if let Some((data, targets)) = scan.first_miss.as_ref().filter(|_| !self.is_busy(scan.design.usage)) {
            targets.iter().for_each(|&target| self.add_miss(scan.family, *data, target));
        }
        self.close(scan.family);
        self.scans.push(scan);
    }

    fn add_miss(&mut self, family: Family, data: usize, target: Target) {
        self.misses.push(Miss {
            policy: family.policy,
            target,
            redundancy: self.redundancy(family, data, target),
        });
    }

    pub fn close(&mut self, family: Family) {
        self.scans.retain(|it| it.family != family);
        self.closed.push(family);
    }

    pub fn is_closed(&self, family: Family) -> bool {
        self.closed.contains(&family)
    }

    /// A design failed a closer look. From now on, a scan's figures must leave as much room as this one's lacked.
    pub fn reject(&mut self, scanned: &Candidate, closer: &Candidate) {
        for at in (0..Target::ALL.len()).filter(|&at| closer.shares_of_targets[at] > 1.0) {
            self.ceilings[at] =
                self.ceilings[at].min(scanned.shares_of_targets[at] / closer.shares_of_targets[at]);
        }
        let was_safe =
            |it: &&Scan| it.first_miss.as_ref().is_none_or(|(data, _)| *data > it.design.code.data);
        let each = self
            .scans
            .iter()
            .filter(was_safe)
            .map(|it| (it.family, it.design.code.data, self.missed(&it.design)));
        for (family, data, missed) in each.filter(|it| !it.2.is_empty()).collect::<Vec<_>>() {
            missed.into_iter().for_each(|target| self.add_miss(family, data, target));
            self.closed.retain(|it| *it != family);
        }
    }

    /// The targets by which a scanned design is not safe.
    pub fn missed(&self, design: &Candidate) -> Vec<Target> {
        Target::OF_SAFETY
            .into_iter()
            .filter(|&it| design.shares_of_targets[it as usize] > self.ceilings[it as usize])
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

    /// A target that the design is known to miss.
    pub fn known_miss(&self, family: Family, data: usize) -> Option<Target> {
        let mut misses = self.misses.iter().filter(|it| self.space.is_as_prompt(it.policy, family.policy));
        misses
            .find(|it| self.redundancy(family, data, it.target).is_no_safer_than(it.redundancy))
            .map(|it| it.target)
    }

    /// The most `data` that may be safe.
    pub fn max_data(&self, family: Family) -> Option<usize> {
        (family.min_data..=family.max_data).take_while(|&data| self.known_miss(family, data).is_none()).last()
    }

    fn is_busy(&self, usage: Usage) -> bool {
        let peers = &self.space.basis.peers;
        1e3 * usage.upload_kbit_s > MAX_LINK_USE * peers.upload * peers.availability
    }

    fn rank_of_usage(&self, usage: Usage, data: usize, shares_of_limits: [f64; 2]) -> Rank {
        let ceilings = [Target::Storage, Target::Upload].map(|it| self.ceilings[it as usize]);
        let excess = shares_of_limits.into_iter().zip(ceilings).map(|(share, ceiling)| share / ceiling);
        (excess.fold(1.0, f64::max), self.targets.minimize.of(usage, data, &self.prices))
    }

    pub fn rank(&self, design: &Candidate) -> Rank {
        let shares = [Target::Storage, Target::Upload].map(|it| design.shares_of_targets[it as usize]);
        self.rank_of_usage(design.usage, design.code.data, shares)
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
            .filter(|&data| self.known_miss(family, data).is_none())
    }

    /// A family's usage over the model's is at least this. The model counts only the code's own fragments, and repairs
    /// for peers that are gone. What false alarms add to both is least for wide and lazy codes.
    fn least_factors(&self, family: Family) -> Usage {
        let laziness = |it: Family| (it.threshold - 1) as f64 / it.width as f64;
        let (mut least, mut of_losses) = (Usage { overhead: 1.0, traffic: 0.0, upload_kbit_s: 0.0 }, None);
        for Scan { family: scanned, design, .. } in
            self.scans.iter().filter(|it| self.space.is_as_prompt(family.policy, it.family.policy))
        {
            let (overhead, upload) = self.space.chains[family.policy].costs(design.code);
            let overhead = design.usage.overhead / overhead;
            let traffic = [design.usage.traffic, design.usage.upload_kbit_s].map(|it| it / upload);
            if scanned.width >= family.width && laziness(*scanned) >= laziness(family)
                || self.is_busy(design.usage)
            {
                least.overhead = least.overhead.max(if self.is_busy(design.usage) { 1.0 } else { overhead });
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
        self.scans.iter().filter(move |it| it.family.width <= max_width && self.missed(&it.design).is_empty())
    }

    pub fn cheapest(&self, max_width: usize) -> Option<&Scan> {
        self.safe(max_width).min_by(|a, b| self.compare(&a.design, &b.design))
    }

    pub fn best_of_each_policy(&self) -> impl Iterator<Item = &Candidate> {
        (0..self.space.policies.len()).filter_map(|policy| {
            let own = self.scans.iter().filter(|it| it.family.policy == policy);
            own.map(|it| &it.design).min_by(|a, b| self.compare(a, b))
        })
    }

    /// Safe designs come first, by their rank. The others follow by their worst miss.
    pub fn compare(&self, a: &Candidate, b: &Candidate) -> std::cmp::Ordering {
        let key = |it: &Candidate| match self.missed(it).is_empty() {
            true => (false, self.rank(it)),
            false => (true, (it.worst_miss(), self.rank(it).1)),
        };
        key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal)
    }
}
