//! Hands the logs of a design's runs to the formula.

use super::census::Census;
use super::log::{self, ExposureLog};
use peertide_durability::rare::{
    Absence, Estimate, Fleet, Formula, Holder, KnownRate, Record, Recovery, STRETCHES, independent_objects,
    probe_interval,
};
use peertide_trace::{Span, Time};
use std::sync::OnceLock;

/// A lifetime that the user gives is taken as right to within a tenth, like a rate from so many departures.
const WORTH_OF_ASSUMPTION: f64 = 400.0;

/// What is known of departures for good beyond the scored time.
#[derive(Clone, Copy)]
pub struct Expected {
    /// How many were seen in all the churn, and in how many hours of its members.
    pub departures: usize,
    pub member_hours: f64,
    /// The detector's delay and one repair.
    pub exposure_hours: f64,
}

pub struct RareLoss {
    /// For each object-year.
    pub of_one: Estimate,
    /// How many times as often any of the objects stored is lost, if that was asked.
    pub any_over_one: Option<f64>,
    /// Whether the scored time had a departure, or a lifetime was given.
    pub is_of_scored_time: bool,
}

pub struct Exposures {
    pub(crate) runs: Vec<ExposureLog>,
    objects: usize,
    has_given_times: bool,
    /// Each is made when it is first needed. The first comes with `RareLoss::is_of_scored_time`.
    of_loss: OnceLock<Option<(Formula, bool)>>,
    of_unavailability: OnceLock<Option<Formula>>,
}

impl Exposures {
    pub(crate) fn new(runs: Vec<ExposureLog>, objects: usize, has_given_times: bool) -> Self {
        Self { runs, objects, has_given_times, of_loss: OnceLock::new(), of_unavailability: OnceLock::new() }
    }

    fn share_of_fragments(&self, part: fn(&Census) -> f64) -> f64 {
        let sum = |part: fn(&Census) -> f64| self.runs.iter().map(|run| part(&run.census)).sum::<f64>();
        sum(part) / sum(|it| it.fragments).max(1.0)
    }

    pub fn share_on_full_peers(&self) -> f64 {
        self.share_of_fragments(|it| it.on_full_peers)
    }

    /// The share of the members' space that is in use, unless some have no limit.
    pub fn fill(&self) -> Option<f64> {
        Some(self.share_of_fragments(|it| it.space).recip()).filter(|&fill| fill > 0.0 && fill.is_finite())
    }

    /// The same for the space that whole fragments can use.
    pub fn share_of_places_taken(&self) -> f64 {
        self.share_of_fragments(|it| it.places).recip()
    }

    pub fn check_hours(&self) -> f64 {
        self.runs[0].check_every.hours()
    }

    /// How often an object became unreadable, in all runs.
    pub fn outages(&self, quorum: usize) -> u64 {
        let of_run = |run: &ExposureLog| match &run.online_counts {
            Some(online) => online.falls_to.get(quorum - 1).copied().unwrap_or(0),
            None => run.outages,
        };
        self.runs.iter().map(of_run).sum()
    }

    /// How many fragments an object loses a day. In the steady state that is how many it gets, and it varies less.
    pub fn fragments_lost_a_day(&self) -> f64 {
        self.fragments_taken_a_day(|it| it.is_for_good)
    }

    /// How many more fragments an object with so many should lose a day to an assumed lifetime than the draws took.
    pub(crate) fn assumed_losses_not_drawn(&self, fragments: f64) -> f64 {
        self.assumed_rate() * Span::DAY.hours() * fragments - self.fragments_taken_a_day(|it| it.is_assumed)
    }

    /// For one fragment and one hour.
    fn assumed_rate(&self) -> f64 {
        self.runs[0].assumed_rate * self.share_of_fragments(|it| it.online)
    }

    fn fragments_taken_a_day(&self, is_wanted: fn(&log::Absence) -> bool) -> f64 {
        let lost = self.runs.iter().flat_map(|run| &run.absences).filter(|it| is_wanted(it));
        let days = self.runs[0].scored.length() / Span::DAY;
        lost.map(|it| it.holder.share).sum::<f64>() / (self.runs.len() * self.objects) as f64 / days
    }

    /// `None` if no peer is known to leave for good. `stored` is the number of objects of which any may be lost.
    pub fn loss(&self, data: usize, expected: Expected, stored: Option<f64>) -> Option<RareLoss> {
        let &(ref formula, is_of_scored_time) =
            self.of_loss.get_or_init(|| self.formula_of_loss(expected)).as_ref()?;
        let recovery = self.recovery(data);
        let (hourly, hours) = (formula.loss(&recovery), Span::YEAR.hours());
        let sets: Vec<_> = self.runs.iter().flat_map(|run| run.fatal_sets.iter().copied()).collect();
        let independent = stored.map(|stored| independent_objects(&sets, self.objects as f64, stored));
        Some(RareLoss {
            of_one: Estimate {
                value: hourly.value * hours,
                low: hourly.low * hours,
                high: hourly.high * hours,
                ..hourly
            },
            any_over_one: independent.map(|objects| formula.any_over_one(&recovery, objects)),
            is_of_scored_time,
        })
    }

