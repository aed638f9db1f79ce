//! How far the figures depend on which peers a trace happens to have, and on what policies learn from them.
//!
//! The stretches of one trace share their peers and their training, so the replay's own intervals miss this. The design
//! is replayed on random groups of the peers, each with its own training (the random groups method of Wolter 2007).

use super::basis::Basis;
use crate::Error;
use peertide_replay::long_run::{Expected, LongRun, ReplayOptions, SteadyState};
use peertide_replay::policy::Need;
use peertide_replay::{Churn, Settings};
use peertide_trace::Trace;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, StudentsT};

const MOST_GROUPS: usize = 6;
/// With few groups, the peers are divided several times.
const FEWEST_DEGREES_OF_FREEDOM: usize = 4;
/// With fewer in any group, the counts would differ mostly by chance, so the formula stands in for them.
const FEWEST_OUTAGES: u64 = 10;

/// The half-widths of 95% intervals, as shares of their figures.
#[derive(Clone, Copy, Default)]
pub(super) struct Margins {
    pub unavailability: f64,
    pub storage: f64,
    pub upload: f64,
}

impl Margins {
    /// Zero for generated churn, where each run has other peers anyway, and where the peers are too few to divide.
    /// Repair in place cannot be divided either, since that would part peers from their replacements.
    pub fn of(
        basis: &Basis<'_>,
        design: &Settings,
        quorum: usize,
        expected: Expected,
    ) -> Result<Self, Error> {
        let candidates =
            design.placements[0].needs().contains(&Need::Candidates).then_some(design.candidates);
        let (width, candidates) = (design.data + design.parity, candidates.unwrap_or(0));
        // A code that escaped this margin by its width would seem safer than a narrower one.
        let groups = (basis.peers.online / candidates.max(2 * width)).clamp(2, MOST_GROUPS);
        let fits = basis.peers.online / groups >= candidates.max(width);
        let (Churn::Recorded(trace), true, false) = (basis.churn, fits, design.in_place) else {
            return Ok(Self::default());
        };
        let mut design = design.clone();
        (design.objects, design.runs) = (design.objects.div_ceil(groups), 1);

        let options = ReplayOptions { storage_grows: basis.limit.is_some(), ..ReplayOptions::default() };
        let divisions = FEWEST_DEGREES_OF_FREEDOM.div_ceil(groups - 1);
        let each = (0..divisions * groups).into_par_iter().with_max_len(1).map(|at| {
            let group = group_of(trace, design.seed.wrapping_add((at / groups) as u64), at % groups, groups);
            let timeline = basis.timeline_of(Churn::Recorded(&group))?;
            Ok(LongRun::new(&timeline, &design)?.replay_with(&design, options)?)
        });
        let replays = match each.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, Error>>() {
            Err(cause) if cause.is_unfit() => return Ok(Self::default()),
            other => other?,
        };
        let margin = |figure: &(dyn Fn(&SteadyState) -> f64 + Sync)| {
            relative_margin(&replays.par_iter().map(figure).collect::<Vec<_>>(), groups)
        };
        let are_counted = replays.iter().all(|it| it.exposures.outages(quorum) >= FEWEST_OUTAGES);
        let unavailability = |it: &SteadyState| match are_counted {
            true => (1.0 - it.score.availability).max(0.0),
            false => it.exposures.unavailability(quorum, expected).map_or(0.0, |it| it.value),
        };
        Ok(Self {
            unavailability: margin(&unavailability),
            storage: margin(&|it| it.score.storage_overhead),
            upload: margin(&|it| it.score.upload_kbit_s),
        })
    }
}

fn group_of(trace: &Trace, seed: u64, group: usize, groups: usize) -> Trace {
    let mut peers: Vec<_> = trace.peers().iter().collect();
    peers.shuffle(&mut rand_pcg::Pcg64Mcg::seed_from_u64(seed));
    Trace::new(trace.window(), peers.into_iter().skip(group).step_by(groups).cloned().collect())
}

/// Of the mean of one division. `values` has one division after another.
fn relative_margin(values: &[f64], groups: usize) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let squares = |division: &[f64]| division.iter().map(|it| (it - mean(division)).powi(2)).sum::<f64>();
    let degrees = (values.len() / groups * (groups - 1)) as f64;
    let error = (values.chunks(groups).map(squares).sum::<f64>() / degrees / groups as f64).sqrt();
    let student = StudentsT::new(0.0, 1.0, degrees).map_or(f64::INFINITY, |it| it.inverse_cdf(0.975));
    if error > 0.0 { student * error / mean(values) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_division_gives_the_t_interval_of_scipy() {
        let margin = relative_margin(&[3.0, 5.0, 4.0, 8.0, 6.0, 4.0], 6);
        assert!((5.0 * (1.0 + margin) - 6.877_288).abs() < 1e-5, "{margin}");
    }
}
