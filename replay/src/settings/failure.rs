//! A correlated failure.

use crate::Error;
use peertide_trace::{Attributes, Span};
use std::fmt;
use std::str::FromStr;

/// Peers that leave for good all at once, so long after scoring starts. It is parsed from
/// `30%@45d`, `country=DE@45d` or `asn=3320@45d`.
#[derive(Debug, Clone, PartialEq)]
pub struct Failure {
    pub(crate) at: Span,
    victims: Victims,
}

#[derive(Debug, Clone, PartialEq)]
enum Victims {
    Percent(f64),
    Country(String),
    Network(u32),
}

impl Failure {
    pub(crate) fn threatens(&self, peer: &Attributes) -> bool {
        match &self.victims {
            Victims::Percent(_) => true,
            Victims::Country(code) => peer.country.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(code)),
            Victims::Network(number) => peer.asn == Some(*number),
        }
    }

    /// How many of the threatened peers it takes.
    pub(crate) fn toll(&self, threatened: usize) -> usize {
        match self.victims {
            Victims::Percent(percent) => (threatened as f64 * percent / 100.0).round() as usize,
            _ => threatened,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let (who, at) = text.split_once('@')?;
        let victims = match who.trim().split_once('=') {
            Some(("country", code)) if !code.is_empty() => Victims::Country(code.into()),
            Some(("asn", number)) => Victims::Network(number.trim_start_matches("AS").parse().ok()?),
            Some(_) => return None,
            None => {
                let percent = who.trim().strip_suffix('%');
                let percent = percent.map_or_else(|| who.parse().map(|it: f64| 100.0 * it), str::parse).ok();
                Victims::Percent(percent.filter(|percent| (0.0..=100.0).contains(percent))?)
            }
        };
        Some(Self { at: at.parse().ok()?, victims })
    }
}

impl FromStr for Failure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).ok_or_else(|| {
            Error::InvalidSetting(format!(
                "{text:?} is not a failure; write who and when, as in 30%@45d, country=DE@45d or asn=3320@45d"
            ))
        })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.victims {
            Victims::Percent(percent) => write!(out, "{}%@{}", (percent * 1e9).round() / 1e9, self.at),
            Victims::Country(code) => write!(out, "country={code}@{}", self.at),
            Victims::Network(number) => write!(out, "asn={number}@{}", self.at),
        }
    }
}

peertide_trace::serde_as_text!(Failure);
