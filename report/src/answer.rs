//! What the page opens with: the decision, its figures, the evidence, and cost against safety.

use crate::figures::in_page;
use crate::{design, domains, plan, text};
use maud::{Markup, html};
use peertide_planner::{Candidate, Plan, Strength, Study};

pub(crate) fn section(study: &Study) -> Markup {
    html! { section.answer {
        h2 { "What to run" }
        @match &study.plan {
            None => p.decision { (text::why_no_plan(study)) },
            Some(planned) => {
                p.decision { (plan::choice(planned)) }
                @if let Some(answer) = planned.answer() {
                    p.note { (design::in_plain_words(answer)) }
                    (headline_figures(planned, answer))
                }
                (evidence(planned))
            },
        }
        @if !study.warnings.is_empty() {
            p { "Please read the " a href="#warnings" { (text::count(study.warnings.len(), "warning")) } " too." }
        }
        @if study.plan.as_ref().is_some_and(|it| it.answer().is_some()) { (in_page(study, &["cost-safety", "frontier"])) }
    } }
}

fn headline_figures(planned: &Plan, answer: &Candidate) -> Markup {
    html! { dl.headline { @for row in design::figure_rows(answer, Some(&planned.targets)) {
        @let [label, value, interval, target] = [0, 1, 2, 3].map(|at| &row[at]);
        @let is_missed = target.ends_with("missed") || target.ends_with(design::NOT_ASSURED);
        div.missed[is_missed].doubtful[target.ends_with(design::MET_BY_MODEL)] {
            dt { (label) }
            dd { (value) }
            @if !interval.is_empty() { dd.note { "95% interval: " (interval) } }
            @if !target.is_empty() { dd.note { "Target: " (target) } }
        }
    } } }
}

fn evidence(planned: &Plan) -> Markup {
    let worst = planned.answer().and_then(|it| domains::worst_domain(it, &planned.targets.survive));
    let points =
        design::confidence(&planned.confidence, true).into_iter().chain(plan::backtest(planned)).chain(worst);
    let is_doubtful = planned.confidence.evidence != Strength::Sufficient;
    html! {
        h3 { "How sure this is" }
        ul { @for point in points {
            @match point.split_once(": ") {
                Some((topic, rest)) => li.doubtful[topic == "Evidence" && is_doubtful] { strong { (topic) ": " } (rest) },
                None => li { (point) },
            }
        } }
    }
}
