//! A timeout on the peer's own clock, after Song et al., section IV-B.
//!
//! They take a peer as gone once its table has gone to zero, within "several hours to seven days",
//! and give no rule. Here a peer is given up when it has missed as many of its usual online hours as
//! it has on average in the threshold. So a weekend does not count against an office machine.

use super::{Departure, Judge, Patience, Setup};
use crate::past::Past;
use peertide_trace::Span;

pub(super) const DEFAULT: Span = Span::from_micros(2 * Span::DAY.micros());

pub(super) fn build(setup: Setup<'_>) -> Judge<'_> {
    Judge::ByPeer(Box::new(ByPat { past: setup.past, threshold: setup.detector.duration }))
}

struct ByPat<'a> {
    past: &'a Past<'a>,
    threshold: Span,
}

impl Patience for ByPat<'_> {
    fn patience(&self, departure: &Departure) -> Span {
        let table = &self.past.profile(departure.peer).table;
        let weekly: f64 = table.iter().copied().map(f64::from).sum();
        if weekly == 0.0 {
            return self.threshold;
        }
        let weeks = self.threshold / Span::WEEK;
        let start = self.past.slot_of_week(departure.time);
        let (mut slot, mut to_miss) = (start, weeks.fract() * weekly);
        while to_miss > 0.0 {
            let (up, rest) = (f64::from(table[slot as usize % table.len()]), slot.floor() + 1.0 - slot);
            slot += if to_miss < up * rest { to_miss / up } else { rest };
            to_miss -= up * rest;
        }
        Span::WEEK * weeks as i64 + Span::from_hours(self.past.slot.hours() * (slot - start))
    }
}
