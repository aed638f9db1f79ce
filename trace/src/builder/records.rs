//! What the rows of a log say, in any order, until all are read and they can become a trace.

use super::entries::Entries;
use super::guard::Guesses;
use super::osd_log::OsdLog;
use super::probes::{self, Cadence};
use super::reading::{Reading, cadence_of};
use super::sample::StateSample;
use super::snapshots::Snapshots;
use super::spans;
use crate::context::{ReadContext, RowsAre};
use crate::model::{Error, PeerIndex, Span, State, Time, Trace, Window, check_memory, quoted};
use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use unicode_normalization::UnicodeNormalization;

const MOST_PEERS: usize = 100_000_000;
/// What a peer without a row takes while a trace is made.
const BYTES_A_PEER: f64 = 900.0;

/// What the rows are, as far as the file itself says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// Intervals, with this state between them.
    Spans(State),
    /// The starts and ends of intervals in this state.
    Events(State),
    /// States at instants, which may be changes or probes.
    States,
    /// Surely changes.
    Changes,
    /// Changes, of peers that were up until their first outage.
    Alerts,
    /// Probes, of which only those that mark a change are kept for long.
    Heartbeats,
    /// Surely probes.
    Probes,
    /// A row for each drive and day, until it fails or is taken out.
    Drives,
    /// Lists of who was online.
    Snapshots,
}

pub(crate) struct Records {
    pub meaning: Meaning,
    /// `None` leaves it to the size of the times.
    pub wall_clock: Option<bool>,
    pub resolution: Option<Span>,
    pub synthetic: Option<String>,
    /// The time between the samples, if they are probes beside intervals.
    pub probed_every: Option<Span>,
    /// Whether a peer that is down may go unreported. It then stays down for as long as others are reported.
    pub omits_down_peers: bool,
    /// It becomes samples once all its files are read.
    pub osd_log: Option<OsdLog>,
    /// The times of the lists, if the rows are snapshots.
    pub snapshots: BTreeSet<Time>,
    /// `None` for a format that leaves nothing to guess.
    pub guesses: Option<Guesses>,
    peers: PeerIndex<Entries>,
    /// Whether each peer's samples are in order of time.
    is_sorted: bool,
    window: Option<Window>,
}

impl Records {
    pub fn new(meaning: Meaning) -> Self {
        Self {
            meaning,
            wall_clock: None,
            resolution: None,
            synthetic: None,
            probed_every: None,
            omits_down_peers: false,
            osd_log: None,
            snapshots: BTreeSet::new(),
            guesses: None,
            peers: PeerIndex::new(),
            is_sorted: true,
            window: None,
        }
    }

    pub fn add_span(&mut self, peer: &str, start: Time, end: Option<Time>, state: State) -> &mut Entries {
        self.window = Some(Window::new(start, end.unwrap_or(start)).hull(self.window));
        let entries = self.peers.entry(peer);
        match end {
            Some(end) => entries.spans.push((Window::new(start, end), state)),
            None => entries.unfinished.push((start, state)),
        }
        entries
    }

    pub fn add_sample(&mut self, peer: &str, device: &str, time: Time, state: State) -> &mut Entries {
        self.window = Some(Window::new(time, time).hull(self.window));
        // A peer has a handful of devices, so 32 bits tell them apart.
        let mut hasher = DefaultHasher::new();
        device.hash(&mut hasher);
        let entries = self.peers.entry(peer);
        self.is_sorted &= entries.samples.last().is_none_or(|last| last.time <= time);
        entries.samples.push(StateSample { time, device: hasher.finish() as u32, state });
        entries
    }

    /// Takes the intervals for which a series of probes holds, in order.
    pub fn add_probed(&mut self, peer: &str, spans: Vec<(Window, State)>) {
        let entries = self.peers.entry(peer);
        spans.into_iter().for_each(|(window, state)| probes::push_joined(&mut entries.probed, window, state));
    }

