//! Turns a round's probes into rows of the log, marking those that say nothing of the peer.

use super::blindness::{Blindness, Canaries, Sighting};
use super::sweep::{Ending, Finished};
use crate::limits::Limits;
use crate::probe::answered;
use crate::roster::Roster;
use peertide_trace::probe_log::{Outcome, Probe};
use std::sync::Arc;
use std::time::Duration;

/// The fault of a probe that failed while we were cut off.
pub(super) const OFFLINE: &str = "offline";

/// A probe ends at its deadline. One that failed well after it was not being run: the process was
/// suspended or starved, and the answer may have come in time.
fn stalled(probe: &Finished, timeout: Duration) -> bool {
    probe.reply.outcome != Outcome::Handshake
        && probe.took > timeout + (timeout / 4).max(Duration::from_millis(100))
}

/// One row for each peer on the roster, whose memory of the peers is brought up to date.
pub(super) fn rows(
    roster: &mut Roster,
    (finished, ending): (Vec<Finished>, Ending),
    Limits { timeout, interval, .. }: Limits,
    blindness: &mut Blindness,
    canaries: Canaries,
) -> Vec<Probe> {
    let counts = |probe: &Finished| probe.reply.outcome != Outcome::LocalError && !stalled(probe, timeout);
    let sighting = |it: &Finished| Sighting {
        was_up: roster.targets[it.position].was_up,
        is_up: answered(it.reply.outcome),
    };
    let sightings: Vec<_> = finished.iter().filter(|it| counts(it)).map(sighting).collect();
    let mut ours = blindness.judge(&sightings, canaries).into_iter();

    let missed = match ending {
        Ending::Complete => "overrun",
        Ending::Stopped => "stopped",
        Ending::ClockJumped => "clock",
    };
    let [missed, unresolved, stall, offline] = [missed, "unresolved", "stall", OFFLINE].map(Arc::<str>::from);
    // Finer offsets would only record the scheduler's jitter, at over a byte a probe.
    let grain = (interval.as_millis() / 100).clamp(1, 1000) as u32;
    let mut rows = vec![None; roster.targets.len()];
    for probe in finished {
        let blind = counts(&probe) && ours.next() == Some(true);
        let fault =
            if stalled(&probe, timeout) { Some(stall.clone()) } else { blind.then(|| offline.clone()) };
        let (target, reply) = (&mut roster.targets[probe.position], &probe.reply);
        if counts(&probe) && !blind {
            target.was_up = answered(reply.outcome);
        }
        target.method = reply.method.or(target.method);
        if let Some(client) = &reply.client {
            target.client = Some(client.as_str().into());
        }
        let millis = |duration: Duration| (duration.as_secs_f64() * 1000.0).round() as u32;
        let row = roster.row(&roster.targets[probe.position], reply.outcome);
        rows[probe.position] = Some(Probe {
            fault,
            offset_ms: Some(millis(probe.offset) / grain * grain),
            rtt_ms: reply.round_trip.map(millis),
            ..row
        });
    }
    let not_probed = |target: &crate::roster::Target| {
        let fault = if target.address.is_some() { &missed } else { &unresolved };
        Probe { fault: Some(fault.clone()), ..roster.row(target, Outcome::NotProbed) }
    };
    rows.into_iter()
        .zip(&roster.targets)
        .map(|(row, target)| row.unwrap_or_else(|| not_probed(target)))
        .collect()
}
