//! The tagged objects of one run, and the weighted falls of their remaining fragments.

use super::proposal::{ARMS, Proposal};
use super::uniform_tilt::Pool;
use crate::state::SystemState;
use crate::types::{ObjectId, PeerId, Random};
use peertide_trace::Time;
use std::cell::RefCell;

struct TaggedObject {
    stratum: usize,
    arm: usize,
    /// For each arm, its chance of the object's draws so far over their plain chance.
    ratios: RefCell<[f64; ARMS]>,
}

/// A departure left a tagged object with so many fragments, within its stratum.
pub(crate) struct LevelCrossing {
    pub object: ObjectId,
    pub remaining: usize,
    /// Its mean over all tagged objects is how often that happens to a real one.
    pub weight: f64,
    /// The arm that made it most likely.
    pub arm: usize,
}

pub(crate) struct TaggedObjects<'a> {
    proposal: &'a Proposal<'a>,
    /// They are numbered after the real objects.
    first: ObjectId,
    each: Vec<TaggedObject>,
    pool: Pool<'a>,
    pub crossings: Vec<LevelCrossing>,
}

impl<'a> TaggedObjects<'a> {
    pub fn new(proposal: &'a Proposal<'a>, count: usize, random: &mut Random) -> Self {
        let first = proposal.target.objects as ObjectId;
        let each = (0..count).map(|_| {
            let (stratum, arm) = proposal.draw_stratum_and_arm(random);
            TaggedObject { stratum, arm, ratios: [1.0; ARMS].into() }
        });
        Self {
            proposal,
            first,
            each: each.collect(),
            pool: Pool::new(proposal.departures),
            crossings: Vec::new(),
        }
    }

    fn get(&self, object: ObjectId) -> Option<&TaggedObject> {
        self.each.get(object.checked_sub(self.first)? as usize)
    }

    /// The real object whose number a policy is told.
    pub fn stand_in(&self, object: ObjectId) -> ObjectId {
        object % self.first
    }

    /// Follows a change of a peer.
    pub fn update(&mut self, peer: PeerId, system: &SystemState) {
        self.pool.set(peer, system.seen().contains(peer) || system.eligible().contains(peer));
    }

    /// Where nearly all peers are full, tilted draws would be refused one after another.
    pub fn can_tilt_among(&self, eligible: usize) -> bool {
        eligible * 8 >= self.pool.size()
    }

    /// Stands in for uniform draws from the eligible peers. It does nothing for a real object, and may stop short.
    pub fn fill(
        &self,
        object: ObjectId,
        holders: impl Iterator<Item = PeerId>,
        wanted: (usize, impl Fn(PeerId) -> bool),
        random: &mut Random,
        chosen: &mut Vec<PeerId>,
    ) {
        if let Some(tagged) = self.get(object) {
            let tilt = (&self.proposal.strata[tagged.stratum], tagged.arm, &mut *tagged.ratios.borrow_mut());
            self.pool.fill(tilt, holders.chain(chosen.iter().copied()).collect(), wanted, random, chosen);
        }
    }

    /// A peer has just taken its fragments away for good.
    pub fn note_departure(&mut self, peer: PeerId, system: &SystemState, time: Time) {
        let place = self.pool.note_departure(peer);
        assert_eq!(self.proposal.departures.all[place as usize].time, time, "both runs meet the same churn");
        for &object in &system.peer(peer).holdings {
            let Some(tagged) = self.get(object) else { continue };
            let stratum = &self.proposal.strata[tagged.stratum];
            if stratum.window(0).contains(&(place as usize)) {
                let ratios = *tagged.ratios.borrow();
                let chances: [f64; ARMS] = std::array::from_fn(|arm| stratum.chances[arm] * ratios[arm]);
                let arm = (0..ARMS).max_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap_or(0);
                let remaining = system.redundancy.counts(object).remaining();
                let weight = chances.iter().sum::<f64>().recip();
                self.crossings.push(LevelCrossing { object, remaining, weight, arm });
            }
        }
    }
}
