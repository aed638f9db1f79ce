//! What policies may know before the replay starts. It is their only way to the trace.

use crate::forecast::Lessons;
use crate::schedule::Schedule;
use crate::{PeerId, Settings};
use peertide_analyzer::{Calendar, PatOptions, online_at_end};
use peertide_trace::{Span, Time, Trace};
use std::borrow::Cow;
use std::sync::OnceLock;

/// Hours rather than the paper's five minutes: a few weeks give too few samples for finer slots.
pub(crate) const SLOTS: usize = 168;

pub(crate) struct Profile {
    /// The chance of being up in each hour of the week.
    pub hourly: [f32; SLOTS],
    pub mean: f32,
    pub hours_up: f32,
}

/// Of a peer that was not watched in training.
static BLANK: Profile = Profile { hourly: [0.0; SLOTS], mean: 0.0, hours_up: 0.0 };

/// Learned from the training part, and shared by all who meet the same churn.
pub(crate) struct Past<'a> {
    trace: Cow<'a, Trace>,
    pub schedule: &'a Schedule,
    calendar: Calendar,
    profiles: Vec<OnceLock<Box<Profile>>>,
    /// Learned at once, because fitting runs on the thread pool, whose workers must not wait on a lock.
    lessons: Option<Lessons>,
}

impl<'a> Past<'a> {
    pub fn new(trace: Cow<'a, Trace>, schedule: &'a Schedule, settings: &Settings) -> Self {
        let profiles = trace.peers().iter().map(|_| OnceLock::new()).collect();
        let calendar =
            Calendar::new(&trace, schedule.training, &PatOptions::hourly()).expect("hours divide a week");
        let is_wanted = settings.detectors.iter().any(|detector| detector.is_protector());
        let lessons = is_wanted.then(|| Lessons::learn(&trace, schedule, settings));
        Self { trace, schedule, calendar, profiles, lessons }
    }

    /// An hour never watched takes the peer's mean, and a peer never watched has a mean of zero.
    pub fn profile(&self, peer: PeerId) -> &Profile {
        let Some(profile) = self.profiles.get(peer as usize) else { return &BLANK };
        profile.get_or_init(|| {
            let pat = self.calendar.pat([&self.trace.peers()[peer as usize]]);
            let mean = pat.mean_availability().unwrap_or(0.0);
            let mut slots = pat.availabilities();
            let hourly = std::array::from_fn(|_| slots.next().flatten().unwrap_or(mean) as f32);
            Box::new(Profile {
                hourly,
                mean: mean as f32,
                hours_up: pat.online_counts().iter().sum::<f64>() as f32,
            })
        })
    }

    /// The hours from the start of a profile's week to an instant of the replay.
    pub fn hour_of_week(&self, time: Time) -> f64 {
        // The Unix epoch fell on a Thursday.
        let origin =
            if self.trace.wall_clock { Time::ZERO + Span::DAY * 4 } else { self.trace.window().start };
        (self.schedule.to_trace_time(time) - origin).hours().rem_euclid(SLOTS as f64)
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
