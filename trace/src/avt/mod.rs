//! AVT, the format of Godfrey's Repository of Availability Traces: `id n start1 end1 … startn endn`.

mod reader;
mod writer;

pub(crate) use reader::read;
pub(crate) use writer::{check_ids, losses, write};

use crate::{Span, Time, Window};

/// Starts a comment of ours, which holds what the format itself cannot.
const NOTE: &str = "# peertide ";

/// AVT does not say where its clock starts. Published traces count from zero or from the Unix
/// epoch, and none runs for decades, so a start between 1990 and 2100 is taken as Unix time.
fn looks_like_unix_time(window: Window) -> bool {
    (Time::ZERO + Span::YEAR * 20..Time::ZERO + Span::YEAR * 130).contains(&window.start)
}
