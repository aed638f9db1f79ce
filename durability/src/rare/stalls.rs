//! A repair needs `data` fragments online at once. On peers that are often away, an object with a few more may wait
//! for that until it has lost the rest.

/// For each number of fragments below `repair_below`, the chance that an object with only so many is lost.
///
/// Each series follows one object's holders, in a fixed order, every `step_hours`. It tells how many of the first it
/// takes to find `data` online. An online holder leaves for good at the hourly `rate`.
pub fn fragments_needed_to_recover(
    series: &[Vec<u16>],
    step_hours: f64,
    rate: f64,
    data: usize,
    repair_below: usize,
) -> Vec<f64> {
    let (mut sums, mut moments) = (vec![0.0; repair_below.max(data)], 0.0_f64);
    for series in series.iter().filter(|_| data > 1) {
        let mut lost = vec![0.0; sums.len()];
        lost[data - 1] = 1.0;
        // Backwards in time, and twice round, so that a wait does not end with the series.
        for is_counted in [false, true] {
            for &takes in series.iter().rev() {
                let stalled = usize::from(takes).clamp(data, lost.len());
                // Only a holder that is online can leave, and `data` − 1 of the first `takes` − 1 are.
                let online = (data - 1) as f64 / f64::from(takes.max(2) - 1);
                for fragments in (data..stalled).rev() {
                    let leaves = (fragments as f64 * online * rate * step_hours).min(1.0);
                    lost[fragments] += leaves * (lost[fragments - 1] - lost[fragments]);
                    sums[fragments] += if is_counted { lost[fragments] } else { 0.0 };
                }
                lost[stalled..].fill(0.0);
            }
        }
        moments += series.len() as f64;
    }
    sums.iter()
        .enumerate()
        .map(|(count, sum)| if count < data { 1.0 } else { sum / moments.max(1.0) })
        .collect()
}
