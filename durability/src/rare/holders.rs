//! The chance that j of an object's h holders are in a set of peers.
//!
//! It is proportional to C(h, j) · e_j(set) / e_j(fleet) · z^j. Here e_j is the j-th elementary symmetric sum of the
//! peers' shares of all fragments, less the terms that a spread forbids, and z makes the mean h times the set's share.
//! Unlike a binomial, this never puts two fragments on one peer.

pub const NO_DOMAIN: u32 = u32::MAX;
/// Shares are scaled to add up to at most this, so that no sum overflows.
const LARGEST_SCALE: f64 = 500.0;

#[derive(Clone)]
pub struct Holder {
    /// Of all fragments.
    pub share: f64,
    /// One for each limit of the fleet.
    pub domains: Vec<u32>,
}

#[derive(Clone)]
pub struct Fleet {
    /// The most fragments of an object in one domain, for each attribute of the spread. The largest domains come first.
    limits: Vec<usize>,
    most_fragments: usize,
    /// e_(j+1) / e_j of all peers.
    ratios: Vec<f64>,
    /// The share of the peer that the average fragment is on.
    pub(super) typical_share: f64,
}

/// Some peers, ready to be asked about any number of holders.
pub(super) struct PeerSet {
    share: f64,
    /// The chance of j + 1 over that of j is this times (h − j) · z.
    steps: Vec<f64>,
    /// The latest z, which is a good guess at the next.
    tilt: f64,
}

impl Fleet {
    /// Only the proportions among the holders' shares matter.
    pub fn new(holders: &[Holder], limits: Vec<usize>, most_fragments: usize) -> Self {
        let total = holders.iter().map(|it| it.share).sum::<f64>().max(f64::MIN_POSITIVE);
        let typical_share = holders.iter().map(|it| (it.share / total).powi(2)).sum();
        let mut fleet = Self { limits, most_fragments, ratios: Vec::new(), typical_share };
        fleet.ratios = fleet.ratios_of(&mut [holders.iter().collect()], total);
        // Peers that join later may let an object have more fragments than these could hold.
        fleet.ratios.resize(most_fragments, fleet.ratios.last().copied().unwrap_or(1.0));
        fleet
    }

    pub(super) fn set<'a>(&self, holders: impl IntoIterator<Item = &'a Holder>) -> PeerSet {
        self.set_of_groups(&mut [holders.into_iter().collect()])
    }

    /// No two groups have a peer or a domain in common, whatever their numbers say.
    pub(super) fn set_of_groups(&self, groups: &mut [Vec<&Holder>]) -> PeerSet {
        let share: f64 = groups.iter().flatten().map(|it| it.share).sum();
        let ratios = self.ratios_of(groups, share).into_iter().zip(&self.ratios).zip(1..);
        let steps = ratios.map(|((own, all), count)| share * own / all / f64::from(count)).collect();
        PeerSet { share, steps, tilt: 1.0 / (1.0 - share).max(0.01) }
    }

    /// e_(j+1) / e_j, as if the shares added up to 1.
    fn ratios_of(&self, groups: &mut [Vec<&Holder>], total: f64) -> Vec<f64> {
        let (scale, mut sums) = ((self.most_fragments as f64).min(LARGEST_SCALE), vec![1.0]);
        for group in groups {
            if !self.limits.is_empty() {
                group.sort_by(|a, b| a.domains.cmp(&b.domains));
            }
            self.include(&mut sums, group, 0, (scale / total, self.most_fragments));
        }
        sums.windows(2).take_while(|it| it[1].is_normal()).map(|it| it[1] / it[0] / scale).collect()
    }

    /// Adds peers that share their domains before `level` to the sums, which end at `most`.
    fn include(&self, sums: &mut Vec<f64>, holders: &[&Holder], level: usize, (scale, most): (f64, usize)) {
        let Some(&limit) = self.limits.get(level) else {
            return holders.iter().for_each(|it| multiply(sums, &[1.0, it.share * scale], most));
        };
        for domain in holders.chunk_by(|a, b| a.domains.get(level) == b.domains.get(level)) {
            if domain.len() <= limit || domain[0].domains.get(level).is_none_or(|&it| it == NO_DOMAIN) {
                self.include(sums, domain, level + 1, (scale, most));
            } else {
                let mut own = vec![1.0];
                self.include(&mut own, domain, level + 1, (scale, limit));
                multiply(sums, &own, most);
            }
        }
    }
}

