//! Keeps peers, holders and counts in step with each other.

use super::counts::Counts;
use super::domains::DomainTable;
use super::holders::{Holders, Row};
use super::overlay::Overlay;
use super::peer::{Outcome, PeerState};
use super::redundancy::RedundancyTable;
use super::sets::PeerSet;
use crate::types::{ObjectId, PeerId, prefetch};
use peertide_trace::{Attributes, Time};

/// What a peer that is seen to be online adds to an object's counts.
const SEEN: Counts = Counts::share(true, false, true, true);

pub(crate) struct SystemState {
    peers: Vec<PeerState>,
    holders: Holders,
    pub redundancy: RedundancyTable,
    /// The objects from here on are tagged ones.
    first_tagged: ObjectId,
    /// Peers that have joined and not left for good.
    members: usize,
    /// `PeerState::online`, packed for the repairs' scans of holders.
    is_online: Vec<bool>,
    /// Peers seen to be online.
    seen: PeerSet,
    /// Those of them that have room, and so may be given a fragment.
    eligible: PeerSet,
    pub overlay: Overlay,
    pub domains: DomainTable,
    /// For each peer, how many fragments its space comes to. That may be infinite.
    pub spaces: Vec<f64>,
    /// For each peer, if a policy needs them.
    pub attributes: Vec<Attributes>,
    /// New fragments since this was last emptied, if anyone keeps track.
    pub new_fragments: Option<Vec<(ObjectId, PeerId)>>,
}

impl SystemState {
    pub fn new(redundancy: RedundancyTable, domains: DomainTable, real_objects: usize, width: usize) -> Self {
        Self {
            first_tagged: real_objects as ObjectId,
            peers: Vec::new(),
            holders: Holders::new(redundancy.objects().len(), width),
            redundancy,
            members: 0,
            is_online: Vec::new(),
            seen: PeerSet::default(),
            eligible: PeerSet::default(),
            overlay: Overlay::default(),
            domains,
            spaces: Vec::new(),
            attributes: Vec::new(),
            new_fragments: None,
        }
    }

    #[inline]
    pub fn peer(&self, peer: PeerId) -> &PeerState {
        &self.peers[peer as usize]
    }

    pub fn peers(&self) -> &[PeerState] {
        &self.peers
    }

    /// One fragment each, also the peers that are away.
    #[inline]
    pub fn holders(&self, object: ObjectId) -> &[PeerId] {
        self.row(object).holders()
    }

