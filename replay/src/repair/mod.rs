//! Repairs, after Caron et al. (2013), section 2.1: retrieval, then sending.
//!
//! The first new holder is the repairer. It downloads `data` fragments, keeps one new fragment
//! and sends the other missing ones on. A transfer that loses either end starts over, and so does
//! a repair that loses its repairer.

mod network;
mod queue;

use crate::placement::{Placer, Request};
use crate::score::Meter;
use crate::world::World;
use crate::{ObjectId, PeerId, Random};
pub(crate) use network::Network;
use network::{Transfer, TransferId};
use peertide_trace::Time;
use queue::{Queue, Ticket};
use rand::RngExt;

struct Job {
    ticket: Ticket,
    queued_at: Time,
    /// Fragments still to be made, those being sent included.
    needed: usize,
    repairer: Option<PeerId>,
    /// The holders whose fragments the repairer has.
    fetched: Vec<PeerId>,
    /// New holders that are chosen and wait for their transfer.
    targets: Vec<PeerId>,
    /// Running transfers, each with the peer at the far end from the repairer.
    moving: Vec<(TransferId, PeerId)>,
}

/// What a repair acts on.
pub(crate) struct Scene<'a> {
    pub now: Time,
    pub world: World,
    pub meter: Meter,
    pub placer: Box<dyn Placer + 'a>,
    pub random: Random,
}

impl Scene<'_> {
    pub fn choose(
        &mut self,
        object: ObjectId,
        promised: impl Iterator<Item = PeerId>,
        count: usize,
    ) -> Vec<PeerId> {
        let taken: Vec<_> = self.world.object(object).holders.iter().copied().chain(promised).collect();
        self.placer.choose(&Request::new(&self.world, object, &taken, count), &mut self.random)
    }
}

pub(crate) struct Repairs {
    data: usize,
    jobs: Vec<Option<Box<Job>>>,
    /// For each peer, the objects that it is repairing.
    repairing: Vec<Vec<ObjectId>>,
    /// Repairs that found no peer to take a fragment; they try again at the next check.
    homeless: Vec<Ticket>,
    queue: Queue,
    pub network: Network,
}

impl Repairs {
    pub fn new(world: &World, data: usize, network: Network) -> Self {
        Self {
            data,
            jobs: world.objects().iter().map(|_| None).collect(),
            repairing: vec![Vec::new(); world.peers().len()],
            homeless: Vec::new(),
            queue: Queue::new(network.link_count()),
            network,
        }
    }

    pub fn is_repairing(&self, object: ObjectId) -> bool {
        self.jobs[object as usize].is_some()
    }

    /// Starts a repair, or adjusts one under way. What is already being sent is not called off.
    pub fn set_missing(&mut self, object: ObjectId, missing: usize, scene: &mut Scene<'_>) {
        let job = self.jobs[object as usize].get_or_insert_with(|| {
            Box::new(Job {
                ticket: self.queue.issue(object),
                queued_at: scene.now,
                needed: 0,
                repairer: None,
                fetched: Vec::new(),
                targets: Vec::new(),
                moving: Vec::new(),
            })
        });
        let sending = job.fetched.len() == self.data;
        let committed = if sending { job.moving.len() } else { job.moving.len().min(1) };
        let needed = missing.max(committed);
        if needed == 0 {
            self.close(object, sending, scene);
        } else if std::mem::replace(&mut job.needed, needed) != needed {
            job.targets.truncate(needed - committed);
            self.queue.wake(job.ticket);
        }
    }

    pub fn retry_homeless(&mut self) {
        self.homeless.drain(..).for_each(|ticket| self.queue.wake(ticket));
    }

    pub fn holder_returned(&mut self, peer: PeerId, world: &World) {
        let jobs = world.peer(peer).holdings.iter().filter_map(|&object| self.jobs[object as usize].as_ref());
        jobs.for_each(|job| self.queue.wake(job.ticket));
    }

    pub fn peer_left(&mut self, peer: PeerId, scene: &mut Scene<'_>) {
        while let Some(id) = self.network.involving(peer) {
            self.stop(id, scene);
        }
        for object in std::mem::take(&mut self.repairing[peer as usize]) {
            let job = self.jobs[object as usize].as_mut().expect("a repairer has a job");
            job.repairer = None;
            job.fetched.clear();
            job.targets.clear();
            self.queue.wake(job.ticket);
        }
    }

