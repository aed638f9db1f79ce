//! What holds under every policy.

use super::{PEERS, TraceKind, each_step};
use super::{as_a_real_system, hour, settings};
use crate::churn::Churn;
use crate::config::{Capacity, Maintenance, Reconstruction};
use crate::engine::Engine;
use crate::settings::Settings;
use crate::state::ObjectTotals;
use crate::state::Outcome;
use crate::types::PeerId;

use peertide_analyzer::{ChurnModel, Distribution, Population};
use peertide_durability::Remaining;
use peertide_trace::{Span, Time, Trace};

const PLACEMENTS: [&str; 11] = [
    "global",
    "chain",
    "chain:9",
    "buddy",
    "copyset:3",
    "most-available",
    "pat",
    "amazingstore",
    "pat:0.9",
    "best",
    "groups:sbh",
];
const DETECTORS: [&str; 7] =
    ["timeout:5h", "protector", "protector-history", "pat", "extra:1", "protector-hybrid:4", "online"];

/// Adds the choices that the plain simulator lacks.
pub(super) fn any_policy(seed: u64) -> (Settings, &'static str) {
    let (mut settings, placement) = (settings(seed), PLACEMENTS[seed as usize % 11]);
    settings.placements = vec![placement.parse().unwrap()];
    settings.data = if placement.starts_with("groups") { 1 } else { settings.data };
    settings.place_on_absent = seed % 4 == 3;
    settings.detectors = vec![DETECTORS[seed as usize % 7].parse().unwrap()];
    settings.persistence = [1.0, 1.0, 0.7][seed as usize % 3];
    settings.refresh_every = (seed % 4 == 1).then_some(Span::DAY);
    settings.failures = (seed % 6 == 2).then(|| "30%@50h".parse().unwrap()).into_iter().collect();
    settings.warm_up = Span::MINUTE * [0, 1000][seed as usize / 8 % 2];
    (settings.superpeers.count, settings.objects) = (3, 25);
    match seed % 5 {
        0 if placement == "global" => {
            (settings.maintenance, settings.reconstruction) =
                (Maintenance::Proactive, Reconstruction::NewHolder);
            settings.storage = Capacity::Trace;
        }
        1 => settings.reconstruction = Reconstruction::External,
        2 => (settings.copy_aside, settings.reconstruction) = (true, Reconstruction::NewHolder),
        _ => {}
    }
    (settings, placement)
}

pub(super) fn assert_counts_equal_a_recount(engine: &Engine<'_>) {
    let (system, data, mut object_totals) = (&engine.sim.system, engine.code.data, ObjectTotals::default());
    for object in system.redundancy.objects() {
        let holding = (0..).zip(system.peers()).filter(|(_, peer)| peer.holdings.contains(&object));
        let (ids, holders): (Vec<PeerId>, Vec<_>) = holding.unzip();
        let mut listed = system.holders(object).to_vec();
        listed.sort_unstable();
        assert_eq!(ids, listed, "each fragment is on one peer, and no peer has two");
        let remaining = holders.iter().filter(|peer| peer.outcome == Outcome::Returns).count();
        let believed = holders.iter().filter(|peer| !peer.declared_failed).count();
        let seen = holders.iter().filter(|peer| peer.is_seen()).count();
        let possible = seen
            + holders.iter().filter(|peer| peer.outcome == Outcome::Returns && !peer.is_watched()).count();
        let quorum = system.redundancy.quorum;
        object_totals.available += usize::from(seen >= quorum);
        object_totals.undecided += usize::from(seen < quorum && possible >= quorum);
        object_totals.intact += usize::from(remaining >= data);
        object_totals.remaining += remaining;
        object_totals.underrated += usize::from(believed < remaining);
        object_totals.overrated += usize::from(believed > remaining);
        assert_eq!(system.redundancy.lost_at(object).is_some(), remaining < data);
    }
    assert_eq!(object_totals, system.redundancy.object_totals());
}

