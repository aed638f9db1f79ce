//! The plain simulator's rules of real systems: surplus, quorum, brakes, shared links, progress and repair in place.

use super::{Job, Plain};
use crate::config::{Quorum, Surplus};
use peertide_trace::{Peer, Span, Time, Trace};

pub(super) struct Extras {
    /// For each peer, the numbers of its rack and its zone.
    domains: Vec<[Option<u8>; 2]>,
    has_joined: Vec<bool>,
    domain_down_at: Vec<Option<Time>>,
    /// An object and the holders of one of its fragments, from the first to the present one.
    successions: Vec<(usize, Vec<usize>)>,
    /// A slot is named after its first peer. For each object its slots, for each slot its peer, and for each peer its last slot.
    slots: Vec<Vec<usize>>,
    occupant: Vec<Option<usize>>,
    last_slot: Vec<Option<usize>>,
}

impl Extras {
    pub fn new(trace: &Trace) -> Self {
        let numbers = |peer: &Peer| ["rack", "zone"].map(|it| peer.attributes.get(it)?[1..].parse().ok());
        let peers = trace.peers().len();
        let (successions, slots) = Default::default();
        let (occupant, last_slot) = (vec![None; peers], vec![None; peers]);
        Self {
            domains: trace.peers().iter().map(numbers).collect(),
            has_joined: vec![false; peers],
            domain_down_at: vec![None; peers],
            successions,
            slots,
            occupant,
            last_slot,
        }
    }
}

