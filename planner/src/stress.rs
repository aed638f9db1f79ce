//! More replays of a plan's answer: on slower links, and peer by peer.

use crate::{Candidate, Entry, Error, code_name};
use peertide_replay::{Cap, Churn, Score, Settings, race};
use peertide_trace::{Rate, Trace};
use rayon::prelude::*;
use serde::Serialize;

/// Half a decade apart, from below the mean need to far above it.
const CAPS: i32 = 7;
const RANKS_A_DECADE: f64 = 24.0;

/// One code and policy, if every peer had this upload.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AtBandwidth {
    /// Whether it is the plan's answer.
    pub is_answer: bool,
    /// The code in words.
    pub code: String,
    /// Each peer's upload.
    pub cap_kbit_s: f64,
    /// From one run.
    pub replay: Score,
}

/// One place among the peers, the most loaded first. Storage and traffic are ranked apart.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PeerLoad {
    /// From 1.
    pub rank: usize,
    /// At the end of the replay.
    pub stored_bytes: f64,
    /// Over the replay.
    pub sent_bytes: f64,
}

/// A good answer loses too little to measure, so the raced policy that lost the most is replayed beside it.
/// That one may fail alone: its copies of the plan's amount of data need not fit on the peers.
pub(crate) fn by_bandwidth(
    trace: &Trace,
    answer: &Candidate,
    (raced, raced_with): (&[Entry], &Settings),
) -> Vec<Result<AtBandwidth, Error>> {
    let runnable = raced.iter().filter(|entry| entry.rank.is_some());
    let harm = |entry: &Entry| (entry.score.loss_per_year, -entry.score.availability);
    let weakest = runnable.max_by(|a, b| harm(a).partial_cmp(&harm(b)).unwrap_or(std::cmp::Ordering::Equal));
    let needs = [Some(answer.upload_kbit_s.value), weakest.map(|entry| entry.score.upload_kbit_s)];
    let Some(need) = needs.into_iter().flatten().find(|&kbit_s| kbit_s > 0.0) else { return Vec::new() };
    let first = ((2.0 * (1000.0 * need).log10()).floor() as i32 - 1).clamp(0, 24);

    let policies = [None].into_iter().chain(weakest.map(Some));
    let cases: Vec<_> =
        policies.flat_map(|other| (first..first + CAPS).map(move |step| (other, step))).collect();
    let replays = cases.into_par_iter().with_max_len(1).map(|(other, step)| {
        let bits = 10_u64.pow(step as u32 / 2) * if step % 2 == 0 { 1 } else { 3 };
        let mut settings = answer.settings.clone();
        settings.upload = Cap::Rate(Rate::from_bits_per_second(bits));
        if let Some(Entry { data, parity, score, .. }) = other {
            settings.replace_code(*data, *parity);
            settings.threshold = 1;
            // The answer's limits are sized for its own code.
            (settings.spread, settings.storage) = (raced_with.spread.clone(), raced_with.storage);
            (settings.placements, settings.detectors) =
                (vec![score.placement.clone()], vec![score.detector.clone()]);
        }
        let (code, cap_kbit_s) = (code_name(settings.data, settings.parity), bits as f64 / 1000.0);
        Ok(AtBandwidth { is_answer: other.is_none(), code, cap_kbit_s, replay: run_once(trace, settings)? })
    });
    replays.collect()
}

/// At ranks that are evenly spaced on a logarithmic axis, down to the last peer with any load.
pub(crate) fn by_peer(trace: &Trace, answer: &Candidate) -> Result<Vec<PeerLoad>, Error> {
    let mut settings = answer.settings.clone();
    settings.keep_details = true;
    let score = run_once(trace, settings)?;
    let fragment_bytes = answer.settings.object_size.bytes().div_ceil(answer.code.data as u64) as f64;
    let loads = score.details.iter().flat_map(|run| &run.loads);
    let (mut stored, mut sent): (Vec<_>, Vec<_>) =
        loads.map(|it| (it.fragments as f64 * fragment_bytes, it.sent_bytes)).unzip();
    let loaded = [&mut stored, &mut sent].map(|each| {
        each.sort_unstable_by(|a, b| b.total_cmp(a));
        each.partition_point(|&bytes| bytes > 0.0)
    });
    let spaced = (0..).map(|step| 10_f64.powf(f64::from(step) / RANKS_A_DECADE).round() as usize);
    let mut ranks: Vec<_> =
        spaced.take_while(|&rank| rank < loaded[0].max(loaded[1])).chain(loaded).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let load = |rank: usize| PeerLoad { rank, stored_bytes: stored[rank - 1], sent_bytes: sent[rank - 1] };
    Ok(ranks.into_iter().filter(|&rank| rank > 0).map(load).collect())
}

fn run_once(trace: &Trace, mut settings: Settings) -> Result<Score, Error> {
    (settings.runs, settings.skip_baseline) = (1, true);
    Ok(race(Churn::Recorded(trace), &settings, |_, _| {})?.results.swap_remove(0))
}
