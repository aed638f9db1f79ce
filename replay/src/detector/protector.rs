//! Protector (Yang et al. 2011, section 3.3): the likeliest number of remaining fragments.
//!
//! Holder i still has its fragment with probability 1 − F(dᵢ), so the number is Poisson-binomial
//! (equation 7). Adding one holder at a time takes O(n²), where the paper sums over 2ⁿ subsets.

use super::{Absence, Judge};
use crate::past::Past;
use peertide_analyzer::Permanence;
use peertide_trace::Span;

pub(super) fn build<'a>(past: &'a Past<'a>, _: Span) -> Box<dyn Judge + 'a> {
    Box::new(Protector { permanence: past.permanence(), chances: Vec::new() })
}

struct Protector<'a> {
    permanence: &'a Permanence,
    /// Kept between estimates to save allocations.
    chances: Vec<f64>,
}

impl Judge for Protector<'_> {
    fn doubt(&self, absence: &Absence) -> f64 {
        self.permanence.at(absence.length)
    }

    fn survivors(&mut self, doubts: &[f64]) -> usize {
        chances_of_survivors(doubts, &mut self.chances);
        // Reversed, so that a tie goes to the smaller and safer count.
        self.chances.iter().enumerate().rev().max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(count, _)| count)
    }
}

fn chances_of_survivors(doubts: &[f64], chances: &mut Vec<f64>) {
    chances.clear();
    chances.push(1.0);
    for &doubt in doubts.iter().filter(|&&doubt| doubt < 1.0) {
        chances.push(0.0);
        let mut one_fewer = 0.0;
        for chance in chances.iter_mut() {
            (*chance, one_fewer) = (*chance * doubt + one_fewer * (1.0 - doubt), *chance);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn the_reference_example_holds() {
        let mut chances = Vec::new();
        chances_of_survivors(&[0.9, 0.5, 0.5, 0.2, 0.05], &mut chances);
        let expected = [0.00225, 0.0565, 0.283, 0.4245, 0.21475, 0.019];
        assert!(
            chances.len() == 6 && chances.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
            "{chances:?}"
        );
    }

    #[test]
    fn chances_equal_the_sum_over_subsets() {
        let (mut random, mut chances) = (Random::seed_from_u64(1), Vec::new());
        for holders in (0..10).cycle().take(200) {
            let doubts: Vec<f64> =
                (0..holders).map(|_| random.random_range(-0.2..1.2_f64).clamp(0.0, 1.0)).collect();
            let mut expected = vec![0.0; holders + 1];
            for set in 0..1_u32 << holders {
                let each = doubts
                    .iter()
                    .enumerate()
                    .map(|(at, doubt)| if set >> at & 1 == 1 { 1.0 - doubt } else { *doubt });
                expected[set.count_ones() as usize] += each.product::<f64>();
            }
            chances_of_survivors(&doubts, &mut chances);
            chances.resize(holders + 1, 0.0);
            assert!(chances.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{doubts:?}");
        }
    }
}
