//! Failure detectors: how many of an object's absent holders will come back.

mod oracle;
mod pat;
mod protector;
mod quick_mode;
mod timeout;

use crate::past::Past;
use crate::settings::MOST_FRAGMENTS;
use crate::{Error, PeerId, Settings};
pub(crate) use oracle::Foresight;
use peertide_trace::{Span, Time};
pub(crate) use protector::Protector;
use protector::Rule;
use std::fmt;
use std::str::FromStr;

/// To add a detector, write its file and list it here, with what may follow a colon in its name.
const DETECTORS: &[(&str, Argument, Build)] = &[
    ("oracle", Argument::None, oracle::build),
    ("timeout", Argument::Duration(None), timeout::build),
    ("online", Argument::None, timeout::impatient),
    ("extra", Argument::Count(None), timeout::impatient),
    ("pat", Argument::Duration(Some(pat::DEFAULT)), pat::build),
    ("protector", Argument::None, |it| protector::build(it, Rule::Mode)),
    ("protector-approximate", Argument::None, |it| protector::build(it, Rule::Approximate)),
    // The limit of section 3.4 of Yang et al. (2011).
    ("protector-hybrid", Argument::Count(Some(7)), |it| protector::build(it, Rule::Hybrid)),
    ("protector-median", Argument::None, |it| protector::build(it, Rule::Median)),
    ("protector-mean", Argument::None, |it| protector::build(it, Rule::Mean)),
    ("protector-penalty", Argument::Weight, |it| protector::build(it, Rule::Penalty)),
    (HISTORY, Argument::None, |it| protector::build(it, Rule::Mode)),
];
const HISTORY: &str = "protector-history";
/// Not a detector of its own: the race finds its duration.
const BEST_TIMEOUT: &str = "timeout:best";

/// With its default, if it has one.
#[derive(Debug, Clone, Copy)]
enum Argument {
    None,
    Duration(Option<Span>),
    Count(Option<usize>),
    Weight,
}

type Build = for<'a> fn(Setup<'a>) -> Judge<'a>;

/// What a detector is made from, once for each run.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub detector: &'a Detector,
    pub past: &'a Past<'a>,
    pub settings: &'a Settings,
}

pub(crate) enum Judge<'a> {
    /// Gives each absent peer up at a time of its own.
    ByPeer(Box<dyn Patience + 'a>),
    /// Weighs all of an object's holders together at each check.
    ByGroup(Box<Protector<'a>>),
}

pub(crate) struct Departure {
    pub peer: PeerId,
    pub time: Time,
    pub foresight: Foresight,
}

pub(crate) trait Patience {
    /// The peer is given up at the first check at which it has been away for longer than this.
    fn patience(&self, departure: &Departure) -> Span;
}

/// Even an absence of no length is longer.
const NO_PATIENCE: Span = Span::from_micros(-1);

/// A failure detector, parsed from its name, such as `oracle`, `timeout:12h` or `protector`.
#[derive(Debug, Clone)]
pub struct Detector {
    name: String,
    kind: &'static str,
    build: Build,
    pub(crate) duration: Span,
    /// Its count or weight.
    number: f64,
}

impl Detector {
    /// Whether it looks ahead, which no real system can.
    pub fn is_oracle(&self) -> bool {
        self.kind == "oracle"
    }

    /// How long it waits for every absent peer, if that is how it works.
    #[doc(hidden)]
    pub fn fixed_timeout(&self) -> Option<Span> {
        self.is_timeout().then_some(self.duration)
    }

    pub(crate) fn oracle() -> Self {
        "oracle".parse().expect("the oracle exists")
    }

    pub(crate) fn timeout(limit: Span) -> Self {
        Self {
            name: format!("timeout:{limit}"),
            kind: "timeout",
            build: timeout::build,
            duration: limit,
            number: 0.0,
        }
    }

    pub(crate) fn is_timeout(&self) -> bool {
        self.kind == "timeout"
    }

    pub(crate) fn is_best_timeout(&self) -> bool {
        self.name == BEST_TIMEOUT
    }

    pub(crate) fn is_protector(&self) -> bool {
        self.kind.starts_with("protector")
    }

    pub(crate) fn learns(&self) -> bool {
        self.is_protector() || self.kind == "pat"
    }

    pub(crate) fn uses_history(&self) -> bool {
        self.kind == HISTORY
    }

    /// How many fragments it keeps beyond `data + parity`.
    pub(crate) fn extra_fragments(&self) -> usize {
        if self.kind == "extra" { self.number as usize } else { 0 }
    }

    pub(crate) fn judge<'a>(&'a self, past: &'a Past<'a>, settings: &'a Settings) -> Judge<'a> {
        (self.build)(Setup { detector: self, past, settings })
    }
}

fn example(kind: &str, argument: Argument) -> String {
    match argument {
        Argument::Duration(None) => format!("{kind}:12h"),
        Argument::Count(None) | Argument::Weight => format!("{kind}:2"),
        _ => kind.to_owned(),
    }
}

impl FromStr for Detector {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (kind, given) = text.split_once(':').map_or((text, None), |(kind, rest)| (kind, Some(rest)));
        let refuse = |why: String| Error::InvalidSetting(format!("{text:?} is not a detector; {why}"));
        let &(kind, argument, build) =
            DETECTORS.iter().find(|(name, ..)| *name == kind).ok_or_else(|| {
                let names: Vec<_> =
                    DETECTORS.iter().map(|&(name, argument, _)| example(name, argument)).collect();
                refuse(format!("use one of {}, {BEST_TIMEOUT}", names.join(", ")))
            })?;
        let (duration, number) = match (argument, given) {
            _ if text == BEST_TIMEOUT => (Span::ZERO, 0.0),
            (Argument::None, None) => (Span::ZERO, 0.0),
            (Argument::Duration(Some(default)), None) => (default, 0.0),
            (Argument::Count(Some(default)), None) => (Span::ZERO, default as f64),
            (Argument::Duration(_), Some(given)) => {
                (given.parse().map_err(|cause| refuse(format!("{cause}")))?, 0.0)
            }
            (Argument::Count(_), Some(given)) => match given.parse::<usize>() {
                Ok(count) if count <= MOST_FRAGMENTS => (Span::ZERO, count as f64),
                _ => {
                    return Err(refuse(format!(
                        "give a whole number up to {MOST_FRAGMENTS} after the colon"
                    )));
                }
            },
            (Argument::Weight, Some(given)) => match given.parse::<f64>() {
                Ok(weight) if weight > 0.0 && weight.is_finite() => (Span::ZERO, weight),
                _ => return Err(refuse("give a weight above zero after the colon".into())),
            },
            _ => return Err(refuse(format!("write it as {}", example(kind, argument)))),
        };
        Ok(Self { name: text.to_owned(), kind, build, duration, number })
    }
}

impl fmt::Display for Detector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.name)
    }
}

peertide_trace::serde_as_text!(Detector);
