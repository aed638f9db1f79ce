//! How far long work has come, and whether it is to stop.

use peertide_replay::long_run::TICKS;
use std::sync::{Mutex, PoisonError};

/// What `report` is told as the total.
const STEPS: usize = 1000;
/// A stage goes at an even pace through this share of its steps, and then ever more slowly, as it may take more runs.
const EVEN_SHARE: f64 = 0.8;

/// Turns the engine's ticks into a share of the whole. It serves the jobs, and is not part of the stable API.
#[doc(hidden)]
pub struct Progress<'a> {
    report: &'a (dyn Fn(usize, usize) + Sync),
    is_interrupted: &'a (dyn Fn() -> bool + Sync),
    stage: Mutex<Stage>,
}

#[derive(Default)]
struct Stage {
    /// Shares of the whole.
    start: f64,
    end: f64,
    ticks: f64,
    expected_ticks: f64,
}

impl Stage {
    fn share(&self) -> f64 {
        let (pace, rest) = (self.ticks / self.expected_ticks.max(1.0), 1.0 - EVEN_SHARE);
        let done = if pace <= EVEN_SHARE { pace } else { 1.0 - rest * rest / (pace - EVEN_SHARE + rest) };
        self.start + (self.end - self.start) * done
    }
}

impl<'a> Progress<'a> {
    /// `report` is told the steps done and the steps in all.
    pub fn new(
        report: &'a (dyn Fn(usize, usize) + Sync),
        is_interrupted: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        report(0, STEPS);
        Self { report, is_interrupted, stage: Mutex::default() }
    }

    /// Tells nobody, and never stops.
    pub fn unwatched() -> Self {
        Self::new(&|_, _| {}, &|| false)
    }

    /// Starts a stage that is likely to take so many runs, and that ends at this share of the whole.
    pub(crate) fn begin(&self, end: f64, runs: usize) {
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        *stage = Stage { start: stage.end, end, ticks: 0.0, expected_ticks: (runs * TICKS) as f64 };
    }

    pub(crate) fn tick(&self) -> Result<(), peertide_replay::Error> {
        // Reported under the lock, so that the count never goes back.
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        stage.ticks += 1.0;
        (self.report)(((stage.share() * STEPS as f64) as usize).min(STEPS - 1), STEPS);
        if (self.is_interrupted)() { Err(peertide_replay::Error::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn finish(&self) {
        (self.report)(STEPS, STEPS);
    }
}
