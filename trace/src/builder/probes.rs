//! Probes at times of their own, as intervals.

use super::sample::StateSample;
use crate::model::{Span, State, Time, Window};

/// So many like gaps in a row are a slower cadence, and not a run of missed probes.
const GAPS_OF_A_CADENCE: usize = 5;

/// How far apart probes are.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cadence {
    pub usual: Span,
    /// The user has given it, so the probes' own times do not change it.
    pub is_fixed: bool,
}

/// The median time between two probes of a peer. Each peer's marks must be in order of time.
pub(crate) fn usual_interval<'a>(peers: impl Iterator<Item = &'a [StateSample]>) -> Option<Span> {
    let gaps = peers.flat_map(|samples| {
        // From all of the time, in case the cadence changes.
        let stride = samples.len() / 1000 + 1;
        samples.windows(2).step_by(stride | 1).map(|pair| pair[1].time - pair[0].time)
    });
    median(gaps.filter(|&gap| gap > Span::ZERO).take(1_000_000).collect())
}

pub(crate) fn median(mut spans: Vec<Span>) -> Option<Span> {
    let middle = spans.len().checked_sub(1)? / 2;
    Some(*spans.select_nth_unstable(middle).1)
}

/// Whether no probe was missed in a gap. One that comes a little late has not been.
pub fn is_on_time(gap: Span, interval: Span) -> bool {
    gap < interval + interval / 2
}

impl Cadence {
    /// For each of some distinct times in order, the interval at which probes were then due.
    fn intervals(self, times: &[Time]) -> Vec<Span> {
        let mut intervals = vec![self.usual; times.len()];
        let gaps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let (mut start, mut settled) = (0, 0);
        while !self.is_fixed && start < gaps.len() {
            let gap = gaps[start];
            let is_like = |other: &&Span| (**other - gap).max(gap - **other) <= gap / 10;
            let run = gaps[start..].iter().take_while(is_like).count();
            if run >= GAPS_OF_A_CADENCE && !is_on_time(gap, self.usual) {
                // It also holds across missed probes on both sides, up to a gap that is too short for it.
                let fits = |other: &&Span| is_on_time(gap, **other);
                let before = gaps[settled..start].iter().rev().take_while(fits).count();
                let end = start + gaps[start..].iter().take_while(fits).count();
                let until = if end == gaps.len() { times.len() } else { end };
                intervals[start - before..until].fill(gap);
                settled = start + run;
            }
            start += run;
        }
        intervals
    }

    /// The time for which the probes at each of some distinct times hold: until the next or, if one was missed, for one interval.
    pub(super) fn windows(self, times: &[Time]) -> Vec<Window> {
        let each = times.iter().zip(self.intervals(times)).enumerate().map(|(at, (&start, interval))| {
            let next = times.get(at + 1).filter(|&&next| is_on_time(next - start, interval));
            Window::new(start, next.copied().unwrap_or(start + interval))
        });
        each.collect()
    }

    /// The samples must be in order of time. Intervals that continue each other are joined.
    pub fn to_spans(self, samples: &[StateSample]) -> Vec<(Window, State)> {
        let instants = || samples.chunk_by(|a, b| a.time == b.time);
        let times: Vec<_> = instants().map(|instant| instant[0].time).collect();
        let mut spans = Vec::new();
        for (instant, window) in instants().zip(self.windows(&times)) {
            instant.iter().for_each(|sample| push_joined(&mut spans, window, sample.state));
        }
        spans
    }
}

pub(super) fn push_joined(spans: &mut Vec<(Window, State)>, window: Window, state: State) {
    match spans.last_mut() {
        Some((last, same)) if *same == state && last.end == window.start => last.end = window.end,
        _ => spans.push((window, state)),
    }
}
