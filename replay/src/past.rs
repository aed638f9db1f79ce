//! What policies may know before the replay starts. It is their only way to the trace.

use crate::PeerId;
use crate::schedule::Schedule;
use peertide_analyzer::{Calendar, PatOptions, Permanence};
use peertide_trace::Trace;
use std::sync::OnceLock;

/// Hours rather than the paper's five minutes: a few weeks give too few samples for finer slots.
pub(crate) const SLOTS: usize = 168;

pub(crate) struct Profile {
    /// The chance of being up in each hour of the week.
    pub hourly: [f32; SLOTS],
    pub mean: f32,
}

/// Learned from the training part when first asked for, and shared by all runs.
pub(crate) struct Past<'a> {
    trace: &'a Trace,
    schedule: &'a Schedule,
    calendar: Calendar,
    profiles: Vec<OnceLock<Box<Profile>>>,
    permanence: OnceLock<Permanence>,
}

impl<'a> Past<'a> {
    pub fn new(trace: &'a Trace, schedule: &'a Schedule) -> Self {
        let profiles = trace.peers().iter().map(|_| OnceLock::new()).collect();
        let calendar =
            Calendar::new(trace, schedule.training, &PatOptions::hourly()).expect("hours divide a week");
        Self { trace, schedule, calendar, profiles, permanence: OnceLock::new() }
    }

    pub fn peer_names(&self) -> impl Iterator<Item = &str> {
        self.trace.peers().iter().map(|peer| peer.id())
    }

    /// An hour never watched takes the peer's mean, and a peer never watched has a mean of zero.
    pub fn profile(&self, peer: PeerId) -> &Profile {
        self.profiles[peer as usize].get_or_init(|| {
            let history = &self.trace.peers()[peer as usize];
            let pat = self.calendar.pat([history]);
            let mean = pat.mean_availability().unwrap_or(0.0);
            let mut slots = pat.availabilities();
            let hourly = std::array::from_fn(|_| slots.next().flatten().unwrap_or(mean) as f32);
            Box::new(Profile { hourly, mean: mean as f32 })
        })
    }

    pub fn permanence(&self) -> &Permanence {
        self.permanence.get_or_init(|| {
            Permanence::learn(self.trace, self.schedule.training, self.schedule.permanent_after)
        })
    }
}
