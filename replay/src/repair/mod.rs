//! Repairs, after Caron et al. (2013), section 2.1: retrieval, then sending.
//!
//! A repairer downloads `data` fragments, makes the missing ones and sends them on. A transfer that
//! loses either end starts over, and so does a repair that loses its repairer.
//!
//! After every event, each repair in the queue's order starts whatever it can. Only those that the
//! event may have unblocked are visited, so the work follows the events and not the queue's length.

mod assignments;
mod disruption;
mod instant;
mod job;
mod network;
mod progress;
mod scheduler;
mod shared_links;
mod sim_state;
mod surplus;

use crate::config::{Code, Maintenance, Queue, Reconstruction, Repair, RepairConfig, SharedLink, Workload};
use crate::types::{EventQueue, NOBODY, ObjectId, PeerId};
use assignments::Assignments;
#[cfg(test)]
pub(crate) use job::first_source;
use job::{Job, JobId, Priority, QueuedRepair, TransferState};
use network::Network;
use peertide_trace::Attributes;
pub(crate) use sim_state::SimState;
pub(crate) use surplus::SurplusRule;

pub(crate) struct Repairs {
    config: RepairConfig,
    /// Whether the bits that each peer receives are counted, beside those that it sends.
    counts_receipts: bool,
    code: Code,
    /// Each object's own width, if the placement sizes the sets.
    pub widths: Vec<u16>,
    pub network: Network,
    jobs: Vec<Job>,
    vacant: Vec<JobId>,
    /// For each object under repair, its job.
    job_of: Vec<JobId>,
    jobs_opened: u64,
    /// Jobs that may be able to take their next step.
    ready: EventQueue<QueuedRepair>,
    /// Jobs that found no peer to take a fragment; they try again at the next check.
    awaiting_target: Vec<QueuedRepair>,
    assignments: Assignments,
    /// Proactive repairers that have become free since this was last emptied.
    pub idle_repairers: Vec<PeerId>,
    /// Kept between uses to save allocations.
    scratch: Vec<PeerId>,
}

impl Repairs {
    pub fn new(
        config: RepairConfig,
        code: Code,
        (workload, links): (Workload, &[SharedLink]),
        tagged: usize,
        counts_receipts: bool,
    ) -> Self {
        Self {
            config,
            counts_receipts,
            code,
            widths: Vec::new(),
            network: Network::new(workload, links, tagged > 0),
            jobs: Vec::new(),
            vacant: Vec::new(),
            job_of: vec![0; workload.objects + tagged],
            jobs_opened: 0,
            ready: EventQueue::default(),
            awaiting_target: Vec::new(),
            assignments: Assignments::default(),
            idle_repairers: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Gives a new peer its upload and download cap.
    pub fn connect(&mut self, peer: PeerId, caps: [Option<u64>; 2], known: &Attributes) {
        self.assignments.make_room_for(peer);
        self.network.connect(peer, caps, known);
    }

    pub fn data(&self) -> usize {
        self.code.data
    }

    pub fn open_jobs(&self) -> usize {
        self.jobs.len() - self.vacant.len()
    }

    pub fn has_assignments(&self, peer: PeerId) -> bool {
        self.assignments.has_any(peer)
    }

    /// Acts on an estimate of an object's fragments: starts a repair, or adjusts one under way.
    /// What is already being sent is not called off, unless it would be deleted as surplus.
    #[inline]
    pub fn review(&mut self, object: ObjectId, estimate: usize, sim: &mut SimState<'_>) {
        let missing = self.width_of(object).saturating_sub(estimate);
        if sim.system.redundancy.counts(object).is_repairing() {
            match self.job_of[object as usize] {
                id if sim.surplus.is_some() && self.split(missing).0 == 0 => self.call_off(id, sim),
                id => self.adjust(id, missing, sim),
            }
        } else if missing >= self.code.threshold {
            let left =
                if self.network.is_capped() { missing } else { self.repair_at_once(object, missing, sim) };
            if left > 0 {
                self.open(object, left, sim);
            }
        }
    }

    /// Has an open peer make itself a fragment of an object that has `data` others online.
    pub fn start_proactive(
        &mut self,
        peer: PeerId,
        object: ObjectId,
        estimate: usize,
        sim: &mut SimState<'_>,
    ) {
        let id = self.open(object, 1, sim);
        let job = &mut self.jobs[id as usize];
        (job.priority, job.missing) = (job.priority.with_urgency(urgency(self.config.queue, estimate)), 1);
        self.assign_repairer(id, peer, sim);
        self.wake(id);
    }

    /// Closes the jobs in which nothing moves, so that their repairers can choose again.
    pub fn close_stalled(&mut self, sim: &mut SimState<'_>) {
        for id in 0..self.jobs.len() as JobId {
            if self.jobs[id as usize].priority != Priority::CLOSED && self.jobs[id as usize].moving == 0 {
                self.close(id, sim);
            }
        }
    }

    pub fn retry_awaiting_target(&mut self) {
        self.awaiting_target.sort_unstable();
        self.awaiting_target.dedup();
        self.awaiting_target.drain(..).for_each(|queued| self.ready.push(queued));
    }

    #[inline]
    pub fn width_of(&self, object: ObjectId) -> usize {
        self.widths.get(object as usize).map_or(self.code.width, |&own| own.into())
    }

    /// A lower estimate starts a repair of the object.
    pub fn repair_below(&self, object: ObjectId) -> usize {
        (self.width_of(object) + 1).saturating_sub(self.code.threshold)
    }

    /// How many of the missing fragments one job makes, and how many it leaves.
    fn split(&self, missing: usize) -> (u16, u16) {
        let now = match self.config.scheme {
            Repair::Centralized => missing.saturating_sub(self.config.shortfall),
            Repair::Distributed => usize::from(missing >= self.code.threshold),
        };
        (now as u16, (missing - now) as u16)
    }

    /// With a copy aside, whoever sends it is no holder.
    fn repairer_keeps_one(&self) -> bool {
        self.config.reconstruction == Reconstruction::NewHolder && !self.config.copy_aside
    }

    fn open(&mut self, object: ObjectId, missing: usize, sim: &mut SimState<'_>) -> JobId {
        self.jobs_opened += 1;
        let priority = Priority::new(
            urgency(self.config.queue, self.width_of(object).saturating_sub(missing)),
            self.jobs_opened,
        );
        let (missing, deferred) = self.split(missing);
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.jobs.push(Job::default());
            self.jobs.len() as JobId - 1
        });
        let job = &mut self.jobs[id as usize];
        let planned = std::mem::take(&mut job.planned);
        *job = Job {
            priority,
            planned,
            queued_at: sim.now,
            object,
            repairer: NOBODY,
            missing,
            deferred,
            is_tagged: sim.system.is_tagged(object),
            ..Job::default()
        };
        self.job_of[object as usize] = id;
        self.network.forget_progress(id);
        sim.system.redundancy.toggle_repairing(object);
        self.wake(id);
        id
    }

