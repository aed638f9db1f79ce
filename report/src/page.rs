//! The page's sections, answer first.

use crate::{figures, plan, text};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use peertide_planner::Study;

/// The report of a study. `source` names the trace and `command` reproduces the study; both are
/// shown as plain text.
pub fn html(study: &Study, source: &str, command: &str) -> String {
    let analysis = &study.analysis;
    let fits: Vec<_> = [&study.uptime_fit, &analysis.downtime_fit]
        .into_iter()
        .flatten()
        .flat_map(|it| it.models.iter().take(3))
        .collect();
    let verdict = study.plan.as_ref().map(plan::verdict).unwrap_or_default();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { "peertide study: " (source) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { small { "peertide study" } (source) }
                @if let Some(origin) = &analysis.trace.synthetic {
                    p.notice { strong { "Synthetic data: " } (origin) ". No real peer was measured." }
                }
                section.answer { p { (behaviour(study)) } p { (verdict.first().cloned().unwrap_or_else(|| text::verdict(study))) } }
                @for warning in &study.warnings { p.notice { strong { "Warning: " } (warning) "." } }

                h2 { "How the peers behave" }
                dl { @for [label, value] in text::summary_rows(&analysis.trace) { div { dt { (label) } dd { (value) } } } }
                .figures {
                    (figures::online(analysis))
                    (figures::week(analysis))
                    (figures::availability_distribution(analysis))
                    (figures::ccdf("Session lengths", "Sessions", &analysis.session_ccdf, study.uptime_fit.as_ref()))
                    (figures::ccdf("Time to recovery", "Outages", &analysis.ttr_ccdf, analysis.downtime_fit.as_ref()))
                    (figures::permanence(analysis))
                }
                @if !fits.is_empty() {
                    h3 { "The best fitted distributions" }
                    (table(&text::FIT_HEADER, fits.into_iter().map(|fit| ("", text::fit_row(fit)))))
                }
                (race(study))
                @if let Some(planned) = &study.plan {
                    h2 { "What to run" }
                    @for paragraph in &verdict { p { (paragraph) } }
                    .figures { (figures::frontier(planned)) }
                    (table(&plan::HEADER, plan::rows(planned).into_iter().map(|row| ("", row))))
                    p.note { (plan::LEGEND) }
                }

                h2 { "To reproduce" }
                pre { (command) }
                p.note { "peertide " (env!("CARGO_PKG_VERSION")) ". Trace digest " (analysis.trace.digest) "." }
            }
        }
    };
    page.into_string()
}

fn behaviour(study: &Study) -> String {
    let analysis = &study.analysis;
    let mut sentences = format!(
        "Peers were up {} of the time, over {}.",
        text::or_missing(analysis.trace.mean_availability, text::percent),
        text::hours(analysis.trace.span_hours),
    );
    if let Some((permanent, mttr)) = analysis.permanent_fraction.zip(analysis.mttr_hours) {
        sentences += &format!(
            " After {} of departures the peer was not back within {}; the other outages lasted {} on average.",
            text::percent(permanent),
            analysis.permanent_after.to_rounded_string(),
            text::hours(mttr),
        );
    }
    sentences
}

fn race(study: &Study) -> Markup {
    let rows = study.results.iter().map(|entry| {
        let class = match entry.rank {
            None => "yardstick",
            Some(1) => "best",
            Some(_) => "",
        };
        (class, text::ranking_row(entry))
    });
    html! {
        @if let Some(settings) = study.replays.first() {
            h2 { "How the policies compare" }
            p { (text::replay_setup(settings)) }
            .figures { (figures::cost_against_availability(study)) }
            (table(&text::ranking_header(), rows))
            p.note { (text::RANKING_LEGEND) " " (text::SCORE_LEGEND) }
        }
    }
}

/// Each row comes with its CSS class.
fn table(header: &[&str], rows: impl Iterator<Item = (&'static str, Vec<String>)>) -> Markup {
    html! {
        .scroll { table {
            thead { tr { @for title in header { th scope="col" { (title) } } } }
            tbody { @for (class, cells) in rows { tr class=(class) { @for cell in cells { td { (cell) } } } } }
        } }
    }
}
