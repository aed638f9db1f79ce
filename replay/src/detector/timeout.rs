//! Gives a peer up once it has been away for longer than a fixed time.

use super::{Absence, Judge};
use crate::past::Past;
use peertide_trace::Span;

pub(super) fn build<'a>(_: &'a Past<'a>, limit: Span) -> Box<dyn Judge + 'a> {
    Box::new(Timeout(limit))
}

struct Timeout(Span);

impl Judge for Timeout {
    fn doubt(&self, absence: &Absence) -> f64 {
        f64::from(absence.length > self.0)
    }
}