/// Returns how many links are over half full. No cap is passed at any instant, so in no window either.
fn assert_within_caps(engine: &Engine<'_>, trace: &Trace) -> usize {
    let (system, limits) = (&engine.sim.system, engine.config.peers);
    let (mut sending, mut receiving) = ([0; PEERS], [0; PEERS]);
    for transfer in engine.repairs.network.running() {
        assert!(
            system.is_online(transfer.from) && system.is_online(transfer.to) && transfer.from != transfer.to
        );
        sending[transfer.from as usize] += transfer.rate;
        receiving[transfer.to as usize] += transfer.rate;
    }
    let mut loaded = 0;
    for (number, (state, peer)) in system.peers().iter().zip(trace.peers()).enumerate() {
        let known = &peer.attributes;
        for (used, cap) in [
            (sending[number], limits.upload.of_peer(known.upload, 0.5)),
            (receiving[number], limits.download.of_peer(known.download, 0.5)),
            (
                state.holdings.len() as u64 * engine.config.workload.fragment_bytes,
                limits.storage.of_peer(known.storage, 0.5),
            ),
        ] {
            assert!(cap.is_none_or(|cap| used <= cap), "peer {number} uses {used} of {cap:?}");
            loaded += usize::from(cap.is_some_and(|cap| 2 * used > cap));
        }
    }
    loaded
}

#[test]
fn counts_equal_a_recount_caps_hold_and_what_is_sent_is_received() {
    let (mut loaded, mut bytes) = (0, 0.0);
    for (seed, is_real) in (0..120).map(|seed| (seed, false)).chain((0..80).map(|seed| (seed, true))) {
        let ((mut settings, placement), trace) = (any_policy(seed), TraceKind::new(seed).trace());
        if is_real && settings.maintenance == Maintenance::Reactive {
            let Settings { storage, objects, object_size, .. } = settings;
            settings = Settings { storage, objects, object_size, ..as_a_real_system(settings, seed) };
            settings.placement_groups = settings.placement_groups.map(|_| objects);
        }
        settings.replace_lost = !settings.copy_aside && seed % 3 == 0;
        let run = each_step(Churn::Recorded(&trace), &settings, placement.parse().unwrap(), |engine| {
            assert_counts_equal_a_recount(engine);
            loaded += assert_within_caps(engine, &trace);
        });
        let loads = &run.details.as_ref().unwrap().loads;
        let (sent, received): (f64, f64) =
            (loads.iter().map(|it| it.sent_bytes).sum(), loads.iter().map(|it| it.received_bytes).sum());
        for other in [received, run.total(|it| it.bits_sent) / 8.0] {
            assert!((sent - other).abs() <= 1e-9 * sent, "seed {seed}: {sent} against {other}");
        }
        bytes += sent;
    }
    assert!(loaded > 100_000 && bytes > 1e10, "the caps were hardly tried: {loaded}, {bytes}");
}

#[test]
fn fragments_appear_only_by_repair_and_vanish_only_with_their_peer() {
    for seed in (0..60).filter(|seed| seed % 11 != 7) {
        let ((mut settings, placement), trace) = (any_policy(seed), TraceKind::new(seed).trace());
        settings.warm_up = Span::ZERO;
        let (mut before, mut gained) = (Vec::<(Vec<u32>, Outcome)>::new(), 0);
        let run = each_step(Churn::Recorded(&trace), &settings, placement.parse().unwrap(), |engine| {
            let made = engine.sim.system.new_fragments.replace(Vec::new()).unwrap_or_default();
            for (number, ((held, outcome), peer)) in (0..).zip(before.iter().zip(engine.sim.system.peers())) {
                let new = made.iter().filter(|(_, holder)| *holder == number).map(|(object, _)| *object);
                let was_emptied =
                    *outcome != Outcome::Returns && peer.holdings.iter().copied().eq(new.clone());
                assert!(
                    was_emptied || held.iter().copied().chain(new).eq(peer.holdings.iter().copied()),
                    "seed {seed}"
                );
            }
            gained += made.len();
            before =
                engine.sim.system.peers().iter().map(|peer| (peer.holdings.clone(), peer.outcome)).collect();
        });
        // The last step is not looked at.
        assert!((0.0..=3.0).contains(&(run.total(|it| it.fragments_made) - gained as f64)), "seed {seed}");
    }
}

