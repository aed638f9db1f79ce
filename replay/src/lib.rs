//! Replays a trace against placement and repair policies, under bandwidth caps.
//!
//! ```
//! use peertide_analyzer::{ChurnModel, Distribution, Population};
//! use peertide_replay::{Settings, replay};
//! use peertide_trace::Span;
//!
//! let half_the_time = Some(Distribution::exponential(3.0));
//! let model = ChurnModel::new(half_the_time.clone(), half_the_time);
//! let trace = Population::of("an example", model).sample(200, Span::DAY * 60, 1)?;
//!
//! let mut settings = Settings::default();
//! (settings.parity, settings.objects) = (2, 200);
//! settings.detectors = vec!["oracle".parse()?];
//! let race = replay(&trace, &settings, |_done, _total| {})?;
//! assert!((race.results[0].availability - 0.875).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chance;
mod churn;
mod detector;
mod engine;
mod forecast;
mod habits;
mod lane;
mod past;
mod placement;
mod prefetch;
mod race;
mod repair;
mod schedule;
mod score;
mod settings;
mod world;

use chance::Random;
pub use churn::Churn;
pub use detector::Detector;
pub use placement::Placement;
pub use race::{CurvePoint, ForecastScore, Race, race, replay};
#[doc(hidden)]
pub use score::details;
pub use score::{Access, Baseline, Control, Intervals, Score};
pub use settings::{
    Cap, Capacity, Curve, Failure, Maintenance, Queue, Reconstruction, Repair, Settings, Sizing, Spread,
    Superpeers,
};

/// Why a replay could not run. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is unknown, out of range or at odds with another.
    #[error("{0}")]
    InvalidSetting(String),
    /// The trace is too short or has too few peers for the settings.
    #[error("{0}")]
    UnfitTrace(String),
}

/// A peer's position in the trace, or its number in generated churn.
type PeerId = u32;
type ObjectId = u32;
const NOBODY: u32 = u32::MAX;
