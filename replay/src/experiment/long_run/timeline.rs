//! Churn that is long enough to warm up on, divided in time.

use crate::churn::{Churn, Lap, LapEnd, Schedule, run_seed};
use crate::config::Periods;
use crate::engine::OnTick;
use crate::settings::Settings;
use crate::types::Error;
use peertide_trace::{Span, Time, Trace, Window};
use std::borrow::Cow;
use std::sync::Arc;

/// These bound the time and the memory that a warm-up on a short or a busy trace takes.
const MOST_LAPS: i64 = 60;
const MOST_EVENTS: usize = 8_000_000;

#[derive(Clone)]
pub struct Timeline<'a> {
    pub(super) churn: Churn<'a>,
    pub(super) schedule: Schedule,
    /// Of a trace.
    pub(super) lap: Option<Arc<Lap<'a>>>,
    /// If the warm-up is shorter than that.
    pub(super) first_lap: Option<Arc<LapEnd>>,
    pub on_tick: OnTick<'a>,
}

impl<'a> Timeline<'a> {
    /// Has no warm-up yet.
    pub fn new(churn: Churn<'a>, settings: &Settings, on_tick: OnTick<'a>) -> Result<Self, Error> {
        settings.check()?;
        let periods = Periods { warm_up: Span::ZERO, ..settings.periods() };
        let (schedule, lap) = match churn {
            Churn::Recorded(trace) => {
                let schedule = Schedule::of_lap(trace, periods)?;
                let lap = Lap::new(trace, &schedule);
                (schedule, Some(Arc::new(lap)))
            }
            Churn::Generated(..) => (churn.schedule(periods)?, None),
        };
        schedule.check_failures(&settings.failures)?;
        Ok(Self { churn, schedule, lap, first_lap: None, on_tick })
    }

    /// On a trace it becomes the first weeks of a lap, or else a whole number of laps, and no more than are affordable.
    pub fn set_warm_up(&mut self, wanted: Span) -> Result<(), Error> {
        let length = self.schedule.scored.length();
        if let Some(lap) = &self.lap {
            let most = ((MOST_EVENTS / lap.event_count().max(1)) as i64).clamp(1, MOST_LAPS);
            let rounded_up = |unit: Span| ((wanted / unit).ceil() as i64).max(1);
            let weeks = Span::WEEK * rounded_up(Span::WEEK);
            let warm_up = if weeks < length { weeks } else { length * rounded_up(length).min(most) };
            self.first_lap = (warm_up < length).then(|| Arc::new(lap.cut_short(warm_up, &self.schedule)));
            self.schedule.scored = Window::new(Time::ZERO + warm_up, Time::ZERO + warm_up + length);
        } else {
            self.schedule = self.churn.schedule(Periods { warm_up: wanted, ..self.schedule.periods() })?;
        }
        Ok(())
    }

    pub fn peers_at_start(&self) -> usize {
        self.churn.peers_at_start(&self.schedule)
    }

    /// Fills in the periods.
    pub fn resolve(&self, settings: &mut Settings) {
        let Periods { train, warm_up, duration, permanent_after, check_every } = self.schedule.periods();
        (settings.train, settings.warm_up, settings.duration) = (train, warm_up, duration);
        (settings.permanent_after, settings.check_every) = (permanent_after, check_every);
    }

    /// A trace up to the end of its scored part, or the training part of generated churn.
    /// It comes with the training part's window and its own.
    pub fn known_part(&self, seed: u64) -> Result<(Cow<'a, Trace>, [Window; 2]), Error> {
        let Churn::Recorded(trace) = self.churn else {
            let trace = self.churn.split(&self.schedule, run_seed(seed, 0))?.0.into_owned();
            let window = self.schedule.training_within(&trace);
            return Ok((Cow::Owned(trace), [window; 2]));
        };
        let end =
            self.schedule.to_trace_time(Time::ZERO + self.schedule.scored.length()).min(trace.window().end);
        Ok((
            Cow::Borrowed(trace),
            [self.schedule.training_within(trace), Window::new(trace.window().start, end)],
        ))
    }
}