    #[inline(always)]
    pub fn row(&self, object: ObjectId) -> Row<'_> {
        self.holders.row(object)
    }

    /// Replaces `out` by those of the object's holders, in their order.
    #[inline]
    pub fn loss_probabilities(&self, object: ObjectId, out: &mut Vec<f64>) {
        out.clear();
        out.extend(self.holders(object).iter().map(|&holder| self.peer(holder).loss_probability));
    }

    pub fn members(&self) -> usize {
        self.members
    }

    #[inline]
    pub fn is_online(&self, peer: PeerId) -> bool {
        self.is_online[peer as usize]
    }

    /// Whether enough of its holders are online for a repair.
    #[inline]
    pub fn has_sources(&self, object: ObjectId, data: usize) -> bool {
        self.redundancy.counts(object).seen() >= data
            || self.holders(object).iter().filter(|&&it| self.is_online(it)).count() >= data
    }

    pub fn seen(&self) -> &PeerSet {
        &self.seen
    }

    pub fn eligible(&self) -> &PeerSet {
        &self.eligible
    }

    pub fn mark_holdings_due(&mut self, peer: PeerId) {
        self.peers[peer as usize].holdings.iter().for_each(|&object| self.redundancy.due.insert(object));
    }

    #[inline]
    pub fn prefetch(&self, object: ObjectId) {
        self.holders.prefetch(object);
        self.redundancy.prefetch(object);
    }

    /// Gives a peer number to a newcomer that is not up yet, with space for so many fragments.
    pub fn admit(&mut self, peer: PeerId, key: u64, space: f64) {
        let count = self.peers.len().max(peer as usize + 1);
        self.peers.resize_with(count, PeerState::default);
        self.is_online.resize(count, false);
        self.spaces.resize(count, 0.0);
        self.spaces[peer as usize] = space;
        debug_assert!(self.peer(peer).holdings.is_empty() && !self.peer(peer).is_member());
        self.peers[peer as usize] = PeerState { key, room: space as u64, ..PeerState::default() };
    }

    /// To a whole number of fragments.
    pub fn raise_space(&mut self, peer: PeerId, space: f64) {
        let more = space - std::mem::replace(&mut self.spaces[peer as usize], space);
        if more > 0.0 {
            self.peers[peer as usize].room += more as u64;
            self.update_eligibility(peer);
        }
    }

    pub fn arrive(&mut self, id: PeerId, now: Time) {
        if self.peer(id).outcome != Outcome::Returns {
            self.drop_fragments(id, now);
        }
        self.change(id, now, |peer| {
            (peer.known, peer.online, peer.outcome, peer.unwatched_since) =
                (true, true, Outcome::Returns, None);
            (peer.declared_failed, peer.loss_probability) = (false, 0.0);
        });
    }

    /// For a peer that is already away, only the outcome changes.
    pub fn depart(&mut self, id: PeerId, outcome: Outcome, now: Time) {
        self.change(id, now, |peer| {
            peer.left_at = if peer.online { now } else { now - peer.away_for(now) };
            (peer.online, peer.outcome, peer.unwatched_since) = (false, outcome, None);
        });
    }

    pub fn set_watched(&mut self, id: PeerId, watched: bool, now: Time) {
        self.change(id, now, |peer| {
            peer.left_at = now - peer.away_for(now);
            peer.unwatched_since = (!watched).then_some(now);
        });
    }

    /// Makes an absent peer's absence count from now, and takes back any verdict on it.
    pub fn restart_absence(&mut self, id: PeerId, now: Time) {
        self.change(id, now, |peer| {
            (peer.left_at, peer.declared_failed, peer.loss_probability) =
                (peer.unwatched_since.unwrap_or(now), false, 0.0);
        });
    }

    pub fn set_declared_failed(&mut self, id: PeerId, declared_failed: bool, now: Time) {
        self.change(id, now, |peer| {
            (peer.declared_failed, peer.loss_probability) = (declared_failed, declared_failed.into())
        });
    }

    #[inline]
    pub fn set_loss_probability(&mut self, peer: PeerId, loss_probability: f64) {
        self.peers[peer as usize].loss_probability = loss_probability;
    }

    /// Forgets a peer that has been away for too long, and its fragments.
    pub fn expel(&mut self, peer: PeerId, now: Time) {
        self.drop_fragments(peer, now);
        self.peers[peer as usize].known = false;
        self.overlay.seats.expel(peer);
    }

    #[inline(always)]
    pub fn is_tagged(&self, object: ObjectId) -> bool {
        object >= self.first_tagged
    }

    /// Sets space aside for a fragment that is on its way to an open peer.
    #[inline(always)]
    pub fn reserve(&mut self, object: ObjectId, id: PeerId) {
        let takes_room = !self.is_tagged(object);
        let peer = &mut self.peers[id as usize];
        peer.room -= u64::from(takes_room);
        if peer.room == 0 {
            self.update_eligibility(id);
        }
    }

    /// Frees the space of a fragment, or of a reservation that is not used.
    pub fn release(&mut self, object: ObjectId, peer: PeerId) {
        self.peers[peer as usize].room += u64::from(!self.is_tagged(object));
        self.update_eligibility(peer);
    }

    #[inline(always)]
    fn add_holding(&mut self, object: ObjectId, id: PeerId) {
        let is_tagged = self.is_tagged(object);
        let peer = &mut self.peers[id as usize];
        peer.holdings.push(object);
        if is_tagged {
            peer.tagged_holdings += 1;
        }
        prefetch(&peer.holdings, peer.holdings.len() + 8);
    }

    /// Fills a reservation on an online peer that holds no fragment of the object yet.
    #[inline(always)]
    pub fn store(&mut self, object: ObjectId, id: PeerId, now: Time) {
        self.add_holding(object, id);
        let peer = &self.peers[id as usize];
        self.redundancy.add(object, if peer.is_watched() { SEEN } else { peer.share() }, 1, now);
        self.holders.add(object, id);
        self.new_fragments.iter_mut().for_each(|new_fragments| new_fragments.push((object, id)));
    }

    /// Reserves and stores at once, on open peers that hold no fragment of the object yet.
    #[inline(always)]
    pub fn give(&mut self, object: ObjectId, peers: &[PeerId], now: Time) {
        for &id in peers {
            self.add_holding(object, id);
            self.reserve(object, id);
            self.holders.add(object, id);
        }
        self.redundancy.add(object, SEEN.times(peers.len()), peers.len(), now);
        if let Some(new_fragments) = &mut self.new_fragments {
            new_fragments.extend(peers.iter().map(|&peer| (object, peer)));
        }
    }

    /// Counts a fragment again that a peer has brought back.
    pub fn restore(&mut self, object: ObjectId, id: PeerId, now: Time) {
        let made = self.new_fragments.take();
        self.give(object, &[id], now);
        self.new_fragments = made;
    }

    /// Lets an absent peer be given fragments, or no longer. That is for the start of a replay only.
    #[inline(always)]
    pub fn set_eligible(&mut self, id: PeerId, even_if_absent: bool) {
        let is_eligible = (even_if_absent || self.peer(id).is_seen()) && self.peer(id).room > 0;
        if !self.domains.limited.is_empty() && is_eligible != self.eligible.contains(id) {
            self.domains.note_eligibility(id, is_eligible);
        }
        self.eligible.set(id, is_eligible);
    }

    /// Spares the eligible peers' lists from growing step by step, if they are to share so many fragments.
    pub fn expect_fragments(&mut self, fragments: usize) {
        let eligible = self.eligible().members().to_vec();
        for &id in &eligible {
            self.peers[id as usize].holdings.reserve(fragments / eligible.len() * 5 / 4);
        }
    }

    /// As `give`, to peers in any state.
    pub fn place_initially(&mut self, object: ObjectId, peers: &[PeerId], now: Time) {
        let are_seen = peers.iter().all(|&id| self.peer(id).is_seen());
        if are_seen {
            self.redundancy.add(object, SEEN.times(peers.len()), peers.len(), now);
        }
        for &id in peers {
            self.add_holding(object, id);
            self.reserve(object, id);
            self.holders.add(object, id);
            if !are_seen {
                self.redundancy.change_share(&[object], Counts::default(), self.peer(id).share(), now);
            }
        }
        self.redundancy.note_if_lost_at_start(object, now);
    }

    /// Removes one fragment, if the peer has it.
    pub fn discard(&mut self, object: ObjectId, id: PeerId, now: Time) -> bool {
        let peer = &mut self.peers[id as usize];
        // Whole chunks are compared without a branch, since a peer may hold thousands.
        let has_it = |chunk: &[ObjectId]| chunk.iter().fold(false, |found, &held| found | (held == object));
        let Some(chunk) = peer.holdings.chunks(64).position(has_it) else { return false };
        let place = peer.holdings[64 * chunk..].iter().take_while(|&&held| held != object).count();
        peer.holdings.swap_remove(64 * chunk + place);
        peer.tagged_holdings -= u32::from(object >= self.first_tagged);
        self.holders.remove(&[object], id);
        self.redundancy.change_share(&[object], peer.share(), Counts::default(), now);
        self.release(object, id);
        true
    }

    pub fn drop_fragments(&mut self, id: PeerId, now: Time) {
        let peer = &mut self.peers[id as usize];
        let holdings = std::mem::take(&mut peer.holdings);
        peer.room += holdings.len() as u64 - u64::from(std::mem::take(&mut peer.tagged_holdings));
        self.holders.remove(&holdings, id);
        self.redundancy.change_share(&holdings, peer.share(), Counts::default(), now);
    }

    fn change(&mut self, id: PeerId, now: Time, apply: impl FnOnce(&mut PeerState)) {
        let peer = &mut self.peers[id as usize];
        let (before, was_member) = (peer.share(), peer.is_member());
        apply(peer);
        self.members = self.members + usize::from(peer.is_member()) - usize::from(was_member);
        self.is_online[id as usize] = peer.online;
        self.seen.set(id, peer.is_seen());
        self.redundancy.change_share(&peer.holdings, before, peer.share(), now);
        self.update_eligibility(id);
    }

    #[inline(never)]
    fn update_eligibility(&mut self, id: PeerId) {
        self.set_eligible(id, false);
    }
}
