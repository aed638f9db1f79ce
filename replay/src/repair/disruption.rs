//! What becomes of repairs when peers come and go.

use super::Repairs;
use super::job::{JobId, PlannedTransfer, TransferState};
use super::sim_state::SimState;
use crate::config::Maintenance;
use crate::types::{NOBODY, ObjectId, PeerId};

impl Repairs {
    pub fn holder_returned(&mut self, peer: PeerId, sim: &mut SimState<'_>) {
        if let Some(rule) = &mut sim.surplus {
            for (object, substitute) in rule.restore(peer, |it| self.width_of(it), &mut sim.system, sim.now) {
                if sim.system.redundancy.counts(object).is_repairing() {
                    let id = self.job_of[object as usize];
                    if !self.jobs[id as usize].priority.is_sending() {
                        self.drop_transfer_to(id, substitute, sim);
                    }
                    self.wake(id);
                }
            }
        }
        if let Some(slots) = &mut sim.slots {
            let freed = slots.came_online(peer, &sim.system);
            for &object in freed.into_iter().chain([peer]).flat_map(|it| slots.objects_of(it)) {
                if sim.system.redundancy.counts(object).is_repairing() {
                    self.wake(self.job_of[object as usize]);
                }
            }
        }
        self.list_jobs_of_holder(peer, sim);
        while let Some(id) = self.scratch.pop() {
            let job = &mut self.jobs[id as usize];
            job.was_disrupted = true;
            if job.has_repairer() {
                match job.planned.iter_mut().find(|transfer| transfer.peer == peer) {
                    Some(transfer) if transfer.state == TransferState::Started => continue,
                    Some(transfer) => transfer.state = TransferState::Spare,
                    None => job.planned.push(PlannedTransfer::to(peer)),
                }
            }
            self.wake(id);
        }
    }

    pub fn peer_left(&mut self, peer: PeerId, sim: &mut SimState<'_>) {
        if self.open_jobs() == 0 {
            return;
        }
        for id in self.assignments.take(peer, |job| self.jobs[job as usize].concerns(peer)) {
            if self.config.maintenance == Maintenance::Proactive {
                self.close(id, sim);
                continue;
            } else if self.jobs[id as usize].repairer == peer {
                sim.metrics.current().repairs_restarted += f64::from(!self.jobs[id as usize].is_tagged);
                self.release_repairer(id, sim);
            } else {
                self.drop_transfer_to(id, peer, sim);
            }
            self.wake(id);
        }
        self.list_jobs_of_holder(peer, sim);
        while let Some(id) = self.scratch.pop() {
            if self.drop_transfer_to(id, peer, sim) {
                self.wake(id);
            }
        }
        self.network.disconnect(peer);
    }

    /// Gives up the object's repair, if it has one.
    pub fn abandon(&mut self, object: ObjectId, sim: &mut SimState<'_>) {
        if sim.system.redundancy.counts(object).is_repairing() {
            self.close(self.job_of[object as usize], sim);
        }
    }

    /// Puts into `scratch` the jobs that still need sources, of the objects that the peer holds.
    fn list_jobs_of_holder(&mut self, peer: PeerId, sim: &SimState<'_>) {
        self.scratch.clear();
        if self.open_jobs() > 0 {
            let held = sim.system.peer(peer).holdings.iter();
            let repairing = held.filter(|&&object| sim.system.redundancy.counts(object).is_repairing());
            let jobs = repairing.map(|&object| self.job_of[object as usize]);
            self.scratch.extend(jobs.filter(|&id| !self.jobs[id as usize].priority.is_sending()));
        }
    }

    /// Whether that cut a transfer short.
    fn drop_transfer_to(&mut self, id: JobId, peer: PeerId, sim: &mut SimState<'_>) -> bool {
        let latest = self.jobs[id as usize].planned.iter().rposition(|transfer| transfer.peer == peer);
        latest.is_some_and(|transfer| self.drop_transfer(id, transfer, sim))
    }

    /// Leaves a transfer alone that has ended. Returns whether it cut a transfer short.
    pub(super) fn drop_transfer(&mut self, id: JobId, number: usize, sim: &mut SimState<'_>) -> bool {
        let job = &mut self.jobs[id as usize];
        let (transfer, is_sending) = (job.planned[number], job.priority.is_sending());
        let (from, to) =
            if is_sending { (job.repairer, transfer.peer) } else { (transfer.peer, job.repairer) };
        // A transfer that is being delivered no longer counts as moving, though the network still has it.
        let was_moving = job.moving > 0
            && transfer.state == TransferState::Started
            && self.network.abort(from, to, id, sim.now, &mut sim.metrics.traffic);
        (job.moving, job.was_disrupted) = (job.moving - u16::from(was_moving), true);
        // A fetched fragment stays fetched, but a new holder that leaves may be chosen again.
        if was_moving || transfer.is_waiting() || is_sending {
            job.planned[number].state = TransferState::Dropped;
        }
        if is_sending && (was_moving || transfer.is_waiting()) {
            job.wanted -= 1;
            sim.system.release(job.object, transfer.peer);
            self.assignments.end_one(transfer.peer);
        }
        was_moving
    }

    /// Stops all that the repairer does for the job, and frees the space that was reserved.
    #[inline]
    pub(super) fn release_repairer(&mut self, id: JobId, sim: &mut SimState<'_>) {
        if self.jobs[id as usize].wanted > 0 {
            for transfer in (0..self.jobs[id as usize].planned.len()).rev() {
                self.drop_transfer(id, transfer, sim);
            }
        }
        let job = &mut self.jobs[id as usize];
        if job.wanted > 0 && !job.priority.is_sending() {
            let fetched = job.planned.iter().filter(|it| it.state == TransferState::Started).count();
            self.network.keep_progress(id, fetched as f64 * self.network.fragment_bits());
        }
        let (repairer, was_sending) =
            (std::mem::replace(&mut job.repairer, NOBODY), job.priority.is_sending());
        job.reprioritize(job.priority.with_phase(false));
        job.planned.clear();
        (job.wanted, job.was_disrupted) = (0, true);
        if repairer != NOBODY {
            self.assignments.end_one(repairer);
            if self.repairer_keeps_one() && !was_sending {
                sim.system.release(self.jobs[id as usize].object, repairer);
            }
        }
    }
}
