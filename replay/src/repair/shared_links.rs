//! Which of the links that failure domains share a transfer passes through.

use crate::config::SharedLink;
use crate::state::Attribute;
use crate::types::{NOBODY, PeerId};
use peertide_trace::Attributes;

/// The links are numbered as they are first needed. A domain has one that leads out, and after it one that leads in.
pub(super) struct SharedLinks {
    /// Each attribute with its rate, and the outward link of each of its domains.
    attributes: Vec<(Attribute, u64, Vec<u32>)>,
    count: u32,
}

impl SharedLinks {
    pub fn new(links: &[SharedLink]) -> Self {
        let each =
            links.iter().map(|it| (Attribute::new(&it.attribute), it.rate.bits_per_second(), Vec::new()));
        Self { attributes: each.collect(), count: 0 }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.attributes.is_empty()
    }

    /// Returns the peer's links and their rates. Those that are new come in the order of their numbers.
    pub fn admit(&mut self, peer: PeerId, known: &Attributes) -> Vec<(u32, u64)> {
        let mut own = Vec::new();
        for (attribute, rate, outward) in &mut self.attributes {
            attribute.admit(peer, known);
            if outward.len() < attribute.numbers.len() {
                outward.push(self.count);
                self.count += 2;
            }
            own.extend(
                outward
                    .get(attribute.of_peer[peer as usize] as usize)
                    .into_iter()
                    .flat_map(|&it| [(it, *rate), (it + 1, *rate)]),
            );
        }
        own
    }

    pub fn route(&self, from: PeerId, to: PeerId) -> impl Iterator<Item = u32> {
        self.attributes.iter().flat_map(move |(attribute, _, outward)| {
            let [from, to] = [from, to].map(|peer| attribute.of_peer[peer as usize]);
            let crossed =
                [(from, 0), (to, 1)].into_iter().filter(move |&(domain, _)| from != to && domain != NOBODY);
            crossed.map(|(domain, inward)| outward[domain as usize] + inward)
        })
    }
}
