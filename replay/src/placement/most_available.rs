//! The candidates that were up the most during training: the baseline that `pat` has to beat.

use super::ring::Ring;
use super::{Placer, Request, Setup};
use crate::past::Past;
use crate::{PeerId, Random};

pub(super) fn build(setup: Setup<'_>) -> Box<dyn Placer + '_> {
    Box::new(MostAvailable { ring: Ring::new(&setup), past: setup.past })
}

struct MostAvailable<'a> {
    ring: Ring,
    past: &'a Past<'a>,
}

impl Placer for MostAvailable<'_> {
    fn choose(&mut self, request: &Request<'_>, _: &mut Random) -> Vec<PeerId> {
        let mut candidates = self.ring.candidates(request);
        candidates.sort_by(|&a, &b| self.past.profile(b).mean.total_cmp(&self.past.profile(a).mean));
        candidates.truncate(request.count);
        candidates
    }
}
