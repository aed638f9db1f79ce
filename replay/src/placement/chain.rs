//! Consecutive seats from any one on: the chain policy of Caron et al. (2013), sections 2.2 and 4.2.

use super::seating::{self, Home};
use super::{Placer, Setup};
use crate::chance::scale;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let (seats, size) = (setup.online.len(), setup.argument.count_or(0).max(setup.code.width));
    let home = move |place| Home { order: 0, start: scale(place, seats), size };
    seating::build(&setup, vec![seating::in_order(&setup)], home)
}
