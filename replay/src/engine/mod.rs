//! One run: steps from event to event, whether churn, the end of a transfer or a check.

mod masters;
mod monitor;
mod proactive;
mod reads;
mod scene;
mod start;
#[cfg(test)]
mod tests;
mod turnover;

use crate::churn::{Event, Feed};
use crate::repair::Repairs;
use crate::score::Run;
use crate::{Error, Failure, ObjectId, Settings};
use masters::Masters;
use monitor::Monitor;
use peertide_trace::{Span, Time, Window};
use proactive::Priorities;
use reads::Reads;
pub(crate) use reads::read_shares;
pub(crate) use scene::{Code, Scene};
pub(crate) use start::Entrant;

/// How often a run reports its progress.
pub(crate) const TICKS: usize = 100;

/// Takes its churn from an ordered stream, so it never needs the whole future in memory.
pub(crate) struct Engine<'a> {
    settings: &'a Settings,
    code: Code,
    feed: Box<dyn Feed + 'a>,
    coming: Option<Event>,
    /// The last is the next.
    failures: Vec<(Time, &'a Failure)>,
    /// For each peer, whether a failure took it, so that the rest of its events are void.
    is_destroyed: Vec<bool>,
    /// For each peer, how many reads it can serve at once.
    read_slots: Vec<u64>,
    scene: Scene<'a>,
    monitor: Monitor<'a>,
    repairs: Repairs<'a>,
    priorities: Option<Priorities>,
    masters: Option<Masters<'a>>,
    reads: Option<Reads>,
    scored: Window,
    check_every: Span,
    next_check: Time,
    /// Kept between checks to save allocations.
    due: Vec<ObjectId>,
}

impl Engine<'_> {
    /// Calls `tick` `TICKS` times along the way.
    pub fn run(mut self, tick: impl Fn()) -> Result<Run, Error> {
        let length = self.scored.end - Time::ZERO;
        for done in 1..TICKS as i64 {
            while self.scene.now < Time::ZERO + length / TICKS as i64 * done && self.step()? {}
            tick();
        }
        while self.scene.now < self.scored.end && self.step()? {}
        tick();
        let groups = self.scene.placer.groups().zip(self.reads).map(|(groups, reads)| reads.by_group(groups));
        Ok(Run { groups, ..self.scene.meter.finish(&self.scene.world) })
    }

    /// Moves to the next instant at which something happens; false once the replay is over.
    fn step(&mut self) -> Result<bool, Error> {
        let coming = [
            self.coming.map(|event| event.time),
            self.repairs.network.next_ending(),
            self.failures.last().map(|(time, _)| *time),
            self.masters.as_ref().map(|masters| masters.next_beat),
            Some(self.scored.start).filter(|&start| start > self.scene.now),
        ];
        let now = coming.into_iter().flatten().fold(self.next_check.min(self.scored.end), Time::min);
        self.serve_reads_before(now);
        self.scene.meter.advance(now, &self.scene.world);
        let ends_warm_up = now > self.scene.now && now == self.scored.start;
        self.scene.now = now;
        self.repairs.deliver(&mut self.scene);
        if now == self.scored.end {
            self.measure_traffic();
            return Ok(false);
        }
        self.apply_churn();
        while let Some((_, failure)) = self.failures.pop_if(|(time, _)| *time <= now) {
            self.strike(failure)?;
        }
        if let Some(masters) = self.masters.as_mut().filter(|masters| masters.next_beat == now) {
            masters.beat(&mut self.monitor, &mut self.repairs, &mut self.scene);
        }
        self.replace_lost();
        if now == self.next_check {
            self.check();
            self.measure_traffic();
            self.next_check = now + self.check_every;
        } else if ends_warm_up {
            self.measure_traffic();
        }
        if let Some(priorities) = &mut self.priorities {
            while let Some(peer) = self.repairs.relieved.pop() {
                priorities.employ(peer, &mut self.repairs, &mut self.scene);
            }
        }
        self.repairs.dispatch(&mut self.scene);
        Ok(true)
    }

    #[inline(never)]
    fn check(&mut self) {
        while let Some(peer) = self.monitor.next_to_expel(&self.scene.world, self.scene.now) {
            self.expel(peer);
        }
        let Self { scene, monitor, repairs, .. } = self;
        monitor.review_absences(&mut scene.world, scene.now, &mut self.due);
        repairs.retry_homeless();
        for (number, &object) in self.due.iter().enumerate() {
            self.due.get(number + 4).into_iter().for_each(|&later| scene.world.prefetch(later));
            let estimate = monitor.latest(object, &scene.world);
            if self.masters.as_ref().is_some_and(|masters| !masters.serves(object)) {
                scene.world.ledger.due.insert(object);
            } else if self.priorities.is_none() {
                repairs.review(object, estimate, scene);
            }
        }
        scene.meter.note_estimates(monitor.wrong(&scene.world));
        if let Some(priorities) = &mut self.priorities {
            repairs.dismiss_stalled(scene);
            priorities.rank(scene, |object, scene| monitor.latest(object, &scene.world));
            repairs.relieved.clear();
            repairs.relieved.extend(scene.world.open().members());
        }
    }

    fn measure_traffic(&mut self) {
        let Scene { now, meter, world, .. } = &mut self.scene;
        self.repairs.network.count_progress(*now, &mut meter.traffic);
        meter.close_window(world, self.repairs.open_jobs());
        // Only the scored part of a transfer that spans an end of the scored time counts.
        for (edge, sign) in [(self.scored.start, -1.0), (self.scored.end, 1.0)] {
            if *now == edge {
                let receipts = self.repairs.network.uncounted_receipts(edge);
                receipts.for_each(|(peer, bits)| meter.traffic.receive(peer, sign * bits));
            }
        }
    }

    fn replace_lost(&mut self) {
        let Self { scene, code, .. } = self;
        if !self.settings.replace_lost {
            return scene.world.ledger.newly_lost.clear();
        }
        while let Some(object) = scene.world.ledger.newly_lost.pop() {
            // With too few peers for a new one, it stays lost.
            if scene.world.ledger.lost_at(object).is_some()
                && scene.world.open().members().len() >= code.width
            {
                scene.meter.note_loss(scene.now);
                self.repairs.abandon(object, scene);
                while let Some(&holder) = scene.world.holders(object).last() {
                    scene.world.discard(object, holder, scene.now);
                }
                let width = scene.place(object, code.width);
                self.repairs.widths.get_mut(object as usize).into_iter().for_each(|own| *own = width as u16);
            }
        }
    }

    fn serve_reads_before(&mut self, now: Time) {
        while let Some(reads) = self.reads.as_mut().filter(|reads| reads.next < now) {
            let Scene { world, meter, .. } = &mut self.scene;
            meter.advance(reads.next, world);
            let has_master = |object| self.masters.as_ref().is_none_or(|masters| masters.serves(object));
            if let Some(is_served) = reads.serve_next(world, &self.read_slots, has_master) {
                meter.current().reads += 1.0;
                meter.current().reads_served += f64::from(is_served);
            }
        }
    }
}
