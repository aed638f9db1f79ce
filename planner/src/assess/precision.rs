//! How much work a design gets.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    /// A small replay in a search, which scores every `data`.
    Scan,
    /// A larger one, of a design that a search may choose. Its objects are known to have so many times their code's fragments.
    Close {
        surplus: f64,
    },
    Full,
}

impl Precision {
    /// Of the objects of one run.
    pub(super) fn fragments(self) -> f64 {
        match self {
            Self::Scan => 2_000.0,
            Self::Close { surplus } => 8_000.0 / surplus.clamp(1.0, 4.0),
            Self::Full => 40_000.0,
        }
    }

    /// With fewer, the shares of the peers that leave together would be too uncertain.
    pub(super) fn fragments_a_peer(self) -> f64 {
        if self == Self::Full { 4.0 } else { 1.0 }
    }
}
