//! Tells every part of the engine of peers that come and go.

use super::Engine;
use crate::chance::{Purpose, hash, unit};
use crate::churn::{Change, Event, Identity};
use crate::placement::Member;
use crate::world::Fate;
use crate::{Error, Failure, PeerId};
use peertide_trace::{Span, Time};

impl Engine<'_> {
    pub(super) fn apply_churn(&mut self) {
        while let Some(event) = self.coming.filter(|event| event.time <= self.scene.now) {
            let Event { time, peer, change } = event;
            if change == Change::Joined {
                self.admit(peer);
            }
            if !self.is_destroyed[peer as usize] {
                self.monitor.observe(event);
                match change {
                    Change::Joined | Change::Up => self.arrive(peer, time),
                    Change::Down { permanent: true } => self.depart(peer, Fate::Gone, time),
                    Change::Down { permanent: false } => {
                        self.depart(peer, self.fate_of_returner(peer, time), time)
                    }
                    Change::Unobserved => self.scene.world.set_watched(peer, false, time),
                    Change::StillDown => {
                        self.scene.world.set_watched(peer, true, time);
                        self.monitor.watch(peer, &self.scene.world, time);
                    }
                }
            }
            self.coming = self.feed.next();
        }
    }

    /// Takes its victims from the peers that have not been expelled, online or not.
    pub(super) fn strike(&mut self, failure: &Failure) -> Result<(), Error> {
        let (now, peers) = (self.scene.now, self.scene.world.peers().iter().zip(0..));
        let threatened = peers.filter(|&(peer, id)| {
            peer.known
                && !self.is_destroyed[id as usize]
                && failure.threatens(&self.feed.identity(id).attributes)
        });
        let mut victims: Vec<(u64, PeerId)> = threatened
            .map(|(peer, id)| (hash(peer.key, Purpose::Failure, now.micros() as u64), id))
            .collect();
        if victims.is_empty() {
            return Err(Error::UnfitTrace(format!(
                "the failure {failure} finds no such peer; `peertide analyze` lists the countries that a trace has"
            )));
        }
        victims.sort_unstable();
        for &(_, peer) in &victims[..failure.toll(victims.len())] {
            self.is_destroyed[peer as usize] = true;
            self.monitor.observe(Event { time: now, peer, change: Change::Down { permanent: true } });
            self.depart(peer, Fate::Gone, now);
        }
        Ok(())
    }

    pub(super) fn expel(&mut self, peer: PeerId) {
        self.scene.world.expel(peer, self.scene.now);
        self.scene.placer.forget(peer);
        self.masters.iter_mut().for_each(|masters| masters.replace(peer, &self.scene.world));
    }

    fn admit(&mut self, peer: PeerId) {
        // A takeover may have put off the expulsion of the number's last owner.
        if self.scene.world.peers().get(peer as usize).is_some_and(|owner| owner.known) {
            self.expel(peer);
        }
        let (Identity { key, row, attributes }, settings) = (self.feed.identity(peer), self.settings);
        let draw = |purpose| unit(hash(key, purpose, 0));
        let upload = settings.upload_of(attributes.upload, draw(Purpose::Upload));
        let download = settings.download.of_peer(attributes.download, draw(Purpose::Download));
        let space = settings.storage.of_peer(attributes.storage, draw(Purpose::Storage));
        self.scene.world.admit(peer, key, space.map_or(u64::MAX, |bytes| bytes / settings.fragment_bytes()));
        self.scene.meter.traffic.admit(peer, row);
        self.repairs.connect(peer, [upload, download]);
        // A read takes a fragment in `read_time`, and so a fixed share of the upload.
        let read_rate =
            settings.read_time.map(|time| settings.fragment_bytes() as f64 * 8.0 / (time / Span::SECOND));
        self.read_slots.resize(self.scene.world.peers().len(), 0);
        self.read_slots[peer as usize] =
            upload.zip(read_rate).map_or(u64::MAX, |(cap, rate)| (cap as f64 / rate + 1e-9) as u64);
        self.is_destroyed.resize(self.scene.world.peers().len(), false);
        self.is_destroyed[peer as usize] = false;
    }

    fn fate_of_returner(&self, peer: PeerId, time: Time) -> Fate {
        let draw = unit(hash(self.scene.world.peer(peer).key, Purpose::Persistence, time.micros() as u64));
        if draw < self.settings.persistence { Fate::Returns } else { Fate::ReturnsEmpty }
    }

    fn arrive(&mut self, peer: PeerId, time: Time) {
        let was_online = self.scene.world.is_online(peer);
        self.scene.world.arrive(peer, time);
        if !was_online {
            self.scene.placer.came(Member { key: self.scene.world.peer(peer).key, peer }, time);
            self.repairs.holder_returned(peer, &self.scene);
            self.repairs.relieved.extend(self.priorities.is_some().then_some(peer));
            self.masters.iter_mut().for_each(|masters| masters.note(peer, &mut self.scene.world, time));
        }
    }

    fn depart(&mut self, peer: PeerId, fate: Fate, time: Time) {
        let was_online = self.scene.world.is_online(peer);
        self.scene.world.depart(peer, fate, time);
        self.monitor.watch(peer, &self.scene.world, time);
        if was_online {
            self.scene.placer.went(Member { key: self.scene.world.peer(peer).key, peer }, time);
            self.repairs.peer_left(peer, &mut self.scene);
            self.masters.iter_mut().for_each(|masters| masters.note(peer, &mut self.scene.world, time));
        }
    }
}
