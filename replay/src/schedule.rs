//! Divides a trace into training, replay and a tail, on a clock that stops while nobody is watched.
//!
//! The tail is as long as the permanence threshold. It is not replayed: it only shows whether the
//! peers that are away at the end of the replay come back.

use crate::{Error, Settings};
use peertide_analyzer::Permanence;
use peertide_trace::{Span, State, Time, Trace, Window};
use std::collections::BTreeMap;

const MOST_CHECKS: f64 = 1e7;

pub(crate) struct Schedule {
    /// The stretches in which some peer's state is known, each with the watched time before it.
    watched: Vec<(Window, Span)>,
    pub training: Window,
    pub train: Span,
    pub duration: Span,
    pub permanent_after: Span,
    pub check_every: Span,
}

impl Schedule {
    pub fn new(trace: &Trace, settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        let (watched, total) = watched_stretches(trace);
        let permanent_after =
            settings.permanent_after.unwrap_or_else(|| Permanence::default_threshold(total));
        let train = settings.train.unwrap_or_else(|| rounded_down(total / 5 * 2));
        let room = total - train - permanent_after;
        let duration = settings.duration.unwrap_or(room);
        if room <= Span::ZERO || duration > room {
            let [total, train, tail, room] =
                [total, train, permanent_after, room.max(Span::ZERO)].map(Span::to_rounded_string);
            return Err(Error::UnfitTrace(format!(
                "the trace watches peers for {total}, which leaves {room} to replay after {train} of training and \
                 {tail} to see who returns; lower --duration, --train or --permanent-after"
            )));
        }
        let check_every = settings
            .check_every
            .unwrap_or_else(|| rounded_down(duration / 48).clamp(Span::from_micros(1), Span::HOUR));
        if check_every >= duration || duration / check_every > MOST_CHECKS {
            return Err(Error::UnfitTrace(format!(
                "check-every must be shorter than the replay of {}, and give at most {MOST_CHECKS} checks",
                duration.to_rounded_string()
            )));
        }
        let (stretch, before) = watched[watched.partition_point(|(_, before)| *before <= train) - 1];
        let training = Window::new(trace.window().start, stretch.start + (train - before));
        Ok(Self { watched, training, train, duration, permanent_after, check_every })
    }

    /// A time of the trace on the replay's clock, which is zero when training ends.
    pub fn to_replay_time(&self, time: Time) -> Time {
        let latest = self.watched.partition_point(|(stretch, _)| stretch.start <= time).checked_sub(1);
        let elapsed = latest.map_or(Span::ZERO, |at| {
            let (stretch, before) = self.watched[at];
            before + (time.min(stretch.end) - stretch.start)
        });
        Time::ZERO + elapsed - self.train
    }
}

fn watched_stretches(trace: &Trace) -> (Vec<(Window, Span)>, Span) {
    let window = trace.window();
    let mut steps = BTreeMap::from([(window.start, 0), (window.end, 0)]);
    let intervals = trace.peers().iter().flat_map(|peer| peer.intervals(window));
    for interval in intervals.filter(|interval| interval.state == State::Unknown) {
        *steps.entry(interval.window.start).or_default() += 1_isize;
        *steps.entry(interval.window.end).or_default() -= 1;
    }
    let (mut stretches, mut total, mut unknown) = (Vec::new(), Span::ZERO, 0);
    for ((&start, step), &end) in steps.iter().zip(steps.keys().skip(1)) {
        unknown += step;
        if unknown < trace.peers().len() as isize {
            stretches.push((Window::new(start, end), total));
            total += end - start;
        }
    }
    (stretches, total)
}

/// Drops what is beyond two or so digits, so that a default reads well in results.
fn rounded_down(span: Span) -> Span {
    let unit = [Span::DAY, Span::HOUR, Span::MINUTE, Span::SECOND].into_iter().find(|&unit| span >= unit * 5);
    unit.map_or(span, |unit| unit * (span / unit) as i64)
}
