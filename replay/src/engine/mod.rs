//! One run: steps from event to event, whether churn, the end of a transfer or a check.

mod config;
mod failures;
mod growing_storage;
mod masters;
mod monitor;
mod proactive;
mod reads;
mod rebuild;
mod start;
#[cfg(test)]
mod tests;
mod turnover;

use crate::churn::{Event, EventStream};
use crate::config::Code;
use crate::exposure::ExposureLog;
use crate::metrics::{PartEnding, Rebuilds, Run, SentLog};
use crate::repair::{Repairs, SimState};
use crate::sampling::{DepartureLog, Departures, LevelCrossing};
use crate::state::SystemState;
use crate::types::{Error, ObjectId};
pub(crate) use config::{EngineConfig, Mode, PolicyConfig};
use failures::Failures;
use growing_storage::GrowingStorage;
use masters::Masters;
use monitor::Monitor;
use peertide_trace::{Span, Time, Window};
use proactive::ProactiveQueue;
use reads::Reads;

/// How often a run reports its progress.
pub const TICKS: usize = 100;

/// Is called a hundred times in each run, from any thread. An error ends the run.
pub type OnTick<'a> = &'a (dyn Fn() -> Result<(), Error> + Sync);

/// Takes its churn from an ordered stream, so it never needs the whole future in memory.
pub(crate) struct Engine<'a> {
    config: &'a EngineConfig,
    code: Code,
    /// Whether a policy needs the peers' attributes.
    keeps_attributes: bool,
    events: Box<dyn EventStream + 'a>,
    coming: Option<Event>,
    failures: Failures<'a>,
    rebuilds: Rebuilds,
    growing_storage: Option<GrowingStorage>,
    /// For each peer, how many reads it can serve at once.
    read_slots: Vec<u64>,
    sim: SimState<'a>,
    monitor: Monitor<'a>,
    repairs: Repairs,
    proactive: Option<ProactiveQueue>,
    masters: Option<Masters<'a>>,
    reads: Option<Reads>,
    is_long_run: bool,
    departures: Option<DepartureLog>,
    scored: Window,
    check_every: Span,
    next_check: Time,
    /// Kept between checks to save allocations.
    due: Vec<ObjectId>,
}