    fn recovery(&self, data: usize) -> Recovery<'_> {
        Recovery {
            sources: self.runs.iter().map(|run| &run.census.sources[..]).collect(),
            online: self.share_of_fragments(|it| it.online),
            repaired: data..self.runs[0].code.repair_below(),
        }
    }

    /// By what factor the loss grows with so many times the churn. `None` as for `loss`.
    pub fn growth_of_loss(&self, data: usize, expected: Expected) -> Option<impl Fn(f64) -> f64> {
        let (formula, _) = self.of_loss.get_or_init(|| self.formula_of_loss(expected)).as_ref()?;
        Some(formula.growth_of_loss(&self.recovery(data)))
    }

    /// The same for `unavailability`.
    pub fn growth_of_unavailability(&self, quorum: usize, expected: Expected) -> Option<impl Fn(f64) -> f64> {
        Some(self.formula_of_unavailability(expected)?.growth_of_unavailability(quorum))
    }

    fn formula_of_loss(&self, expected: Expected) -> Option<(Formula, bool)> {
        let mut record = self.record(|it| it.is_for_good, |it| &it.against_loss, expected.exposure_hours)?;
        let is_of_scored_time = record.rate() > 0.0;
        if !is_of_scored_time {
            record.known.worth = expected.departures as f64;
            record.known.rate = record.known.worth / expected.member_hours;
        }
        Some((Formula::new(record)?, is_of_scored_time))
    }

    /// `None` if no holder was ever away.
    pub fn unavailability(&self, quorum: usize, expected: Expected) -> Option<Estimate> {
        Some(self.formula_of_unavailability(expected)?.unavailability(quorum))
    }

    fn formula_of_unavailability(&self, expected: Expected) -> Option<&Formula> {
        let formula = || {
            Formula::new(self.record(|it| it.was_online, |it| &it.against_outage, expected.exposure_hours)?)
        };
        self.of_unavailability.get_or_init(formula).as_ref()
    }

    /// `None` if no object was intact at any look.
    fn record(
        &self,
        is_wanted: fn(&log::Absence) -> bool,
        counted_on: fn(&Census) -> &[Vec<f64>; STRETCHES],
        expected_exposure: f64,
    ) -> Option<Record> {
        let first = &self.runs[0];
        let histograms = || self.runs.iter().flat_map(|run| counted_on(&run.census).iter().enumerate());
        let most = histograms().map(|(_, it)| it.len()).max()?.checked_sub(1)?;
        let (mut counted_on, mut looks, mut fragments) =
            (vec![vec![0.0; most + 1]; STRETCHES], 0.0_f64, 0.0_f64);
        for (stretch, histogram) in histograms() {
            for (count, objects) in histogram.iter().enumerate() {
                counted_on[stretch][count] += objects;
                (looks, fragments) = (looks + objects, fragments + objects * count as f64);
            }
        }
        let mut largest_first: Vec<_> = (0..first.limits.len()).collect();
        largest_first.sort_by_key(|&at| first.limits[at].1);
        let holder = |of: &Holder| Holder {
            share: of.share / (self.objects as f64 * (fragments / looks).max(1.0)),
            domains: largest_first.iter().map(|&at| of.domains[at]).collect(),
        };
        let limits = largest_first.iter().map(|&at| first.limits[at].0).collect();
        let fleet = Fleet::new(&first.census.fleet.iter().map(holder).collect::<Vec<_>>(), limits, most);

        let usual_exposure = self.mean_exposure_for_good().unwrap_or(expected_exposure);
        let hours_into = |time: Time| (time - first.scored.start).hours();
        let absence = |run: &ExposureLog, it: &log::Absence| {
            let so_far = (run.scored.end - it.start).hours();
            let exposure =
                exposure(run, it).unwrap_or(so_far.max(usual_exposure * f64::from(it.is_for_good)));
            Absence {
                start: hours_into(it.start),
                exposure,
                holder: holder(&it.holder),
                is_assumed: it.is_assumed,
            }
        };
        let of_run = |run: &ExposureLog| {
            run.absences.iter().filter(|it| is_wanted(it)).map(|it| absence(run, it)).collect()
        };
        let carried_over = |run: &ExposureLog| {
            let earlier = run.earlier.iter().filter(|it| is_wanted(it)).map(|it| absence(run, it));
            earlier.filter(|it| it.start + it.exposure >= 0.0).collect()
        };
        Some(Record {
            runs: self.runs.iter().map(of_run).collect(),
            carried_over: self.runs.iter().map(carried_over).collect(),
            hours: first.scored.length().hours(),
            counted_on,
            fleet,
            known: KnownRate {
                rate: self.assumed_rate(),
                exposure: usual_exposure,
                worth: WORTH_OF_ASSUMPTION,
            },
            check_hours: self.check_hours(),
            probe_hours: probe_interval(&first.moments.iter().map(|&it| hours_into(it)).collect::<Vec<_>>()),
            has_given_times: self.has_given_times,
        })
    }

    fn mean_exposure_for_good(&self) -> Option<f64> {
        let all = self.runs.iter().flat_map(|run| run.absences.iter().map(move |it| (run, it)));
        let ended = all
            .filter(|(_, it)| it.is_for_good)
            .filter_map(|(run, it)| Some((it.holder.share, exposure(run, it)?)));
        let (held, hours) =
            ended.fold((0.0, 0.0), |(held, sum), (own, hours)| (held + own, sum + own * hours));
        (held > 0.0).then(|| hours / held)
    }
}

/// In hours. `None` if the run ended first.
fn exposure(run: &ExposureLog, absence: &log::Absence) -> Option<f64> {
    let replaced = absence.given_up.map(|time| (time - absence.start).hours() + run.repair_hours_from(time));
    let back = absence.returned.filter(|_| !absence.is_for_good).map(|time| (time - absence.start).hours());
    replaced.into_iter().chain(back).reduce(f64::min)
}
