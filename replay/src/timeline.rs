//! A trace as the stream of events that drives the engine.

use crate::PeerId;
use crate::schedule::Schedule;
use peertide_trace::{State, Time, Trace};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Event {
    pub time: Time,
    pub peer: PeerId,
    pub change: Change,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    /// Also follows `Unobserved` when the peer turns out to be still up.
    Up,
    /// `permanent` comes from the future: only the oracle and the scores may use it.
    Down { permanent: bool },
    /// A peer that was up is no longer watched. It keeps serving, but gets no new fragments.
    Unobserved,
}

/// Every change up to the end of the replay, in order. Those at or before zero set the scene.
pub(crate) fn events(trace: &Trace, schedule: &Schedule) -> Vec<Event> {
    let (mut all, mut own) = (Vec::new(), Vec::new());
    for (peer, history) in (0..).zip(trace.peers()) {
        own.clear();
        for interval in history.intervals(trace.window()) {
            let time = schedule.to_replay_time(interval.window.start);
            let previous = own.last().map(|last: &Event| last.change);
            let change = match (interval.state, previous) {
                (State::Up, _) => Change::Up,
                (State::Down, Some(Change::Up | Change::Unobserved)) => Change::Down { permanent: true },
                (State::Unknown, Some(Change::Up)) => Change::Unobserved,
                _ => continue,
            };
            if let Some(Event { time: left, change: Change::Down { permanent }, .. }) = own.last_mut() {
                *permanent = time - *left > schedule.permanent_after;
            }
            own.push(Event { time, peer, change });
        }
        let scene = own.iter().rposition(|event| event.time <= Time::ZERO && event.change == Change::Up);
        let needed = own[scene.unwrap_or(0)..].iter();
        all.extend(needed.take_while(|event| event.time < Time::ZERO + schedule.duration));
    }
    all.sort_by_key(|event: &Event| event.time);
    all
}