impl Plain<'_> {
    fn count(&mut self, effect: &'static str) {
        *self.outcome.effects.entry(effect).or_default() += 1;
    }

    fn domain(&self, peer: usize, attribute: &str) -> Option<u8> {
        self.extras.domains[peer][usize::from(attribute == "zone")]
    }

    fn holds_any(&self, peer: usize) -> bool {
        self.holders.iter().any(|holders| holders.contains(&peer))
    }

    fn delete(&mut self, object: usize, peer: usize) {
        let holders = &mut self.holders[object];
        holders.iter().position(|&holder| holder == peer).map(|at| holders.swap_remove(at));
    }

    pub(super) fn quorum(&self) -> usize {
        match self.settings.quorum {
            Some(Quorum::Fragments(count)) => count,
            _ => self.settings.data,
        }
    }

    /// `overdue` has the peers whose timeout has passed, each after the time at which it left.
    pub(super) fn give_up(&mut self, mut overdue: Vec<(Time, usize)>, timeout: Span) {
        let is_expelled = |(since, _): (Time, Time)| Some(self.now - since) > self.settings.permanent_after;
        let known: Vec<_> = (0..self.away.len())
            .filter(|&it| self.extras.has_joined[it] && !self.away[it].is_some_and(is_expelled))
            .collect();
        overdue.sort();
        overdue.retain(|&(_, peer)| self.doubts[peer] == 0.0 && self.holds_any(peer));
        for (since, peer) in overdue {
            let is_in =
                |&&it: &&usize| self.away[it].is_none() || self.doubts[it] == 0.0 && self.holds_any(it);
            let too_few = (known.iter().filter(is_in).count() as f64)
                < self.settings.min_share_in.unwrap_or(0.0) * known.len() as f64;
            let is_domain_down = self.settings.wait_for_domain.as_ref().is_some_and(|name| {
                let own = self.domain(peer, name);
                own.is_some()
                    && known.iter().all(|&it| self.domain(it, name) != own || self.away[it].is_some())
            });
            if is_domain_down {
                self.extras.domain_down_at[peer] = Some(self.now);
                self.count("a domain that is down");
            } else if too_few {
                self.count("too few peers in");
            } else if self.extras.domain_down_at[peer]
                .is_none_or(|time| time < since || self.now - time > timeout)
            {
                self.doubts[peer] = 1.0;
            }
        }
    }

    pub(super) fn trim(&mut self, object: usize) {
        let width = self.settings.width();
        let (mut trusted, mut doubted): (Vec<usize>, Vec<usize>) =
            self.holders[object].iter().partition(|&&it| self.doubts[it] == 0.0);
        let too_new = trusted.split_off(trusted.len().min(width));
        doubted.sort_by(|&a, &b| self.doubts[a].total_cmp(&self.doubts[b]));
        let room = self.settings.repair_to.unwrap_or(width).saturating_sub(trusted.len());
        let struck = doubted.split_off(room.min(doubted.len()));
        trusted.retain(|new| {
            self.extras.successions.iter().all(|(of, peers)| *of != object || peers.last() != Some(new))
        });
        for (&old, &new) in
            struck.iter().zip(trusted.iter().rev()).filter(|_| self.settings.surplus == Surplus::DropNew)
        {
            let earlier = self
                .extras
                .successions
                .iter_mut()
                .filter(|(of, peers)| *of == object && peers.last() == Some(&old));
            if earlier.map(|(_, peers)| peers.push(new)).count() == 0 {
                self.extras.successions.push((object, vec![old, new]));
            }
        }
        for peer in too_new.into_iter().chain(struck) {
            self.delete(object, peer);
            self.count("struck");
        }
    }

    pub(super) fn forget_replaced(&mut self, peer: usize) {
        for (_, peers) in &mut self.extras.successions {
            let present = peers.pop();
            peers.retain(|&earlier| earlier != peer);
            peers.extend(present);
        }
        self.extras.successions.retain(|(_, peers)| peers.len() > 1);
    }

    pub(super) fn restore_replaced(&mut self, peer: usize) {
        for at in 0..self.extras.successions.len() {
            let (object, peers) = self.extras.successions[at].clone();
            let (&present, earlier) = peers.split_last().unwrap();
            let Some(place) = earlier.iter().position(|&it| it == peer) else { continue };
            if self.holders[object].iter().filter(|&&it| it != present).count() >= self.settings.width() {
                continue;
            }
            self.extras.successions[at].1.truncate(place + 1);
            self.holders[object].push(peer);
            self.delete(object, present);
            self.count("restored");
            if let Some(job) = self
                .jobs
                .iter_mut()
                .find(|job| job.object == object && job.repairer.is_some() && !job.is_sending)
            {
                job.sources.extend((!job.sources.contains(&peer)).then_some(peer));
                self.stop_transfers(|transfer| (transfer.object, transfer.from) == (object, present));
            }
        }
        self.forget_replaced(peer);
    }

    /// `None` if one is busy.
    pub(super) fn spare_on_shared_links(&self, from: usize, to: usize) -> Option<Vec<u64>> {
        let mut spares = Vec::new();
        for link in &self.settings.links {
            let (domain, cap) = (|peer| self.domain(peer, &link.attribute), link.rate.bits_per_second());
            for side in [0, 1]
                .into_iter()
                .filter(|&side| domain(from) != domain(to) && domain([from, to][side]).is_some())
            {
                let is_inside = |peer| domain(peer) == domain([from, to][side]);
                let crossing = self
                    .transfers
                    .iter()
                    .filter(|it| is_inside([it.from, it.to][side]) && !is_inside([it.to, it.from][side]));
                let spare = cap - crossing.filter_map(|it| it.rate).sum::<u64>();
                let members = (0..self.away.len()).filter(|&it| self.extras.has_joined[it] && is_inside(it));
                let uploads = members.filter_map(|it| {
                    self.settings.upload.of_peer(self.trace.peers()[it].attributes.upload, 0.5)
                });
                spares.push((4 * spare >= uploads.fold(cap, u64::min)).then_some(spare)?);
            }
        }
        Some(spares)
    }

    /// The bits that a transfer which starts now need not move.
    pub(super) fn use_progress(&mut self, object: usize) -> u64 {
        let at = self.jobs.iter().position(|job| job.object == object).unwrap();
        let (moving, job) = (self.moving(at), &mut self.jobs[at]);
        let wanted = if job.is_sending { job.targets.len() } else { self.settings.data - job.fetched.len() };
        let share = (job.bits_kept / (wanted - moving) as u64).min(8 * self.settings.fragment_bytes());
        if self.settings.placement_groups.is_none() || share == 0 {
            return 0;
        }
        job.bits_kept -= share;
        self.count("progress kept");
        share
    }

    pub(super) fn fix_slots(&mut self) {
        self.extras.slots = self.holders.clone();
        for peer in (0..self.away.len()).filter(|&it| self.away[it].is_none()) {
            (self.extras.occupant[peer], self.extras.last_slot[peer]) = (Some(peer), Some(peer));
        }
    }

    /// `None` unless repairs are in place.
    pub(super) fn occupants(&self, object: usize) -> Option<Vec<usize>> {
        Some(self.extras.slots.get(object)?.iter().filter_map(|&slot| self.extras.occupant[slot]).collect())
    }

    fn claim_vacant(&mut self, peer: usize) {
        let is_shared =
            |other, it| self.domain(peer, it).is_some() && self.domain(peer, it) == self.domain(other, it);
        let shared = |other| ["rack", "zone"].into_iter().filter(|it| is_shared(other, it)).count();
        let vacant = (0..self.away.len()).filter_map(|slot| {
            let absent = self.extras.occupant[slot]?;
            Some((std::cmp::Reverse(shared(absent)), self.away[absent]?.0, absent, slot))
        });
        if let Some((.., slot)) = vacant.min() {
            (self.extras.occupant[slot], self.extras.last_slot[peer]) = (Some(peer), Some(slot));
            self.count("a replacement");
        }
    }

    pub(super) fn take_slot(&mut self, peer: usize) {
        if !std::mem::replace(&mut self.extras.has_joined[peer], true) {
            return self.claim_vacant(peer);
        }
        let Some(slot) = self.extras.last_slot[peer] else { return };
        let other = self.extras.occupant[slot].unwrap();
        let retrieves = |job: &Job| self.keeps_one() && job.repairer == Some(other) && !job.is_sending;
        if other != peer
            && !self.holds_any(other)
            && !self.jobs.iter().any(|job| job.targets.contains(&other) || retrieves(job))
        {
            self.extras.occupant[slot] = Some(peer);
            if self.away[other].is_none() {
                self.claim_vacant(other);
            }
        }
    }
}
