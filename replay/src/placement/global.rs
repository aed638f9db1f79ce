//! Uniformly among all online peers: the global policy of Caron et al. (2013), section 2.2.

use super::{Placer, Request, Setup};
use crate::{PeerId, Random};
use rand::RngExt;

pub(super) fn build(_: Setup<'_>) -> Box<dyn Placer + '_> {
    Box::new(Global)
}

struct Global;

impl Placer for Global {
    fn choose(&mut self, request: &Request<'_>, random: &mut Random) -> Vec<PeerId> {
        let online = request.online();
        // Drawing until the peer is free would not end if nearly all are taken.
        if online.len() <= request.taken.len() + request.count {
            let mut free: Vec<_> = online.iter().copied().filter(|&peer| request.allows(peer)).collect();
            while free.len() > request.count {
                free.swap_remove(random.random_range(0..free.len()));
            }
            return free;
        }
        let mut chosen = Vec::with_capacity(request.count);
        while chosen.len() < request.count {
            let peer = online[random.random_range(0..online.len())];
            if !request.taken.contains(&peer) && !chosen.contains(&peer) {
                chosen.push(peer);
            }
        }
        chosen
    }
}
