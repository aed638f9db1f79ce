//! How many fragments must be online for an object to be served.

use crate::types::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
use std::str::FromStr;

/// The fragments that must be online to serve an object. It is parsed from a number, `data+1` or `half`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quorum {
    /// So many.
    Fragments(usize),
    /// One more than `data`, unless that would be all of them. An erasure-coded pool of Ceph has this `min_size`.
    DataPlusOne,
    /// Half of all, rounded up. A replicated pool of Ceph has this `min_size`.
    Half,
}

impl Quorum {
    /// For one code: from `data` to `width`.
    #[doc(hidden)]
    pub fn fragments(self, data: usize, width: usize) -> usize {
        let wanted = match self {
            Self::Fragments(count) => count,
            Self::DataPlusOne => (data + 1).min(width - 1),
            Self::Half => width.div_ceil(2),
        };
        wanted.clamp(data, width)
    }
}

impl FromStr for Quorum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "data+1" => Ok(Self::DataPlusOne),
            "half" => Ok(Self::Half),
            _ => text.parse().map(Self::Fragments).map_err(|_| {
                Error::InvalidSetting(format!(
                    "{text:?} is not a quorum; write a number of fragments, data+1 or half"
                ))
            }),
        }
    }
}

impl fmt::Display for Quorum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fragments(count) => count.fmt(out),
            Self::DataPlusOne => out.pad("data+1"),
            Self::Half => out.pad("half"),
        }
    }
}

impl Serialize for Quorum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fragments(count) => count.serialize(serializer),
            rule => serializer.collect_str(rule),
        }
    }
}

impl<'de> Deserialize<'de> for Quorum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a number of fragments, \"data+1\" or \"half\"")]
        enum Written {
            Number(usize),
            Text(String),
        }
        match Written::deserialize(deserializer)? {
            Written::Number(count) => Ok(Self::Fragments(count)),
            Written::Text(text) => text.parse().map_err(serde::de::Error::custom),
        }
    }
}
