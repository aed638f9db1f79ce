//! What the rows of a log say, in any order, until all are read and they can become a trace.

mod events;
mod probes;
pub(crate) mod spans;

use crate::error::quoted;
use crate::input::Notes;
use crate::roster::Roster;
use crate::{Attributes, Error, RowsAre, Span, State, Time, Trace, Window};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use unicode_normalization::UnicodeNormalization;

const MOST_PEERS: usize = 100_000_000;

/// What the rows are, as far as the file itself says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// Intervals, with this state between them.
    Spans(State),
    /// The starts and ends of intervals in this state.
    Events(State),
    /// States at instants, which may be changes or probes.
    States,
    /// Probes, in files that follow one another.
    Visits,
}

/// How the rows are read, once the user's word and all of the rows have had their say.
#[derive(Debug, Clone, Copy)]
enum Reading {
    Spans(State),
    Events(State),
    /// Changes among all three states.
    Changes,
    /// Probes, this far apart.
    Probes(Span),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Mark {
    time: Time,
    device: u32,
    state: State,
}

#[derive(Default)]
pub(crate) struct Entries {
    pub attributes: Attributes,
    spans: Vec<(Window, State)>,
    /// Intervals that had not ended when the log did.
    unfinished: Vec<(Time, State)>,
    marks: Vec<Mark>,
}

pub(crate) struct Records {
    pub meaning: Meaning,
    /// `None` leaves it to the size of the times.
    pub wall_clock: Option<bool>,
    pub resolution: Option<Span>,
    pub synthetic: Option<String>,
    peers: Roster<Entries>,
    window: Option<Window>,
}

impl Records {
    pub fn new(meaning: Meaning) -> Self {
        Self {
            meaning,
            wall_clock: None,
            resolution: None,
            synthetic: None,
            peers: Roster::new(),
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

    pub fn add_mark(&mut self, peer: &str, device: &str, time: Time, state: State) -> &mut Entries {
        self.window = Some(Window::new(time, time).hull(self.window));
        // A peer has a handful of devices, so 32 bits tell them apart.
        let mut hasher = DefaultHasher::new();
        device.hash(&mut hasher);
        let entries = self.peers.entry(peer);
        entries.marks.push(Mark { time, device: hasher.finish() as u32, state });
        entries
    }

    /// Whether a later file may go on where this one stops.
    pub fn can_continue(&self) -> bool {
        matches!(self.meaning, Meaning::Events(_) | Meaning::States | Meaning::Visits)
    }

    pub fn continues(&self, earlier: &Self) -> bool {
        (self.meaning, self.wall_clock) == (earlier.meaning, earlier.wall_clock)
    }

    pub fn append(&mut self, later: Self) {
        self.window = later.window.map(|window| window.hull(self.window)).or(self.window);
        for (id, mut entries) in later.peers.into_entries() {
            let ours = self.peers.entry(&id);
            ours.marks.append(&mut entries.marks);
            ours.attributes = entries.attributes;
        }
    }

    pub fn into_trace(mut self, notes: &mut Notes<'_>) -> Result<Trace, Error> {
        let mut window = self
            .window
            .ok_or_else(|| notes.refuse("is empty: it has no row of data; name a file with rows"))?;
        self.peers.values_mut().for_each(|entries| entries.marks.sort_by_key(|mark| mark.time));
        let reading = self.reading(window, notes)?;
        let background = match reading {
            Reading::Spans(background) => background,
            Reading::Events(listed) => listed.opposite(),
            Reading::Changes | Reading::Probes(_) => State::Unknown,
        };
        if let Reading::Probes(interval) = reading {
            (window.end, self.resolution) = (window.end + interval, Some(interval));
        }
        if window.length() <= Span::ZERO {
            return Err(notes.refuse("covers no time: all its times are the same; check the time columns"));
        }
        if window.length() > Span::YEAR * 25 {
            notes.remark(
                "spans over 25 years; check for a placeholder such as 1970-01-01, or give --window".into(),
            );
        }
        remark_on_lookalikes(self.peers.ids(), notes);
        self.add_unlisted(background, notes)?;
        let peers = self.peers.into_entries().map(|(id, mut entries)| {
            notes.count(
                "intervals without an end, taken to last until the trace does",
                entries.unfinished.len(),
            );
            let spans = match reading {
                Reading::Spans(_) => {
                    spans::mend(&mut entries.spans, notes);
                    entries.spans.extend(
                        entries
                            .unfinished
                            .iter()
                            .map(|&(start, state)| (Window::new(start, window.end), state)),
                    );
                    entries.spans
                }
                Reading::Events(listed) => events::pair(&mut entries.marks, listed, window.end, notes),
                Reading::Changes => {
                    let ends = entries.marks.iter().skip(1).map(|next| next.time).chain([window.end]);
                    entries
                        .marks
                        .iter()
                        .zip(ends)
                        .map(|(mark, end)| (Window::new(mark.time, end), mark.state))
                        .collect()
                }
                Reading::Probes(interval) => probes::spans(&entries.marks, interval),
            };
            let mut peer = spans::to_peer(id, spans.into_iter(), window, background);
            peer.attributes = entries.attributes;
            peer
        });
        let mut trace = Trace::new(window, peers.collect());
        trace.wall_clock = self.wall_clock.unwrap_or_else(|| window.start.looks_like_unix_time());
        (trace.resolution, trace.synthetic) = (self.resolution, self.synthetic);
        Ok(trace)
    }

    fn reading(&self, window: Window, notes: &mut Notes<'_>) -> Result<Reading, Error> {
        match (self.meaning, notes.options.rows_are) {
            (Meaning::Spans(background), _) => Ok(Reading::Spans(background)),
            (Meaning::Events(listed), None) => Ok(Reading::Events(listed)),
            (_, Some(RowsAre::Up)) => Ok(Reading::Events(State::Up)),
            (_, Some(RowsAre::Down)) => Ok(Reading::Events(State::Down)),
            (_, Some(RowsAre::Probes)) | (Meaning::Visits, None) => {
                self.probe_interval(notes).map(Reading::Probes)
            }
            (Meaning::States, None) => self.reading_of_states(window, notes),
        }
    }

    fn probe_interval(&self, notes: &mut Notes<'_>) -> Result<Span, Error> {
        if let Some(interval) = notes.options.interval {
            return Ok(interval);
        }
        let usual = probes::usual_interval(self.peers.values().map(|entries| &entries.marks[..]));
        let problem = "probes each peer only once, so the time between probes is unknown; give --interval, or more files";
        let interval = usual.ok_or_else(|| notes.refuse(problem))?;
        notes.remark(format!(
            "probes are taken to be {} apart; if not, give --interval",
            interval.to_rounded_string()
        ));
        Ok(interval)
    }

    fn reading_of_states(&self, window: Window, notes: &mut Notes<'_>) -> Result<Reading, Error> {
        let steps =
            self.peers.values().flat_map(|it| it.marks.windows(2)).filter(|pair| pair[0].time < pair[1].time);
        let steps = steps.filter(|pair| pair[0].device == pair[1].device);
        let repeats = steps.clone().filter(|pair| pair[0].state == pair[1].state).count();
        if 3 * repeats > steps.count() {
            notes.remark("rows often repeat a peer's state, so they are read as probes; if they are changes, give --rows-are up".into());
            return self.probe_interval(notes).map(Reading::Probes);
        }
        if self.peers.values().flat_map(|entries| &entries.marks).any(|mark| mark.state == State::Unknown) {
            return Ok(Reading::Changes);
        }
        let firsts = self
            .peers
            .values()
            .filter_map(|entries| entries.marks.first())
            .filter(|mark| mark.time > window.start);
        if 2 * firsts.clone().filter(|mark| mark.state == State::Down).count() > firsts.count() {
            return Err(notes.refuse(
                "most peers first appear by going down; give --rows-are down if they were up until then, or --rows-are up if not",
            ));
        }
        Ok(Reading::Events(State::Up))
    }

    fn add_unlisted(&mut self, background: State, notes: &mut Notes<'_>) -> Result<(), Error> {
        let listed = self.peers.len();
        match notes.options.total_peers {
            Some(total) if !(listed..=MOST_PEERS).contains(&total) => {
                return Err(notes.refuse(format!(
                    "lists {listed} peers; give a --total-peers from that to {MOST_PEERS}"
                )));
            }
            Some(total) => {
                for number in 1.. {
                    if self.peers.len() == total {
                        break;
                    }
                    self.peers.entry(&format!("unlisted-{number}"));
                }
            }
            None if background == State::Up => {
                notes.remark("lists outages only, so peers that never failed are missing; give their total with --total-peers".into());
            }
            None => {}
        }
        Ok(())
    }
}

/// Ids may be case-sensitive, so those that look alike are pointed out and not merged.
fn remark_on_lookalikes<'a>(mut ids: impl Iterator<Item = &'a str>, notes: &mut Notes<'_>) {
    let mut seen = HashMap::new();
    let folded = |id: &str| {
        id.trim_matches(|c: char| !c.is_alphanumeric())
            .nfkc()
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    if let Some((first, second)) = ids.find_map(|id| Some((seen.insert(folded(id), id)?, id))) {
        notes.remark(format!(
            "some ids look alike and are kept apart, such as {} and {}",
            quoted(first),
            quoted(second)
        ));
    }
}
