//! At random within the object's storage cluster, as in AmazingStore (Yang et al. 2011, section 5.1).
//! The clusters' masters are in `engine::masters`.

use super::global::fill_from;
use super::{Member, Placer, Request, Setup};
use crate::chance::{below, scale};
use crate::{ObjectId, PeerId, Random};
use peertide_trace::Time;

pub(crate) fn cluster_of_peer(key: u64, clusters: usize) -> usize {
    scale(key, clusters)
}

pub(crate) fn cluster_of_object(object: ObjectId, clusters: usize) -> usize {
    object as usize % clusters
}

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let mut clusters = Clusters(vec![Vec::new(); setup.settings.superpeers.count]);
    setup.online.iter().for_each(|&member| clusters.came(member, Time::ZERO));
    Box::new(clusters)
}

/// The online peers of each.
struct Clusters(Vec<Vec<PeerId>>);

impl Clusters {
    fn of_object(&self, object: ObjectId) -> &[PeerId] {
        &self.0[cluster_of_object(object, self.0.len())]
    }

    fn of_peer(&mut self, key: u64) -> &mut Vec<PeerId> {
        let cluster = cluster_of_peer(key, self.0.len());
        &mut self.0[cluster]
    }
}

impl Placer for Clusters {
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>) {
        fill_from(self.of_object(request.object), request, random, chosen);
        // A master with too few peers borrows others.
        fill_from(request.open(), request, random, chosen);
    }

    fn insider(&self, object: ObjectId, random: &mut Random) -> Option<PeerId> {
        let cluster = self.of_object(object);
        cluster.get(below(random, cluster.len())).copied()
    }

    fn came(&mut self, member: Member, _: Time) {
        self.of_peer(member.key).push(member.peer);
    }

    fn went(&mut self, member: Member, _: Time) {
        self.of_peer(member.key).retain(|&peer| peer != member.peer);
    }
}
