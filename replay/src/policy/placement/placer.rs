//! The engine's side of a placement: it asks the policy, and holds it to the rules of its trait.

use super::handle::Placement;
use super::occupancy::Occupancy;
use super::request::Request;
use super::traits::{PlacementPolicy, PlacementSetup};
use crate::policy::view::{Declared, SystemView};
use crate::sampling::TaggedObjects;
use crate::state::{MOST_HOLDERS, SystemState};
use crate::types::{Error, ObjectId, PeerId, Random};
use peertide_trace::Time;

/// New holders that an object wants.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a> {
    pub object: ObjectId,
    /// Peers to which a fragment is on its way.
    pub reserved: &'a [PeerId],
    pub count: usize,
    pub now: Time,
    /// If the object is one of them.
    pub tagged: Option<&'a TaggedObjects<'a>>,
}

pub(crate) struct Placer<'a> {
    placement: &'a Placement,
    seed: u64,
    declared: Declared,
    policy: Box<dyn PlacementPolicy + 'a>,
    /// Checking costs an uncapped replay a sixth of its time, so the built-in policies are checked in debug builds only.
    checks_answers: bool,
    /// The first rule that the policy broke. That answer was dropped, and the run ends with this step.
    violation: Option<String>,
    occupancy: Occupancy,
    /// Whether the latest choice was short although other peers were eligible, which only a spread causes.
    pub was_held_back: bool,
    /// Holders that are given up, and whose fragments the latest choice replaces within their domains.
    pub displaced: Vec<PeerId>,
    /// Kept between choices to save allocations.
    scratch: [Vec<PeerId>; 2],
}

/// Stands in until time zero, since a policy is made from the peers that are then online.
struct Unbuilt;

impl PlacementPolicy for Unbuilt {
    fn choose(&mut self, _: &Request<'_>, _: &mut Random, _: &mut Vec<PeerId>) {}
}

impl<'a> Placer<'a> {
    pub fn new(placement: &'a Placement, seed: u64) -> Self {
        Self {
            placement,
            seed,
            declared: Declared::new(placement.needs()),
            policy: Box::new(Unbuilt),
            checks_answers: cfg!(debug_assertions) || !placement.is_built_in(),
            violation: None,
            occupancy: Occupancy::default(),
            was_held_back: false,
            displaced: Vec::new(),
            scratch: Default::default(),
        }
    }

    pub fn view<'b>(&'b self, system: &'b SystemState) -> SystemView<'b> {
        self.declared.view(system)
    }

    pub fn build_policy(
        &self,
        setup: &PlacementSetup<'a, '_>,
    ) -> Result<Box<dyn PlacementPolicy + 'a>, Error> {
        self.placement.factory().build(setup).map_err(|error| match error {
            Error::InvalidPolicy(problem) => self.error(&problem),
            other => other,
        })
    }

    pub fn set_policy(&mut self, policy: Box<dyn PlacementPolicy + 'a>) {
        self.policy = policy;
    }

    #[inline(always)]
    pub fn choose(
        &mut self,
        system: &SystemState,
        demand: Demand<'_>,
        random: &mut Random,
        chosen: &mut Vec<PeerId>,
    ) {
        if system.domains.limited.is_empty() {
            self.ask::<false>(system, demand, random, chosen);
        } else {
            self.choose_within_spread(system, demand, random, chosen);
        }
    }

    /// Absent holders keep their places in their domains, since they may return. Only if that leaves too few peers do
    /// those that are given up make way.
    #[inline(never)]
    fn choose_within_spread(
        &mut self,
        system: &SystemState,
        demand: Demand<'_>,
        random: &mut Random,
        chosen: &mut Vec<PeerId>,
    ) {
        let (domains, holders) = (&system.domains, system.holders(demand.object));
        chosen.clear();
        self.displaced.clear();
        self.fill_within_spread(system, holders, demand, random, chosen);
        self.was_held_back = false;
        if chosen.len() == demand.count {
            return;
        }
        let is_given_up = |peer: &PeerId| system.peer(*peer).is_given_up();
        if holders.iter().any(is_given_up) {
            let (given_up, kept): (Vec<_>, Vec<_>) = holders.iter().copied().partition(is_given_up);
            self.fill_within_spread(system, &kept, demand, random, chosen);
            self.displaced
                .extend(given_up.into_iter().filter(|&peer| !self.occupancy.try_add(domains, peer)));
        }
        let taken = holders
            .iter()
            .chain(demand.reserved)
            .chain(&*chosen)
            .filter(|&&it| system.eligible().contains(it));
        self.was_held_back = chosen.len() < demand.count && taken.count() < system.eligible().members().len();
    }

