//! A set of peers watched over one window.

use super::peer::Peer;
use super::time::{Span, Window};
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;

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

    /// Keeps the peers that `keep` accepts.
    pub fn retain(&mut self, keep: impl FnMut(&Peer) -> bool) {
        self.peers.retain(keep);
    }

    /// Narrows the trace to its part within `window`. False, and no change, if there is none.
    #[must_use]
    pub fn crop(&mut self, window: Window) -> bool {
        self.window.intersection(window).map(|common| self.window = common).is_some()
    }

    /// The peers, to change their attributes or their histories.
    pub fn peers_mut(&mut self) -> &mut [Peer] {
        &mut self.peers
    }

    /// Replaces each id by the first 128 bits of its HMAC-SHA-256 under `key`, in hexadecimal, and sorts the peers by
    /// it so that their order tells nothing either. The fields of [`Attributes`](crate::Attributes) stay. Further values,
    /// such as a subnet or an owner, could name a peer, so they are replaced too; those that were equal still are.
    pub fn anonymize(&mut self, key: &[u8]) {
        let keyed = Hmac::<Sha256>::new_from_slice(key).expect("HMAC takes a key of any length");
        let hashed =
            |text: &str| hex::encode(&keyed.clone().chain_update(text).finalize().into_bytes()[..16]);
        for peer in &mut self.peers {
            peer.id = hashed(&peer.id);
            for (name, value) in &mut peer.attributes.further {
                *value = hashed(&format!("{name}={value}")).into();
            }
        }
        self.peers.sort_unstable_by(|a, b| a.id.cmp(&b.id));
    }

    /// The names of the attributes beyond the fields of `Attributes`, in order.
    pub(crate) fn further_attributes(&self) -> Vec<&str> {
        let names = self.peers.iter().flat_map(|peer| &peer.attributes.further).map(|(name, _)| &**name);
        names
            .fold(BTreeSet::new(), |mut all, name| {
                all.insert(name);
                all
            })
            .into_iter()
            .collect()
    }

    /// SHA-256 of what [`digest`](Self::digest) leaves out, in hexadecimal; `None` if no peer has a further attribute.
    #[doc(hidden)]
    pub fn attribute_digest(&self) -> Option<String> {
        let (mut hash, mut has_any) = (Sha256::new(), false);
        for peer in &self.peers {
            for (name, value) in &peer.attributes.further {
                [&*peer.id, name, value].into_iter().for_each(|part| hash_text(&mut hash, part));
                has_any = true;
            }
        }
        has_any.then(|| hex::encode(hash.finalize()))
    }

    /// SHA-256 of the peers' ids, their states and the fields of their attributes, in hexadecimal. It is the same in
    /// every file format that holds these whole.
    pub fn digest(&self) -> String {
        let mut hash = Sha256::new();
        hash.update([u8::from(self.wall_clock)]);
        hash.update(self.window.start.micros().to_le_bytes());
        for peer in &self.peers {
            let known = &peer.attributes;
            for value in [Some(peer.id()), known.country.as_deref(), known.time_zone.as_deref()] {
                hash_text(&mut hash, value.unwrap_or_default());
            }
            let [upload, download] =
                [known.upload, known.download].map(|rate| rate.map(|it| it.bits_per_second()));
            for number in [known.asn.map(u64::from), upload, download] {
                hash.update(number.unwrap_or(u64::MAX).to_le_bytes());
            }
            if let Some(storage) = known.storage {
                // No state has this tag, and traces without the attribute keep their digest.
                hash.update([u8::MAX]);
                hash.update(storage.bytes().to_le_bytes());
            }
            for interval in peer.intervals(self.window) {
                hash.update([interval.state as u8]);
                hash.update(interval.window.end.micros().to_le_bytes());
            }
        }
        hex::encode(hash.finalize())
    }
}

fn hash_text(hash: &mut Sha256, value: &str) {
    hash.update((value.len() as u64).to_le_bytes());
    hash.update(value);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Time;

    #[test]
    fn an_anonymous_id_is_the_hmac_of_rfc_4231() {
        let peers = vec![Peer::new("what do ya want for nothing?")];
        let mut trace = Trace::new(Window::new(Time::ZERO, Time::ZERO + Span::DAY), peers);
        trace.anonymize(b"Jefe");
        assert_eq!(trace.peers()[0].id(), "5bdcc146bf60754e6a042426089575c7");
    }
}
