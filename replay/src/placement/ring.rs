//! The candidates of a DHT: the peers that follow an object's id on a ring of hashed ids.

use super::{Member, Placer, Request, Setup};
use crate::chance::{Purpose, hash};
use crate::{PeerId, Random};
use peertide_trace::Time;
use std::collections::BTreeSet;

/// Song et al., section V-B, find this many enough.
const CANDIDATES: usize = 15;

/// A policy that is given the nearest peers which a request allows, and keeps `request.count` of them.
pub(super) fn build<'a>(
    setup: &Setup<'a, '_>,
    narrow: impl FnMut(&Request<'_>, &mut Vec<PeerId>) + 'a,
) -> Box<dyn Placer + 'a> {
    Box::new(Ring { seed: setup.seed, online: setup.online.iter().copied().collect(), narrow })
}

struct Ring<F> {
    seed: u64,
    online: BTreeSet<Member>,
    narrow: F,
}

impl<F: FnMut(&Request<'_>, &mut Vec<PeerId>)> Placer for Ring<F> {
    /// The candidates are 15, or twice as many as are wanted if that is more.
    fn choose(&mut self, request: &Request<'_>, _: &mut Random, chosen: &mut Vec<PeerId>) {
        let anchor = Member { key: hash(self.seed, Purpose::Home, request.object.into()), peer: 0 };
        let clockwise =
            self.online.range(anchor..).chain(self.online.range(..anchor)).map(|member| member.peer);
        chosen.extend(clockwise.filter(|&peer| request.allows(peer)).take(CANDIDATES.max(2 * request.count)));
        (self.narrow)(request, chosen);
    }

    fn came(&mut self, member: Member, _: Time) {
        self.online.insert(member);
    }

    fn went(&mut self, member: Member, _: Time) {
        self.online.remove(&member);
    }
}
