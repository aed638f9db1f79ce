//! Gives a peer up once it has been away for longer than a fixed time.

use super::{Departure, Judge, NO_PATIENCE, Patience, Setup};
use peertide_trace::Span;

pub(super) fn build(setup: Setup<'_>) -> Judge<'_> {
    Judge::ByPeer(Box::new(Timeout(setup.detector.duration)))
}

/// Counts online holders only. Since those that return count again, this is the reintegration of
/// Chun et al., which Yang et al. (2011) describe in section 2.2 along with extra replicas.
pub(super) fn impatient(_: Setup<'_>) -> Judge<'_> {
    Judge::ByPeer(Box::new(Timeout(NO_PATIENCE)))
}

struct Timeout(Span);

impl Patience for Timeout {
    fn patience(&self, _: &Departure) -> Span {
        self.0
    }
}
