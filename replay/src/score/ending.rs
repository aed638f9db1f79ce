//! Figures that are read off the world as a run ends.

use crate::world::{Fate, World};
use peertide_trace::Time;

/// The mean availability of the worst 1% of the objects.
pub(super) fn worst_availability(world: &World, now: Time) -> f64 {
    let mut each: Vec<_> =
        world.ledger.objects().filter_map(|object| world.ledger.availability(object, now)).collect();
    each.sort_unstable_by(f64::total_cmp);
    let worst = &each[..each.len().div_ceil(100)];
    worst.iter().sum::<f64>() / worst.len().max(1) as f64
}

/// How many objects go down together: the mean, over a sample of objects, of all that would be
/// lost if just enough of that object's holders vanished.
pub(super) fn typical_burst(world: &World, data: usize) -> f64 {
    let ledger = &world.ledger;
    let intact = ledger.objects().filter(|&object| ledger.lost_at(object).is_none());
    let mut hits = vec![0_u16; ledger.objects().len()];
    let bursts = intact.step_by(hits.len() / 100 + 1).map(|object| {
        let holders = world.holders(object).iter().map(|&holder| world.peer(holder));
        let struck =
            holders.filter(|peer| peer.fate == Fate::Returns).skip(data - 1).flat_map(|peer| &peer.holdings);
        struck.clone().for_each(|&other| hits[other as usize] += 1);
        let is_lost = |&&other: &&u32| {
            let gone = usize::from(std::mem::take(&mut hits[other as usize]));
            ledger.counts(other).remaining().checked_sub(data).is_some_and(|spares| gone > spares)
        };
        struck.filter(is_lost).count()
    });
    let (count, total) = bursts.fold((0, 0), |(count, total), burst| (count + 1, total + burst));
    total as f64 / f64::from(count.max(1))
}

/// The fullest member's fragments over the mean of all members.
pub(super) fn load_skew(world: &World) -> Option<f64> {
    let kept = world.peers().iter().filter(|peer| peer.fate == Fate::Returns);
    let (fullest, remaining) = (kept.map(|peer| peer.holdings.len()).max()?, world.ledger.census().remaining);
    (remaining > 0).then(|| fullest as f64 * world.members() as f64 / remaining as f64)
}
