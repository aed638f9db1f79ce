//! Where a study's training ends, if the usual moment finds the peers away.

use peertide_analyzer::online_at_end;
use peertide_replay::Settings;
use peertide_trace::{Span, Trace};

/// Objects need two peers to start on. If the default has fewer, as at night in an office, this is the
/// training that ends at the busiest hour of the next three days.
pub(crate) fn busier_training(trace: &Trace, settings: &Settings) -> Option<Span> {
    if settings.train.is_some() {
        return None;
    }
    let online = |train: Option<Span>| {
        let mut settings = settings.clone();
        settings.train = train;
        settings.training_window(trace).ok().map(|window| (online_at_end(trace, window).0, window.length()))
    };
    let (_, usual) = online(None).filter(|&(count, _)| count < 2)?;
    // Reversed, so that the earliest of equals wins.
    let later = (1..=72).rev().map(|hours| usual + Span::HOUR * hours);
    let counted = later.filter_map(|train| Some((online(Some(train))?.0, train)));
    counted.max_by_key(|&(count, _)| count).filter(|&(count, _)| count >= 2).map(|(_, train)| train)
}
