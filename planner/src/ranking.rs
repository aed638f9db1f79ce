//! Orders the policies that were raced.

use peertide_replay::Score;
use serde::Serialize;

/// One code, placement and detector, and how they did.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// From 1. The oracle has none: it is a yardstick that nobody can run.
    pub rank: Option<usize>,
    /// Fragments needed to read an object.
    pub data: usize,
    /// Extra fragments.
    pub parity: usize,
    /// The low end of the availability interval reaches the goal.
    pub meets_goal: bool,
    /// The figures.
    #[serde(flatten)]
    pub score: Score,
}

impl Entry {
    pub(crate) fn new(data: usize, parity: usize, score: Score, goal: f64) -> Self {
        Self { rank: None, data, parity, meets_goal: score.intervals.availability[0] >= goal, score }
    }

    /// Bytes stored for each byte of data.
    pub fn storage_overhead(&self) -> f64 {
        self.score.storage_overhead
    }

    /// The code in words: `3 replicas` or `4 of 12`.
    pub fn code(&self) -> String {
        code_name(self.data, self.parity)
    }
}

/// A code in words: `3 replicas` or `4 of 12`.
pub fn code_name(data: usize, parity: usize) -> String {
    match (data, data + parity) {
        (1, width) => format!("{width} replicas"),
        (data, width) => format!("{data} of {width}"),
    }
}

/// Those that meet the goal come first: without loss before with, then the least repair traffic,
/// then the least storage. The others follow by availability, and the oracle's rows come last.
pub(crate) fn rank(entries: &mut [Entry]) {
    let key = |entry: &Entry| match entry.meets_goal {
        true => (u8::from(entry.score.objects_lost > 0), entry.score.upload_kbit_s, entry.storage_overhead()),
        false => (2, -entry.score.availability, entry.score.upload_kbit_s),
    };
    entries.sort_by(|a, b| {
        let (a, b) = (key(a), key(b));
        a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.total_cmp(&b.2))
    });
    entries.sort_by_key(|entry| entry.score.detector.is_oracle());
    let runnable = entries.iter_mut().filter(|entry| !entry.score.detector.is_oracle());
    runnable.zip(1..).for_each(|(entry, rank)| entry.rank = Some(rank));
}
