//! Peers whose weekly tables fill each other's gaps, after Song et al., Algorithm 1.
//!
//! The set is grown greedily. Each step adds the candidate with the largest
//! Σ over slots of P(candidate is up) · P(fewer than `data` holders are up),
//! which for replication is exactly the gain in predicted availability.

use super::{Placer, Request, Setup, ring};
use crate::PeerId;
use crate::past::{Past, SLOTS};

/// No table promises certainty. Without this, one peer that never left during training would
/// close every gap, and the other holders would be chosen blindly.
const TRUST: f32 = 0.98;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let (past, data) = (setup.past, setup.code.data);
    ring::build(&setup, move |request, candidates| *candidates = grow(past, data, request, candidates))
}

fn grow(past: &Past<'_>, data: usize, request: &Request<'_>, candidates: &mut Vec<PeerId>) -> Vec<PeerId> {
    let mut shortfall = Shortfall::new(data);
    for holder in request.taken() {
        shortfall.add(&past.profile(holder).hourly, 1.0 - request.doubt(holder) as f32);
    }
    let mut chosen = Vec::new();
    while chosen.len() < request.count {
        let gaps = shortfall.chances();
        let gain = |&peer: &PeerId| {
            past.profile(peer).hourly.iter().zip(&gaps).map(|(up, gap)| up * gap).sum::<f32>()
        };
        // Reversed, so that the nearest of equals wins.
        let best = candidates.iter().map(gain).enumerate().rev().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((at, _)) = best else { break };
        let peer = candidates.remove(at);
        shortfall.add(&past.profile(peer).hourly, 1.0);
        chosen.push(peer);
    }
    chosen
}

/// For each count below `data`, the chance in each slot that exactly so many holders are up.
struct Shortfall(Vec<[f32; SLOTS]>);

impl Shortfall {
    fn new(data: usize) -> Self {
        Self((0..data).map(|count| [if count == 0 { 1.0 } else { 0.0 }; SLOTS]).collect())
    }

    fn add(&mut self, hourly: &[f32; SLOTS], chance_of_return: f32) {
        let mut fewer = [0.0; SLOTS];
        for row in &mut self.0 {
            for ((chance, fewer), up) in row.iter_mut().zip(&mut fewer).zip(hourly) {
                let (up, before) = (up * chance_of_return * TRUST, *chance);
                (*chance, *fewer) = (before * (1.0 - up) + *fewer * up, before);
            }
        }
    }

    fn chances(&self) -> [f32; SLOTS] {
        std::array::from_fn(|slot| self.0.iter().map(|row| row[slot]).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortfall_equals_enumeration() {
        let ups = [0.9_f32, 0.5, 0.3, 0.75, 0.1];
        for data in 1..=ups.len() {
            let mut shortfall = Shortfall::new(data);
            ups.iter().for_each(|&up| shortfall.add(&[up; SLOTS], 1.0));
            let chance = |set: u32| -> f32 {
                (0..5)
                    .map(
                        |peer| if set >> peer & 1 == 1 { ups[peer] * TRUST } else { 1.0 - ups[peer] * TRUST },
                    )
                    .product()
            };
            let expected: f32 =
                (0..32_u32).filter(|set| (set.count_ones() as usize) < data).map(chance).sum();
            assert!((shortfall.chances()[7] - expected).abs() < 1e-6);
        }
    }
}
