//! A plan in words, as a table and as a figure. Not part of the stable API.

use crate::chart::{Axis, Chart, Mark, Point, Series};
use crate::design::{self, code, loss};
use crate::text::{dollars, exact_percent, hours, number, percent};
use peertide_planner::{BestOfWidth, Candidate, Plan, code_name};

/// A smaller saving is within the noise of a scan.
const LEAST_SAVING_TOLD: f64 = 0.01;

pub const HEADER: [&str; 11] = [
    "",
    "Code",
    "Repair at\nmissing",
    "Placement",
    "Detector",
    "Available",
    "Lost a year",
    "Cost of a\nTB-month",
    "Stored",
    "Upload\nkbit/s",
    "Misses",
];

pub const WIDTHS_HEADER: [&str; 8] =
    ["Fragments", "Best", "Repair at", "Placement", "Detector", "Stored", "TB-month", ""];

pub const LEGEND: &str = "> marks the answer. The figures of the other designs come from small replays, and are unconfirmed. \
    * marks a design that meets the targets, where no other that does is cheaper in both storage and upload. \
    \"Lost a year\" is a share of the objects. \"Misses\" lists the targets that a design fails.";

fn is_same(a: &Candidate, b: &Candidate) -> bool {
    (a.code, &a.placement, &a.detector) == (b.code, &b.placement, &b.detector)
}

/// The answer first.
pub fn rows(plan: &Plan) -> Vec<Vec<String>> {
    let row = |(place, it): (usize, &Candidate)| {
        let is_on_frontier = plan.frontier.iter().any(|other| is_same(it, other));
        vec![
            [if place == 0 { ">" } else { "" }, if is_on_frontier { "*" } else { "" }].concat(),
            code(it),
            it.code.threshold.to_string(),
            it.placement.clone(),
            it.detector.clone(),
            percent(it.availability.value),
            loss(it.loss_per_year),
            dollars(it.cost_per_tb_month.value),
            format!("{:.2}×", it.storage_overhead.value),
            number(it.upload_kbit_s.value),
            it.misses.join(", "),
        ]
    };
    plan.finalists.iter().enumerate().map(row).collect()
}

/// What width buys. Limits with the same choice share a row.
pub fn width_rows(plan: &Plan) -> Vec<Vec<String>> {
    let has_same_choice = |a: &BestOfWidth, b: &BestOfWidth| match (&a.design, &b.design) {
        (Some(a), Some(b)) => is_same(a, b),
        (a, b) => a.is_none() && b.is_none(),
    };
    let row = |alike: &[BestOfWidth]| {
        let limits: Vec<_> = alike.iter().map(|it| it.most_fragments.to_string()).collect();
        let limit = format!("up to {}", limits.join(", "));
        let Some(it) = &alike[0].design else { return vec![limit, "none".into()] };
        vec![
            limit,
            code(it),
            format!("{} missing", it.code.threshold),
            it.placement.clone(),
            it.detector.clone(),
            format!("{:.2}×", it.storage_overhead.value),
            dollars(it.cost_per_tb_month.value),
            if plan.answer().is_some_and(|answer| is_same(it, answer)) {
                "the answer"
            } else {
                "unconfirmed"
            }
            .into(),
        ]
    };
    plan.by_width.chunk_by(has_same_choice).map(row).collect()
}

/// Why the recommendation is no cheaper.
fn reasons(plan: &Plan, best: &Candidate) -> String {
    let binding = match plan.binding_target {
        Some("survival") => " Surviving the loss of a domain is the target that binds.".into(),
        Some(target) => format!(" The {target} target binds."),
        None => " No target binds: less parity is impossible or saves nothing.".into(),
    };
    let cheaper = plan.cheapest.as_ref().filter(|_| plan.cheapest_saves >= LEAST_SAVING_TOLD).map(|it| {
        let difference = match () {
            () if it.placement != best.placement => format!(" with {} placement", it.placement),
            () if it.detector != best.detector => format!(" with {}", it.detector),
            () if it.code.data + it.code.parity <= best.code.data + best.code.parity => {
                format!(" repaired at {} missing", it.code.threshold)
            }
            () => String::new(),
        };
        format!(
            " The very cheapest, {}{difference}, would save {:.1}%.",
            code(it),
            100.0 * plan.cheapest_saves
        )
    });
    binding + &cheaper.unwrap_or_default()
}

