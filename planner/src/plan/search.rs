//! Branch and bound: scans families until each of the others is known to be too dear or too weak to matter.
//!
//! A scan has about 2,000 fragments, or one for each peer, and a fifth of the usual warm-up. If repairs use over a tenth
//! of the median peer's upload, it has all the objects. The cheapest design and the choice then get a closer replay, with
//! their own `data` and 8,000 fragments.
//!
//! Slow placements are tried on the best code of up to 20 fragments, and one is searched further only if it saves 5% there. They get
//! the whole warm-up, and at most 32 fragments, or 96 if no other placement is searched.

use super::choices::Choice;
use super::findings::worth_keeping;
use super::findings::{Findings, Rank, Redundancy};
use super::scan::{Scan, Scanners};
use super::space::{Family, Space};
use crate::Error;
use crate::assess::{Assessor, Candidate, Precision, Replayed, Target};
use rayon::prelude::*;

/// Costs within this factor count as the same, so that the simpler design wins.
pub const SAME_COST: f64 = 1.05;
/// Near the cheapest design, a saving of this factor is still worth a scan.
const WORTH_REFINING: f64 = 1.01;
/// The widest code that we know in production is Storj's.
pub(super) const USUAL_MAX_WIDTH: usize = 80;
/// Placements that are slow to replay are first tried on the best code of at most this width.
const TRIAL_WIDTH: usize = 20;
/// Storage alone favours wide and eager codes, and dear fragments favour narrow ones.
const OTHER_PRICES: [[f64; 3]; 2] = [[1.0, 0.0, 0.0], [1.0, 1.0, 10.0]];

pub(super) struct Search<'a> {
    scanners: &'a Scanners<'a>,
    pub space: &'a Space<'a>,
    pub findings: Findings<'a>,
    /// Those that are searched, by their places in the space.
    policies: Vec<usize>,
    pub max_width: usize,
    /// Those that have had a full replay.
    confirmed: Vec<(Family, Candidate)>,
    /// Why the first family that could not be replayed could not.
    unfit: Option<Error>,
}

/// What a design must beat to be cheaper than one of this rank by some factor.
fn cheaper_by((excess, cost): Rank, factor: f64) -> Rank {
    ((excess / factor.max(1.0)).max(1.0), if excess > 1.0 { f64::INFINITY } else { cost / factor })
}

impl<'a> Search<'a> {
    pub fn new(scanners: &'a Scanners<'a>, space: &'a Space<'a>) -> Self {
        let targets = scanners.quick.targets;
        let usual = if targets.avoids_unusual_widths() { USUAL_MAX_WIDTH } else { usize::MAX };
        let (findings, max_width) = (Findings::new(space, targets), usual.min(space.basis.most_fragments));
        Self {
            scanners,
            space,
            findings,
            policies: Vec::new(),
            max_width,
            confirmed: Vec::new(),
            unfit: None,
        }
    }

    /// The simplest of the designs up to some width that cost about as little as the cheapest of them.
    pub fn choice(&self, max_width: usize) -> Option<&Scan> {
        let (excess, cost) = self.findings.rank(self.findings.cheapest(max_width)?);
        let as_cheap =
            self.findings.safe(max_width).filter(|it| self.findings.rank(it) <= (excess, SAME_COST * cost));
        as_cheap.min_by(|a, b| {
            let by_complexity = self.space.complexity(a.family).cmp(&self.space.complexity(b.family));
            by_complexity.then(self.findings.compare(a, b))
        })
    }

    /// That, or else the design that misses the targets by the least.
    pub fn best(&self) -> Option<&Scan> {
        self.choice(self.max_width)
            .or_else(|| self.findings.scans.iter().min_by(|a, b| self.findings.compare(a, b)))
    }

    /// The first policy sets the cost that the others have to beat.
    pub fn run(&mut self) -> Result<(), Error> {
        let (slow, quick): (Vec<_>, Vec<_>) =
            (0..self.space.policies.len()).partition(|&it| self.space.is_slow(it));
        self.policies = vec![quick[0]];
        self.scan_grid()?;
        self.policies = quick;
        self.complete()?;
        if !slow.is_empty() {
            self.try_slow_policies(&slow)?;
        }
        self.complete()
    }

