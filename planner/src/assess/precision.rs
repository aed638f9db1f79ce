//! How much work a design gets.

/// A search holds scans to no less than this share of a target. A scan that was further from a full replay lacked an
/// event that the other had, which says nothing of other scans.
pub(crate) const LEAST_CEILING: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    /// A small replay in a search, which scores every `data`.
    Scan,
    Full,
}

impl Precision {
    /// Of the objects of one run.
    pub(super) fn fragments(self) -> f64 {
        if self == Self::Full { 40_000.0 } else { 2_000.0 }
    }

    /// With fewer, the shares of the peers that leave together would be too uncertain.
    pub(super) fn fragments_a_peer(self) -> f64 {
        if self == Self::Full { 4.0 } else { 1.0 }
    }
}
