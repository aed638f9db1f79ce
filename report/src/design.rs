//! One assessed design in words and as a table. Not part of the stable API.

use crate::text::{bytes, count, exact_percent, number, or_missing, percent, spread};
use peertide_analyzer::Summary;
use peertide_planner::{
    Assessment, Candidate, Change, Confidence, Evidence, Figure, Strength, Targets, code_name, rough,
};
use peertide_trace::Size;

pub const FIGURES_HEADER: [&str; 4] = ["", "In the long run", "95% interval", "Target"];
/// So many reasons, and as many remedies, are told unless all are asked for.
const BRIEF: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Met,
    MetByModel,
    NotAssured,
    Missed,
}

impl Verdict {
    fn words(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::MetByModel => "met by a model",
            Self::NotAssured => "not assured",
            Self::Missed => "missed",
        }
    }
}

/// One of a design's four figures.
pub(crate) struct FigureRow {
    pub label: String,
    pub value: String,
    /// Empty for a bound.
    pub interval: String,
    pub target: Option<(String, Verdict)>,
}

impl FigureRow {
    pub fn verdict(&self) -> Option<Verdict> {
        self.target.as_ref().map(|(_, verdict)| *verdict)
    }

    pub fn target_in_words(&self) -> Option<String> {
        self.target.as_ref().map(|(goal, verdict)| format!("{goal}, {}", verdict.words()))
    }
}

pub(crate) fn code(design: &Candidate) -> String {
    code_name(design.code.data, design.code.parity)
}

pub fn name(design: &Candidate) -> String {
    format!(
        "{}{} with {} placement and the {} detector, repaired at {} missing{}",
        code(design),
        if design.code.data > 1 { " erasure coding" } else { "" },
        design.placement,
        design.detector,
        design.code.threshold,
        spread(&design.settings).map(|limits| format!(", with {limits}")).unwrap_or_default()
    )
}

/// What [`name`] means, for a reader who has not met the terms.
pub fn in_plain_words(design: &Candidate) -> String {
    let (data, width) = (design.code.data, design.code.data + design.code.parity);
    let (storing, piece) = match data {
        1 => (format!("Each object is kept on {}.", count(width, "peer")), "replica"),
        _ => (format!("Each object is cut into {width} fragments, and any {data} restore it."), "fragment"),
    };
    format!(
        "{storing} The placement chooses the peers, and the detector decides when an absent peer is gone. Repair starts once {} \
         missing.",
        count(design.code.threshold, piece) + if design.code.threshold == 1 { " is" } else { " are" },
    )
}

/// What to change for a system to meet its targets, as the last words of its assessment.
pub fn change(Assessment { confidence, design, change, .. }: &Assessment) -> String {
    let Some(Change { flags, design: changed, .. }) = change else {
        return match design.misses[..] {
            _ if confidence.evidence == Strength::None => "This trace cannot tell which change would meet the targets.",
            [] => "No change is needed to meet the targets. `peertide plan` looks for a cheaper design.",
            _ => "No change of the parity, the threshold or the timeout alone meets the targets. `peertide plan` searches more widely.",
        }
        .into();
    };
    format!(
        "The cheapest change that meets the targets is {flags}. Then {} is available and the share lost a year is {}{}, for \
         {:.2}× storage and {} kbit/s of upload.",
        percent(changed.availability.value),
        loss(changed.loss_per_year),
        if changed.loss_rests_on_model { " (a model says that it meets the target)" } else { "" },
        changed.storage_overhead.value,
        number(changed.upload_kbit_s.value)
    )
}

pub(crate) fn loss(figure: Figure) -> String {
    match figure {
        _ if figure.value.is_nan() => "cannot tell".into(),
        Figure { is_bound: true, .. } => format!("below {}", rough(figure.high)),
        _ => rough(figure.value),
    }
}

/// Without targets, the last column is left out.
pub fn figure_cells(design: &Candidate, targets: Option<&Targets>) -> [Vec<String>; 4] {
    figure_rows(design, targets).map(|row| {
        let target = targets.map(|_| row.target_in_words().unwrap_or_default());
        [row.label, row.value, row.interval].into_iter().chain(target).collect()
    })
}

