//! Lengths pooled into narrow bins, so that a step of the search costs the same for any trace.

use crate::durations::Durations;

/// Equal or nearly equal lengths.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bin {
    /// Their mean.
    pub hours: f64,
    pub count: f64,
    pub completed: bool,
}

/// Binned lengths. The completed ones come first, ascending.
#[derive(Debug, Clone)]
pub(super) struct Sample {
    pub bins: Vec<Bin>,
    /// The hours between probes, if lengths are whole numbers of them.
    pub step: Option<f64>,
}

/// 8 bins to a doubling, for comparing starting points and for resampling.
pub(super) const COARSE: u32 = 3;
/// 128 bins to a doubling, which moves a parameter by about one part in 100,000.
pub(super) const FINE: u32 = 7;
/// Only ties pooled, for the likelihood that is reported.
pub(super) const EXACT: u32 = 52;

/// Lengths share a key if they agree in the exponent and in the first `detail` bits of the mantissa.
pub(super) fn key(hours: f64, detail: u32) -> u64 {
    hours.to_bits() >> (52 - detail)
}

pub(super) fn bins(durations: &Durations, step: Option<f64>, detail: u32) -> impl Iterator<Item = Bin> {
    let rounded = move |hours: f64| step.map_or(hours, |step| (hours / step).round().max(1.0) * step);
    [(&durations.completed, true), (&durations.open, false)].into_iter().flat_map(
        move |(lengths, completed)| {
            lengths.chunk_by(move |&a, &b| key(rounded(a), detail) == key(rounded(b), detail)).map(
                move |run| {
                    let count = run.len() as f64;
                    Bin {
                        hours: run.iter().map(|&hours| rounded(hours)).sum::<f64>() / count,
                        count,
                        completed,
                    }
                },
            )
        },
    )
}

impl Sample {
    pub fn of(durations: &Durations, step: Option<f64>, detail: u32) -> Self {
        Self { bins: bins(durations, step, detail).collect(), step }
    }

    pub fn longest(&self) -> f64 {
        self.bins.iter().map(|bin| bin.hours).fold(0.0, f64::max)
    }

    /// The length below which `share` of the completed ones lie.
    pub fn quantile(&self, share: f64) -> f64 {
        let completed = self.bins.iter().filter(|bin| bin.completed);
        let mut left = share * completed.clone().map(|bin| bin.count).sum::<f64>();
        let reached = completed.take_while(|bin| {
            let needed = left > 0.0;
            left -= bin.count;
            needed
        });
        reached.last().map_or(1.0, |bin| bin.hours)
    }
}
