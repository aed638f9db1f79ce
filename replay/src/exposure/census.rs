//! Looks at all objects now and then, and at a few of them often.

use crate::state::{Outcome, PeerState, SystemState};
use crate::types::{ObjectId, PeerId, Purpose, hash};
use peertide_durability::rare::{FatalSet, Holder, STRETCHES, Sources};

/// So many objects are asked which others would be lost with them.
const PROBED_OBJECTS: usize = 256;

pub(super) fn is_given_up(peer: &PeerState) -> bool {
    peer.is_given_up() || peer.holdings.is_empty()
}

/// Its share is still a number of fragments.
pub(super) fn holder(peer: PeerId, system: &SystemState) -> Holder {
    let domains = system.domains.limited.iter().map(|it| it.attribute.of_peer[peer as usize]).collect();
    Holder { share: system.peer(peer).holdings.len() as f64, domains }
}

/// In a random order that stays the same.
fn shuffled_holders(object: ObjectId, system: &SystemState) -> Vec<PeerId> {
    let mut holders = system.holders(object).to_vec();
    holders.sort_by_cached_key(|&it| hash(system.peer(it).key, Purpose::Tagged, object.into()));
    holders
}

fn has_fragment(peer: &PeerState) -> bool {
    peer.outcome == Outcome::Returns
}

fn some_objects(system: &SystemState, about: usize) -> impl Iterator<Item = ObjectId> + use<> {
    let all = system.redundancy.objects();
    all.clone().step_by(all.len().div_ceil(about.max(1)))
}

#[derive(Default)]
pub(super) struct Census {
    /// For each stretch, how many objects counted on 0, 1, … fragments against a loss. Those on holders that are given
    /// up but will return are among them.
    pub against_loss: [Vec<f64>; STRETCHES],
    /// The same without those.
    pub against_outage: [Vec<f64>; STRETCHES],
    /// Sums of the fragments that remained: all, those online, and those on peers without room for more.
    pub fragments: f64,
    pub online: f64,
    pub on_full_peers: f64,
    /// Sums of the fragments for which the members had space: exactly, and in whole fragments on each.
    pub space: f64,
    pub places: f64,
    /// The holders at the first look.
    pub fleet: Vec<Holder>,
    /// For some objects, at many moments.
    pub sources: Vec<Vec<Sources>>,
    /// Their holders at the latest look, as they were and shuffled. They seldom change, and sorting is slow.
    followed: Vec<[Vec<PeerId>; 2]>,
}

impl Census {
    /// A fragment is counted on until it is replaced. `least` is what an object's repair is about to restore.
    pub fn count_fragments(
        &mut self,
        system: &SystemState,
        stretch: usize,
        least: impl Fn(ObjectId) -> usize,
    ) {
        let mut counts: Vec<_> =
            system.redundancy.all_counts().iter().map(|it| [it.remaining(); 2]).collect();
        let is_first = self.fleet.is_empty();
        for ((peer, id), space) in system.peers().iter().zip(0..).zip(&system.spaces) {
            if peer.is_member() {
                (self.space, self.places) = (self.space + space, self.places + space.floor());
            }
            if peer.holdings.is_empty() {
                continue;
            }
            let (remains, holdings) =
                (peer.outcome == Outcome::Returns, peer.holdings.iter().map(|&it| it as usize));
            match (remains, is_given_up(peer)) {
                (false, false) => {
                    holdings.for_each(|object| counts[object] = counts[object].map(|it| it + 1))
                }
                (true, true) => holdings.for_each(|object| counts[object][1] -= 1),
                _ => {}
            }
            let held = if remains { peer.holdings.len() as f64 } else { 0.0 };
            self.fragments += held;
            self.online += held * f64::from(peer.online);
            self.on_full_peers += held * f64::from(peer.room == 0);
            self.fleet.extend((is_first && remains).then(|| holder(id, system)));
        }
        for (object, counts) in (0..).zip(counts).filter(|(it, _)| system.redundancy.lost_at(*it).is_none()) {
            let histograms = [&mut self.against_loss[stretch], &mut self.against_outage[stretch]];
            for (histogram, count) in histograms.into_iter().zip(counts.map(|it| it.max(least(object)))) {
                histogram.resize(histogram.len().max(count + 1), 0.0);
                histogram[count] += 1.0;
            }
        }
    }

    /// Looks at about so many objects.
    pub fn count_sources(
        &mut self,
        system: &SystemState,
        objects: usize,
        repair_below: impl Fn(ObjectId) -> usize,
    ) {
        let (mut away, mut given_up) = (Vec::new(), Vec::new());
        for (at, object) in some_objects(system, objects).enumerate() {
            self.sources.resize_with(self.sources.len().max(at + 1), Vec::new);
            self.followed.resize_with(self.sources.len(), Default::default);
            let (counts, mut look) = (system.redundancy.counts(object), Sources::default());
            if counts.seen() < counts.remaining() {
                if self.followed[at][0] != system.holders(object) {
                    self.followed[at] = [system.holders(object).to_vec(), shuffled_holders(object, system)];
                }
                for peer in
                    self.followed[at][1].iter().map(|&it| system.peer(it)).filter(|it| has_fragment(it))
                {
                    if !peer.online {
                        away.push(look.holders);
                    }
                    if is_given_up(peer) {
                        given_up.push((peer.left_at, look.holders));
                    }
                    look.holders += 1;
                }
                // A repair that is waiting has yet to replace those that left last.
                let replaced = look.holders.saturating_sub(repair_below(object));
                if replaced < given_up.len() {
                    given_up.select_nth_unstable(replaced);
                }
                look.away.append(&mut away);
                look.replaced = given_up.drain(..).take(replaced).map(|(_, place)| place).collect();
                look.replaced.sort_unstable();
            }
            self.sources[at].push(look);
        }
    }
}

pub(super) fn fatal_sets(
    system: &SystemState,
    data: usize,
    repair_below: impl Fn(ObjectId) -> usize,
) -> Vec<FatalSet> {
    let all = system.redundancy.objects().len();
    let of_object = |object| {
        let mut holders = shuffled_holders(object, system);
        holders.retain(|&it| has_fragment(system.peer(it)));
        let fragments = holders.len() as f64;
        holders.truncate(repair_below(object).saturating_sub(data) + 1);
        let others = system.peer(*holders.first()?).holdings.iter();
        let objects =
            others.filter(|&&other| holders.iter().all(|&it| system.row(other).contains(it))).count();
        let chances = holders.iter().zip(0..).map(|(&peer, taken)| {
            (system.peer(peer).holdings.len() - 1) as f64 / all as f64 * (1.0 - f64::from(taken) / fragments)
        });
        Some(FatalSet { objects, chance: chances.product() })
    };
    some_objects(system, PROBED_OBJECTS).filter_map(of_object).collect()
}
