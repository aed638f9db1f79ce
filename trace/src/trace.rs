//! A set of peers watched over one window.

use crate::{Peer, Span, Window};
use sha2::{Digest, Sha256};

/// The histories of a set of peers over one window.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Trace {
    window: Window,
    peers: Vec<Peer>,
    /// Times count from the Unix epoch, so weekdays and hours are real.
    pub wall_clock: bool,
    /// The time between probes, where known: a change of state is placed to within this.
    pub resolution: Option<Span>,
    /// What generated the trace, if it was not measured.
    pub synthetic: Option<String>,
}

impl Trace {
    /// A measured trace without a wall clock. The peers' ids should differ.
    pub fn new(window: Window, mut peers: Vec<Peer>) -> Self {
        peers.iter_mut().for_each(Peer::shrink_to_fit);
        Self { window, peers, wall_clock: false, resolution: None, synthetic: None }
    }

    /// The time that the trace covers.
    pub fn window(&self) -> Window {
        self.window
    }

    /// Every peer, in the order of its source.
    pub fn peers(&self) -> &[Peer] {
        &self.peers
    }

    /// SHA-256 of the peers' ids, attributes and states, in hexadecimal. It is the same in
    /// every file format that holds these whole.
    pub fn digest(&self) -> String {
        fn text(hash: &mut Sha256, value: &str) {
            hash.update((value.len() as u64).to_le_bytes());
            hash.update(value);
        }
        let mut hash = Sha256::new();
        hash.update([u8::from(self.wall_clock)]);
        hash.update(self.window.start.micros().to_le_bytes());
        for peer in &self.peers {
            let known = &peer.attributes;
            for value in [Some(peer.id()), known.country.as_deref(), known.time_zone.as_deref()] {
                text(&mut hash, value.unwrap_or_default());
            }
            let [upload, download] =
                [known.upload, known.download].map(|rate| rate.map(|it| it.bits_per_second()));
            for number in [known.asn.map(u64::from), upload, download] {
                hash.update(number.unwrap_or(u64::MAX).to_le_bytes());
            }
            for interval in peer.intervals(self.window) {
                hash.update([interval.state as u8]);
                hash.update(interval.window.end.micros().to_le_bytes());
            }
        }
        hex::encode(hash.finalize())
    }
}
