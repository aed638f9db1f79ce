//! Contour lines over parity and threshold, as in figure 12 of Dandoush et al. (2007).

use crate::chart::{Axis, Chart, Mark, Point, Series};
use crate::text::number;
use std::collections::BTreeMap;

/// A probability for each threshold and parity, in that order.
pub type Surface = BTreeMap<(usize, usize), f64>;

/// Each surface comes with its name and the levels to draw.
pub fn contours_svg(title: &str, surfaces: &[(&str, Surface, &[f64])]) -> String {
    let lines = surfaces.iter().flat_map(|(name, surface, levels)| {
        levels.iter().map(move |&level| {
            let name = format!("{name} {level}");
            let point = |(parity, threshold)| Point {
                label: Some(format!("{name}: parity {parity:.1} at threshold {threshold}")),
                ..Point::from((parity, threshold))
            };
            let points = crossings(surface, level).into_iter().map(point).collect();
            Series { name, mark: Mark::Joined, points }
        })
    });
    let cells = || surfaces.iter().flat_map(|(_, surface, _)| surface.keys());
    let axis = |title, largest: Option<usize>| Axis::linear(title, largest.unwrap_or(1) as f64, number);
    let parity = axis("Parity", cells().map(|&(_, parity)| parity).max());
    let threshold = axis("Threshold", cells().map(|&(threshold, _)| threshold).max());
    Chart::new(parity, threshold, lines.collect()).drawing().to_svg(title)
}

/// For each threshold, the parity at which the surface passes the level. Log-odds are near linear in it.
fn crossings(surface: &Surface, level: f64) -> Vec<(f64, f64)> {
    let odds = |chance: f64| (chance.max(1e-300) / (1.0 - chance).max(1e-16)).ln();
    let neighbours = surface.iter().zip(surface.iter().skip(1));
    let mut found: Vec<_> = neighbours
        .filter(|((from, a), (to, b))| from.0 == to.0 && (**a < level) != (**b < level))
        .map(|((from, &a), (to, &b))| {
            let share = (odds(level) - odds(a)) / (odds(b) - odds(a));
            (from.1 as f64 + share * (to.1 - from.1) as f64, from.0 as f64)
        })
        .collect();
    found.dedup_by_key(|point| point.1);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_logistic_surface_has_its_straight_contour() {
        let chance = |threshold: usize, parity: usize| {
            1.0 / (1.0 + (2.0 * threshold as f64 + 0.25 - parity as f64).exp())
        };
        let cells = (1..=9).flat_map(|threshold| (threshold..=9).map(move |parity| (threshold, parity)));
        let line = crossings(&cells.map(|cell| (cell, chance(cell.0, cell.1))).collect(), 0.5);
        assert_eq!(line.len(), 4);
        assert!(
            line.iter().all(|(parity, threshold)| (parity - 2.0 * threshold - 0.25).abs() < 1e-9),
            "{line:?}"
        );
    }
}
