//! Groups absences into bursts, most of them of one peer, and tests whether those come at independent times.

use super::record::{Absence, Record};
use statrs::distribution::{DiscreteCDF, Poisson};

/// Absences belong together if at most two minutes lie between them (Ford et al. 2010). Among many peers such chains
/// form by chance, so the gap is also at most a share of the mean time between two.
const LONGEST_GAP_HOURS: f64 = 2.0 / 60.0;
const SHARE_OF_MEAN_GAP: f64 = 0.05;
/// Bursts are taken as clustered if independent ones would come so close together less often than this.
const SIGNIFICANCE: f64 = 0.001;
/// With fewer gaps between moments, they could look regular by chance.
const FEWEST_GAPS: usize = 20;

pub(super) type Burst<'a> = Vec<&'a Absence>;

/// The time between two probes, if the moments at which peers were seen to leave are about that far apart.
pub fn probe_interval(moments: &[f64]) -> Option<f64> {
    let mut gaps: Vec<_> = moments.windows(2).map(|it| it[1] - it[0]).collect();
    gaps.sort_by(f64::total_cmp);
    let (short, median) = (*gaps.get(gaps.len() / 10)?, gaps[gaps.len() / 2]);
    // At independent times, the tenth percentile of the gaps is 0.15 of their median.
    (gaps.len() >= FEWEST_GAPS && short >= 0.5 * median).then_some(median)
}

fn chance_of_at_least(count: f64, expected: f64) -> f64 {
    match (Poisson::new(expected), count.round() as u64) {
        (Ok(poisson), count @ 1..) => poisson.sf(count - 1),
        _ => 1.0,
    }
}

/// The bursts of each run, by their start.
pub(super) fn bursts_of(record: &Record) -> Vec<Vec<Burst<'_>>> {
    let each = record.runs.iter().map(|run| {
        let observed: Vec<_> = run.iter().filter(|it| !it.is_assumed).collect();
        let mean_gap = record.hours / observed.len() as f64;
        let gap = LONGEST_GAP_HOURS.min(SHARE_OF_MEAN_GAP * mean_gap);
        // A probe finds all who left since the last one. A group is a burst only if chance would not make one so large.
        let moment = record.probe_hours.unwrap_or(gap);
        let is_burst =
            |size| size > 1 && chance_of_at_least(size as f64, moment / mean_gap) < moment / record.hours;
        let groups = observed.chunk_by(|a, b| b.start - a.start <= gap);
        let bursts = groups.flat_map(|it| it.chunks(if is_burst(it.len()) { it.len() } else { 1 }));
        bursts.map(<[_]>::to_vec).collect()
    });
    each.collect()
}

/// Whether more pairs of bursts fall within one exposure than chance would put there.
pub(super) fn are_clustered(runs: &[Vec<Burst<'_>>], record: &Record) -> bool {
    let exposure = record.mean_exposure();
    let within = 1.0 - (1.0 - exposure / record.hours).max(0.0).powi(2);
    let (mut pairs, mut expected) = (0, 0.0);
    for bursts in runs {
        for (at, burst) in bursts.iter().enumerate() {
            pairs += at - bursts[..at].partition_point(|it| it[0].start < burst[0].start - exposure);
            expected += at as f64 * within;
        }
    }
    // Runs on one trace meet the same bursts, so all together count as one.
    let count = runs.len() as f64;
    chance_of_at_least(pairs as f64 / count, expected / count) < SIGNIFICANCE
}
