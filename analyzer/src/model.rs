//! A churn model and its file.

use crate::{Distribution, Error};
use serde::{Deserialize, Serialize};

const FORMAT_VERSION: u64 = 1;

/// How long peers stay and how long they are away. A fit of one of the two leaves the other out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ChurnModel {
    /// Session lengths.
    pub uptime: Option<Distribution>,
    /// Outage lengths, with the share that is permanent.
    pub downtime: Option<Distribution>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a churn model")]
struct ModelFile {
    format_version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    uptime: Option<Distribution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    downtime: Option<Distribution>,
}

impl ChurnModel {
    /// A model from its two halves.
    pub fn new(uptime: Option<Distribution>, downtime: Option<Distribution>) -> Self {
        Self { uptime, downtime }
    }

    /// The text of a model file.
    pub fn to_json(&self) -> String {
        let Self { uptime, downtime } = self.clone();
        let file = ModelFile { format_version: FORMAT_VERSION, uptime, downtime };
        serde_json::to_string_pretty(&file).expect("numbers and lists always serialize") + "\n"
    }

    /// Reads the text of a model file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}');
        let malformed =
            |cause| Error::InvalidModel(format!("{cause}; use a model that `peertide fit -o` wrote"));
        // The version comes first: a newer file may have keys that we would refuse.
        let document: serde_json::Value = serde_json::from_str(text).map_err(malformed)?;
        if let Some(found) = document["format_version"].as_u64().filter(|&found| found > FORMAT_VERSION) {
            return Err(Error::InvalidModel(format!(
                "model format version {found} is newer than this peertide reads (up to version \
                 {FORMAT_VERSION}); upgrade peertide to open it"
            )));
        }
        let ModelFile { uptime, downtime, .. } = serde_json::from_str(text).map_err(malformed)?;
        Ok(Self { uptime, downtime })
    }
}
