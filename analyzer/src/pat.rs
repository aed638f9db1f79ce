//! The Peer Availability Table of Song et al., section IV-B: for each slot of the week, online
//! count over verification count.

use crate::Error;
use crate::slot_sums::SlotSums;
use peertide_trace::{Peer, Span, State, Time, Trace, Window};

/// A weekly availability table. Counts are in whole slots, so a peer that is up for half of a
/// slot in one week adds 0.5. Unknown time adds to neither count.
///
/// Slot 0 starts on Monday at 00:00 UTC or, without a wall clock, at the start of the trace.
#[derive(Debug, Clone, PartialEq)]
pub struct Pat {
    online: Vec<f64>,
    verified: Vec<f64>,
}

impl Pat {
    /// The number of slots of this length in a week.
    pub fn slots_in_week(slot: Span) -> Result<usize, Error> {
        if slot < Span::MINUTE || Span::WEEK.micros() % slot.micros() != 0 {
            return Err(Error::InvalidOption(format!(
                "a slot of {slot} does not divide a week or is under a minute; use one such as 5m or 1h"
            )));
        }
        Ok((Span::WEEK / slot) as usize)
    }

    /// The table of one of the trace's peers within `window`, or of several pooled.
    pub fn of<'a>(
        peers: impl IntoIterator<Item = &'a Peer>,
        trace: &Trace,
        window: Window,
        slot: Span,
    ) -> Result<Self, Error> {
        let slots = Self::slots_in_week(slot)?;
        // The Unix epoch fell on a Thursday.
        let origin = if trace.wall_clock { Time::ZERO + Span::DAY * 4 } else { trace.window().start };
        let (mut online, mut verified) = (SlotSums::new(slot, slots), SlotSums::new(slot, slots));
        for interval in peers.into_iter().flat_map(|peer| peer.intervals(window)) {
            let (from, to) = (interval.window.start - origin, interval.window.end - origin);
            if interval.state != State::Unknown {
                verified.add(from, to);
            }
            if interval.state == State::Up {
                online.add(from, to);
            }
        }
        Ok(Self { online: online.covers().collect(), verified: verified.covers().collect() })
    }

    /// For each slot, how many times over the peer was up.
    pub fn online_counts(&self) -> &[f64] {
        &self.online
    }

    /// For each slot, how many times over its state was known.
    pub fn verification_counts(&self) -> &[f64] {
        &self.verified
    }

    /// For each slot, the share of the verified time that was up; `None` where there is none.
    pub fn availabilities(&self) -> impl Iterator<Item = Option<f64>> {
        self.online
            .iter()
            .zip(&self.verified)
            .map(|(online, &verified)| (verified > 0.0).then(|| online / verified))
    }

    /// The same over the whole week.
    pub fn mean_availability(&self) -> Option<f64> {
        let verified: f64 = self.verified.iter().sum();
        (verified > 0.0).then(|| self.online.iter().sum::<f64>() / verified)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn counts_equal_a_minute_by_minute_tally() {
        let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        // 2024-01-01 was a Monday.
        let minute = |count: usize| Time::ZERO + Span::SECOND * 1_704_067_200 + Span::MINUTE * count as i64;
        for _ in 0..20 {
            let first = rng.random_range(0..20_000);
            let (mut peer, mut now) = (Peer::new("p"), first);
            let (mut online, mut verified) = ([0; 168], [0; 168]);
            for _ in 0..30 {
                let longest = [100, 25_000][rng.random_range(0..2)];
                let end = now + rng.random_range(1..longest);
                let state = [State::Up, State::Down, State::Unknown][rng.random_range(0..3)];
                peer.record(Window::new(minute(now), minute(end)), state);
                for hour in (now..end).map(|at| at / 60 % 168) {
                    online[hour] += i32::from(state == State::Up);
                    verified[hour] += i32::from(state != State::Unknown);
                }
                now = end;
            }
            let mut trace = Trace::new(Window::new(minute(first), minute(now)), vec![peer]);
            trace.wall_clock = true;
            let pat = Pat::of(trace.peers(), &trace, trace.window(), Span::HOUR).unwrap();
            let minutes =
                |counts: &[f64]| counts.iter().map(|count| (count * 60.0).round() as i32).collect::<Vec<_>>();
            assert_eq!(minutes(pat.online_counts()), online);
            assert_eq!(minutes(pat.verification_counts()), verified);
        }
    }

    #[test]
    fn slots_must_divide_the_week() {
        assert_eq!(Pat::slots_in_week(Span::MINUTE * 5).unwrap(), 2016);
        assert!(Pat::slots_in_week(Span::HOUR * 5).is_err() && Pat::slots_in_week(Span::ZERO).is_err());
    }
}
