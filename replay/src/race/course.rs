//! What all runs of a race have in common.

use crate::churn::{Stage, run_seed};
use crate::engine::{Engine, Entrant, TICKS};
use crate::schedule::Schedule;
use crate::score::Run;
use crate::settings::MOST_FRAGMENTS;
use crate::{Capacity, Churn, Error, Maintenance, Score, Settings, Sizing};
use peertide_durability::{fragments_by_formula, fragments_needed};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Course<'a> {
    pub churn: Churn<'a>,
    pub schedule: &'a Schedule,
    /// With every default filled in.
    pub settings: Settings,
    /// Of the first run, and of all if the churn is recorded.
    pub stage: Stage<'a>,
    progress: &'a (dyn Fn(usize, usize) + Sync),
    ticks_done: AtomicUsize,
}

impl<'a> Course<'a> {
    pub fn new(
        churn: Churn<'a>,
        schedule: &'a Schedule,
        settings: &Settings,
        progress: &'a (dyn Fn(usize, usize) + Sync),
    ) -> Result<Self, Error> {
        let stage = churn.stage(schedule, settings, run_seed(settings, 0))?;
        let mut settings = Settings {
            train: Some(schedule.train),
            duration: Some(schedule.scored.length()),
            permanent_after: Some(schedule.permanent_after),
            check_every: Some(schedule.check_every),
            ..settings.clone()
        };
        if let Some(goal) = settings.availability_goal {
            settings.parity = width_for(goal, &stage, &settings)? - settings.data;
            Settings { availability_goal: None, ..settings.clone() }.check()?;
        }
        if settings.maintenance == Maintenance::Proactive && settings.storage == Capacity::Trace {
            let mut feed = stage.feed(0);
            if feed.next().is_some_and(|first| feed.identity(first.peer).attributes.storage.is_none()) {
                return Err(Error::UnfitTrace(
                    "proactive maintenance copies until the peers are full, and these have no storage limit; give --storage".into(),
                ));
            }
        }
        Ok(Self { churn, schedule, settings, stage, progress, ticks_done: AtomicUsize::new(0) })
    }

    fn shares_churn(&self) -> bool {
        matches!(self.churn, Churn::Recorded(_))
    }

    /// Each entrant's runs. `planned` is how many entrants the whole race will have.
    pub fn heat(&self, entrants: &[Entrant], planned: usize) -> Result<Vec<Vec<Run>>, Error> {
        let settings = &self.settings;
        let tick = || {
            (self.progress)(
                self.ticks_done.fetch_add(1, Ordering::Relaxed) + 1,
                planned * settings.runs * TICKS,
            )
        };
        let by_run = (0..settings.runs).into_par_iter().with_max_len(1).map(|run| {
            let seed = run_seed(settings, run);
            let own =
                (run > 0 && !self.shares_churn()).then(|| self.churn.stage(self.schedule, settings, seed));
            let own = own.transpose()?;
            let stage = own.as_ref().unwrap_or(&self.stage);
            let each = entrants.par_iter().with_max_len(1);
            let runs: Vec<_> =
                each.map(|entrant| Engine::new(settings, stage, entrant, seed)?.run(tick)).collect();
            runs.into_iter().collect::<Result<Vec<_>, Error>>()
        });
        let mut by_entrant: Vec<_> = entrants.iter().map(|_| Vec::new()).collect();
        // Collected in order first, so that which error is told does not depend on the threads.
        for runs in by_run.collect::<Vec<_>>() {
            by_entrant.iter_mut().zip(runs?).for_each(|(all, run)| all.push(run));
        }
        Ok(by_entrant)
    }

    pub fn score(&self, entrant: &Entrant, runs: &[Run], oracle: Option<&[Run]>) -> Score {
        Score::of(entrant, runs, oracle, self.settings.data, self.schedule.check_every, self.shares_churn())
    }
}

fn width_for(goal: f64, stage: &Stage<'_>, settings: &Settings) -> Result<usize, Error> {
    let (online, availability) = stage.past.online_at_end();
    if online == 0 {
        return Err(Error::UnfitTrace(
            "availability-goal needs peers that are online as training ends; give a longer --train, or --parity".into(),
        ));
    }
    let width = match settings.sizing {
        Sizing::Formula if availability < 1.0 => fragments_by_formula(settings.data, availability, goal)
            .map(|count| (count.ceil() as usize).max(settings.data)),
        _ => fragments_needed(settings.data, availability, goal, MOST_FRAGMENTS),
    };
    width.filter(|&width| width <= MOST_FRAGMENTS).ok_or_else(|| {
        Error::UnfitTrace(format!(
            "on peers that are up {availability:.3} of the time, an availability of {goal} needs over \
             {MOST_FRAGMENTS} fragments; lower --availability-goal or --data"
        ))
    })
}
