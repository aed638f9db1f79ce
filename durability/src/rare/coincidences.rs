//! The replay's own coincidences: who was exposed at the same time.

use super::record::{Absence, Record};

/// Absences that start within this share of an exposure are taken together, which bounds the work on a large fleet.
const STEP: f64 = 1.0 / 64.0;
/// The fragments left are sampled at so many moments of each run.
const MOMENTS: usize = 512;

/// What one moment adds to a sum.
pub(super) struct Term {
    pub time: f64,
    /// For each number of fragments that an object is left with.
    pub left: Vec<f64>,
}

/// How the chance of each number of fragments changes as peers leave, for each hour.
pub(super) fn falls(record: &Record) -> Vec<Term> {
    let (counted_on, step) = (record.shares(|_| 1.0), STEP * record.mean_exposure());
    let left_by =
        |exposed: &[&Absence]| record.fleet.set(exposed.iter().map(|it| &it.holder)).leaves(&counted_on);
    let mut terms = Vec::new();
    for (run, carried_over) in record.runs.iter().zip(&record.carried_over) {
        let (mut exposed, mut coming) = (Vec::from_iter(carried_over), &run[..]);
        while let Some(&Absence { start, .. }) = coming.first() {
            let (new, later) = coming.split_at(coming.partition_point(|it| it.start <= start + step));
            // Peers leave before a check at the same moment, so an exposure includes its end.
            exposed.retain(|it| it.start + it.exposure + 1e-9 >= start);
            let before = left_by(&exposed);
            exposed.extend(new);
            let changes = left_by(&exposed).into_iter().zip(before).map(|(after, before)| after - before);
            terms.push(Term { time: start, left: changes.map(|it| it / record.all_hours()).collect() });
            coming = later;
        }
    }
    terms
}

/// The share of the time with each number of fragments.
pub(super) fn fragments_left(record: &Record) -> Vec<Term> {
    let (counted_on, count) = (record.shares(|_| 1.0), (MOMENTS * record.runs.len()) as f64);
    let mut terms = Vec::new();
    for (number, run) in record.runs.iter().enumerate() {
        let (mut exposed, mut coming) = (Vec::from_iter(&record.carried_over[number]), run.iter().peekable());
        for moment in 0..MOMENTS {
            // Each run looks at other moments.
            let time = record.hours * ((moment * record.runs.len() + number) as f64 + 0.5) / count;
            exposed.extend(std::iter::from_fn(|| coming.next_if(|it| it.start <= time)));
            exposed.retain(|it| it.start + it.exposure > time);
            let mut set = record.fleet.set(exposed.iter().map(|it| &it.holder));
            terms.push(Term { time, left: set.leaves(&counted_on).iter().map(|it| it / count).collect() });
        }
    }
    terms
}
