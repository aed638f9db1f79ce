//! The access probability of Tung et al., section III-A: the chance that a request to a replication
//! group finds a member online with a slot to spare.
//!
//! p = 1 − Σ over the sets of online members of P(set) · B(their slots, the group's load), with B
//! Erlang's loss formula. Only a set's total of slots matters, so a convolution replaces the 2ⁿ sets.

use crate::Error;

/// The work grows with the load, and no real group comes near this.
const MOST_LOAD: f64 = 1e7;

/// A member of a replication group.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct User {
    pub(crate) availability: f64,
    pub(crate) slots: u64,
    pub(crate) load: f64,
}

impl User {
    /// It is online with the chance `availability`, and can then serve `slots` requests at once.
    /// `load` is the requests for its own data in the time that one takes.
    pub fn new(availability: f64, slots: u64, load: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&availability) {
            Err(Error::Invalid(format!("availability is {availability}; give a share from 0 to 1")))
        } else if !(0.0..=MOST_LOAD).contains(&load) {
            Err(Error::Invalid(format!(
                "popularity times the access time is {load}; give from 0 to {MOST_LOAD}"
            )))
        } else {
            Ok(Self { availability, slots: slots.min(u32::MAX.into()), load })
        }
    }
}

/// Steps through B(0), B(1), … by 1/B(k) = 1 + k / (load · B(k − 1)), which has no large powers.
struct Erlang {
    per_load: f64,
    servers: u64,
    inverse: f64,
}

impl Erlang {
    fn new(load: f64) -> Self {
        Self { per_load: load.recip(), servers: 0, inverse: 1.0 }
    }

    /// `servers` must not fall from one call to the next.
    fn loss(&mut self, servers: u64) -> f64 {
        while self.servers < servers && self.inverse.is_finite() {
            self.servers += 1;
            self.inverse = 1.0 + self.inverse * (self.servers as f64 * self.per_load);
        }
        self.inverse.recip()
    }
}

/// Erlang B: the share of requests that `servers` turn away, at `load` requests in the time that one takes.
pub fn erlang_b(servers: u64, load: f64) -> f64 {
    Erlang::new(load).loss(servers)
}

/// The chance that some member is online.
pub fn data_availability(group: &[User]) -> f64 {
    1.0 - group.iter().map(|user| 1.0 - user.availability).product::<f64>()
}

/// The chance that a request for any member's data is served.
///
/// ```
/// use peertide_durability::{User, access_probability};
///
/// let group = [User::new(0.9, 2, 1.0)?, User::new(0.5, 3, 1.5)?, User::new(0.3, 5, 0.5)?];
/// assert!((access_probability(&group) - 0.7466189032).abs() < 1e-10);
/// # Ok::<(), peertide_durability::Error>(())
/// ```
pub fn access_probability(group: &[User]) -> f64 {
    let load: f64 = group.iter().map(|user| user.load).sum();
    // With this many slots, fewer than 1e-17 of the requests are lost.
    let ample = (load + 9.0 * load.sqrt() + 30.0) as u64;
    // Totals of slots below that, ascending, each with its chance.
    let (mut totals, mut next) = (vec![(0, 1.0)], Vec::new());
    for user in group {
        let mut with = totals.iter().map(|&(slots, chance)| (slots + user.slots, chance * user.availability));
        let mut with = with.by_ref().take_while(|(slots, _)| *slots < ample).peekable();
        for &(slots, chance) in &totals {
            next.extend(std::iter::from_fn(|| with.next_if(|(other, _)| *other < slots)));
            let same = with.next_if(|(other, _)| *other == slots).map_or(0.0, |(_, chance)| chance);
            next.push((slots, chance * (1.0 - user.availability) + same));
        }
        next.extend(with);
        std::mem::swap(&mut totals, &mut next);
        next.clear();
    }
    let mut erlang = Erlang::new(load);
    (1.0 - totals.iter().map(|&(slots, chance)| chance * erlang.loss(slots)).sum::<f64>()).max(0.0)
}

/// Jain's index: 1 if all values are equal, and 1/n if one has everything.
pub fn fairness(values: impl IntoIterator<Item = f64>) -> f64 {
    let [count, sum, squares] = values
        .into_iter()
        .fold([0.0; 3], |[count, sum, squares], it| [count + 1.0, sum + it, squares + it * it]);
    if squares > 0.0 { (sum * sum / (count * squares)).min(1.0) } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};
    use statrs::distribution::{Discrete, DiscreteCDF, Poisson};

    #[test]
    fn erlang_b_has_its_reference_values_and_its_limits() {
        assert!((erlang_b(1000, 950.0) - 0.003_649_29).abs() < 5e-9);
        assert!((erlang_b(10, 5.0) - 0.018_384_57).abs() < 5e-9);
        assert!((erlang_b(50_000, 100_000.0) - 0.5).abs() < 1e-4);
        assert_eq!(
            [erlang_b(0, 3.0), erlang_b(0, 0.0), erlang_b(2, 0.0), erlang_b(u64::MAX, 9.0)],
            [1.0, 1.0, 0.0, 0.0]
        );
        assert_eq!([fairness([0.3; 4]), fairness([0.0, 0.0, 0.0, 2.0])], [1.0, 0.25]);
    }

    #[test]
    fn the_convolution_equals_the_sum_over_all_sets() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        for case in 0..200 {
            let scale = [3, 40][case % 2];
            let mut user = |_| {
                User::new(
                    random.random(),
                    random.random_range(0..4 * scale),
                    random.random_range(0.1..scale as f64),
                )
            };
            let group: Vec<_> = (0..1 + case % 9).map(&mut user).collect::<Result<_, _>>().unwrap();
            let arrivals = Poisson::new(group.iter().map(|user| user.load).sum()).unwrap();
            let failure = (0..1_u32 << group.len()).map(|set| {
                let each = group.iter().enumerate().map(|(at, user)| (set >> at & 1 == 1, user));
                let chance: f64 = each
                    .clone()
                    .map(|(on, it)| if on { it.availability } else { 1.0 - it.availability })
                    .product();
                let slots = each.filter(|(on, _)| *on).map(|(_, user)| user.slots).sum();
                chance * arrivals.pmf(slots) / arrivals.cdf(slots)
            });
            assert!((access_probability(&group) - (1.0 - failure.sum::<f64>())).abs() < 1e-9, "{group:?}");
        }
    }
}
