//! The findings as tables for the terminal, or as the validation page.

use super::check::{CAUSES, Cause, RULE, Verdict};
use super::findings::{Experiment, Findings, Reproduction};
use crate::terminal::{paragraph, table};

const INTRODUCTION: &str = "This page sets the claims of [five papers](bibliography.md) beside our figures. It is what \
    `peertide reproduce --markdown` prints, given the [Skype trace](traces.md), and a test fails if it is \
    out of date. All other churn is synthetic. Without `--markdown`, each table also has the commands behind it. \
    The [glossary](glossary.md) and [Policies](policies.md) explain the names, and [Checks](checks.md) has our other tests.";
const CELL_WIDTH: usize = 44;

pub fn blocks(found: &Reproduction, markdown: bool) -> Vec<String> {
    let style = Style { markdown };
    let mut blocks = Vec::new();
    let rows = found.papers.iter().map(|paper| {
        [paper.authors.to_owned()]
            .into_iter()
            .chain(Verdict::ALL.map(|it| paper.count(it).to_string()))
            .collect()
    });
    let caveat = found.quick.then(|| {
        paragraph(
            "These replays were shortened by --quick, so their verdicts may differ from those of full ones.",
        )
    });
    let summary = [
        style.table(&["Paper", "Reproduced", "Roughly", "Inconclusive", "Not reproduced", "Untested"], rows),
        paragraph(RULE),
        paragraph(CAUSES),
    ];
    let (summary, papers) =
        (summary.into_iter().chain(caveat), found.papers.iter().flat_map(|it| style.paper(it)));
    // A page is read from its top, and a terminal from its end.
    match markdown {
        true => blocks.extend(
            [style.heading(1, "Validation"), paragraph(INTRODUCTION)]
                .into_iter()
                .chain(summary)
                .chain(papers),
        ),
        false => blocks.extend(
            papers.chain([style.heading(2, "In all, on synthetic churn but for Skype's")]).chain(summary),
        ),
    }
    blocks
}

fn item(marker: &str, text: &str) -> String {
    let indent = " ".repeat(marker.len());
    textwrap::fill(text, textwrap::Options::new(100).initial_indent(marker).subsequent_indent(&indent))
}

struct Style {
    markdown: bool,
}

impl Style {
    fn paper(&self, paper: &Findings) -> Vec<String> {
        let mut blocks = vec![self.heading(2, paper.authors)];
        blocks.extend((!self.markdown).then(|| paragraph(&format!("\"{}\"", paper.title))));
        blocks.push(paper.notes.iter().map(|note| item("- ", note)).collect::<Vec<_>>().join("\n"));
        blocks.extend(paper.experiments.iter().flat_map(|it| self.experiment(it)));
        blocks
    }

    fn experiment(&self, experiment: &Experiment) -> Vec<String> {
        let mut causes: Vec<&Cause> = Vec::new();
        let rows = experiment.checks.iter().map(|check| {
            let mut verdict = match check.verdict {
                Verdict::NotReproduced if self.markdown => format!("**{}**", check.verdict.words()),
                other => other.words().to_owned(),
            };
            if let Some(cause) = &check.cause {
                let at = causes.iter().position(|known| *known == cause).unwrap_or(causes.len());
                causes.extend((at == causes.len()).then_some(cause));
                verdict += &format!(" ({})", at + 1);
            }
            vec![check.claim.clone(), check.paper.clone(), check.ours.clone(), verdict]
        });
        let table = self.table(&["Claim", "Paper", "Ours", "Verdict"], rows);
        let causes = causes.iter().zip(1..).map(|(cause, number)| {
            item(&format!("{number}. "), &format!("Cause: {}. {}", cause.source.words(), cause.explanation))
        });
        let commands = experiment.commands.iter().filter(|_| !self.markdown).map(|line| format!("  {line}"));
        let [commands, causes] =
            [commands.collect::<Vec<_>>(), causes.collect()].map(|lines| lines.join("\n"));
        [self.heading(3, experiment.title), commands, table, causes]
            .into_iter()
            .filter(|it| !it.is_empty())
            .collect()
    }

    fn heading(&self, level: usize, text: &str) -> String {
        match (self.markdown, level) {
            (true, _) => format!("{} {text}", "#".repeat(level)),
            (false, 2) => format!("{text}\n{}", "=".repeat(text.chars().count())),
            (false, _) => text.to_owned(),
        }
    }

    fn table(&self, header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
        if !self.markdown {
            return table(
                header,
                rows.map(|row| row.into_iter().map(|cell| textwrap::fill(&cell, CELL_WIDTH))),
            );
        }
        let top = [format!("| {} |", header.join(" | ")), format!("|{}", "---|".repeat(header.len()))];
        top.into_iter()
            .chain(rows.map(|row| format!("| {} |", row.join(" | "))))
            .collect::<Vec<_>>()
            .join("\n")
    }
}
