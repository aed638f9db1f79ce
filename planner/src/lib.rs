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
mod ranking;
mod study;

pub use ranking::Entry;
pub use study::{Study, StudyOptions, study};

/// Why a study could not be made. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The availability goal is no share.
    #[error("the availability goal must be above 0 and below 1, such as 0.99")]
    InvalidGoal,
    /// The analysis failed.
    #[error(transparent)]
    Analysis(#[from] peertide_analyzer::Error),
    /// The replay failed.
    #[error(transparent)]
    Replay(#[from] peertide_replay::Error),
}
