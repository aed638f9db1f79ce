//! The non-blocking first-in, first-out queue of Caron et al. (2013), section 2.3.1.
//!
//! The oldest repair that can move goes first. A blocked repair waits on the link that blocks it,
//! so the work done follows the events and not the length of the queue.

use super::network::{Busy, LinkId};
use crate::ObjectId;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

/// A repair's place in the queue: lower is older.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket {
    number: u64,
    pub object: ObjectId,
}

pub(super) struct Queue {
    issued: u64,
    /// Repairs that may be able to move, each with the link on whose behalf it was woken.
    due: BTreeSet<(Ticket, Option<LinkId>)>,
    /// For each link, the repairs that it blocks and the rate that each needs.
    waiting: Vec<BTreeMap<Ticket, u64>>,
}

impl Queue {
    pub fn new(links: usize) -> Self {
        Self { issued: 0, due: BTreeSet::new(), waiting: vec![BTreeMap::new(); links] }
    }

    pub fn issue(&mut self, object: ObjectId) -> Ticket {
        self.issued += 1;
        Ticket { number: self.issued, object }
    }

    pub fn wake(&mut self, ticket: Ticket) {
        self.due.insert((ticket, None));
    }

    pub fn wait(&mut self, ticket: Ticket, Busy { link, rate }: Busy) {
        let needed = self.waiting[link.index()].entry(ticket).or_insert(rate);
        *needed = rate.min(*needed);
    }

    /// Offers a link's spare bandwidth to the oldest repair behind `after` for which it is enough.
    pub fn offer(&mut self, link: LinkId, spare: u64, after: Option<Ticket>) {
        if spare == 0 {
            return;
        }
        let waiting = &mut self.waiting[link.index()];
        let behind = (after.map_or(Bound::Unbounded, Bound::Excluded), Bound::Unbounded);
        if let Some((&ticket, _)) = waiting.range(behind).find(|(_, needed)| **needed <= spare) {
            waiting.remove(&ticket);
            self.due.insert((ticket, Some(link)));
        }
    }

    pub fn next_due(&mut self) -> Option<(Ticket, Option<LinkId>)> {
        self.due.pop_first()
    }
}
