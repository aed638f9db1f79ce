//! What becomes of repairs when peers come and go.

use super::Repairs;
use super::job::{JobId, Leg, LegState};
use crate::engine::Scene;
use crate::{Maintenance, NOBODY, ObjectId, PeerId};

impl Repairs<'_> {
    pub fn holder_returned(&mut self, peer: PeerId, scene: &Scene<'_>) {
        self.list_jobs_of_holder(peer, scene);
        while let Some(id) = self.scratch.pop() {
            let job = &mut self.jobs[id as usize];
            job.was_disrupted = true;
            if job.has_repairer() {
                match job.legs.iter_mut().find(|leg| leg.peer == peer) {
                    Some(leg) if leg.state == LegState::Started => continue,
                    Some(leg) => leg.state = LegState::Spare,
                    None => job.legs.push(Leg::to(peer)),
                }
            }
            self.wake(id);
        }
    }

    pub fn peer_left(&mut self, peer: PeerId, scene: &mut Scene<'_>) {
        if self.open_jobs() == 0 {
            return;
        }
        for id in self.duties.take(peer, |job| self.jobs[job as usize].concerns(peer)) {
            if self.settings.maintenance == Maintenance::Proactive {
                self.close(id, scene);
                continue;
            } else if self.jobs[id as usize].repairer == peer {
                self.dismiss_repairer(id, scene);
            } else {
                self.drop_leg_to(id, peer, scene);
            }
            self.wake(id);
        }
        self.list_jobs_of_holder(peer, scene);
        while let Some(id) = self.scratch.pop() {
            if self.drop_leg_to(id, peer, scene) {
                self.wake(id);
            }
        }
        self.network.disconnect(peer);
    }

    /// Gives up the object's repair, if it has one.
    pub fn abandon(&mut self, object: ObjectId, scene: &mut Scene<'_>) {
        if scene.world.ledger.counts(object).is_repairing() {
            self.close(self.job_of[object as usize], scene);
        }
    }

    /// Puts into `scratch` the jobs that still need sources, of the objects that the peer holds.
    fn list_jobs_of_holder(&mut self, peer: PeerId, scene: &Scene<'_>) {
        self.scratch.clear();
        if self.open_jobs() > 0 {
            let held = scene.world.peer(peer).holdings.iter();
            let repairing = held.filter(|&&object| scene.world.ledger.counts(object).is_repairing());
            let jobs = repairing.map(|&object| self.job_of[object as usize]);
            self.scratch.extend(jobs.filter(|&id| !self.jobs[id as usize].rank.is_sending()));
        }
    }

    /// Whether that cut a transfer short.
    fn drop_leg_to(&mut self, id: JobId, peer: PeerId, scene: &mut Scene<'_>) -> bool {
        let latest = self.jobs[id as usize].legs.iter().rposition(|leg| leg.peer == peer);
        latest.is_some_and(|leg| self.drop_leg(id, leg, scene))
    }

    /// Leaves a leg alone that has ended. Returns whether it cut a transfer short.
    pub(super) fn drop_leg(&mut self, id: JobId, number: usize, scene: &mut Scene<'_>) -> bool {
        let job = &mut self.jobs[id as usize];
        let (leg, is_sending) = (job.legs[number], job.rank.is_sending());
        let (from, to) = if is_sending { (job.repairer, leg.peer) } else { (leg.peer, job.repairer) };
        // A transfer that is being delivered no longer counts as moving, though the network still has it.
        let was_moving = job.moving > 0
            && leg.state == LegState::Started
            && self.network.abort(from, to, id, scene.now, &mut scene.meter.traffic);
        (job.moving, job.was_disrupted) = (job.moving - u16::from(was_moving), true);
        // A fetched fragment stays fetched, but a new holder that leaves may be chosen again.
        if was_moving || leg.is_waiting() || is_sending {
            job.legs[number].state = LegState::Dropped;
        }
        if is_sending && (was_moving || leg.is_waiting()) {
            job.wanted -= 1;
            scene.world.release(leg.peer);
            self.duties.end_one(leg.peer);
        }
        was_moving
    }

    /// Stops all that the repairer does for the job, and frees the space that was promised.
    #[inline]
    pub(super) fn dismiss_repairer(&mut self, id: JobId, scene: &mut Scene<'_>) {
        if self.jobs[id as usize].wanted > 0 {
            for leg in (0..self.jobs[id as usize].legs.len()).rev() {
                self.drop_leg(id, leg, scene);
            }
        }
        let job = &mut self.jobs[id as usize];
        let (repairer, was_sending) = (std::mem::replace(&mut job.repairer, NOBODY), job.rank.is_sending());
        job.rerank(job.rank.with_phase(false));
        job.legs.clear();
        (job.wanted, job.was_disrupted) = (0, true);
        if repairer != NOBODY {
            self.duties.end_one(repairer);
            if self.repairer_keeps_one() && !was_sending {
                scene.world.release(repairer);
            }
        }
    }
}
