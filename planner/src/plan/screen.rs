//! Finds the cheapest code by the Markov model, and fits the model to a replay so that its next choice is better.

use crate::Error;
use crate::assess::{Assessor, Basis, Candidate, Chain, Code, Targets};

pub(super) const MOST_DATA: usize = 64;
/// The search starts from the best of these, for both `data` and the threshold, and then moves in steps of one.
const GRID: [usize; 14] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/// To survive a domain's loss at any moment, an object must have that domain's fragments to spare nearly always. This is
/// the most times a year that it may fall short of that.
const MOST_SHORTFALLS: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Screen<'a> {
    basis: &'a Basis<'a>,
    pub chain: Chain<'a>,
    pub targets: &'a Targets,
    pub most_data: usize,
    pub most_fragments: usize,
    /// The most fragments for each one of data that the peers have room for.
    pub most_expansion: f64,
    /// It passes codes that miss the availability and the loss target by up to these factors.
    pub leniency: (f64, f64),
    /// What a replay's storage and upload were, over the chain's.
    pub cost_factors: (f64, f64),
}

/// Lower is better: the miss of the targets, that of the limits, and the cost.
pub(super) type Rank = (f64, f64, (f64, f64));

pub(super) fn by_rank<T: PartialOrd>(a: &T, b: &T) -> std::cmp::Ordering {
    a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal)
}

/// The point between two at which a growing function reaches a value.
fn solve(
    mut range: [f64; 2],
    value: f64,
    function: impl Fn(f64) -> Result<f64, Error>,
) -> Result<f64, Error> {
    for _ in 0..30 {
        let middle = range[0].midpoint(range[1]);
        range[usize::from(function(middle)? > value)] = middle;
    }
    Ok(range[1])
}

impl<'a> Screen<'a> {
    pub fn new(assessor: &Assessor<'a>, chain: Chain<'a>) -> Self {
        let Assessor { basis, targets, .. } = *assessor;
        Self {
            basis,
            chain,
            targets,
            most_data: MOST_DATA,
            most_fragments: basis.most_fragments,
            most_expansion: f64::INFINITY,
            leniency: (1.0, 1.0),
            cost_factors: (1.0, 1.0),
        }
    }

    /// By what factor it misses the hardest target.
    fn shortfall(&self, code: Code) -> Result<f64, Error> {
        let outage = self.chain.unavailability(code) / (1.0 - self.targets.availability) / self.leniency.0;
        let loss = self.chain.loss_per_year(code)? / self.targets.loss_per_year / self.leniency.1;
        let in_one_domain = self.basis.survived.iter().map(|it| self.basis.limit(it, code.width())).max();
        let survival = match in_one_domain {
            None => 0.0,
            Some(most) if most + code.threshold > code.parity => {
                1e12 * (most + code.threshold - code.parity) as f64
            }
            Some(most) => {
                self.chain.loss_per_year(Code {
                    data: code.data + most,
                    parity: code.parity - most,
                    ..code
                })? / MOST_SHORTFALLS
            }
        };
        Ok(outage.max(loss).max(survival))
    }

    pub fn rank(&self, code: Code) -> Result<Rank, Error> {
        let (overhead, upload) = self.chain.costs(code);
        let (overhead, upload) = (overhead * self.cost_factors.0, upload * self.cost_factors.1);
        let over_limits = self.targets.cost_ratios(overhead, upload).into_iter().fold(1.0, f64::max);
        Ok((self.shortfall(code)?.max(1.0), over_limits, self.targets.minimize.of(overhead, upload)))
    }

    /// The least parity that beats the codes that missed the targets, and the most fragments, if the two numbers are allowed.
    fn bounds(&self, data: usize, threshold: usize, tried: &[Candidate]) -> Option<(usize, usize)> {
        let widest = self.most_fragments.min((data as f64 * self.most_expansion) as usize);
        let is_ruled_out =
            |it: &&Candidate| !it.meets_targets && data >= it.code.data && threshold >= it.code.threshold;
        let least =
            tried.iter().filter(is_ruled_out).map(|it| it.code.parity + 1).fold(threshold, usize::max);
        let is_allowed = (1..=self.most_data).contains(&data) && threshold > 0 && data + threshold <= widest;
        is_allowed.then_some((least, widest))
    }

