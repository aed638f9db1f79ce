//! Sets a run up.

use super::Engine;
use super::config::{EngineConfig, Mode, PolicyConfig};
use super::failures::Failures;
use super::growing_storage::GrowingStorage;
use super::masters::Masters;
use super::monitor::Monitor;
use super::proactive::ProactiveQueue;
use super::reads::Reads;
use crate::churn::{AssumedLifetime, EventStream, Schedule};
use crate::config::{Code, Maintenance, Need, Needs, Repair, RepairConfig};
use crate::exposure::ExposureLog;
use crate::metrics::{Metrics, batch_edges};
use crate::policy::{DetectorSetup, PlacementSetup, Placer, RepairRule, RepairSetup, Reviewer};
use crate::repair::{Repairs, SimState, SurplusRule};
use crate::sampling::{DepartureLog, TaggedObjects};
use crate::state::{DomainTable, OnlineCounts, Overlay, PeerState, RedundancyTable, Ring, SystemState};
use crate::training::TrainingData;
use crate::types::{Error, ObjectId, PeerId, Purpose, Random, hash};
use peertide_trace::Time;

/// How many fragments the exposure log follows closely. A scan follows a tenth of its own, within these bounds.
const FOLLOWED_FRAGMENTS: usize = 2000;
const FEWEST_FOLLOWED: usize = 200;

