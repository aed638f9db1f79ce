//! Line and scatter charts as inline SVG, with a legend and a tooltip on every point.

mod axis;

pub(crate) use axis::Axis;
use maud::{Markup, PreEscaped, html};
use plotters::prelude::*;
use std::ops::Range;

/// Drawn at three times the size shown, because plotters rounds to whole pixels.
const SCALE: u32 = 3;
const SIZE: (u32, u32) = (480 * SCALE, 300 * SCALE);
/// From the palette of Okabe and Ito, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
/// The height of a title, or of a line of the legend, in a file of its own.
const LINE: u32 = 20 * SCALE;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dots,
    /// Dots on a line.
    Joined,
}

pub(crate) struct Point {
    pub at: (f64, f64),
    /// The low and high ends of a band around a line.
    pub interval: Option<[f64; 2]>,
    /// Replaces the usual tooltip.
    pub label: Option<String>,
    pub hollow: bool,
}

impl From<(f64, f64)> for Point {
    fn from(at: (f64, f64)) -> Self {
        Self { at, interval: None, label: None, hollow: false }
    }
}

pub(crate) struct Series {
    pub name: String,
    pub mark: Mark,
    pub points: Vec<Point>,
}

impl Series {
    pub fn line(name: &str, points: impl Iterator<Item = impl Into<Point>>) -> Self {
        Self { name: name.into(), mark: Mark::Line, points: points.map(Into::into).collect() }
    }
}

pub(crate) struct Chart {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// A labelled vertical line.
    pub rule: Option<(f64, &'static str)>,
}

impl Chart {
    pub fn new(x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { x, y, series, rule: None }
    }

    /// The drawing with its tooltips. Our own outer element lets it scale with the page.
    fn shapes(&self) -> Markup {
        let mut drawing = String::new();
        let tooltips = self.draw(&mut drawing).expect("drawing into a string does not fail");
        let shapes = drawing
            .split_once('>')
            .and_then(|(_, rest)| rest.rsplit_once("</svg>"))
            .map_or("", |(shapes, _)| shapes);
        html! {
            (PreEscaped(shapes))
            @for ((x, y), text) in tooltips {
                circle.spot cx=(x) cy=(y) r=(5 * SCALE) fill="transparent" { title { (text) } }
            }
        }
    }

    /// A file of its own, with the title above and the legend below.
    pub fn to_svg(&self, title: &str) -> String {
        let legend: Vec<_> = self.coloured().collect();
        let columns = if legend.iter().any(|(series, ..)| series.name.chars().count() > 28) { 1 } else { 2 };
        let height = LINE * 2 + SIZE.1 + LINE * (legend.len() as u32).div_ceil(columns);
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox=(format!("0 0 {} {height}", SIZE.0)) role="img"
                aria-label=(title) font-family="sans-serif" font-size=(12 * SCALE) {
                rect width="100%" height="100%" fill="white" {}
                text x=(8 * SCALE) y=(LINE) font-weight="bold" { (title) }
                g transform=(format!("translate(0 {})", LINE * 3 / 2)) { (self.shapes()) }
                @for (at, (series, RGBColor(red, green, blue), is_hollow)) in (0..).zip(legend) {
                    @let (x, y) = (SIZE.0 / 2 * (at % columns) + LINE, SIZE.1 + LINE * (2 + at / columns));
                    @let colour = format!("rgb({red},{green},{blue})");
                    circle cx=(x) cy=(y) r=(4 * SCALE) fill=(if is_hollow { "none" } else { &colour })
                        stroke=(colour) stroke-width=(SCALE) {}
                    text x=(x + 10 * SCALE) y=(y + 4 * SCALE) { (series.name) }
                }
            }
        };
        svg.into_string() + "\n"
    }

    pub fn render(&self, title: &str) -> Markup {
        html! {
            svg viewBox=(format!("0 0 {} {}", SIZE.0, SIZE.1)) role="img" aria-label=(title) { (self.shapes()) }
            @if self.series.len() > 1 {
                p.legend {
                    @for (series, RGBColor(red, green, blue), is_hollow) in self.coloured() {
                        @let paint = if is_hollow { "box-shadow:inset 0 0 0 2px " } else { "background:" };
                        span { i style=(format!("{paint}rgb({red},{green},{blue})")) {} (series.name) }
                    }
                }
            }
        }
    }

    /// An empty series keeps its colour, so that charts of one kind agree. When the colours have
    /// run out, they come again with hollow dots.
    fn coloured(&self) -> impl DoubleEndedIterator<Item = (&Series, RGBColor, bool)> {
        let all = self.series.iter().enumerate();
        all.map(|(at, series)| (series, COLOURS[at % COLOURS.len()], at / COLOURS.len() % 2 == 1))
            .filter(|(series, ..)| !series.points.is_empty())
    }

    fn draw(&self, out: &mut String) -> Result<Vec<Tooltip>, DrawingAreaErrorKind<std::io::Error>> {
        let area = SVGBackend::with_string(out, SIZE).into_drawing_area();
        let mut plot = ChartBuilder::on(&area)
            .margin(8 * SCALE)
            .margin_right(22 * SCALE)
            .x_label_area_size(42 * SCALE)
            .y_label_area_size(66 * SCALE)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let font = ("sans-serif", 15 * SCALE).into_text_style(&area).color(&RGBColor(60, 66, 74));
        plot.configure_mesh()
            .bold_line_style(RGBColor(228, 231, 235).stroke_width(SCALE))
            .axis_style(RGBColor(150, 156, 164).stroke_width(SCALE))
            .set_all_tick_mark_size(4 * SCALE)
            .label_style(font.clone())
            .x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .draw()?;
        if let Some((x, label)) = self.rule.filter(|(x, _)| self.x.contains(*x)) {
            let Range { start, end } = self.y.range();
            plot.draw_series([PathElement::new([(x, start), (x, end)], BLACK.mix(0.6).stroke_width(SCALE))])?;
            plot.draw_series([
                EmptyElement::at((x, end)) + Text::new(label, (4 * SCALE as i32, SCALE as i32), font)
            ])?;
        }

        let mut tooltips = Vec::new();
        // Reversed, so that the first series lies on top.
        for (series, colour, is_hollow) in self.coloured().rev() {
            let shown =
                series.points.iter().filter(|point| series.mark != Mark::Line || self.y.contains(point.at.1));
            let edge = |side: usize| {
                shown.clone().filter_map(move |point| Some((point.at.0, point.interval?[side])))
            };
            plot.draw_series([Polygon::new(
                edge(0).chain(edge(1).rev()).collect::<Vec<_>>(),
                colour.mix(0.18),
            )])?;
            if series.mark != Mark::Dots {
                let path: Vec<_> = shown.clone().map(|point| point.at).collect();
                plot.draw_series([PathElement::new(path, colour.stroke_width(2 * SCALE))])?;
            }
            if series.mark != Mark::Line {
                let style = |point: &Point| {
                    if point.hollow || is_hollow {
                        colour.stroke_width(SCALE)
                    } else {
                        colour.mix(0.85).filled()
                    }
                };
                plot.draw_series(shown.clone().map(|point| Circle::new(point.at, 4 * SCALE, style(point))))?;
            }
            tooltips.extend(shown.map(|point| {
                let usual = || {
                    format!("{}: {} at {}", series.name, (self.y.show)(point.at.1), (self.x.show)(point.at.0))
                };
                (plot.backend_coord(&point.at), point.label.clone().unwrap_or_else(usual))
            }));
        }
        area.present().map(|()| tooltips)
    }
}

/// A position in the drawing, and the text shown there.
type Tooltip = ((i32, i32), String);
