//! A repair needs `data` fragments online at once. On peers that are often away, an object with a few more may wait
//! for that until it has lost the rest.

use super::holders::Needed;
use super::record::{Absence, Record};
use std::ops::Range;

/// One look at an object's holders, which are in a fixed random order.
#[derive(Clone, Default)]
pub struct Sources {
    pub holders: usize,
    /// The places of those that are away, in order.
    pub away: Vec<usize>,
    /// The same for those of them that have been replaced.
    pub replaced: Vec<usize>,
}

impl Sources {
    /// How many of the first it takes to find `data` online.
    fn takes(&self, data: usize) -> usize {
        self.away.iter().fold(data, |takes, &at| takes + usize::from(at < takes && takes <= self.holders))
    }
}

/// What decides whether an object that has fallen to few fragments is repaired.
pub struct Recovery<'a> {
    /// For each run and some of its objects, looks at equal steps through the scored time.
    pub sources: Vec<&'a [Vec<Sources>]>,
    /// The share of all fragments that are online.
    pub online: f64,
    /// From `data` up to the fewest fragments that call for no repair.
    pub repaired: Range<usize>,
}

#[derive(Clone)]
struct Moment {
    /// The share of all fragments that are exposed at a look.
    exposed: f64,
    /// How often a fragment is taken in an hour, until the next look.
    rate: f64,
}

impl Recovery<'_> {
    /// For an object that falls at any time.
    pub(super) fn needed(&self, record: &Record) -> Needed {
        self.needed_when(record, |_, looks| {
            vec![
                Moment {
                    exposed: (record.rate() * record.mean_exposure()).max(f64::MIN_POSITIVE),
                    rate: record.rate()
                };
                looks
            ]
        })
    }

    /// For one that falls when the replay's own departures make it, which may be just when other peers are away or leave too.
    pub(super) fn needed_in_replay(&self, record: &Record) -> Needed {
        self.needed_when(record, |run, looks| {
            let (mut exposed, step) = (vec![0.0; looks], record.hours / looks as f64);
            let mut rates = vec![0.0; looks];
            for it in run {
                let [first, last] =
                    [it.start, it.start + it.exposure].map(|time| (time / step).ceil() as usize);
                (first..=last).take(looks).for_each(|look| exposed[look % looks] += it.holder.share);
                rates[(first + looks - 1) % looks] += it.holder.share / step;
            }
            exposed.into_iter().zip(rates).map(|(exposed, rate)| Moment { exposed, rate }).collect()
        })
    }

    /// `moments` has one for each look of a run.
    fn needed_when(&self, record: &Record, moments: impl Fn(&[Absence], usize) -> Vec<Moment>) -> Needed {
        let (data, levels) = (self.repaired.start, self.repaired.end.max(self.repaired.start));
        let mut sums = vec![(0.0, 0.0); levels];
        let for_each_lacking: Vec<_> = (0..levels).map(|it| it as f64 / (levels - it) as f64).collect();
        for (run, objects) in record.runs.iter().zip(&self.sources).filter(|(_, it)| !it.is_empty()) {
            let moments = moments(run, objects[0].len());
            let leaving = |it: &Moment| it.rate * record.hours / moments.len() as f64 / self.online.max(1e-9);
            let most = moments.iter().map(|it| it.exposed).fold(f64::MIN_POSITIVE, f64::max);
            for looks in *objects {
                let mut lost = vec![0.0; levels];
                lost[data - 1] = 1.0;
                // Backwards in time, and twice round, so that a wait does not end with the looks.
                let backwards = looks.iter().zip(&moments).rev();
                backwards
                    .clone()
                    .for_each(|(look, moment)| step_back(&mut lost, look.takes(data), data, leaving(moment)));
                for (look, moment) in backwards {
                    step_back(&mut lost, look.takes(data), data, leaving(moment));
                    let (mut by_exposure, mut replaced) = (1.0, &look.replaced[..]);
                    for fragments in self.repaired.clone().rev() {
                        by_exposure *= moment.exposed / most;
                        while let [earlier @ .., last] = replaced
                            && *last >= fragments
                        {
                            replaced = earlier;
                        }
                        // To be left with a holder that was replaced took one more departure.
                        let one_more = (for_each_lacking[fragments] * moment.exposed).clamp(1e-4, 1.0);
                        let weight = by_exposure * one_more.powi(replaced.len() as i32);
                        sums[fragments] =
                            (sums[fragments].0 + weight * lost[fragments], sums[fragments].1 + weight);
                    }
                }
            }
        }
        let each = sums.iter().enumerate().scan(1.0_f64, |least, (fragments, (sum, weight))| {
            *least = if fragments < data { 1.0 } else { least.min(sum / weight.max(f64::MIN_POSITIVE)) };
            Some(*least)
        });
        Needed(each.collect())
    }
}

/// `lost` has, for each number of the first holders, the chance that too few of them remain before enough are online.
/// `leaving` is the chance that a holder who is online leaves for good between two looks.
fn step_back(lost: &mut [f64], takes: usize, data: usize, leaving: f64) {
    let stalled = takes.clamp(data, lost.len());
    // Only a holder that is online can leave, and `data` − 1 of the first `takes` − 1 are.
    let online = (data - 1) as f64 / (takes.max(2) - 1) as f64;
    for fragments in (data..stalled).rev() {
        let leaves = (fragments as f64 * online * leaving).min(1.0);
        lost[fragments] += leaves * (lost[fragments - 1] - lost[fragments]);
    }
    lost[stalled..].fill(0.0);
}
