//! Starts and ends, paired into intervals.

use super::Mark;
use crate::input::Notes;
use crate::{State, Time, Window};

/// The intervals in state `listed`, over all of a peer's devices. One that is never closed lasts until `end`.
pub(super) fn pair(
    marks: &mut [Mark],
    listed: State,
    end: Time,
    notes: &mut Notes<'_>,
) -> Vec<(Window, State)> {
    marks.sort_by_key(|mark| (mark.device, mark.time));
    let mut spans = Vec::new();
    for device in marks.chunk_by(|a, b| a.device == b.device) {
        let opens = |marks: &[Mark]| marks.iter().filter(|mark| mark.state == listed).count();
        // Where every start has an end, two starts in a row are overlapping intervals. Otherwise
        // an end was lost, and waiting for it would leave the interval open for good.
        let nested = 2 * opens(device) == device.len();
        let (mut depth, mut since) = (0, Time::ZERO);
        for instant in device.chunk_by(|a, b| a.time == b.time) {
            let (now, starts, was_open) = (instant[0].time, opens(instant), depth > 0);
            let ends = instant.len() - starts;
            // The order of rows within an instant means nothing, so a start and an end cancel.
            let cancelled = starts.min(ends);
            notes.count("intervals of zero length, left out", cancelled);
            let (starts, ends) = (starts - cancelled, ends - cancelled);
            notes.count(
                "starts (such as logins) while already started, joined",
                starts.saturating_sub(usize::from(!was_open)),
            );
            notes.count(
                "ends without a start (such as logouts without a login), left out",
                ends.saturating_sub(depth),
            );
            depth = (depth + starts).saturating_sub(ends).min(if nested { usize::MAX } else { 1 });
            match (was_open, depth > 0) {
                (false, true) => since = now,
                (true, false) => spans.push((Window::new(since, now), listed)),
                _ => {}
            }
        }
        spans.extend((depth > 0).then_some((Window::new(since, end), listed)));
    }
    spans
}
