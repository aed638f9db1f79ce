//! The engine against the plain simulator, fragment by fragment.

use super::plain::{BY_PROBABILITY, Outcome, Plain, loss_probability, preference};
use super::{PEERS, TraceKind, as_a_real_system, each_step_in, hour, settings};
use crate::churn::Churn;
use crate::config::{Cap, Capacity, Reconstruction};
use crate::engine::Mode;
use crate::policy::{
    Absence, DetectionDelay, Detector, DetectorFactory, DetectorSetup, Estimator, FailureDetector, Placement,
    PlacementFactory, PlacementPolicy, PlacementSetup, Request, SystemView, Verdict,
};
use crate::settings::Settings;
use crate::types::{Error, ObjectId, PeerId, Random};
use peertide_trace::{Span, Time};

/// Leaves nothing to chance, so that both simulators choose alike.
struct ByPreference {
    peers: usize,
    online: Vec<PeerId>,
}

struct Factory {
    peers: usize,
}

impl PlacementFactory for Factory {
    fn build<'a>(&self, setup: &PlacementSetup<'a, '_>) -> Result<Box<dyn PlacementPolicy + 'a>, Error> {
        Ok(Box::new(ByPreference { peers: self.peers, online: setup.peers.to_vec() }))
    }
}

impl PlacementPolicy for ByPreference {
    fn choose(&mut self, request: &Request<'_>, _: &mut Random, chosen: &mut Vec<PeerId>) {
        let wanted = preference(request.object as usize, self.peers).map(|peer| peer as PeerId);
        chosen.extend(wanted.filter(|&peer| request.allows(peer)).take(request.count));
    }

    fn neighbour(&self, object: ObjectId, _: SystemView<'_>, _: &mut Random) -> Option<PeerId> {
        preference(object as usize + 1, self.peers)
            .map(|peer| peer as PeerId)
            .find(|peer| self.online.contains(peer))
    }

    fn came_online(&mut self, peer: PeerId, _: Time, _: SystemView<'_>) {
        self.online.push(peer);
    }

    fn went_offline(&mut self, peer: PeerId, _: Time, _: SystemView<'_>) {
        self.online.retain(|&other| other != peer);
    }
}

/// Like Protector, it takes the likeliest number of remaining fragments.
struct ByProbability;

impl DetectorFactory for ByProbability {
    fn build<'a>(&self, _: &DetectorSetup<'a>) -> Result<Box<dyn FailureDetector + 'a>, Error> {
        Ok(Box::new(Self))
    }

    fn detection_delay(&self) -> DetectionDelay {
        DetectionDelay::UntilLikelyGone
    }
}

impl FailureDetector for ByProbability {
    fn assess(&mut self, absence: Absence, _: SystemView<'_>) -> Verdict {
        Verdict::LossProbability(loss_probability(absence.peer as usize, absence.length))
    }

    fn estimator(&self) -> Estimator {
        Estimator::MostLikely
    }
}

fn is_uncapped(settings: &Settings) -> bool {
    [settings.upload, settings.download] == [Cap::Unlimited; 2] && settings.links.is_empty()
}

