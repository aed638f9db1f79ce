//! What the parts of a run act on.

use crate::exposure::ExposureLog;
use crate::metrics::Metrics;
use crate::policy::{Demand, Placer};
use crate::sampling::TaggedObjects;
use crate::state::SystemState;
use crate::types::{ObjectId, PeerId, Random};
use peertide_trace::Time;

pub(crate) struct SimState<'a> {
    pub now: Time,
    pub system: SystemState,
    pub metrics: Metrics,
    pub placer: Placer<'a>,
    pub random: Random,
    pub tagged: Option<Box<TaggedObjects<'a>>>,
    pub exposures: Option<Box<ExposureLog>>,
    /// The answer of the latest `choose`.
    pub chosen: Vec<PeerId>,
}

impl SimState<'_> {
    /// Up to `count` new holders, other than those that have `reserved` space for a fragment.
    #[inline]
    pub fn choose(&mut self, object: ObjectId, reserved: &[PeerId], count: usize) -> &[PeerId] {
        let Self { now, system, placer, random, chosen, tagged, .. } = self;
        let tagged = tagged.as_deref().filter(|_| system.is_tagged(object));
        placer.choose(system, Demand { object, reserved, count, now: *now, tagged }, random, chosen);
        chosen
    }

    /// Deletes the fragments whose places the latest choice has taken. One that is made at once is stored first.
    #[inline(always)]
    pub fn discard_displaced(&mut self, object: ObjectId) {
        while let Some(holder) = self.placer.displaced.pop() {
            self.system.discard(object, holder, self.now);
            self.system.redundancy.due.insert(object);
        }
    }

    /// Gives an object up to `width` more fragments, at no cost. Returns how many.
    pub fn place(&mut self, object: ObjectId, width: usize) -> usize {
        self.choose(object, &[], width);
        self.system.give(object, &self.chosen, self.now);
        self.discard_displaced(object);
        self.chosen.len()
    }

    /// Without neighbourhoods, every peer is inside.
    #[inline]
    pub fn internal_repairer(&mut self, object: ObjectId) -> Option<PeerId> {
        let told = self.tagged.as_ref().map_or(object, |tagged| tagged.stand_in(object));
        let neighbour = self.placer.neighbour(&self.system, told, &mut self.random);
        neighbour.or_else(|| self.system.seen().draw(&mut self.random))
    }

    /// A holder will do if eight draws find nobody else.
    pub fn external_repairer(&mut self, object: ObjectId) -> Option<PeerId> {
        let mut draws = (0..8).map_while(|_| self.system.seen().draw(&mut self.random));
        let outside = draws.find(|&peer| !self.system.row(object).contains(peer));
        outside.or_else(|| self.system.seen().draw(&mut self.random))
    }
}
