//! Repairs where no peer has a cap. They take no time, so they need no job and no queue.

use super::Repairs;
use super::progress::first_source;
use crate::ObjectId;
use crate::engine::Scene;
use peertide_trace::Span;

impl Repairs<'_> {
    /// Does what a job would. Returns how many fragments are left to one, for want of peers.
    #[inline]
    pub(super) fn repair_at_once(
        &mut self,
        object: ObjectId,
        mut missing: usize,
        scene: &mut Scene<'_>,
    ) -> usize {
        while missing >= self.code.threshold {
            let count = usize::from(self.split(missing).0);
            if !self.make_at_once(object, count, scene) {
                return missing;
            }
            missing -= count;
        }
        0
    }

    #[inline]
    fn make_at_once(&mut self, object: ObjectId, count: usize, scene: &mut Scene<'_>) -> bool {
        if !self.can_start(object, scene) || scene.choose(object, &[], count).len() < count {
            return false;
        }
        let first_new = scene.chosen.first().copied().filter(|_| self.repairer_keeps_one());
        let Some(repairer) = first_new.or_else(|| self.choose_repairer(object, scene)) else { return false };
        self.tickets += 1;
        let (row, world, bits) = (scene.world.row(object), &scene.world, self.network.fragment_bits());
        let (lacking, holders) = (self.lacking(row, repairer), row.holders());
        let first = first_source(self.tickets, holders.len());
        let next = |at: usize| if at + 1 == holders.len() { 0 } else { at + 1 };
        let mut send = scene.meter.traffic.sender();
        let mut sends = scene.chosen.iter().fold(0, |count, &target| count + i32::from(target != repairer));
        if lacking > 0 && world.ledger.counts(object).seen() == holders.len() {
            // All are online, so a loop of one length does. One fragment too many is taken back.
            let (mut at, mut last, mut is_among) = (first, repairer, false);
            for _ in 0..self.code.data {
                (last, at) = (holders[at], next(at));
                is_among |= last == repairer;
                send(last, bits);
            }
            send(last, f64::from(-i32::from((lacking < self.code.data) & !is_among)) * bits);
            sends -= i32::from(is_among);
        } else {
            let (mut at, mut fetched) = (first, 0);
            while fetched < lacking {
                let is_source = usize::from(world.is_online(holders[at]) & (holders[at] != repairer));
                send(holders[at], [0.0, bits][is_source]);
                (at, fetched) = (next(at), fetched + is_source);
            }
        }
        send(repairer, f64::from(sends) * bits);
        drop(send);
        if self.settings.keep_details {
            scene.meter.traffic.receive(repairer, lacking as f64 * bits);
            let sent = scene.chosen.iter().filter(|&&target| target != repairer);
            sent.for_each(|&target| scene.meter.traffic.receive(target, bits));
        }
        scene.world.give(object, &scene.chosen, scene.now);
        scene.meter.current().fragments_made += count as f64;
        scene.meter.repaired(Span::ZERO);
        true
    }
}