/// Returns what both simulators did.
fn assert_agree(mode: Mode<'_>, seed: u64, peers: usize, settings: &Settings) -> Outcome {
    let mut kind = TraceKind {
        peers,
        has_unknown_time: false,
        steady: 10,
        has_newcomers: settings.in_place,
        ..TraceKind::new(seed)
    };
    if is_uncapped(settings) {
        // The two would differ in the order of a check and a return at one instant.
        kind.grain = Span::from_micros(1);
    }
    let (trace, placement) = (kind.trace(), Placement::new("by-preference", Factory { peers }).unwrap());
    let (mut fragments, mut made) = (vec![settings.width(); settings.objects], Vec::new());
    let run = each_step_in(mode, Churn::Recorded(&trace), settings, placement, |engine| {
        let (system, time) = (&mut engine.sim.system, engine.sim.now + Span::HOUR * 200);
        // In the long run, each object starts at a random stage of its repair cycle.
        if mode.is_long_run() && time == hour(200) {
            fragments = system.redundancy.objects().map(|object| system.holders(object).len()).collect();
        }
        let new = system.new_fragments.replace(Vec::new()).into_iter().flatten();
        made.extend(new.map(|(object, peer)| (time, object as usize, peer as usize)));
    });
    let mut plain = Plain::run(&trace, settings, &fragments, [hour(200), hour(540)]);
    plain.made.retain(|&(time, ..)| time < hour(540));
    plain.made.sort();
    made.sort();
    let first_difference = made.iter().zip(&plain.made).find(|(ours, theirs)| ours != theirs);
    assert_eq!((first_difference, made.len()), (None, plain.made.len()), "seed {seed}: {settings:?}");

    let is_close = |ours: f64, theirs: f64| (ours - theirs).abs() <= 1e-9 * theirs.max(1.0);
    let sent: Vec<_> = run.details.as_ref().unwrap().loads.iter().map(|load| load.sent_bytes).collect();
    // Without caps the two list a repairer's own new fragment in other places, and so ask other sources.
    let peers_at_once =
        if is_uncapped(settings) && settings.reconstruction == Reconstruction::Internal { peers } else { 1 };
    for (ours, theirs) in sent.chunks(peers_at_once).zip(plain.bytes_sent.chunks(peers_at_once)) {
        assert!(is_close(ours.iter().sum(), theirs.iter().sum()), "seed {seed}: {ours:?} against {theirs:?}");
    }
    let micros: f64 = plain.repair_times.iter().map(|time| time.micros() as f64).sum();
    assert_eq!(run.total(|it| it.repairs), plain.repair_times.len() as f64, "seed {seed}");
    assert_eq!(run.total(|it| it.repairs_restarted), plain.restarts as f64, "seed {seed}");
    assert!(is_close(run.total(|it| it.repair_micros), micros), "seed {seed}");
    assert!(is_close(run.total(|it| it.available_hours), plain.available_hours), "seed {seed}");
    plain
}

#[test]
fn every_fragment_is_made_where_and_when_the_plain_simulator_makes_it() {
    let (mut fragments, mut slow_repairs, mut restarts, mut uncapped_cases) = (0, 0, 0, 0);
    for seed in 0..150 {
        let plain = assert_agree(Mode::Replay, seed, PEERS, &settings(seed));
        fragments += plain.made.len();
        slow_repairs += plain.repair_times.iter().filter(|&&time| time > Span::HOUR * 5).count();
        restarts += plain.restarts;
        uncapped_cases += usize::from(is_uncapped(&settings(seed)));
    }
    assert!(
        fragments > 15_000 && slow_repairs > 2000 && restarts > 500 && uncapped_cases > 5,
        "{fragments} {slow_repairs} {restarts} {uncapped_cases}"
    );
}

#[test]
fn they_also_agree_under_the_rules_of_real_systems() {
    let mut effects = std::collections::BTreeMap::new();
    for seed in 0..200 {
        let mut settings = as_a_real_system(settings(seed), seed);
        if seed % 7 == 0 {
            settings.detectors = vec![Detector::new(BY_PROBABILITY, ByProbability).unwrap()];
        }
        for (effect, count) in assert_agree(Mode::Replay, seed, PEERS, &settings).effects {
            *effects.entry(effect).or_insert(0) += count;
        }
    }
    assert!(effects.len() == 6 && effects.values().all(|&count| count > 100), "{effects:?}");
}

/// A replay estimates every object at each check. In the long run, objects of a wide code are screened first.
#[test]
fn wide_codes_are_repaired_by_their_likeliest_number_of_fragments_with_and_without_screening() {
    let mut fragments = 0;
    for seed in 0..16 {
        let mut settings = settings(seed);
        settings.detectors = vec![Detector::new(BY_PROBABILITY, ByProbability).unwrap()];
        (settings.parity, settings.threshold) = [(23, 1), (28, 3), (40, 6), (24, 2)][seed as usize % 4];
        (settings.objects, settings.storage) = (12, Capacity::Unlimited);
        settings.surplus = ["keep", "keep", "drop-old"][seed as usize % 3].parse().unwrap();
        for mode in [Mode::Replay, Mode::LongRun] {
            fragments += assert_agree(mode, seed, 100, &settings).made.len();
        }
    }
    assert!(fragments > 5000, "{fragments}");
}
