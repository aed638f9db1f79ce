//! `peertide groups`.

mod users;

use crate::Usage;
use crate::input::Reading;
use crate::terminal::{Terminal, paragraph, table, warn};
use anyhow::Context;
use peertide_durability::{GroupOptions, Grouping, Method, form_groups};
use peertide_report::text::percent;
use peertide_trace::Rate;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use users::Users;

const GROUPS_SHOWN: usize = 10;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("who").args(["trace", "users", "population"]))]
pub struct Args {
    /// Take the users and their availability from a trace
    trace: Vec<PathBuf>,
    /// A table with the columns user, availability, bandwidth (requests at once) and popularity (requests a time unit)
    #[arg(long, value_name = "FILE")]
    users: Option<PathBuf>,
    /// Draw so many users as in Tung et al. [default: 1000, without other users]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    population: Option<u32>,
    /// The members of a group; the last may have fewer
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..=100))]
    size: u8,
    /// random, oblivious, lsh, sbh, d-sbh, h-sbh[:H] or best
    #[arg(long, value_name = "NAME", default_value = "best")]
    method: Method,
    /// Swaps to try [default: for each user 0.1 in sbh, 2 in d-sbh and h-sbh, 300 to 3000 in best]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,
    /// Start from the groups that an earlier `groups --json` printed; users who are not in them join
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// The mean length of a request, in popularity's time unit
    #[arg(long, value_name = "UNITS", default_value_t = 1.0)]
    access_time: f64,
    /// The upload that one request takes, where a trace gives a peer's upload
    #[arg(long, value_name = "RATE", default_value = "50kbit/s")]
    request_rate: Rate,
    /// Decides every random choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct Grouped<'a> {
    method: String,
    size: u8,
    seed: u64,
    access_time: f64,
    users: usize,
    synthetic: Option<&'a str>,
    #[serde(flatten)]
    grouping: &'a Grouping,
    groups: Vec<Vec<&'a str>>,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let Args { size, method, access_time, seed, .. } = args;
    if !(access_time > 0.0 && access_time.is_finite()) {
        return Err(Usage::of("--access-time must be above zero").into());
    }
    let users = match &args.users {
        Some(path) => Users::read(path, access_time, &args.reading)?,
        None if args.trace.is_empty() => {
            Users::of_paper(args.population.unwrap_or(1000) as usize, access_time, seed)?
        }
        None => Users::of_trace(&args.reading.read(&args.trace)?, args.request_rate, access_time, seed)?,
    };
    let earlier = args.from.as_deref().map(|path| earlier_groups(path, &users.names)).transpose()?;
    let mut options = GroupOptions::default();
    (options.size, options.method, options.iterations, options.seed) =
        (size.into(), method, args.iterations, seed);
    let grouping = form_groups(&users.users, &earlier.unwrap_or_default(), &options)?;

    let named = |group: &Vec<usize>| group.iter().map(|&user| users.names[user].as_str()).collect();
    let grouped = Grouped {
        method: method.to_string(),
        size,
        seed,
        access_time,
        users: users.users.len(),
        synthetic: users.synthetic.as_deref(),
        groups: grouping.groups.iter().map(named).collect(),
        grouping: &grouping,
    };
    terminal.show(&grouped, || blocks(&grouped, args.from.is_some()))
}

fn earlier_groups(path: &Path, names: &[String]) -> anyhow::Result<Vec<Vec<usize>>> {
    #[derive(Deserialize)]
    struct Earlier {
        groups: Vec<Vec<String>>,
    }
    let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let Earlier { groups } = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .with_context(|| format!("{} is not what `peertide groups --json` prints", path.display()))?;
    let places: HashMap<_, _> = names.iter().zip(0..).collect();
    let gone = groups.iter().flatten().filter(|name| !places.contains_key(name)).count();
    warn((gone > 0).then(|| format!("members of the earlier groups who are no longer users: {gone}")));
    Ok(groups
        .iter()
        .map(|group| group.iter().filter_map(|name| places.get(name).copied()).collect())
        .collect())
}

fn blocks(grouped: &Grouped<'_>, has_earlier: bool) -> Vec<String> {
    let it = grouped.grouping;
    let figures = [
        ("Synthetic", grouped.synthetic.map(str::to_owned)),
        ("Users", Some(format!("{} in {} groups, by {}", grouped.users, it.groups.len(), grouped.method))),
        ("Worst access", Some(percent(it.worst_access))),
        ("Mean access", Some(percent(it.mean_access))),
        ("Fairness", Some(format!("{:.4}", it.fairness))),
        ("Worst availability", Some(percent(it.worst_availability))),
        ("Swaps", Some(format!("{} of {} tried", it.swaps, it.iterations))),
        ("Messages", Some(it.messages.to_string())),
        ("Users moved", has_earlier.then(|| it.moved.to_string())),
    ];
    let mut blocks =
        vec![table(&[], figures.into_iter().filter_map(|(label, value)| Some([label.to_owned(), value?])))];
    if let [first, .., _] = &it.convergence[..] {
        let later = it.convergence[1..].iter().rev().step_by(it.convergence.len().div_ceil(8)).rev();
        let rows = [first].into_iter().chain(later).map(|it| {
            [
                it.iterations.to_string(),
                percent(it.worst_access),
                format!("{:.4}", it.fairness),
                it.messages.to_string(),
            ]
        });
        blocks.push(table(&["Tried", "Worst access", "Fairness", "Messages"], rows));
    }
    let mut order: Vec<_> = it.access.iter().zip(&grouped.groups).collect();
    order.sort_by(|a, b| a.0.total_cmp(b.0));
    let rows = order
        .iter()
        .take(GROUPS_SHOWN)
        .map(|(access, members)| [percent(**access), members.join(", ").replace('\n', "\\n")]);
    blocks.push(table(&["Access", "Members"], rows));
    blocks.extend(
        (order.len() > GROUPS_SHOWN)
            .then(|| paragraph(&format!("These are the worst {GROUPS_SHOWN} groups; --json lists all."))),
    );
    blocks
}
