//! Intervals that may overlap, as one history.

use crate::context::ReadContext;
use crate::model::{Peer, Span, State, Window};

/// Drops what has no length, and counts that and what will be joined.
pub(crate) fn normalize(spans: &mut Vec<(Window, State)>, context: &mut ReadContext<'_>) {
    let listed = spans.len();
    spans.retain(|(window, _)| window.length() > Span::ZERO);
    context.count("intervals of zero length, left out", listed - spans.len());
    spans.sort_unstable_by_key(|&(window, state)| (window.start, window.end, state as u8));
    let distinct = spans.len();
    spans.dedup();
    context.count("duplicates, left out", distinct - spans.len());
    let mut furthest: Option<(Window, State)> = None;
    for &(window, state) in spans.iter() {
        let joined = furthest
            .is_some_and(|(last, same)| window.start < last.end || window.start == last.end && state == same);
        context.count("intervals that overlap or continue another, joined with it", usize::from(joined));
        furthest = furthest.filter(|(last, _)| last.end > window.end).or(Some((window, state)));
    }
}

/// Has each outage go on through the gap that follows it, wherever any peer's state is known.
pub(super) fn prolong_outages(peers: Vec<&mut Vec<(Window, State)>>) {
    let mut watched: Vec<_> =
        peers.iter().flat_map(|spans| spans.iter().map(|(window, _)| *window)).collect();
    watched.sort_unstable_by_key(|window| window.start);
    watched.dedup_by(|next, last| {
        let is_joined = next.start <= last.end;
        last.end = if is_joined { last.end.max(next.end) } else { last.end };
        is_joined
    });
    for spans in peers {
        spans.sort_by_key(|(window, _)| window.start);
        let next_starts =
            spans.iter().skip(1).map(|(next, _)| next.start).chain(watched.last().map(|it| it.end));
        let gaps = spans
            .iter()
            .zip(next_starts)
            .filter(|((window, state), next)| *state == State::Down && window.end < *next);
        let parts = gaps.flat_map(|((window, _), next)| {
            let within = watched.iter().filter(move |it| it.end > window.end && it.start < next);
            within.map(move |it| (Window::new(it.start.max(window.end), it.end.min(next)), State::Down))
        });
        spans.extend(parts.collect::<Vec<_>>());
    }
}

/// Where intervals disagree, up beats down and down beats unknown. The rest of `whole` is `background`.
pub(crate) fn to_peer(
    id: String,
    spans: impl Iterator<Item = (Window, State)>,
    whole: Window,
    background: State,
) -> Peer {
    let mut edges = vec![(whole.start, background, 0)];
    edges.extend(spans.flat_map(|(window, state)| [(window.start, state, 1), (window.end, state, -1)]));
    edges.push((whole.end, background, 0));
    edges.sort_by_key(|(time, ..)| *time);
    let (mut peer, mut covering) = (Peer::new(id), [0; 3]);
    for (&(start, state, step), &(end, ..)) in edges.iter().zip(&edges[1..]) {
        covering[state as usize] += step;
        peer.record(
            Window::new(start, end),
            State::ALL.into_iter().find(|&it| covering[it as usize] > 0).unwrap_or(background),
        );
    }
    peer.shrink_to_fit();
    peer
}
