//! A study: how a trace's peers behave, and which storage policy suits them.
//!
//! ```
//! use peertide_analyzer::{ChurnModel, Distribution, Population};
//! use peertide_planner::{StudyOptions, study};
//! use peertide_trace::Span;
//!
//! let model = ChurnModel::new(Some(Distribution::exponential(9.0)), Some(Distribution::exponential(3.0)));
//! let trace = Population::of("an example", model).sample(100, Span::WEEK * 4, 1)?;
//! let mut options = StudyOptions::default();
//! options.replay.objects = 100;
//! let study = study(&trace, &options, |_done, _total| {})?;
//! assert!(study.recommendation().unwrap().score.availability >= 0.99);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod codes;
mod plan;
mod ranking;
mod start;
mod stress;
mod study;

#[doc(hidden)]
pub use plan::rough;
pub use plan::{Candidate, Code, Cost, Evidence, Figure, Forecast, Peers, Plan, Targets, plan};
pub use ranking::Entry;
#[doc(hidden)]
pub use ranking::code_name;
pub use stress::{AtBandwidth, PeerLoad};
pub use study::{Study, StudyOptions, study};

/// Why a study or a plan could not be made. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The availability goal is no share.
    #[error("the availability goal must be above 0 and below 1, such as 0.99")]
    InvalidGoal,
    /// Another target or a limit is out of range.
    #[error("{0}")]
    InvalidTarget(&'static str),
    /// There is nothing to plan with.
    #[error("fewer than two peers are online as training ends; give another --train")]
    TooFewPeers,
    /// The Markov model failed.
    #[error(transparent)]
    Model(#[from] peertide_durability::Error),
    /// The analysis failed.
    #[error(transparent)]
    Analysis(#[from] peertide_analyzer::Error),
    /// The replay failed.
    #[error(transparent)]
    Replay(#[from] peertide_replay::Error),
}
