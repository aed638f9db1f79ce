//! Each figure of the report with its data, or the reason why the trace cannot give it.

mod countries;
mod peers;
mod policies;
mod rhythm;

use crate::chart::Chart;
use crate::drawing::Drawing;
use data_encoding::BASE64;
use maud::{Markup, html};
use peertide_planner::Study;
use peertide_trace::spreadsheet_text;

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

const FIGURES: [(&str, &str, Maker); 13] = [
    ("online", "Peers online", peers::online),
    ("availability", "Availability of peers", peers::availability_distribution),
    ("week", "The week", rhythm::week),
    ("clock", "The 24-hour clock", rhythm::clock),
    ("sessions", "Session lengths", peers::sessions),
    ("recovery", "Time to recovery", peers::recovery),
    ("permanence", "Gone for good? F(d)", peers::permanence),
    ("cost-availability", "Cost against availability", policies::cost_against_availability),
    ("frontier", "Storage against upload", policies::frontier),
    ("load", "Load per peer", policies::load),
    ("loss-bandwidth", "Loss against bandwidth", policies::loss_against_bandwidth),
    ("availability-bandwidth", "Availability against bandwidth", policies::availability_against_bandwidth),
    ("countries", "Peers by country", countries::bars),
];

struct Content {
    caption: String,
    drawing: Drawing,
    /// The header first. Text has passed [`spreadsheet_text`].
    data: Vec<Vec<String>>,
}

impl Content {
    /// `x` and `y` name the axes in the data.
    fn of_chart(chart: &Chart, [x, y]: [&str; 2], caption: impl Into<String>) -> Self {
        let header = ["series", x, y, "low", "high", "label"].map(str::to_owned).to_vec();
        let points =
            chart.series.iter().flat_map(|series| series.points.iter().map(move |point| (series, point)));
        let rows = points.map(|(series, point)| {
            let numbers = [
                Some(point.at.0),
                Some(point.at.1),
                point.interval.map(|it| it[0]),
                point.interval.map(|it| it[1]),
            ];
            let label = spreadsheet_text(point.label.as_deref().unwrap_or_default());
            [spreadsheet_text(&series.name)].into_iter().chain(numbers.map(field)).chain([label]).collect()
        });
        Self {
            caption: caption.into(),
            drawing: chart.drawing(),
            data: [header].into_iter().chain(rows).collect(),
        }
    }

    /// Both files say so if the trace is synthetic.
    fn files(&self, title: &str, study: &Study) -> FigureFiles {
        let synthetic = study.analysis.trace.synthetic.as_deref().map(spreadsheet_text);
        let mut writer = csv::Writer::from_writer(Vec::new());
        for (at, row) in self.data.iter().enumerate() {
            let label = synthetic.as_deref().map(|origin| if at == 0 { "synthetic" } else { origin });
            writer
                .write_record(row.iter().map(String::as_str).chain(label))
                .expect("the rows are of one length");
        }
        FigureFiles {
            svg: self
                .drawing
                .to_svg(&format!("{title}{}", if synthetic.is_some() { " (synthetic)" } else { "" })),
            csv: writer.into_inner().expect("writing to memory does not fail"),
        }
    }
}

fn field(value: Option<f64>) -> String {
    value.map(|it| format!("{it:?}")).unwrap_or_default()
}

/// One figure for use outside the page.
pub struct FigureFiles {
    /// The drawing, with its title and legend.
    pub svg: String,
    /// What it shows, unrounded.
    pub csv: Vec<u8>,
}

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
