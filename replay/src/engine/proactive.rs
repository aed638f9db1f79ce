//! Proactive maintenance (Yang et al. 2011, section 6.1): each idle peer makes itself a fragment of
//! the object that is thought to have the fewest.

use super::Scene;
use crate::chance::below;
use crate::repair::Repairs;
use crate::world::MOST_HOLDERS;
use crate::{ObjectId, PeerId};

/// An idle peer that finds no object among this many waits for the next check.
const MOST_TRIES: usize = 64;

/// The objects by their estimate at the last check. Each is offered once until the next.
#[derive(Default)]
pub(super) struct Priorities(Vec<Vec<ObjectId>>);

impl Priorities {
    pub fn rank(&mut self, scene: &mut Scene<'_>, estimate: impl Fn(ObjectId, &Scene<'_>) -> usize) {
        self.0.iter_mut().for_each(Vec::clear);
        for object in scene.world.ledger.objects() {
            let fragments = estimate(object, scene);
            self.0.resize_with(self.0.len().max(fragments + 1), Vec::new);
            self.0[fragments].push(object);
        }
    }

    pub fn employ(&mut self, peer: PeerId, repairs: &mut Repairs<'_>, scene: &mut Scene<'_>) {
        if repairs.has_duties(peer) || !scene.world.open().contains(peer) {
            return;
        }
        let mut tries = 0..MOST_TRIES;
        for (estimate, equals) in self.0.iter_mut().enumerate() {
            let mut untried = equals.len();
            while untried > 0 {
                untried -= 1;
                equals.swap(below(&mut scene.random, untried + 1), untried);
                let (object, ledger) = (equals[untried], &scene.world.ledger);
                let (counts, holders) = (ledger.counts(object), scene.world.holders(object));
                if !ledger.standing(counts).0 || holders.len() >= MOST_HOLDERS {
                    equals.swap_remove(untried);
                } else if !counts.is_repairing() && !scene.world.row(object).contains(peer) {
                    equals.swap_remove(untried);
                    return repairs.volunteer(peer, object, estimate, scene);
                } else if tries.next().is_none() {
                    return;
                }
            }
        }
    }
}
