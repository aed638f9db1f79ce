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
    /// The digest of the trace that it was fitted to.
    pub trace_digest: Option<String>,
    /// What generated that trace, if it was not measured.
    pub synthetic: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a churn model")]
struct ModelFile {
    format_version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    peertide_version: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace_digest: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    synthetic: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    uptime: Option<Distribution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    downtime: Option<Distribution>,
}

impl ChurnModel {
    /// A model from its two halves.
    pub fn new(uptime: Option<Distribution>, downtime: Option<Distribution>) -> Self {
        Self { uptime, downtime, trace_digest: None, synthetic: None }
    }

    /// The text of a model file.
    pub fn to_json(&self) -> String {
        let Self { uptime, downtime, trace_digest, synthetic } = self.clone();
        let peertide_version = Some(env!("CARGO_PKG_VERSION").into());
        let file = ModelFile {
            format_version: FORMAT_VERSION,
            peertide_version,
            trace_digest,
            synthetic,
            uptime,
            downtime,
        };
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
        let ModelFile { uptime, downtime, trace_digest, synthetic, .. } =
            serde_json::from_str(text).map_err(malformed)?;
        Ok(Self { uptime, downtime, trace_digest, synthetic })
    }
}
