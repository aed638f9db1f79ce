//! The pooled PAT as a heat map: a row a day, a cell an hour.

use crate::text::{day_name, or_missing, percent};
use maud::{Markup, html};

const CELL: (usize, usize) = (18, 34);
const LEFT: usize = 46;

pub(crate) fn render(hourly: &[Option<f64>], wall_clock: bool) -> Markup {
    let known = hourly.iter().flatten().copied();
    let (low, high) = (known.clone().fold(1.0, f64::min), known.fold(0.0, f64::max));
    // Flat data gets a flat colour, not its noise blown up to full contrast.
    let colour =
        |share: f64| format!("hsl(203 85% {:.0}%)", 92.0 - 68.0 * (share - low) / (high - low).max(0.05));
    let day = |row| day_name(row, wall_clock);
    html! {
        svg.map viewBox="0 0 480 300" role="img" aria-label="Availability by hour of the week" {
            @for (hour, share) in hourly.iter().enumerate() {
                rect x=(LEFT + hour % 24 * CELL.0) y=(8 + hour / 24 * CELL.1) width=(CELL.0 - 1) height=(CELL.1 - 1)
                    fill=(share.map_or("#eee".into(), colour)) {
                    title { (day(hour / 24)) ", hour " (hour % 24) ": " (or_missing(*share, percent)) }
                }
            }
            @for row in 0..7 { text x=(LEFT - 6) y=(29 + row * CELL.1) text-anchor="end" { (day(row)) } }
            @for hour in (0..24).step_by(3) { text x=(LEFT + hour * CELL.0) y="263" { (hour) } }
            text x="262" y="288" text-anchor="middle" {
                @if wall_clock { "Hour of the day (UTC)" } @else { "Hour of the day, from the trace's start" }
            }
        }
        p.legend {
            span { i style=(format!("background:{}", colour(low))) {} (percent(low)) }
            span { i style=(format!("background:{}", colour(high))) {} (percent(high)) }
            @if hourly.contains(&None) { span { i style="background:#eee" {} "not watched" } }
        }
    }
}
