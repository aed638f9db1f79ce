//! `plan`: screen codes with the Markov model, confirm the finalists by replay, and recommend one.

mod candidate;
mod peers;
mod screen;
mod search;

use crate::Error;
pub use candidate::{Candidate, Evidence, Figure, rough};
pub use peers::Peers;
use peertide_analyzer::Summary;
use peertide_replay::{Churn, Settings};
use peertide_trace::{Rate, Size};
pub use screen::{Code, Forecast};
use search::Search;
use serde::Serialize;

/// A larger amount of data makes the objects larger instead, so that a plan stays quick.
const MOST_OBJECTS: u64 = 10_000;

/// What "cheapest" means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cost {
    /// Storage times upload, so that a tenth less of either is worth the same.
    #[default]
    Both,
    /// Bytes stored for each byte of data.
    Storage,
    /// Repair traffic.
    Upload,
}

/// The targets and limits of a plan.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Targets {
    /// The least share of the time that objects are readable.
    pub availability: f64,
    /// The most objects lost for each object-year.
    pub loss_per_year: f64,
    /// The most that the mean peer uploads for repairs.
    pub most_upload: Option<Rate>,
    /// The most bytes stored for each byte of data.
    pub most_overhead: Option<f64>,
    /// How much is stored, if not the settings' objects.
    pub amount: Option<Size>,
    /// What to keep low once the targets are met.
    pub minimize: Cost,
}

impl Default for Targets {
    fn default() -> Self {
        let (most_upload, most_overhead, amount) = (None, None, None);
        Self {
            availability: 0.99,
            loss_per_year: 0.001,
            most_upload,
            most_overhead,
            amount,
            minimize: Cost::Both,
        }
    }
}

impl Targets {
    /// Refuses a target that is no share, and a limit that nothing could meet.
    pub fn check(&self) -> Result<(), Error> {
        let problem = match *self {
            Self { availability, .. } if !(availability > 0.0 && availability < 1.0) => {
                return Err(Error::InvalidGoal);
            }
            Self { loss_per_year, .. } if !(loss_per_year > 0.0 && loss_per_year <= 1.0) => {
                "the yearly loss must be above 0 and at most 1, such as 1e-6"
            }
            Self { most_overhead: Some(most), .. } if most.is_nan() || most <= 1.0 => {
                "the storage overhead counts the data itself, so its limit must be above 1, such as 3"
            }
            Self { most_upload: Some(most), .. } if most.bits_per_second() == 0 => {
                "the upload limit must be above zero"
            }
            Self { amount: Some(amount), .. } if amount.bytes() == 0 => {
                "the amount of data must be above zero"
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidTarget(problem))
    }
}

/// What to run, and what else was weighed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// What was asked for.
    pub targets: Targets,
    /// The cheapest that meets every target and limit, as replayed with a seed that the search did not use.
    pub recommendation: Option<Candidate>,
    /// If there is none, the one whose worst miss is the smallest.
    pub nearest: Option<Candidate>,
    /// Those that meet the two targets and that no other beats in both storage and upload, by storage.
    pub frontier: Vec<Candidate>,
    /// Every code and policy that was replayed, each at the parity that its search ended on. The best first.
    pub finalists: Vec<Candidate>,
    /// Every code that the model sized.
    pub screened: Vec<Forecast>,
    /// What the model was told of the peers.
    pub peers: Peers,
    /// The churn.
    pub trace: Summary,
    /// What limits these figures.
    pub warnings: Vec<String>,
}

impl Plan {
    /// The recommendation, or else the nearest.
    pub fn answer(&self) -> Option<&Candidate> {
        self.recommendation.as_ref().or(self.nearest.as_ref())
    }
}

/// Searches `data`, `parity` and `threshold`, and the placements and detectors of `settings` but for
/// the oracle. `progress` is told the searches done and the searches in all.
pub fn plan(
    churn: Churn<'_>,
    targets: &Targets,
    settings: &Settings,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Plan, Error> {
    targets.check()?;
    let (mut settings, mut warnings) = (settings.clone(), Vec::new());
    settings.check()?;
    settings.detectors.retain(|detector| !detector.is_oracle());
    if settings.detectors.is_empty() {
        return Err(Error::InvalidTarget("nobody can run the oracle; name another detector"));
    }
    if settings.placements.iter().any(|placement| placement.to_string().starts_with("groups")) {
        return Err(Error::InvalidTarget(
            "a plan chooses the code, which the groups placement fixes; use `replay` for it",
        ));
    }
    if let Some(amount) = targets.amount {
        settings.object_size = settings.object_size.min(amount);
        let wanted = amount.bytes().div_ceil(settings.object_size.bytes());
        settings.objects = wanted.min(MOST_OBJECTS) as usize;
        if wanted > MOST_OBJECTS {
            settings.object_size = Size::from_bytes(amount.bytes().div_ceil(MOST_OBJECTS));
            warnings.push(format!(
                "{amount} is replayed as {MOST_OBJECTS} larger objects, which cost the same traffic but take longer to repair"
            ));
        }
    }
    let peers = Peers::learn(churn, &settings, &mut warnings)?;
    let screened = screen::codes(&peers, targets, &settings)?;
    let search = Search { churn, peers: &peers, targets, settings: &settings };
    let mut finalists = search.run(&screen::finalists(&screened, targets), &progress, &mut warnings)?;
    search.confirm(&mut finalists)?;

    let best = finalists[0].clone();
    if !best.meets_targets && best.code.data + best.code.parity >= peers.most_fragments() {
        warnings.push(format!(
            "with {} peers online, no code of over {} fragments was tried",
            peers.online,
            peers.most_fragments()
        ));
    }
    warnings.extend(best.warnings.iter().cloned());
    let (recommendation, nearest) =
        if best.misses.is_empty() { (Some(best), None) } else { (None, Some(best)) };
    let sound = finalists.iter().filter(|it| it.meets_targets).cloned().collect();
    let frontier = frontier(sound, |it| (it.storage_overhead.value, it.upload_kbit_s.value));
    let trace = churn.summary(&settings)?;
    Ok(Plan {
        targets: targets.clone(),
        recommendation,
        nearest,
        frontier,
        finalists,
        screened,
        peers,
        trace,
        warnings,
    })
}

/// The items that no other beats in both costs, by the first.
fn frontier<T>(mut items: Vec<T>, costs: impl Fn(&T) -> (f64, f64)) -> Vec<T> {
    items.sort_by(|a, b| costs(a).0.total_cmp(&costs(b).0).then(costs(a).1.total_cmp(&costs(b).1)));
    let mut least = f64::INFINITY;
    items.retain(|item| {
        let is_lower = costs(item).1 < least;
        least = least.min(costs(item).1);
        is_lower
    });
    items
}

impl Cost {
    /// Lower is better. The second part decides between those that upload nothing.
    fn of(self, overhead: f64, upload: f64) -> (f64, f64) {
        match self {
            Self::Both => (overhead * upload, overhead),
            Self::Storage => (overhead, upload),
            Self::Upload => (upload, overhead),
        }
    }
}
