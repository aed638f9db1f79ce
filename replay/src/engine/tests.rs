//! Properties that hold at every step, on seeded churn with tight caps.

use super::*;
use crate::world::Census;
use crate::{Cap, PeerId, timeline};
use peertide_trace::{Peer, Rate, Size, State, Trace, Window};
use rand::RngExt;

const UPLOAD: u64 = 3_000;
const DOWNLOAD: u64 = 7_000;

fn hour(count: i64) -> Time {
    Time::ZERO + Span::HOUR * count
}

/// 30 peers over 600 hours. Two traces with the same `seed` agree until hour 400.
fn churn(seed: u64, future: u64) -> Trace {
    let peers = (0..30).map(|number| {
        let mut peer = Peer::new(format!("p{number}"));
        for (seed, from, until) in [(seed, 0, 400), (future, 400, 600)] {
            let (mut random, mut now) = (Random::seed_from_u64(seed * 100 + number), hour(from));
            while now < hour(until) {
                let (state, longest) = match random.random_range(0..20) {
                    0 => (State::Down, 150.0),
                    1 => (State::Unknown, 10.0),
                    2..8 => (State::Down, 10.0),
                    _ => (State::Up, 25.0),
                };
                let end = now + Span::from_hours(random.random_range(0.01..longest));
                peer.record(Window::new(now, end), state);
                now = end;
            }
        }
        peer
    });
    Trace::new(Window::new(hour(0), hour(600)), peers.collect())
}

fn settings(seed: u64) -> Settings {
    Settings {
        data: 1 + seed as usize % 3,
        parity: 3,
        threshold: 1 + seed as usize % 2,
        objects: 40,
        object_size: Size::from_bytes(2_000_000),
        upload: Cap::Rate(Rate::from_bits_per_second(UPLOAD)),
        download: Cap::Rate(Rate::from_bits_per_second(DOWNLOAD)),
        train: Some(Span::HOUR * 200),
        permanent_after: Some(Span::HOUR * 60),
        ..Settings::default()
    }
}

fn each_step(trace: &Trace, seed: u64, policies: (&str, &str), mut look: impl FnMut(&Scene<'_>, &Repairs)) {
    let settings = settings(seed);
    let schedule = Schedule::new(trace, &settings).unwrap();
    let past = Past::new(trace, &schedule);
    let course = Course {
        settings: &settings,
        schedule: &schedule,
        past: &past,
        network: Network::new(trace, &settings),
    };
    let events = timeline::events(trace, &schedule).into_iter();
    let mut engine =
        Engine::new(&course, events, &policies.0.parse().unwrap(), &policies.1.parse().unwrap(), seed)
            .unwrap();
    while engine.step() {
        look(&engine.scene, &engine.repairs);
    }
}

const POLICIES: [(&str, &str); 3] =
    [("global", "timeout:5h"), ("pat", "protector"), ("most-available", "timeout:0")];

#[test]
fn counts_equal_a_recount_and_transfers_keep_within_the_caps() {
    let mut saturated_steps = 0;
    for (seed, policies) in (0..16).zip(POLICIES.into_iter().chain([("global", "oracle")]).cycle()) {
        let data = settings(seed).data;
        each_step(&churn(seed, seed), seed, policies, |Scene { world, .. }, repairs| {
            let mut census =
                Census { members: world.peers().iter().filter(|it| it.member).count(), ..Census::default() };
            for (id, object) in (0..).zip(world.objects()) {
                let holders: Vec<_> =
                    world.peers().iter().filter(|peer| peer.holdings.contains(&id)).collect();
                assert_eq!(holders.len(), object.holders.len(), "one fragment a peer");
                let remaining = holders.iter().filter(|peer| peer.member).count();
                let seen = holders.iter().filter(|peer| peer.online && peer.is_watched()).count();
                let possible = seen + holders.iter().filter(|peer| peer.member && !peer.is_watched()).count();
                census.available += usize::from(seen >= data);
                census.undecided += usize::from(seen < data && possible >= data);
                census.intact += usize::from(remaining >= data);
                census.remaining += remaining;
            }
            assert_eq!(census, world.census());

            let (mut sending, mut receiving) = ([0; 30], [0; 30]);
            for transfer in repairs.network.running() {
                assert!(world.peer(transfer.from).online && world.peer(transfer.to).online);
                assert!(world.object(transfer.object).holders.contains(&transfer.from));
                sending[transfer.from as usize] += transfer.rate;
                receiving[transfer.to as usize] += transfer.rate;
            }
            assert!(
                sending.iter().all(|&rate| rate <= UPLOAD) && receiving.iter().all(|&rate| rate <= DOWNLOAD)
            );
            saturated_steps += usize::from(receiving.contains(&(2 * UPLOAD)));
        });
    }
    assert!(saturated_steps > 1000, "the caps were hardly tried: {saturated_steps}");
}

#[test]
fn only_the_oracle_acts_on_the_future() {
    let decisions = |seed, future, policies| {
        let mut seen: Vec<(Time, Vec<Vec<PeerId>>)> = Vec::new();
        each_step(&churn(seed, future), seed, policies, |scene, _| {
            // The replay starts at hour 200 of the trace.
            if scene.now < hour(200) {
                seen.push((
                    scene.now,
                    scene.world.objects().iter().map(|object| object.holders.clone()).collect(),
                ));
            }
        });
        seen
    };
    let agree = |seed, policies| decisions(seed, 50, policies) == decisions(seed, 51, policies);
    for policies in POLICIES {
        assert!((0..6).all(|seed| agree(seed, policies)), "{policies:?}");
    }
    assert!(!(0..6).all(|seed| agree(seed, ("global", "oracle"))));
}
