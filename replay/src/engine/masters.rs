//! The superpeers of AmazingStore (Yang et al. 2011, section 5.1).
//!
//! Each storage cluster has a superpeer as its master, and copies of its state on the superpeers
//! that follow it. When the acting master leaves, the first of these that is online takes over at
//! the next heartbeat, and knows only what it was last sent: the fragments made since are
//! forgotten, and the absences begun since count from the takeover. A cluster without an acting
//! master orders no repairs and answers no reads.

use super::{Monitor, Scene};
use crate::past::Past;
use crate::placement::amazingstore::{cluster_of_object, cluster_of_peer};
use crate::repair::Repairs;
use crate::world::{Peer, World};
use crate::{Error, ObjectId, PeerId, Superpeers};
use peertide_trace::Time;
use std::collections::VecDeque;

/// The paper gives no sizes. A message is its headers and ids; a record is two ids and a time.
const MESSAGE_BITS: f64 = 100.0 * 8.0;
const RECORD_BITS: f64 = 48.0 * 8.0;

/// What one superpeer knows of one cluster.
#[derive(Clone, Copy)]
struct Copy {
    as_of: Time,
    /// The cluster's count of changes then.
    changes: u64,
}

struct Cluster {
    /// For its own superpeer and each successor; `None` for one that has been sent nothing.
    copies: Vec<Option<Copy>>,
    /// Which of those is master.
    acting: Option<usize>,
    /// New fragments that some copy lacks.
    recent: VecDeque<(Time, ObjectId, PeerId)>,
    changes: u64,
}

pub(super) struct Masters<'a> {
    rules: &'a Superpeers,
    past: &'a Past<'a>,
    /// In the order of their ring.
    superpeers: Vec<PeerId>,
    clusters: Vec<Cluster>,
    pub next_beat: Time,
    next_sync: Time,
}

impl<'a> Masters<'a> {
    pub fn new(rules: &'a Superpeers, past: &'a Past<'a>, world: &mut World) -> Result<Self, Error> {
        let copies =
            vec![Some(Copy { as_of: Time::ZERO, changes: 0 }); rules.successors.min(rules.count - 1) + 1];
        let cluster =
            |_| Cluster { copies: copies.clone(), acting: Some(0), recent: VecDeque::new(), changes: 0 };
        let mut superpeers = world.seen().members().to_vec();
        if superpeers.len() < rules.count {
            return Err(Error::UnfitTrace(format!(
                "superpeers.count is {}, but only {} peers are online when the replay starts; lower it",
                rules.count,
                superpeers.len()
            )));
        }
        superpeers
            .sort_by(|&a, &b| past.profile(b).hours_up.total_cmp(&past.profile(a).hours_up).then(a.cmp(&b)));
        superpeers.truncate(rules.count);
        superpeers.sort_by_key(|&peer| world.peer(peer).key);
        world.journal = Some(Vec::new());
        let (next_beat, next_sync) = (Time::ZERO + rules.heartbeat, Time::ZERO + rules.sync_every);
        Ok(Self {
            rules,
            past,
            superpeers,
            clusters: (0..rules.count).map(cluster).collect(),
            next_beat,
            next_sync,
        })
    }

    pub fn serves(&self, object: ObjectId) -> bool {
        self.clusters[cluster_of_object(object, self.rules.count)].acting.is_some()
    }

    /// Notes that a peer has come or gone.
    pub fn note(&mut self, peer: PeerId, world: &mut World, now: Time) {
        self.log_fragments(world, now);
        self.clusters[cluster_of_peer(world.peer(peer).key, self.rules.count)].changes += 1;
        for (number, position) in self.copies_at(peer).filter(|_| !world.peer(peer).online) {
            let cluster = &mut self.clusters[number];
            if cluster.acting.take_if(|acting| *acting == position).is_some() {
                cluster.copies[position] = Some(Copy { as_of: now, changes: cluster.changes });
            }
        }
    }

    /// An expelled superpeer's place goes to the online peer that was up the most in training.
    pub fn replace(&mut self, expelled: PeerId, world: &World) {
        let Some(place) = self.superpeers.iter().position(|&peer| peer == expelled) else { return };
        self.copies_at(expelled).for_each(|(number, position)| self.clusters[number].copies[position] = None);
        let ordinary = world.seen().members().iter().copied().filter(|peer| !self.superpeers.contains(peer));
        let hours_up = |peer| self.past.profile(peer).hours_up;
        let best = ordinary.max_by(|&a, &b| hours_up(a).total_cmp(&hours_up(b)).then(b.cmp(&a)));
        self.superpeers[place] = best.unwrap_or(expelled);
    }