/// Of two polynomials that both start with 1, up to the power `most`.
#[inline]
fn multiply(product: &mut Vec<f64>, factor: &[f64], most: usize) {
    product.resize((product.len() + factor.len() - 1).min(most + 1), 0.0);
    for power in (1..product.len()).rev() {
        product[power] +=
            (1..factor.len().min(power + 1)).map(|at| factor[at] * product[power - at]).sum::<f64>();
    }
}

impl PeerSet {
    /// Replaces `chances` by those that 0, 1, … of so many holders are in the set.
    pub fn chances(&mut self, holders: usize, chances: &mut Vec<f64>) {
        let (most, mean) = (holders.min(self.steps.len()), holders as f64 * self.share);
        chances.clear();
        chances.resize(most + 1, 0.0);
        if mean >= most as f64 * (1.0 - 1e-9) {
            return chances[most] = 1.0;
        }
        // Newton's method on the logarithm of z, by which the mean changes as fast as the variance.
        for _ in 0..100 {
            self.fill(holders, chances);
            let found: f64 = chances.iter().zip(0..).map(|(chance, at)| chance * f64::from(at)).sum();
            if (found - mean).abs() <= 1e-7 * mean {
                break;
            }
            let squares =
                chances.iter().zip(0..).map(|(chance, at)| chance * (f64::from(at) - found).powi(2));
            self.tilt *= ((mean - found) / squares.sum::<f64>()).clamp(-1.0, 1.0).exp();
        }
    }

    fn fill(&self, holders: usize, chances: &mut [f64]) {
        chances[0] = 1.0;
        for count in 1..chances.len() {
            let step = self.steps[count - 1] * (holders + 1 - count) as f64 * self.tilt;
            chances[count] = chances[count - 1] * step;
            if chances[count] > 1e200 {
                chances[..=count].iter_mut().for_each(|it| *it *= 1e-200);
            } else if chances[count] < 1e-280 {
                // Subnormal numbers are slow.
                chances[count..].fill(0.0);
                break;
            }
        }
        let scale = chances.iter().sum::<f64>().recip();
        chances.iter_mut().for_each(|it| *it *= scale);
    }

    /// The chance that 0, 1, … of an object's fragments lie outside the set. `counted_on` has that of so many in all.
    pub fn leaves(&mut self, counted_on: &[f64]) -> Vec<f64> {
        let (mut chances, mut left) = (Vec::new(), vec![0.0; counted_on.len()]);
        for (holders, share) in counted_on.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            self.chances(holders, &mut chances);
            left[..=holders].iter_mut().rev().zip(&chances).for_each(|(sum, chance)| *sum += share * chance);
        }
        left
    }
}

/// For each number of fragments, the chance that an object needs more.
pub(super) struct Needed(pub Vec<f64>);

impl Needed {
    pub fn exactly(fragments: usize) -> Self {
        Self(vec![1.0; fragments])
    }

    pub fn more_than(&self, fragments: usize) -> f64 {
        self.0.get(fragments).copied().unwrap_or(0.0)
    }

    /// `left` has the chance of each number of fragments.
    pub fn more_than_left(&self, left: &[f64]) -> f64 {
        left.iter().zip(&self.0).map(|(chance, short)| chance * short).sum()
    }

    pub fn fewest(&self) -> usize {
        self.0.iter().take_while(|&&chance| chance >= 1.0).count()
    }
}
