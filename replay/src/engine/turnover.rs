//! Tells every part of the engine of peers that come and go.

use super::Engine;
use super::failures::Taken;
use crate::churn::{Change, Event, Identity, PeerEvent, Transition};
use crate::config::Failure;
use crate::repair::SimState;
use crate::state::Outcome;
use crate::types::{Error, PeerId, Purpose, hash, unit};
use peertide_trace::{Span, Time};

impl Engine<'_> {
    pub(super) fn apply_churn(&mut self) {
        while let Some(event) = self.coming.filter(|event| event.time <= self.sim.now) {
            if event.change == Transition::Joined {
                self.admit(event.peer);
            }
            if self.failures.taken[event.peer as usize].is_none() {
                self.apply_event(event);
            } else {
                self.hold_back(event);
            }
            if let Some(log) = &mut self.sim.exposures
                && event.change == (Transition::Down { permanent: true })
                && self.events.has_left_by_assumption(event.peer)
            {
                log.note_assumed(event.peer, event.time);
            }
            self.coming = self.events.next();
        }
    }

    #[inline(always)]
    pub(super) fn apply_event(&mut self, event @ Event { time, peer, change }: Event) {
        match change {
            Transition::Joined | Transition::Up => self.arrive(peer, time),
            Transition::Down { permanent: true } => self.depart(peer, Outcome::Gone, time),
            Transition::Down { permanent: false } => {
                self.depart(peer, self.outcome_of_return(peer, time), time)
            }
            Transition::Unobserved => self.sim.system.set_watched(peer, false, time),
            Transition::Retired => self.retire(peer, time),
            Transition::StillDown => {
                self.sim.system.set_watched(peer, true, time);
                self.monitor.watch(peer, &self.sim.system, time);
            }
        }
        self.tell_policies(event.observed());
        self.sim.tagged.iter_mut().for_each(|tagged| tagged.update(peer, &self.sim.system));
    }

    #[inline(always)]
    fn tell_policies(&mut self, event: PeerEvent) {
        let SimState { system, reviewer, .. } = &mut self.sim;
        self.monitor.observe(event, system);
        reviewer.observe(event, system);
        if reviewer.follows_holders() {
            system.mark_holdings_due(event.peer);
        }
    }

    /// The event of a peer that a failure has taken. It takes effect if the peer is let go.
    #[cold]
    fn hold_back(&mut self, event @ Event { time, peer, change }: Event) {
        let own = &mut self.failures.taken[peer as usize];
        let Some(taken) = own.as_mut().filter(|taken| taken.until.is_some()) else { return };
        taken.follow(change);
        match change {
            Transition::Down { permanent: true } => self.lose_unseen(peer, time),
            Transition::Retired => {
                *own = None;
                self.apply_event(event);
            }
            _ => {}
        }
    }

    /// Nobody sees an absent peer being destroyed.
    fn lose_unseen(&mut self, peer: PeerId, time: Time) {
        self.record_departure(peer, Outcome::Gone, time);
        self.monitor.recount(peer);
    }

    /// Chooses among the peers that have not been expelled, online or not.
    pub(super) fn apply_failure(&mut self, failure: &Failure) -> Result<(), Error> {
        let (now, peers) = (self.sim.now, self.sim.system.peers().iter().zip(0..));
        let eligible = peers.filter(|&(peer, id)| {
            peer.known
                && self.failures.taken[id as usize].is_none_or(|taken| taken.until.is_some())
                && failure.applies_to(&self.events.identity(id).attributes)
                && failure.peer().is_none_or(|name| self.events.name(id) == name)
        });
        let mut affected: Vec<(u64, PeerId)> =
            eligible.map(|(peer, id)| (hash(peer.key, Purpose::Failure, now.micros() as u64), id)).collect();
        if affected.is_empty() {
            return Err(Error::UnfitTrace(format!(
                "the failure {failure} finds no such peer among those that have joined by then; give another time"
            )));
        }
        affected.sort_unstable();
        let taken = affected.iter().take(failure.count_affected(affected.len())).map(|&(_, peer)| peer);
        self.take_down(&taken.collect::<Vec<_>>(), failure.lasts);
        Ok(())
    }

    /// For so long, or else for good.
    pub(super) fn take_down(&mut self, peers: &[PeerId], lasts: Option<Span>) {
        let (now, is_loss) = (self.sim.now, lasts.is_none_or(|lasts| lasts > self.failures.permanent_after));
        if is_loss {
            self.begin_rebuild(peers);
        }
        for &peer in peers {
            let state = self.sim.system.peer(peer);
            let (is_up, is_watched, outcome) = (state.online, state.is_watched(), state.outcome);
            let taken =
                self.failures.taken[peer as usize].get_or_insert(Taken { until: None, is_up, is_watched });
            taken.until = lasts.map(|lasts| (now + lasts).max(taken.until.unwrap_or(now)));
            if is_up || !is_watched {
                let outcome =
                    if is_loss { Outcome::Gone } else { outcome.max(self.outcome_of_return(peer, now)) };
                self.depart(peer, outcome, now);
                let change = if is_up { Change::Down } else { Change::StillDown };
                self.tell_policies(PeerEvent { time: now, peer, change });
                self.sim.tagged.iter_mut().for_each(|tagged| tagged.update(peer, &self.sim.system));
            } else if is_loss {
                self.lose_unseen(peer, now);
            }
        }
    }

    /// Lets the peers go whose outage is over, each into the state that its own events have reached.
    pub(super) fn end_outages(&mut self) {
        let time = self.sim.now;
        for peer in 0..self.failures.taken.len() as PeerId {
            let is_over = |taken: &mut Taken| taken.until.is_some_and(|until| until <= time);
            let Some(Taken { is_up, is_watched, .. }) = self.failures.taken[peer as usize].take_if(is_over)
            else {
                continue;
            };
            for change in is_up
                .then_some(Transition::Up)
                .into_iter()
                .chain((!is_watched).then_some(Transition::Unobserved))
            {
                self.apply_event(Event { time, peer, change });
            }
        }
    }

    pub(super) fn expel(&mut self, peer: PeerId) {
        self.sim.system.expel(peer, self.sim.now);
        self.sim.placer.expelled(peer);
        self.sim.surplus.iter_mut().for_each(|rule| rule.forget_peer(peer));
        self.masters.iter_mut().for_each(|masters| masters.replace(peer, &self.sim.system));
    }

    pub(super) fn admit(&mut self, peer: PeerId) {
        // A takeover may have put off the expulsion of the number's last owner.
        if self.sim.system.peers().get(peer as usize).is_some_and(|owner| owner.known) {
            self.expel(peer);
        }
        let Identity { key, row, attributes } = self.events.identity(peer);
        let (limits, fragment_bytes) = (&self.config.peers, self.config.workload.fragment_bytes);
        let draw = |purpose| unit(hash(key, purpose, 0));
        let upload = limits.upload.upload_of_peer(attributes.upload, draw(Purpose::Upload));
        let download = limits.download.of_peer(attributes.download, draw(Purpose::Download));
        let space = match &self.growing_storage {
            Some(storage) => storage.space_of(key),
            None => (limits.storage.of_peer(attributes.storage, draw(Purpose::Storage)))
                .map_or(f64::INFINITY, |bytes| bytes as f64 / fragment_bytes as f64),
        };
        self.sim.system.admit(peer, key, space);
        self.sim.system.domains.admit(peer, &attributes);
        self.sim.slots.iter_mut().for_each(|slots| slots.admit(peer, &attributes));
        self.monitor.admit(peer, &attributes);
        self.repairs.connect(peer, [upload, download], &attributes);
        if self.keeps_attributes {
            self.sim.system.attributes.resize_with(self.sim.system.peers().len(), Default::default);
            self.sim.system.attributes[peer as usize] = attributes.into_owned();
        }
        self.sim.metrics.traffic.admit(peer, row);
        // A read takes a fragment in `read_time`, and so a fixed share of the upload.
        let read_rate =
            self.config.reads.read_time.map(|time| fragment_bytes as f64 * 8.0 / (time / Span::SECOND));
        self.read_slots.resize(self.sim.system.peers().len(), 0);
        self.read_slots[peer as usize] =
            upload.zip(read_rate).map_or(u64::MAX, |(cap, rate)| (cap as f64 / rate + 1e-9) as u64);
        self.failures.admit(peer);
    }

    fn outcome_of_return(&self, peer: PeerId, time: Time) -> Outcome {
        let draw = unit(hash(self.sim.system.peer(peer).key, Purpose::Persistence, time.micros() as u64));
        if draw < self.config.peers.persistence { Outcome::Returns } else { Outcome::ReturnsEmpty }
    }

    fn arrive(&mut self, peer: PeerId, time: Time) {
        let was_online = self.sim.system.is_online(peer);
        if self.sim.system.peer(peer).outcome != Outcome::Returns {
            self.sim.surplus.iter_mut().for_each(|rule| rule.forget_peer(peer));
        }
        self.sim.system.arrive(peer, time);
        if !was_online {
            self.sim.exposures.iter_mut().for_each(|log| log.note_return(peer, time));
            self.sim.placer.came_online(&mut self.sim.system, peer, time);
            self.repairs.holder_returned(peer, &mut self.sim);
            self.repairs.idle_repairers.extend(self.proactive.is_some().then_some(peer));
            self.masters.iter_mut().for_each(|masters| masters.note(peer, &mut self.sim.system, time));
        }
    }

    /// What became of it is unknown, so its objects lose nothing by it.
    #[cold]
    fn retire(&mut self, peer: PeerId, time: Time) {
        let Self { sim, repairs, .. } = self;
        if sim.system.peer(peer).outcome == Outcome::Returns {
            // So that its fragments may stay in its failure domains.
            sim.system.set_loss_probability(peer, 1.0);
            for object in sim.system.peer(peer).holdings.clone() {
                repairs.abandon(object, sim);
                // The end of that repair may have struck this fragment.
                if sim.system.row(object).contains(peer) {
                    sim.place(object, Some(peer), 1);
                }
                sim.system.redundancy.due.insert(object);
            }
            self.depart(peer, Outcome::Returns, time);
            self.sim.exposures.iter_mut().for_each(|log| log.note_return(peer, time));
            self.sim.slots.iter_mut().for_each(|slots| slots.retire(peer));
        }
        self.sim.system.drop_fragments(peer, time);
        self.sim.system.depart(peer, Outcome::Gone, time);
        self.expel(peer);
    }

    #[inline]
    fn record_departure(&mut self, peer: PeerId, outcome: Outcome, time: Time) {
        let SimState { tagged, exposures, system, .. } = &mut self.sim;
        let is_for_good = outcome != Outcome::Returns && system.peer(peer).outcome == Outcome::Returns;
        let was_online = system.is_online(peer);
        system.depart(peer, outcome, time);
        if let Some(log) = exposures.as_mut().filter(|_| was_online || is_for_good) {
            log.note_absence(peer, system, time, [was_online, is_for_good]);
        }
        if is_for_good {
            self.departures.iter_mut().for_each(|log| log.note_departure(peer, time));
            tagged.iter_mut().for_each(|tagged| tagged.note_departure(peer, system, time));
        }
    }

    fn depart(&mut self, peer: PeerId, outcome: Outcome, time: Time) {
        let was_online = self.sim.system.is_online(peer);
        self.record_departure(peer, outcome, time);
        self.monitor.watch(peer, &self.sim.system, time);
        if was_online {
            self.sim.placer.went_offline(&mut self.sim.system, peer, time);
            self.sim.slots.iter_mut().for_each(|slots| slots.went_offline(peer));
            self.repairs.peer_left(peer, &mut self.sim);
            self.masters.iter_mut().for_each(|masters| masters.note(peer, &mut self.sim.system, time));
        }
    }
}