    /// The untried codes whose three numbers are each within one of a code's.
    pub fn neighbours(&self, of: Code, tried: &[Candidate]) -> Vec<Code> {
        let near = |number: usize| number - 1..=number + 1;
        let all = near(of.data).flat_map(|data| {
            near(of.parity).flat_map(move |parity| {
                near(of.threshold).map(move |threshold| Code { data, parity, threshold })
            })
        });
        let is_open = |code: &Code| {
            let bounds = self.bounds(code.data, code.threshold, tried);
            bounds.is_some_and(|(least, widest)| code.parity >= least && code.width() <= widest)
                && tried.iter().all(|it| it.code != *code)
        };
        all.filter(is_open).collect()
    }

    /// With the least parity that meets the targets and beats the codes that missed them, or else with the most that is allowed.
    /// `None` if that was tried already.
    fn size(&self, data: usize, threshold: usize, tried: &[Candidate]) -> Result<Option<Code>, Error> {
        let Some((least, widest)) = self.bounds(data, threshold, tried) else { return Ok(None) };
        let (mut least, mut most) = (least, widest - data);
        while least < most {
            let parity = least.midpoint(most);
            let meets = self.shortfall(Code { data, parity, threshold })? <= 1.0;
            (least, most) = if meets { (least, parity) } else { (parity + 1, most) };
        }
        let code = Code { data, parity: least, threshold };
        Ok((code.width() <= widest && tried.iter().all(|it| it.code != code)).then_some(code))
    }

    pub fn grid(&self, tried: &[Candidate]) -> Result<Vec<Code>, Error> {
        let all = GRID.into_iter().flat_map(|data| GRID.map(|threshold| (data, threshold)));
        all.filter_map(|(data, threshold)| self.size(data, threshold, tried).transpose()).collect()
    }

    /// Of the codes that were not tried.
    pub fn cheapest(&self, tried: &[Candidate]) -> Result<Option<(Code, Rank)>, Error> {
        let best_of = |codes: Vec<Code>| -> Result<_, Error> {
            let ranked = codes
                .into_iter()
                .map(|code| Ok((code, self.rank(code)?)))
                .collect::<Result<Vec<_>, Error>>()?;
            Ok(ranked.into_iter().min_by(|a, b| by_rank(&a.1, &b.1)))
        };
        let Some(mut best) = best_of(self.grid(tried)?)? else { return Ok(None) };
        loop {
            let Code { data, threshold, .. } = best.0;
            // Parity moves in whole steps, so the nearest neighbour may be dearer and a further one cheaper.
            let near = |number: usize| number.saturating_sub(2)..=number + 2;
            let neighbours =
                near(data).flat_map(|data| near(threshold).map(move |threshold| (data, threshold)));
            let sized =
                neighbours.filter_map(|(data, threshold)| self.size(data, threshold, tried).transpose());
            match best_of(sized.collect::<Result<_, _>>()?)? {
                Some(next) if by_rank(&next.1, &best.1).is_lt() => best = next,
                _ => return Ok(Some(best)),
            }
        }
    }

    /// Makes the chain give, for this code, the ends of the intervals that the targets are held against. Peers that are
    /// away together then look less available, and peers that leave together look slower to repair.
    ///
    /// More parity helps such peers less than the chain expects. So after `misses` in a row, it aims further beyond a target.
    pub fn fit_to(&mut self, replayed: &Candidate, misses: usize) -> Result<(), Error> {
        let (code, chain) = (replayed.code, self.chain);
        let caution = |target| {
            if replayed.misses.contains(&target) { 5_f64.powi(misses as i32 - 1) * 1.3 } else { 1.0 }
        };
        let with_outage = |down: f64| Ok(Chain { availability: 1.0 - down, ..chain }.unavailability(code));
        let outage = replayed.unavailability.high;
        self.chain.availability = 1.0
            - solve(
                [0.0, 1.0],
                (outage * caution("availability")).min(outage.clamp(0.5, 0.999)),
                with_outage,
            )?;

        let with_exposure = |log: f64| Chain { exposure_hours: log.exp(), ..chain }.loss_per_year(code);
        let loss = replayed.loss_per_year.high.min(1.0) * caution("loss").powi(2);
        self.chain.exposure_hours = solve([-10.0, 15.0], loss, with_exposure)?.exp();
        let (overhead, upload) = chain.costs(code);
        self.cost_factors = (replayed.storage_overhead.value / overhead, replayed.smoothed_upload / upload);
        Ok(())
    }
}