pub(crate) fn figure_rows(design: &Candidate, targets: Option<&Targets>) -> [FigureRow; 4] {
    let interval = |figure: Figure, show: fn(f64) -> String| match figure {
        _ if figure.is_bound || figure.value.is_nan() => String::new(),
        _ if figure.high.is_infinite() => format!("{} or more", show(figure.low)),
        _ => format!("{} to {}", show(figure.low), show(figure.high)),
    };
    let (times, rate) =
        (|overhead: f64| format!("{overhead:.2}×"), |kbit_s: f64| format!("{} kbit/s", number(kbit_s)));
    let Candidate { availability, loss_per_year, storage_overhead, upload_kbit_s, ref settings, .. } =
        *design;
    let amount = bytes(settings.objects as f64 * settings.object_size.bytes() as f64);
    let rows = [
        ("Availability".into(), percent(availability.value), interval(availability, percent), "availability"),
        ("Share of objects lost a year".into(), loss(loss_per_year), interval(loss_per_year, rough), "loss"),
        (
            "Stored for each byte".into(),
            times(storage_overhead.value),
            interval(storage_overhead, times),
            "storage",
        ),
        (
            format!("Repair upload per peer ({amount} of data)"),
            rate(upload_kbit_s.value),
            interval(upload_kbit_s, number),
            "upload",
        ),
    ];
    let row = |(label, value, interval, name): (String, String, String, &str)| {
        let target = targets.and_then(|targets| {
            let goal = match name {
                "availability" => Some(format!("{}%", exact_percent(targets.availability))),
                "loss" => Some(rough(targets.loss_per_year)),
                "storage" => targets.most_overhead.map(times),
                _ => targets.most_upload.map(|most| most.to_string()),
            };
            let verdict = match name {
                "availability" if availability.high < targets.availability => Verdict::Missed,
                "loss" if design.loss_per_year.low > targets.loss_per_year => Verdict::Missed,
                "storage" if design.misses.contains(&name) => Verdict::Missed,
                _ if design.misses.contains(&name) => Verdict::NotAssured,
                "loss" if design.loss_rests_on_model => Verdict::MetByModel,
                _ => Verdict::Met,
            };
            Some((goal?, verdict))
        });
        FigureRow { label, value, interval, target }
    };
    rows.map(row)
}

/// What that verdict means, if a figure has it.
pub fn not_assured(design: &Candidate, targets: &Targets) -> Option<String> {
    figure_rows(design, Some(targets)).iter().any(|row| row.verdict() == Some(Verdict::NotAssured)).then(|| {
        let remedy = match design.loss_per_year.is_bound {
            true => "A loss given as \"below\" is only what the replay can rule out, so it does not rank designs.",
            false => "A longer trace or a stronger design could settle it.",
        };
        format!(
            "Not assured: the replay can neither confirm that target nor rule it out. {remedy} The evidence rates the \
             trace, and not the design."
        )
    })
}

/// The evidence, and then any assumptions and what would help, a paragraph each.
pub fn confidence(confidence: &Confidence, in_full: bool) -> Vec<String> {
    let Confidence { evidence, evidence_reasons, would_help, assumptions, .. } = confidence;
    let told = |sentences: &[String]| {
        sentences[..sentences.len().min(if in_full { usize::MAX } else { BRIEF })].join(" ")
    };
    let strength = match evidence {
        Strength::None => "none",
        Strength::Weak => "weak",
        _ => "sufficient",
    };
    let paragraphs = [
        Some(format!("Evidence: {strength}. {}", told(evidence_reasons))),
        (!assumptions.is_empty()).then(|| format!("Assumed: {}", assumptions.join(" "))),
        (!would_help.is_empty()).then(|| format!("What would help: {}", told(would_help))),
    ];
    paragraphs.into_iter().flatten().collect()
}

pub fn synthetic(trace: &Summary) -> Option<String> {
    trace.synthetic.as_ref().map(|origin| format!("Synthetic data: {origin}."))
}

/// How the figures were measured, and where the model differs.
pub fn method(design: &Candidate) -> Vec<String> {
    let Candidate { periods, settings, replay, objects_replayed, .. } = design;
    let [train, warm_up, scored, permanent_after] =
        [periods.train, periods.warm_up, periods.scored, settings.permanent_after.unwrap_or_default()]
            .map(|it| it.to_rounded_string());
    let storage = settings.storage.to_string();
    let setup = format!(
        "Policies learned from the first {train}. {objects_replayed} of the {} objects of {} then warmed up for {warm_up}, and \
         were scored for {scored}. A peer away for over {permanent_after} has lost its fragments. Each peer's storage limit is \
         {}, and the fullest held {} times the mean. Runs: {}, seed {}.",
        settings.objects,
        settings.object_size,
        storage.parse::<Size>().map_or(storage.clone(), |size| bytes(size.bytes() as f64)),
        or_missing(replay.load_skew, number),
        settings.runs,
        settings.seed
    );
    let how = match design.loss_per_year {
        Figure { source: Evidence::RareEvent, is_bound: true, .. } => {
            "Losses were too rare to measure, even for test objects that were placed on peers about to leave. The bound comes from how often objects came near a loss"
        }
        Figure { source: Evidence::RareEvent, .. } => {
            "Losses were too rare to count directly. They were measured on test objects that were placed more often on peers about to leave, and weighted to undo that"
        }
        Figure { is_bound: true, .. } => "No object was lost, so the figure is an upper bound",
        _ => "The loss was counted in the replay",
    };
    let cross_check = format!(
        "{how}. As a cross-check, a Markov model of independent peers gives a yearly loss of {}.",
        rough(design.model.loss_per_year)
    );
    let loss = (!design.loss_per_year.value.is_nan()).then_some(cross_check);
    [setup].into_iter().chain(loss).chain(design.disagreements.iter().cloned()).collect()
}
