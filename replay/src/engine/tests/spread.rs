//! No object ever has more fragments in a failure domain than its spread allows.

use super::invariants::{any_policy, assert_counts_equal_a_recount};
use super::{TraceKind, each_step};
use crate::churn::Churn;
use crate::config::{Capacity, SpreadLimit};
use crate::engine::Engine;
use crate::settings::Settings;
use peertide_trace::{Span, Trace};
use std::collections::HashMap;

const SPREADS: [&[&str]; 5] = [&["rack"], &["zone"], &["rack:2"], &["zone:2"], &["rack:2", "zone:2"]];

/// Looks the holders up in the trace, and not in the engine's own table of domains.
fn breaks_spread(engine: &Engine<'_>, trace: &Trace, spread: &[SpreadLimit]) -> bool {
    let system = &engine.sim.system;
    // Under a rule for surplus, a fragment and its replacement may share a domain until the repair ends.
    let is_settled =
        |object: &u32| engine.sim.surplus.is_none() || !system.redundancy.counts(*object).is_repairing();
    system.redundancy.objects().filter(is_settled).any(|object| {
        spread.iter().any(|limit| {
            let mut counts = HashMap::new();
            for &peer in system.holders(object) {
                let value = trace.peers()[peer as usize].attributes.get(limit.attribute());
                value.into_iter().for_each(|value| *counts.entry(value).or_insert(0) += 1);
            }
            counts.values().any(|&count| count > limit.most())
        })
    })
}

#[test]
fn no_object_breaks_its_spread_under_any_placement_and_repair() {
    let (mut made, mut held_back, mut broken_without) = (HashMap::new(), 0.0, 0);
    for seed in 0..220 {
        let ((mut settings, placement), trace) = (any_policy(seed), TraceKind::new(seed).trace());
        let spread = SPREADS[seed as usize / 11 % 5].iter().map(|it| it.parse().unwrap()).collect::<Vec<_>>();
        (settings.data, settings.parity) = (settings.data.min(2), 2);
        settings.replace_lost = !settings.copy_aside && seed % 3 == 0;
        settings.warm_up = Span::ZERO;
        settings.failures.extend((seed % 5 == 1).then(|| "rack=r2@30h+9h".parse().unwrap()));
        if settings.maintenance == Default::default() {
            settings.storage = Capacity::Unlimited;
            settings.surplus =
                ["keep", "drop-old", "keep", "drop-new"][seed as usize / 3 % 4].parse().unwrap();
        }
        let (churn, spread_out) =
            (Churn::Recorded(&trace), Settings { spread: spread.clone(), ..settings.clone() });
        let run = each_step(churn, &spread_out, placement.parse().unwrap(), |engine| {
            let system = &engine.sim.system;
            let has_surplus = |it| {
                system.holders(it).len() > engine.code.width && !system.redundancy.counts(it).is_repairing()
            };
            assert!(
                engine.sim.surplus.is_none() || !system.redundancy.objects().any(has_surplus),
                "seed {seed}"
            );
            assert!(!breaks_spread(engine, &trace, &spread), "seed {seed}, at {:?}", engine.sim.now);
            if engine.sim.now == engine.next_check - engine.check_every {
                assert_counts_equal_a_recount(engine);
            }
        });
        *made.entry(placement).or_insert(0.0) += run.total(|it| it.fragments_made);
        held_back += run.total(|it| it.repairs_held_back);

        let mut is_broken = false;
        each_step(churn, &settings, placement.parse().unwrap(), |engine| {
            is_broken = is_broken || breaks_spread(engine, &trace, &spread);
        });
        broken_without += usize::from(is_broken);
    }
    assert!(made.values().all(|&count| count > 200.0) && held_back > 20.0, "{made:?} {held_back}");
    assert!(broken_without > 175, "only {broken_without} cases needed their spread");
}
