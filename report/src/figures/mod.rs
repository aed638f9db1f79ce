//! Each figure of the report with its data, or the reason why the trace cannot give it.

mod bursts;
mod content;
mod countries;
mod peers;
mod policies;
mod rhythm;

pub use content::FigureFiles;
use content::{Content, field};
use data_encoding::BASE64;
use maud::{Markup, html};
use peertide_planner::Study;

/// Names a figure's files.
pub const FIGURE_NAMES: [&str; FIGURES.len()] = {
    let (mut names, mut at) = ([""; FIGURES.len()], 0);
    while at < names.len() {
        names[at] = FIGURES[at].0;
        at += 1;
    }
    names
};

/// The error says why there is no figure.
type Maker = fn(&Study) -> Result<Content, String>;

const FIGURES: [(&str, &str, Maker); 15] = [
    ("online", "Peers online", peers::online),
    ("availability", "Availability of peers", peers::availability_distribution),
    ("week", "The week", rhythm::week),
    ("clock", "The 24-hour clock", rhythm::clock),
    ("sessions", "Session lengths", peers::sessions),
    ("recovery", "Time to recovery", peers::recovery),
    ("permanence", "Gone for good? F(d)", peers::permanence),
    ("bursts", "Bursts of departures", bursts::over_time),
    ("cost-availability", "Cost against availability", policies::cost_against_availability),
    ("cost-safety", "Cost against safety", policies::cost_against_safety),
    ("frontier", "Storage against upload", policies::frontier),
    ("load", "Load per peer", policies::load),
    ("loss-bandwidth", "Loss against bandwidth", policies::loss_against_bandwidth),
    ("availability-bandwidth", "Availability against bandwidth", policies::availability_against_bandwidth),
    ("countries", "Peers by country", countries::bars),
];

/// In the order of [`FIGURE_NAMES`]; `None` for one that the trace cannot give.
pub fn figure_files(study: &Study) -> [Option<FigureFiles>; FIGURES.len()] {
    FIGURES.map(|(_, title, make)| Some(make(study).ok()?.files(title, study)))
}

/// The figures of these names. Each carries its files, so that the page can be sent alone.
pub(crate) fn in_page(study: &Study, names: &[&str]) -> Markup {
    let link = |name: &str, end: &str, kind: &str, bytes: &[u8]| {
        html! {
            " " a download=(format!("{name}.{end}")) href=(format!("data:{kind};base64,{}", BASE64.encode(bytes))) { (end.to_uppercase()) }
        }
    };
    html! { .figures { @for (name, title, make) in FIGURES.iter().filter(|(name, ..)| names.contains(name)) {
        figure id=(name) {
            h3 { (title) }
            @match make(study) {
                Err(reason) => p.absent { "Not shown. " (reason) },
                Ok(content) => {
                    @let files = content.files(title, study);
                    (content.drawing.in_page(title))
                    figcaption {
                        (content.caption)
                        span.files { (link(name, "svg", "image/svg+xml", files.svg.as_bytes())) (link(name, "csv", "text/csv", &files.csv)) }
                    }
                },
            }
        }
    } } }
}
