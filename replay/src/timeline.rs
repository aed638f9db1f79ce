//! A trace as the stream of events that drives the engine.

use crate::PeerId;
use crate::schedule::Schedule;
use peertide_trace::{Span, State, Time, Trace};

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
    Down {
        permanent: bool,
    },
    /// The peer is no longer watched. If it was up, it keeps serving but is not chosen for new
    /// fragments. If it was down, its absence stops growing.
    Unobserved,
    StillDown,
}

/// Every change up to the end of the replay, in order. Those at or before zero set the scene.
pub(crate) fn events(trace: &Trace, schedule: &Schedule) -> Vec<Event> {
    let (mut all, mut own) = (Vec::new(), Vec::new());
    for (peer, history) in (0..).zip(trace.peers()) {
        own.clear();
        // The departure that has had no return yet, and for how long the peer was seen down since.
        let mut absence: Option<(usize, Span)> = None;
        for interval in history.intervals(trace.window()).skip_while(|it| it.state != State::Up) {
            let [time, end] =
                [interval.window.start, interval.window.end].map(|it| schedule.to_replay_time(it));
            let change = match interval.state {
                State::Up => Change::Up,
                State::Down => Change::StillDown,
                State::Unknown => Change::Unobserved,
            };
            own.push(Event { time, peer, change });
            if interval.state == State::Up {
                absence = None;
            } else if interval.state == State::Down {
                let (departure, length) = absence.get_or_insert((own.len() - 1, Span::ZERO));
                *length += end - time;
                own[*departure].change = Change::Down { permanent: *length > schedule.permanent_after };
            }
        }
        let scene = own.iter().rposition(|event| event.time <= Time::ZERO && event.change == Change::Up);
        let needed = own[scene.unwrap_or(0)..].iter();
        all.extend(needed.take_while(|event| event.time < Time::ZERO + schedule.duration));
    }
    all.sort_by_key(|event: &Event| event.time);
    all
}

/// The share of the replay, over peers that have been up, in which a peer's state is assumed.
pub(crate) fn assumed_share(trace: &Trace, schedule: &Schedule) -> f64 {
    let clipped = |time| schedule.to_replay_time(time).clamp(Time::ZERO, Time::ZERO + schedule.duration);
    let (mut assumed, mut all) = (0.0, 0.0);
    for peer in trace.peers() {
        for interval in peer.intervals(trace.window()).skip_while(|it| it.state != State::Up) {
            let hours = (clipped(interval.window.end) - clipped(interval.window.start)).hours();
            assumed += if interval.state == State::Unknown { hours } else { 0.0 };
            all += hours;
        }
    }
    assumed / all
}
