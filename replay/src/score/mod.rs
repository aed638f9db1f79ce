//! Scores of one combination of policies.

mod meter;
mod ratio;

use crate::{Detector, Placement};
use meter::Tally;
pub(crate) use meter::{Meter, Run};
use peertide_trace::Span;
use ratio::Ratio;
use serde::Serialize;

/// With no event seen, the expected number is below this at 95% confidence: −ln 0.05.
const RULE_OF_THREE: f64 = 3.0;

/// How one placement did with one detector, over all runs. Shares are fractions.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The placement policy.
    pub placement: Placement,
    /// The failure detector.
    pub detector: Detector,
    /// The share of the time that an object has `data` fragments online, where that is known.
    pub availability: f64,
    /// Objects lost for each object-year at risk. If none was, only the interval is informative.
    pub loss_per_year: f64,
    /// Objects lost, summed over the runs.
    pub objects_lost: usize,
    /// The mean time between hours in which data is lost; `None` if none was.
    pub mttdl_hours: Option<f64>,
    /// The mean time from ordering a repair to its last fragment; `None` if none finished.
    pub repair_hours: Option<f64>,
    /// Repairs done, summed over the runs.
    pub repairs_finished: usize,
    /// Repairs still open at the end, summed over the runs. They are not in `repair_hours`.
    pub repairs_unfinished: usize,
    /// The mean upload of a peer, over all that have joined and not left for good.
    pub upload_kbit_s: f64,
    /// Fragments made for each object in a day.
    pub repairs_per_object_day: f64,
    /// The share of the detector's estimates of remaining fragments that were exactly right.
    pub estimate_accuracy: f64,
    /// The mean number of an object's fragments on peers that are online or will return.
    pub mean_remaining: f64,
    /// The fullest peer's fragments over the mean peer's, at the end; `None` if nothing is left.
    pub load_skew: Option<f64>,
    /// 95% intervals.
    pub intervals: Intervals,
}

/// The low and high ends of the 95% interval of each figure of that name in [`Score`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented in Score")]
pub struct Intervals {
    pub availability: [f64; 2],
    pub loss_per_year: [f64; 2],
    /// The high end may be infinite, which is `null` in JSON.
    pub mttdl_hours: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repair_hours: Option<[f64; 2]>,
    pub upload_kbit_s: [f64; 2],
    pub repairs_per_object_day: [f64; 2],
    pub estimate_accuracy: [f64; 2],
    pub mean_remaining: [f64; 2],
}

impl Score {
    pub(crate) fn of(placement: Placement, detector: Detector, check_every: Span, runs: &[Run]) -> Self {
        let total = |part: fn(&Tally) -> f64| runs.iter().flat_map(|run| &run.batches).map(part).sum::<f64>();
        let ratio = |parts: fn(&Tally) -> (f64, f64)| {
            Ratio::of(runs, parts).expect("a replay starts with intact objects on members, and has a check")
        };
        let availability = ratio(|it| (it.available_hours, it.decided_hours));
        let upload = ratio(|it| (it.bits_sent / 1000.0, it.member_hours * 3600.0));
        let repairs = ratio(|it| (it.fragments_made, it.object_hours / 24.0));
        let accuracy = ratio(|it| (it.correct_estimates, it.estimates));
        let remaining = ratio(|it| (it.remaining_hours, it.object_hours));
        let repair_hours = Ratio::of(runs, |it| (it.repair_hours, it.repairs));

        // Rare losses leave the batches looking certain. So allow for three unseen events, each
        // as large as this placement makes them. More runs meet the same churn, and rule out no more.
        let unseen = RULE_OF_THREE * runs.len() as f64;
        let loss = ratio(|it| (it.losses, it.intact_hours / Span::YEAR.hours()));
        let burst = runs.iter().map(|run| run.burst).fold(1.0, f64::max);
        let unseen_loss = unseen * burst * Span::YEAR.hours() / total(|it| it.intact_hours);
        let unseen_outage = unseen * burst * check_every.hours() / total(|it| it.decided_hours);
        let events = ratio(|it| (it.loss_events, it.hours));
        let most_events = events.high.max(events.value + unseen / total(|it| it.hours));

        let skews = runs.iter().map(|run| run.load_skew).sum::<Option<f64>>();
        Self {
            placement,
            detector,
            availability: availability.value,
            loss_per_year: loss.value,
            objects_lost: total(|it| it.losses) as usize,
            mttdl_hours: (events.value > 0.0).then(|| 1.0 / events.value),
            repair_hours: repair_hours.map(|ratio| ratio.value),
            repairs_finished: total(|it| it.repairs) as usize,
            repairs_unfinished: runs.iter().map(|run| run.unfinished_repairs).sum(),
            upload_kbit_s: upload.value,
            repairs_per_object_day: repairs.value,
            estimate_accuracy: accuracy.value,
            mean_remaining: remaining.value,
            load_skew: skews.map(|sum| sum / runs.len() as f64),
            intervals: Intervals {
                availability: [
                    availability.low.min(availability.value - unseen_outage).max(0.0),
                    availability.high.min(1.0),
                ],
                loss_per_year: [loss.low, loss.high.max(loss.value + unseen_loss)],
                mttdl_hours: [1.0 / most_events, 1.0 / events.low],
                repair_hours: repair_hours.map(Ratio::interval),
                upload_kbit_s: upload.interval(),
                repairs_per_object_day: repairs.interval(),
                estimate_accuracy: accuracy.share_interval(),
                mean_remaining: remaining.interval(),
            },
        }
    }
}