    /// Tries the slow placements on a code at the frontier, with its detector, and adds the best if it saves enough.
    fn try_slow_policies(&mut self, slow: &[usize]) -> Result<(), Error> {
        let Some(best) = self.best().map(|it| it.family) else { return Ok(()) };
        self.complete_up_to(best.policy, TRIAL_WIDTH)?;
        let rival = self.findings.cheapest(TRIAL_WIDTH).cloned();
        let Family { policy, width, threshold, .. } = rival
            .as_ref()
            .map_or(Family { width: best.width.min(TRIAL_WIDTH), threshold: 1, ..best }, |it| it.family);
        let policies = &self.space.policies;
        let tried = slow.iter().filter(|&&it| policies[it].detectors == policies[policy].detectors);
        self.scan(tried.filter_map(|&it| self.space.family(it, width, threshold)).collect())?;

        // One that just misses a target with the rival's code would meet it with some code nearby.
        let data = rival.as_ref().map(|it| it.design.code.data);
        let cost = |scan: &Scan| self.findings.cost_with_at_least(scan, data.unwrap_or(1));
        let scans = self.findings.scans.iter().filter(|it| slow.contains(&it.family.policy));
        let best =
            scans.filter(|it| it.is_safe() || data.is_some()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        let Some(best) = best.cloned() else { return Ok(()) };
        // The two get the same warm-up and a closer replay, since one scan's cost may be 5% off.
        let closer = |scan| self.closer(scan, self.scanners.with_whole_warm_up());
        let (best, rival) = match rayon::join(|| closer(best), || rival.map(closer).transpose()) {
            (Err(cause), _) | (_, Err(cause)) if cause.is_unfit() => return Ok(()),
            (best, rival) => (best?, rival?),
        };
        if rival.is_none_or(|it| self.findings.rank(&it).0 > 1.0 || SAME_COST * cost(&best) <= cost(&it)) {
            let placements = &policies[best.family.policy].placements;
            self.policies.extend(slow.iter().filter(|&&it| policies[it].placements == *placements));
        }
        self.findings.add(best);
        Ok(())
    }

    /// Scans until no family can change the choice. It goes beyond the usual width only if nothing else will do.
    fn complete(&mut self) -> Result<(), Error> {
        loop {
            self.scan_grid()?;
            if self.look_closer(self.max_width)? {
                continue;
            }
            let (cheapest, choice) = (self.findings.cheapest(self.max_width), self.choice(self.max_width));
            let searched = cheapest.filter(|it| self.policies.contains(&it.family.policy));
            let near = searched.map(|it| self.space.neighbours(it.family)).unwrap_or_default();
            let near = near.into_iter().filter(|it| it.width <= self.max_width);
            let is_met = choice.is_some_and(|it| self.findings.rank(it).0 <= 1.0);
            match self.next_family(near, self.wanted(WORTH_REFINING)) {
                Some(family) => self.scan(vec![family])?,
                None if is_met || self.max_width == self.space.basis.most_fragments => return Ok(()),
                None => self.max_width = self.space.basis.most_fragments,
            }
        }
    }

    fn scan_grid(&mut self) -> Result<(), Error> {
        loop {
            let next: Vec<_> = {
                let wanted = self.wanted(SAME_COST);
                let of_policy = |&policy: &usize| {
                    self.next_family(self.space.families(policy, self.max_width).into_iter(), &wanted)
                };
                self.policies.iter().filter_map(of_policy).collect()
            };
            if next.is_empty() {
                return Ok(());
            }
            self.scan(next)?;
        }
    }

    /// A family must save this factor on the cheapest design, or else be simpler than the choice and about as cheap.
    fn wanted(&self, saving: f64) -> impl Fn(Family) -> Rank {
        let best = self.findings.cheapest(self.max_width).zip(self.choice(self.max_width));
        move |family| {
            let Some((cheapest, choice)) = best else { return (f64::INFINITY, f64::INFINITY) };
            let is_simpler = self.space.complexity(family) < self.space.complexity(choice.family);
            cheaper_by(self.findings.rank(cheapest), if is_simpler { SAME_COST.recip() } else { saving })
        }
    }

    /// Scans a policy until it has no cheaper design of at most so many fragments.
    pub fn complete_up_to(&mut self, policy: usize, max_width: usize) -> Result<(), Error> {
        loop {
            let cheapest = self.findings.cheapest(max_width).map(|it| self.findings.rank(it));
            let wanted = cheapest.map_or((f64::INFINITY, f64::INFINITY), |it| cheaper_by(it, SAME_COST));
            match self.next_family(self.space.families(policy, max_width).into_iter(), |_| wanted) {
                Some(family) => self.scan(vec![family])?,
                None if self.look_closer(max_width)? => {}
                None => return Ok(()),
            }
        }
    }

    /// Gives the cheapest design up to some width, or else the choice, a closer replay. False if both have had one.
    fn look_closer(&mut self, max_width: usize) -> Result<bool, Error> {
        let contenders = [self.findings.cheapest(max_width), self.choice(max_width)];
        let Some(scan) = contenders.into_iter().flatten().find(|it| it.precision == Precision::Scan) else {
            return Ok(false);
        };
        let family = scan.family;
        match self.closer(scan.clone(), self.scanners.of(self.space, family)) {
            Ok(scan) => self.findings.add(scan),
            Err(cause) => self.leave_out(family, cause)?,
        }
        Ok(true)
    }

    fn closer(&self, mut scan: Scan, scanner: &Assessor<'_>) -> Result<Scan, Error> {
        let surplus = scan.design.replay.mean_remaining / scan.family.width as f64;
        scan.replay_own_code((scanner, self.space), Precision::Close { surplus }, |it| {
            self.findings.missed(it)
        })?;
        Ok(scan)
    }

    /// Of the families of one policy that may still matter, the one whose miss would rule out the most others.
    fn next_family(
        &self,
        families: impl Iterator<Item = Family>,
        wanted: impl Fn(Family) -> Rank,
    ) -> Option<Family> {
        let needed = |family: Family| {
            let data = self.findings.data_needed(family, wanted(family))?;
            Some((family, Redundancy::new(data, family.code(data), Target::Loss)))
        };
        let open: Vec<_> = families.filter(|&it| !self.findings.is_closed(it)).filter_map(needed).collect();
        let ruled_out =
            |(_, own): &&(Family, Redundancy)| open.iter().filter(|it| it.1.is_no_safer_than(*own)).count();
        open.iter().max_by_key(ruled_out).map(|it| it.0)
    }

    fn scan(&mut self, families: Vec<Family>) -> Result<(), Error> {
        let scan = |&family: &Family| {
            let max_data = self.findings.max_data(family).unwrap_or(family.min_data);
            Scan::run((self.scanners.of(self.space, family), self.space), family, max_data, |it| {
                self.findings.missed(it)
            })
        };
        // Collected in order, so that neither the result nor which error is told depends on the threads.
        let scans: Vec<_> = families.par_iter().with_max_len(1).map(scan).collect();
        for (family, scan) in families.into_iter().zip(scans) {
            match scan {
                Ok(scan) => self.findings.add(scan),
                Err(cause) => self.leave_out(family, cause)?,
            }
        }
        Ok(())
    }

    /// A design that does not fit on the peers just fails.
    fn leave_out(&mut self, family: Family, cause: Error) -> Result<(), Error> {
        if !cause.is_unfit() {
            return Err(cause);
        }
        self.findings.close(family);
        self.unfit.get_or_insert(cause);
        Ok(())
    }

    /// Replays the best design in full, and searches on until one passes and is still the best, or none can pass.
    pub fn confirm(&mut self, assessor: &Assessor<'_>) -> Result<(Family, Candidate, Replayed), Error> {
        let mut safe: Vec<(Family, Candidate, Replayed)> = Vec::new();
        let mut tried = Vec::new();
        loop {
            let Some(best) = self.best() else {
                return Err(self.unfit.take().unwrap_or_else(|| self.space.basis.why_no_code_fits()));
            };
            if let Some(at) = safe.iter().position(|(_, full, _)| full.is_same_design(&best.design)) {
                return Ok(safe.swap_remove(at));
            }
            let (scanned, data) = (best.design.clone(), best.design.code.data);
            let is_promising = best.is_safe() && self.findings.rank(best).0 <= 1.0;
            // Of several placements' scans, one may pass by luck. So random placement first gets a full replay of that code.
            let at_random =
                self.space.at_random(best.family).filter(|&it| is_promising && !tried.contains(&(it, data)));
            let family = at_random.unwrap_or(best.family);
            tried.push((family, data));
            match assessor.replay(&self.space.design(family, data)?, Precision::Full) {
                Ok(replayed) => {
                    let full = assessor.judge(&replayed, data)?;
                    self.confirmed.push((family, full.clone()));
                    if !is_promising {
                        return Ok((family, full, replayed));
                    }
                    if at_random.is_none() {
                        self.findings.calibration.add(&scanned, &full);
                    }
                    if full.meets_targets {
                        self.findings.accept(family, &full);
                        safe.push((family, full, replayed));
                    } else {
                        self.findings.reject(family, &full);
                    }
                }
                Err(cause) => self.leave_out(family, cause)?,
            }
            self.complete()?;
        }
    }

    /// First searches one policy at prices that favour other kinds of code, which ends this search for its own.
    pub fn choices(&mut self, policy: usize) -> Result<Vec<Choice>, Error> {
        for [storage, traffic, fragment] in OTHER_PRICES {
            let prices = &mut self.findings.prices;
            (prices.storage, prices.traffic, prices.fragment) = (storage, traffic, fragment);
            self.complete_up_to(policy, self.max_width)?;
        }
        Ok(worth_keeping(&self.findings, self.space, &self.confirmed))
    }

    /// Of the targets that one fragment less of parity would miss, the one that the answer is nearest to.
    pub fn binding_target(&self, family: Family, answer: &Candidate) -> Option<Target> {
        let code_data = answer.code.data;
        let threshold = family.threshold.min(family.width - 1 - code_data);
        let leaner = Family { width: family.width - 1, threshold, ..family };
        let more_data = (code_data < family.max_data).then_some((family, code_data + 1));
        let weaker = more_data.into_iter().chain((threshold > 0).then_some((leaner, code_data)));
        let missed = weaker.flat_map(|(family, data)| self.findings.known_misses(family, data));
        missed.max_by(|&a, &b| {
            answer.shares_of_targets[a as usize].total_cmp(&answer.shares_of_targets[b as usize])
        })
    }
}
