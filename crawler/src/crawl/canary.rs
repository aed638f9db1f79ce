//! Checks through a round whether services that are always up can be reached.

use super::blindness::Canaries;
use super::world::World;
use crate::Endpoint;
use crate::address::Filter;
use crate::limits::Limits;
use std::cell::Cell;
use std::convert::Infallible;
use tokio::time::{MissedTickBehavior, interval, timeout};

const CHECKS_A_ROUND: u32 = 10;

/// Runs until it is dropped, keeping `verdict` up to date.
pub(super) async fn watch(
    world: &impl World,
    canaries: &[Endpoint],
    filter: &Filter,
    limits: Limits,
    verdict: &Cell<Canaries>,
) -> Infallible {
    let mut checks = interval(limits.interval / CHECKS_A_ROUND);
    checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        if canaries.is_empty() || verdict.get() == Canaries::Missed {
            return std::future::pending().await;
        }
        checks.tick().await;
        // A check that is still under way when the round ends confirms nothing.
        verdict.set(Canaries::None);
        verdict.set(if any_answers(world, canaries, filter, limits).await {
            Canaries::Reached
        } else {
            Canaries::Missed
        });
    }
}

async fn any_answers(world: &impl World, canaries: &[Endpoint], filter: &Filter, limits: Limits) -> bool {
    for canary in canaries {
        for address in canary.resolve().await.into_iter().filter(|it| !filter.blocks(it.ip())) {
            if timeout(limits.timeout, world.accepts(address)).await == Ok(true) {
                return true;
            }
        }
    }
    false
}
