//! The strata, and the mixture of tilts for each.
//!
//! How long the run of departures is that loses an object depends on the detector, the caps and the churn. So each
//! stratum has several *arms*: a window of time before its end, and a strength with which the peers that leave in
//! that window are favoured. A loss is weighted against all arms together (the balance heuristic of Veach and
//! Guibas 1995), so an arm that does not suit costs little.

use super::departure_log::Departures;
use crate::types::Random;
use peertide_trace::{Span, Time, Window};
use std::ops::Range;

/// Departures fall into bands by how long before a stratum's end they are. The first is the stratum itself, and
/// each further one doubles the time before its start. A window is the first few bands.
pub(super) const BANDS: usize = 16;
pub(super) const WINDOWS: usize = 7;
/// The window that starts as long before the stratum as a missing fragment goes unrepaired. If it were any shorter,
/// the losses that begin just outside it would be seldom drawn, and an interval would overlook their heavy weights.
const EXPOSURE_WINDOW: i32 = 2;
const STRATA_IN_AN_EXPOSURE: i64 = 8;
/// Each strength aims at as many departures as have a chance of e to the minus this, but at no more than a loss takes.
const RARITIES: [f64; STRENGTHS] = [5.0, 12.0, 21.0, 31.0, 41.0];
pub(super) const STRENGTHS: usize = 5;
pub(crate) const ARMS: usize = WINDOWS * STRENGTHS;
/// The share of each arm's objects that are spread over the strata without regard to how dangerous they look.
const EVEN_SHARE: f64 = 0.2;
const MOST_STRATA: usize = 20_000;

/// How the objects are divided among the arms, which are in order of window and then of strength.
pub(crate) type ArmShares = [f64; ARMS];

/// What the tilt aims at.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub objects: usize,
    /// An object's mean number of fragments, and how many of those it can lose.
    pub fragments: f64,
    pub spare: f64,
    /// About how long a departure for good goes unrepaired.
    pub exposure: Span,
}

pub(super) struct Stratum {
    /// Band `b` has the departures from `edges[b + 1]` up to `edges[b]`.
    pub edges: [u32; BANDS + 1],
    /// For each window and band: the chance that a fragment on a peer of that band, or the fragments that replace it
    /// in turn, come to be on a peer that leaves in the window. Favouring these too is Doob's h-transform.
    pub leads_to_window: [[f32; BANDS]; WINDOWS],
    /// For each arm, by how much more than 1 the odds of a peer that leaves in its window are multiplied.
    pub boosts: [f64; ARMS],
    /// For each arm, the chance that an object gets this stratum and that arm.
    pub chances: [f64; ARMS],
}

impl Stratum {
    /// `None` for a departure after the stratum.
    pub fn band_of(&self, departure: u32) -> Option<usize> {
        self.edges[..BANDS].partition_point(|&edge| departure < edge).checked_sub(1)
    }

    pub fn window(&self, window: usize) -> Range<usize> {
        self.edges[window + 1] as usize..self.edges[0] as usize
    }
}

pub(crate) struct Proposal<'a> {
    pub(super) departures: &'a Departures,
    pub(super) target: Target,
    pub(super) strata: Vec<Stratum>,
    /// The sum of the chances up to each stratum and with it.
    cumulative: Vec<f64>,
}

impl<'a> Proposal<'a> {
    /// The strata cover every departure within `scored`.
    pub fn new(departures: &'a Departures, scored: Window, target: Target, arm_shares: &ArmShares) -> Self {
        let mut width = (target.exposure / STRATA_IN_AN_EXPOSURE).max(Span::from_micros(1));
        let mut ends = stratum_ends(departures, scored, width);
        while ends.len() > MOST_STRATA {
            width = width * 2;
            ends = stratum_ends(departures, scored, width);
        }
        let (mut strata, shares): (Vec<_>, Vec<_>) =
            ends.iter().map(|&end| stratum(departures, end, target)).unzip();
        for (arm, arm_share) in arm_shares.iter().enumerate() {
            let shares: Vec<_> = shares.iter().map(|each| each[arm / STRENGTHS]).collect();
            set_arm(&mut strata, &shares, arm, *arm_share, target);
        }
        let running_sum = |sum: &mut f64, stratum: &Stratum| {
            *sum += stratum.chances.iter().sum::<f64>();
            Some(*sum)
        };
        Self { departures, target, cumulative: strata.iter().scan(0.0, running_sum).collect(), strata }
    }

    /// Whether any peer leaves for good in the scored time.
    pub fn has_strata(&self) -> bool {
        !self.strata.is_empty()
    }

    pub(super) fn draw_stratum_and_arm(&self, random: &mut Random) -> (usize, usize) {
        let point = random.fraction();
        let stratum = self.cumulative.partition_point(|&sum| sum < point).min(self.strata.len() - 1);
        (stratum, pick(&self.strata[stratum].chances, random))
    }
}

