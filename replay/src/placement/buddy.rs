//! One of several disjoint groups of `data + parity` seats: the buddy policy of Caron et al. (2013), section 2.2.

use super::seating::{self, Home};
use super::{Placer, Setup};
use crate::chance::scale;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    seating::build(&setup, vec![seating::in_order(&setup)], groups(&setup, 1))
}

/// Cuts each of so many orders into groups. The last group of each takes the seats that are left over.
pub(super) fn groups(setup: &Setup<'_, '_>, orders: usize) -> impl Fn(u64) -> Home + use<> {
    let (seats, width) = (setup.online.len(), setup.code.width);
    let count = (seats / width).max(1);
    move |place| {
        let group = scale(place.wrapping_mul(orders as u64), count);
        let size = if group + 1 == count { seats - group * width } else { width };
        Home { order: scale(place, orders), start: group * width, size }
    }
}