    fn sort_samples(&mut self) {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.peers.values_mut().for_each(|entries| entries.samples.sort_by_key(|sample| sample.time));
        }
    }

    /// How many samples have the time of another of their device, and how many of those also have another state.
    pub fn samples_at_one_time(&mut self) -> (usize, usize) {
        self.sort_samples();
        let pairs = self.peers.values().flat_map(|entries| entries.samples.windows(2));
        let shared = pairs.filter(|it| (it[0].time, it[0].device) == (it[1].time, it[1].device));
        shared.fold((0, 0), |(all, differing), it| {
            (all + 1, differing + usize::from(it[0].state != it[1].state))
        })
    }

    pub fn usual_interval(&mut self) -> Option<Span> {
        self.sort_samples();
        probes::usual_interval(self.peers.values().map(|entries| &entries.samples[..]))
    }

    pub fn add_peer(&mut self, peer: &str) -> &mut Entries {
        self.peers.entry(peer)
    }

    pub fn entries(&mut self) -> impl Iterator<Item = &mut Entries> {
        self.peers.values_mut()
    }

    pub fn peer_count(&self) -> usize {
        self.peers.len()
    }

    pub fn covers_time(&self) -> bool {
        self.window.is_some_and(|window| window.length() + self.probed_every.unwrap_or_default() > Span::ZERO)
    }

    pub fn cover(&mut self, window: Window) {
        self.window = Some(window.hull(self.window));
    }

    /// Whether a later file may go on where this one stops.
    pub fn can_continue(&self) -> bool {
        !matches!(self.meaning, Meaning::Spans(_))
    }

    pub fn continues(&self, earlier: &Self) -> bool {
        (self.meaning, self.wall_clock) == (earlier.meaning, earlier.wall_clock)
    }

    pub fn append(&mut self, mut later: Self) {
        self.snapshots.append(&mut later.snapshots);
        self.osd_log.iter_mut().zip(later.osd_log).for_each(|(ours, theirs)| ours.append(theirs));
        self.is_sorted = false;
        self.window = later.window.map(|window| window.hull(self.window)).or(self.window);
        for (id, mut entries) in later.peers.into_entries() {
            let ours = self.peers.entry(&id);
            ours.samples.append(&mut entries.samples);
            ours.replacements.append(&mut entries.replacements);
            ours.first_routine = ours.first_routine.into_iter().chain(entries.first_routine).min();
            ours.attributes.update(&entries.attributes);
        }
    }

    pub fn into_trace(mut self, context: &mut ReadContext<'_>) -> Result<Trace, Error> {
        if let Some((log, window)) = self.osd_log.take().zip(self.window) {
            for (osd, changes) in log.finish(window.start, context) {
                let id = format!("osd.{osd}");
                changes.into_iter().for_each(|(time, state)| _ = self.add_sample(&id, "", time, state));
            }
        }
        if self.meaning == Meaning::Snapshots && self.peers.len() == 0 {
            return Err(context.refuse("names no peer in any row; give --peer-column"));
        }
        let probed = self.peers.values().flat_map(|entries| &entries.probed);
        let mut window = probed
            .fold(self.window, |whole, (own, _)| Some(own.hull(whole)))
            .ok_or_else(|| context.refuse("is empty: it has no row of data; name a file with rows"))?;
        self.sort_samples();
        if self.meaning == Meaning::Heartbeats && context.options.rows_are.is_none() {
            let has_routine = self.peers.values().any(|it| it.first_routine.is_some());
            match has_routine {
                true => self.peers.values_mut().for_each(Entries::take_out_changes),
                false => self.meaning = Meaning::Changes,
            }
        }
        let reading = self.reading(window, context)?;
        let background = match (self.meaning, &reading) {
            (Meaning::Spans(background), _) => background,
            (Meaning::Alerts, _) => State::Up,
            (_, Reading::Events(listed)) => listed.opposite(),
            _ => State::Unknown,
        };
        context.note(match (self.meaning, reading.interval()) {
            (Meaning::Spans(State::Down), None) => "rows are sessions".into(),
            (Meaning::Spans(State::Up), None) => "rows are outages".into(),
            (Meaning::Spans(State::Unknown), None) => "rows are intervals with a state".into(),
            _ => reading.description(),
        });
        // A probe holds for one interval, but the last list holds from its first row.
        let last_probe = self.window.filter(|_| self.meaning != Meaning::Snapshots).zip(reading.interval());
        let last_end =
            last_probe.map_or(window.end, |(given, interval)| window.end.max(given.end + interval));
        window.end = last_end;
        let mut lists_outages_only = background == State::Up;
        for entries in self.peers.values_mut() {
            if self.meaning == Meaning::Alerts
                && let Some(first) = entries.samples.first().filter(|it| it.state != State::Down)
            {
                entries.probed.push((Window::new(window.start, first.time), State::Unknown));
                lists_outages_only = false;
            }
            if self.meaning == Meaning::Drives {
                let after_last_up = entries.samples.iter().rev().take_while(|it| it.state != State::Up);
                entries
                    .failures
                    .extend(after_last_up.filter(|it| it.state == State::Down).last().map(|it| it.time));
            }
            if matches!(reading, Reading::Events(_)) && !entries.replacements.is_empty() {
                entries.samples = entries.samples_but_for_swaps().into_owned();
            }
            entries.probed.extend(reading.to_spans(
                &mut std::mem::take(&mut entries.samples),
                last_end,
                context,
            ));
            window.end = entries.probed.iter().map(|(own, _)| own.end).fold(window.end, Time::max);
        }
        if self.omits_down_peers {
            spans::prolong_outages(self.peers.values_mut().map(|it| &mut it.probed).collect());
        }
        if window.length() <= Span::ZERO {
            return Err(context.refuse("covers no time: all its times are the same; check the time columns"));
        }
        if window.length() > Span::YEAR * 25 {
            context.remark(
                "spans over 25 years; check for a placeholder such as 1970-01-01, or give --window".into(),
            );
        }
        remark_on_lookalikes("ids", self.peers.ids(), context);
        self.add_unlisted(lists_outages_only, window, context)?;
        let peers = self
            .peers
            .into_entries()
            .flat_map(|(id, entries)| entries.into_peers(id, window, background, context));
        let mut trace = Trace::new(window, peers.collect());
        trace.wall_clock = self.wall_clock.unwrap_or_else(|| window.start.looks_like_unix_time());
        (trace.resolution, trace.synthetic) = (reading.interval().or(self.resolution), self.synthetic);
        let are_probes = matches!(reading, Reading::Probes(_));
        self.guesses.iter().try_for_each(|guesses| guesses.check(&trace, are_probes, context))?;
        Ok(trace)
    }

    fn reading(&self, window: Window, context: &mut ReadContext<'_>) -> Result<Reading, Error> {
        let (options, peers) =
            (context.options, Vec::from_iter(self.peers.values().map(|it| &it.samples[..])));
        Ok(match (self.meaning, options.rows_are) {
            // Only series and a `TraceBuilder` have samples beside their intervals.
            (Meaning::Spans(_), _) => self.probed_every.map_or(Reading::Changes, |usual| {
                Reading::Probes(Cadence { usual, is_fixed: options.interval.is_some() })
            }),
            (Meaning::Changes | Meaning::Alerts, _) => Reading::Changes,
            (Meaning::Snapshots, _) => {
                let problem = "lists who was online at one time only; give --interval, or more files";
                Reading::Snapshots(
                    Snapshots::new(
                        &self.snapshots,
                        options.interval,
                        probes::usual_interval(peers.into_iter()),
                    )
                    .ok_or_else(|| context.refuse(problem))?,
                )
            }
            (_, Some(RowsAre::Online)) => {
                return Err(context.refuse(
                    "has a state in each row, so it is no list of who was online; leave --rows-are out",
                ));
            }
            (Meaning::Events(listed), None) => Reading::Events(listed),
            (_, Some(RowsAre::Up)) => Reading::Events(State::Up),
            (_, Some(RowsAre::Down)) => Reading::Events(State::Down),
            (_, Some(RowsAre::Probes)) | (Meaning::Probes | Meaning::Heartbeats, None) => {
                Reading::Probes(cadence_of(&peers, context)?)
            }
            (Meaning::Drives, None) => Reading::Drives(
                cadence_of(&peers, context).unwrap_or(Cadence { usual: Span::DAY, is_fixed: true }),
            ),
            (Meaning::States, None) => {
                let peers = Vec::from_iter(self.peers.values().map(Entries::samples_but_for_swaps));
                Reading::of_states(&Vec::from_iter(peers.iter().map(|it| &it[..])), window.start, context)?
            }
        })
    }

    fn add_unlisted(
        &mut self,
        lists_outages_only: bool,
        window: Window,
        context: &mut ReadContext<'_>,
    ) -> Result<(), Error> {
        let listed = self.peers.len();
        match context.options.total_peers {
            Some(total) if !(listed..=MOST_PEERS).contains(&total) => {
                return Err(context.refuse(format!(
                    "lists {listed} peers; give a --total-peers from that to {MOST_PEERS}"
                )));
            }
            Some(total) => {
                check_memory(total as f64 * BYTES_A_PEER).map_err(|problem| {
                    context.refuse(format!("{total} peers {problem}; lower --total-peers"))
                })?;
                // Beside devices that have failed, they are the survivors.
                let survive = !lists_outages_only && self.peers.values().all(|it| !it.failures.is_empty());
                for number in 1.. {
                    if self.peers.len() == total {
                        break;
                    }
                    self.peers
                        .entry(&format!("unlisted-{number}"))
                        .probed
                        .extend(survive.then_some((window, State::Up)));
                }
            }
            None if lists_outages_only && listed > 1 => {
                context.remark("lists outages only, so peers that never failed are missing; give their total with --total-peers".into());
            }
            None => {}
        }
        Ok(())
    }
}

/// Ids and values may be case-sensitive, so those that look alike are pointed out and not merged.
pub(crate) fn remark_on_lookalikes<'a>(
    what: &str,
    mut ids: impl Iterator<Item = &'a str>,
    context: &mut ReadContext<'_>,
) {
    let mut seen = HashMap::new();
    let folded = |id: &str| {
        id.trim_matches(|c: char| !c.is_alphanumeric())
            .nfkc()
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    if let Some((first, second)) = ids.find_map(|id| Some((seen.insert(folded(id), id)?, id))) {
        context.remark(format!(
            "some {what} look alike and are kept apart, such as {} and {}",
            quoted(first),
            quoted(second)
        ));
    }
}
