//! Tells our own loss of connection from the peers' absence.
//!
//! Peers are probed in an order unrelated to where they are. So when many that were up fail one
//! after another, with no answer from anyone between them, the likeliest cause is on our side.
//! Such a stretch is a silence, and it may span rounds.

use super::canary::Check;
use crate::roster::{Standing, Target};
use std::time::Duration;

/// So many peers that were up, failing in a row.
const LONG_SILENCE: usize = 20;
/// A round in which at most a tenth answer is suspect if at least so many were up.
const SMALLEST_CROWD: usize = 10;
/// If a few peers go on answering for so many rounds, the others really have left.
const LONGEST_DOUBT: u32 = 12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub position: usize,
    pub offset: Duration,
    pub is_up: bool,
}

/// The state of our connection over one address family.
#[derive(Default)]
pub(super) struct Blindness {
    /// The peers that were up and have failed since anyone last answered.
    silent: Vec<usize>,
    /// How many of them count as evidence.
    witnesses: usize,
    blind: bool,
    doubted_rounds: u32,
}

impl Blindness {
    /// For a crawl whose last stored round was blind.
    pub fn ongoing() -> Self {
        Self { blind: true, ..Self::default() }
    }

    /// Given a round's probes in the order sent, returns the peers whose failure is ours, and
    /// brings every peer's standing up to date.
    pub fn judge(&mut self, sightings: &[Sighting], checks: &[Check], targets: &mut [Target]) -> Vec<usize> {
        let crowd = sightings.iter().filter(|it| targets[it.position].standing != Standing::Down).count();
        let answers = sightings.iter().filter(|it| it.is_up).count();
        let connected = !checks.is_empty() && checks.iter().all(|check| check.reached);
        let suspect = !connected && crowd >= SMALLEST_CROWD && answers * 10 <= crowd;
        self.doubted_rounds = if suspect && answers > 0 { self.doubted_rounds + 1 } else { 0 };
        let vanished = suspect && self.doubted_rounds <= LONGEST_DOUBT;

        let (mut ours, mut since) = (Vec::new(), Duration::ZERO);
        let mut runs = sightings.chunk_by(|a, b| a.is_up == b.is_up).peekable();
        while let Some(run) = runs.next() {
            let last = run[run.len() - 1].offset;
            if run[0].is_up {
                self.end_silence(targets);
                run.iter().for_each(|it| targets[it.position].standing = Standing::Up);
                since = last;
                continue;
            }
            for sighting in run {
                let standing = &mut targets[sighting.position].standing;
                if matches!(standing, Standing::Up | Standing::Excused) {
                    self.witnesses += usize::from(*standing == Standing::Up);
                    self.silent.push(sighting.position);
                    *standing = Standing::Silent;
                }
            }
            let until = runs.peek().map_or(Duration::MAX, |answers| answers[0].offset);
            let missed = checks.iter().any(|check| !check.reached && (since..=until).contains(&check.offset));
            let reached =
                checks.iter().any(|check| check.reached && (run[0].offset..=last).contains(&check.offset));
            if reached && !missed || connected && answers == 0 {
                (self.blind, self.witnesses) = (false, 0);
            } else {
                self.blind |= missed || vanished || self.witnesses >= LONG_SILENCE;
            }
            ours.extend(run.iter().filter(|_| self.blind).map(|it| it.position));
        }
        ours
    }

    fn end_silence(&mut self, targets: &mut [Target]) {
        for position in self.silent.drain(..) {
            targets[position].standing = if self.blind { Standing::Excused } else { Standing::Down };
        }
        (self.blind, self.witnesses) = (false, 0);
    }
}
