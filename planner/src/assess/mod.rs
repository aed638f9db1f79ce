//! `assess`: what one design gives in the long run. A plan judges its candidates by the same code.

mod assessment;
mod assessor;
mod basis;
mod candidate;
mod change;
mod domain_sizes;
mod evidence;
mod figure;
mod load_limit;
mod loss;
mod model;
mod peer_groups;
mod peers;
mod precision;
mod progress;
mod system;
mod targets;

pub use assessment::{Assessment, assess, assess_and_improve, assess_with};
pub(crate) use assessor::Assessor;
pub(crate) use basis::Basis;
pub use candidate::{Candidate, Periods};
pub use change::Change;
pub(crate) use evidence::LONGER_TRACE;
pub use evidence::{Confidence, Strength};
pub use figure::{Evidence, Figure, rough};
pub(crate) use model::Chain;
pub use model::{Code, Forecast};
pub use peers::Peers;
pub(crate) use precision::Precision;
pub use progress::Progress;
pub use system::SystemRules;
pub(crate) use targets::frontier;
pub use targets::{Cost, Targets};
