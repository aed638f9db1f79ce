//! Which failure domains each peer is in, for the attributes that a run follows.

use crate::config::SpreadLimit;
use crate::types::{NOBODY, PeerId};
use peertide_trace::Attributes;
use std::collections::HashMap;

pub(crate) struct Attribute {
    pub name: String,
    /// Of its domains, in the order in which they were first seen.
    pub numbers: HashMap<String, u32>,
    /// For each peer; `NOBODY` if it has no value.
    pub of_peer: Vec<u32>,
}

impl Attribute {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), numbers: HashMap::new(), of_peer: Vec::new() }
    }

    pub fn admit(&mut self, peer: PeerId, known: &Attributes) {
        let next = self.numbers.len() as u32;
        let number = known.get(&self.name).map_or(NOBODY, |value| {
            self.numbers
                .get(&*value)
                .copied()
                .unwrap_or_else(|| *self.numbers.entry(value.into()).or_insert(next))
        });
        self.of_peer.resize(self.of_peer.len().max(peer as usize + 1), NOBODY);
        self.of_peer[peer as usize] = number;
    }
}

/// An attribute over which fragments are spread.
pub(crate) struct Limited {
    pub attribute: Attribute,
    pub most: u32,
    /// For each domain, its eligible peers.
    pub eligible: Vec<u32>,
    /// How many fragments of one object the eligible peers could take.
    pub capacity: usize,
}

#[derive(Default)]
pub(crate) struct DomainTable {
    pub limited: Vec<Limited>,
    /// Those whose domains' loss is worked out.
    pub stressed: Vec<Attribute>,
}

impl DomainTable {
    pub fn new(spread: &[SpreadLimit], stressed: &[String]) -> Self {
        let limited = |limit: &SpreadLimit| Limited {
            attribute: Attribute::new(limit.attribute()),
            most: limit.most() as u32,
            eligible: Vec::new(),
            capacity: 0,
        };
        Self {
            limited: spread.iter().map(limited).collect(),
            stressed: stressed.iter().map(|it| Attribute::new(it)).collect(),
        }
    }

    /// The peer is not eligible yet.
    pub fn admit(&mut self, peer: PeerId, known: &Attributes) {
        self.stressed.iter_mut().for_each(|attribute| attribute.admit(peer, known));
        for Limited { attribute, eligible, .. } in &mut self.limited {
            attribute.admit(peer, known);
            eligible.resize(attribute.numbers.len(), 0);
        }
    }

    /// The peer has become eligible, or has stopped being so.
    pub fn note_eligibility(&mut self, peer: PeerId, is_eligible: bool) {
        for Limited { attribute, most, eligible, capacity } in &mut self.limited {
            let mut alone = u32::from(!is_eligible);
            let count = eligible.get_mut(attribute.of_peer[peer as usize] as usize).unwrap_or(&mut alone);
            let before = std::mem::replace(count, if is_eligible { *count + 1 } else { *count - 1 });
            *capacity = *capacity + (*count).min(*most) as usize - before.min(*most) as usize;
        }
    }

    /// The most fragments of one object that the eligible peers could take, as far as each attribute alone tells.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.limited.iter().map(|it| it.capacity).min().unwrap_or(usize::MAX)
    }

    /// Orders peers, given with their keys, so that the domains take turns. Fixed sets of neighbours then keep the spread.
    pub fn alternating(&self, peers: Vec<(u64, PeerId)>) -> Vec<(u64, PeerId)> {
        let Some(tightest) = self.limited.iter().min_by_key(|it| it.capacity) else { return peers };
        let (mut domains, mut turn_of) = (Vec::<Vec<_>>::new(), HashMap::new());
        for keyed @ (_, peer) in peers {
            let domain = tightest.attribute.of_peer[peer as usize];
            let turn =
                *turn_of.entry((domain, if domain == NOBODY { peer } else { 0 })).or_insert(domains.len());
            domains.resize_with(domains.len().max(turn + 1), Vec::new);
            domains[turn].push(keyed);
        }
        let evenly = |own: &Vec<_>| {
            own.iter()
                .zip(0..)
                .map(|(&it, at)| ((f64::from(at) + 0.5) / own.len() as f64, it))
                .collect::<Vec<_>>()
        };
        let mut placed: Vec<(f64, (u64, PeerId))> = domains.iter().flat_map(evenly).collect();
        placed.sort_by(|a, b| a.0.total_cmp(&b.0));
        placed.into_iter().map(|(_, keyed)| keyed).collect()
    }

    /// Whether a peer could hold a fragment beside these holders.
    pub fn has_room_beside(&self, holders: &[PeerId], peer: PeerId) -> bool {
        self.limited.iter().all(|Limited { attribute: Attribute { of_peer, .. }, most, .. }| {
            let own = of_peer[peer as usize];
            own == NOBODY
                || holders.iter().filter(|&&it| of_peer[it as usize] == own).count() < *most as usize
        })
    }
}
