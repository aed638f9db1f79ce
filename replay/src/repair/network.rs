//! Transfers between peers, within each peer's caps.
//!
//! A transfer runs at the lower of the sender's upload cap and the receiver's download cap, and
//! starts only when both have that much to spare. So no cap is exceeded at any instant.

use crate::{Cap, ObjectId, PeerId, Settings};
use peertide_trace::{Rate, Span, Time, Trace};
use std::collections::BTreeMap;

const UNLIMITED: u64 = u64::MAX;
/// For a peer whose bandwidth neither the settings nor the trace give.
const ASSUMED_UPLOAD: u64 = 1_000_000;

/// One direction of one peer's connection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LinkId(u32);

impl LinkId {
    pub fn upload(peer: PeerId) -> Self {
        Self(2 * peer)
    }

    pub fn download(peer: PeerId) -> Self {
        Self(2 * peer + 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A link with less than `rate` to spare.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Busy {
    pub link: LinkId,
    pub rate: u64,
}

/// Ordered by the time at which the transfer will end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TransferId {
    pub ends: Time,
    number: u64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Transfer {
    pub object: ObjectId,
    pub from: PeerId,
    pub to: PeerId,
    /// Bits a second.
    pub rate: u64,
    started: Time,
}

impl Transfer {
    pub fn links(&self) -> [LinkId; 2] {
        [LinkId::upload(self.from), LinkId::download(self.to)]
    }
}

#[derive(Clone)]
struct Link {
    cap: u64,
    spare: u64,
    transfers: Vec<TransferId>,
}

#[derive(Clone)]
pub(crate) struct Network {
    fragment_bits: f64,
    links: Vec<Link>,
    transfers: BTreeMap<TransferId, Transfer>,
    started: u64,
}

impl Network {
    pub fn new(trace: &Trace, settings: &Settings) -> Self {
        let link = |cap, own: Option<Rate>, assumed| {
            let cap = match cap {
                Cap::Unlimited => UNLIMITED,
                Cap::Rate(rate) => rate.bits_per_second(),
                Cap::Trace => own.map_or(assumed, |rate| rate.bits_per_second().max(1)),
            };
            Link { cap, spare: cap, transfers: Vec::new() }
        };
        let links = trace.peers().iter().flat_map(|peer| {
            let own = &peer.attributes;
            [
                link(settings.upload, own.upload, ASSUMED_UPLOAD),
                link(settings.download, own.download, UNLIMITED),
            ]
        });
        let fragment_bits = settings.object_size.bytes().div_ceil(settings.data as u64) as f64 * 8.0;
        Self { fragment_bits, links: links.collect(), transfers: BTreeMap::new(), started: 0 }
    }

    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    pub fn spare(&self, link: LinkId) -> u64 {
        self.links[link.index()].spare
    }

    /// Starts to send one fragment, or names the link that is too busy.
    pub fn start(
        &mut self,
        object: ObjectId,
        from: PeerId,
        to: PeerId,
        now: Time,
    ) -> Result<TransferId, Busy> {
        let rate =
            self.links[LinkId::upload(from).index()].cap.min(self.links[LinkId::download(to).index()].cap);
        let transfer = Transfer { object, from, to, rate, started: now };
        if let Some(link) = transfer.links().into_iter().find(|link| self.links[link.index()].spare < rate) {
            return Err(Busy { link, rate });
        }
        // Rounded up, so that rounding never beats the cap.
        let micros =
            if rate == UNLIMITED { 0.0 } else { (self.fragment_bits * 1e6 / rate as f64).ceil().min(1e18) };
        let id = TransferId { ends: now + Span::from_micros(micros as i64), number: self.started };
        self.started += 1;
        for link in transfer.links() {
            let link = &mut self.links[link.index()];
            link.spare -= if link.cap == UNLIMITED { 0 } else { rate };
            link.transfers.push(id);
        }
        self.transfers.insert(id, transfer);
        Ok(id)
    }

    /// Ends a transfer, finished or not. Returns it and the bits that it moved.
    pub fn stop(&mut self, id: TransferId, now: Time) -> (Transfer, f64) {
        let transfer = self.transfers.remove(&id).expect("only running transfers are stopped");
        for link in transfer.links() {
            let link = &mut self.links[link.index()];
            link.spare += if link.cap == UNLIMITED { 0 } else { transfer.rate };
            link.transfers.retain(|&other| other != id);
        }
        let share =
            if now >= id.ends { 1.0 } else { (now - transfer.started) / (id.ends - transfer.started) };
        (transfer, self.fragment_bits * share)
    }

    pub fn next_to_end(&self) -> Option<TransferId> {
        self.transfers.keys().next().copied()
    }

    /// Any transfer to or from the peer.
    pub fn involving(&self, peer: PeerId) -> Option<TransferId> {
        let links = [LinkId::upload(peer), LinkId::download(peer)];
        links.into_iter().find_map(|link| self.links[link.index()].transfers.last().copied())
    }

    #[cfg(test)]
    pub fn running(&self) -> impl Iterator<Item = &Transfer> {
        self.transfers.values()
    }
}
