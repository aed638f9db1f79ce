//! Which slot of the week or the day each instant of a trace falls into.

use super::Pat;
use crate::Error;
use crate::slot_sums::SlotSums;
use peertide_trace::{Peer, Span, State, Time, Trace, Window, Zone};

/// The form of an availability table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PatOptions {
    /// The length of a slot, which must divide the period.
    pub slot: Span,
    /// The table covers a day instead of a week.
    pub daily: bool,
    /// The zone in which slot 0 starts on Monday at 00:00. Without a wall clock, slot 0 starts with the trace.
    pub zone: Zone,
    /// Each week, counted back from the end, weighs less: half as much for each such span of age.
    pub half_life: Option<Span>,
}

impl Default for PatOptions {
    /// The paper's 2,016 slots of five minutes, in UTC.
    fn default() -> Self {
        Self { slot: Span::MINUTE * 5, daily: false, zone: Zone::default(), half_life: None }
    }
}

impl PatOptions {
    /// The default, with slots of one hour.
    pub fn hourly() -> Self {
        Self { slot: Span::HOUR, ..Self::default() }
    }

    /// The number of slots, if the options make sense.
    pub fn slots(&self) -> Result<usize, Error> {
        let (period, name) = if self.daily { (Span::DAY, "day") } else { (Span::WEEK, "week") };
        if self.slot < Span::SECOND || period.micros() % self.slot.micros() != 0 {
            return Err(Error::InvalidOption(format!(
                "a slot of {} does not divide a {name} or is under a second; use one such as 5m or 1h",
                self.slot
            )));
        }
        if self.half_life.is_some_and(|half_life| half_life <= Span::ZERO) {
            return Err(Error::InvalidOption("half-life must be longer than zero".into()));
        }
        Ok((period / self.slot) as usize)
    }
}

/// Makes the tables of a trace's peers over one window.
#[derive(Debug, Clone)]
pub struct Calendar {
    slot: Span,
    slots: usize,
    /// Stretches of the window, each with the instant at which its slot 0 starts and its weight.
    parts: Vec<(Window, Time, f64)>,
}

impl Calendar {
    /// For the part of `trace` within `window`.
    pub fn new(trace: &Trace, window: Window, options: &PatOptions) -> Result<Self, Error> {
        let slots = options.slots()?;
        // The Unix epoch fell on a Thursday.
        let monday = Time::ZERO + Span::DAY * 4;
        let origins = match trace.wall_clock {
            true => options
                .zone
                .offsets(window)
                .into_iter()
                .map(|(part, offset)| (part, monday - offset))
                .collect(),
            false => vec![(window, trace.window().start)],
        };
        let mut parts = Vec::new();
        for (Window { start, mut end }, origin) in origins {
            while start < end {
                let age = Span::WEEK * ((window.end - end).micros() / Span::WEEK.micros());
                let from = options.half_life.map_or(start, |_| start.max(window.end - age - Span::WEEK));
                parts.push((
                    Window::new(from, end),
                    origin,
                    options.half_life.map_or(1.0, |half_life| (-(age / half_life)).exp2()),
                ));
                end = from;
            }
        }
        Ok(Self { slot: options.slot, slots, parts })
    }

    /// The table of one peer, or of several pooled.
    pub fn pat<'a>(&self, peers: impl IntoIterator<Item = &'a Peer>) -> Pat {
        let [mut online, mut verified] = [(); 2].map(|()| SlotSums::new(self.slot, self.slots));
        for peer in peers {
            for &(part, origin, weight) in &self.parts {
                for interval in peer.intervals(part).filter(|interval| interval.state != State::Unknown) {
                    let (from, to) = (interval.window.start - origin, interval.window.end - origin);
                    verified.add(from, to, weight);
                    if interval.state == State::Up {
                        online.add(from, to, weight);
                    }
                }
            }
        }
        Pat { online: online.covers().collect(), verified: verified.covers().collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn counts_equal_a_minute_by_minute_tally_in_any_zone_and_with_ageing() {
        let mut random = Random::seed_from_u64(1);
        // From Monday 2024-03-04. Berlin's clocks went forward at 01:00 UTC on the 31st.
        let minute = |count: usize| Time::ZERO + Span::SECOND * 1_709_510_400 + Span::MINUTE * count as i64;
        for case in 0..24 {
            let (daily, in_berlin, ageing) = (case % 2 == 1, case % 4 >= 2, case % 8 >= 4);
            let (mut peer, mut states) =
                (Peer::new("p"), vec![State::Unknown; random.random_range(0..20_000)]);
            let first = states.len();
            while states.len() < 100_000 {
                let longest = [100, 25_000][random.random_range(0..2)];
                let end = states.len() + random.random_range(1..longest);
                let state = [State::Up, State::Down, State::Unknown][random.random_range(0..3)];
                peer.record(Window::new(minute(states.len()), minute(end)), state);
                states.resize(end, state);
            }
            let mut expected = vec![[0.0; 2]; if daily { 24 } else { 168 }];
            for (at, &state) in states.iter().enumerate() {
                let shift = if !in_berlin {
                    0
                } else if at < 27 * 1440 + 60 {
                    1
                } else {
                    2
                };
                let weight =
                    if ageing { 0.5_f64.powi(((states.len() - 1 - at) / 10_080) as i32) } else { 1.0 } / 60.0;
                let slot = (at / 60 + shift) % expected.len();
                expected[slot][0] += weight * f64::from(state == State::Up);
                expected[slot][1] += weight * f64::from(state != State::Unknown);
            }

            let mut trace = Trace::new(Window::new(minute(first), minute(states.len())), vec![peer]);
            trace.wall_clock = true;
            let zone = if in_berlin { "Europe/Berlin" } else { "UTC" }.parse().unwrap();
            let options =
                PatOptions { daily, zone, half_life: ageing.then_some(Span::WEEK), slot: Span::HOUR };
            let pat = Calendar::new(&trace, trace.window(), &options).unwrap().pat(trace.peers());
            for ((online, verified), expected) in pat.online.iter().zip(&pat.verified).zip(expected) {
                assert!(
                    (online - expected[0]).abs() < 1e-9 && (verified - expected[1]).abs() < 1e-9,
                    "case {case}"
                );
            }
        }
    }

    #[test]
    fn slots_must_divide_the_period() {
        let slots = |slot, daily| PatOptions { slot, daily, ..PatOptions::default() }.slots().ok();
        assert_eq!([slots(Span::MINUTE * 5, false), slots(Span::HOUR * 7, false)], [Some(2016), Some(24)]);
        assert_eq!([slots(Span::HOUR * 7, true), slots(Span::ZERO, false)], [None; 2]);
    }
}
