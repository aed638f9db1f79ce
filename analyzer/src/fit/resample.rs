//! Intervals by the bootstrap. Peers are drawn, not episodes, because one peer's episodes are alike.

use super::sample::{Bin, COARSE, Sample, bins, key};
use super::{Candidate, FitOptions};
use crate::durations::Durations;
use crate::{Distribution, Random};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// More peers than this are dealt into as many groups, which are drawn whole.
pub(super) const MOST_GROUPS: usize = 500;

pub(super) struct Groups {
    bins: Vec<Vec<Bin>>,
    step: Option<f64>,
}

fn all_parameters(distribution: &Distribution) -> Vec<(String, f64)> {
    let mut parameters = distribution.parameters();
    parameters.push(("permanent_fraction".into(), distribution.permanent_fraction()));
    parameters
}

impl Groups {
    pub fn new(groups: impl Iterator<Item = Durations>, step: Option<f64>) -> Self {
        Self { bins: groups.map(|group| bins(&group, step, COARSE).collect()).collect(), step }
    }

    fn pooled<'a>(&self, groups: impl Iterator<Item = &'a Vec<Bin>>) -> Sample {
        let mut totals = BTreeMap::<_, (f64, f64)>::new();
        for bin in groups.flatten() {
            let (count, hours) = totals.entry((!bin.completed, key(bin.hours, COARSE))).or_default();
            (*count, *hours) = (*count + bin.count, *hours + bin.count * bin.hours);
        }
        let bins = totals.into_iter().map(|((open, _), (count, hours))| Bin {
            hours: hours / count,
            count,
            completed: !open,
        });
        Sample { bins: bins.collect(), step: self.step }
    }

    /// The 2.5th and 97.5th percentile of each parameter. Empty where too few peers have a say.
    pub fn intervals(&self, fitted: &Candidate, options: &FitOptions) -> BTreeMap<String, [f64; 2]> {
        if self.bins.iter().filter(|group| group.iter().any(|bin| bin.completed)).count() < 5
            || options.resamples == 0
        {
            return BTreeMap::new();
        }
        let refit = |sample: &Sample| all_parameters(&fitted.refit(sample).distribution(self.step));
        let mut seeder = Random::seed_from_u64(options.seed);
        let seeds: Vec<u64> = (0..options.resamples).map(|_| seeder.random()).collect();
        let draws = seeds.into_par_iter().map(|seed| {
            let mut random = Random::seed_from_u64(seed);
            refit(&self.pooled(self.bins.iter().map(|_| &self.bins[random.random_range(0..self.bins.len())])))
        });
        let draws: Vec<_> = draws.collect();
        // Coarse bins shift every draw a little, and the fit of all groups shows by how much.
        let centres = all_parameters(&fitted.distribution(self.step))
            .into_iter()
            .zip(refit(&self.pooled(self.bins.iter())));
        let intervals = centres.enumerate().map(|(at, ((name, fine), (_, coarse)))| {
            let mut values: Vec<_> = draws.iter().map(|draw| draw[at].1).collect();
            values.sort_unstable_by(f64::total_cmp);
            let (tail, floor) = (values.len() / 40, if name == "mu" { f64::NEG_INFINITY } else { 0.0 });
            let [low, high] =
                [values[tail], values[values.len() - 1 - tail]].map(|end| (end + fine - coarse).max(floor));
            (name, [low.min(fine), high.max(fine)])
        });
        intervals.collect()
    }
}
