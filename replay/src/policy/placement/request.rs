//! One question to a placement.

use super::occupancy::Occupancy;
use crate::policy::view::SystemView;
use crate::sampling::TaggedObjects;
use crate::state::{DomainTable, Row};
use crate::types::{ObjectId, PeerId, Purpose, Random, hash};
use peertide_trace::Time;

/// A request for new holders of one object.
pub struct Request<'a> {
    /// The object.
    pub object: ObjectId,
    /// How many holders are wanted.
    pub count: usize,
    /// On the replay's clock, which is zero when training ends.
    pub now: Time,
    /// The present state of all peers.
    pub system: SystemView<'a>,
    pub(super) row: Row<'a>,
    pub(super) reserved: &'a [PeerId],
    pub(super) spread: Option<(&'a DomainTable, &'a Occupancy)>,
    pub(super) seed: u64,
    pub(super) own_number: ObjectId,
    pub(super) tagged: Option<&'a TaggedObjects<'a>>,
}

impl Request<'_> {
    /// Whether a peer may be chosen: it is eligible, is not among the [`holders`](Self::holders), and
    /// [keeps the spread](Self::keeps_spread).
    #[inline(always)]
    pub fn allows(&self, peer: PeerId) -> bool {
        self.system.is_eligible(peer)
            && !self.row.contains(peer)
            && (self.reserved.is_empty() || !self.reserved.contains(&peer))
            && self.keeps_spread(peer)
    }

    /// Whether the peer's failure domains have room for another fragment. If the peers of one answer are too many for a
    /// domain, the engine keeps the first of them and asks again for the rest.
    #[inline(always)]
    pub fn keeps_spread(&self, peer: PeerId) -> bool {
        self.spread.is_none_or(|(domains, occupancy)| occupancy.admits(domains, peer))
    }

    /// The peers that have a fragment, online or not, and those that are about to get one.
    #[inline(always)]
    pub fn holders(&self) -> impl Iterator<Item = PeerId> {
        self.row.holders().iter().chain(self.reserved).copied()
    }

    /// Whether the object has no fragments yet.
    pub fn is_new(&self) -> bool {
        self.holders().next().is_none()
    }

    /// Random bits that the object keeps throughout a run.
    pub fn object_key(&self) -> u64 {
        hash(self.seed, Purpose::Owner, self.own_number.into())
    }

    /// For [`Need::Candidates`](crate::policy::Need::Candidates): the allowed peers that follow the object
    /// on the ring. They are as many as the setting `candidates`, or twice as many as are wanted if that is more.
    pub fn candidates(&self) -> impl Iterator<Item = PeerId> {
        let ring = self.system.ring();
        ring.successors(self.own_number)
            .filter(|&peer| self.allows(peer))
            .take(ring.candidates.max(2 * self.count))
    }

    /// Adds allowed peers of the pool to `chosen`, uniformly, until there are enough or no more.
    #[inline]
    pub fn fill_at_random(&self, pool: &[PeerId], random: &mut Random, chosen: &mut Vec<PeerId>) {
        let is_all = || std::ptr::eq(pool, self.system.eligible_peers());
        if let Some(tagged) = self.tagged.filter(|tagged| is_all() && tagged.can_tilt_among(pool.len())) {
            tagged.fill(
                self.own_number,
                self.holders(),
                (self.count, |peer| self.allows(peer)),
                random,
                chosen,
            );
        }
        // Drawing is fastest, but would not end if nearly all are taken.
        let spare_draws = if self.spread.is_some() { 200 } else { 8 };
        for _ in 0..if pool.is_empty() { 0 } else { 4 * self.count + spare_draws } {
            if chosen.len() >= self.count {
                return;
            }
            let peer = pool[random.below(pool.len())];
            if self.allows(peer) && chosen.iter().all(|&other| other != peer) {
                chosen.push(peer);
            }
        }
        let mut free: Vec<_> =
            pool.iter().copied().filter(|peer| self.allows(*peer) && !chosen.contains(peer)).collect();
        random.keep_some(&mut free, self.count.saturating_sub(chosen.len()));
        chosen.extend(free);
    }
}
