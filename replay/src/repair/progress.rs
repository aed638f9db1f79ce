//! How a repair goes forward: a repairer, sources, new holders.

use super::Repairs;
use super::job::{JobId, Leg, LegState};
use crate::chance::{Purpose, hash, scale};
use crate::engine::Scene;
use crate::world::Row;
use crate::{ObjectId, PeerId, Queue, Reconstruction};

/// Which of the holders a repair asks first. It varies, to spread the load.
#[inline]
pub(crate) fn first_source(ticket: u64, sources: usize) -> usize {
    scale(hash(0, Purpose::Sources, ticket), sources)
}

impl Repairs<'_> {
    /// Takes every step that the job can take now.
    pub(super) fn advance(&mut self, id: JobId, scene: &mut Scene<'_>) {
        let job = &self.jobs[id as usize];
        let object = job.object;
        if !job.has_repairer() && job.missing > 0 && self.can_start(object, scene) {
            match self.choose_repairer(object, scene) {
                Some(repairer) => self.take_charge(id, repairer, scene),
                None => self.homeless.push(self.jobs[id as usize].wish(id)),
            }
        }
        let job = &self.jobs[id as usize];
        if job.rank.is_sending() && job.wanted < job.missing {
            self.add_targets(id, scene);
        }
        let job = &self.jobs[id as usize];
        if job.missing == 0 && job.moving == 0 {
            self.finish(id, scene);
        } else {
            self.try_legs(id, scene.now);
        }
    }

    #[inline(always)]
    pub(super) fn can_start(&self, object: ObjectId, scene: &Scene<'_>) -> bool {
        self.settings.copy_aside || scene.world.has_sources(object, self.code.data)
    }

    #[inline(always)]
    pub(super) fn choose_repairer(&self, object: ObjectId, scene: &mut Scene<'_>) -> Option<PeerId> {
        match self.settings.reconstruction {
            Reconstruction::Internal => scene.insider(object),
            _ if self.repairer_keeps_one() => scene.choose(object, &[], 1).first().copied(),
            _ => scene.outsider(object),
        }
    }

    /// How many fragments the repairer has to retrieve.
    #[inline(always)]
    pub(super) fn lacking(&self, row: Row<'_>, repairer: PeerId) -> usize {
        if self.settings.copy_aside { 0 } else { self.code.data - usize::from(row.contains(repairer)) }
    }

    #[inline(always)]
    pub(super) fn take_charge(&mut self, id: JobId, repairer: PeerId, scene: &mut Scene<'_>) {
        if self.repairer_keeps_one() {
            scene.world.promise(repairer);
        }
        self.duties.add(repairer, id, |job| self.jobs[job as usize].concerns(repairer));
        let row = scene.world.row(self.jobs[id as usize].object);
        let (lacking, holders, job) =
            (self.lacking(row, repairer), row.holders(), &mut self.jobs[id as usize]);
        let (mut at, world) = (first_source(job.rank.ticket(), holders.len()), &scene.world);
        job.legs.extend(holders.iter().map(|_| {
            let peer = holders[at];
            at = if at + 1 == holders.len() { 0 } else { at + 1 };
            Leg {
                peer,
                state: if world.is_online(peer) & (peer != repairer) {
                    LegState::Spare
                } else {
                    LegState::Dropped
                },
            }
        }));
        (job.repairer, job.wanted) = (repairer, lacking as u16);
        if lacking == 0 {
            self.end_retrieval(id, scene);
        }
    }

    #[inline]
    pub(super) fn end_retrieval(&mut self, id: JobId, scene: &mut Scene<'_>) {
        let job = &mut self.jobs[id as usize];
        job.rerank(job.rank.with_phase(true));
        job.legs.clear();
        let repairer = job.repairer;
        if self.repairer_keeps_one() {
            self.make(id, repairer, scene);
        }
    }

    #[inline]
    fn add_targets(&mut self, id: JobId, scene: &mut Scene<'_>) {
        let job = &self.jobs[id as usize];
        self.scratch.clear();
        if job.wanted > 0 {
            let holders = scene.world.holders(job.object);
            let open =
                job.legs.iter().filter(|leg| leg.state != LegState::Dropped && !holders.contains(&leg.peer));
            self.scratch.extend(open.map(|leg| leg.peer));
        }
        let count = usize::from(job.missing - job.wanted);
        let found = scene.choose(job.object, &self.scratch, count).len();
        if found < count {
            self.homeless.push(job.wish(id));
        }
        for at in 0..found {
            let (target, job) = (scene.chosen[at], &mut self.jobs[id as usize]);
            scene.world.promise(target);
            if target == job.repairer {
                self.make(id, target, scene);
            } else {
                job.legs.push(Leg::to(target));
                job.wanted += 1;
                self.duties.add(target, id, |job| self.jobs[job as usize].concerns(target));
            }
        }
    }

    #[inline]
    pub(super) fn make(&mut self, id: JobId, holder: PeerId, scene: &mut Scene<'_>) {
        let job = &mut self.jobs[id as usize];
        (job.missing, job.has_made) = (job.missing.saturating_sub(1), true);
        scene.world.store(job.object, holder, scene.now);
        scene.meter.current().fragments_made += 1.0;
        if self.settings.queue == Queue::MostEndangered {
            scene.world.ledger.due.insert(job.object);
        }
    }
}
