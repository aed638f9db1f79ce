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

/// What a holder adds to the counts of each of its objects.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Share {
    online: isize,
    remaining: isize,
    seen_online: isize,
    unwatched: isize,
}

impl Share {
    fn less(self, other: Self) -> Self {
        Self {
            online: self.online - other.online,
            remaining: self.remaining - other.remaining,
            seen_online: self.seen_online - other.seen_online,
            unwatched: self.unwatched - other.unwatched,
        }
    }
}

impl Peer {
    pub fn is_watched(&self) -> bool {
        self.unwatched_since.is_none()
    }

    fn share(&self) -> Share {
        Share {
            online: self.online.into(),
            remaining: self.member.into(),
            seen_online: (self.online && self.is_watched()).into(),
            unwatched: (self.member && !self.is_watched()).into(),
        }
    }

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
    seen_online: usize,
    unwatched: usize,
    /// Since when fewer than `data` remain.
    pub lost_at: Option<Time>,
    /// Listed in `World::stale`.
    stale: bool,
}

/// Running totals, so that scoring need not visit every object.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Census {
    /// Objects with `data` holders that are seen to be online.
    pub available: usize,
    /// Objects whose availability hangs on holders that nobody watches.
    pub undecided: usize,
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
        self.change(id, now, |peer| {
            peer.left_at = now - peer.away_for(now);
            peer.unwatched_since = (!watched).then_some(now);
        });
        self.set_eligible(id, watched && self.peer(id).online);
    }

    /// A peer that had left for good comes back empty.
    pub fn arrive(&mut self, peer: PeerId, now: Time) {
        if !self.peer(peer).member {
            self.expel(peer);
            self.census.members += 1;
        }
        self.set_doubt(peer, 0.0);
        self.change(peer, now, |peer| (peer.online, peer.member, peer.unwatched_since) = (true, true, None));
    }

    pub fn depart(&mut self, peer: PeerId, permanent: bool, now: Time) {
        self.set_eligible(peer, false);
        self.census.members -= usize::from(permanent);
        self.change(peer, now, |peer| {
            (peer.online, peer.member) = (false, !permanent);
            (peer.left_at, peer.unwatched_since) = (now, None);
        });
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
        self.recount(object, self.peer(peer).share(), now);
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

    fn change(&mut self, peer: PeerId, now: Time, apply: impl FnOnce(&mut Peer)) {
        let before = self.peer(peer).share();
        apply(&mut self.peers[peer as usize]);
        let after = self.peer(peer).share();
        if after != before {
            for at in 0..self.peer(peer).holdings.len() {
                self.recount(self.peer(peer).holdings[at], after.less(before), now);
            }
        }
    }

    fn recount(
        &mut self,
        id: ObjectId,
        Share { online, remaining, seen_online, unwatched }: Share,
        now: Time,
    ) {
        let (object, census) = (&mut self.objects[id as usize], &mut self.census);
        let is_undecided = |object: &Object| {
            (object.seen_online + 1..=object.seen_online + object.unwatched).contains(&self.data)
        };
        census.available -= usize::from(object.seen_online >= self.data);
        census.undecided -= usize::from(is_undecided(object));
        object.online = object.online.strict_add_signed(online);
        object.seen_online = object.seen_online.strict_add_signed(seen_online);
        object.unwatched = object.unwatched.strict_add_signed(unwatched);
        census.available += usize::from(object.seen_online >= self.data);
        census.undecided += usize::from(is_undecided(object));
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
