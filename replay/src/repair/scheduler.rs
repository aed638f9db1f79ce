//! Whose turn it is on each link.

use super::Repairs;
use super::job::{JobId, QueuedRepair, TransferState};
use super::network::{LinkId, Transfer, TransferId};
use super::sim_state::SimState;
use crate::types::{PeerId, prefetch};
use peertide_trace::Time;

impl Repairs {
    /// Completes the transfers that are due by now, one by one in the order in which they started.
    /// The links that one frees are handed on before its repair starts to send.
    #[inline(never)]
    pub fn deliver(&mut self, sim: &mut SimState<'_>) {
        let (now, keeps_receipts) = (sim.now, self.counts_receipts);
        while let Some((slot, &Transfer { from, to, job: id, rate, bits, .. })) =
            self.network.take_complete(now)
        {
            if keeps_receipts {
                sim.metrics.traffic.receive(to, bits);
            }
            let job = &mut self.jobs[id as usize];
            job.moving -= 1;
            job.wanted -= 1;
            let (is_sending, is_last) = (job.priority.is_sending(), job.wanted == 0);
            // Most transfers are retrievals that change nothing else.
            let mut has_next_step = false;
            if is_sending | is_last | (job.missing == 0) {
                has_next_step = self.conclude(id, to, sim);
            }
            if self.network.is_exclusive(rate) && self.ready.is_empty() {
                self.hand_over(slot, from, sim);
            } else {
                self.network.stop(slot, now, &mut sim.metrics.traffic);
                self.dispatch(sim);
            }
            if has_next_step {
                self.advance(id, sim);
                self.dispatch(sim);
            }
        }
    }

    /// Acts on a transfer that has arrived. Returns whether the job has new holders to find.
    #[inline(never)]
    fn conclude(&mut self, id: JobId, receiver: PeerId, sim: &mut SimState<'_>) -> bool {
        let job = &self.jobs[id as usize];
        let ends_retrieval = !job.priority.is_sending() && job.wanted == 0;
        if job.priority.is_sending() {
            self.assignments.end_one(receiver);
            self.make(id, receiver, sim);
        } else if ends_retrieval {
            self.end_retrieval(id, sim);
        }
        let job = &self.jobs[id as usize];
        let is_done = job.missing == 0 && job.moving == 0;
        if is_done {
            self.finish(id, sim);
        }
        ends_retrieval && !is_done
    }

    /// Gives an upload link straight to the first in its queue. Where only uploads are capped, that
    /// is all that `dispatch` would do, and this is several times faster.
    #[inline(always)]
    fn hand_over(&mut self, slot: TransferId, sender: PeerId, sim: &mut SimState<'_>) {
        let (jobs, queue) = (&mut self.jobs[..], &mut self.network.link(LinkId::Up(sender)).waiting);
        let (receiver, id) = loop {
            let Some((&QueuedRepair { priority, transfer, job: id }, is_in_order)) = queue.peek() else {
                return self.network.stop(slot, sim.now, &mut sim.metrics.traffic);
            };
            let job = &mut jobs[id as usize];
            let receiver = match (transfer as usize).checked_sub(1) {
                _ if job.priority != priority => None,
                Some(number) => job.claim_retrieval(number, sender),
                None => job.claim_send(),
            };
            if job.priority != priority || !job.is_queued {
                queue.remove_first(is_in_order);
            }
            if let Some(receiver) = receiver {
                if job.moving == job.wanted || transfer == 0 {
                    sim.system.prefetch(job.object);
                    prefetch(&job.planned, 0);
                }
                break (receiver, id);
            }
        };
        queue.upcoming::<2>().into_iter().flatten().for_each(|queued| prefetch(jobs, queued.job as usize));
        self.network.restart(slot, receiver, id, sim.now);
    }

    /// Starts every transfer that can start, in the queue's order.
    #[inline(always)]
    pub fn dispatch(&mut self, sim: &mut SimState<'_>) {
        if !(self.ready.is_empty() && self.network.freed.is_empty()) {
            self.start_queued(sim);
        }
    }

    fn start_queued(&mut self, sim: &mut SimState<'_>) {
        loop {
            let mut first = self.ready.first().map(|queued| (queued, None));
            for at in 0..self.network.freed.len() {
                let link = self.network.freed[at];
                let next_queued =
                    self.network.link(link).waiting.first().filter(|_| !self.network.is_busy(link));
                if let Some(queued) =
                    next_queued.filter(|&queued| first.is_none_or(|(other, _)| queued < other))
                {
                    first = Some((queued, Some(link)));
                }
            }
            let Some((queued, link)) = first else { return self.network.freed.clear() };
            link.map_or(&mut self.ready, |link| &mut self.network.link(link).waiting).pop();
            let job = &mut self.jobs[queued.job as usize];
            match (link, (queued.transfer as usize).checked_sub(1)) {
                _ if job.priority != queued.priority => {}
                (None, _) => self.advance(queued.job, sim),
                (Some(_), None) => {
                    job.is_queued = false;
                    self.start_transfers(queued.job, sim.now);
                }
                (Some(_), Some(number)) => {
                    if let Some(transfer) =
                        job.planned.get_mut(number).filter(|transfer| transfer.state == TransferState::Queued)
                    {
                        transfer.state = TransferState::Spare;
                        self.start_some_transfers(queued.job, number..number + 1, sim.now);
                    }
                }
            }
        }
    }

    #[inline]
    pub(super) fn start_transfers(&mut self, id: JobId, now: Time) {
        self.start_some_transfers(id, 0..self.jobs[id as usize].planned.len(), now);
    }

    /// Starts waiting transfers while the job wants more. A transfer whose far end or shared link is busy joins that
    /// link's queue. If the repairer's own link is busy, the job joins that queue once for all of them.
    fn start_some_transfers(&mut self, id: JobId, numbers: std::ops::Range<usize>, now: Time) {
        let (job, network) = (&mut self.jobs[id as usize], &mut self.network);
        if !job.has_repairer() {
            return;
        }
        let (queued, repairer, is_sending) = (job.queued(id), job.repairer, job.priority.is_sending());
        let own = if is_sending { LinkId::Up(repairer) } else { LinkId::Down(repairer) };
        let mut is_blocked = network.is_busy(own);
        for (transfer, number) in job.planned[numbers.clone()].iter_mut().zip(numbers.start as u32 + 1..) {
            if job.moving == job.wanted {
                return;
            } else if is_blocked {
                if !std::mem::replace(&mut job.is_queued, true) {
                    network.link(own).waiting.push(queued);
                }
                return;
            }
            if !transfer.is_waiting() {
                continue;
            }
            let (far, from, to) = match is_sending {
                true => (LinkId::Down(transfer.peer), repairer, transfer.peer),
                false => (LinkId::Up(transfer.peer), transfer.peer, repairer),
            };
            match network.first_busy(far, from, to) {
                Some(busy) if transfer.state == TransferState::Spare => {
                    transfer.state = TransferState::Queued;
                    network.link(busy).waiting.push(QueuedRepair { transfer: number, ..queued });
                }
                Some(_) => {}
                None => {
                    if job.is_tagged {
                        network.start_tagged([own, far], job.moving, id, now);
                    } else {
                        network.start((from, to), id, job.wanted - job.moving, now);
                    }
                    job.was_disrupted |= transfer.state == TransferState::Queued;
                    (transfer.state, job.moving) = (TransferState::Started, job.moving + 1);
                    is_blocked = network.is_busy(own);
                }
            }
        }
    }
}
