//! How much work a design gets.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    /// One of many in a search.
    Rough,
    Full,
}

impl Precision {
    /// Of the objects of one run.
    pub(super) fn fragments(self) -> f64 {
        match self {
            Self::Rough => 12_000.0,
            Self::Full => 40_000.0,
        }
    }
}