#[test]
fn protector_in_the_engine_is_the_mode_of_its_loss_probabilities() {
    let mut surprising = 0;
    for seed in 0..12 {
        let (mut settings, trace) = (settings(seed), TraceKind::new(seed).trace());
        settings.detectors = vec![["protector", "protector-history"][seed as usize % 2].parse().unwrap()];
        (settings.parity, settings.objects, settings.storage) =
            (9, [3, 60][seed as usize / 2 % 2], Capacity::Unlimited);
        (settings.persistence, settings.refresh_every) =
            (1.0 - seed as f64 / 40.0, (seed > 7).then_some(Span::DAY));
        let mut last_check = Time::ZERO + Span::HOUR;
        each_step(Churn::Recorded(&trace), &settings, "global".parse().unwrap(), |engine| {
            let system = &engine.sim.system;
            if std::mem::replace(&mut last_check, engine.next_check) != engine.next_check {
                for object in system.redundancy.objects() {
                    let probabilities: Vec<_> = system
                        .holders(object)
                        .iter()
                        .map(|&peer| system.peer(peer).loss_probability)
                        .collect();
                    let mode = Remaining::of(&probabilities).unwrap().mode();
                    assert_eq!(
                        engine.monitor.estimates.of(object, system),
                        mode,
                        "seed {seed}: {probabilities:?}"
                    );
                    surprising += usize::from(
                        mode != probabilities
                            .iter()
                            .filter(|&&loss_probability| loss_probability < 0.5)
                            .count(),
                    );
                }
            }
        });
    }
    assert!(surprising > 1000, "{surprising}");
}

#[test]
fn only_the_oracle_acts_on_the_future() {
    let decisions = |seed, future, settings: &Settings, placement: &str| {
        let (trace, mut seen) = (TraceKind { future, ..TraceKind::new(seed) }.trace(), Vec::new());
        each_step(Churn::Recorded(&trace), settings, placement.parse().unwrap(), |engine| {
            let system = &engine.sim.system;
            if engine.sim.now < hour(200) {
                let holders: Vec<_> =
                    system.redundancy.objects().map(|object| system.holders(object).to_vec()).collect();
                seen.push((engine.sim.now, holders));
            }
        });
        seen
    };
    let agree = |seed, (settings, placement): (Settings, &str)| {
        decisions(seed, 500, &settings, placement) == decisions(seed, 501, &settings, placement)
    };
    for seed in 0..120 {
        assert!(agree(seed, any_policy(seed)), "seed {seed}: {:?}", any_policy(seed));
    }
    for seed in (0..60).filter(|&seed| any_policy(seed).0.maintenance == Maintenance::Reactive) {
        let (settings, placement) = any_policy(seed);
        assert!(agree(seed, (as_a_real_system(settings, seed), placement)), "seed {seed}");
    }
    let oracle = |seed| (Settings { detectors: vec!["oracle".parse().unwrap()], ..settings(seed) }, "global");
    assert!(!(0..6).all(|seed| agree(seed, oracle(seed))));
}

#[test]
fn generated_churn_needs_no_more_peer_numbers_as_it_goes_on() {
    let json = r#"{"family": "exponential", "mean_hours": 5, "permanent_fraction": 0.2}"#;
    let model =
        ChurnModel::new(Some(Distribution::exponential(20.0)), Some(serde_json::from_str(json).unwrap()));
    let population = Population::of("a test", model);
    for seed in 0..22 {
        let (mut settings, placement) = any_policy(seed);
        if seed > 10 && settings.maintenance == Maintenance::Reactive {
            settings = Settings { links: Vec::new(), ..as_a_real_system(settings, seed) };
        }
        (settings.duration, settings.replace_lost) = (Some(Span::DAY * 300), !settings.copy_aside);
        (settings.train, settings.storage) = (Some(Span::DAY), "90MB".parse().unwrap());
        each_step(Churn::Generated(&population, PEERS), &settings, placement.parse().unwrap(), |engine| {
            // Some 1,800 peers join in all.
            assert!(engine.sim.system.peers().len() < 4 * PEERS);
            if engine.sim.now == engine.next_check - engine.check_every {
                assert_counts_equal_a_recount(engine);
            }
        });
    }
}
