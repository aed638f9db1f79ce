//! Placement policies: which peers get an object's fragments, at first and in repairs.

mod global;
mod most_available;
mod pat;
mod ring;

use crate::past::Past;
use crate::world::World;
use crate::{Error, ObjectId, PeerId, Random};
use serde::Serialize;
use std::fmt;
use std::str::FromStr;

/// To add a policy, write its file and list it here.
const POLICIES: &[(&str, Build)] = &[
    ("global", global::build),
    ("random", global::build),
    ("most-available", most_available::build),
    ("pat", pat::build),
];

type Build = for<'a> fn(Setup<'a>) -> Box<dyn Placer + 'a>;

/// What a policy is made from, once for each run.
pub(crate) struct Setup<'a> {
    pub past: &'a Past<'a>,
    pub data: usize,
    pub seed: u64,
}

pub(crate) trait Placer {
    /// Up to `request.count` different peers that the request allows; fewer only if no more exist.
    fn choose(&mut self, request: &Request<'_>, random: &mut Random) -> Vec<PeerId>;
}

/// A wish for new holders, with the part of the present that a policy may see.
pub(crate) struct Request<'a> {
    world: &'a World,
    pub object: ObjectId,
    /// The peers that have a fragment or are about to get one.
    pub taken: &'a [PeerId],
    pub count: usize,
}

impl<'a> Request<'a> {
    pub fn new(world: &'a World, object: ObjectId, taken: &'a [PeerId], count: usize) -> Self {
        Self { world, object, taken, count }
    }

    /// The peers seen to be online, taken or not.
    pub fn online(&self) -> &[PeerId] {
        self.world.eligible()
    }

    pub fn allows(&self, peer: PeerId) -> bool {
        self.world.is_eligible(peer) && !self.taken.contains(&peer)
    }

    /// The detector's chance that the peer has left for good.
    pub fn doubt(&self, peer: PeerId) -> f64 {
        self.world.peer(peer).doubt
    }
}

/// A placement policy, parsed from its name: `global` (also `random`), `most-available` or `pat`.
#[derive(Debug, Clone, Serialize)]
#[serde(transparent)]
pub struct Placement {
    name: &'static str,
    #[serde(skip)]
    pub(crate) build: Build,
}

impl FromStr for Placement {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = POLICIES.iter().find(|(name, _)| *name == text);
        found.map(|&(name, build)| Self { name, build }).ok_or_else(|| {
            let names: Vec<_> = POLICIES.iter().map(|(name, _)| *name).collect();
            Error::InvalidSetting(format!("{text:?} is not a placement; use one of {}", names.join(", ")))
        })
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name)
    }
}
