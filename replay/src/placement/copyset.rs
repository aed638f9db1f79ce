//! The groups of several random permutations of the seats: copyset replication (Cidon et al. 2013).
//!
//! One permutation is `buddy`. Each further one spreads a peer's repairs over more others, and adds
//! as many groups whose failure loses data.

use super::{Placer, Setup, buddy, seating};
use crate::Random;
use rand::SeedableRng;
use rand::seq::SliceRandom;

const PERMUTATIONS: usize = 2;
pub(super) const MOST_PERMUTATIONS: usize = 100;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let (count, mut random) = (setup.argument.count_or(PERMUTATIONS), Random::seed_from_u64(!setup.seed));
    let mut orders = vec![seating::in_order(&setup); count];
    orders.iter_mut().skip(1).for_each(|order| order.shuffle(&mut random));
    seating::build(&setup, orders, buddy::groups(&setup, count))
}
