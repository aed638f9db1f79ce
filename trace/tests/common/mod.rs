use peertide_trace::{Span, State, Trace};

/// One letter for each `step` of the peer's history.
pub fn picture(trace: &Trace, peer: usize, step: Span) -> String {
    let letters = trace.peers()[peer].intervals(trace.window()).map(|interval| {
        let letter = match interval.state {
            State::Up => "U",
            State::Down => "d",
            State::Unknown => "?",
        };
        letter.repeat((interval.window.length() / step).round() as usize)
    });
    letters.collect()
}
