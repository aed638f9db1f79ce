//! A plan in words, as a table and as a figure. Not part of the stable API.

use crate::chart::{Axis, Chart, Mark, Point, Series};
use crate::text::{bytes, count, exact_percent, number, or_missing, percent};
use peertide_planner::{Candidate, Evidence, Plan, code_name, rough};

pub const HEADER: [&str; 10] = [
    "",
    "Code",
    "Repair at\nmissing",
    "Placement",
    "Detector",
    "Available\n(replay)",
    "Lost a year",
    "Stored\n(replay)",
    "Upload kbit/s\n(replay)",
    "Misses",
];

pub const LEGEND: &str = "> is the answer. * is on the frontier: it meets both targets, and no other that does is \
    cheaper in both storage and upload. \"Lost a year\" is for each object-year. Upload includes the \
    repairs left owing at the end of the replay.";

fn code(candidate: &Candidate) -> String {
    code_name(candidate.code.data, candidate.code.parity)
}

fn loss(candidate: &Candidate) -> String {
    let figure = candidate.loss_per_year;
    let bound = if figure.value > candidate.replay.loss_per_year { "< " } else { "" };
    match figure.source {
        Evidence::Replay => format!("{bound}{} (replay)", rough(figure.value)),
        _ => format!("{} (model)", rough(figure.value)),
    }
}

fn is_same(a: &Candidate, b: &Candidate) -> bool {
    (a.code, &a.placement, &a.detector) == (b.code, &b.placement, &b.detector)
}

/// The frontier by storage, and then the other finalists.
pub fn rows(plan: &Plan) -> Vec<Vec<String>> {
    let is_on_frontier = |it: &Candidate| plan.frontier.iter().any(|other| is_same(it, other));
    let all = plan.frontier.iter().chain(plan.finalists.iter().filter(|it| !is_on_frontier(it)));
    let row = |it: &Candidate| {
        let is_answer = plan.answer().is_some_and(|answer| is_same(answer, it));
        vec![
            [if is_answer { ">" } else { "" }, if is_on_frontier(it) { "*" } else { "" }].concat(),
            code(it),
            it.code.threshold.to_string(),
            it.placement.clone(),
            it.detector.clone(),
            percent(it.availability.value),
            loss(it),
            format!("{:.2}×", it.storage_overhead.value),
            number(it.upload_kbit_s.value),
            it.misses.join(", "),
        ]
    };
    all.map(row).collect()
}

/// The answer, and then each disagreement between replay and model, as paragraphs.
pub fn verdict(plan: &Plan) -> Vec<String> {
    let answer = Verdict::of(plan).map(|it| [it.choice, it.cost, it.confidence].join(" "));
    answer.into_iter().chain(plan.answer().into_iter().flat_map(|it| it.disagreements.clone())).collect()
}

/// A plan's answer in sentences.
pub(crate) struct Verdict {
    pub choice: String,
    pub cost: String,
    pub confidence: String,
}

impl Verdict {
    pub fn of(plan: &Plan) -> Option<Self> {
        let best = plan.answer()?;
        let cost = format!(
            "It stores {:.2} times the data's size, and its repairs take {} kbit/s of upload a peer, for {} of data. The fullest \
             peer holds {} times the mean.",
            best.replay.storage_overhead,
            number(best.upload_kbit_s.value),
            bytes(best.settings.objects as f64 * best.settings.object_size.bytes() as f64),
            or_missing(best.replay.load_skew, number),
        );
        let measured = best.replay.upload_kbit_s;
        let owed = (best.upload_kbit_s.value > 1.25 * measured).then(|| {
            format!(
                " The replay measured {} kbit/s; the rest is for repairs that fall after its end.",
                number(measured)
            )
        });
        let cost = cost + &owed.unwrap_or_default();
        Some(Self { choice: choice(plan, best), cost, confidence: confidence(plan, best) })
    }
}

fn choice(plan: &Plan, best: &Candidate) -> String {
    let (targets, replay) = (&plan.targets, &best.replay);
    let goals = format!(
        "{}% availability and a yearly loss of at most {:e}",
        exact_percent(targets.availability),
        targets.loss_per_year
    );
    let policy = format!(
        "{}{} with {} placement and the {} detector, repaired at {} missing",
        code(best),
        if best.code.data > 1 { " erasure coding" } else { "" },
        best.placement,
        best.detector,
        best.code.threshold
    );
    match best.misses.first() {
        None => format!("For {goals}, run {policy}."),
        Some(&worst) => {
            let remedy = match worst {
                "availability" if best.availability.value >= targets.availability => {
                    "the replay is too short to be sure of it; use a longer trace or a lower target"
                }
                "storage" => "allow more storage, or lower a target",
                "upload" => "allow more upload, or store less",
                _ if replay.repairs_unfinished > replay.repairs_finished => {
                    "give the peers more upload, or store less"
                }
                _ => "ease that target, or add peers",
            };
            format!(
                "Nothing tried gives {goals} within the limits. The nearest is {policy}. What binds is {worst}: {remedy}."
            )
        }
    }
}

fn confidence(plan: &Plan, best: &Candidate) -> String {
    let replay = &best.replay;
    let losses = match best.loss_per_year.source {
        Evidence::Replay => format!("The yearly loss is {}", loss(best)),
        _ => format!(
            "The replay lost {}, and cannot measure so rare an event; the yearly loss is {}, for peers that leave \
             independently",
            count(replay.objects_lost, "object"),
            loss(best)
        ),
    };
    let reliance = match best.model.availability {
        modelled if modelled < plan.targets.availability && replay.availability > modelled => format!(
            " On peers picked at random, a model gives only {} in the long run, so check the answer as the trace grows.",
            percent(modelled)
        ),
        _ => String::new(),
    };
    format!(
        "In a replay of {} that the policies had not seen, objects were readable {} of the time (at least {} at 95% \
         confidence).{reliance} {losses}.",
        best.settings.duration.unwrap_or_default().to_rounded_string(),
        percent(replay.availability),
        percent(replay.intervals.availability[0]),
    )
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
    let largest = |cost: fn(&Candidate) -> f64| 1.1 * plan.finalists.iter().map(cost).fold(0.0, f64::max);
    Chart::new(
        Axis::linear("Bytes stored for each byte of data", largest(|it| it.storage_overhead.value), number),
        Axis::linear("Upload of a peer (kbit/s)", largest(|it| it.upload_kbit_s.value), number),
        vec![
            series("Recommended", Mark::Dots, &mut plan.recommendation.iter()),
            series("Frontier", Mark::Joined, &mut plan.frontier.iter()),
            series("Meets the targets", Mark::Dots, &mut plan.finalists.iter().filter(|it| it.meets_targets)),
            series("Misses a target", Mark::Dots, &mut plan.finalists.iter().filter(|it| !it.meets_targets)),
        ],
    )
}

pub fn frontier_svg(plan: &Plan) -> String {
    let label = if plan.trace.synthetic.is_some() { " (synthetic churn)" } else { "" };
    chart(plan).drawing().to_svg(&format!("Storage against upload, by replay{label}"))
}
