//! For how long objects had each number of holders online, which gives their availability under any quorum.

use super::counts::Counts;
use peertide_trace::{Span, Time};

/// Object-hours, by a number of holders.
#[derive(Clone, Default)]
pub(crate) struct HoursOnline {
    seen: Vec<f64>,
    /// With those that nobody watches.
    possible: Vec<f64>,
}

impl HoursOnline {
    /// The object-hours with a quorum, and those that were sure to have one or not.
    pub fn available_and_decided(&self, quorum: usize) -> (f64, f64) {
        let available: f64 = self.seen.iter().skip(quorum).sum();
        (available, available + self.possible.iter().take(quorum).sum::<f64>().max(0.0))
    }

    #[inline]
    fn add(&mut self, counts: Counts, hours: f64) {
        let possible = counts.seen() + counts.unwatched();
        if possible >= self.possible.len() {
            self.seen.resize(possible + 1, 0.0);
            self.possible.resize(possible + 1, 0.0);
        }
        self.seen[counts.seen()] += hours;
        self.possible[possible] += hours;
    }
}

pub(crate) struct OnlineCounts {
    /// The start of the first batch of time, and the end of each.
    edges: Vec<Time>,
    /// Those that have ended.
    pub batches: Vec<HoursOnline>,
    /// While an object has a count, the time at which it got that is still subtracted.
    current: HoursOnline,
    /// How often an object was left with 0, 1, … holders that may be online.
    pub falls_to: Vec<u64>,
}

impl OnlineCounts {
    pub fn new(edges: Vec<Time>) -> Self {
        Self { edges, batches: Vec::new(), current: HoursOnline::default(), falls_to: Vec::new() }
    }

    /// Ends the batches that are over. `all` are the objects' counts until now.
    pub fn advance(&mut self, all: &[Counts], now: Time) {
        while let [start, end, ..] = self.edges[self.batches.len()..]
            && end <= now
        {
            all.iter().for_each(|&counts| self.current.add(counts, (end - start).hours()));
            self.batches.push(std::mem::take(&mut self.current));
        }
    }

    /// `change` is about to be added to the counts of some objects.
    #[inline(never)]
    pub fn note(&mut self, all: &[Counts], objects: &[u32], change: Counts, now: Time) {
        self.advance(all, now);
        let elapsed = now - self.edges[self.batches.len()];
        if elapsed < Span::ZERO {
            return;
        }
        let hours = elapsed.hours();
        for old in objects.iter().map(|&object| all[object as usize]) {
            let new = old.plus(change);
            self.current.add(old, hours);
            self.current.add(new, -hours);
            let possible = new.seen() + new.unwatched();
            if possible < old.seen() + old.unwatched() {
                self.falls_to.resize(self.falls_to.len().max(possible + 1), 0);
                self.falls_to[possible] += 1;
            }
        }
    }
}
