//! The replay's own coincidences: who was exposed at the same time. Both sums come as terms, each with its time.

use super::holders::Needed;
use super::record::{Absence, Record};

/// Absences that start within this share of an exposure are taken together, which bounds the work on a large fleet.
const STEP: f64 = 1.0 / 64.0;
/// The time below the needed fragments is sampled at so many moments of each run.
const MOMENTS: usize = 512;

/// How often in an hour an object falls below the fragments that it needs.
pub(super) fn falls(record: &Record, needed: &Needed) -> Vec<(f64, f64)> {
    let (counted_on, step) = (record.shares(|_| 1.0), STEP * record.mean_exposure());
    let too_few = |exposed: &[&Absence]| {
        record.fleet.set(exposed.iter().map(|it| &it.holder)).leaves_too_few(&counted_on, needed)
    };
    let mut terms = Vec::new();
    for run in &record.runs {
        let (mut exposed, mut coming) = (Vec::<&Absence>::new(), &run[..]);
        while let Some(&Absence { start, .. }) = coming.first() {
            let (new, later) = coming.split_at(coming.partition_point(|it| it.start <= start + step));
            // Peers leave before a check at the same moment, so an exposure includes its end.
            exposed.retain(|it| it.start + it.exposure + 1e-9 >= start);
            let before = too_few(&exposed);
            exposed.extend(new);
            terms.push((start, (too_few(&exposed) - before).max(0.0) / record.all_hours()));
            coming = later;
        }
    }
    terms
}

/// The share of the time for which it is below them.
pub(super) fn time_below(record: &Record, needed: &Needed) -> Vec<(f64, f64)> {
    let (counted_on, count) = (record.shares(|_| 1.0), (MOMENTS * record.runs.len()) as f64);
    let mut terms = Vec::new();
    for (number, run) in record.runs.iter().enumerate() {
        let (mut exposed, mut coming) = (Vec::<&Absence>::new(), run.iter().peekable());
        for moment in 0..MOMENTS {
            // Each run looks at other moments.
            let time = record.hours * ((moment * record.runs.len() + number) as f64 + 0.5) / count;
            exposed.extend(std::iter::from_fn(|| coming.next_if(|it| it.start <= time)));
            exposed.retain(|it| it.start + it.exposure > time);
            let mut set = record.fleet.set(exposed.iter().map(|it| &it.holder));
            terms.push((time, set.leaves_too_few(&counted_on, needed) / count));
        }
    }
    terms
}