impl<'a> Engine<'a> {
    /// Stores every object at time zero. That costs no time or bandwidth.
    pub fn new(
        config: &'a EngineConfig,
        (training, events): (&'a TrainingData<'a>, Box<dyn EventStream + 'a>),
        policy: &'a PolicyConfig,
        mode: Mode<'a>,
        seed: u64,
    ) -> Result<Self, Error> {
        let mut engine = Self::without_peers(config, (training, events), policy, mode, seed)?;
        engine.repairs.network.reserve(engine.events.peers_in_all());
        engine.apply_churn();
        let needs = Needs::of(policy.placement.needs());
        // In the long run, it must not matter whether all of a small fleet is online just now.
        let lacks_peers = mode.is_long_run() && engine.sim.system.seen().members().len() < engine.code.width;
        let uses_absent = config.placement.place_on_absent || needs.has(Need::Groups) || lacks_peers;
        let (keyed, count) = engine.first_peers(uses_absent, training.schedule)?;
        let peers: Vec<_> = keyed.iter().map(|&(_, peer)| peer).collect();

        let Self { sim, code, masters, read_slots, .. } = &mut engine;
        if needs.has(Need::Superpeers) {
            *masters = Some(Masters::new(&config.superpeers, &training.tables, &mut sim.system)?);
        }
        let seated = if config.workload.are_groups { sim.system.domains.alternating(keyed) } else { keyed };
        sim.system.overlay = Overlay::new(needs, Ring::new(seed, config.placement.candidates), &seated);
        peers
            .iter()
            .for_each(|&peer| sim.system.set_eligible(peer, uses_absent || !sim.system.is_online(peer)));
        sim.tagged
            .iter_mut()
            .for_each(|tagged| peers.iter().for_each(|&peer| tagged.update(peer, &sim.system)));
        let built = sim.placer.build_policy(&PlacementSetup {
            training: training.for_policy(policy.placement.needs()),
            system: sim.placer.view(&sim.system),
            peers: &peers,
            code: *code,
            objects: config.workload.objects,
            seed,
            permanent_after: training.schedule.permanent_after,
            similarity: config.placement.similarity,
            superpeers: &config.superpeers,
            needs,
            reads: config.reads,
            read_slots,
        })?;
        sim.placer.set_policy(built);

        let sizes_sets = policy.placement.factory().sizes_sets();
        if let Some(object) = engine.store_objects(sizes_sets, !sizes_sets && mode.is_long_run())? {
            let objects = config.workload.objects;
            // A tagged object takes no space, but it needs peers that are not full.
            let room = match (object as usize) < objects {
                true => format!("room for only {object} of the {objects} objects"),
                false => format!("no room left once the {objects} objects are stored"),
            };
            return Err(Error::UnfitTrace(format!(
                "the {count} peers {} when the replay starts have {room}; raise --storage, or lower --objects or \
                 --object-size{}",
                which_peers(uses_absent),
                if config.workload.are_groups {
                    ". Each is a placement group, so a lower --amount or more --placement-groups may fit"
                } else {
                    ""
                }
            )));
        }
        let SimState { system, placer, tagged, slots, .. } = &mut engine.sim;
        for peer in peers {
            // One that holds nothing is replaced too, or the waits would depend on the number of objects.
            slots.iter_mut().for_each(|slots| _ = slots.slot_for(peer, system));
            system.set_eligible(peer, false);
            tagged.iter_mut().for_each(|tagged| tagged.update(peer, system));
            if !system.is_online(peer) {
                placer.went_offline(system, peer, Time::ZERO - system.peer(peer).away_for(Time::ZERO));
            }
        }
        Ok(engine)
    }

    /// The keys and numbers of the peers that are there at the start, in order, and how many can take a fragment.
    fn first_peers(
        &self,
        uses_absent: bool,
        schedule: &Schedule,
    ) -> Result<(Vec<(u64, PeerId)>, usize), Error> {
        let (system, width) = (&self.sim.system, self.code.width);
        let is_there = |peer: &PeerState| {
            peer.online || uses_absent && peer.known && peer.away_for(Time::ZERO) <= schedule.permanent_after
        };
        let peers = system.peers().iter().zip(0..).filter(|(peer, _)| is_there(peer));
        let mut peers: Vec<_> = peers.map(|(state, peer)| (state.key, peer)).collect();
        peers.extend(self.absent_peers_for_room(schedule).into_iter().filter(|_| !uses_absent));
        peers.sort_unstable();
        let count = if uses_absent { peers.len() } else { system.seen().members().len() };
        if count < width {
            return Err(Error::UnfitTrace(format!(
                "data + parity is {width}, but the number of peers {} when the replay starts is {count}, and \
                 each fragment needs its own; lower --data or --parity, or start at another time with --train",
                which_peers(uses_absent)
            )));
        }
        Ok((peers, count))
    }

    /// If the peers online are too small for all fragments, those that left last make up the room.
    fn absent_peers_for_room(&self, schedule: &Schedule) -> Vec<(u64, PeerId)> {
        let (system, needed) = (&self.sim.system, (self.config.workload.objects * self.code.width) as f64);
        let mut room: f64 = system.seen().members().iter().map(|&peer| system.peer(peer).room as f64).sum();
        // Without some slack, the last objects would find too few peers that are not full. Loads vary as the root of their mean.
        let unevenness = (room / system.seen().members().len().max(1) as f64).sqrt();
        let slack = (0.05 * needed).max(self.code.width as f64 * unevenness);
        if room >= needed + slack {
            return Vec::new();
        }
        let is_absent = |peer: &PeerState| {
            peer.known && !peer.online && peer.away_for(Time::ZERO) <= schedule.permanent_after
        };
        let mut absent: Vec<_> = system.peers().iter().zip(0..).filter(|(peer, _)| is_absent(peer)).collect();
        absent.sort_by_key(|(peer, _)| peer.away_for(Time::ZERO));
        let wanted = absent.into_iter().take_while(|(peer, _)| {
            room += peer.room as f64;
            room - (peer.room as f64) < needed + 5.0 * slack
        });
        wanted.map(|(peer, id)| (peer.key, id)).collect()
    }

    /// Returns the first object for which the peers have no room, if there is one.
    fn store_objects(&mut self, sizes_sets: bool, are_staggered: bool) -> Result<Option<ObjectId>, Error> {
        let Self { sim, code, repairs, config, .. } = self;
        sim.system.expect_fragments(config.workload.objects * code.width);
        for object in sim.system.redundancy.objects() {
            let wanted = if are_staggered {
                fragments_in_cycle(*code, config.repair, &mut sim.random)
            } else {
                code.width
            };
            let fewest = if sizes_sets { code.fewest() } else { wanted };
            let placed = match config.repair.in_place {
                true => sim.choose_whole_set(object, code.width),
                false => sim.ask_placement(object, &[], wanted).len(),
            };
            let eligible = sim.system.eligible().members().len();
            sim.placer.check()?;
            // Repairs make up what a spread holds back, once more domains are online.
            let fewest = if sim.placer.was_held_back { code.data } else { fewest };
            if placed < fewest && sim.placer.was_held_back {
                return Err(Error::UnfitTrace(format!(
                    "with this spread, the peers that are online when the replay starts have room for only {placed} fragments of \
                     object {object}, which needs {fewest}; allow more in a domain, raise --storage, or start at another time with --train"
                )));
            } else if placed < fewest && eligible < fewest {
                return Ok(Some(object));
            } else if placed < fewest {
                return Err(sim.placer.error(&format!(
                    "it chose {placed} of the {eligible} eligible peers for the new object {object}, which needs {fewest}"
                )));
            }
            sim.slots.iter_mut().for_each(|slots| slots.assign(object, None, &sim.chosen, &sim.system));
            sim.system.place_initially(object, &sim.chosen[..placed.min(wanted)], Time::ZERO);
            repairs.widths.extend(sizes_sets.then_some(placed as u16));
        }
        Ok(None)
    }

    fn without_peers(
        config: &'a EngineConfig,
        (training, events): (&'a TrainingData<'a>, Box<dyn EventStream + 'a>),
        policy: &'a PolicyConfig,
        mode: Mode<'a>,
        seed: u64,
    ) -> Result<Self, Error> {
        let (schedule, real_objects) = (training.schedule, config.workload.objects);
        let tagged_objects = if let Mode::Tagged { count, .. } = mode { count } else { 0 };
        let objects = real_objects + tagged_objects;
        let extra = policy.detector.factory().extra_fragments();
        let code = Code {
            data: config.data,
            width: config.data + policy.parity + extra,
            threshold: config.threshold + extra,
        };
        let setup = DetectorSetup {
            training: training.for_policy(policy.detector.needs()),
            persistence: config.peers.persistence,
            permanent_after: schedule.permanent_after,
            seed,
        };
        let rule = policy.repair_policy.clone().unwrap_or_else(|| RepairRule::of_queue(config.repair.queue));
        let needs =
            Needs::of(policy.placement.needs().iter().chain(policy.detector.needs()).chain(rule.needs()));
        let repair_setup = RepairSetup { training: training.for_policy(rule.needs()), code, seed };
        // An estimate that is screened out grows stale, so no timer may ask for it.
        let has_no_timers = rule.is_built_in() && policy.repair_budget(config).is_none();
        let reviewer = Reviewer::new(rule, &repair_setup, config.repair)?;
        let follows_holders = reviewer.follows_holders();
        let may_screen = mode.is_long_run()
            && config.repair.maintenance == Maintenance::Reactive
            && has_no_timers
            && !follows_holders;
        let mut monitor = Monitor::new(&policy.detector, &setup, objects, code, &config.brakes, may_screen)?;
        if follows_holders {
            monitor.list_every_change();
        }
        let quorum = config.quorum.map_or(code.data, |it| it.fragments(code.data, code.width - extra));
        let is_scan = matches!(mode, Mode::Scan);
        let mut redundancy =
            RedundancyTable::new(objects, [code.data, quorum], monitor.due_below(), schedule.scored.start);
        redundancy.objects().filter(|_| follows_holders).for_each(|object| redundancy.due.insert(object));
        redundancy.online_counts =
            is_scan.then(|| Box::new(OnlineCounts::new(batch_edges(schedule.scored).to_vec())));
        let (mut random, mut events) = (Random::new(seed), events);
        let followed = match mode {
            _ if config.repair.copy_aside => 0,
            Mode::Scan => (objects * code.width / 10).clamp(FEWEST_FOLLOWED, FOLLOWED_FRAGMENTS),
            _ => FOLLOWED_FRAGMENTS * usize::from(code.data > 1),
        };
        let mut exposures = matches!(mode, Mode::LongRun | Mode::Scan)
            .then(|| Box::new(ExposureLog::new(schedule, code, objects, followed)));
        if let Some(lifetime) = config.peers.lifetime {
            let hours_online = lifetime.hours() * training.tables.member_availability().unwrap_or(1.0);
            exposures.iter_mut().for_each(|log| log.assumed_rate = hours_online.recip());
            let trained = training.tables.peer_count() as PeerId;
            events = Box::new(AssumedLifetime::new(events, hours_online, trained, schedule.scored.end, seed));
        }
        let tagged = match mode {
            Mode::Tagged { proposal, count, seed: own_seed } => {
                random = Random::new(own_seed);
                Some(Box::new(TaggedObjects::new(proposal, count, &mut random)))
            }
            Mode::Part(part) => {
                random = Random::new(hash(seed, Purpose::Part, part as u64));
                None
            }
            _ => None,
        };
        Ok(Self {
            config,
            code,
            keeps_attributes: needs.has(Need::Attributes),
            coming: events.next(),
            events,
            failures: Failures::new(&config.failures, schedule),
            rebuilds: Default::default(),
            growing_storage: GrowingStorage::new(config, code),
            read_slots: Vec::new(),
            sim: SimState {
                now: Time::ZERO,
                system: SystemState::new(
                    redundancy,
                    DomainTable::new(&config.spread, &config.stressed),
                    real_objects,
                    code.width,
                ),
                metrics: Metrics::new(
                    schedule,
                    objects,
                    code.data,
                    config.keep_details,
                    matches!(mode, Mode::Part(_)),
                ),
                placer: Placer::new(&policy.placement, seed),
                reviewer,
                random,
                tagged,
                exposures,
                surplus: SurplusRule::new(config.repair, follows_holders, objects),
                slots: config.repair.in_place.then(Box::default),
                chosen: Vec::new(),
            },
            monitor,
            repairs: Repairs::new(
                config.repair,
                code,
                (config.workload, &config.links),
                policy.repair_budget(config),
                tagged_objects,
                config.keep_details,
            ),
            proactive: (config.repair.maintenance == Maintenance::Proactive).then(ProactiveQueue::default),
            masters: None,
            reads: Reads::new(config.reads, real_objects, code.data, schedule.scored.start, seed),
            is_long_run: mode.is_long_run(),
            departures: matches!(mode, Mode::Departures).then(|| DepartureLog::new(schedule.scored.end)),
            scored: schedule.scored,
            check_every: schedule.check_every,
            next_check: Time::ZERO + schedule.check_every,
            due: Vec::new(),
        })
    }
}

/// An object's fragments at a random moment between two repairs. With n of them it loses one in 1/n of a lifetime.
fn fragments_in_cycle(code: Code, repair: RepairConfig, random: &mut Random) -> usize {
    let fewest = code.repair_below().max(code.data);
    let most = code.width.saturating_sub(repair.shortfall).max(fewest);
    if repair.scheme == Repair::Distributed {
        return fewest;
    }
    let mut draws = std::iter::repeat_with(|| (fewest + random.below(most + 1 - fewest), random.fraction()));
    draws.find(|&(count, draw)| draw * (count as f64) < fewest as f64).map_or(fewest, |(count, _)| count)
}

fn which_peers(uses_absent: bool) -> &'static str {
    if uses_absent { "known" } else { "online" }
}
