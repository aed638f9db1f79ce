//! A short trace as long churn: its scored part is played several times, and only the last lap is scored.
//!
//! If every peer simply started over, those that last one lap would last for ever, and all fragments would
//! end up on them. So between laps each peer takes over the part of another whose past looks like its own.
//! The same pairing decides whether an absence that the lap's end cuts short is for good.

use super::event::{Event, EventStream, Identity, Transition};
use super::lap::{Lap, LapEnd, Member};
use super::matching::{Point, pair_up};
use super::recorded::Recorded;
use super::renumbering::reuse_numbers;
use super::schedule::Schedule;
use crate::types::{NOBODY, Pcg, PeerId, Purpose, hash};
use peertide_trace::{Span, Time, Trace};
use rand::{RngExt, SeedableRng};
use std::borrow::Cow;

/// Absences are paired within bands of length, which halve from the permanence threshold down.
const BANDS: usize = 6;

pub(crate) struct Looped<'a> {
    trace: &'a Trace,
    seed: u64,
    events: Vec<Event>,
    /// For each peer, the row of the trace that it plays last. That gives it its attributes.
    rows: Vec<u32>,
    /// The peers in the order in which they join, since the events give one number to several.
    joining: Vec<PeerId>,
    numbers: usize,
}

impl<'a> Looped<'a> {
    /// The schedule's warm-up must be the first lap, if that is cut short, or else a whole number of laps.
    pub fn new(lap: &Lap<'a>, mut first_lap: Option<&LapEnd>, schedule: &Schedule, seed: u64) -> Self {
        let count = lap.trace.peers().len();
        let mut splicer = Splicer {
            lap,
            permanent_after: schedule.permanent_after,
            random: Pcg::seed_from_u64(hash(seed, Purpose::Churn, 1)),
            events: Vec::new(),
            playing: vec![NOBODY; count],
            peers: vec![PeerRecord::default(); count],
        };
        splicer.start();
        let (mut start, mut rows) = (Time::ZERO, Vec::new());
        // The time after the scored lap only shows who returns.
        let horizon = schedule.scored.end + schedule.permanent_after;
        loop {
            let end = first_lap.take().unwrap_or(&lap.end);
            splicer.play(start, horizon.min(start + end.length));
            start = start + end.length;
            if start > horizon {
                break;
            } else if start == schedule.scored.end {
                rows = splicer.peers.iter().map(|peer| peer.row).collect();
            }
            splicer.splice(&end.members, start);
        }
        let mut events = splicer.finish(horizon);
        events.truncate(events.partition_point(|event| event.time < schedule.scored.end));
        events.shrink_to_fit();
        let joining = reuse_numbers(&mut events, lap.first_untrained, schedule);
        let numbers = events.iter().map(|event| event.peer as usize + 1).max().unwrap_or(0);
        Self { trace: lap.trace, seed, events, rows, joining, numbers }
    }

    /// Its events, of which those up to zero have the trace's rows as peers.
    pub fn first_lap(&self) -> impl EventStream + '_ {
        Recorded::new(self.trace, &self.events, self.seed)
    }

    pub fn stream(&self) -> impl EventStream + '_ {
        let (events, joining) = (self.events.iter(), self.joining.iter());
        Stream { looped: self, events, joining, owners: vec![NOBODY; self.numbers] }
    }
}

struct Stream<'a> {
    looped: &'a Looped<'a>,
    events: std::slice::Iter<'a, Event>,
    joining: std::slice::Iter<'a, PeerId>,
    /// For each number, the peer that has it.
    owners: Vec<PeerId>,
}

impl EventStream for Stream<'_> {
    fn next(&mut self) -> Option<Event> {
        let event = *self.events.next()?;
        if event.change == Transition::Joined {
            self.owners[event.peer as usize] = *self.joining.next()?;
        }
        Some(event)
    }

    fn peers_in_all(&self) -> usize {
        self.owners.len()
    }

    fn name(&self, number: PeerId) -> Cow<'_, str> {
        self.looped.trace.peers()[self.identity(number).row as usize].id().into()
    }

    fn identity(&self, number: PeerId) -> Identity<'_> {
        let (Looped { trace, seed, rows, .. }, peer) = (self.looped, self.owners[number as usize]);
        let (key, row) = (hash(*seed, Purpose::Name, peer.into()), rows[peer as usize]);
        Identity { key, row, attributes: Cow::Borrowed(&trace.peers()[row as usize].attributes) }
    }
}

#[derive(Clone, Copy, Default)]
struct PeerRecord {
    has_joined: bool,
    row: u32,
    /// Where its departure is among the events, and when it was, moved on by any time unwatched.
    absence: Option<(usize, Time)>,
    unwatched_since: Option<Time>,
}

impl PeerRecord {
    fn away_for(&self, now: Time) -> Option<Span> {
        self.absence.map(|(_, since)| self.unwatched_since.unwrap_or(now) - since)
    }
}

struct Splicer<'a, 'b> {
    lap: &'b Lap<'a>,
    permanent_after: Span,
    random: Pcg,
    events: Vec<Event>,
    /// For each row of the trace, the peer that plays it in this lap.
    playing: Vec<PeerId>,
    peers: Vec<PeerRecord>,
}

impl Splicer<'_, '_> {
    fn start(&mut self) {
        let events = self.lap.at_start.iter().flat_map(|member| {
            let departure = member.away_since.map(|time| (time, Transition::Down { permanent: false }));
            [(member.session_start, Transition::Joined)]
                .into_iter()
                .chain(departure)
                .map(|it| (it, member.row))
        });
        let mut events: Vec<_> = events.collect();
        events.sort_by_key(|((time, _), _)| *time);
        events.into_iter().for_each(|((time, change), row)| self.emit(time, row, change, true));
    }

