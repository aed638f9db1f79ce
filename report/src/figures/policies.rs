//! The figures that come from replays.

use super::Content;
use crate::chart::{Axis, Chart, Mark, Point, Series};
use crate::design;
use crate::text::{self, loss_rate, number, or_missing, percent};
use peertide_planner::{AtBandwidth, Candidate, Cost, Entry, PeerLoad, Plan, Study};

const NO_RACE: &str = "The trace cannot support a replay; the warnings say why.";

fn plan(study: &Study) -> Result<&Plan, &'static str> {
    if study.plan.as_ref().is_some_and(|plan| plan.answer().is_none()) {
        return Err("This trace cannot tell what to run, so nothing was searched.");
    }
    study.plan.as_ref().ok_or(if study.results.is_empty() {
        NO_RACE
    } else {
        "There is no plan; the warnings say why."
    })
}

pub(super) fn cost_against_availability(study: &Study) -> Result<Content, String> {
    let placements = &study.replays.first().ok_or(NO_RACE)?.placements;
    let unavailability = |entry: &Entry| 1.0 - entry.score.availability;
    let point = |entry: &Entry| {
        let score = &entry.score;
        let (available, upload) = (percent(score.availability), number(score.upload_kbit_s));
        let policy = format!("{}, {}, {}", entry.code(), score.placement, score.detector);
        Point {
            label: Some(format!("{policy}: {available} for {upload} kbit/s")),
            hollow: score.detector.is_oracle(),
            ..Point::from((unavailability(entry), score.upload_kbit_s))
        }
    };
    let series = placements.iter().map(|placement| {
        let own = study.results.iter().filter(|entry| entry.score.placement == *placement);
        Series { points: own.map(point).collect(), name: placement.to_string(), mark: Mark::Dots }
    });
    let allowed = 1.0 - study.availability_goal;
    let uploads = study.results.iter().map(|entry| entry.score.upload_kbit_s);
    let floor = uploads.clone().fold(0.0, f64::max) / 1000.0;
    let unreadable = study.results.iter().map(unavailability).chain([allowed]);
    let x = Axis::logarithmic("Time unreadable", unreadable, allowed / 999.0, percent);
    let mut chart = Chart::new(
        x,
        Axis::logarithmic("Upload of a peer (kbit/s)", uploads, floor, number),
        series.collect(),
    );
    chart.rule = Some((allowed, "goal"));
    let caption = "One dot for each row of the table; lower and further left is better. Hollow dots use the oracle. \
                   A value below an axis is drawn at its edge.";
    Ok(Content::of_chart(&chart, ["share_unreadable", "upload_kbit_s"], caption))
}

pub(super) fn cost_against_safety(study: &Study) -> Result<Content, String> {
    let plan = plan(study)?;
    let cost = |it: &Candidate| it.cost(plan.targets.minimize);
    // A design that never repairs has no cost to compare with.
    let unit = plan.answer().map(cost).filter(|&cost| cost > 0.0).unwrap_or(1.0);
    let point = |it: &Candidate| Point {
        label: Some(format!(
            "{}: {} available, yearly loss {}",
            design::name(it),
            percent(it.availability.value),
            design::loss(it.loss_per_year)
        )),
        ..Point::from((1.0 - it.availability.value, cost(it) / unit))
    };
    let (answer, others) = plan.finalists.split_at(usize::from(plan.recommendation.is_some()));
    let series = |name: &str, designs: &[Candidate], is_shown: fn(&Candidate) -> bool| Series {
        name: name.into(),
        mark: Mark::Dots,
        points: designs.iter().filter(|it| is_shown(it)).map(point).collect(),
    };
    let series = vec![
        series("Recommended", answer, |_| true),
        series("Loses too much", others, |it| it.misses.contains(&"loss")),
        series("Seems to meet the targets", others, |it| it.meets_targets),
        series("Misses another target", others, |it| !it.meets_targets && !it.misses.contains(&"loss")),
    ];
    let (points, allowed) = (series.iter().flat_map(|it| &it.points), 1.0 - plan.targets.availability);
    let unreadable = points.clone().map(|it| it.at.0).chain([allowed * 2.0]);
    let x = Axis::logarithmic("Time unreadable", unreadable, allowed / 999.0, percent);
    let y =
        Axis::linear("Cost (the answer is 1)", 1.1 * points.map(|it| it.at.1).fold(0.0, f64::max), number);
    let mut chart = Chart::new(x, y, series);
    chart.rule = Some((allowed, "target"));
    let caption = format!(
        "Each dot is the best design of a width or of a policy. Further left is safer, and lower is cheaper. Cost is {}. \
         A dot on the left edge may lie beyond it.",
        match plan.targets.minimize {
            Cost::Storage => "storage",
            Cost::Upload => "repair upload",
            Cost::Both => "storage times repair upload",
            _ => "the price of a usable TB-month",
        }
    );
    Ok(Content::of_chart(&chart, ["share_unreadable", "cost_over_answer"], caption))
}

pub(super) fn frontier(study: &Study) -> Result<Content, String> {
    let caption = "The same designs, by their two costs. Lower and further left is cheaper.";
    Ok(Content::of_chart(&crate::plan::chart(plan(study)?), ["storage_overhead", "upload_kbit_s"], caption))
}