    fn adjust(&mut self, id: JobId, missing: usize, sim: &mut SimState<'_>) {
        let (to_make, deferred) = self.split(missing);
        let estimate = self.width_of(self.jobs[id as usize].object) - missing;
        let job = &mut self.jobs[id as usize];
        let priority = job.priority.with_urgency(urgency(self.config.queue, estimate));
        // Sources stay as they are, so a retrieval has nothing to do unless it is to end.
        let has_changed =
            priority != job.priority || to_make != job.missing && (priority.is_sending() || to_make == 0);
        if priority != job.priority {
            job.planned
                .iter_mut()
                .filter(|transfer| transfer.is_waiting())
                .for_each(|transfer| transfer.state = TransferState::Spare);
            job.reprioritize(priority);
            job.was_disrupted = true;
        }
        (job.missing, job.deferred) = (to_make, deferred);
        for transfer in (0..job.planned.len()).rev().filter(|_| priority.is_sending()) {
            let job = &self.jobs[id as usize];
            if job.wanted > job.missing && job.planned[transfer].is_waiting() {
                self.drop_transfer(id, transfer, sim);
            }
        }
        if has_changed {
            self.wake(id);
        }
    }

    #[inline]
    fn wake(&mut self, id: JobId) {
        self.ready.push(self.jobs[id as usize].queued(id));
    }

    /// Ends a job that has nothing left to do. Distributed repair goes on with the next fragment.
    fn finish(&mut self, id: JobId, sim: &mut SimState<'_>) {
        let Job { object, deferred, has_made, queued_at, .. } = self.jobs[id as usize];
        self.close(id, sim);
        if has_made {
            sim.metrics.repaired(sim.now - queued_at);
        }
        if usize::from(deferred) >= self.code.threshold {
            self.open(object, deferred.into(), sim);
        }
    }

    #[cold]
    fn call_off(&mut self, id: JobId, sim: &mut SimState<'_>) {
        self.jobs[id as usize].deferred = 0;
        self.finish(id, sim);
    }

    /// Applies the rule for surplus fragments, if there is one.
    #[inline(always)]
    fn trim(&self, object: ObjectId, sim: &mut SimState<'_>) {
        if let Some(rule) = &mut sim.surplus {
            let width = self.width_of(object);
            rule.trim(object, [width.saturating_sub(self.config.shortfall), width], &mut sim.system, sim.now);
        }
    }

    fn close(&mut self, id: JobId, sim: &mut SimState<'_>) {
        let job = &self.jobs[id as usize];
        if self.config.maintenance == Maintenance::Proactive {
            self.idle_repairers.push(job.repairer);
        }
        sim.system.redundancy.toggle_repairing(job.object);
        sim.exposures.iter_mut().for_each(|log| log.repair_ends(job.object, sim.now));
        self.release_repairer(id, sim);
        self.jobs[id as usize].priority = Priority::CLOSED;
        self.vacant.push(id);
        if self.jobs[id as usize].has_made {
            self.trim(self.jobs[id as usize].object, sim);
        }
    }
}

fn urgency(queue: Queue, estimate: usize) -> usize {
    if queue == Queue::MostEndangered { estimate } else { 0 }
}