    /// Adds to `chosen`. It asks again for as many as had to be dropped from an answer.
    #[inline(always)]
    fn fill_within_spread(
        &mut self,
        system: &SystemState,
        holders: &[PeerId],
        demand: Demand<'_>,
        random: &mut Random,
        chosen: &mut Vec<PeerId>,
    ) {
        let ([mut reserved, mut answer], domains) = (std::mem::take(&mut self.scratch), &system.domains);
        reserved.clear();
        reserved.extend(demand.reserved.iter().chain(&*chosen));
        self.occupancy.reset(domains, holders);
        self.occupancy.add(domains, &reserved);
        let mut count = demand.count - chosen.len();
        while count > 0
            && (domains.capacity() > holders.len() + reserved.len()
                || !self.occupancy.leaves_no_peer(system, holders.iter().chain(&reserved).copied()))
        {
            self.ask::<true>(system, Demand { reserved: &reserved, count, ..demand }, random, &mut answer);
            let offered = answer.len();
            answer.retain(|&peer| self.occupancy.try_add(domains, peer));
            count = if answer.is_empty() { 0 } else { offered - answer.len() };
            for &peer in &answer {
                chosen.push(peer);
                reserved.push(peer);
            }
        }
        self.scratch = [reserved, answer];
    }

    #[inline(always)]
    fn ask<const HAS_SPREAD: bool>(
        &mut self,
        system: &SystemState,
        demand: Demand<'_>,
        random: &mut Random,
        chosen: &mut Vec<PeerId>,
    ) {
        let (Demand { object, reserved, count, now, tagged }, row) = (&demand, system.row(demand.object));
        let request = Request {
            object: tagged.map_or(*object, |tagged| tagged.stand_in(*object)),
            own_number: *object,
            tagged: *tagged,
            count: MOST_HOLDERS.saturating_sub(row.holders().len() + reserved.len()).min(*count),
            now: *now,
            system: self.declared.view(system),
            row,
            reserved,
            spread: HAS_SPREAD.then_some((&system.domains, &self.occupancy)),
            seed: self.seed,
        };
        chosen.clear();
        self.policy.choose(&request, random, chosen);
        if self.checks_answers && (chosen.len() > request.count || first_invalid(&request, chosen).is_some())
        {
            self.violation.get_or_insert_with(|| describe_invalid(&request, chosen));
            chosen.clear();
        }
    }

    #[inline]
    pub fn neighbour(
        &mut self,
        system: &SystemState,
        object: ObjectId,
        random: &mut Random,
    ) -> Option<PeerId> {
        let view = self.declared.view(system);
        let peer = self.policy.neighbour(object, view, random)?;
        if self.checks_answers && !view.is_online(peer) {
            self.violation.get_or_insert_with(|| {
                format!("its neighbour of object {object} is peer {peer}, which is not online")
            });
            return None;
        }
        Some(peer)
    }

    pub fn came_online(&mut self, system: &mut SystemState, peer: PeerId, time: Time) {
        system.overlay.came_online(peer, system.peer(peer).key);
        self.policy.came_online(peer, time, self.declared.view(system));
    }

    pub fn went_offline(&mut self, system: &mut SystemState, peer: PeerId, time: Time) {
        system.overlay.went_offline(peer, system.peer(peer).key, time);
        self.policy.went_offline(peer, time, self.declared.view(system));
    }

    pub fn expelled(&mut self, peer: PeerId) {
        self.policy.expelled(peer);
    }

    pub fn groups(&self) -> Option<(&[f64], &[u32])> {
        self.policy.groups()
    }

    /// Fails if the policy has broken a rule.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Error> {
        self.declared.check().map_err(|problem| self.error(&problem))?;
        self.violation.as_ref().map_or(Ok(()), |problem| Err(self.error(problem)))
    }

    #[cold]
    pub fn error(&self, problem: &str) -> Error {
        Error::InvalidPolicy(format!("the placement {}: {problem}", self.placement))
    }
}

#[inline(always)]
fn first_invalid(request: &Request<'_>, chosen: &[PeerId]) -> Option<PeerId> {
    let is_repeated = |at: usize| chosen[..at].iter().any(|&other| other == chosen[at]);
    (0..chosen.len()).find(|&at| !request.allows(chosen[at]) || is_repeated(at)).map(|at| chosen[at])
}

#[cold]
fn describe_invalid(request: &Request<'_>, chosen: &[PeerId]) -> String {
    let Request { object, count, system, .. } = request;
    let Some(peer) = first_invalid(request, chosen) else {
        return format!(
            "it chose {} peers for object {object}; choose at most request.count, here {count}",
            chosen.len()
        );
    };
    let why = match () {
        () if request.allows(peer) => " twice",
        () if request.holders().any(|holder| holder == peer) => ", which already has a fragment of it",
        () if !system.is_online(peer) => ", which is not online",
        () if system.room(peer) == 0 => ", which is full",
        () if !request.keeps_spread(peer) => {
            ", whose failure domain has as many fragments as the spread allows"
        }
        () => ", which nobody watches at present",
    };
    format!("for object {object} it chose peer {peer}{why}; choose different peers that request.allows()")
}
