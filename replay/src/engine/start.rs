//! Sets a run up.

use super::{Code, Engine, Masters, Monitor, Priorities, Reads, Scene};
use crate::churn::Stage;
use crate::detector::Judge;
use crate::placement::{Member, Placer, Request, Setup};
use crate::repair::Repairs;
use crate::score::Meter;
use crate::world::{Ledger, MOST_HOLDERS, Peer, World};
use crate::{Detector, Error, Maintenance, PeerId, Placement, Random, Settings};
use peertide_trace::Time;
use rand::SeedableRng;

/// One combination of policies.
#[derive(Debug, Clone)]
pub(crate) struct Entrant {
    pub placement: Placement,
    pub detector: Detector,
    pub parity: usize,
}

/// Stands in while the scene is set, since a policy is made from the peers that are then online.
struct Unbuilt;

impl Placer for Unbuilt {
    fn choose(&mut self, _: &Request<'_>, _: &mut Random, _: &mut Vec<PeerId>) {}
}

impl<'a> Engine<'a> {
    /// Stores every object at time zero. That costs no time or bandwidth.
    pub fn new(
        settings: &'a Settings,
        stage: &'a Stage<'a>,
        entrant: &'a Entrant,
        seed: u64,
    ) -> Result<Self, Error> {
        let mut engine = Self::set_the_scene(settings, stage, entrant, seed);
        let Self { scene, code, masters, repairs, read_slots, .. } = &mut engine;
        let (placement, past, width) = (&entrant.placement, &stage.past, code.width);
        let uses_absent = settings.place_on_absent || placement.places_on_absent();
        let is_member = |peer: &Peer| {
            peer.online
                || uses_absent && peer.known && peer.away_for(Time::ZERO) <= past.schedule.permanent_after
        };
        let members = scene.world.peers().iter().zip(0..).filter(|(peer, _)| is_member(peer));
        let mut members: Vec<_> = members.map(|(state, peer)| Member { key: state.key, peer }).collect();
        members.sort_unstable();
        let (count, whose) = if uses_absent {
            (members.len(), "known")
        } else {
            (scene.world.seen().members().len(), "online")
        };
        if count < width {
            return Err(Error::UnfitTrace(format!(
                "data + parity is {width}, but the number of peers {whose} when the replay starts is {count}, and \
                 each fragment needs its own; lower --data or --parity, or start at another time with --train"
            )));
        }
        let built =
            placement.has_masters().then(|| Masters::new(&settings.superpeers, past, &mut scene.world));
        *masters = built.transpose()?;
        let argument = placement.argument;
        scene.placer = (placement.build)(Setup {
            past,
            settings,
            code: *code,
            seed,
            argument,
            online: &members,
            read_slots,
        });

        members.iter().for_each(|member| scene.world.set_receptive(member.peer, uses_absent));
        for object in scene.world.ledger.objects() {
            let placed = scene.choose(object, &[], width).len();
            if placed < if placement.sizes_sets() { code.fewest() } else { width } {
                return Err(Error::UnfitTrace(format!(
                    "the {count} peers {whose} when the replay starts have room for only {object} of the {} objects; \
                     raise --storage, or lower --objects or --object-size",
                    settings.objects
                )));
            }
            scene.world.endow(object, &scene.chosen, Time::ZERO);
            repairs.widths.extend(placement.sizes_sets().then_some(placed as u16));
        }
        for &member in &members {
            scene.world.set_receptive(member.peer, false);
            if !scene.world.is_online(member.peer) {
                scene.placer.went(member, Time::ZERO - scene.world.peer(member.peer).away_for(Time::ZERO));
            }
        }
        Ok(engine)
    }

    fn set_the_scene(settings: &'a Settings, stage: &'a Stage<'a>, entrant: &'a Entrant, seed: u64) -> Self {
        let (schedule, extra) = (stage.past.schedule, entrant.detector.extra_fragments());
        let width = settings.data + entrant.parity + extra;
        let code = Code { data: settings.data, width, threshold: settings.threshold + extra };
        let judge = entrant.detector.judge(&stage.past, settings);
        let repair_below = (width + 1).saturating_sub(code.threshold);
        let due_below = match judge {
            Judge::ByPeer(_) => repair_below,
            Judge::ByGroup(_) => MOST_HOLDERS + 1,
        };
        let mut failures: Vec<_> =
            settings.failures.iter().map(|it| (schedule.scored.start + it.at, it)).collect();
        failures.sort_by_key(|(time, _)| std::cmp::Reverse(*time));
        let mut feed = stage.feed(seed);
        let mut engine = Self {
            settings,
            code,
            coming: feed.next(),
            feed,
            failures,
            is_destroyed: Vec::new(),
            read_slots: Vec::new(),
            scene: Scene {
                now: Time::ZERO,
                world: World::new(
                    Ledger::new(settings.objects, code.data, due_below, schedule.scored.start),
                    width,
                ),
                meter: Meter::new(schedule, settings),
                placer: Box::new(Unbuilt),
                random: Random::seed_from_u64(seed),
                chosen: Vec::new(),
            },
            monitor: Monitor::new(judge, settings.objects, repair_below, schedule.permanent_after),
            repairs: Repairs::new(settings, code),
            priorities: (settings.maintenance == Maintenance::Proactive).then(Priorities::default),
            masters: None,
            reads: Reads::new(settings, schedule.scored.start, seed),
            scored: schedule.scored,
            check_every: schedule.check_every,
            next_check: Time::ZERO + schedule.check_every,
            due: Vec::new(),
        };
        engine.apply_churn();
        engine
    }
}