    fn play(&mut self, start: Time, until: Time) {
        for event in &self.lap.events {
            let time = start + (event.time - Time::ZERO);
            if time > until {
                break;
            }
            self.emit(time, event.peer, event.change, start == Time::ZERO);
        }
    }

    /// In the first lap a peer has the number of its row, by which policies know it from training.
    fn emit(&mut self, time: Time, row: u32, mut change: Transition, is_first_lap: bool) {
        if self.playing[row as usize] == NOBODY {
            if !matches!(change, Transition::Joined | Transition::Up) {
                return;
            }
            let keeps_number = is_first_lap && !self.peers[row as usize].has_joined;
            self.playing[row as usize] = if keeps_number { row } else { self.peers.len() as PeerId };
            self.peers.extend((!keeps_number).then(PeerRecord::default));
            change = Transition::Joined;
        }
        let peer = self.playing[row as usize];
        let record = &mut self.peers[peer as usize];
        let away_for = record.away_for(time);
        match change {
            Transition::Joined | Transition::Up | Transition::Retired => {
                if let Some((departure, _)) = record.absence.take() {
                    let permanent = away_for > Some(self.permanent_after);
                    self.events[departure].change = Transition::Down { permanent };
                }
            }
            Transition::Down { .. } => record.absence = Some((self.events.len(), time)),
            Transition::StillDown => {
                record.absence = record.absence.zip(away_for).map(|((at, _), length)| (at, time - length))
            }
            Transition::Unobserved => {}
        }
        (record.has_joined, record.row) = (true, row);
        record.unwatched_since = (change == Transition::Unobserved).then_some(time);
        if change == Transition::Retired {
            self.playing[row as usize] = NOBODY;
        }
        self.events.push(Event { time, peer, change });
    }

    /// Online peers are in band 0, the shortest absences in band 1, and the longest in the last.
    fn band(&self, away_for: Option<Span>) -> usize {
        let doublings = |length: Span| (length / self.permanent_after).log2() + BANDS as f64;
        away_for.map_or(0, |length| (doublings(length).ceil().max(1.0) as usize).min(BANDS))
    }

    fn splice(&mut self, at_end: &[Member], now: Time) {
        let mut bands = vec![Vec::new(); BANDS + 1];
        let point =
            |member: &Member, is_at_end| Point { is_at_end, row: member.row, features: member.features };
        for member in at_end {
            let record = self.peers.get(self.playing[member.row as usize] as usize);
            // Its own absence may be longer than that of the row which it plays.
            if let Some(away_for) =
                record.map(|it| it.away_for(now)).filter(|&it| it <= Some(self.permanent_after))
            {
                bands[self.band(away_for)].push(point(member, true));
            }
        }
        let mut starts_away = vec![false; self.playing.len()];
        for member in &self.lap.at_start {
            starts_away[member.row as usize] = member.away_since.is_some();
            bands[self.band(member.away_since.map(|since| Time::ZERO - since))].push(point(member, false));
        }
        let mut pairs = Vec::new();
        let mut left: Vec<_> =
            bands.into_iter().map(|it| pair_up(it, &mut self.random, &mut pairs)).collect();
        // A peer that has only just left is much like one that is online.
        let briefly_away = std::mem::take(&mut left[1]);
        left[0] = pair_up([&left[0][..], &briefly_away].concat(), &mut self.random, &mut pairs);

        let (ends, starts): (Vec<Point>, Vec<Point>) =
            left.into_iter().flatten().partition(|it| it.is_at_end);
        ends.iter().for_each(|end| self.retire_or_lose(end.row, now));
        let mut next = vec![NOBODY; self.playing.len()];
        pairs.iter().for_each(|&(end, start)| next[start as usize] = self.playing[end as usize]);
        self.playing = next;
        for row in pairs.iter().map(|&(_, start)| start).chain(starts.iter().map(|start| start.row)) {
            self.take_state(row, starts_away[row as usize], now);
        }
    }

    /// A peer that found no part to play leaves the record, unless its absence turns out to be for good.
    fn retire_or_lose(&mut self, row: u32, now: Time) {
        let away_for = self.peers[self.playing[row as usize] as usize].away_for(now);
        if !away_for.is_some_and(|length| self.random.random::<f64>() < self.lap.permanence.at(length)) {
            self.emit(now, row, Transition::Retired, false);
        }
    }

    fn take_state(&mut self, row: u32, is_away: bool, now: Time) {
        let Some(record) = self.peers.get_mut(self.playing[row as usize] as usize) else {
            return if !is_away {
                self.emit(now, row, Transition::Joined, false);
            };
        };
        record.row = row;
        let change = match (record.absence.is_some(), is_away) {
            (was_away, _) if was_away == is_away && record.unwatched_since.is_none() => return,
            (_, false) => Transition::Up,
            (false, true) => Transition::Down { permanent: false },
            (true, true) => Transition::StillDown,
        };
        self.emit(now, row, change, false);
    }

    /// The absences that are still open and began within the replay have outlasted the threshold.
    fn finish(mut self, horizon: Time) -> Vec<Event> {
        for (departure, since) in self.peers.iter().filter_map(|peer| peer.absence) {
            self.events[departure].change =
                Transition::Down { permanent: horizon - since > self.permanent_after };
        }
        self.events
    }
}
