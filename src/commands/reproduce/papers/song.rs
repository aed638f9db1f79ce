use crate::commands::reproduce::check::{Check, Source};
use crate::commands::reproduce::estimate::Estimate;
use crate::commands::reproduce::paper::Paper;
use crate::commands::reproduce::runner::{Runner, SKYPE};
use crate::commands::reproduce::runs::number;
use crate::commands::reproduce::unit::Unit::{Plain, Probability};
use peertide_analyzer::{Calendar, PatOptions};
use peertide_trace::{ReadOptions, Span, Trace, Window};
use serde_json::Value;
use std::path::Path;

pub const PAPER: Paper = Paper {
    name: "song",
    authors: "Song et al.",
    title: "Replica Placement Algorithm based on Peer Availability for P2P Storage Systems",
    notes: &[
        "Its BitTorrent trace is not public. The first table uses peers of our invention, so its hits are as weak evidence as its misses.",
        "It compares PAT placement with random placement only. On real traces, taking the most available peers does about as well.",
    ],
    run,
};

const UNPUBLISHED: &str = "The trace is not public";
const RUNS: u32 = 20;

fn run(runner: &mut Runner) -> anyhow::Result<()> {
    let runs = runner.replay("--scenario song --placement random,pat", RUNS, ["", ""])?;
    let up = |variant: &str, placement: &str| {
        runs.row(|_, it| it["variant"] == variant && it["placement"] == placement).mean("availability")
    };
    let population = Source::Unstated
        .cause("Our peers live in three time zones, which so few replicas, or so few active candidates, seldom cover.");
    // Each further replica cuts the time unreadable by about the same factor.
    let needed = |placement, [few, many]: [f64; 2]| {
        let both = [few, many].map(|count| up(&format!("{count} replicas"), placement));
        Estimate::of(both.each_ref(), |both| {
            let [from, to] = both.map(|up| -(1.0 - up).log10());
            few + (many - few) * (4.0 - from) / (to - from)
        })
    };
    let saving = needed("pat", [8.0, 10.0]).over(&needed("random", [10.0, 20.0]));
    let halved = [2, 3, 4].map(|count| {
        let (random, pat) =
            (up(&format!("{} replicas", 2 * count), "random"), up(&format!("{count} replicas"), "pat"));
        half_the_replicas("Availability with half the replicas", count, &random, &pat)
    });
    let [ten, twenty] =
        ["3 of 10 candidates", "3 of 20 candidates"].map(|it| up(it, "pat").map(|up| 1.0 - up));
    let inactive = |percent: u32, placement| up(&format!("3 of 10, {percent}% inactive"), placement);
    let by_pat = [10, 30, 50].map(|percent| {
        let claim = format!("Availability by PAT, {percent}% of peers inactive");
        Check::at_least(claim, Probability, 0.9, &inactive(percent, "pat"))
    });
    let others = [
        Check::at_most("At random, 50% inactive", Probability, 0.65, &inactive(50, "random")),
        Check::figure("Time unreadable, 10 candidates over 20", Plain, 1.0, &ten.over(&twenty)),
        Check::untested("Tables I and II, figures 1 and 2", "Mean availability 28%", UNPUBLISHED),
        Check::untested("Figures 5 and 6", "90 to 170 ms, 1.5 MB", "These measure its own program"),
    ];
    let headline = Check::figure("Replicas for 99.99%, PAT over random", Plain, 0.5, &saving);
    let checks =
        [headline].into_iter().chain(halved).chain(by_pat).chain(others).map(|it| it.because(&population));
    runner.record("Figures 1 to 7: placement by PAT", checks);

    let checks = match runner.skype().map(Path::to_owned) {
        Some(path) => {
            [placement_on_skype(runner)?, prediction_on_skype(runner, &path)?].into_iter().flatten().collect()
        }
        None => vec![Check::untested("Placement and prediction", "Accuracy over 0.8", "Give --skype FILE")],
    };
    let kad = Check::untested("KAD, figures 8 and 10", "Accuracy over 0.9", "We lack the trace");
    runner.record("Figures 8 to 10, and figure 4 on Skype", checks.into_iter().chain([kad]));
    Ok(())
}

fn half_the_replicas(claim: &str, count: usize, random: &Estimate, pat: &Estimate) -> Check {
    let names = [format!("{} at random", 2 * count), format!("{count} by PAT")];
    Check::order(claim, Probability, &[(&names[0], random), (&names[1], pat)])
}

