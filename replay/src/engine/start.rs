//! Sets a run up.

use super::{Code, Engine, Masters, Monitor, Priorities, Reads, Scene};
use crate::churn::Stage;
use crate::detector::Judge;
use crate::placement::{Member, Placer, Request, Setup};
use crate::repair::Repairs;
use crate::score::Meter;
use crate::world::{Ledger, MOST_HOLDERS, World};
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
    /// Stores every object on peers that are online at time zero. That costs no time or bandwidth.
    pub fn new(
        settings: &'a Settings,
        stage: &'a Stage<'a>,
        entrant: &'a Entrant,
        seed: u64,
    ) -> Result<Self, Error> {
        let mut engine = Self::set_the_scene(settings, stage, entrant, seed);
        let Self { scene, code, masters, .. } = &mut engine;
        let online = scene.world.peers().iter().zip(0..).filter(|(peer, _)| peer.online);
        let mut online: Vec<_> = online.map(|(state, peer)| Member { key: state.key, peer }).collect();
        online.sort_unstable();
        let (seen, width) = (scene.world.seen().members().len(), code.width);
        if seen < width {
            return Err(Error::UnfitTrace(format!(
                "data + parity is {width}, but the number of peers online when the replay starts is {seen}, and \
                 each fragment needs its own; lower --data or --parity, or start at another time with --train"
            )));
        }
        let Placement { build, number, .. } = entrant.placement;
        let past = &stage.past;
        let built = entrant
            .placement
            .has_masters()
            .then(|| Masters::new(&settings.superpeers, past, &mut scene.world));
        *masters = built.transpose()?;
        scene.placer = build(Setup { past, settings, code: *code, seed, number, online: &online });
        if let Some(object) = scene.world.ledger.objects().find(|&object| scene.place(object, width) < width)
        {
            return Err(Error::UnfitTrace(format!(
                "the {seen} peers online when the replay starts have room for only {object} of the {} objects; \
                 raise --storage, or lower --objects or --object-size",
                settings.objects
            )));
        }
        scene.world.journal.iter_mut().for_each(Vec::clear);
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
