//! Repairs, after Caron et al. (2013), section 2.1: retrieval, then sending.
//!
//! A repairer downloads `data` fragments, makes the missing ones and sends them on. A transfer that
//! loses either end starts over, and so does a repair that loses its repairer.
//!
//! After every event, each repair in the queue's order starts whatever it can. Only those that the
//! event may have unblocked are visited, so the work follows the events and not the queue's length.

mod disruption;
mod duties;
mod instant;
mod job;
mod network;
mod progress;
mod turns;

use crate::engine::{Code, Scene};
use crate::lane::Lane;
use crate::{Maintenance, NOBODY, ObjectId, PeerId, Queue, Reconstruction, Repair, Settings};
use duties::Duties;
use job::{Job, JobId, LegState, Rank, Wish};
pub(crate) use network::Network;
#[cfg(test)]
pub(crate) use progress::first_source;

pub(crate) struct Repairs<'a> {
    settings: &'a Settings,
    code: Code,
    /// Each object's own width, if the placement sizes the sets.
    pub widths: Vec<u16>,
    pub network: Network,
    jobs: Vec<Job>,
    vacant: Vec<JobId>,
    /// For each object under repair, its job.
    job_of: Vec<JobId>,
    tickets: u64,
    /// Jobs that may be able to take their next step.
    ready: Lane<Wish>,
    /// Jobs that found no peer to take a fragment; they try again at the next check.
    homeless: Vec<Wish>,
    duties: Duties,
    /// Proactive repairers that have become free since this was last emptied.
    pub relieved: Vec<PeerId>,
    /// Kept between uses to save allocations.
    scratch: Vec<PeerId>,
}

impl<'a> Repairs<'a> {
    pub fn new(settings: &'a Settings, code: Code) -> Self {
        Self {
            settings,
            code,
            widths: Vec::new(),
            network: Network::new(settings.fragment_bytes()),
            jobs: Vec::new(),
            vacant: Vec::new(),
            job_of: vec![0; settings.objects],
            tickets: 0,
            ready: Lane::default(),
            homeless: Vec::new(),
            duties: Duties::default(),
            relieved: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Gives a new peer its upload and download cap.
    pub fn connect(&mut self, peer: PeerId, caps: [Option<u64>; 2]) {
        self.duties.make_room_for(peer);
        self.network.connect(peer, caps);
    }

    pub fn open_jobs(&self) -> usize {
        self.jobs.len() - self.vacant.len()
    }

    pub fn has_duties(&self, peer: PeerId) -> bool {
        self.duties.has_any(peer)
    }

    /// Acts on an estimate of an object's fragments: starts a repair, or adjusts one under way.
    /// What is already being sent is not called off.
    #[inline]
    pub fn review(&mut self, object: ObjectId, estimate: usize, scene: &mut Scene<'_>) {
        let missing = self.width_of(object).saturating_sub(estimate);
        if scene.world.ledger.counts(object).is_repairing() {
            self.adjust(self.job_of[object as usize], missing, scene);
        } else if missing >= self.code.threshold {
            let left =
                if self.network.is_capped() { missing } else { self.repair_at_once(object, missing, scene) };
            if left > 0 {
                self.open(object, left, scene);
            }
        }
    }

    /// Has an open peer make itself a fragment of an object that has `data` others online.
    pub fn volunteer(&mut self, peer: PeerId, object: ObjectId, estimate: usize, scene: &mut Scene<'_>) {
        let id = self.open(object, 1, scene);
        let job = &mut self.jobs[id as usize];
        (job.rank, job.missing) = (job.rank.with_urgency(urgency(self.settings, estimate)), 1);
        self.take_charge(id, peer, scene);
        self.wake(id);
    }

    /// Closes the jobs in which nothing moves, so that their volunteers can choose again.
    pub fn dismiss_stalled(&mut self, scene: &mut Scene<'_>) {
        for id in 0..self.jobs.len() as JobId {
            if self.jobs[id as usize].rank != Rank::CLOSED && self.jobs[id as usize].moving == 0 {
                self.close(id, scene);
            }
        }
    }

    pub fn retry_homeless(&mut self) {
        self.homeless.sort_unstable();
        self.homeless.dedup();
        self.homeless.drain(..).for_each(|wish| self.ready.push(wish));
    }

    #[inline]
    fn width_of(&self, object: ObjectId) -> usize {
        self.widths.get(object as usize).map_or(self.code.width, |&own| own.into())
    }

    /// How many of the missing fragments one job makes, and how many it leaves.
    fn split(&self, missing: usize) -> (u16, u16) {
        let now = match self.settings.repair {
            Repair::Centralized => missing,
            Repair::Distributed => usize::from(missing >= self.code.threshold),
        };
        (now as u16, (missing - now) as u16)
    }

    /// With a copy aside, whoever sends it is no holder.
    fn repairer_keeps_one(&self) -> bool {
        self.settings.reconstruction == Reconstruction::NewHolder && !self.settings.copy_aside
    }

    fn open(&mut self, object: ObjectId, missing: usize, scene: &mut Scene<'_>) -> JobId {
        self.tickets += 1;
        let rank =
            Rank::new(urgency(self.settings, self.width_of(object).saturating_sub(missing)), self.tickets);
        let (missing, deferred) = self.split(missing);
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.jobs.push(Job::default());
            self.jobs.len() as JobId - 1
        });
        let job = &mut self.jobs[id as usize];
        let legs = std::mem::take(&mut job.legs);
        *job = Job {
            rank,
            legs,
            queued_at: scene.now,
            object,
            repairer: NOBODY,
            missing,
            deferred,
            ..Job::default()
        };
        self.job_of[object as usize] = id;
        scene.world.ledger.toggle_repairing(object);
        self.wake(id);
        id
    }

