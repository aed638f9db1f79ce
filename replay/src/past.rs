//! What policies may know before the replay starts. It is their only way to the trace.

use crate::forecast::Lessons;
use crate::habits::{Habit, Habits};
use crate::schedule::Schedule;
use crate::{PeerId, Settings};
use peertide_analyzer::{Calendar, PatOptions, online_at_end};
use peertide_trace::{Span, Time, Trace};
use std::borrow::Cow;
use std::sync::OnceLock;

pub(crate) struct Profile {
    /// The share of the time that it was up in each slot of the week.
    pub table: Vec<f32>,
    pub mean: f32,
    pub hours_up: f32,
}

/// Learned from the training part, and shared by all who meet the same churn.
pub(crate) struct Past<'a> {
    trace: Cow<'a, Trace>,
    pub schedule: &'a Schedule,
    calendar: Calendar,
    pub slot: Span,
    profiles: Vec<OnceLock<Box<Profile>>>,
    /// Of a peer that was not watched in training.
    blank: Profile,
    habits: Option<Habits>,
    /// Learned at once, because fitting runs on the thread pool, whose workers must not wait on a lock.
    lessons: Option<Lessons>,
}

impl<'a> Past<'a> {
    pub fn new(trace: Cow<'a, Trace>, schedule: &'a Schedule, settings: &Settings) -> Self {
        let profiles = trace.peers().iter().map(|_| OnceLock::new()).collect();
        let mut options = PatOptions::default();
        options.slot = settings.slot;
        let calendar = Calendar::new(&trace, schedule.training, &options).expect("the slot was checked");
        let blank =
            Profile { table: vec![0.0; (Span::WEEK / settings.slot) as usize], mean: 0.0, hours_up: 0.0 };
        let habits = settings
            .placements
            .iter()
            .any(|it| it.weighs_habits())
            .then(|| Habits::learn(&trace, schedule, options));
        let is_wanted = settings.detectors.iter().any(|detector| detector.is_protector());
        let lessons = is_wanted.then(|| Lessons::learn(&trace, schedule, settings));
        Self { trace, schedule, calendar, slot: settings.slot, profiles, blank, habits, lessons }
    }

    /// A slot never watched takes the peer's mean, and a peer never watched has a mean of zero.
    pub fn profile(&self, peer: PeerId) -> &Profile {
        let Some(profile) = self.profiles.get(peer as usize) else { return &self.blank };
        profile.get_or_init(|| {
            let pat = self.calendar.pat([&self.trace.peers()[peer as usize]]);
            let mean = pat.mean_availability().unwrap_or(0.0);
            let table = pat.availabilities().map(|up| up.unwrap_or(mean) as f32).collect();
            let hours_up = (pat.online_counts().iter().sum::<f64>() * self.slot.hours()) as f32;
            Box::new(Profile { table, mean: mean as f32, hours_up })
        })
    }

    pub fn slots(&self) -> usize {
        self.blank.table.len()
    }

    /// There if `best` is among the placements.
    pub fn habits(&self) -> Option<&Habits> {
        self.habits.as_ref()
    }

    /// A peer's smoothed table, if it was watched in training.
    pub fn habit(&self, peer: PeerId) -> Option<&Habit> {
        Some(self.habits.as_ref()?.of(peer, self.trace.peers().get(peer as usize)?, self.schedule))
    }

    /// The slots from the start of a profile's week to an instant of the replay.
    pub fn slot_of_week(&self, time: Time) -> f64 {
        // The Unix epoch fell on a Thursday.
        let origin =
            if self.trace.wall_clock { Time::ZERO + Span::DAY * 4 } else { self.trace.window().start };
        ((self.schedule.to_trace_time(time) - origin) / self.slot).rem_euclid(self.slots() as f64)
    }

    /// There if any of the detectors is a Protector.
    pub fn lessons(&self) -> Option<&Lessons> {
        self.lessons.as_ref()
    }

    /// How many peers are up as training ends, and their mean availability.
    pub fn online_at_end(&self) -> (usize, f64) {
        let mut window = self.schedule.training;
        // A generated training part stops just short of its last instant.
        window.end = window.end.min(self.trace.window().end - Span::from_micros(1));
        online_at_end(&self.trace, window)
    }
}