impl Engine<'_> {
    /// Calls `tick` `TICKS` times along the way.
    pub fn run(mut self, tick: impl Fn()) -> Result<Run, Error> {
        self.run_unless_stopped(|| {
            tick();
            Ok(())
        })?;
        Ok(self.finish())
    }

    /// For `Mode::LongRun` and `Mode::Scan`.
    pub fn run_logged(mut self, on_tick: OnTick<'_>) -> Result<(Run, ExposureLog), Error> {
        self.run_unless_stopped(on_tick)?;
        let log = self.sim.exposures.take().expect("the mode keeps a log");
        let mut log = log.finish(&self.sim.system, |object| self.repairs.repair_below(object));
        log.online_counts = self.sim.system.redundancy.online_counts.take();
        log.online_counts
            .iter_mut()
            .for_each(|it| it.advance(self.sim.system.redundancy.all_counts(), self.scored.end));
        Ok((self.finish(), log))
    }

    /// For `Mode::Departures`.
    pub fn run_for_departures(mut self) -> Result<Departures, Error> {
        self.run_to(1, 1)?;
        Ok(self.departures.expect("the mode keeps a log").finish(self.sim.system.peers().len()))
    }

    /// For `Mode::Tagged`, in which the scores would mix real objects with tagged ones.
    pub fn run_tagged(mut self) -> Result<Vec<LevelCrossing>, Error> {
        self.run_to(1, 1)?;
        Ok(self.sim.tagged.map(|tagged| tagged.crossings).unwrap_or_default())
    }

    /// For `Mode::Part`: as `run_to`, and replaces `log` by what has been sent since the last time.
    pub fn run_part_to(&mut self, done: usize, steps: usize, log: &mut SentLog) -> Result<(), Error> {
        self.run_to(done, steps)?;
        self.sim.metrics.take_sent(log);
        Ok(())
    }

    pub fn finish_part(self) -> (Run, PartEnding) {
        let (run, ending) = self.sim.metrics.finish(&self.sim.system);
        (Run { rebuild_hours: self.rebuilds.hours(), ..run }, ending)
    }

    fn run_unless_stopped(&mut self, on_tick: impl Fn() -> Result<(), Error>) -> Result<(), Error> {
        for done in 1..=TICKS {
            self.run_to(done, TICKS)?;
            on_tick()?;
        }
        Ok(())
    }

    /// Runs until `done` of so many equal stretches of its time have passed.
    fn run_to(&mut self, done: usize, steps: usize) -> Result<(), Error> {
        let end = self.scored.end;
        let until = end - (end - Time::ZERO) / steps as i64 * (steps - done) as i64;
        while self.sim.now < until && self.step()? {}
        Ok(())
    }

    fn finish(mut self) -> Run {
        let groups =
            self.sim.placer.groups().zip(self.reads.take()).map(|(groups, reads)| reads.by_group(groups));
        Run { groups, ..self.finish_part().0 }
    }

    /// Moves to the next instant at which something happens; false once the replay is over.
    fn step(&mut self) -> Result<bool, Error> {
        let coming = [
            self.coming.map(|event| event.time),
            self.repairs.network.next_ending(),
            self.failures.next_time(),
            self.masters.as_ref().map(|masters| masters.next_heartbeat),
            Some(self.scored.start).filter(|&start| start > self.sim.now),
        ];
        let now = coming.into_iter().flatten().fold(self.next_check.min(self.scored.end), Time::min);
        self.serve_reads_before(now);
        self.sim.metrics.advance(now, &self.sim.system);
        let ends_warm_up = now > self.sim.now && now == self.scored.start;
        self.sim.now = now;
        self.repairs.deliver(&mut self.sim);
        if now == self.scored.end {
            self.measure_traffic();
            return self.sim.placer.check().map(|()| false);
        }
        self.apply_churn();
        while let Some(due) = self.failures.pop_due(now) {
            match due {
                Some(failure) => self.apply_failure(failure)?,
                None => self.end_outages(),
            }
        }
        if let Some(masters) = self.masters.as_mut().filter(|masters| masters.next_heartbeat == now) {
            masters.heartbeat(&mut self.monitor, &mut self.repairs, &mut self.sim);
        }
        self.replace_lost();
        let is_check = now == self.next_check;
        if is_check {
            self.check()?;
            self.measure_traffic();
            self.next_check = now + self.check_every;
        } else if ends_warm_up {
            self.measure_traffic();
        }
        if let Some(proactive) = &mut self.proactive {
            while let Some(peer) = self.repairs.idle_repairers.pop() {
                proactive.assign_repair(peer, &mut self.repairs, &mut self.sim);
            }
        }
        self.repairs.dispatch(&mut self.sim);
        if self.rebuilds.is_open() {
            self.follow_rebuilds(is_check);
        }
        self.sim.placer.check().map(|()| true)
    }

    #[inline(never)]
    fn check(&mut self) -> Result<(), Error> {
        while let Some(peer) = self.monitor.next_to_expel(&self.sim.system, self.sim.now) {
            self.expel(peer);
        }
        let Self { sim, monitor, repairs, .. } = self;
        self.growing_storage.iter_mut().for_each(|storage| storage.keep_up(&mut sim.system));
        self.departures.iter_mut().for_each(|log| log.note_check(&sim.system, sim.now));
        if let Some(log) = &mut sim.exposures {
            log.before_check(&sim.system, sim.now, |object| repairs.repair_below(object));
        }
        monitor.review_absences(&mut sim.system, sim.now, &mut self.due)?;
        sim.exposures.iter_mut().for_each(|log| log.after_check(&sim.system, sim.now));
        repairs.retry_awaiting_target();
        sim.reviewer.start_check(&sim.system, sim.now, &mut self.due);
        for (number, &object) in self.due.iter().enumerate() {
            self.due.get(number + 4).into_iter().for_each(|&later| sim.system.prefetch(later));
            let estimate = monitor.estimates.of(object, &sim.system);
            if self.masters.as_ref().is_some_and(|masters| !masters.serves(object)) {
                sim.system.redundancy.due.insert(object);
            } else if self.proactive.is_none() {
                repairs.review(object, estimate, sim);
            }
        }
        repairs.spend_budget(sim);
        sim.metrics.note_estimates(monitor.estimates.wrong(&sim.system));
        if let Some(proactive) = &mut self.proactive {
            repairs.close_stalled(sim);
            proactive.rank(sim, |object, sim| monitor.estimates.of(object, &sim.system));
            repairs.idle_repairers.clear();
            repairs.idle_repairers.extend(sim.system.eligible().members());
        }
        sim.reviewer.check()
    }

    fn measure_traffic(&mut self) {
        let SimState { now, metrics, system, .. } = &mut self.sim;
        self.repairs.network.count_progress(*now, &mut metrics.traffic);
        metrics.close_window(system, self.repairs.open_jobs());
        // Only the scored part of a transfer that spans an end of the scored time counts.
        for (edge, sign) in [(self.scored.start, -1.0), (self.scored.end, 1.0)] {
            if *now == edge {
                let receipts = self.repairs.network.uncounted_receipts(edge);
                receipts.for_each(|(peer, bits)| metrics.traffic.receive(peer, sign * bits));
            }
        }
    }

    fn replace_lost(&mut self) {
        let Self { sim, code, .. } = self;
        if !self.config.workload.replace_lost {
            return sim.system.redundancy.newly_lost.clear();
        }
        // With too few peers for a new one, it stays lost. In the long run it waits for them, or all would end up so.
        let has_peers = |system: &SystemState| {
            system.eligible().members().len() >= code.width && system.domains.capacity() >= code.data
        };
        if self.is_long_run && !has_peers(&sim.system) {
            return;
        }
        while let Some(object) = sim.system.redundancy.newly_lost.pop() {
            if sim.system.redundancy.lost_at(object).is_some() && has_peers(&sim.system) {
                sim.metrics.note_loss(sim.now);
                self.repairs.abandon(object, sim);
                while let Some(&holder) = sim.system.holders(object).last() {
                    sim.system.discard(object, holder, sim.now);
                }
                sim.surplus.iter_mut().for_each(|rule| rule.forget_object(object));
                let width = sim.place(object, None, code.width);
                self.repairs.widths.get_mut(object as usize).into_iter().for_each(|own| *own = width as u16);
            }
        }
    }

    fn serve_reads_before(&mut self, now: Time) {
        while let Some(reads) = self.reads.as_mut().filter(|reads| reads.next < now) {
            let SimState { system, metrics, .. } = &mut self.sim;
            metrics.advance(reads.next, system);
            let has_master = |object| self.masters.as_ref().is_none_or(|masters| masters.serves(object));
            if let Some(is_served) = reads.serve_next(system, &self.read_slots, has_master) {
                metrics.current().reads += 1.0;
                metrics.current().reads_served += f64::from(is_served);
            }
        }
    }
}
