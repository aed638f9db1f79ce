//! Algorithm 1 of Song et al.: of the candidates that resemble the object's owner, the set whose
//! weekly tables leave the fewest gaps. With a goal, the set grows only until that is met.

use super::{Argument, Placer, Request, Setup, ring};
use crate::PeerId;
use crate::chance::{Purpose, hash, scale};
use crate::engine::Code;
use crate::past::Past;
use peertide_analyzer::selection::{Coverage, best_set};

/// No table promises certainty. Without this, one peer that never left during training would
/// close every gap, and the other holders would be chosen blindly.
const TRUST: f32 = 0.98;

pub(super) fn build<'a>(setup: Setup<'a, '_>) -> Box<dyn Placer + 'a> {
    let policy = ByPat {
        past: setup.past,
        code: setup.code,
        goal: if let Argument::Goal(goal) = setup.argument { Some(goal as f32) } else { None },
        least_similarity: setup.settings.similarity as f32,
        owners: setup.online.iter().map(|member| member.peer).collect(),
        seed: setup.seed,
    };
    ring::build(&setup, move |request, candidates| {
        policy.keep_similar(request, candidates);
        *candidates = policy.choose(request, candidates);
    })
}

struct ByPat<'a> {
    past: &'a Past<'a>,
    code: Code,
    goal: Option<f32>,
    least_similarity: f32,
    /// Each object belongs to one of the peers that were there at the start.
    owners: Vec<PeerId>,
    seed: u64,
}

impl ByPat<'_> {
    /// Where too few pass, as with an owner that is seldom up, the filter is skipped.
    fn keep_similar(&self, request: &Request<'_>, candidates: &mut Vec<PeerId>) {
        let owner =
            self.owners[scale(hash(self.seed, Purpose::Owner, request.object.into()), self.owners.len())];
        let own = &self.past.profile(owner).table;
        let is_similar = |peer: &PeerId| {
            let together: f32 = own.iter().zip(&self.past.profile(*peer).table).map(|(a, b)| a * b).sum();
            together > self.least_similarity * own.len() as f32
        };
        let similar: Vec<_> = candidates.iter().copied().filter(is_similar).collect();
        if similar.len() >= request.count {
            *candidates = similar;
        }
    }

    fn choose(&self, request: &Request<'_>, candidates: &[PeerId]) -> Vec<PeerId> {
        let table =
            |peer, trust: f32| self.past.profile(peer).table.iter().map(|up| up * trust).collect::<Vec<_>>();
        let mut holders = Coverage::new(self.code.data, self.past.slots());
        request
            .taken()
            .for_each(|peer| holders.add(&table(peer, TRUST * (1.0 - request.doubt(peer) as f32))));
        let tables: Vec<_> = candidates.iter().map(|&peer| table(peer, TRUST)).collect();
        let tables: Vec<_> = tables.iter().map(Vec::as_slice).collect();

        let goal = self.goal.filter(|_| request.is_new());
        let smaller = (self.code.fewest()..request.count).filter(|_| goal.is_some());
        let is_enough = |set: &Vec<usize>| {
            Some(1.0 - holders.with(set.iter().map(|&at| tables[at])).unavailability()) > goal
        };
        let set = smaller.map(|size| best_set(&holders, &tables, size)).find(is_enough);
        set.unwrap_or_else(|| best_set(&holders, &tables, request.count))
            .into_iter()
            .map(|at| candidates[at])
            .collect()
    }
}
