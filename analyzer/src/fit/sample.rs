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

/// The same lengths at three levels of detail. The completed ones come first, ascending.
pub(super) struct Sample {
    /// 8 bins to a doubling, for comparing starting points.
    pub coarse: Vec<Bin>,
    /// 128 bins to a doubling, which moves a parameter by about one part in 100,000.
    pub fine: Vec<Bin>,
    /// Only ties pooled, for the likelihood that is reported.
    pub exact: Vec<Bin>,
}

impl Sample {
    pub fn of(durations: &Durations) -> Self {
        let [coarse, fine, exact] = [3, 7, 52].map(|kept_bits| {
            let lists = [(&durations.completed, true), (&durations.open, false)];
            lists.into_iter().flat_map(|(lengths, completed)| bins(lengths, completed, kept_bits)).collect()
        });
        Self { coarse, fine, exact }
    }
}

/// Pools lengths that agree in the exponent and in the leading bits of the mantissa.
fn bins(ascending: &[f64], completed: bool, kept_bits: u32) -> impl Iterator<Item = Bin> {
    let key = move |hours: &f64| hours.to_bits() >> (52 - kept_bits);
    ascending.chunk_by(move |a, b| key(a) == key(b)).map(move |run| {
        let count = run.len() as f64;
        Bin { hours: run.iter().sum::<f64>() / count, count, completed }
    })
}