    /// Completes the transfers that are due by now.
    pub fn deliver(&mut self, scene: &mut Scene<'_>) {
        while let Some(id) = self.network.next_to_end().filter(|id| id.ends <= scene.now) {
            let Transfer { object, from, to, .. } = self.stop(id, scene);
            let job = self.jobs[object as usize].as_mut().expect("a transfer has a job");
            if job.fetched.len() < self.data {
                job.fetched.push(from);
            }
            // The last retrieval gives the repairer its own fragment; each later transfer gives one more.
            if job.fetched.len() == self.data {
                scene.world.store(object, to, scene.now);
                scene.meter.current().fragments_made += 1.0;
                job.needed -= 1;
                if job.needed == 0 {
                    self.close(object, true, scene);
                }
            }
        }
    }

    /// Starts every transfer that can start, oldest repair first.
    pub fn dispatch(&mut self, scene: &mut Scene<'_>) {
        while let Some((ticket, offered)) = self.queue.next_due() {
            if let Some(mut job) = self.jobs[ticket.object as usize].take_if(|job| job.ticket == ticket) {
                self.advance(&mut job, scene);
                self.jobs[ticket.object as usize] = Some(job);
            }
            if let Some(link) = offered {
                self.queue.offer(link, self.network.spare(link), Some(ticket));
            }
        }
    }

    /// Stops all transfers at the end of the replay, so that the bits they moved are counted.
    pub fn abandon_transfers(&mut self, scene: &mut Scene<'_>) {
        while let Some(id) = self.network.next_to_end() {
            self.stop(id, scene);
        }
    }

    fn stop(&mut self, id: TransferId, scene: &mut Scene<'_>) -> Transfer {
        let (transfer, bits) = self.network.stop(id, scene.now);
        scene.meter.current().bits_sent += bits;
        transfer.links().into_iter().for_each(|link| self.queue.offer(link, self.network.spare(link), None));
        let job = self.jobs[transfer.object as usize].as_mut().expect("a transfer has a job");
        job.moving.retain(|&(other, _)| other != id);
        self.queue.wake(job.ticket);
        transfer
    }

    fn close(&mut self, object: ObjectId, done: bool, scene: &mut Scene<'_>) {
        let job = self.jobs[object as usize].take().expect("only open jobs are closed");
        if let Some(repairer) = job.repairer {
            self.repairing[repairer as usize].retain(|&other| other != object);
        }
        if done {
            let tally = scene.meter.current();
            tally.repairs += 1.0;
            tally.repair_hours += (scene.now - job.queued_at).hours();
        }
    }

    fn advance(&mut self, job: &mut Job, scene: &mut Scene<'_>) {
        let object = job.ticket.object;
        if job.repairer.is_none() && scene.world.object(object).online >= self.data {
            job.repairer = scene.choose(object, std::iter::empty(), 1).pop();
            match job.repairer {
                Some(repairer) => self.repairing[repairer as usize].push(object),
                None => self.homeless.push(job.ticket),
            }
        }
        match job.repairer {
            Some(repairer) if job.fetched.len() < self.data => self.retrieve(job, repairer, scene),
            Some(repairer) => self.send(job, repairer, scene),
            None => {}
        }
    }

    fn retrieve(&mut self, job: &mut Job, repairer: PeerId, scene: &mut Scene<'_>) {
        let holders = &scene.world.object(job.ticket.object).holders;
        if job.fetched.len() + job.moving.len() == self.data || holders.is_empty() {
            return;
        }
        // A random first holder spreads the load.
        let (before, after) = holders.split_at(scene.random.random_range(0..holders.len()));
        let mut busy = Vec::new();
        for &source in after.iter().chain(before) {
            let used = job.fetched.contains(&source) || job.moving.iter().any(|&(_, peer)| peer == source);
            if used || !scene.world.peer(source).online {
                continue;
            }
            match self.network.start(job.ticket.object, source, repairer, scene.now) {
                Ok(id) => job.moving.push((id, source)),
                Err(link) => busy.push(link),
            }
            if job.fetched.len() + job.moving.len() == self.data {
                return;
            }
        }
        busy.into_iter().for_each(|link| self.queue.wait(job.ticket, link));
    }

    fn send(&mut self, job: &mut Job, repairer: PeerId, scene: &mut Scene<'_>) {
        let object = job.ticket.object;
        job.targets.retain(|&target| scene.world.is_eligible(target));
        let wanted = job.needed - job.moving.len() - job.targets.len();
        if wanted > 0 {
            let promised = job.targets.iter().copied().chain(job.moving.iter().map(|&(_, peer)| peer));
            let chosen = scene.choose(object, promised, wanted);
            if chosen.len() < wanted {
                self.homeless.push(job.ticket);
            }
            job.targets.extend(chosen);
        }
        job.targets.retain(|&target| {
            let started = self.network.start(object, repairer, target, scene.now);
            match started {
                Ok(id) => job.moving.push((id, target)),
                Err(busy) => self.queue.wait(job.ticket, busy),
            }
            started.is_err()
        });
    }
}