    pub fn beat(&mut self, monitor: &mut Monitor<'_>, repairs: &mut Repairs<'_>, scene: &mut Scene<'_>) {
        let now = scene.now;
        self.log_fragments(&mut scene.world, now);
        let mut bits = scene.world.seen().members().len() as f64 * MESSAGE_BITS;
        for number in 0..self.clusters.len() {
            let positions = 0..self.clusters[number].copies.len();
            let online: Vec<_> =
                positions.filter(|&at| scene.world.is_online(self.superpeer(number, at))).collect();
            let cluster = &self.clusters[number];
            let first = online.iter().copied().find(|&at| cluster.copies[at].is_some());
            if let Some(heir) = first.filter(|&first| Some(first) != cluster.acting) {
                if cluster.acting.is_none() {
                    self.take_over(number, heir, monitor, repairs, scene);
                }
                // Each online peer of the cluster asks a neighbour, then looks the heir up on the ring.
                let is_served =
                    |peer: &&Peer| peer.online && cluster_of_peer(peer.key, self.rules.count) == number;
                let lookups = scene.world.peers().iter().filter(is_served).count() as f64;
                bits += lookups * (3.0 + (self.rules.count as f64).log2()) * MESSAGE_BITS;
                bits += self.update(number, heir, scene);
                self.clusters[number].acting = Some(heir);
            }
            if let Some(acting) = self.clusters[number].acting.filter(|_| now >= self.next_sync) {
                bits += online
                    .iter()
                    .filter(|&&at| at != acting)
                    .map(|&at| self.update(number, at, scene))
                    .sum::<f64>();
                self.update(number, acting, scene);
            }
        }
        scene.meter.current().control_bits += bits;
        self.next_beat = now + self.rules.heartbeat;
        self.next_sync = if now >= self.next_sync { now + self.rules.sync_every } else { self.next_sync };
    }

    fn superpeer(&self, cluster: usize, position: usize) -> PeerId {
        self.superpeers[(cluster + position) % self.rules.count]
    }

    /// Each cluster of which a peer keeps a copy, with its position among that cluster's superpeers.
    fn copies_at(&self, peer: PeerId) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (count, positions) = (self.rules.count, self.clusters[0].copies.len());
        let place = self.superpeers.iter().position(|&other| other == peer).into_iter();
        place.flat_map(move |place| (0..positions).map(move |at| ((place + count - at) % count, at)))
    }

    fn log_fragments(&mut self, world: &mut World, now: Time) {
        for (object, peer) in world.journal.iter_mut().flat_map(|journal| journal.drain(..)) {
            let cluster = &mut self.clusters[cluster_of_object(object, self.rules.count)];
            cluster.recent.push_back((now, object, peer));
            cluster.changes += 1;
        }
    }

    /// Brings one copy up to date, and returns the bits that this takes.
    fn update(&mut self, number: usize, position: usize, scene: &Scene<'_>) -> f64 {
        let cluster = &mut self.clusters[number];
        let whole = || {
            let objects = scene.world.ledger.objects().skip(number).step_by(self.rules.count);
            objects.map(|object| scene.world.holders(object).len() as u64).sum()
        };
        let old = cluster.copies[position].replace(Copy { as_of: scene.now, changes: cluster.changes });
        let oldest = cluster.copies.iter().flatten().map(|copy| copy.as_of).min().unwrap_or(scene.now);
        while cluster.recent.pop_front_if(|(time, ..)| *time <= oldest).is_some() {}
        MESSAGE_BITS + RECORD_BITS * old.map_or_else(whole, |old| cluster.changes - old.changes) as f64
    }

    fn take_over(
        &mut self,
        number: usize,
        heir: usize,
        monitor: &mut Monitor<'_>,
        repairs: &mut Repairs<'_>,
        scene: &mut Scene<'_>,
    ) {
        let (cluster, now) = (&mut self.clusters[number], scene.now);
        let as_of = cluster.copies[heir].map_or(now, |copy| copy.as_of);
        scene.meter.current().takeovers += 1.0;
        while let Some((_, object, peer)) = cluster.recent.pop_back_if(|(time, ..)| *time > as_of) {
            repairs.abandon(object, scene);
            let was_there = scene.world.discard(object, peer, now);
            scene.world.ledger.due.insert(object);
            scene.meter.current().fragments_forgotten += f64::from(was_there);
        }
        for id in 0..scene.world.peers().len() as PeerId {
            let peer = scene.world.peer(id);
            let is_missed = peer.known && !peer.online && peer.away_for(now) < now - as_of;
            if is_missed && cluster_of_peer(peer.key, self.rules.count) == number {
                scene.world.restart_absence(id, now);
                monitor.watch(id, &scene.world, now);
            }
        }
    }
}