pub(super) fn load(study: &Study) -> Result<Content, String> {
    plan(study)?;
    let last = study.load.last().ok_or("No peer held or sent anything in the replay.")?;
    let series = |name: &str, bytes: fn(&PeerLoad) -> f64| {
        let loaded = study.load.iter().filter(|it| bytes(it) > 0.0);
        let mut series = Series::line(name, loaded.map(|it| (it.rank as f64, bytes(it))));
        for point in &mut series.points {
            point.label = Some(format!("{name}: {} at rank {}", text::bytes(point.at.1), point.at.0));
        }
        series
    };
    let series = vec![
        series("stored at the end", |it| it.stored_bytes),
        series("sent for repairs", |it| it.sent_bytes),
    ];
    let sizes = series.iter().flat_map(|it| &it.points).map(|it| it.at.1);
    let y = Axis::logarithmic("Bytes", sizes, 1.0, text::bytes);
    let x =
        Axis::logarithmic("Peers, the most loaded first", [1.0, last.rank as f64].into_iter(), 1.0, number);
    let caption =
        "What each peer stored and sent in one run of the answer. A flat line would be an even load.";
    Ok(Content::of_chart(&Chart::new(x, y, series), ["rank", "bytes"], caption))
}

/// A rule marks the mean upload that the answer needs. `y` is given all values to be drawn.
fn against_bandwidth(
    study: &Study,
    point: impl Fn(&AtBandwidth) -> Point,
    y: impl FnOnce(Vec<f64>) -> Axis,
) -> Result<Chart, String> {
    let need = plan(study)?.answer().map_or(0.0, |answer| answer.upload_kbit_s.value);
    if study.bandwidth.is_empty() {
        return Err(
            "Neither the answer nor the weakest policy compared made a repair, so bandwidth made no difference."
                .into(),
        );
    }
    let series = study.bandwidth.chunk_by(|a, b| a.is_answer == b.is_answer).map(|caps| {
        let AtBandwidth { is_answer, code, replay, .. } = &caps[0];
        let role = if *is_answer { "the answer" } else { "weakest compared" };
        let name = format!("{role}: {code}, {}, {}", replay.placement, replay.detector);
        Series { name, mark: Mark::Joined, points: caps.iter().map(&point).collect() }
    });
    let series: Vec<_> = series.collect();
    let points = series.iter().flat_map(|it| &it.points);
    let x =
        Axis::logarithmic("Each peer's upload link (kbit/s)", points.clone().map(|it| it.at.0), 0.0, number);
    let y = y(points.flat_map(|it| [it.at.1, it.band().map_or(0.0, |ends| ends[1])]).collect());
    let mut chart = Chart::new(x, y, series);
    chart.rule = Some((need, "the answer's mean need"));
    Ok(chart)
}

pub(super) fn loss_against_bandwidth(study: &Study) -> Result<Content, String> {
    let point = |AtBandwidth { cap_kbit_s, replay, .. }: &AtBandwidth| {
        let (interval, is_unseen) = (replay.intervals.loss_per_year, replay.objects_lost == 0);
        let words = match is_unseen {
            true => format!("none seen, and up to {}", loss_rate(interval[1])),
            false => format!("{} lost", loss_rate(replay.loss_per_year)),
        };
        let label = Some(format!("{cap_kbit_s} kbit/s: {words} a year"));
        Point { at: (*cap_kbit_s, replay.loss_per_year), interval: Some(interval), label, hollow: is_unseen }
    };
    let y = |rates: Vec<f64>| {
        Axis::linear("Objects lost a year", 1.05 * rates.into_iter().fold(0.0, f64::max), percent)
    };
    let chart = against_bandwidth(study, point, y)?;
    let unseen = study.bandwidth.iter().filter(|it| it.replay.objects_lost == 0);
    let bound = unseen.clone().map(|it| it.replay.intervals.loss_per_year[1]).reduce(f64::max).map(loss_rate);
    let caption = match bound {
        Some(bound) if unseen.count() == study.bandwidth.len() => {
            let slowest = study.bandwidth[0].cap_kbit_s;
            return Err(format!(
                "Nothing was lost at any upload down to {slowest} kbit/s. A replay of this length can only bound the loss, at {bound} a year."
            ));
        }
        Some(bound) => format!(
            "One run at each speed, with a 95% band. At a hollow dot nothing was lost, but a replay of this length cannot \
             rule out {bound} a year."
        ),
        None => "One run at each speed, with a 95% band.".into(),
    };
    Ok(Content::of_chart(&chart, ["cap_kbit_s", "loss_per_year"], caption))
}

pub(super) fn availability_against_bandwidth(study: &Study) -> Result<Content, String> {
    let point = |AtBandwidth { cap_kbit_s, replay, .. }: &AtBandwidth| {
        let ([low, high], repair) =
            (replay.intervals.availability, or_missing(replay.repair_hours, text::hours));
        Point {
            interval: Some([1.0 - high, 1.0 - low]),
            label: Some(format!(
                "{cap_kbit_s} kbit/s: {} available, repairs took {repair}",
                percent(replay.availability)
            )),
            ..Point::from((*cap_kbit_s, 1.0 - replay.availability))
        }
    };
    let floor = (1.0 - study.availability_goal) / 999.0;
    let y = |shares: Vec<f64>| Axis::logarithmic("Time unreadable", shares.into_iter(), floor, percent);
    let caption =
        "One run at each speed, with a 95% band. Where a line levels off, more upload buys nothing.";
    Ok(Content::of_chart(&against_bandwidth(study, point, y)?, ["cap_kbit_s", "share_unreadable"], caption))
}
