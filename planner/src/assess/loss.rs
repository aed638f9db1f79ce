//! A design's loss and unavailability: counted if they are common, and else by the formula.

use super::figure::{Evidence, Figure};
use peertide_durability::rare::Estimate;
use peertide_replay::Score;
use peertide_replay::long_run::{Expected, Exposures};

/// With so many losses or outages in the replay itself, their count is the figure.
const ENOUGH_TO_COUNT: usize = 100;
/// The formula's sums lose their digits not far below this.
const LEAST_FIGURE: f64 = 1e-100;

pub(super) struct Loss {
    /// The chances that a given object is lost in a year, and that any is.
    pub of_one: Figure,
    pub of_any: Figure,
    pub independent_bursts: Option<f64>,
    pub worst_day_share: Option<f64>,
    /// Whether the scored time had a departure for good, or a lifetime was given.
    pub is_of_scored_time: bool,
}

fn by_formula(Estimate { value, low, high, .. }: Estimate) -> Figure {
    let (source, is_bound) = (Evidence::RareEvent, value < LEAST_FIGURE);
    let [value, high] = [value, high].map(|it| it.max(LEAST_FIGURE));
    Figure {
        value: if is_bound { high } else { value },
        low: if is_bound { 0.0 } else { low },
        high,
        source,
        is_bound,
    }
}

impl Loss {
    /// `stored` is the number of objects of which any may be lost, if that chance is wanted.
    pub fn of(
        (score, exposures): (&Score, &Exposures),
        data: usize,
        expected: Expected,
        stored: Option<f64>,
    ) -> Self {
        let rare = exposures.loss(data, expected, stored);
        let [least_counted, most_counted] = score.intervals.loss_per_year;
        let is_counted = score.objects_lost >= ENOUGH_TO_COUNT
            || least_counted > rare.as_ref().map_or(0.0, |it| it.of_one.high);
        let rate = match &rare {
            _ if is_counted => Figure::skewed(score.loss_per_year, most_counted),
            Some(rare) => by_formula(rare.of_one),
            None => Figure::UNKNOWN,
        };
        let any_over_one = rare.as_ref().map_or(stored, |it| it.any_over_one);
        Self {
            of_one: rate.chance_of_any(1.0),
            of_any: any_over_one.map_or(Figure::UNKNOWN, |times| rate.chance_of_any(times)),
            independent_bursts: rare.as_ref().map(|it| it.of_one.bursts),
            worst_day_share: rare.as_ref().and_then(|it| it.of_one.worst_day_share),
            is_of_scored_time: is_counted || rare.is_some_and(|it| it.is_of_scored_time),
        }
    }
}

/// `margin` is the least half-width of a count's interval, as a share of it. A count whose interval ends below
/// `low_enough` stands, however few its outages.
pub(super) fn unavailability(
    (score, exposures): (&Score, &Exposures),
    quorum: usize,
    expected: Expected,
    (margin, low_enough): (f64, f64),
) -> Figure {
    let (counted, [most, least]) =
        ((1.0 - score.availability).max(0.0), score.intervals.availability.map(|it| 1.0 - it));
    // Both margins hold the noise of the replay, so their sum would count it twice.
    let by_count = Figure::skewed(counted, most.max(counted * (1.0 + margin)));
    let is_rare = exposures.outages(quorum) < ENOUGH_TO_COUNT as u64 && by_count.high >= low_enough;
    // The count allows for unseen outages that last one check. No formula stands that lies above them at a whole exposure each.
    let most = by_count.high * (expected.exposure_hours / exposures.check_hours()).max(1.0);
    match is_rare.then(|| exposures.unavailability(quorum, expected)).flatten() {
        Some(rare) if least <= rare.high && rare.low <= most => {
            by_formula(Estimate { high: rare.high.min(1.0), ..rare })
        }
        _ => by_count,
    }
}
