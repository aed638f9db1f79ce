//! Holds a fitted population to its trace: the same few designs are replayed on that, and on a sample as long.

use crate::assess::{Assessor, Basis, Candidate, Figure, Peers, Precision, Targets};
use crate::plan::is_random;
use crate::{Error, code_name};
use peertide_analyzer::Population;
use peertide_replay::{Cap, Churn, Settings};
use peertide_trace::{Span, Trace};
use rayon::prelude::*;
use serde::Serialize;

/// Each is `data`, `parity`, `threshold`, the placement and the detector.
const DESIGNS: [(usize, usize, usize, &str, &str); 3] = [
    (1, 1, 1, "global", "timeout:24h"),
    (1, 1, 1, "most-available", "timeout:24h"),
    (8, 4, 2, "global", "timeout:12h"),
];
const RUNS: usize = 2;

/// The name, the figure, the factor by which the two may differ with random placement, and a size below which they may differ by any.
type Quantity = (&'static str, fn(&Candidate) -> Figure, f64, f64);

const QUANTITIES: [Quantity; 3] = [
    ("time unreadable", |it| it.unavailability, 2.0, 5e-4),
    ("repair upload, kbit/s", |it| it.upload_kbit_s, 1.25, 0.0),
    ("yearly loss", |it| it.loss_per_year, 5.0, 0.0),
];
/// For the number of peers, and how often they leave for good.
const FACTOR_OF_PEERS: f64 = 2.0;
/// A placement that picks peers depends on more of their ways than a model has.
const FACTOR_IF_PEERS_ARE_PICKED: f64 = 2.0;

/// Above this, a code's loss comes from a few objects whose repairs wait for sources, and varies fiftyfold with the seed.
const MAX_UNAVAILABILITY: f64 = 0.05;

/// One figure on a trace and on its model.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fidelity {
    /// The design, and which of its figures this is.
    pub quantity: String,
    /// On the trace.
    pub real: f64,
    /// On the model.
    pub synthetic: f64,
    /// Whether they are further apart than a model should be, and than their intervals explain.
    pub differs: bool,
}

impl Fidelity {
    fn of(quantity: String, [real, synthetic]: [Figure; 2], factor: f64, floor: f64) -> Self {
        let exceeds =
            |one: Figure, other: Figure| one.value > floor.max(factor * other.value) && one.low > other.high;
        let differs = exceeds(real, synthetic) || exceeds(synthetic, real);
        Self { quantity, real: real.value, synthetic: synthetic.value, differs }
    }
}

fn members(peers: &Peers) -> Figure {
    Figure::measured(peers.members, [peers.members; 2])
}

/// The square root of a Poisson count has a standard deviation of a half.
fn departures_per_year(peers: &Peers) -> Figure {
    let count = peers.departures_for_good as f64;
    let ends = [-1.0, 1.0].map(|side| (count.sqrt() + side).max(0.0).powi(2));
    Figure::measured(count, ends).times(Span::YEAR.hours() / peers.member_hours)
}

/// It serves `fit`, and is not part of the stable API. A design that does not fit on the peers is left out.
pub fn fidelity(trace: &Trace, population: &Population, seed: u64) -> Result<Vec<Fidelity>, Error> {
    let sample = population.sample(population.peers(), trace.window().length(), seed)?;
    let (real, synthetic) = rayon::join(|| replay_designs(trace, seed), || replay_designs(&sample, seed));
    let ((real_peers, real), (synthetic_peers, synthetic)) = (real?, synthetic?);
    let mut rows = vec![Fidelity::of(
        "peers".into(),
        [&real_peers, &synthetic_peers].map(members),
        FACTOR_OF_PEERS,
        0.0,
    )];
    if real_peers.departures_for_good + synthetic_peers.departures_for_good > 0 {
        let figures = [&real_peers, &synthetic_peers].map(departures_per_year);
        rows.push(Fidelity::of(
            "departures for good, for each peer-year".into(),
            figures,
            FACTOR_OF_PEERS,
            0.0,
        ));
    }
    for (real, synthetic) in
        real.into_iter().zip(synthetic).filter_map(|(real, synthetic)| real.zip(synthetic))
    {
        let awaits_sources = real.code.data > 1 && real.unavailability.value > MAX_UNAVAILABILITY;
        let shows_loss = real.tests_loss && synthetic.tests_loss && !awaits_sources;
        let design =
            format!("{}, {}, {}", code_name(real.code.data, real.code.parity), real.placement, real.detector);
        for (name, figure, factor, floor) in
            QUANTITIES.into_iter().filter(|it| it.0 != "yearly loss" || shows_loss)
        {
            let factor = if is_random(&real.settings.placements[0]) {
                factor
            } else {
                factor.max(FACTOR_IF_PEERS_ARE_PICKED)
            };
            let figures = [&real, &synthetic].map(figure);
            // So small a replay counts no outage on steady peers.
            if figures.iter().any(|it| it.value > 0.0) {
                rows.push(Fidelity::of(format!("{design}: {name}"), figures, factor, floor));
            }
        }
    }
    Ok(rows)
}

fn replay_designs(trace: &Trace, seed: u64) -> Result<(Peers, Vec<Option<Candidate>>), Error> {
    let (mut settings, targets) = (Settings::default(), Targets::default());
    // A slow link would hide how the churn differs.
    (settings.upload, settings.download, settings.seed) = (Cap::Unlimited, Cap::Unlimited, seed);
    settings.placements = vec!["global".parse()?, "most-available".parse()?];
    settings.detectors = vec![DESIGNS[0].4.parse()?];
    let basis = Basis::new(Churn::Recorded(trace), &settings, &targets, &|| Ok(()))?.for_scans()?;
    let assessor = Assessor::new(&basis, &targets, (RUNS, seed))?;
    let replay = |(data, parity, threshold, placement, detector): (usize, usize, usize, &str, &str)| {
        let mut design = settings.clone();
        (design.data, design.parity, design.threshold) = (data, parity, threshold);
        (design.placements, design.detectors) = (vec![placement.parse()?], vec![detector.parse()?]);
        match assessor.assess(&design, Precision::Scan) {
            Err(cause) if cause.is_unfit() => Ok(None),
            outcome => outcome.map(Some),
        }
    };
    let each: Vec<_> = DESIGNS.into_par_iter().map(replay).collect();
    Ok((basis.peers.clone(), each.into_iter().collect::<Result<_, Error>>()?))
}
