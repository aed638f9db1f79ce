//! For repair in place: each fragment belongs to a slot, which passes from a peer to its replacement.
//!
//! A trace does not say who replaces whom. So a newcomer takes the slot of the absent peer with which it shares the most
//! attributes, such as its host, and among equals that of the one which left first.

use super::system::SystemState;
use crate::types::{NOBODY, ObjectId, PeerId};
use peertide_trace::Attributes;
use std::hash::{DefaultHasher, Hash, Hasher};

type SlotId = u32;

struct Slot {
    occupant: PeerId,
    /// The occupant's attributes, as hashes.
    attributes: Vec<u64>,
    objects: Vec<ObjectId>,
}

#[derive(Default)]
pub(crate) struct Slots {
    slots: Vec<Slot>,
    of_object: Vec<Vec<SlotId>>,
    /// For each peer, the slot that it has or last had, and its attributes.
    of_peer: Vec<(SlotId, Vec<u64>)>,
    /// Those whose occupant is away, in the order in which they left.
    vacant: Vec<SlotId>,
}

impl Slots {
    pub fn admit(&mut self, peer: PeerId, known: &Attributes) {
        let hashed = |name| {
            let mut hasher = DefaultHasher::new();
            (name, known.get(name)).hash(&mut hasher);
            hasher.finish()
        };
        // The number's last owner is long gone.
        self.own_slot(peer).into_iter().for_each(|slot| self.slots[slot as usize].occupant = NOBODY);
        self.of_peer.resize(self.of_peer.len().max(peer as usize + 1), (NOBODY, Vec::new()));
        self.of_peer[peer as usize] = (NOBODY, known.names().map(hashed).collect());
        self.claim_vacant(peer);
    }

    fn claim_vacant(&mut self, peer: PeerId) {
        let own = &self.of_peer[peer as usize].1;
        let shared = |slot: &SlotId| {
            self.slots[*slot as usize].attributes.iter().filter(|it| own.contains(it)).count()
        };
        if let Some(best) = self.vacant.iter().copied().rev().max_by_key(shared) {
            self.of_peer[peer as usize].0 = best;
            self.occupy(best, peer);
        }
    }

    fn own_slot(&self, peer: PeerId) -> Option<SlotId> {
        let &(slot, _) = self.of_peer.get(peer as usize)?;
        (self.slots.get(slot as usize)?.occupant == peer).then_some(slot)
    }

    fn occupy(&mut self, slot: SlotId, peer: PeerId) {
        self.vacant.retain(|&other| other != slot);
        let slot = &mut self.slots[slot as usize];
        slot.occupant = peer;
        slot.attributes.clone_from(&self.of_peer[peer as usize].1);
    }

    pub fn went_offline(&mut self, peer: PeerId) {
        self.vacant.extend(self.own_slot(peer));
    }

    /// It has its slot again, unless a fragment has been rebuilt on a replacement or is on its way there. An unused
    /// replacement was meant for another peer, so it chooses again, and is returned.
    pub fn came_online(&mut self, peer: PeerId, system: &SystemState) -> Option<PeerId> {
        let slot = self.of_peer[peer as usize].0;
        let other = Some(self.slots.get(slot as usize)?.occupant).filter(|&it| it != peer && it != NOBODY);
        if other.is_some_and(|it| system.peer(it).room < system.spaces[it as usize] as u64) {
            return None;
        }
        self.occupy(slot, peer);
        other.filter(|&it| system.is_online(it)).inspect(|&it| self.claim_vacant(it))
    }

    /// Nobody replaces it if all its fragments have moved elsewhere.
    pub fn retire(&mut self, peer: PeerId) {
        let own = self.own_slot(peer).filter(|_| self.objects_of(peer).is_empty());
        self.vacant.retain(|&slot| Some(slot) != own);
    }

    /// Its own, or else a new one.
    pub fn slot_for(&mut self, peer: PeerId, system: &SystemState) -> SlotId {
        self.own_slot(peer).unwrap_or_else(|| {
            let (slot, (own, attributes)) = (self.slots.len() as SlotId, &mut self.of_peer[peer as usize]);
            *own = slot;
            self.slots.push(Slot { occupant: peer, attributes: attributes.clone(), objects: Vec::new() });
            self.vacant.extend((!system.is_online(peer)).then_some(slot));
            slot
        })
    }

    /// Gives the object the slots of some new holders, in place of that of the holder `moved_from` or else of all others.
    pub fn assign(
        &mut self,
        object: ObjectId,
        moved_from: Option<PeerId>,
        holders: &[PeerId],
        system: &SystemState,
    ) {
        self.of_object.resize_with(self.of_object.len().max(object as usize + 1), Vec::new);
        let given_up = moved_from.map(|peer| self.of_peer[peer as usize].0);
        for slot in
            self.of_object[object as usize].extract_if(.., |slot| given_up.is_none_or(|it| it == *slot))
        {
            self.slots[slot as usize].objects.retain(|&other| other != object);
        }
        for &peer in holders {
            let slot = self.slot_for(peer, system);
            if !self.of_object[object as usize].contains(&slot) {
                self.of_object[object as usize].push(slot);
                self.slots[slot as usize].objects.push(object);
            }
        }
    }

    /// Those of which the peer's slot should have a fragment.
    pub fn objects_of(&self, peer: PeerId) -> &[ObjectId] {
        self.own_slot(peer).map_or(&[], |slot| &self.slots[slot as usize].objects)
    }

    /// The peers in the object's slots.
    pub fn occupants(&self, object: ObjectId) -> impl Iterator<Item = PeerId> {
        self.of_object[object as usize].iter().map(|&slot| self.slots[slot as usize].occupant)
    }
}
