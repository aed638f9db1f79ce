//! Curves over all of a trace's peers.

use crate::slot_sums::SlotSums;
use crate::summary::Tally;
use peertide_trace::{Span, State, Time, Trace};
use serde::Serialize;

/// The mean number of peers in each state during one step of the trace.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct OnlinePoint {
    /// The middle of the step, counted from the start of the trace.
    pub hours: f64,
    /// Peers up.
    pub up: f64,
    /// Peers whose state is unknown.
    pub unknown: f64,
}

pub(crate) fn online_over_time(trace: &Trace) -> Vec<OnlinePoint> {
    const STEPS: usize = 400;
    let window = trace.window();
    let step = (window.length() / STEPS as i64).max(Span::from_micros(1));
    // Rounding leaves a remainder after the last step, which must not wrap around to the first.
    let clipped = |time: Time| (time - window.start).min(step * STEPS as i64);
    let (mut up, mut unknown) = (SlotSums::new(step, STEPS), SlotSums::new(step, STEPS));
    for interval in trace.peers().iter().flat_map(|peer| peer.intervals(window)) {
        let sums = match interval.state {
            State::Up => &mut up,
            State::Unknown => &mut unknown,
            State::Down => continue,
        };
        sums.add(clipped(interval.window.start), clipped(interval.window.end));
    }
    let steps = up.covers().zip(unknown.covers()).enumerate();
    steps
        .map(|(at, (up, unknown))| OnlinePoint { hours: (at as f64 + 0.5) * step.hours(), up, unknown })
        .collect()
}

/// The 0th to the 100th percentile of the peers' own availabilities.
pub(crate) fn availability_percentiles(trace: &Trace) -> Vec<f64> {
    let each =
        trace.peers().iter().filter_map(|peer| Tally::default().add(peer, trace.window()).availability());
    let mut sorted: Vec<_> = each.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let Some(last) = sorted.len().checked_sub(1) else { return Vec::new() };
    (0..=100).map(|percent| sorted[(last * percent + 50) / 100]).collect()
}
