//! `peertide groups`.

use crate::flags::ReadingFlags;
use crate::terminal::{Terminal, paragraph, table};
use peertide_durability::Method;
use peertide_report::text::percent;
use peertide_scenario::{Grouped, GroupsJob, UserSource};
use peertide_trace::Rate;
use std::path::PathBuf;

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
    /// The seed of all random choices; the same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut job = GroupsJob::default();
    job.users = match (args.users, args.population) {
        (Some(path), _) => UserSource::Table(path),
        (_, Some(count)) => UserSource::Drawn(count as usize),
        _ if args.trace.is_empty() => job.users,
        _ => UserSource::Trace(args.trace),
    };
    (job.reading, job.earlier) = (args.reading.reading()?, args.from);
    (job.access_time, job.request_rate) = (args.access_time, args.request_rate);
    let options = &mut job.options;
    (options.size, options.method, options.iterations, options.seed) =
        (args.size.into(), args.method, args.iterations, args.seed);
    let grouped = job.run(&terminal.stderr("grouping"))?;
    terminal.show(&grouped, || blocks(&grouped, job.earlier.is_some()))
}

fn blocks(grouped: &Grouped, has_earlier: bool) -> Vec<String> {
    let it = &grouped.grouping;
    let figures = [
        ("Synthetic", grouped.synthetic.clone()),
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