/// What to run, or why nothing is recommended.
pub fn choice(plan: &Plan) -> String {
    if plan.interrupted {
        return interruption(plan);
    }
    let Some(best) = plan.answer() else {
        return "This trace cannot tell what to run, so there is no recommendation.".into();
    };
    let (targets, replay, policy) = (&plan.targets, &best.replay, design::name(best));
    let Some(&worst) = best.misses.first() else { return format!("Run {policy}.{}", reasons(plan, best)) };
    let remedy = match worst {
        "availability" if best.availability.value >= targets.availability => {
            "the replay is too short to be sure of it; use a longer trace or a lower target"
        }
        "survival" => "one failure domain holds too much of an object; add domains, or allow more storage",
        "storage" => "allow more storage, or lower a target",
        "upload" => "allow more upload, or store less",
        _ if replay.repairs_unfinished > replay.repairs_finished => {
            "links are saturated; give the peers more upload, or store less"
        }
        _ => "ease that target, or add peers",
    };
    format!(
        "Nothing tried gives {}% availability and a yearly loss of at most {:e} within the limits. The nearest is {policy}. \
         It misses {worst} by the most: {remedy}.",
        exact_percent(targets.availability),
        targets.loss_per_year
    )
}

fn interruption(plan: &Plan) -> String {
    let Some(best) = &plan.unconfirmed else {
        return "The plan was interrupted before it had replayed any design, and wrote no files.".into();
    };
    let verdict = best.misses.first().map_or(String::new(), |worst| format!(", and it misses {worst}"));
    format!(
        "Unconfirmed: the plan was interrupted, and wrote no files. The best design so far is {}{verdict}. Its figures \
         rest on one small replay; let the plan finish before you rely on them.",
        design::name(best)
    )
}

pub fn backtest(plan: &Plan) -> Option<String> {
    let (test, answer) = (plan.backtest.as_ref()?, plan.answer()?);
    let subject = match test.code == answer.code {
        true => "this design".into(),
        false => code_name(test.code.data, test.code.parity),
    };
    let miss = |name: &&str| match *name {
        "survival" => "missed the target of surviving any one domain".into(),
        "loss" => format!("missed the loss target (with {} a year)", loss(test.loss_per_year)),
        _ => format!("missed the availability target (with {})", percent(test.availability.value)),
    };
    let outcome = match (test.misses.is_empty(), test.untested.is_empty()) {
        (true, true) => "met the availability and loss targets".into(),
        (true, false) => "met the availability target".into(),
        _ => test.misses.iter().map(miss).collect::<Vec<_>>().join(" and "),
    };
    let untested = match test.untested.is_empty() {
        true => "",
        false => " It could not test the loss, since that time was too short to see peers leave for good.",
    };
    Some(format!(
        "Back-test: on earlier churn the search chose {subject}, which then {outcome} in {} that it had not seen.{untested}",
        hours(test.tested_hours)
    ))
}

pub(crate) fn chart(plan: &Plan) -> Chart {
    let series = |name: &str, mark, candidates: &mut dyn Iterator<Item = &Candidate>| {
        let point = |it: &Candidate| Point {
            label: Some(format!(
                "{}, {}, {}: {}",
                code(it),
                it.placement,
                it.detector,
                percent(it.availability.value)
            )),
            ..Point::from((it.storage_overhead.value, it.upload_kbit_s.value))
        };
        Series { name: name.into(), mark, points: candidates.map(point).collect() }
    };
    // A dot under another series' dot would leave the legend with an entry that cannot be seen.
    let costs = |it: &Candidate| (it.storage_overhead.value, it.upload_kbit_s.value);
    let is_drawn = |it: &Candidate| {
        plan.recommendation.iter().chain(&plan.frontier).any(|drawn| costs(drawn) == costs(it))
    };
    let mut meeting = plan.finalists.iter().filter(|it| it.meets_targets && !is_drawn(it));
    let largest = |cost: fn(&Candidate) -> f64| 1.1 * plan.finalists.iter().map(cost).fold(0.0, f64::max);
    Chart::new(
        Axis::linear("Bytes stored for each byte of data", largest(|it| it.storage_overhead.value), number),
        Axis::linear("Upload of a peer (kbit/s)", largest(|it| it.upload_kbit_s.value), number),
        vec![
            series("Recommended", Mark::Dots, &mut plan.recommendation.iter()),
            series("Cheapest for its storage", Mark::Joined, &mut plan.frontier.iter()),
            series("Seems to meet the targets", Mark::Dots, &mut meeting),
            series("Misses a target", Mark::Dots, &mut plan.finalists.iter().filter(|it| !it.meets_targets)),
        ],
    )
}

pub fn frontier_svg(plan: &Plan) -> String {
    let label = if plan.trace.synthetic.is_some() { " (synthetic churn)" } else { "" };
    chart(plan).drawing().to_svg(&format!("Storage against upload, by replay{label}"))
}
