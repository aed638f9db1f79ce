//! Failure detectors: how many of an object's absent holders will come back.

mod oracle;
mod protector;
mod timeout;

use crate::Error;
use crate::past::Past;
pub(crate) use oracle::Foresight;
use peertide_trace::Span;
use serde::Serialize;
use std::fmt;
use std::str::FromStr;

/// To add a detector, write its file and list it here. A name that ends in a colon takes a duration.
const DETECTORS: &[(&str, Build)] =
    &[("oracle", oracle::build), ("timeout:", timeout::build), ("protector", protector::build)];

type Build = for<'a> fn(&'a Past<'a>, Span) -> Box<dyn Judge + 'a>;

/// A holder that is away.
pub(crate) struct Absence {
    pub length: Span,
    pub foresight: Foresight,
}

pub(crate) trait Judge {
    /// The chance that the peer has left for good. An object is estimated again only when this
    /// changes for one of its holders.
    fn doubt(&self, absence: &Absence) -> f64;

    /// How many of the holders with these doubts still have their fragment.
    fn survivors(&mut self, doubts: &[f64]) -> usize {
        doubts.iter().filter(|&&doubt| doubt < 0.5).count()
    }
}

/// A failure detector, parsed from its name: `oracle`, `timeout:12h` or `protector`.
#[derive(Debug, Clone, Serialize)]
#[serde(transparent)]
pub struct Detector {
    name: String,
    #[serde(skip)]
    build: Build,
    #[serde(skip)]
    pub(crate) duration: Span,
}

impl Detector {
    /// Whether it looks ahead, which no real system can.
    pub fn is_oracle(&self) -> bool {
        self.name == "oracle"
    }

    pub(crate) fn judge<'a>(&self, past: &'a Past<'a>) -> Box<dyn Judge + 'a> {
        (self.build)(past, self.duration)
    }
}

impl FromStr for Detector {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (kind, argument) = text.split_at(text.find(':').map_or(text.len(), |colon| colon + 1));
        let &(_, build) = DETECTORS.iter().find(|(name, _)| *name == kind).ok_or_else(|| {
            let names: Vec<_> = DETECTORS.iter().map(|(name, _)| name.replace(':', ":12h")).collect();
            Error::InvalidSetting(format!("{text:?} is not a detector; use one of {}", names.join(", ")))
        })?;
        let duration = if kind.ends_with(':') { argument.parse() } else { Ok(Span::ZERO) };
        let duration = duration.map_err(|cause| Error::InvalidSetting(cause.to_string()))?;
        Ok(Self { name: text.to_owned(), build, duration })
    }
}

impl fmt::Display for Detector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.name)
    }
}
