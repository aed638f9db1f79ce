//! Placement policies: which peers get an object's fragments, at first and in repairs.

pub(crate) mod amazingstore;
mod buddy;
mod chain;
mod copyset;
mod global;
mod most_available;
mod pat;
mod ring;
mod seating;

use crate::engine::Code;
use crate::past::Past;
use crate::settings::text_in_files;
use crate::world::{MOST_HOLDERS, Row, World};
use crate::{Error, ObjectId, PeerId, Random, Settings};
use peertide_trace::Time;
use std::fmt;
use std::str::FromStr;

/// To add a policy, write its file and list it here, with the meaning of a number after a colon if it takes one.
const POLICIES: &[(&str, Option<&str>, Build)] = &[
    ("global", None, global::build),
    ("random", None, global::build),
    ("chain", Some("neighbourhood"), chain::build),
    ("buddy", None, buddy::build),
    ("copyset", Some("number of permutations"), copyset::build),
    ("most-available", None, most_available::build),
    ("pat", None, pat::build),
    ("amazingstore", None, amazingstore::build),
];
const LARGEST_NUMBER: usize = 1_000_000;

pub(crate) type Build = for<'a> fn(Setup<'a, '_>) -> Box<dyn Placer + 'a>;

/// What a policy is made from, once for each run.
pub(crate) struct Setup<'a, 'b> {
    pub past: &'a Past<'a>,
    pub settings: &'a Settings,
    pub code: Code,
    pub seed: u64,
    /// From the policy's name.
    pub number: Option<usize>,
    /// The peers online at the start, in the order of their keys.
    pub online: &'b [Member],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member {
    /// Random: the peer's place on a ring of hashed ids.
    pub key: u64,
    pub peer: PeerId,
}

pub(crate) trait Placer {
    /// Adds to the empty `chosen` up to `request.count` different peers that the request allows;
    /// fewer only if no more exist.
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>);

    /// An online peer of the object's neighbourhood, if the policy has neighbourhoods.
    fn insider(&self, _: ObjectId, _: &mut Random) -> Option<PeerId> {
        None
    }

    /// A peer has come online since the start.
    fn came(&mut self, _: Member, _: Time) {}

    fn went(&mut self, _: Member, _: Time) {}

    /// An absent peer is expelled. If its number comes again, that is a new peer.
    fn forget(&mut self, _: PeerId) {}
}

/// A wish for new holders, with the part of the present that a policy may see.
pub(crate) struct Request<'a> {
    world: &'a World,
    row: Row<'a>,
    pub object: ObjectId,
    promised: &'a [PeerId],
    pub count: usize,
}

impl<'a> Request<'a> {
    #[inline]
    pub fn new(world: &'a World, object: ObjectId, promised: &'a [PeerId], count: usize) -> Self {
        let row = world.row(object);
        let count = count.min(MOST_HOLDERS.saturating_sub(row.holders().len() + promised.len()));
        Self { world, row, object, promised, count }
    }

    /// The peers that have a fragment or are about to get one.
    #[inline(always)]
    pub fn taken(&self) -> impl Iterator<Item = PeerId> {
        self.row.holders().iter().chain(self.promised).copied()
    }

    /// The peers that are seen to be online and have room, taken or not.
    #[inline]
    pub fn open(&self) -> &[PeerId] {
        self.world.open().members()
    }

    #[inline(always)]
    pub fn is_open(&self, peer: PeerId) -> bool {
        self.world.open().contains(peer)
    }

    #[inline(always)]
    pub fn is_taken(&self, peer: PeerId) -> bool {
        self.row.contains(peer) || !self.promised.is_empty() && self.promised.contains(&peer)
    }

    pub fn allows(&self, peer: PeerId) -> bool {
        self.is_open(peer) && !self.is_taken(peer)
    }

    /// The detector's chance that the peer will not bring its fragment back.
    pub fn doubt(&self, peer: PeerId) -> f64 {
        self.world.peer(peer).doubt
    }
}

/// A placement policy, parsed from its name, such as `global`, `chain:20` or `pat`.
#[derive(Debug, Clone)]
pub struct Placement {
    name: &'static str,
    pub(crate) number: Option<usize>,
    pub(crate) build: Build,
}

impl Placement {
    pub(crate) fn is_global(&self) -> bool {
        matches!(self.name, "global" | "random")
    }

    pub(crate) fn learns(&self) -> bool {
        !self.is_global() && !matches!(self.name, "chain" | "buddy" | "copyset")
    }

    pub(crate) fn has_masters(&self) -> bool {
        self.name == "amazingstore"
    }

    pub(crate) fn check(&self, width: usize) -> Result<(), Error> {
        let problem = match (self.name, self.number) {
            ("chain", Some(size)) if size < width => {
                format!(
                    "a neighbourhood of {size} cannot hold {width} fragments; give at least data + parity"
                )
            }
            ("copyset", Some(count)) if count > copyset::MOST_PERMUTATIONS => {
                format!("give at most {} permutations", copyset::MOST_PERMUTATIONS)
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidSetting(format!("{self}: {problem}")))
    }
}

impl FromStr for Placement {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (kind, given) = text.split_once(':').map_or((text, None), |(kind, rest)| (kind, Some(rest)));
        let refuse = |why: String| Error::InvalidSetting(format!("{text:?} is not a placement; {why}"));
        let &(name, meaning, build) = POLICIES.iter().find(|(name, ..)| *name == kind).ok_or_else(|| {
            refuse(format!(
                "use one of {}",
                POLICIES.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(", ")
            ))
        })?;
        let number = match (meaning, given.map(str::parse)) {
            (_, None) => None,
            (Some(_), Some(Ok(number @ 1..=LARGEST_NUMBER))) => Some(number),
            (Some(meaning), _) => {
                return Err(refuse(format!("give the {meaning} as a whole number above zero")));
            }
            (None, _) => return Err(refuse(format!("write it as {name}"))),
        };
        Ok(Self { name, number, build })
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            Some(number) => out.pad(&format!("{}:{number}", self.name)),
            None => out.pad(self.name),
        }
    }
}

text_in_files!(Placement);
