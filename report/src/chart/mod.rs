//! Line and scatter charts with a legend and a tooltip on every point.

mod axis;

use crate::drawing::{Drawing, Key, STROKES, Sample, WIDTH};
pub(crate) use axis::Axis;
use maud::{Markup, PreEscaped, html};
use plotters::prelude::*;
use std::ops::Range;

/// Drawn at three times the size shown, because plotters rounds to whole pixels.
const SCALE: u32 = 3;
const HEIGHT: usize = 300;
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

impl Point {
    /// A hollow dot's interval is only a bound, and would dwarf what was measured.
    pub fn band(&self) -> Option<[f64; 2]> {
        self.interval.filter(|_| !self.hollow)
    }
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

    pub fn drawing(&self) -> Drawing {
        let mut drawn = String::new();
        let overlay = self.draw(&mut drawn).expect("drawing into a string does not fail");
        // Without its outer element, which has a fixed size.
        let inner = drawn
            .split_once('>')
            .and_then(|(_, rest)| rest.rsplit_once("</svg>"))
            .map_or("", |(inner, _)| inner);
        let shapes = html! {
            g transform=(format!("scale({:.5})", 1.0 / f64::from(SCALE))) { (PreEscaped(inner)) }
            @for part in overlay { (part) }
        };
        let key = |(series, colour, sample): (&Series, _, _)| Key {
            name: series.name.clone(),
            colour: css(colour),
            sample,
        };
        Drawing { height: HEIGHT, shapes, legend: self.coloured().map(key).collect() }
    }

    /// An empty series keeps its colour, so that charts of one kind agree. When the colours have
    /// run out, they come again with hollow dots.
    fn coloured(&self) -> impl DoubleEndedIterator<Item = (&Series, RGBColor, Sample)> {
        let all = self.series.iter().enumerate().filter(|(_, series)| !series.points.is_empty());
        all.map(|(at, series)| {
            let sample = match series.mark {
                Mark::Line => Sample::Stroke(at % STROKES.len()),
                _ if at / COLOURS.len() % 2 == 1 => Sample::Hollow,
                _ => Sample::Filled,
            };
            (series, COLOURS[at % COLOURS.len()], sample)
        })
    }

    /// Draws the axes and the bands. Returns the lines, dots and tooltips, which plotters has no means for.
    fn draw(&self, out: &mut String) -> Result<Vec<Markup>, DrawingAreaErrorKind<std::io::Error>> {
        let area =
            SVGBackend::with_string(out, (WIDTH as u32 * SCALE, HEIGHT as u32 * SCALE)).into_drawing_area();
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

        let place = |point: &Point| {
            let (x, y) = plot.as_coord_spec().translate(&point.at);
            [x, y].map(|pixels| format!("{:.1}", f64::from(pixels) / f64::from(SCALE)))
        };
        let (mut overlay, mut bands) = (Vec::new(), Vec::new());
        // Reversed, so that the first series lies on top.
        for (series, colour, sample) in self.coloured().rev() {
            let shown =
                series.points.iter().filter(|point| series.mark != Mark::Line || self.y.contains(point.at.1));
            let edge =
                |side: usize| shown.clone().filter_map(move |point| Some((point.at.0, point.band()?[side])));
            bands.push(Polygon::new(edge(0).chain(edge(1).rev()).collect::<Vec<_>>(), colour.mix(0.18)));
            let (colour, dashes) =
                (css(colour), if let Sample::Stroke(at) = sample { STROKES[at].1 } else { "none" });
            overlay.push(html! {
                @if series.mark != Mark::Dots {
                    polyline points=(shown.clone().flat_map(place).collect::<Vec<_>>().join(" ")) fill="none" stroke=(colour)
                        stroke-width="2" stroke-linejoin="round" stroke-dasharray=(dashes) {}
                }
                @for point in shown {
                    @let ([x, y], tooltip) = (place(point), html! { title { (self.tooltip(series, point)) } });
                    @if series.mark == Mark::Line && series.points.len() > 1 {
                        circle.spot cx=(x) cy=(y) r="5" fill-opacity="0" { (tooltip) }
                    } @else {
                        @let is_hollow = point.hollow || sample == Sample::Hollow;
                        circle cx=(x) cy=(y) r="4" stroke=(colour) fill=(if is_hollow { "white" } else { &colour }) fill-opacity="0.85" { (tooltip) }
                    }
                }
            });
        }
        plot.draw_series(bands)?;
        area.present().map(|()| overlay)
    }

    fn tooltip(&self, series: &Series, point: &Point) -> String {
        let (x, y) = (self.x.show, self.y.show);
        let band =
            point.interval.map(|[low, high]| format!(" ({} to {})", y(low), y(high))).unwrap_or_default();
        point
            .label
            .clone()
            .unwrap_or_else(|| format!("{}: {}{band} at {}", series.name, y(point.at.1), x(point.at.0)))
    }
}

fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
