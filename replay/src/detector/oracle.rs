//! Knows which departures are permanent: the yardstick for the other detectors.

use super::{Absence, Judge};
use crate::past::Past;
use peertide_trace::Span;

/// Whether a departure is permanent. The field is private, so that no other detector can read it.
pub(crate) struct Foresight(bool);

impl Foresight {
    pub fn new(permanent: bool) -> Self {
        Self(permanent)
    }
}

pub(super) fn build<'a>(_: &'a Past<'a>, _: Span) -> Box<dyn Judge + 'a> {
    Box::new(Oracle)
}

struct Oracle;

impl Judge for Oracle {
    fn doubt(&self, absence: &Absence) -> f64 {
        f64::from(absence.foresight.0)
    }
}
