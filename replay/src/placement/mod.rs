//! Placement policies: which peers get an object's fragments, at first and in repairs.

pub(crate) mod amazingstore;
mod best;
mod buddy;
mod chain;
mod copyset;
mod global;
mod groups;
mod most_available;
mod pat;
mod ring;
mod seating;

use crate::engine::Code;
use crate::past::Past;
use crate::world::{MOST_HOLDERS, Row, World};
use crate::{Error, ObjectId, PeerId, Random, Settings};
use peertide_durability::Method;
use peertide_trace::Time;
use std::fmt;
use std::str::FromStr;

/// To add a policy, write its file and list it here, with what may follow a colon in its name.
const POLICIES: &[(&str, Option<Parse>, Build)] = &[
    ("global", None, global::build),
    ("random", None, global::build),
    ("chain", Some(Argument::count), chain::build),
    ("buddy", None, buddy::build),
    ("copyset", Some(Argument::count), copyset::build),
    ("most-available", None, most_available::build),
    ("pat", Some(Argument::goal), pat::build),
    ("best", None, best::build),
    ("groups", Some(Argument::method), groups::build),
    ("amazingstore", None, amazingstore::build),
];

type Parse = fn(&str) -> Result<Argument, String>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Argument {
    None,
    Count(usize),
    Goal(f64),
    Method(Method),
}

impl Argument {
    fn count(text: &str) -> Result<Self, String> {
        let count = text.parse().ok().filter(|count| (1..=1_000_000).contains(count));
        count.map(Self::Count).ok_or("give a whole number above zero after the colon".into())
    }

    fn goal(text: &str) -> Result<Self, String> {
        let goal = text.parse().ok().filter(|&goal| goal > 0.0 && goal < 1.0);
        goal.map(Self::Goal).ok_or("give an availability such as 0.99 after the colon".into())
    }

    fn method(text: &str) -> Result<Self, String> {
        text.parse().map(Self::Method).map_err(|cause| cause.to_string())
    }

    fn count_or(self, default: usize) -> usize {
        if let Self::Count(count) = self { count } else { default }
    }
}

pub(crate) type Build = for<'a> fn(Setup<'a, '_>) -> Box<dyn Placer + 'a>;

/// What a policy is made from, once for each run.
pub(crate) struct Setup<'a, 'b> {
    pub past: &'a Past<'a>,
    pub settings: &'a Settings,
    pub code: Code,
    pub seed: u64,
    /// From the policy's name.
    pub argument: Argument,
    /// The peers that may be given fragments at the start, in the order of their keys.
    pub online: &'b [Member],
    /// For each peer, how many reads it can serve at once.
    pub read_slots: &'b [u64],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member {
    /// Random: the peer's place on a ring of hashed ids.
    pub key: u64,
    pub peer: PeerId,
}

pub(crate) trait Placer {
    /// Adds to the empty `chosen` up to `request.count` different peers that the request allows;
    /// fewer only if no more exist, or if it sizes the sets itself and the object is new.
    fn choose(&mut self, request: &Request<'_>, random: &mut Random, chosen: &mut Vec<PeerId>);

    /// An online peer of the object's neighbourhood, if the policy has neighbourhoods.
    fn insider(&self, _: ObjectId, _: &mut Random) -> Option<PeerId> {
        None
    }

    /// For a policy that forms replication groups: each one's access probability by the formula, and each object's group.
    fn groups(&self) -> Option<(&[f64], &[u32])> {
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
    pub now: Time,
}

impl<'a> Request<'a> {
    #[inline]
    pub fn new(world: &'a World, object: ObjectId, promised: &'a [PeerId], count: usize, now: Time) -> Self {
        let row = world.row(object);
        let count = count.min(MOST_HOLDERS.saturating_sub(row.holders().len() + promised.len()));
        Self { world, row, object, promised, count, now }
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

    /// Whether the object has no fragments yet.
    pub fn is_new(&self) -> bool {
        self.taken().next().is_none()
    }

    /// The fragments that a peer has, and how many more it has room for.
    pub fn load(&self, peer: PeerId) -> (usize, u64) {
        (self.world.peer(peer).holdings.len(), self.world.peer(peer).room)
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
    pub(crate) argument: Argument,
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

    pub(crate) fn weighs_habits(&self) -> bool {
        self.name == "best"
    }

    /// Whether its results mean little without those of `most-available`.
    pub(crate) fn needs_baseline(&self) -> bool {
        matches!(self.name, "pat" | "best")
    }

    pub(crate) fn baseline() -> Self {
        "most-available".parse().expect("the baseline exists")
    }

    /// Whether it may give an object fewer than `data + parity` fragments, and keep it so.
    pub(crate) fn sizes_sets(&self) -> bool {
        matches!(self.argument, Argument::Goal(_))
    }

    /// A group's members are its holders, whether they are online at the start or not.
    pub(crate) fn places_on_absent(&self) -> bool {
        self.name == "groups"
    }

    pub(crate) fn check(&self, settings: &Settings) -> Result<(), Error> {
        let width = settings.width();
        let problem = match (self.name, self.argument) {
            ("chain", Argument::Count(size)) if size < width => {
                format!(
                    "a neighbourhood of {size} cannot hold {width} fragments; give at least data + parity"
                )
            }
            ("copyset", Argument::Count(count)) if count > copyset::MOST_PERMUTATIONS => {
                format!("give at most {} permutations", copyset::MOST_PERMUTATIONS)
            }
            ("groups", _) if settings.data > 1 || width > groups::LARGEST => {
                format!(
                    "a group keeps up to {} whole replicas; give data = 1 and a parity below that",
                    groups::LARGEST
                )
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
        let &(name, parse, build) = POLICIES.iter().find(|(name, ..)| *name == kind).ok_or_else(|| {
            refuse(format!(
                "use one of {}",
                POLICIES.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(", ")
            ))
        })?;
        let argument = match (parse, given) {
            (_, None) => Argument::None,
            (Some(parse), Some(given)) => parse(given).map_err(refuse)?,
            (None, _) => return Err(refuse(format!("write it as {name}"))),
        };
        Ok(Self { name, argument, build })
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&match self.argument {
            Argument::None => self.name.to_owned(),
            Argument::Count(count) => format!("{}:{count}", self.name),
            Argument::Goal(goal) => format!("{}:{goal}", self.name),
            Argument::Method(method) => format!("{}:{method}", self.name),
        })
    }
}

peertide_trace::serde_as_text!(Placement);
