//! How many peers an attribute's domains have online, and so how thinly an object can be spread over them.

use crate::Error;
use peertide_replay::Churn;
use peertide_trace::{Span, State, Window};

const MOMENTS: i64 = 12;
/// A spread moves load from large domains to small ones. This keeps it well below the default limit of three times the mean.
const MOST_LOAD: f64 = 2.2;

#[derive(Clone)]
pub(crate) struct DomainSizes {
    pub attribute: String,
    /// Of peers without a value.
    pub warning: Option<String>,
    /// At some moments: each size that domains have, with how many have it. A peer without a value is a domain of one.
    moments: Vec<Vec<(usize, usize)>>,
}

impl DomainSizes {
    /// `scored` is the part of a trace that matters. `asker` is the flag that names the attribute.
    pub fn new(churn: Churn<'_>, attribute: &str, asker: &str, scored: Window) -> Result<Self, Error> {
        let domains = churn.domains(attribute, asker)?;
        let at_moment = |moment| {
            let time = scored.start + scored.length() / (2 * MOMENTS) * (2 * moment + 1);
            let is_online = |peer: usize| match churn {
                Churn::Recorded(trace) => {
                    let mut now =
                        trace.peers()[peer].intervals(Window::new(time, time + Span::from_micros(1)));
                    now.any(|it| it.state == State::Up)
                }
                _ => true,
            };
            let mut sizes = vec![0; domains.values.len()];
            for (_, domain) in domains.of_peer.iter().enumerate().filter(|(peer, _)| is_online(*peer)) {
                match domain {
                    Some(domain) => sizes[*domain as usize] += 1,
                    None => sizes.push(1),
                }
            }
            sizes.retain(|&size| size > 0);
            sizes.sort_unstable();
            sizes.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect::<Vec<_>>()
        };
        let moments = (0..MOMENTS).map(at_moment).filter(|sizes| !sizes.is_empty()).collect();
        Ok(Self { attribute: attribute.to_owned(), warning: domains.warning(), moments })
    }

    /// For an attribute whose domains are to be survived.
    pub fn refusing_a_single_domain(self) -> Result<Self, Error> {
        if self.capacity(1) > 1 {
            return Ok(self);
        }
        let problem = format!(
            "at times all peers online have the same {}, so nothing can survive its loss; give --survive another attribute",
            self.attribute
        );
        Err(peertide_replay::Error::UnfitTrace(problem).into())
    }

    /// The most fragments that fit at every moment with so many in a domain.
    pub fn capacity(&self, most: usize) -> usize {
        let each =
            self.moments.iter().map(|sizes| sizes.iter().map(|(size, count)| most.min(*size) * count).sum());
        each.min().unwrap_or(usize::MAX)
    }

    /// The fewest fragments in a domain with which an object fits at every moment, and overloads no peer.
    pub fn tightest_limit(&self, width: usize) -> usize {
        let fits = |most: usize, sizes: &Vec<(usize, usize)>| {
            let online: usize = sizes.iter().map(|(size, count)| size * count).sum();
            let of_peer = (MOST_LOAD * width as f64 / online as f64).min(1.0);
            let room =
                sizes.iter().map(|&(size, count)| (of_peer * size as f64).min(most as f64) * count as f64);
            room.sum::<f64>() >= width.min(online) as f64
        };
        (1..width).find(|&most| self.moments.iter().all(|sizes| fits(most, sizes))).unwrap_or(width)
    }
}
