//! Each figure of the report, or the reason why the trace cannot give it.

use crate::chart::{Axis, Chart, Mark, Point, Series};
use crate::text::{number, percent};
use crate::week_map;
use maud::{Markup, html};
use peertide_analyzer::{Analysis, CcdfPoint, Fits};
use peertide_planner::{Entry, Study};

fn figure(title: &str, caption: &str, body: Markup) -> Markup {
    html! { figure { h3 { (title) } (body) figcaption { (caption) } } }
}

fn chart(title: &str, caption: &str, chart: Chart) -> Markup {
    figure(title, caption, chart.render(title))
}

fn unsupported(title: &str, reason: &str) -> Markup {
    figure(title, reason, html! {})
}

pub(crate) fn frontier(plan: &peertide_planner::Plan) -> Markup {
    let caption = "Each dot is a code and a policy, as replayed. Lower and further left is cheaper.";
    chart("Storage against upload", caption, crate::plan::chart(plan))
}

pub(crate) fn cost_against_availability(study: &Study) -> Markup {
    let unavailability = |entry: &Entry| 1.0 - entry.score.availability;
    let point = |entry: &Entry| {
        let score = &entry.score;
        let (available, upload) = (percent(score.availability), number(score.upload_kbit_s));
        Point {
            label: Some(format!(
                "{}, {}, {}: {available} for {upload} kbit/s",
                entry.code(),
                score.placement,
                score.detector
            )),
            hollow: score.detector.is_oracle(),
            ..Point::from((unavailability(entry), score.upload_kbit_s))
        }
    };
    let series = study.replays.iter().take(1).flat_map(|settings| &settings.placements).map(|placement| {
        let name = placement.to_string();
        let points = study
            .results
            .iter()
            .filter(|entry| entry.score.placement.to_string() == name)
            .map(point)
            .collect();
        Series { name, mark: Mark::Dots, points }
    });
    let allowed = 1.0 - study.availability_goal;
    let uploads = study.results.iter().map(|entry| entry.score.upload_kbit_s);
    let floor = uploads.clone().fold(0.0, f64::max) / 1000.0;
    let x = Axis::logarithmic(
        "Time unreadable",
        study.results.iter().map(unavailability).chain([allowed]),
        allowed / 999.0,
        percent,
    );
    let mut plot =
        Chart::new(x, Axis::logarithmic("Upload a peer (kbit/s)", uploads, floor, number), series.collect());
    plot.rule = Some((allowed, "goal"));
    let caption = "One dot for each row of the table; lower and further left is better. Hollow dots use the oracle. \
                   A value below an axis is drawn at its edge.";
    chart("Cost against availability", caption, plot)
}

pub(crate) fn online(analysis: &Analysis) -> Markup {
    let (unit, hours) = match analysis.trace.span_hours {
        48.0.. => ("Days", 24.0),
        2.0.. => ("Hours", 1.0),
        _ => ("Minutes", 1.0 / 60.0),
    };
    let steps = analysis.online.iter();
    let largest = steps.clone().map(|step| step.up.max(step.unknown)).fold(0.0, f64::max);
    let mut series = vec![Series::line("up", steps.clone().map(|step| (step.hours / hours, step.up)))];
    if analysis.trace.unknown_fraction > 0.0 {
        series.push(Series::line("not watched", steps.map(|step| (step.hours / hours, step.unknown))));
    }
    let x = Axis::linear(&format!("{unit} from the start"), analysis.trace.span_hours / hours, number);
    let caption = "A sudden dip that reverses at once is more likely the prober's fault than the peers'.";
    chart("Peers online", caption, Chart::new(x, Axis::linear("Peers", largest * 1.05, number), series))
}

pub(crate) fn availability_distribution(analysis: &Analysis) -> Markup {
    let points = analysis
        .availability_percentiles
        .iter()
        .zip(0..)
        .map(|(&share, rank)| (share, f64::from(rank) / 100.0));
    let (x, y) = (
        Axis::linear("A peer's availability", 1.0, percent),
        Axis::linear("Peers at or below", 1.0, percent),
    );
    let caption = "Each peer's up time over the time in which its state is known.";
    chart("Availability of peers", caption, Chart::new(x, y, vec![Series::line("peers", points)]))
}

pub(crate) fn week(analysis: &Analysis) -> Markup {
    const TITLE: &str = "The week";
    if analysis.trace.span_hours < 24.0 {
        return unsupported(TITLE, "The trace is shorter than a day, so it shows no rhythm.");
    }
    let wall_clock = analysis.trace.start.is_some();
    let caption = match wall_clock {
        true => "The share of peers up in each hour of the week: all peers' availability tables, pooled.",
        false => {
            "The share of peers up in each hour of the week. The trace has no wall clock, so the weekdays are unknown."
        }
    };
    figure(TITLE, caption, week_map::render(&analysis.weekly_availability, wall_clock))
}

/// `noun` is "Sessions" or "Outages".
pub(crate) fn ccdf(title: &str, noun: &str, points: &[CcdfPoint], fits: Option<&Fits>) -> Markup {
    let known: Vec<_> =
        points.iter().filter(|point| point.kaplan_meier.is_some() && point.completed.is_some()).collect();
    if known.len() < 2 {
        return unsupported(
            title,
            &format!("Too few {} both began and ended within the trace.", noun.to_lowercase()),
        );
    }
    let known = known.iter();
    let estimates = known
        .clone()
        .filter_map(|it| Some(Point { interval: it.interval, ..Point::from((it.hours, it.kaplan_meier?)) }));
    let series = vec![
        Series::line("Kaplan–Meier", estimates),
        Series::line("completed only", known.clone().filter_map(|it| Some((it.hours, it.completed?)))),
        Series::line(
            "best fit",
            known.clone().filter_map(|it| Some((it.hours, fits?.best().survival(it.hours)))),
        ),
    ];
    let shares = known.clone().filter_map(|it| it.kaplan_meier).map(|share| share / 3.0).chain([1.0]);
    let y = Axis::logarithmic(&format!("{noun} that last longer"), shares, 1e-5, percent);
    let caption = "Kaplan–Meier, with its 95% band, also counts those that the trace cuts short. Leaving them out \
                   understates the long ones.";
    chart(title, caption, Chart::new(Axis::durations("Length", known.map(|it| it.hours)), y, series))
}

pub(crate) fn permanence(analysis: &Analysis) -> Markup {
    const TITLE: &str = "Gone for good? F(d)";
    let points = analysis.permanence.iter();
    let empirical = points
        .clone()
        .filter_map(|it| Some(Point { interval: it.interval, ..Point::from((it.hours, it.empirical?)) }));
    let series = vec![
        Series::line("empirical", empirical),
        Series::line("exponential", points.clone().filter_map(|it| Some((it.hours, it.exponential?)))),
        Series::line("best fit", points.clone().filter_map(|it| Some((it.hours, it.fitted?)))),
    ];
    if series.iter().all(|series| series.points.is_empty()) {
        return unsupported(TITLE, "The trace has too few outages to tell.");
    }
    let caption = format!(
        "The chance that a peer which has been away this long does not return: within {} for the empirical and \
         exponential curves, and ever for the fit.",
        analysis.permanent_after.to_rounded_string()
    );
    let (x, y) =
        (Axis::durations("Time away, d", points.map(|it| it.hours)), Axis::linear("F(d)", 1.0, percent));
    chart(TITLE, &caption, Chart::new(x, y, series))
}
