//! From the loss of one object to the loss of any: objects that are lost together count once.

use super::bursts::Burst;
use super::holders::{Holder, Needed};
use super::record::Record;
use crate::binomial::any_of;
use rand::SeedableRng;
use rand_distr::weighted::WeightedIndex;
use rand_distr::{Distribution, Poisson};

const DRAWS: usize = 2000;

/// Just enough holders of one object for their departure to lose it.
#[derive(Clone, Copy)]
pub struct FatalSet {
    /// How many objects have a fragment on each of them, that one included.
    pub objects: usize,
    /// That an object which is placed independently of that one does.
    pub chance: f64,
}

/// How many independent objects would lose data as often as `stored` do, going by some fatal sets of `sampled` objects.
pub fn independent_objects(sets: &[FatalSet], sampled: f64, stored: f64) -> f64 {
    let hit = |tries: f64, chance: f64| -(-tries * chance).exp_m1() / chance;
    // The objects that share a set by chance are still independent.
    let distinct: f64 = sets.iter().map(|it| sampled / it.objects as f64).sum();
    let of_sampled = |objects: f64| sets.iter().map(|it| hit(objects, it.chance.max(1e-200))).sum();
    let independent = solve([0.0, sampled.ln()], distinct * (1.0 + 1e-12), |log| of_sampled(log.exp())).exp();
    // As if each object were put on one of a fixed number of sets of peers.
    let log_sets = solve([0.0, 80.0], independent, |log| hit(sampled, (-log).exp()));
    hit(stored, (-log_sets).exp())
}

/// The point at which a growing function reaches a value.
fn solve(mut range: [f64; 2], value: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = range[0].midpoint(range[1]);
        range[usize::from(function(middle) > value)] = middle;
    }
    range[1]
}

/// A kind of burst that may be exposed at some moment.
struct Kind<'a> {
    holders: Vec<&'a Holder>,
    /// How many are, on average.
    exposed: f64,
    /// That it takes 0, 1, … of the fragments of an object that has few.
    chances: Vec<f64>,
}

impl Kind<'_> {
    /// The sum over j of its chance, times j to the power, times e^(j · tilt).
    fn moment(&self, tilt: f64, power: i32) -> f64 {
        let term = |(chance, taken): (&f64, i32)| {
            f64::from(taken).powi(power) * (chance.ln() + f64::from(taken) * tilt).exp()
        };
        self.chances.iter().zip(0..).map(term).sum()
    }
}

/// The chance that the peers exposed at some moment cost any of `objects` independent objects, over that for one.
///
/// It draws those peers as bursts at independent times, and favours the sets that cost objects by an exponential tilt.
pub(super) fn losing_events(
    record: &Record,
    bursts: &[Vec<Burst<'_>>],
    needed: &Needed,
    objects: f64,
) -> f64 {
    let counted_on = record.shares(|_| 1.0);
    // Those that are lost are among the objects with few fragments.
    let few = counted_on.iter().position(|&share| share > 0.1 / counted_on.len() as f64).unwrap_or(0);
    let single = Holder { share: record.fleet.typical_share, domains: Vec::new() };
    let observed = bursts.iter().flatten().map(|burst| {
        let exposure = burst.iter().map(|it| it.exposure).sum::<f64>() / burst.len() as f64;
        (burst.iter().map(|it| &it.holder).collect(), exposure.max(1e-9) / record.all_hours())
    });
    let known = (vec![&single], record.known.rate * record.known.exposure / single.share);
    let kind = |(holders, exposed): (Vec<_>, f64)| {
        let mut chances = Vec::new();
        record.fleet.set(holders.iter().copied()).chances(few, &mut chances);
        Kind { holders, exposed, chances }
    };
    let kinds: Vec<_> = observed.chain([known]).filter(|(_, exposed)| *exposed > 0.0).map(kind).collect();

    let fatal = (few + 1).saturating_sub(needed.fewest()).max(1) as f64;
    let tilt = solve([0.0, 30.0], fatal, |tilt| kinds.iter().map(|it| it.exposed * it.moment(tilt, 1)).sum());
    let favours: Vec<_> = kinds.iter().map(|it| it.moment(tilt, 0)).collect();
    let weights = || kinds.iter().zip(&favours).map(|(kind, favour)| kind.exposed * favour);
    let (Ok(which), Ok(how_many)) = (WeightedIndex::new(weights()), Poisson::new(weights().sum::<f64>()))
    else {
        return objects;
    };
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    let draw = |_| {
        let drawn: Vec<_> =
            (0..how_many.sample(&mut random) as usize).map(|_| which.sample(&mut random)).collect();
        let mut groups: Vec<_> = drawn.iter().map(|&at| kinds[at].holders.clone()).collect();
        let one = needed.more_than_left(&record.fleet.set_of_groups(&mut groups).leaves(&counted_on));
        let log_weight = one.ln() - drawn.iter().map(|&at| favours[at].ln()).sum::<f64>();
        (one > 0.0).then(|| (log_weight, any_of(objects, one) / one))
    };
    let draws: Vec<_> = (0..DRAWS).filter_map(draw).collect();
    let heaviest = draws.iter().map(|it| it.0).fold(f64::MIN, f64::max);
    let sum =
        |part: fn(f64) -> f64| draws.iter().map(|(log, it)| (log - heaviest).exp() * part(*it)).sum::<f64>();
    if draws.is_empty() { objects } else { sum(|ratio| ratio) / sum(|_| 1.0) }
}
