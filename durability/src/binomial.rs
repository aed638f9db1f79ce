//! Binomial terms that keep their relative accuracy far into the tails.

/// Summed term by term: a difference of log-gammas would lose digits for a large `total`.
pub(crate) fn ln_choose(total: usize, chosen: usize) -> f64 {
    (0..chosen.min(total - chosen)).map(|at| ((total - at) as f64 / (at + 1) as f64).ln()).sum()
}

/// The chance of each count from `least` to `total`, for a `chance` above 0 and below 1.
pub(crate) fn terms(total: usize, least: usize, chance: f64) -> impl Iterator<Item = f64> {
    let (hit, miss) = (chance.ln(), (-chance).ln_1p());
    (least..=total).scan(ln_choose(total, least), move |ways, count| {
        let term = (*ways + count as f64 * hit + (total - count) as f64 * miss).exp();
        *ways += ((total - count) as f64 / (count + 1) as f64).ln();
        Some(term)
    })
}

pub(crate) fn at_least(total: usize, least: usize, chance: f64) -> f64 {
    terms(total, least, chance).sum::<f64>().min(1.0)
}

/// The chance that any of `tries` independent events happens.
pub(crate) fn any_of(tries: f64, chance: f64) -> f64 {
    -(tries * (-chance.min(1.0)).ln_1p()).exp_m1()
}
