//! Replication groups, after Tung et al., section III-B: every member keeps a replica of every other's
//! data, and the worst group's access probability is to be as high as can be.

mod assignment;
mod greedy;
mod random;
mod search;
mod swapping;

use crate::{Error, User, access_probability, data_availability, fairness};
use assignment::Assignment;
pub use assignment::ConvergencePoint;
use rand::{RngExt, SeedableRng};
use random::Random;
use serde::Serialize;
use std::fmt;
use std::str::FromStr;

/// Trying every pair of members grows with the fourth power of this.
const LARGEST_GROUP: usize = 100;

/// How groups are formed. It is parsed from its name; `h-sbh:50` samples 50 groups, and `h-sbh` 10.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// At random.
    Random,
    /// The most available user goes to the least available group.
    Oblivious,
    /// The same by access probability: the linear-sorted heuristic.
    Lsh,
    /// Swaps between the best group and the worst.
    Sbh,
    /// Swaps between two random groups.
    DistributedSbh,
    /// Swaps between the best and the worst of so many random groups.
    HybridSbh(usize),
    /// A local search over all swaps, which weighs the worst groups most.
    Best,
}

const NAMES: [(&str, Method); 7] = [
    ("random", Method::Random),
    ("oblivious", Method::Oblivious),
    ("lsh", Method::Lsh),
    ("sbh", Method::Sbh),
    ("d-sbh", Method::DistributedSbh),
    ("h-sbh", Method::HybridSbh(10)),
    ("best", Method::Best),
];

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let sampled =
            text.strip_prefix("h-sbh:").and_then(|count| count.parse().ok()).filter(|&count| count >= 2);
        let named = NAMES.iter().find(|(name, _)| *name == text).map(|(_, method)| *method);
        named.or(sampled.map(Self::HybridSbh)).ok_or_else(|| {
            let names = NAMES.map(|(name, _)| name).join(", ");
            Error::Invalid(format!(
                "{text:?} is not a method; use one of {names}, or h-sbh:H with an H of 2 or more"
            ))
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, NAMES.iter().find(|(_, method)| method == self)) {
            (Self::HybridSbh(count), None) => write!(out, "h-sbh:{count}"),
            (_, named) => out.pad(named.map_or("", |(name, _)| name)),
        }
    }
}

/// How to form groups.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GroupOptions {
    /// The members of a group. The last may have fewer.
    pub size: usize,
    /// How they are chosen.
    pub method: Method,
    /// How many swaps are tried. By default that follows the number of users in groups with new members.
    pub iterations: Option<usize>,
    /// Decides every random choice.
    pub seed: u64,
}

impl Default for GroupOptions {
    fn default() -> Self {
        Self { size: 5, method: Method::Best, iterations: None, seed: 1 }
    }
}

/// Groups, and how good they are.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Grouping {
    /// Each group's members, by their place in the list of users.
    #[serde(skip)]
    pub groups: Vec<Vec<usize>>,
    /// The lowest access probability of any group.
    pub worst_access: f64,
    /// The mean access probability of the users' data.
    pub mean_access: f64,
    /// Jain's index of the same.
    pub fairness: f64,
    /// The lowest chance of any group that some member is online.
    pub worst_availability: f64,
    /// Swaps tried.
    pub iterations: usize,
    /// Swaps made.
    pub swaps: usize,
    /// What forming the groups would take over a network.
    pub messages: u64,
    /// Users who were in a group before and are now in another.
    pub moved: usize,
    /// Each group's access probability.
    pub access: Vec<f64>,
    /// The figures as the swaps went on, from the start to the end.
    pub convergence: Vec<ConvergencePoint>,
}

