//! Which peer is where, and which holds what.

use crate::{ObjectId, PeerId};
use peertide_trace::{Span, Time};

#[derive(Debug, Clone, Default)]
pub(crate) struct Peer {
    pub online: bool,
    /// It has been up, and has not left for good. This is the truth, not for policies to see.
    pub member: bool,
    /// Moved on by the time since for which nobody watched it.
    left_at: Time,
    unwatched_since: Option<Time>,
    /// The detector's latest chance that it has left for good.
    pub doubt: f64,
    pub holdings: Vec<ObjectId>,
    /// Its place in `World::eligible`.
    position: Option<usize>,
}

impl Peer {
    /// For how long it has been seen to be away.
    pub fn away_for(&self, now: Time) -> Span {
        self.unwatched_since.unwrap_or(now) - self.left_at
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Object {
    /// One fragment each, also the peers that are away.
    pub holders: Vec<PeerId>,
    pub online: usize,
    /// Fragments on members.
    pub remaining: usize,
    /// Since when fewer than `data` remain.
    pub lost_at: Option<Time>,
    /// Listed in `World::stale`.
    stale: bool,
}

/// Running totals, so that scoring need not visit every object.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Census {
    pub available: usize,
    /// Objects that are not lost.
    pub intact: usize,
    pub remaining: usize,
    pub members: usize,
}

pub(crate) struct World {
    data: usize,
    peers: Vec<Peer>,
    objects: Vec<Object>,
    /// Peers seen to be online, which may be given fragments.
    eligible: Vec<PeerId>,
    /// Objects whose estimate or truth may have changed since the last check.
    stale: Vec<ObjectId>,
    census: Census,
}

impl World {
    pub fn new(peers: usize, objects: usize, data: usize) -> Self {
        Self {
            data,
            peers: vec![Peer::default(); peers],
            objects: vec![Object::default(); objects],
            eligible: Vec::new(),
            stale: Vec::new(),
            census: Census::default(),
        }
    }

    pub fn peer(&self, peer: PeerId) -> &Peer {
        &self.peers[peer as usize]
    }

    pub fn object(&self, object: ObjectId) -> &Object {
        &self.objects[object as usize]
    }

    pub fn peers(&self) -> &[Peer] {
        &self.peers
    }

    pub fn objects(&self) -> &[Object] {
        &self.objects
    }

    pub fn census(&self) -> Census {
        self.census
    }

    pub fn eligible(&self) -> &[PeerId] {
        &self.eligible
    }

    pub fn is_eligible(&self, peer: PeerId) -> bool {
        self.peer(peer).position.is_some()
    }

    fn set_eligible(&mut self, peer: PeerId, eligible: bool) {
        match self.peer(peer).position {
            None if eligible => {
                self.peers[peer as usize].position = Some(self.eligible.len());
                self.eligible.push(peer);
            }
            Some(position) if !eligible => {
                self.eligible.swap_remove(position);
                if let Some(&moved) = self.eligible.get(position) {
                    self.peers[moved as usize].position = Some(position);
                }
                self.peers[peer as usize].position = None;
            }
            _ => {}
        }
    }

    pub fn set_watched(&mut self, id: PeerId, watched: bool, now: Time) {
        let peer = &mut self.peers[id as usize];
        peer.left_at = now - peer.away_for(now);
        peer.unwatched_since = (!watched).then_some(now);
        self.set_eligible(id, watched && self.peer(id).online);
    }

    /// A peer that had left for good comes back empty.
    pub fn arrive(&mut self, peer: PeerId, now: Time) {
        if !self.peer(peer).member {
            self.expel(peer);
            self.census.members += 1;
        }
        self.set_doubt(peer, 0.0);
        let arriving = &mut self.peers[peer as usize];
        (arriving.online, arriving.member) = (true, true);
        self.recount_holdings(peer, 1, 0, now);
    }

