//! One run: steps from event to event, whether churn, the end of a transfer or a check.

mod monitor;
#[cfg(test)]
mod tests;

use crate::past::Past;
use crate::placement::Setup;
use crate::repair::{Network, Repairs, Scene};
use crate::schedule::Schedule;
use crate::score::{Meter, Run};
use crate::timeline::{Change, Event};
use crate::world::World;
use crate::{Detector, Error, ObjectId, Placement, Random, Settings};
use monitor::Monitor;
use peertide_trace::{Span, Time};
use rand::SeedableRng;
use std::iter::Peekable;

/// What all runs of a race have in common.
pub(crate) struct Course<'a> {
    pub settings: &'a Settings,
    pub schedule: &'a Schedule,
    pub past: &'a Past<'a>,
    pub network: Network,
}

/// Takes its churn from any ordered stream, so it never needs the whole future in memory.
pub(crate) struct Engine<'a, Churn: Iterator<Item = Event>> {
    churn: Peekable<Churn>,
    scene: Scene<'a>,
    monitor: Monitor<'a>,
    repairs: Repairs,
    check_every: Span,
    next_check: Time,
    end: Time,
}

impl<'a, Churn: Iterator<Item = Event>> Engine<'a, Churn> {
    /// Stores every object on peers that are online at time zero. That costs no time or bandwidth.
    pub fn new(
        course: &Course<'a>,
        churn: Churn,
        placement: &Placement,
        detector: &Detector,
        seed: u64,
    ) -> Result<Self, Error> {
        let Course { settings, schedule, past, .. } = *course;
        let world = World::new(past.peer_names().count(), settings.objects, settings.data);
        let mut engine = Self {
            churn: churn.peekable(),
            monitor: Monitor::new(detector.judge(past), settings, schedule.permanent_after),
            repairs: Repairs::new(&world, settings.data, course.network.clone()),
            scene: Scene {
                now: Time::ZERO,
                world,
                meter: Meter::new(schedule.duration, settings.objects),
                placer: (placement.build)(Setup { past, data: settings.data, seed }),
                random: Random::seed_from_u64(seed),
            },
            check_every: schedule.check_every,
            next_check: Time::ZERO + schedule.check_every,
            end: Time::ZERO + schedule.duration,
        };
        engine.apply_churn();
        let (online, width) = (engine.scene.world.eligible().len(), settings.width());
        if online < width {
            return Err(Error::UnfitTrace(format!(
                "data + parity is {width}, but the number of peers online when the replay starts is {online}, and \
                 each fragment needs its own; lower --data or --parity, or start at another time with --train"
            )));
        }
        for object in 0..settings.objects as ObjectId {
            for peer in engine.scene.choose(object, std::iter::empty(), width) {
                engine.scene.world.store(object, peer, Time::ZERO);
            }
        }
        Ok(engine)
    }

    pub fn run(mut self) -> Run {
        while self.step() {}
        self.repairs.abandon_transfers(&mut self.scene);
        let Scene { world, meter, .. } = self.scene;
        let open = (0..)
            .zip(world.objects())
            .filter(|(id, object)| object.lost_at.is_none() && self.repairs.is_repairing(*id));
        meter.finish(&world, open.count())
    }

    /// Moves to the next instant at which something happens; false once the replay is over.
    fn step(&mut self) -> bool {
        let coming =
            [self.churn.peek().map(|event| event.time), self.repairs.network.next_to_end().map(|id| id.ends)];
        let now = coming.into_iter().flatten().fold(self.next_check.min(self.end), Time::min);
        self.scene.meter.advance(now, self.scene.world.census());
        self.scene.now = now;
        self.repairs.deliver(&mut self.scene);
        if now == self.end {
            return false;
        }
        self.apply_churn();
        if now == self.next_check {
            self.monitor.check(&mut self.scene, &mut self.repairs);
            self.next_check = now + self.check_every;
        }
        self.repairs.dispatch(&mut self.scene);
        true
    }

    fn apply_churn(&mut self) {
        let now = self.scene.now;
        while let Some(Event { time, peer, change }) = self.churn.next_if(|event| event.time <= now) {
            let world = &mut self.scene.world;
            match change {
                Change::Up => {
                    if !world.peer(peer).online {
                        world.arrive(peer, time);
                        self.repairs.holder_returned(peer, world);
                    }
                    world.set_watched(peer, true, time);
                }
                Change::Unobserved => world.set_watched(peer, false, time),
                Change::StillDown => world.set_watched(peer, true, time),
                Change::Down { permanent } => {
                    world.depart(peer, permanent, time);
                    self.monitor.watch(peer);
                    self.repairs.peer_left(peer, &mut self.scene);
                }
            }
        }
    }
}
