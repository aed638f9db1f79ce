//! Uniformly among all online peers: the global policy of Caron et al. (2013), section 2.2.

use super::{Placer, Request, Setup};
use crate::chance::{below, keep_some};
use crate::{PeerId, Random};

pub(super) fn build<'a>(_: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    Box::new(Global)
}

struct Global;

impl Placer for Global {
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>) {
        fill_from(request.open(), request, random, chosen);
    }
}

/// Adds peers of the pool that the request allows, uniformly, until there are enough or no more.
#[inline]
pub(super) fn fill_from(
    pool: &[PeerId],
    request: &Request<'_>,
    random: &mut Random,
    chosen: &mut Vec<PeerId>,
) {
    // Drawing is fastest, but would not end if nearly all are taken.
    for _ in 0..if pool.is_empty() { 0 } else { 4 * request.count + 8 } {
        if chosen.len() == request.count {
            return;
        }
        let peer = pool[below(random, pool.len())];
        if request.is_open(peer) && !request.is_taken(peer) && chosen.iter().all(|&other| other != peer) {
            chosen.push(peer);
        }
    }
    let mut free: Vec<_> =
        pool.iter().copied().filter(|peer| request.allows(*peer) && !chosen.contains(peer)).collect();
    keep_some(random, &mut free, request.count - chosen.len());
    chosen.extend(free);
}
