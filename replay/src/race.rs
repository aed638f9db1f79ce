//! Runs every combination of policies on the same churn.

use crate::engine::{Course, Engine};
use crate::past::Past;
use crate::repair::Network;
use crate::schedule::Schedule;
use crate::{Error, Random, Score, Settings, caveats, timeline};
use peertide_trace::Trace;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde::Serialize;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The outcome of a replay.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Race {
    /// The settings, with every default filled in.
    pub settings: Settings,
    /// One for each placement and detector, in the order given.
    pub results: Vec<Score>,
    /// What limits these figures.
    pub warnings: Vec<String>,
}

/// Scores each placement with each detector, on all of rayon's threads. The result does not
/// depend on their number. `progress` is told the runs done and the runs in all.
pub fn replay(
    trace: &Trace,
    settings: &Settings,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Race, Error> {
    let schedule = Schedule::new(trace, settings)?;
    let (past, events) = (Past::new(trace, &schedule), timeline::events(trace, &schedule));
    let course =
        Course { settings, schedule: &schedule, past: &past, network: Network::new(trace, settings) };
    let mut seeder = Random::seed_from_u64(settings.seed);
    let seeds: Vec<u64> = (0..settings.runs).map(|_| seeder.random()).collect();
    let combinations: Vec<_> = (settings.placements.iter())
        .flat_map(|placement| settings.detectors.iter().map(move |detector| (placement, detector)))
        .collect();

    let (done, total) = (AtomicUsize::new(0), combinations.len() * seeds.len());
    let results = combinations.par_iter().map(|&(placement, detector)| {
        let runs = seeds.par_iter().map(|&seed| {
            let run = Engine::new(&course, events.iter().copied(), placement, detector, seed)?.run();
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
            Ok(run)
        });
        Ok(Score::of(
            placement.clone(),
            detector.clone(),
            schedule.check_every,
            &runs.collect::<Result<Vec<_>, Error>>()?,
        ))
    });
    let results = results.collect::<Result<Vec<_>, Error>>()?;

    let Schedule { train, duration, permanent_after, check_every, .. } = schedule;
    let warnings = caveats::of(trace, &course, &results);
    let settings = Settings {
        train: Some(train),
        duration: Some(duration),
        permanent_after: Some(permanent_after),
        check_every: Some(check_every),
        ..settings.clone()
    };
    Ok(Race { settings, results, warnings })
}
