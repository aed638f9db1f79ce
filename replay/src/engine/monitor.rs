//! The periodic check of Yang et al. (2011), section 3.1: estimate what remains of each object.

use crate::churn::Event;
use crate::detector::{Departure, Foresight, Judge};
use crate::lane::Lane;
use crate::world::{Fate, World};
use crate::{ObjectId, PeerId};
use peertide_trace::{Span, Time};

pub(super) struct Monitor<'a> {
    judge: Judge<'a>,
    /// A lower estimate starts a repair.
    repair_below: usize,
    permanent_after: Span,
    /// When to look at a peer again. It may have returned by then.
    expulsions: Lane<(Time, PeerId)>,
    verdicts: Lane<(Time, PeerId)>,
    /// For each peer, how long its present absence may last.
    patience: Vec<Span>,
    /// For Protector: the peers that were in doubt at the last check or have left since.
    doubted: Vec<PeerId>,
    is_doubted: Vec<bool>,
    /// For Protector: each object's latest estimate less the truth then, and how many are too low and too high.
    errors: Vec<i16>,
    wrong: [usize; 2],
    estimates: Vec<u16>,
}

impl<'a> Monitor<'a> {
    pub fn new(judge: Judge<'a>, objects: usize, repair_below: usize, permanent_after: Span) -> Self {
        Self {
            errors: vec![0; if matches!(judge, Judge::ByGroup(_)) { objects } else { 0 }],
            judge,
            repair_below,
            permanent_after,
            expulsions: Lane::default(),
            verdicts: Lane::default(),
            patience: Vec::new(),
            doubted: Vec::new(),
            is_doubted: Vec::new(),
            wrong: [0; 2],
            estimates: Vec::new(),
        }
    }

    /// Whether an object's estimate is simply the number of holders not given up.
    pub fn counts_heads(&self) -> bool {
        matches!(self.judge, Judge::ByPeer(_))
    }

    pub fn observe(&mut self, event: Event) {
        if let Judge::ByGroup(protector) = &mut self.judge {
            protector.forecast.observe(event);
        }
    }

    /// Starts the clocks for a peer that has left, or whose absence is counted anew.
    pub fn watch(&mut self, id: PeerId, world: &World, now: Time) {
        let (peer, peers) = (world.peer(id), world.peers().len());
        let left_at = now - peer.away_for(now);
        self.expulsions.push((left_at + self.permanent_after, id));
        match &self.judge {
            Judge::ByPeer(judge) => {
                let foresight = Foresight::new(peer.fate != Fate::Returns);
                let patience = judge.patience(&Departure { peer: id, time: left_at, foresight });
                self.patience.resize(peers, Span::ZERO);
                self.patience[id as usize] = patience;
                if patience < self.permanent_after {
                    self.verdicts.push((left_at + patience, id));
                }
            }
            Judge::ByGroup(_) => {
                self.is_doubted.resize(peers, false);
                if !std::mem::replace(&mut self.is_doubted[id as usize], true) {
                    self.doubted.push(id);
                }
            }
        }
    }

    /// The next peer that has been away for too long.
    pub fn next_to_expel(&mut self, world: &World, now: Time) -> Option<PeerId> {
        let mut due = std::iter::from_fn(|| self.expulsions.pop_if(|(time, _)| time < now)).map(|(_, id)| id);
        due.find(|&id| {
            let peer = world.peer(id);
            peer.known && !peer.online && peer.away_for(now) > self.permanent_after
        })
    }

    /// Judges the absent peers, and lists the objects that may need a repair or have one. They ascend,
    /// so that the order of repairs does not betray who left for good.
    pub fn review_absences(&mut self, world: &mut World, now: Time, objects: &mut Vec<ObjectId>) {
        match &mut self.judge {
            Judge::ByPeer(_) => {
                while let Some((_, id)) = self.verdicts.pop_if(|(time, _)| time < now) {
                    let peer = world.peer(id);
                    if !peer.online && peer.away_for(now) > self.patience[id as usize] {
                        world.set_given_up(id, true, now);
                    }
                }
                world.ledger.due.drain_into(objects);
            }
            Judge::ByGroup(protector) => {
                protector.forecast.refresh_if_due(now);
                // Past this, nearly every object has a doubted holder, and listing them costs more than it saves.
                let mut unlisted = 2 * self.errors.len();
                let is_everything = self.doubted.iter().any(|&id| {
                    unlisted = unlisted.saturating_sub(world.peer(id).holdings.len());
                    unlisted == 0
                });
                let mut kept = 0;
                for at in 0..self.doubted.len() {
                    let (id, peer) = (self.doubted[at], world.peer(self.doubted[at]));
                    let holds_while_away = !peer.online & !peer.holdings.is_empty();
                    let stays = protector.reconsider(id, world, now) & holds_while_away;
                    if !is_everything {
                        world.mark_holdings_due(id);
                    }
                    (self.doubted[kept], self.is_doubted[id as usize]) = (id, stays);
                    kept += usize::from(stays);
                }
                self.doubted.truncate(kept);
                world.ledger.due.drain_into(objects);
                if is_everything {
                    objects.clear();
                    objects.extend(world.ledger.objects());
                }
                protector.estimate(objects, world, &mut self.estimates);
                let ([mut under, mut over], mut kept) = (self.wrong, 0);
                for at in 0..objects.len() {
                    let (object, estimate) = (objects[at], self.estimates[at]);
                    let counts = world.ledger.counts(object);
                    let error = estimate as i16 - counts.remaining() as i16;
                    let before = std::mem::replace(&mut self.errors[object as usize], error);
                    under = under + usize::from(error < 0) - usize::from(before < 0);
                    over = over + usize::from(error > 0) - usize::from(before > 0);
                    objects[kept] = object;
                    kept += usize::from((usize::from(estimate) < self.repair_below) | counts.is_repairing());
                }
                objects.truncate(kept);
                self.wrong = [under, over];
            }
        }
    }

    /// Any object's estimate during a check.
    #[inline]
    pub fn latest(&self, object: ObjectId, world: &World) -> usize {
        let counts = world.ledger.counts(object);
        match self.errors.get(object as usize) {
            Some(&error) => counts.remaining().saturating_add_signed(error.into()),
            None => counts.believed(),
        }
    }

    /// How many objects have an estimate below the truth, and above it.
    pub fn wrong(&self, world: &World) -> [usize; 2] {
        let census = world.ledger.census();
        if self.counts_heads() { [census.underrated, census.overrated] } else { self.wrong }
    }
}
