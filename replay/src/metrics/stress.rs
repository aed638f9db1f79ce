//! What would be lost if one failure domain left for good at this moment.

use crate::state::{Attribute, Outcome, SystemState};
use serde::Serialize;
use std::collections::BTreeMap;

/// So many domains of each attribute are listed for their size, and as many for their loss.
const LISTED: usize = 10;

/// What the sudden loss of one failure domain would cost. Both shares are means over many moments.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DomainLoss {
    /// Such as `rack`.
    pub attribute: String,
    /// The domain's value of that attribute.
    pub value: String,
    /// Of the peers online.
    pub share_of_peers: f64,
    /// Of the objects.
    pub share_lost: f64,
    /// Of the space of the peers online; not a number if some have no limit.
    #[serde(skip)]
    #[doc(hidden)]
    pub share_of_space: f64,
    /// The fewest fragments that an object had outside any one domain of this attribute.
    #[serde(skip)]
    #[doc(hidden)]
    pub fewest_left: usize,
}

/// For each attribute and each of its domains, the sums of its shares.
#[derive(Default)]
pub(super) struct Stress {
    sums: Vec<Vec<[f64; 3]>>,
    moments: f64,
    /// For each attribute.
    fewest_left: Vec<usize>,
}

impl Stress {
    pub fn measure(&mut self, system: &SystemState, data: usize) {
        let (redundancy, online) = (&system.redundancy, system.seen().members());
        let intact = redundancy.object_totals().intact as f64;
        // After a failure of all peers, there is nothing left to take shares of.
        if intact == 0.0 || online.is_empty() {
            return;
        }
        self.moments += 1.0;
        let space: f64 = online.iter().map(|&peer| system.spaces[peer as usize]).sum();
        self.sums.resize_with(system.domains.stressed.len(), Vec::new);
        self.fewest_left.resize(self.sums.len(), usize::MAX);
        let each = self.sums.iter_mut().zip(&mut self.fewest_left).zip(&system.domains.stressed);
        for ((sums, fewest_left), Attribute { numbers, of_peer, .. }) in each {
            sums.resize(numbers.len(), [0.0; 3]);
            for &peer in online {
                if let Some([of_peers, _, of_space]) = sums.get_mut(of_peer[peer as usize] as usize) {
                    *of_peers += 1.0 / online.len() as f64;
                    *of_space += system.spaces[peer as usize] / space;
                }
            }
            let mut held = vec![0; numbers.len()];
            for object in redundancy.objects() {
                let Some(spare) = redundancy.counts(object).remaining().checked_sub(data) else { continue };
                let remaining =
                    system.holders(object).iter().filter(|&&it| system.peer(it).outcome == Outcome::Returns);
                let domains =
                    remaining.map(|&it| of_peer[it as usize] as usize).filter(|&it| it < numbers.len());
                domains.clone().for_each(|domain| held[domain] += 1);
                for domain in domains {
                    let left = spare + data - std::mem::take(&mut held[domain]);
                    *fewest_left = left.min(*fewest_left);
                    sums[domain][1] += f64::from(left < data) / intact;
                }
            }
        }
    }

    pub fn finish(self, system: &SystemState) -> Vec<DomainLoss> {
        let each = self.sums.iter().zip(&self.fewest_left).zip(&system.domains.stressed).flat_map(
            |((sums, &fewest_left), attribute)| {
                attribute.numbers.iter().filter_map(move |(value, &number)| {
                    let [share_of_peers, share_lost, share_of_space] = sums
                        .get(number as usize)
                        .filter(|it| it[..2] != [0.0; 2])?
                        .map(|sum| sum / self.moments);
                    Some(DomainLoss {
                        attribute: attribute.name.clone(),
                        value: value.clone(),
                        share_of_peers,
                        share_lost,
                        share_of_space,
                        fewest_left,
                    })
                })
            },
        );
        each.collect()
    }
}

/// The means over some runs, for the largest and the costliest domains of each attribute. The worst is first.
pub(crate) fn worst_domains(runs: &[&[DomainLoss]]) -> Vec<DomainLoss> {
    let mut by_attribute = BTreeMap::<_, BTreeMap<_, DomainLoss>>::new();
    for own in runs.iter().copied().flatten() {
        let none = || DomainLoss { share_of_peers: 0.0, share_lost: 0.0, share_of_space: 0.0, ..own.clone() };
        let mean = by_attribute.entry(&own.attribute).or_default().entry(&own.value).or_insert_with(none);
        mean.share_of_peers += own.share_of_peers / runs.len() as f64;
        mean.share_of_space += own.share_of_space / runs.len() as f64;
        mean.fewest_left = mean.fewest_left.min(own.fewest_left);
        mean.share_lost = (mean.share_lost + own.share_lost / runs.len() as f64).min(1.0);
    }
    let by_size = |a: &DomainLoss, b: &DomainLoss| b.share_of_peers.total_cmp(&a.share_of_peers);
    let by_loss = |a: &DomainLoss, b: &DomainLoss| b.share_lost.total_cmp(&a.share_lost).then(by_size(a, b));
    let mut listed = Vec::new();
    for domains in by_attribute.into_values() {
        let mut domains: Vec<_> = domains.into_values().collect();
        domains.sort_by(by_loss);
        let costliest = domains.iter().take(LISTED).take_while(|it| it.share_lost > 0.0).count();
        let mut ranked: Vec<_> = domains.into_iter().enumerate().collect();
        ranked.sort_by(|a, b| by_size(&a.1, &b.1));
        let kept =
            ranked.into_iter().enumerate().filter(|(size, (loss, _))| *size < LISTED || *loss < costliest);
        listed.extend(kept.map(|(_, (_, domain))| domain));
    }
    listed.sort_by(by_loss);
    listed
}
