//! Cost against availability, as in figure 3 of Yang et al. (2011): the timeouts that could have
//! been chosen, and the oracle with other amounts of redundancy.

use super::course::Course;
use crate::engine::Entrant;
use crate::score::Run;
use crate::settings::MOST_FRAGMENTS;
use crate::{Detector, Error, Placement, Score};
use peertide_trace::Span;
use serde::Serialize;

/// Timeouts are first tried at each doubling, from this share of the permanence threshold on.
const DOUBLINGS: u32 = 8;
/// Then the gap around the best is halved so often.
const HALVINGS: usize = 4;
/// The oracle's other widths, as multiples of the race's.
const WIDTHS: [f64; 6] = [0.7, 0.85, 1.15, 1.35, 1.7, 2.2];

/// One policy's place on the curve of cost against availability.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Score")]
pub struct CurvePoint {
    pub placement: Placement,
    pub detector: Detector,
    pub parity: usize,
    pub availability: f64,
    pub repairs_per_object_day: f64,
    pub upload_kbit_s: f64,
}

/// Everything that has run with one placement.
struct Field<'a> {
    course: &'a Course<'a>,
    placement: Placement,
    tried: Vec<(Entrant, Vec<Run>, CurvePoint)>,
}

/// The scores of the entrants, and the points of all that ran.
pub(super) fn run(
    course: &Course<'_>,
    entrants: Vec<Entrant>,
) -> Result<(Vec<Score>, Vec<CurvePoint>), Error> {
    let settings = &course.settings;
    let wants_best = settings.detectors.iter().any(Detector::is_best_timeout);
    let groups: Vec<_> = entrants.chunks(settings.detectors.len()).collect();
    let openers: Vec<_> = groups.iter().map(|group| first_heat(course, group, wants_best)).collect();
    let planned = openers.iter().map(|group| group.len() + if wants_best { HALVINGS } else { 0 }).sum();

    let mut runs = course.heat(&openers.concat(), planned)?.into_iter();
    let mut fields = Vec::new();
    for group in openers {
        let mut field = Field { course, placement: group[0].placement.clone(), tried: Vec::new() };
        group.into_iter().zip(&mut runs).for_each(|(entrant, runs)| field.add(entrant, runs));
        fields.push(field);
    }
    for _ in (0..HALVINGS).filter(|_| wants_best) {
        let next: Vec<_> = fields.iter().map(Field::next_timeout).collect();
        let runs = course.heat(&next, planned)?;
        fields.iter_mut().zip(next).zip(runs).for_each(|((field, entrant), runs)| field.add(entrant, runs));
    }
    let results = fields.iter().zip(groups).flat_map(|(field, group)| group.iter().map(|it| field.score(it)));
    let results = results.collect();
    Ok((results, fields.into_iter().flat_map(|field| field.tried).map(|(.., point)| point).collect()))
}

fn first_heat(course: &Course<'_>, group: &[Entrant], wants_best: bool) -> Vec<Entrant> {
    let (settings, schedule) = (&course.settings, course.schedule);
    let mut heat: Vec<_> = group.iter().filter(|it| !it.detector.is_best_timeout()).cloned().collect();
    let mut add = |detector: Detector, parity| {
        let entrant = Entrant { placement: group[0].placement.clone(), detector, parity };
        if !heat.iter().any(|other| is_same(other, &entrant)) {
            heat.push(entrant);
        }
    };
    if wants_best || settings.trade_off {
        add(Detector::oracle(), settings.parity);
        for doubling in 0..=DOUBLINGS {
            add(
                Detector::timeout(in_checks(schedule.permanent_after / (1 << doubling), course)),
                settings.parity,
            );
        }
    }
    let (width, online) = (settings.width(), course.stage.past.online_at_end().0);
    let others = WIDTHS
        .map(|factor| (width as f64 * factor).round() as usize)
        .into_iter()
        .chain([width - 1, width + 1]);
    // Other runs may find fewer peers online, and repairs need some to go to.
    let fits = |&other: &usize| {
        other >= settings.data + settings.threshold && other <= (online / 2).clamp(width, MOST_FRAGMENTS)
    };
    others
        .filter(|_| settings.trade_off)
        .filter(fits)
        .for_each(|other| add(Detector::oracle(), other - settings.data));
    heat
}

fn is_same(a: &Entrant, b: &Entrant) -> bool {
    a.parity == b.parity && a.detector.to_string() == b.detector.to_string()
}

