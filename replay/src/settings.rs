//! What to replay.

use crate::schedule::Schedule;
use crate::{Detector, Error, Placement};
use peertide_trace::{Rate, Size, Span, Trace, Window};
use serde::{Serialize, Serializer};
use std::fmt;
use std::str::FromStr;

const MOST_FRAGMENTS: usize = 1000;
const MOST_FRAGMENTS_IN_ALL: usize = 200_000_000;
const MOST_RUNS: usize = 10_000;

/// A limit on each peer's bandwidth in one direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cap {
    /// No limit.
    Unlimited,
    /// The same for every peer.
    Rate(Rate),
    /// Each peer's own where the trace gives it; otherwise 1 Mbit/s up and no limit down.
    Trace,
}

impl FromStr for Cap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "unlimited" => Ok(Self::Unlimited),
            "trace" => Ok(Self::Trace),
            rate => rate
                .parse()
                .map(Self::Rate)
                .map_err(|cause| Error::InvalidSetting(format!("{cause}, or unlimited"))),
        }
    }
}

impl fmt::Display for Cap {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unlimited => out.pad("unlimited"),
            Self::Rate(rate) => rate.fmt(out),
            Self::Trace => out.pad("trace"),
        }
    }
}

impl Serialize for Cap {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

/// What to replay. A duration left as `None` is chosen to suit the trace.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Settings {
    /// Each is run with each detector.
    pub placements: Vec<Placement>,
    /// Each is run with each placement.
    pub detectors: Vec<Detector>,
    /// Fragments needed to read an object. Replication is 1.
    pub data: usize,
    /// Extra fragments.
    pub parity: usize,
    /// Repair starts when this many fragments are thought to be missing.
    pub threshold: usize,
    /// How many objects are stored.
    pub objects: usize,
    /// An object's size; a fragment is this over `data`.
    pub object_size: Size,
    /// Each peer's upload bandwidth.
    pub upload: Cap,
    /// Each peer's download bandwidth.
    pub download: Cap,
    /// The first part of the trace, from which policies learn.
    pub train: Option<Span>,
    /// The part after it, which is scored.
    pub duration: Option<Span>,
    /// A peer away for longer has lost its fragments.
    pub permanent_after: Option<Span>,
    /// The time between the detector's estimates.
    pub check_every: Option<Span>,
    /// Repetitions, each with other random choices on the same churn.
    pub runs: usize,
    /// Decides every random choice.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        fn named<T: FromStr<Err = Error>>(names: &[&str]) -> Vec<T> {
            names.iter().map(|name| name.parse().expect("the default policies exist")).collect()
        }
        Self {
            placements: named(&["global"]),
            detectors: named(&["oracle", "timeout:12h", "protector"]),
            data: 1,
            parity: 2,
            threshold: 1,
            objects: 2000,
            object_size: Size::from_bytes(20_000_000),
            upload: Cap::Trace,
            download: Cap::Trace,
            train: None,
            duration: None,
            permanent_after: None,
            check_every: None,
            runs: 3,
            seed: 1,
        }
    }
}

impl Settings {
    /// The part of the trace that policies may learn from. The replay starts where it ends.
    pub fn training_window(&self, trace: &Trace) -> Result<Window, Error> {
        Schedule::new(trace, self).map(|schedule| schedule.training)
    }

    /// The fragments that an object should have.
    pub(crate) fn width(&self) -> usize {
        self.data.saturating_add(self.parity)
    }

    /// Refuses settings that no trace could be replayed with.
    pub fn check(&self) -> Result<(), Error> {
        let refuse = |problem: String| Err(Error::InvalidSetting(problem));
        let closed = Cap::Rate(Rate::from_bits_per_second(0));
        let not_positive = |span: Option<Span>| span.is_some_and(|span| span <= Span::ZERO);
        for (name, is_zero) in [
            ("the number of placements", self.placements.is_empty()),
            ("the number of detectors", self.detectors.is_empty()),
            ("data", self.data == 0),
            ("threshold", self.threshold == 0),
            ("objects", self.objects == 0),
            ("object-size", self.object_size.bytes() == 0),
            ("upload", self.upload == closed),
            ("download", self.download == closed),
            ("duration", not_positive(self.duration)),
            ("permanent-after", not_positive(self.permanent_after)),
            ("check-every", not_positive(self.check_every)),
            ("runs", self.runs == 0),
        ] {
            if is_zero {
                return refuse(format!("{name} must be above zero"));
            }
        }
        if self.train.is_some_and(|train| train < Span::ZERO) {
            return refuse("train must not be negative".into());
        }
        for (name, value, most) in [
            ("data + parity", self.width(), MOST_FRAGMENTS),
            ("objects × (data + parity)", self.objects.saturating_mul(self.width()), MOST_FRAGMENTS_IN_ALL),
            ("runs", self.runs, MOST_RUNS),
        ] {
            if value > most {
                return refuse(format!("{name} is {value}; lower it to at most {most}"));
            }
        }
        if self.threshold > self.parity.max(1) {
            let (threshold, parity) = (self.threshold, self.parity);
            return refuse(format!(
                "threshold {threshold} is above parity {parity}, so an object would be lost before its repair \
                 starts; lower threshold or raise parity"
            ));
        }
        Ok(())
    }
}
