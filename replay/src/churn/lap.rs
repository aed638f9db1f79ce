//! The scored part of a trace, ready to be played again and again.
//!
//! It leaves out any start or end in which under a third of the usual peers are watched. A warm-up has at most 60 laps or
//! 8 million events.

use super::event::{Event, Transition};
use super::matching::FEATURES;
use super::recorded::history_events;
use super::schedule::Schedule;
use peertide_analyzer::Permanence;
use peertide_trace::{Span, Time, Trace, Window};
use std::f64::consts::TAU;

/// A peer that is not watched for longer has left the record.
const LONGEST_GAP: Span = Span::DAY;

const PRIOR_HOURS: f64 = 12.0;

/// A peer that is online, or has not been away for long enough to be given up.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub row: u32,
    pub session_start: Time,
    pub away_since: Option<Time>,
    /// Of its past alone, so that its future is a fair sample of the futures of such peers.
    pub features: [f32; FEATURES],
}

pub(crate) struct LapEnd {
    pub(super) length: Span,
    pub(super) members: Vec<Member>,
}

pub(crate) struct Lap<'a> {
    pub(super) trace: &'a Trace,
    /// The part of the trace that may be read.
    known: Window,
    /// After zero and up to the length, with the trace's rows as peers. No departure is marked as permanent.
    pub(super) events: Vec<Event>,
    pub(super) at_start: Vec<Member>,
    pub(super) end: LapEnd,
    pub(super) permanence: Permanence,
    /// No row from here on was up in training.
    pub(super) first_untrained: u32,
}

impl<'a> Lap<'a> {
    pub fn event_count(&self) -> usize {
        self.events.len()
    }

    /// Reads nothing of the trace beyond the lap's end.
    pub fn new(trace: &'a Trace, schedule: &Schedule) -> Self {
        let length = schedule.scored.length();
        let known = Window::new(trace.window().start, schedule.to_trace_time(Time::ZERO + length));
        let mut lap = Self {
            trace,
            known,
            events: Vec::new(),
            at_start: Vec::new(),
            end: LapEnd { length, members: Vec::new() },
            first_untrained: 0,
            permanence: Permanence::learn(trace, known, schedule.permanent_after),
        };
        for row in 0..trace.peers().len() as u32 {
            let own = lap.events_of(row, schedule);
            if own.first().is_some_and(|event| event.time <= Time::ZERO) {
                lap.first_untrained = row + 1;
            }
            lap.at_start.extend(member_at(&own, Time::ZERO, schedule));
            lap.end.members.extend(member_at(&own, Time::ZERO + length, schedule));
            lap.events.extend(own.into_iter().filter(|event| event.time > Time::ZERO));
        }
        lap.events.sort_by_key(|event| event.time);
        lap
    }

    pub fn cut_short(&self, length: Span, schedule: &Schedule) -> LapEnd {
        let member = |row| member_at(&self.events_of(row, schedule), Time::ZERO + length, schedule);
        LapEnd { length, members: (0..self.trace.peers().len() as u32).filter_map(member).collect() }
    }

    fn events_of(&self, row: u32, schedule: &Schedule) -> Vec<Event> {
        let events = history_events(row, &self.trace.peers()[row as usize], self.known, schedule);
        with_retirements(events, Time::ZERO + self.end.length)
    }
}

/// Ends a peer's record at each long gap, and starts a new one with its next session.
fn with_retirements(mut events: Vec<Event>, end: Time) -> Vec<Event> {
    let (mut kept, mut is_retired) = (0, false);
    for at in 0..events.len() {
        let Event { time, change, .. } = events[at];
        let gap = events.get(at + 1).map_or(end, |next| next.time) - time;
        let change = match change {
            Transition::Up if is_retired => Transition::Joined,
            _ if is_retired => continue,
            Transition::Unobserved if gap > LONGEST_GAP => Transition::Retired,
            Transition::Down { .. } => Transition::Down { permanent: false },
            other => other,
        };
        (events[kept], is_retired) = (Event { change, ..events[at] }, change == Transition::Retired);
        kept += 1;
    }
    events.truncate(kept);
    events
}

fn member_at(events: &[Event], now: Time, schedule: &Schedule) -> Option<Member> {
    // Both ends of the lap look back equally far, and the start has only the training part behind it.
    let memory = schedule.train.max(Span::MINUTE);
    let past = &events[..events.partition_point(|event| event.time <= now)];
    let (mut joined, mut session_start, mut away_since) = (now, now, None);
    let mut sums = [0.0; 5];
    for (at, event) in past.iter().enumerate() {
        match event.change {
            Transition::Joined => {
                (joined, session_start, away_since, sums) = (event.time, event.time, None, [0.0; 5])
            }
            Transition::Up if away_since.is_some() => (session_start, away_since) = (event.time, None),
            Transition::Down { .. } => away_since = Some(event.time),
            _ => {}
        }
        let until = past.get(at + 1).map_or(now, |next| next.time);
        if away_since.is_none() && until > now - memory {
            add_session(&mut sums, Window::new(event.time.max(now - memory), until));
        }
    }
    let latest = past.last().filter(|event| event.change != Transition::Retired)?;
    if away_since.is_some_and(|since| now - since > schedule.permanent_after) {
        return None;
    }
    let (age, in_state) =
        ((now - joined).min(memory), (now - away_since.unwrap_or(session_start)).min(memory));
    // A newcomer's few hours say little, so each figure leans towards that of an ordinary peer.
    sums[0] += PRIOR_HOURS / 2.0;
    let [level, day_cos, day_sin, week_cos, week_sin] =
        sums.map(|sum| 2.0 * sum / (age.hours() + PRIOR_HOURS));
    let on_log_scale = |span: Span| span.hours().ln_1p() / memory.hours().ln_1p();
    let features =
        [level, day_cos, day_sin, week_cos, week_sin, on_log_scale(age), on_log_scale(in_state) / 2.0];
    Some(Member { row: latest.peer, session_start, away_since, features: features.map(|it| it as f32) })
}

/// Adds its hours, and their Fourier components for a day and for a week.
fn add_session(sums: &mut [f64; 5], session: Window) {
    sums[0] += session.length().hours();
    for (at, period) in [(1, Span::DAY), (3, Span::WEEK)] {
        let [from, until] = [session.start, session.end].map(|time| TAU * ((time - Time::ZERO) / period));
        sums[at] += (until.sin() - from.sin()) * period.hours() / TAU;
        sums[at + 1] += (from.cos() - until.cos()) * period.hours() / TAU;
    }
}
