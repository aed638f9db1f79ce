//! Where the comings and goings of peers are from, and the stream of events that they become.

mod assumed_lifetime;
mod event;
mod generated;
mod lap;
mod looped;
mod matching;
mod recorded;
mod renumbering;
mod repeated;
mod schedule;
mod source;
mod still;
mod stored;
mod watched;

pub(crate) use assumed_lifetime::AssumedLifetime;
pub use event::{Change, PeerEvent};
pub(crate) use event::{Event, EventStream, Identity, Transition};
pub(crate) use lap::{Lap, LapEnd};
pub(crate) use looped::Looped;
pub(crate) use recorded::{assumed_share, history_events};
pub(crate) use schedule::Schedule;
pub use schedule::whole_cycles;
pub use source::{Churn, OwnedChurn};
pub(crate) use source::{ReplayedChurn, run_seed, sample_population};
