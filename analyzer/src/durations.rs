//! The lengths of sessions and outages, with censoring.

use peertide_trace::{State, Trace, Window};
use serde::Serialize;
use std::fmt;

/// Which lengths are meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Episode {
    /// Sessions.
    Uptime,
    /// Outages, whose length is the time to recovery (TTR).
    Downtime,
}

impl fmt::Display for Episode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Uptime => "uptime",
            Self::Downtime => "downtime",
        })
    }
}

/// Lengths in hours, each list ascending.
#[derive(Debug, Default)]
pub(crate) struct Durations {
    pub completed: Vec<f64>,
    /// Lower bounds: the start was seen and the end was not.
    pub open: Vec<f64>,
    /// How many were under way when observation began. Long episodes are the likelier to be
    /// caught so, and their age is unknown, so using them would bias every estimate upwards.
    pub already_begun: usize,
}

impl Durations {
    pub fn censored(trace: &Trace, window: Window, episode: Episode) -> Self {
        Self::collect(trace, window, episode, false)
    }

    /// As the literature does it: every session, and every gap between two sessions, is exact.
    pub fn naive(trace: &Trace, episode: Episode) -> Self {
        let mut durations = Self::collect(trace, trace.window(), episode, episode == Episode::Uptime);
        durations.open.clear();
        durations
    }

    fn collect(trace: &Trace, window: Window, episode: Episode, all_exact: bool) -> Self {
        let state = if episode == Episode::Uptime { State::Up } else { State::Down };
        let mut found = Self::default();
        for peer in trace.peers() {
            // The time before a peer's first session is no outage.
            let life = peer.intervals(window).skip_while(|interval| interval.state != State::Up);
            for interval in life.filter(|interval| interval.state == state) {
                let hours = interval.window.length().hours();
                match (interval.start_seen || all_exact, interval.end_seen || all_exact) {
                    (true, true) => found.completed.push(hours),
                    (true, false) => found.open.push(hours),
                    (false, _) => found.already_begun += 1,
                }
            }
        }
        found.completed.sort_unstable_by(f64::total_cmp);
        found.open.sort_unstable_by(f64::total_cmp);
        found
    }

    pub fn len(&self) -> usize {
        self.completed.len() + self.open.len()
    }

    pub fn longest(&self) -> Option<f64> {
        self.completed.last().into_iter().chain(self.open.last()).copied().reduce(f64::max)
    }

    /// The share of the completed lengths that exceed `hours`.
    pub fn completed_above(&self, hours: f64) -> Option<f64> {
        let (all, within) = (self.completed.len(), self.completed.partition_point(|&length| length <= hours));
        (all > 0).then(|| (all - within) as f64 / all as f64)
    }
}
