//! Pairs peers with others whose past looks alike, with enough chance in it that no few peers only ever pair with each other.

use crate::types::Pcg;
use rand::RngExt;
use rand::seq::SliceRandom;

pub(super) const FEATURES: usize = 7;
/// Within a group of this many, from both sides together, every pair is weighed.
const GROUP: usize = 600;
/// Up to this is added to each distance at random.
const JITTER: f32 = 0.3;

/// A peer at the end of a lap, or at its start.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub is_at_end: bool,
    pub row: u32,
    pub features: [f32; FEATURES],
}

/// Adds pairs of a row at the end and a row at the start, and returns the points that are left over.
///
/// It halves the points by the feature that varies most, as a k-d tree does. What one half leaves over is
/// paired with what the other does.
pub(super) fn pair_up(mut points: Vec<Point>, random: &mut Pcg, pairs: &mut Vec<(u32, u32)>) -> Vec<Point> {
    points.shuffle(random);
    if points.len() > GROUP {
        let variance = |feature: usize| {
            let values = || points.iter().map(|point| point.features[feature]);
            let mean = values().sum::<f32>() / points.len() as f32;
            values().map(|value| (value - mean).powi(2)).sum::<f32>()
        };
        let variances: [f32; FEATURES] = std::array::from_fn(variance);
        let widest = (0..FEATURES).max_by(|&a, &b| variances[a].total_cmp(&variances[b])).unwrap_or(0);
        points.sort_by(|a, b| a.features[widest].total_cmp(&b.features[widest]));
        let upper = points.split_off(points.len() / 2);
        points = [points, upper].map(|half| pair_up(half, random, pairs)).concat();
    }
    let (ends, starts): (Vec<Point>, Vec<Point>) = points.into_iter().partition(|it| it.is_at_end);
    pair_nearest(&ends, &starts, random, pairs)
}

/// The nearest pair first. A peer that played its own part again would never leave, so that is the last resort.
fn pair_nearest(
    ends: &[Point],
    starts: &[Point],
    random: &mut Pcg,
    pairs: &mut Vec<(u32, u32)>,
) -> Vec<Point> {
    let weighed = &starts[..starts.len().min(GROUP)];
    // Feature by feature, so that several distances are summed at once.
    let columns: [Vec<f32>; FEATURES] =
        std::array::from_fn(|at| weighed.iter().map(|it| it.features[at]).collect());
    let (mut candidates, mut squares) = (Vec::new(), vec![0.0; weighed.len()]);
    for (end, end_at) in ends.iter().take(GROUP).zip(0_u64..) {
        squares.fill(0.0);
        for (own, column) in end.features.iter().zip(&columns) {
            squares.iter_mut().zip(column).for_each(|(sum, other)| *sum += (own - other).powi(2));
        }
        candidates.extend(weighed.iter().zip(&squares).enumerate().map(|(start_at, (start, square))| {
            let distance =
                if end.row == start.row { f32::MAX } else { square.sqrt() + JITTER * random.random::<f32>() };
            // The bits of a number that is not negative sort as it does.
            u64::from(distance.to_bits()) << 32 | end_at << 16 | start_at as u64
        }));
    }
    let places = |candidate: u64| (usize::from((candidate >> 16) as u16), usize::from(candidate as u16));
    let [mut ends, mut starts] =
        [ends, starts].map(|side| side.iter().copied().map(Some).collect::<Vec<_>>());
    // Sorting them all would take most of the time, so only the nearest are sorted, and those that they rule out are dropped.
    while !candidates.is_empty() {
        let nearest = (8 * GROUP).min(candidates.len());
        candidates.select_nth_unstable(nearest - 1);
        candidates[..nearest].sort_unstable();
        for (end_at, start_at) in candidates[..nearest].iter().copied().map(places) {
            if let (end @ Some(_), start @ Some(_)) = (&mut ends[end_at], &mut starts[start_at]) {
                pairs.extend(end.take().zip(start.take()).map(|(end, start)| (end.row, start.row)));
            }
        }
        candidates.retain(|&it| ends[places(it).0].is_some() & starts[places(it).1].is_some());
    }
    ends.into_iter().chain(starts).flatten().collect()
}
