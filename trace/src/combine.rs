//! Several views of the same peers as one trace.

use crate::roster::Roster;
use crate::{Peer, State, Trace, Window};

/// A peer is up where any trace has it up, and otherwise down where any has it down.
/// The traces must share a clock. `None` if there are none.
pub(crate) fn overlay(mut traces: Vec<Trace>) -> Option<Trace> {
    if traces.len() < 2 {
        return traces.pop();
    }
    let window = traces.iter().fold(None, |all, trace| Some(trace.window().hull(all)))?;
    let mut views = Roster::<Vec<(&Peer, Window)>>::new();
    for trace in &traces {
        trace.peers().iter().for_each(|peer| views.entry(peer.id()).push((peer, trace.window())));
    }
    let mut combined =
        Trace::new(window, views.into_entries().map(|(id, views)| overlay_peer(id, &views)).collect());
    combined.wall_clock = traces[0].wall_clock;
    combined.resolution = traces.iter().filter_map(|trace| trace.resolution).max();
    combined.synthetic = traces.iter().find_map(|trace| trace.synthetic.clone());
    Some(combined)
}

fn overlay_peer(id: String, views: &[(&Peer, Window)]) -> Peer {
    let mut peer = Peer::new(id);
    let described = views.iter().map(|(view, _)| &view.attributes).find(|known| **known != peer.attributes);
    peer.attributes = described.cloned().unwrap_or_default();
    let intervals = views.iter().flat_map(|(view, window)| view.intervals(*window));
    let mut edges: Vec<_> =
        intervals.flat_map(|it| [(it.window.start, it.state, 1), (it.window.end, it.state, -1)]).collect();
    edges.sort_unstable_by_key(|(time, ..)| *time);
    let mut views_in_state = [0; 3];
    for (&(start, state, step), &(end, ..)) in edges.iter().zip(edges.iter().skip(1)) {
        views_in_state[state as usize] += step;
        let strongest =
            [State::Up, State::Down].into_iter().find(|&state| views_in_state[state as usize] > 0);
        peer.record(Window::new(start, end), strongest.unwrap_or(State::Unknown));
    }
    peer
}
