//! Which peer is where, and which holds what.

mod counts;
mod holders;
mod ledger;
mod peer;
mod sets;

use crate::prefetch::prefetch;
use crate::{ObjectId, PeerId};
pub(crate) use counts::{Counts, MOST_HOLDERS};
use holders::Holders;
pub(crate) use holders::Row;
#[cfg(test)]
pub(crate) use ledger::Census;
pub(crate) use ledger::Ledger;
pub(crate) use peer::{Fate, Peer};
use peertide_trace::Time;
pub(crate) use sets::PeerSet;

/// What a peer that is seen to be online adds to an object's counts.
const SEEN: Counts = Counts::share(true, false, true, true);

pub(crate) struct World {
    peers: Vec<Peer>,
    holders: Holders,
    pub ledger: Ledger,
    /// Peers that have joined and not left for good.
    members: usize,
    /// `Peer::online`, packed for the repairs' scans of holders.
    is_online: Vec<bool>,
    /// Peers seen to be online.
    seen: PeerSet,
    /// Those of them that have room, and so may be given a fragment.
    open: PeerSet,
    /// New fragments since this was last emptied, if anyone keeps track.
    pub journal: Option<Vec<(ObjectId, PeerId)>>,
}

impl World {
    pub fn new(ledger: Ledger, width: usize) -> Self {
        Self {
            peers: Vec::new(),
            holders: Holders::new(ledger.objects().len(), width),
            ledger,
            members: 0,
            is_online: Vec::new(),
            seen: PeerSet::default(),
            open: PeerSet::default(),
            journal: None,
        }
    }

    #[inline]
    pub fn peer(&self, peer: PeerId) -> &Peer {
        &self.peers[peer as usize]
    }

    pub fn peers(&self) -> &[Peer] {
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
        self.ledger.counts(object).seen() >= data
            || self.holders(object).iter().filter(|&&it| self.is_online(it)).count() >= data
    }

    pub fn seen(&self) -> &PeerSet {
        &self.seen
    }

    pub fn open(&self) -> &PeerSet {
        &self.open
    }

    pub fn mark_holdings_due(&mut self, peer: PeerId) {
        self.peers[peer as usize].holdings.iter().for_each(|&object| self.ledger.due.insert(object));
    }

    #[inline]
    pub fn prefetch(&self, object: ObjectId) {
        self.holders.prefetch(object);
        self.ledger.prefetch(object);
    }

    /// Gives a peer number to a newcomer that is not up yet, with room for `capacity` fragments.
    pub fn admit(&mut self, peer: PeerId, key: u64, capacity: u64) {
        let count = self.peers.len().max(peer as usize + 1);
        self.peers.resize_with(count, Peer::default);
        self.is_online.resize(count, false);
        debug_assert!(self.peer(peer).holdings.is_empty() && !self.peer(peer).is_member());
        self.peers[peer as usize] = Peer { key, room: capacity, ..Peer::default() };
    }

    pub fn arrive(&mut self, id: PeerId, now: Time) {
        if self.peer(id).fate != Fate::Returns {
            self.wipe(id, now);
        }
        self.change(id, now, |peer| {
            (peer.known, peer.online, peer.fate, peer.unwatched_since) = (true, true, Fate::Returns, None);
            (peer.given_up, peer.doubt) = (false, 0.0);
        });
    }

    /// For a peer that is already away, only the fate changes.
    pub fn depart(&mut self, id: PeerId, fate: Fate, now: Time) {
        self.change(id, now, |peer| {
            peer.left_at = if peer.online { now } else { now - peer.away_for(now) };
            (peer.online, peer.fate, peer.unwatched_since) = (false, fate, None);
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
            (peer.left_at, peer.given_up, peer.doubt) = (peer.unwatched_since.unwrap_or(now), false, 0.0);
        });
    }

    pub fn set_given_up(&mut self, id: PeerId, given_up: bool, now: Time) {
        self.change(id, now, |peer| (peer.given_up, peer.doubt) = (given_up, given_up.into()));
    }

    #[inline]
    pub fn set_doubt(&mut self, peer: PeerId, doubt: f64) {
        self.peers[peer as usize].doubt = doubt;
    }

    /// Forgets a peer that has been away for too long, and its fragments.
    pub fn expel(&mut self, peer: PeerId, now: Time) {
        self.wipe(peer, now);
        self.peers[peer as usize].known = false;
    }