fn placement_on_skype(runner: &mut Runner) -> anyhow::Result<Vec<Check>> {
    const REPAIRED: &str = "--detector protector-history";
    // Over the whole trace, a limit of 0.9 would keep a steady peer only if it leaves later.
    const AS_IN_PAPER: &str = "--detector timeout:1y --place-on-absent --min-availability 0.1 \
        --max-availability 0.9 --availability-window ..2w --train 2w --duration 1w";
    let mut up = |placement: &str, replicas: usize, flags: &str, runs: u32| {
        let flags = format!("{SKYPE} --placement {placement} --parity {} {flags}", replicas - 1);
        anyhow::Ok(runner.replay(&flags, runs, ["", ""])?.row(|at, _| at == 0).mean("availability"))
    };
    let stricter = Source::Ours.cause(
        "This test is stricter than the paper's. Random placement here draws from the peers online, which are the better \
         ones, and repairs. The next rows do neither, and leave out the peers that were inactive or server-like in training.",
    );
    let other_peers =
        Source::Unstated.cause("The paper measured this on its BitTorrent trace, which is not public.");
    let mut halved = |claim: &str, count: usize, flags: &str, runs: u32| {
        anyhow::Ok(half_the_replicas(
            claim,
            count,
            &up("random", 2 * count, flags, runs)?,
            &up("pat", count, flags, runs)?,
        ))
    };
    Ok(vec![
        halved("Half the replicas, with repair", 2, REPAIRED, RUNS)?.because(&stricter),
        halved("By the paper's method", 2, AS_IN_PAPER, 5 * RUNS)?.because(&other_peers),
        halved("By the paper's method", 3, AS_IN_PAPER, 5 * RUNS)?.because(&other_peers),
    ])
}

fn prediction_on_skype(runner: &mut Runner, path: &Path) -> anyhow::Result<Vec<Check>> {
    let analysis = runner.run(&format!("analyze {SKYPE}"))?;
    let [daily, weekly] = ["daily", "weekly"].map(|method| {
        let mut scores = analysis["prediction"]["scores"].as_array().into_iter().flatten();
        Estimate::exact(number(&scores.find(|it| it["method"] == method).unwrap_or(&Value::Null)["accuracy"]))
    });
    let trace = peertide_trace::read(path, &ReadOptions::default())?.trace;
    let threshold = Source::Unstated.cause(format!(
        "The paper varies the chance above which a peer is predicted to be up, and we take 0.5. With 0.9, daily tables \
         fall to {} and weekly ones keep {}.",
        Probability.show(accuracy(&trace, true, 0.9)?),
        Probability.show(accuracy(&trace, false, 0.9)?),
    ));
    let slots: Vec<_> =
        analysis["weekly_availability"].as_array().into_iter().flatten().map(number).collect();
    let mean = |slots: &[f64]| slots.iter().sum::<f64>() / slots.len() as f64;
    let mut days: Vec<_> = slots.chunks(slots.len().div_ceil(7).max(1)).map(mean).collect();
    let weekend = Estimate::exact(days.drain(4..6).fold(0.0, f64::max));
    let others = Estimate::exact(days.into_iter().fold(1.0, f64::min));
    Ok(vec![
        Check::order(
            "Availability by day",
            Probability,
            &[("days 5 and 6", &weekend), ("any other", &others)],
        ),
        Check::at_least("Accuracy of a weekly PAT", Probability, 0.8, &weekly),
        Check::order("Accuracy", Probability, &[("daily", &daily), ("weekly", &weekly)]).because(&threshold),
    ])
}

/// As `analyze` scores the fourth week, but with another threshold than its 0.5.
fn accuracy(trace: &Trace, daily: bool, threshold: f64) -> anyhow::Result<f64> {
    let calendar = |from: i64, until: i64, daily| {
        let (mut options, start) = (PatOptions::hourly(), trace.window().start);
        options.daily = daily;
        Calendar::new(trace, Window::new(start + Span::WEEK * from, start + Span::WEEK * until), &options)
    };
    let (training, held_out) = (calendar(0, 3, daily)?, calendar(3, 4, false)?);
    let (mut hits, mut hours) = (0.0, 0.0);
    for peer in trace.peers() {
        let (forecast, truth) =
            (training.pat([peer]).availabilities().collect::<Vec<_>>(), held_out.pat([peer]));
        let slots = truth.online_counts().iter().zip(truth.verification_counts());
        for (chance, (up, known)) in forecast.iter().cycle().zip(slots) {
            hits += if *chance >= Some(threshold) { *up } else { known - up };
            hours += known;
        }
    }
    Ok(hits / hours)
}
