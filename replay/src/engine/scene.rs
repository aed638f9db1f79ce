//! What the parts of the engine act on.

use crate::placement::{Placer, Request};
use crate::score::Meter;
use crate::world::World;
use crate::{ObjectId, PeerId, Random};
use peertide_trace::Time;

/// The redundancy that one run keeps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Code {
    pub data: usize,
    /// The fragments that an object should have.
    pub width: usize,
    pub threshold: usize,
}

impl Code {
    /// The smallest set that is repaired before it is lost.
    pub fn fewest(self) -> usize {
        (self.data + self.threshold).min(self.width)
    }
}

pub(crate) struct Scene<'a> {
    pub now: Time,
    pub world: World,
    pub meter: Meter,
    pub placer: Box<dyn Placer + 'a>,
    pub random: Random,
    /// The answer of the latest `choose`.
    pub chosen: Vec<PeerId>,
}

impl Scene<'_> {
    /// Up to `count` new holders, other than those already `promised` a fragment.
    #[inline]
    pub fn choose(&mut self, object: ObjectId, promised: &[PeerId], count: usize) -> &[PeerId] {
        self.chosen.clear();
        let request = Request::new(&self.world, object, promised, count, self.now);
        self.placer.choose(&request, &mut self.random, &mut self.chosen);
        &self.chosen
    }

    /// Gives an object without fragments up to `width` of them, at no cost. Returns how many.
    pub fn place(&mut self, object: ObjectId, width: usize) -> usize {
        self.choose(object, &[], width);
        self.world.give(object, &self.chosen, self.now);
        self.chosen.len()
    }

    /// Without neighbourhoods, every peer is inside.
    #[inline]
    pub fn insider(&mut self, object: ObjectId) -> Option<PeerId> {
        self.placer.insider(object, &mut self.random).or_else(|| self.world.seen().draw(&mut self.random))
    }

    /// A holder will do if eight draws find nobody else.
    pub fn outsider(&mut self, object: ObjectId) -> Option<PeerId> {
        let mut draws = (0..8).map_while(|_| self.world.seen().draw(&mut self.random));
        let outsider = draws.find(|&peer| !self.world.row(object).contains(peer));
        outsider.or_else(|| self.world.seen().draw(&mut self.random))
    }
}
