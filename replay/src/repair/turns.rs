//! Whose turn it is on each link.

use super::Repairs;
use super::job::{JobId, LegState, Wish};
use super::network::{LinkId, Transfer, TransferId};
use crate::PeerId;
use crate::engine::Scene;
use crate::prefetch::prefetch;
use peertide_trace::Time;

impl Repairs<'_> {
    /// Completes the transfers that are due by now, one by one in the order in which they started.
    /// The links that one frees are handed on before its repair starts to send.
    #[inline(never)]
    pub fn deliver(&mut self, scene: &mut Scene<'_>) {
        let (now, bits, keeps_receipts) =
            (scene.now, self.network.fragment_bits(), self.settings.keep_details);
        while let Some((slot, &Transfer { from, to, job: id, rate, .. })) = self.network.take_complete(now) {
            if keeps_receipts {
                scene.meter.traffic.receive(to, bits);
            }
            let job = &mut self.jobs[id as usize];
            job.moving -= 1;
            job.wanted -= 1;
            let (is_sending, is_last) = (job.rank.is_sending(), job.wanted == 0);
            // Most transfers are retrievals that change nothing else.
            let mut has_next_step = false;
            if is_sending | is_last | (job.missing == 0) {
                has_next_step = self.conclude(id, to, scene);
            }
            if self.network.is_exclusive(rate) && self.ready.is_empty() {
                self.hand_over(slot, from, scene);
            } else {
                self.network.stop(slot, now, &mut scene.meter.traffic);
                self.dispatch(scene);
            }
            if has_next_step {
                self.advance(id, scene);
                self.dispatch(scene);
            }
        }
    }

    /// Acts on a transfer that has arrived. Returns whether the job has new holders to find.
    #[inline(never)]
    fn conclude(&mut self, id: JobId, receiver: PeerId, scene: &mut Scene<'_>) -> bool {
        let job = &self.jobs[id as usize];
        let ends_retrieval = !job.rank.is_sending() && job.wanted == 0;
        if job.rank.is_sending() {
            self.duties.end_one(receiver);
            self.make(id, receiver, scene);
        } else if ends_retrieval {
            self.end_retrieval(id, scene);
        }
        let job = &self.jobs[id as usize];
        let is_done = job.missing == 0 && job.moving == 0;
        if is_done {
            self.finish(id, scene);
        }
        ends_retrieval && !is_done
    }

    /// Gives an upload link straight to the first in its queue. Where only uploads are capped, that
    /// is all that `dispatch` would do, and this is several times faster.
    #[inline(always)]
    fn hand_over(&mut self, slot: TransferId, sender: PeerId, scene: &mut Scene<'_>) {
        let (jobs, queue) = (&mut self.jobs[..], &mut self.network.link(LinkId::Up(sender)).waiting);
        let (receiver, id) = loop {
            let Some((&Wish { rank, leg, job: id }, is_in_order)) = queue.peek() else {
                return self.network.stop(slot, scene.now, &mut scene.meter.traffic);
            };
            let job = &mut jobs[id as usize];
            let receiver = match (leg as usize).checked_sub(1) {
                _ if job.rank != rank => None,
                Some(number) => job.claim_retrieval(number, sender),
                None => job.claim_send(),
            };
            if job.rank != rank || !job.is_in_line {
                queue.remove_first(is_in_order);
            }
            if let Some(receiver) = receiver {
                if job.moving == job.wanted || leg == 0 {
                    scene.world.prefetch(job.object);
                    prefetch(&job.legs, 0);
                }
                break (receiver, id);
            }
        };
        queue.upcoming::<2>().into_iter().flatten().for_each(|wish| prefetch(jobs, wish.job as usize));
        self.network.restart(slot, receiver, id, scene.now);
    }

    /// Starts every transfer that can start, in the queue's order.
    #[inline(always)]
    pub fn dispatch(&mut self, scene: &mut Scene<'_>) {
        if !(self.ready.is_empty() && self.network.freed.is_empty()) {
            self.take_turns(scene);
        }
    }

    fn take_turns(&mut self, scene: &mut Scene<'_>) {
        loop {
            let mut first = self.ready.first().map(|wish| (wish, None));
            for at in 0..self.network.freed.len() {
                let link = self.network.freed[at];
                let next_in_line =
                    self.network.link(link).waiting.first().filter(|_| !self.network.is_busy(link));
                if let Some(wish) = next_in_line.filter(|&wish| first.is_none_or(|(other, _)| wish < other)) {
                    first = Some((wish, Some(link)));
                }
            }
            let Some((wish, link)) = first else { return self.network.freed.clear() };
            link.map_or(&mut self.ready, |link| &mut self.network.link(link).waiting).pop();
            let job = &mut self.jobs[wish.job as usize];
            match (link, (wish.leg as usize).checked_sub(1)) {
                _ if job.rank != wish.rank => {}
                (None, _) => self.advance(wish.job, scene),
                (Some(_), None) => {
                    job.is_in_line = false;
                    self.try_legs(wish.job, scene.now);
                }
                (Some(_), Some(number)) => {
                    if let Some(leg) = job.legs.get_mut(number).filter(|leg| leg.state == LegState::Queued) {
                        leg.state = LegState::Spare;
                        self.try_some_legs(wish.job, number..number + 1, scene.now);
                    }
                }
            }
        }
    }

    #[inline]
    pub(super) fn try_legs(&mut self, id: JobId, now: Time) {
        self.try_some_legs(id, 0..self.jobs[id as usize].legs.len(), now);
    }

    /// Starts waiting legs while the job wants more transfers. A leg whose far end is busy joins that
    /// link's queue. If the repairer's own link is busy, the job joins that queue once for all its legs.
    fn try_some_legs(&mut self, id: JobId, numbers: std::ops::Range<usize>, now: Time) {
        let (job, network) = (&mut self.jobs[id as usize], &mut self.network);
        if !job.has_repairer() {
            return;
        }
        let (wish, repairer, is_sending) = (job.wish(id), job.repairer, job.rank.is_sending());
        let own = if is_sending { LinkId::Up(repairer) } else { LinkId::Down(repairer) };
        let mut is_blocked = network.is_busy(own);
        for (leg, number) in job.legs[numbers.clone()].iter_mut().zip(numbers.start as u32 + 1..) {
            if job.moving == job.wanted {
                return;
            } else if is_blocked {
                if !std::mem::replace(&mut job.is_in_line, true) {
                    network.link(own).waiting.push(wish);
                }
                return;
            }
            let far = if is_sending { LinkId::Down(leg.peer) } else { LinkId::Up(leg.peer) };
            match leg.state {
                LegState::Spare if network.is_busy(far) => {
                    leg.state = LegState::Queued;
                    network.link(far).waiting.push(Wish { leg: number, ..wish });
                }
                LegState::Spare | LegState::Queued if !network.is_busy(far) => {
                    let (from, to) = if is_sending { (repairer, leg.peer) } else { (leg.peer, repairer) };
                    network.start(from, to, id, now);
                    job.was_disrupted |= leg.state == LegState::Queued;
                    (leg.state, job.moving) = (LegState::Started, job.moving + 1);
                    is_blocked = network.is_busy(own);
                }
                _ => {}
            }
        }
    }
}
