//! The candidates of a DHT: the peers that follow an object's id on a ring of hashed ids.

use super::{Member, Placer, Request, Setup};
use crate::chance::{Purpose, hash};
use crate::{PeerId, Random};
use peertide_trace::Time;
use std::collections::BTreeSet;

/// A policy that is given the nearest peers which a request allows, and keeps `request.count` of them.
pub(super) fn build<'a>(
    setup: &Setup<'a, '_>,
    narrow: impl FnMut(&Request<'_>, &mut Vec<PeerId>) + 'a,
) -> Box<dyn Placer + 'a> {
    Box::new(Narrowing { ring: Ring::new(setup), narrow })
}

pub(super) struct Ring {
    seed: u64,
    candidates: usize,
    pub online: BTreeSet<Member>,
}

impl Ring {
    pub fn new(setup: &Setup<'_, '_>) -> Self {
        Self {
            seed: setup.seed,
            candidates: setup.settings.candidates,
            online: setup.online.iter().copied().collect(),
        }
    }

    /// As many as the settings say, or twice as many as are wanted if that is more.
    pub fn candidates(&self, request: &Request<'_>) -> impl Iterator<Item = PeerId> {
        let anchor = Member { key: hash(self.seed, Purpose::Home, request.object.into()), peer: 0 };
        let clockwise =
            self.online.range(anchor..).chain(self.online.range(..anchor)).map(|member| member.peer);
        clockwise.filter(|&peer| request.allows(peer)).take(self.candidates.max(2 * request.count))
    }
}

struct Narrowing<F> {
    ring: Ring,
    narrow: F,
}

impl<F: FnMut(&Request<'_>, &mut Vec<PeerId>)> Placer for Narrowing<F> {
    fn choose(&mut self, request: &Request<'_>, _: &mut Random, chosen: &mut Vec<PeerId>) {
        chosen.extend(self.ring.candidates(request));
        (self.narrow)(request, chosen);
    }

    fn came(&mut self, member: Member, _: Time) {
        self.ring.online.insert(member);
    }

    fn went(&mut self, member: Member, _: Time) {
        self.ring.online.remove(&member);
    }
}
