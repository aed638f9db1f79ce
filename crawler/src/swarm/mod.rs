//! Torrents and magnet links, reduced to what finding their peers needs.

pub(crate) mod magnet;
pub(crate) mod torrent;
mod tracker_url;

use crate::{Endpoint, InfoHash};
pub(crate) use tracker_url::TrackerUrl;

/// A file could list thousands.
const MOST_TRACKERS: usize = 50;

#[derive(Debug, Default)]
pub(crate) struct Swarm {
    /// One, or two for a hybrid torrent: v1 first.
    pub hashes: Vec<InfoHash>,
    pub trackers: Vec<TrackerUrl>,
    /// Trackers that are malformed, of another protocol or beyond the limit.
    pub skipped_trackers: usize,
    /// Peers that a magnet link names.
    pub peers: Vec<Endpoint>,
    /// BEP 27: its peers come from its own trackers only.
    pub private: bool,
}

impl Swarm {
    fn add_tracker(&mut self, text: &str) {
        match TrackerUrl::parse(text) {
            Some(tracker) if self.trackers.contains(&tracker) => {}
            Some(tracker) if self.trackers.len() < MOST_TRACKERS => self.trackers.push(tracker),
            _ => self.skipped_trackers += 1,
        }
    }
}
