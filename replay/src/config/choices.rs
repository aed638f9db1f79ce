//! Settings that are one of a few words.

use crate::types::Error;
use peertide_trace::named;

named! {
    /// Which repair gets a busy link first.
    #[derive(Default)]
    enum Queue, "a queue", Error::InvalidSetting {
        /// The oldest that can use it.
        #[default]
        Fifo = "fifo",
        /// The one whose object is thought to have the fewest fragments.
        MostEndangered = "most-endangered",
    }
}

named! {
    /// How transfers are timed. Both values give the same results.
    #[derive(Default)]
    enum Transfers, "a way of timing transfers", Error::InvalidSetting {
        /// Each transfer starts and ends at its own instant.
        #[default]
        Exact = "exact",
        /// The same as `Exact`, for the scenarios and programs that name it.
        Budget = "budget",
    }
}

impl Transfers {
    pub(crate) fn is_exact(&self) -> bool {
        *self == Self::Exact
    }
}

named! {
    /// Which peer retrieves an object's fragments and makes the new ones.
    #[derive(Default)]
    enum Reconstruction, "a kind of reconstruction", Error::InvalidSetting {
        /// The first of the new holders.
        #[default]
        NewHolder = "new-holder",
        /// A peer of the object's neighbourhood, which need not retrieve a fragment that it holds.
        Internal = "internal",
        /// Any online peer that holds no fragment.
        External = "external",
    }
}

named! {
    /// The repair schemes of Dandoush et al. (2007).
    #[derive(Default)]
    enum Repair, "a repair scheme", Error::InvalidSetting {
        /// One retrieval replaces all missing fragments.
        #[default]
        Centralized = "centralized",
        /// One retrieval replaces one fragment, again and again until fewer than `threshold` are missing.
        Distributed = "distributed",
    }
}

named! {
    /// What happens when a holder returns whose fragment was replaced.
    #[derive(Default)]
    enum Surplus, "a rule for surplus fragments", Error::InvalidSetting {
        /// The object has both fragments, as in the papers.
        #[default]
        Keep = "keep",
        /// The old fragment is deleted, as in Storj.
        DropOld = "drop-old",
        /// The old fragment takes its place again and the new one is deleted, as in Ceph.
        DropNew = "drop-new",
    }
}

impl Surplus {
    pub(crate) fn is_kept(&self) -> bool {
        *self == Self::Keep
    }
}

named! {
    /// When fragments are made.
    #[derive(Default)]
    enum Maintenance, "a kind of maintenance", Error::InvalidSetting {
        /// When `threshold` are thought to be missing.
        #[default]
        Reactive = "reactive",
        /// Whenever a peer is idle and has room, as in Yang et al. (2011), section 6.
        Proactive = "proactive",
    }
}

named! {
    /// The form of the F(d) that Protector learns.
    #[derive(Default)]
    enum Curve, "a form of F(d)", Error::InvalidSetting {
        /// The Kaplan–Meier curve of the outages.
        #[default]
        Empirical = "empirical",
        /// Exponential outages with the observed mean.
        Exponential = "exponential",
        /// The family that fits the outages best.
        Fitted = "fitted",
    }
}

named! {
    /// How an availability goal becomes a number of fragments.
    #[derive(Default)]
    enum Sizing, "a way of sizing", Error::InvalidSetting {
        /// The exact binomial.
        #[default]
        Binomial = "binomial",
        /// Equations 1 and 2 of Yang et al. (2011), rounded up.
        Formula = "formula",
    }
}