    /// Sets space aside for a fragment that is on its way to an open peer.
    #[inline(always)]
    pub fn promise(&mut self, id: PeerId) {
        let peer = &mut self.peers[id as usize];
        peer.room -= 1;
        if peer.room == 0 {
            self.reopen(id);
        }
    }

    /// Frees the space of a fragment, or of a promise that is not kept.
    pub fn release(&mut self, peer: PeerId) {
        self.peers[peer as usize].room += 1;
        self.reopen(peer);
    }

    /// Keeps a promise to an online peer that holds no fragment of the object yet.
    #[inline(always)]
    pub fn store(&mut self, object: ObjectId, id: PeerId, now: Time) {
        let peer = &mut self.peers[id as usize];
        peer.holdings.push(object);
        prefetch(&peer.holdings, peer.holdings.len() + 8);
        self.ledger.add(object, if peer.is_watched() { SEEN } else { peer.share() }, 1, now);
        self.holders.add(object, id);
        self.journal.iter_mut().for_each(|journal| journal.push((object, id)));
    }

    /// Promises and stores at once, on open peers that hold no fragment of the object yet.
    #[inline(always)]
    pub fn give(&mut self, object: ObjectId, peers: &[PeerId], now: Time) {
        for &id in peers {
            let holdings = &mut self.peers[id as usize].holdings;
            holdings.push(object);
            prefetch(holdings, holdings.len() + 8);
            self.promise(id);
            self.holders.add(object, id);
        }
        self.ledger.add(object, SEEN.times(peers.len()), peers.len(), now);
        if let Some(journal) = &mut self.journal {
            journal.extend(peers.iter().map(|&peer| (object, peer)));
        }
    }

    /// Lets an absent peer be given fragments, or no longer. That is for the start of a replay only.
    pub fn set_receptive(&mut self, id: PeerId, is_receptive: bool) {
        self.open.set(id, (is_receptive || self.peer(id).is_seen()) && self.peer(id).room > 0);
    }

    /// As `give`, to peers in any state.
    pub fn endow(&mut self, object: ObjectId, peers: &[PeerId], now: Time) {
        for &id in peers {
            self.peers[id as usize].holdings.push(object);
            self.promise(id);
            self.holders.add(object, id);
            self.ledger.reshare(&[object], Counts::default(), self.peer(id).share(), now);
        }
        self.ledger.note_if_born_lost(object, now);
    }

    /// Removes one fragment, if the peer has it.
    pub fn discard(&mut self, object: ObjectId, id: PeerId, now: Time) -> bool {
        let peer = &mut self.peers[id as usize];
        // Whole chunks are compared without a branch, since a peer may hold thousands.
        let has_it = |chunk: &[ObjectId]| chunk.iter().fold(false, |found, &held| found | (held == object));
        let Some(chunk) = peer.holdings.chunks(64).position(has_it) else { return false };
        let place = peer.holdings[64 * chunk..].iter().take_while(|&&held| held != object).count();
        peer.holdings.swap_remove(64 * chunk + place);
        self.holders.remove(&[object], id);
        self.ledger.reshare(&[object], peer.share(), Counts::default(), now);
        self.release(id);
        true
    }

    fn wipe(&mut self, id: PeerId, now: Time) {
        let peer = &mut self.peers[id as usize];
        let holdings = std::mem::take(&mut peer.holdings);
        peer.room += holdings.len() as u64;
        self.holders.remove(&holdings, id);
        self.ledger.reshare(&holdings, peer.share(), Counts::default(), now);
    }

    fn change(&mut self, id: PeerId, now: Time, apply: impl FnOnce(&mut Peer)) {
        let peer = &mut self.peers[id as usize];
        let (before, was_member) = (peer.share(), peer.is_member());
        apply(peer);
        self.members = self.members + usize::from(peer.is_member()) - usize::from(was_member);
        self.is_online[id as usize] = peer.online;
        self.seen.set(id, peer.is_seen());
        self.ledger.reshare(&peer.holdings, before, peer.share(), now);
        self.reopen(id);
    }

    #[inline(never)]
    fn reopen(&mut self, id: PeerId) {
        self.open.set(id, self.peer(id).is_seen() && self.peer(id).room > 0);
    }
}
