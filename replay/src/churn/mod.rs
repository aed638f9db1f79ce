//! Where the comings and goings of peers are from, and the stream of events that they become.

mod generated;
pub(crate) mod recorded;

use crate::chance::{Purpose, hash};
use crate::past::Past;
use crate::schedule::Schedule;
use crate::{Error, PeerId, Settings};
use generated::Generated;
use peertide_analyzer::stream::Stream;
use peertide_analyzer::{Population, Summary};
use peertide_trace::{Attributes, Span, Time, Trace, Window};
use recorded::Recorded;
use std::borrow::Cow;

/// The peers to replay on.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Churn<'a> {
    /// Every run meets the same trace.
    Recorded(&'a Trace),
    /// So many peers at any one time, sampled as the replay goes and afresh for each run.
    Generated(&'a Population, usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Event {
    pub time: Time,
    pub peer: PeerId,
    pub change: Change,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    /// A new peer is up. It may get the number of one that is long gone.
    Joined,
    /// Also follows `Unobserved` when the peer turns out to be still up.
    Up,
    /// `permanent` comes from the future: only the oracle and the scores may use it.
    Down {
        permanent: bool,
    },
    /// The peer is no longer watched. If it was up, it keeps serving but is not chosen for new
    /// fragments. If it was down, its absence stops growing.
    Unobserved,
    StillDown,
}

/// Who has a peer number at present.
pub(crate) struct Identity<'a> {
    /// Random, and independent of who else there is.
    pub key: u64,
    /// The row that its load is listed in.
    pub row: u32,
    pub attributes: Cow<'a, Attributes>,
}

/// One run's events in order of time, up to the end of the replay. Those up to zero set the scene.
pub(crate) trait Feed {
    fn next(&mut self) -> Option<Event>;

    fn identity(&self, peer: PeerId) -> Identity<'_>;
}

enum Future<'a> {
    Recorded(&'a Trace, Vec<Event>),
    Generated(Box<Generated<'a>>),
}

/// The churn that all policies of a run meet, and what they may know of it beforehand.
pub(crate) struct Stage<'a> {
    pub past: Past<'a>,
    future: Future<'a>,
}

impl Stage<'_> {
    pub fn feed(&self, seed: u64) -> Box<dyn Feed + '_> {
        match &self.future {
            Future::Recorded(trace, events) => Box::new(Recorded::new(trace, events, seed)),
            Future::Generated(generated) => Box::new(Generated::clone(generated)),
        }
    }
}

impl<'a> Churn<'a> {
    /// The figures of the trace or, for generated churn, of what the first run meets.
    pub fn summary(self, settings: &Settings) -> Result<Summary, Error> {
        match self {
            Self::Recorded(trace) => Ok(Summary::of(trace)),
            Self::Generated(population, peers) => {
                Ok(stream(population, peers, settings, run_seed(settings, 0))?.summary(settings.seed))
            }
        }
    }

    /// A trace, its training part, the permanence threshold and the time between checks.
    #[doc(hidden)]
    pub fn training(self, settings: &Settings) -> Result<(Cow<'a, Trace>, Window, Span, Span), Error> {
        let schedule = self.schedule(settings)?;
        let (trace, window) = match self {
            Self::Recorded(trace) => (Cow::Borrowed(trace), schedule.training),
            Self::Generated(population, peers) => {
                let seed = run_seed(settings, 0);
                let (trace, _) = Generated::new(stream(population, peers, settings, seed)?, &schedule, seed);
                let end = schedule.training.end.min(trace.window().end - Span::from_micros(1));
                (Cow::Owned(trace), Window::new(schedule.training.start, end.max(schedule.training.start)))
            }
        };
        Ok((trace, window, schedule.permanent_after, schedule.check_every))
    }

    pub(crate) fn schedule(self, settings: &Settings) -> Result<Schedule, Error> {
        match self {
            Self::Recorded(trace) => Schedule::of_trace(trace, settings),
            Self::Generated(population, peers) => {
                Schedule::of_generated(stream(population, peers, settings, 0)?.window(), settings)
            }
        }
    }

    pub(crate) fn stage(
        self,
        schedule: &'a Schedule,
        settings: &Settings,
        seed: u64,
    ) -> Result<Stage<'a>, Error> {
        let (training, future) = match self {
            Self::Recorded(trace) => {
                (Cow::Borrowed(trace), Future::Recorded(trace, recorded::events(trace, schedule)))
            }
            Self::Generated(population, peers) => {
                let (training, rest) =
                    Generated::new(stream(population, peers, settings, seed)?, schedule, seed);
                (Cow::Owned(training), Future::Generated(Box::new(rest)))
            }
        };
        Ok(Stage { past: Past::new(training, schedule, settings), future })
    }

    /// What a row of loads stands for: a peer of a trace, or a seat with its succession of peers.
    #[doc(hidden)]
    pub fn row_name(self, row: usize) -> String {
        match self {
            Self::Recorded(trace) => trace.peers()[row].id().to_owned(),
            Self::Generated(..) => format!("seat-{row}"),
        }
    }
}

pub(crate) fn run_seed(settings: &Settings, run: usize) -> u64 {
    hash(settings.seed, Purpose::Churn, run as u64)
}

fn stream<'a>(
    population: &'a Population,
    peers: usize,
    settings: &Settings,
    seed: u64,
) -> Result<Stream<'a>, Error> {
    settings.check()?;
    let mut settings = settings.clone();
    let (whole, train) = (settings.fill_in_for_generated_churn(), settings.train.unwrap_or_default());
    Stream::new(population, peers, whole, train, hash(seed, Purpose::Churn, 0)).map_err(|error| match error {
        peertide_analyzer::Error::InvalidOption(problem) => Error::InvalidSetting(problem),
        other => Error::UnfitTrace(other.to_string()),
    })
}
