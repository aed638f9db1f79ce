//! Gives newcomers the numbers of peers that are long gone, which keeps a run's tables small on a trace of many brief peers.

use super::event::{Event, Transition};
use super::schedule::Schedule;
use crate::types::{NOBODY, PeerId};
use std::collections::VecDeque;

/// Numbers below `first_reusable` stay as they are. Returns the former number of each peer, in the order in which they join.
pub(super) fn reuse_numbers(
    events: &mut [Event],
    first_reusable: PeerId,
    schedule: &Schedule,
) -> Vec<PeerId> {
    let count = events.iter().map(|it| it.peer as usize + 1).max().unwrap_or(0);
    let mut last_events = vec![0; count];
    events.iter().enumerate().for_each(|(at, event)| last_events[event.peer as usize] = at);
    let (mut numbers, mut next_unused, mut joining) = (vec![NOBODY; count], first_reusable, Vec::new());
    // Each with the time by which the engine has expelled its last peer.
    let mut released = VecDeque::new();
    for (at, event) in events.iter_mut().enumerate() {
        let Event { time, peer, change } = *event;
        joining.extend((change == Transition::Joined).then_some(peer));
        if peer < first_reusable {
            continue;
        }
        if numbers[peer as usize] == NOBODY {
            let reused = released.pop_front_if(|(expelled_by, _)| *expelled_by < time);
            numbers[peer as usize] = reused.map_or(next_unused, |(_, number)| number);
            next_unused += PeerId::from(reused.is_none());
        }
        event.peer = numbers[peer as usize];
        if last_events[peer as usize] == at && matches!(change, Transition::Down { .. } | Transition::Retired)
        {
            released.push_back((time + schedule.permanent_after + schedule.check_every * 2, event.peer));
        }
    }
    joining
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Periods;
    use peertide_trace::{Span, Time, Window};

    #[test]
    fn a_number_is_reused_only_if_its_peer_is_untrained_expelled_and_never_back() {
        let day = |count: i64| Time::ZERO + Span::DAY * count;
        let periods = Periods {
            train: Some(Span::DAY),
            warm_up: Span::ZERO,
            duration: Some(Span::DAY * 50),
            permanent_after: Some(Span::DAY * 5),
            check_every: None,
        };
        let schedule = Schedule::of_generated(Window::new(day(0), day(60)), periods).unwrap();
        let (joined, down, up) = (Transition::Joined, Transition::Down { permanent: true }, Transition::Up);
        let given =
            [(0, 0, joined), (0, 7, joined), (0, 8, joined), (1, 0, down), (1, 7, down), (2, 8, down)]
                .into_iter()
                .chain([(7, 9, joined), (8, 10, joined), (20, 11, joined), (30, 7, up)]);
        let mut events: Vec<_> =
            given.map(|(at, peer, change)| Event { time: day(at), peer, change }).collect();
        assert_eq!(reuse_numbers(&mut events, 1, &schedule), [0, 7, 8, 9, 10, 11]);
        assert_eq!(events.iter().map(|it| it.peer).collect::<Vec<_>>(), [0, 1, 2, 0, 1, 2, 3, 2, 4, 1]);
    }
}
