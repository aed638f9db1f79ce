//! Knows which peers will not bring their fragments back: the yardstick for the other detectors.

use super::{Departure, Judge, NO_PATIENCE, Patience, Setup};
use peertide_trace::Span;

/// Whether a departure costs the fragments. The field is private, so that no other detector can read it.
pub(crate) struct Foresight(bool);

impl Foresight {
    pub fn new(is_loss: bool) -> Self {
        Self(is_loss)
    }
}

pub(super) fn build(setup: Setup<'_>) -> Judge<'_> {
    Judge::ByPeer(Box::new(Oracle { permanent_after: setup.past.schedule.permanent_after }))
}

struct Oracle {
    permanent_after: Span,
}

impl Patience for Oracle {
    fn patience(&self, departure: &Departure) -> Span {
        if departure.foresight.0 { NO_PATIENCE } else { self.permanent_after }
    }
}