/// The nearest whole number of checks, since a timeout between two acts much like one of them.
fn in_checks(span: Span, course: &Course<'_>) -> Span {
    let check_every = course.schedule.check_every;
    (check_every * (span / check_every).round().max(1.0) as i64).min(course.schedule.permanent_after)
}

impl Field<'_> {
    fn add(&mut self, entrant: Entrant, runs: Vec<Run>) {
        let Score { placement, detector, availability, repairs_per_object_day, upload_kbit_s, .. } =
            self.course.score(&entrant, &runs, None);
        let point = CurvePoint {
            placement,
            detector,
            parity: entrant.parity,
            availability,
            repairs_per_object_day,
            upload_kbit_s,
        };
        self.tried.push((entrant, runs, point));
    }

    fn oracle(&self) -> Option<&(Entrant, Vec<Run>, CurvePoint)> {
        self.tried.iter().find(|(it, ..)| it.detector.is_oracle() && it.parity == self.course.settings.parity)
    }

    /// The cheapest that is as available as the oracle, or else the most available.
    fn best_timeout(&self) -> &(Entrant, Vec<Run>, CurvePoint) {
        let goal = self.oracle().map_or(1.0, |(.., oracle)| oracle.availability);
        let timeouts = self.tried.iter().filter(|(it, ..)| it.detector.is_timeout());
        let best = timeouts.min_by(|(.., a), (.., b)| {
            let by_availability = b.availability.min(goal).total_cmp(&a.availability.min(goal));
            by_availability.then(a.upload_kbit_s.total_cmp(&b.upload_kbit_s))
        });
        best.expect("timeouts run whenever the best is wanted")
    }

    fn next_timeout(&self) -> Entrant {
        let best = self.best_timeout().0.detector.duration;
        let timeouts = self.tried.iter().filter(|(it, ..)| it.detector.is_timeout());
        let longer = timeouts.map(|(it, ..)| it.detector.duration).filter(|&other| other > best).min();
        let detector = Detector::timeout(in_checks((best + longer.unwrap_or(best)) / 2, self.course));
        Entrant { placement: self.placement.clone(), detector, parity: self.course.settings.parity }
    }

    fn score(&self, entrant: &Entrant) -> Score {
        let own = self.tried.iter().find(|(other, ..)| is_same(other, entrant));
        let (ran, runs, point) = own.unwrap_or_else(|| self.best_timeout());
        let mut score = self.course.score(entrant, runs, self.oracle().map(|(_, runs, _)| &runs[..]));
        score.best_timeout = own.is_none().then_some(ran.detector.duration);
        if self.course.settings.trade_off {
            let oracles = self.tried.iter().filter(|(it, ..)| it.detector.is_oracle());
            let mut curve: Vec<_> =
                oracles.map(|(.., it)| (it.parity, it.availability, it.upload_kbit_s)).collect();
            curve.sort_by_key(|&(parity, ..)| parity);
            score.cost_at_equal_availability =
                cost_at(&curve, point.availability).map(|cost| point.upload_kbit_s / cost);
        }
        score
    }
}

/// Each further fragment adds about the same cost and divides the unavailability by about the same
/// factor, so the cost between two codes is linear in the logarithm of the unavailability.
/// That line is followed for up to one more such step below the smallest code.
fn cost_at(curve: &[(usize, f64, f64)], availability: f64) -> Option<f64> {
    let nines = |availability: f64| -(1.0 - availability).ln();
    let first = curve.iter().position(|(_, reached, _)| *reached >= availability)?;
    if curve[first].1 == availability {
        return Some(curve[first].2).filter(|&cost| cost > 0.0);
    }
    let [(_, below, cheaper), (_, above, dearer)] = *curve[first.saturating_sub(1)..].first_chunk()?;
    let share = (nines(availability) - nines(below)) / (nines(above) - nines(below));
    Some(cheaper + share * (dearer - cheaper))
        .filter(|&cost| below < above && above < 1.0 && share >= -1.0 && cost > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cost_between_two_codes_is_that_of_independent_replicas() {
        let replicas = |count: f64| 1.0 - 0.6_f64.powf(count);
        let curve = [3, 4, 9].map(|count| (count, replicas(count as f64), 3.0 * count as f64));
        for count in [2.5, 3.0, 3.3, 4.0, 8.0] {
            assert!((cost_at(&curve, replicas(count)).unwrap() - 3.0 * count).abs() < 1e-9);
        }
        assert_eq!([1.0, 10.0].map(|count| cost_at(&curve, replicas(count))), [None; 2]);
    }
}
