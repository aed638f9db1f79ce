//! What a log says under one name, and the peers that this becomes.

use super::sample::StateSample;
use super::spans;
use crate::context::ReadContext;
use crate::model::{Attributes, Peer, State, Time, Window};
use std::borrow::Cow;

#[derive(Default)]
pub(crate) struct Entries {
    pub attributes: Attributes,
    /// One bit for each further column of a table, set if this peer's rows differ in it.
    pub varies_in: u64,
    /// Each lasts until the peer is listed as up again, or else for good.
    pub failures: Vec<Time>,
    /// When another device took the name.
    pub replacements: Vec<Time>,
    /// The first of its samples that a monitor would have deleted by now, were it older.
    pub first_routine: Option<Time>,
    pub(super) spans: Vec<(Window, State)>,
    /// Intervals that had not ended when the log did.
    pub(super) unfinished: Vec<(Time, State)>,
    pub(super) samples: Vec<StateSample>,
    /// What probes that were not kept as samples say.
    pub(super) probed: Vec<(Window, State)>,
}

impl Entries {
    pub fn rows(&self) -> usize {
        self.spans.len() + self.unfinished.len() + self.samples.len()
    }

    /// The samples before the first routine one are changes, each of which holds until the next.
    pub(super) fn take_out_changes(&mut self) {
        let changes =
            self.samples.partition_point(|it| self.first_routine.is_none_or(|first| it.time < first));
        let pairs = self.samples.windows(2).take(changes);
        self.probed.extend(pairs.map(|pair| (Window::new(pair[0].time, pair[1].time), pair[0].state)));
        self.samples.drain(..changes.min(self.samples.len().saturating_sub(1)));
    }

    /// Without the replacements of a device that is up, which start no session and are no sign of probing.
    pub(super) fn samples_but_for_swaps(&self) -> Cow<'_, [StateSample]> {
        let mut samples = Cow::Borrowed(&self.samples[..]);
        if !self.replacements.is_empty() {
            samples.to_mut().dedup_by(|it, before| {
                before.state == State::Up && it.state == State::Up && self.replacements.contains(&it.time)
            });
        }
        samples
    }

    /// Its samples must have become intervals. The time that no entry covers is `background`.
    pub(super) fn into_peers(
        self,
        id: String,
        whole: Window,
        background: State,
        context: &mut ReadContext<'_>,
    ) -> Vec<Peer> {
        context.count("intervals without an end, taken to last until the trace does", self.unfinished.len());
        let (mut spans, mut gone_since) = (self.spans, None);
        spans::normalize(&mut spans, context);
        spans.extend(self.unfinished.iter().map(|&(start, state)| (Window::new(start, whole.end), state)));
        spans.extend(self.probed);
        for time in self.failures {
            let later = spans.iter().filter(|(it, state)| *state == State::Up && it.end > time);
            let listed_again = later.map(|(it, _)| it.start.max(time)).min();
            spans.push((Window::new(time, listed_again.unwrap_or(whole.end)), State::Down));
            gone_since = gone_since.or(listed_again.is_none().then_some(time));
        }
        let mut peer = spans::to_peer(id, spans.into_iter(), whole, background);
        (peer.attributes, peer.gone_since) = (self.attributes, gone_since);
        split_where_replaced(peer, self.replacements, whole)
    }
}

/// The first keeps the name, and the later ones get `#2` and so on. Each is gone for good from its last session on.
fn split_where_replaced(peer: Peer, mut times: Vec<Time>, whole: Window) -> Vec<Peer> {
    times.retain(|&time| whole.start < time && time < whole.end);
    times.sort_unstable();
    times.dedup();
    if times.is_empty() {
        return vec![peer];
    }
    let edges = [&[whole.start], &times[..], &[whole.end]].concat();
    let each = edges.windows(2).zip(1..).map(|(edges, number)| {
        let mut part = Peer::new(if number == 1 { peer.id.clone() } else { format!("{}#{number}", peer.id) });
        part.attributes = peer.attributes.clone();
        peer.intervals(Window::new(edges[0], edges[1])).for_each(|it| part.record(it.window, it.state));
        part.record(Window::new(edges[1], whole.end), State::Down);
        let last = part.intervals(whole).last().map(|it| it.window.start);
        part.gone_since = if edges[1] < whole.end { last } else { peer.gone_since };
        part
    });
    each.collect()
}
