//! A link that the peers of one failure domain share.

use crate::types::Error;
use peertide_trace::{Rate, attribute_name};
use std::fmt;
use std::str::FromStr;

/// The peers with the same value of an attribute share a link to all others, with this rate in each direction. It is parsed
/// from `rack=10Gbit/s`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SharedLink {
    pub(crate) attribute: String,
    pub(crate) rate: Rate,
}

impl FromStr for SharedLink {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |why: &str| {
            Error::InvalidSetting(format!(
                "{text:?} is not a link: {why}; write an attribute and a rate, as in rack=10Gbit/s"
            ))
        };
        let (name, rate) = text.split_once('=').ok_or_else(|| refuse("it has no ="))?;
        let rate: Rate = rate.parse().map_err(|cause| Error::InvalidSetting(format!("{cause}")))?;
        match attribute_name(name) {
            attribute if attribute.is_empty() => Err(refuse("it names no attribute")),
            _ if rate.bits_per_second() == 0 => Err(refuse("its rate is zero")),
            attribute => Ok(Self { attribute, rate }),
        }
    }
}

impl fmt::Display for SharedLink {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}={}", self.attribute, self.rate)
    }
}

peertide_trace::serde_as_text!(SharedLink);