    fn adjust(&mut self, id: JobId, missing: usize, scene: &mut Scene<'_>) {
        let (to_make, deferred) = self.split(missing);
        let estimate = self.width_of(self.jobs[id as usize].object) - missing;
        let job = &mut self.jobs[id as usize];
        let rank = job.rank.with_urgency(urgency(self.settings, estimate));
        // Sources stay as they are, so a retrieval has nothing to do unless it is to end.
        let is_news = rank != job.rank || to_make != job.missing && (rank.is_sending() || to_make == 0);
        if rank != job.rank {
            job.legs.iter_mut().filter(|leg| leg.is_waiting()).for_each(|leg| leg.state = LegState::Spare);
            job.rerank(rank);
            job.was_disrupted = true;
        }
        (job.missing, job.deferred) = (to_make, deferred);
        for leg in (0..job.legs.len()).rev().filter(|_| rank.is_sending()) {
            let job = &self.jobs[id as usize];
            if job.wanted > job.missing && job.legs[leg].is_waiting() {
                self.drop_leg(id, leg, scene);
            }
        }
        if is_news {
            self.wake(id);
        }
    }

    #[inline]
    fn wake(&mut self, id: JobId) {
        self.ready.push(self.jobs[id as usize].wish(id));
    }

    /// Ends a job that has nothing left to do. Distributed repair goes on with the next fragment.
    fn finish(&mut self, id: JobId, scene: &mut Scene<'_>) {
        let Job { object, deferred, has_made, queued_at, .. } = self.jobs[id as usize];
        self.close(id, scene);
        if has_made {
            scene.meter.repaired(scene.now - queued_at);
        }
        if usize::from(deferred) >= self.code.threshold {
            self.open(object, deferred.into(), scene);
        }
    }

    fn close(&mut self, id: JobId, scene: &mut Scene<'_>) {
        let job = &self.jobs[id as usize];
        if self.settings.maintenance == Maintenance::Proactive {
            self.relieved.push(job.repairer);
        }
        scene.world.ledger.toggle_repairing(job.object);
        self.dismiss_repairer(id, scene);
        self.jobs[id as usize].rank = Rank::CLOSED;
        self.vacant.push(id);
    }
}

fn urgency(settings: &Settings, estimate: usize) -> usize {
    if settings.queue == Queue::MostEndangered { estimate } else { 0 }
}