    pub fn depart(&mut self, peer: PeerId, permanent: bool, now: Time) {
        self.set_eligible(peer, false);
        let leaving = &mut self.peers[peer as usize];
        (leaving.online, leaving.member) = (false, !permanent);
        (leaving.left_at, leaving.unwatched_since) = (now, None);
        self.census.members -= usize::from(permanent);
        self.recount_holdings(peer, -1, -isize::from(permanent), now);
    }

    /// Forgets the fragments of a peer that has left for good.
    pub fn expel(&mut self, peer: PeerId) {
        for object in std::mem::take(&mut self.peers[peer as usize].holdings) {
            self.objects[object as usize].holders.retain(|&holder| holder != peer);
            self.mark_stale(object);
        }
    }

    pub fn set_doubt(&mut self, peer: PeerId, doubt: f64) {
        if std::mem::replace(&mut self.peers[peer as usize].doubt, doubt) != doubt {
            for at in 0..self.peer(peer).holdings.len() {
                self.mark_stale(self.peer(peer).holdings[at]);
            }
        }
    }

    /// Gives an online peer a fragment of an object that it does not hold yet.
    pub fn store(&mut self, object: ObjectId, peer: PeerId, now: Time) {
        self.peers[peer as usize].holdings.push(object);
        self.objects[object as usize].holders.push(peer);
        self.recount(object, 1, 1, now);
    }

    /// How many objects go down together: the mean, over a sample of objects, of all that would
    /// be lost if just enough of that object's holders vanished.
    pub fn typical_burst(&self) -> f64 {
        let intact = self.objects.iter().filter(|object| object.lost_at.is_none());
        let bursts = intact.step_by(self.objects.len() / 100 + 1).map(|object| {
            let members = object.holders.iter().map(|&holder| self.peer(holder)).filter(|peer| peer.member);
            let mut hit: Vec<_> =
                members.skip(self.data - 1).flat_map(|peer| &peer.holdings).copied().collect();
            hit.sort_unstable();
            let spares = |id| self.object(id).remaining.checked_sub(self.data);
            hit.chunk_by(|a, b| a == b)
                .filter(|gone| spares(gone[0]).is_some_and(|spares| gone.len() > spares))
                .count()
        });
        let (count, total) = bursts.fold((0, 0), |(count, total), burst| (count + 1, total + burst));
        total as f64 / f64::from(count.max(1))
    }

    /// In ascending order, so that the order of repairs does not betray who left for good.
    pub fn take_stale(&mut self) -> Vec<ObjectId> {
        let mut stale = std::mem::take(&mut self.stale);
        stale.sort_unstable();
        stale.iter().for_each(|&object| self.objects[object as usize].stale = false);
        stale
    }

    fn mark_stale(&mut self, object: ObjectId) {
        if !std::mem::replace(&mut self.objects[object as usize].stale, true) {
            self.stale.push(object);
        }
    }

    fn recount_holdings(&mut self, peer: PeerId, online: isize, remaining: isize, now: Time) {
        for at in 0..self.peer(peer).holdings.len() {
            self.recount(self.peer(peer).holdings[at], online, remaining, now);
        }
    }

    fn recount(&mut self, id: ObjectId, online: isize, remaining: isize, now: Time) {
        let (object, census) = (&mut self.objects[id as usize], &mut self.census);
        census.available -= usize::from(object.online >= self.data);
        object.online = object.online.strict_add_signed(online);
        census.available += usize::from(object.online >= self.data);
        if remaining != 0 {
            census.intact -= usize::from(object.remaining >= self.data);
            object.remaining = object.remaining.strict_add_signed(remaining);
            census.intact += usize::from(object.remaining >= self.data);
            census.remaining = census.remaining.strict_add_signed(remaining);
            // A repair that already has its fragments can still bring a lost object back.
            object.lost_at = (object.remaining < self.data).then(|| object.lost_at.unwrap_or(now));
        }
        // After every departure, or being looked at again would betray the permanent ones.
        if online < 0 || remaining != 0 {
            self.mark_stale(id);
        }
    }
}
