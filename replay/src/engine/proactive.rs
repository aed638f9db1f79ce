//! Proactive maintenance (Yang et al. 2011, section 6.1): each idle peer makes itself a fragment of
//! the object that is thought to have the fewest.

use crate::repair::{Repairs, SimState};
use crate::state::MOST_HOLDERS;
use crate::types::{ObjectId, PeerId};

/// An idle peer that finds no object among this many waits for the next check.
const MOST_TRIES: usize = 64;

/// The objects by their estimate at the last check. Each is offered once until the next.
#[derive(Default)]
pub(super) struct ProactiveQueue(Vec<Vec<ObjectId>>);

impl ProactiveQueue {
    pub fn rank(&mut self, sim: &mut SimState<'_>, estimate: impl Fn(ObjectId, &SimState<'_>) -> usize) {
        self.0.iter_mut().for_each(Vec::clear);
        for object in sim.system.redundancy.objects() {
            let fragments = estimate(object, sim);
            self.0.resize_with(self.0.len().max(fragments + 1), Vec::new);
            self.0[fragments].push(object);
        }
    }

    pub fn assign_repair(&mut self, peer: PeerId, repairs: &mut Repairs, sim: &mut SimState<'_>) {
        if repairs.has_assignments(peer) || !sim.system.eligible().contains(peer) {
            return;
        }
        let mut tries = 0..MOST_TRIES;
        for (estimate, equals) in self.0.iter_mut().enumerate() {
            let mut untried = equals.len();
            while untried > 0 {
                untried -= 1;
                equals.swap(sim.random.below(untried + 1), untried);
                let (object, redundancy) = (equals[untried], &sim.system.redundancy);
                let (counts, holders) = (redundancy.counts(object), sim.system.holders(object));
                if counts.seen() < repairs.data() || holders.len() >= MOST_HOLDERS {
                    equals.swap_remove(untried);
                } else if !counts.is_repairing()
                    && !sim.system.row(object).contains(peer)
                    && sim.system.domains.has_room_beside(holders, peer)
                {
                    equals.swap_remove(untried);
                    return repairs.start_proactive(peer, object, estimate, sim);
                } else if tries.next().is_none() {
                    return;
                }
            }
        }
    }
}