/// Puts users into groups. Those in the `earlier` groups start there, and the others join them.
pub fn form_groups(
    users: &[User],
    earlier: &[Vec<usize>],
    options: &GroupOptions,
) -> Result<Grouping, Error> {
    let GroupOptions { size, method, iterations, seed } = *options;
    if users.is_empty() || !(1..=LARGEST_GROUP).contains(&size) {
        return Err(Error::Invalid(format!("groups need users, and a size from 1 to {LARGEST_GROUP}")));
    }
    let (mut groups, mut newcomers) = greedy::vacancies(users.len(), earlier, size)?;
    let open: Vec<_> = (0..groups.len()).filter(|&at| groups[at].0.len() < groups[at].1).collect();
    let (joining, mut random) = ((open.len() * size).min(users.len()), Random::seed_from_u64(seed));
    match method {
        Method::Oblivious => greedy::fill_worst(&mut groups, &mut newcomers, users, data_availability),
        Method::Lsh => greedy::fill_worst(&mut groups, &mut newcomers, users, access_probability),
        _ => greedy::fill_at_random(&mut groups, &mut newcomers, &mut random),
    }
    // The paper makes 100 swaps for 1,000 users, and its distributed variant needs some 800.
    let tries = iterations.unwrap_or(match method {
        Method::Random | Method::Oblivious | Method::Lsh => 0,
        Method::Sbh => joining.div_ceil(10).max(joining.min(10)),
        Method::DistributedSbh | Method::HybridSbh(_) => 2 * joining,
        Method::Best => (3000 * joining).min(3_000_000).max(300 * joining),
    });
    let mut assignment =
        Assignment::new(users, groups.into_iter().map(|(members, _)| members).collect(), tries);
    match method {
        _ if assignment.groups.len() < 2 => {}
        Method::Sbh => swapping::run(&mut assignment, None, tries, &mut random),
        Method::DistributedSbh => swapping::run(&mut assignment, Some(2), tries, &mut random),
        Method::HybridSbh(sample) => swapping::run(&mut assignment, Some(sample.max(2)), tries, &mut random),
        Method::Best => search::run(&mut assignment, &open, tries, &mut random),
        Method::Random | Method::Oblivious | Method::Lsh => {}
    }
    // A central method hears from each user and tells it its group.
    assignment.messages += if matches!(method, Method::Oblivious | Method::Lsh | Method::Best) {
        2 * users.len() as u64
    } else {
        0
    };
    Ok(sum_up(assignment, earlier))
}

fn sum_up(mut assignment: Assignment<'_>, earlier: &[Vec<usize>]) -> Grouping {
    assignment.rescore(access_probability);
    assignment.note_convergence();
    assignment.groups.iter_mut().for_each(|group| group.sort_unstable());
    let each_user = || {
        assignment
            .groups
            .iter()
            .zip(&assignment.access)
            .flat_map(|(group, &access)| group.iter().map(move |_| access))
    };
    let mut group_of = vec![0; assignment.users.len()];
    assignment
        .groups
        .iter()
        .enumerate()
        .for_each(|(number, group)| group.iter().for_each(|&user| group_of[user] = number));
    // An earlier group lives on where most of its members are.
    let together = |old: &Vec<usize>| {
        old.iter().map(|&one| old.iter().filter(|&&it| group_of[it] == group_of[one]).count()).max()
    };
    let stayed: usize = earlier.iter().filter_map(together).sum();
    let availability = |group: &Vec<usize>| {
        data_availability(&group.iter().map(|&it| assignment.users[it]).collect::<Vec<_>>())
    };
    Grouping {
        worst_access: each_user().fold(1.0, f64::min),
        mean_access: each_user().sum::<f64>() / assignment.users.len() as f64,
        fairness: fairness(each_user()),
        worst_availability: assignment.groups.iter().map(availability).fold(1.0, f64::min),
        moved: earlier.iter().map(Vec::len).sum::<usize>() - stayed,
        iterations: assignment.iterations,
        swaps: assignment.swaps,
        messages: assignment.messages,
        convergence: assignment.strides,
        access: assignment.access,
        groups: assignment.groups,
    }
}

/// The availability, bandwidth and popularity of each user of the paper's section IV: uniform from 0.2
/// to 0.9, and exponential with means of 200 and 100.
#[doc(hidden)]
pub fn paper_population(seed: u64) -> impl Iterator<Item = (f64, u64, f64)> {
    let mut random = Random::seed_from_u64(!seed);
    std::iter::repeat_with(move || {
        let [slots, load] = [200.0, 100.0].map(|mean| -mean * (1.0 - random.random::<f64>()).ln());
        (random.random_range(0.2..0.9), slots.round() as u64, load)
    })
}
