//! The replication groups of Tung et al. The peers there at the start own the objects in turn, and
//! each object is kept by its owner's group. A group that needs another member takes a newcomer that
//! has none, and failing that borrows any peer.

use super::global::fill_from;
use super::{Argument, Member, Placer, Request, Setup};
use crate::engine::read_shares;
use crate::{NOBODY, PeerId, Random};
use peertide_durability::{GroupOptions, Method, User, form_groups};
use peertide_trace::{Span, Time};

pub(super) const LARGEST: usize = 100;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let (settings, size) = (setup.settings, setup.code.width.min(LARGEST));
    // Those left over after the last full group wait like newcomers.
    let (users, spare) = setup.online.split_at(setup.online.len() / size * size);
    let mut loads = vec![0.0; users.len()];
    let total = settings.reads_per_day * (settings.read_time.unwrap_or_default() / Span::DAY);
    read_shares(settings)
        .into_iter()
        .enumerate()
        .for_each(|(object, share)| loads[object % users.len()] += share * total);
    let described = users.iter().zip(loads).map(|(member, load): (_, f64)| {
        let availability = f64::from(setup.past.profile(member.peer).mean).min(1.0);
        User::new(availability, setup.read_slots[member.peer as usize], load.min(1e7))
            .expect("all are within range")
    });
    let mut options = GroupOptions::default();
    options.method = if let Argument::Method(method) = setup.argument { method } else { Method::Best };
    // Every run forms its groups anew, and further tries gain less than the tables are off by.
    options.iterations = (options.method == Method::Best).then_some(300 * users.len());
    (options.size, options.seed) = (size, setup.seed);
    let grouping =
        form_groups(&described.collect::<Vec<_>>(), &[], &options).expect("there are users for a group");

    let mut groups = Groups {
        members: grouping
            .groups
            .iter()
            .map(|group| group.iter().map(|&at| users[at].peer).collect())
            .collect(),
        access: grouping.access,
        group_of_object: Vec::new(),
        group_of_peer: vec![NOBODY; setup.read_slots.len()],
        waiting: spare.iter().map(|member| member.peer).collect(),
    };
    for (group, members) in (0..).zip(&groups.members) {
        members.iter().for_each(|&peer| groups.group_of_peer[peer as usize] = group);
    }
    let owners = users.iter().cycle().take(settings.objects);
    groups.group_of_object = owners.map(|owner| groups.group_of_peer[owner.peer as usize]).collect();
    Box::new(groups)
}

struct Groups {
    members: Vec<Vec<PeerId>>,
    access: Vec<f64>,
    group_of_object: Vec<u32>,
    group_of_peer: Vec<u32>,
    /// Online peers without a group, the newest last.
    waiting: Vec<PeerId>,
}

impl Placer for Groups {
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>) {
        let group = self.group_of_object[request.object as usize];
        let members = &mut self.members[group as usize];
        chosen.extend(members.iter().copied().filter(|&peer| request.allows(peer)).take(request.count));
        let lacking = request.count - chosen.len();
        for recruit in self.waiting.extract_if(.., |&mut peer| request.allows(peer)).take(lacking) {
            self.group_of_peer[recruit as usize] = group;
            members.push(recruit);
            chosen.push(recruit);
        }
        fill_from(request.open(), request, random, chosen);
    }

    fn groups(&self) -> Option<(&[f64], &[u32])> {
        Some((&self.access, &self.group_of_object))
    }

    fn came(&mut self, Member { peer, .. }: Member, _: Time) {
        self.group_of_peer.resize(self.group_of_peer.len().max(peer as usize + 1), NOBODY);
        self.waiting.extend((self.group_of_peer[peer as usize] == NOBODY).then_some(peer));
    }

    fn went(&mut self, Member { peer, .. }: Member, _: Time) {
        if self.group_of_peer[peer as usize] == NOBODY {
            self.waiting.retain(|&other| other != peer);
        }
    }

    fn forget(&mut self, peer: PeerId) {
        let group = self
            .group_of_peer
            .get_mut(peer as usize)
            .map_or(NOBODY, |group| std::mem::replace(group, NOBODY));
        self.members
            .get_mut(group as usize)
            .into_iter()
            .for_each(|members| members.retain(|&other| other != peer));
    }
}