/// A place among the weights, with a chance in proportion to its weight. Some must be above zero.
pub(super) fn pick(weights: &[f64], random: &mut Random) -> usize {
    let mut rest = random.fraction() * weights.iter().sum::<f64>();
    let reached = weights.iter().position(|weight| {
        rest -= weight;
        rest < 0.0
    });
    reached.or_else(|| weights.iter().rposition(|&weight| weight > 0.0)).unwrap_or(0)
}

/// From the last departure backwards, so that each stratum ends on one and none overlaps the next.
fn stratum_ends(departures: &Departures, scored: Window, width: Span) -> Vec<(Time, Time)> {
    let mut ends: Vec<(Time, Time)> = Vec::new();
    for departure in departures.all.iter().rev().take_while(|it| it.time > scored.start) {
        if ends.last().is_none_or(|&(start, _)| departure.time <= start) {
            ends.push(((departure.time - width).max(scored.start), departure.time));
        }
    }
    ends.reverse();
    ends
}

/// With the share of an object's fragments that leave in each window, if nothing is tilted.
fn stratum(departures: &Departures, (start, end): (Time, Time), target: Target) -> (Stratum, [f64; WINDOWS]) {
    let edge_time = |edge: usize| match edge {
        0 => end,
        1 => start,
        _ => {
            let hours = target.exposure.hours() * 2_f64.powi(edge as i32 - 1 - EXPOSURE_WINDOW);
            start - Span::from_hours(hours.min((start - Time::ZERO).hours()))
        }
    };
    let edges: [u32; BANDS + 1] =
        std::array::from_fn(|edge| if edge == BANDS { 0 } else { departures.up_to(edge_time(edge)) });
    let mut stratum = Stratum {
        edges,
        leads_to_window: [[0.0; BANDS]; WINDOWS],
        boosts: [0.0; ARMS],
        chances: [0.0; ARMS],
    };
    // The mean over the peers that are online at a time and that outlast a band.
    let mean_lead = |leads: &[[f32; BANDS]; WINDOWS], time: Time, band: usize| {
        let next = departures.snapshot_at(time);
        let ranks: [usize; BANDS + 1] = edges.map(|edge| next.partition_point(|&departure| departure < edge));
        let sum = |lead: &[f32; BANDS]| {
            (0..band).map(|later| lead[later] * (ranks[later] - ranks[later + 1]) as f32).sum::<f32>()
        };
        leads.each_ref().map(|lead| sum(lead) / (next.len() - ranks[band]).max(1) as f32)
    };
    for band in 0..BANDS {
        let leads = &mut stratum.leads_to_window;
        let is_empty = band == 0 || edges[band] == edges[band + 1];
        let means = if is_empty { [0.0; WINDOWS] } else { mean_lead(leads, edge_time(band), band) };
        (0..WINDOWS)
            .for_each(|window| leads[window][band] = if band <= window { 1.0 } else { means[window] });
    }
    let shares = mean_lead(&stratum.leads_to_window, Time::ZERO, BANDS).map(f64::from);
    (stratum, shares)
}

/// The Kullback–Leibler divergence of one share from another: how rare it is, for each fragment.
fn divergence(aim: f64, share: f64) -> f64 {
    if aim <= share {
        0.0
    } else {
        aim * (aim / share).ln() + (1.0 - aim) * ((1.0 - aim) / (1.0 - share)).ln()
    }
}

fn set_arm(strata: &mut [Stratum], shares: &[f64], arm: usize, arm_share: f64, target: Target) {
    let shares: Vec<_> = shares.iter().map(|share| share.clamp(1e-9, 0.99)).collect();
    let worst = shares.iter().copied().fold(1e-9, f64::max);
    let (mut low, mut aim) =
        (0.0, ((target.spare + 1.0) / target.fragments).min(1.0 - 0.3 / target.fragments));
    for _ in 0..30 {
        let middle = f64::midpoint(low, aim);
        (low, aim) = if target.fragments * divergence(middle, worst) > RARITIES[arm % STRENGTHS] {
            (low, middle)
        } else {
            (middle, aim)
        };
    }
    let departing = |stratum: &Stratum| stratum.window(0).len() as f64;
    let dangers = strata.iter().zip(&shares).map(|(stratum, &share)| {
        let rarity = target.fragments * (divergence(aim, share) - divergence(aim, worst));
        // Less steep than the chance itself, since the window is only a guess at what a loss takes.
        departing(stratum) / stratum.window(arm / STRENGTHS).len() as f64 * (-0.7 * rarity).exp()
    });
    let dangers: Vec<_> = dangers.collect();
    let (all_danger, all_departing) =
        (dangers.iter().sum::<f64>(), strata.iter().map(departing).sum::<f64>());
    let odds = |share: f64| share / (1.0 - share);
    for ((stratum, share), danger) in strata.iter_mut().zip(shares).zip(dangers) {
        stratum.boosts[arm] = (odds(aim) / odds(share) - 1.0).max(0.0);
        stratum.chances[arm] = arm_share
            * ((1.0 - EVEN_SHARE) * danger / all_danger + EVEN_SHARE * departing(stratum) / all_departing);
    }
}
