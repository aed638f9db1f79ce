//! Ceph's two limits on giving peers up: `mon_osd_down_out_subtree_limit` and `mon_osd_min_in_ratio`.

use crate::config::BrakeConfig;
use crate::state::{Attribute, SystemState};
use crate::types::PeerId;
use peertide_trace::{Attributes, Span, Time};

/// A peer whose timeout has passed.
struct Overdue {
    peer: PeerId,
    timeout: Span,
    /// The latest check at which its whole domain was down. Its timeout starts again from there.
    domain_down_at: Option<Time>,
}

pub(super) struct Brakes {
    domains: Option<Attribute>,
    min_share_in: f64,
    overdue: Vec<Overdue>,
}

impl Brakes {
    pub fn new(config: &BrakeConfig) -> Option<Self> {
        config.is_set().then(|| Self {
            domains: config.wait_for_domain.as_deref().map(Attribute::new),
            min_share_in: config.min_share_in.unwrap_or(0.0),
            overdue: Vec::new(),
        })
    }

    pub fn admit(&mut self, peer: PeerId, known: &Attributes) {
        self.domains.iter_mut().for_each(|domains| domains.admit(peer, known));
    }

    pub fn note_overdue(&mut self, peer: PeerId, timeout: Span) {
        self.overdue.push(Overdue { peer, timeout, domain_down_at: None });
    }

    /// Gives up those overdue peers that it may, in the order in which they left.
    pub fn give_up(&mut self, system: &mut SystemState, now: Time) {
        self.overdue.retain(|it| {
            let peer = system.peer(it.peer);
            peer.known && !peer.online && !peer.declared_failed && peer.away_for(now) > it.timeout
        });
        if self.overdue.is_empty() {
            return;
        }
        if let Some(Attribute { numbers, of_peer, .. }) = &self.domains {
            let mut is_down = vec![true; numbers.len()];
            for (_, &domain) in system.peers().iter().zip(of_peer).filter(|(peer, _)| peer.online) {
                is_down.get_mut(domain as usize).into_iter().for_each(|it| *it = false);
            }
            let held = self
                .overdue
                .iter_mut()
                .filter(|it| is_down.get(of_peer[it.peer as usize] as usize) == Some(&true));
            held.for_each(|it| it.domain_down_at = Some(now));
        }
        let (known, mut left_in) = system.peers().iter().fold((0, 0), |(known, left_in), it| {
            // The detector is not asked about an absent peer that holds nothing.
            let is_in = it.known & (it.online | !it.declared_failed & !it.holdings.is_empty());
            (known + u32::from(it.known), left_in + u32::from(is_in))
        });
        let least_in = (self.min_share_in * f64::from(known)).ceil() as u32;
        if left_in < least_in {
            return;
        }
        self.overdue.sort_by_key(|it| (system.peer(it.peer).left_at, it.peer));
        self.overdue.dedup_by_key(|it| it.peer);
        for &Overdue { peer, timeout, domain_down_at } in &self.overdue {
            if left_in >= least_in && domain_down_at.is_none_or(|time| now - time > timeout.max(Span::ZERO)) {
                system.set_declared_failed(peer, true, now);
                left_in -= u32::from(!system.peer(peer).holdings.is_empty());
            }
        }
    }
}
