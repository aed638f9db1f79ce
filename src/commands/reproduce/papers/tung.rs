use crate::commands::reproduce::check::{Check, Source};
use crate::commands::reproduce::estimate::Estimate;
use crate::commands::reproduce::paper::Paper;
use crate::commands::reproduce::runner::Runner;
use crate::commands::reproduce::runs::{Runs, number};
use crate::commands::reproduce::unit::Unit::{Plain, Probability};
use serde_json::Value;

pub const PAPER: Paper = Paper {
    name: "tung",
    authors: "Tung et al.",
    title: "Bandwidth-Aware Replica Placement for Peer-to-Peer Storage Systems",
    notes: &[
        "The paper gives no access time. We chose 1, with which SBH gives the paper's worst access, so SBH's rows are weak evidence.",
        "SBH, which swaps users between the best group and the worst, is here `h-sbh:200`, which sees all groups and stops where the paper's rule is stuck. Our `sbh` goes on.",
    ],
    run,
};

const WORST: &str = "worst_access";
/// The paper averages 10 populations, whose worst groups vary too much to rank the simple methods.
const POPULATIONS: u32 = 400;
const SBH: &str = "h-sbh:200";

fn grouped(runner: &mut Runner, flags: &str) -> anyhow::Result<Runs> {
    runner.repeat(&format!("groups --method {flags}"), POPULATIONS)
}

fn run(runner: &mut Runner) -> anyhow::Result<()> {
    let (oblivious, random) = (grouped(runner, "oblivious")?, grouped(runner, "random")?);
    let (lsh, sbh) = (grouped(runner, "lsh")?, grouped(runner, &format!("{SBH} --iterations 100"))?);
    let busy = grouped(runner, "random --access-time 5")?;
    let fairness = Source::Paper.cause(format!(
        "No one access time gives both rows of table I. With 5, random groups have the paper's fairness ({}), but their \
         worst access falls to {}.",
        Probability.show(busy.mean("fairness").value),
        Probability.show(busy.mean(WORST).value),
    ));
    let methods = [
        ("oblivious", &oblivious, [0.2121, 0.6951]),
        ("random", &random, [0.2349, 0.6881]),
        ("lsh", &lsh, [0.3254, 0.7905]),
        ("sbh", &sbh, [0.7264, 0.9863]),
    ];
    let figures = methods.iter().flat_map(|(method, runs, paper)| {
        [
            match *method {
                "sbh" => Check::untested(
                    "Worst access, sbh",
                    &paper[0].to_string(),
                    "We chose the access time to match it",
                ),
                _ => {
                    Check::figure(format!("Worst access, {method}"), Probability, paper[0], &runs.mean(WORST))
                }
            },
            Check::figure(format!("Fairness, {method}"), Probability, paper[1], &runs.mean("fairness"))
                .because(&fairness),
        ]
    });
    let worst = methods.map(|(method, runs, _)| (method, runs.mean(WORST)));
    let ranked = worst.each_ref().map(|(method, estimate)| (*method, estimate));
    let available = methods.map(|(_, runs, _)| runs.mean("worst_availability"));
    let rest = Estimate::of(available.each_ref(), |[_, random, lsh, sbh]| random.max(lsh).max(sbh));
    let noise = Source::Paper.cause(format!(
        "Its gap of 0.023 between oblivious and random groups is the mean of ten populations, which varies by ±{}.",
        Plain.show(worst[1].1.minus(&worst[0].1).margin() * (f64::from(POPULATIONS) / 10.0).sqrt())
    ));
    let others = [
        Check::order("Worst access", Probability, &ranked).because(&noise),
        Check::figure(
            "Worst access, sbh over oblivious",
            Plain,
            3.5,
            &sbh.mean(WORST).over(&oblivious.mean(WORST)),
        ),
        Check::order(
            "Worst availability",
            Probability,
            &[("best of the rest", &rest), ("oblivious", &available[0])],
        ),
    ];
    runner.record("Table I and figure 3: the four methods", figures.chain(others));
    convergence(runner)
}

fn curve(run: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    run["convergence"].as_array().into_iter().flatten()
}

/// The tries until the worst access is over 0.7, or all that were made if it never is.
fn tries_needed(run: &Value) -> f64 {
    number(&curve(run).find(|point| number(&point[WORST]) > 0.7).unwrap_or(run)["iterations"])
}

fn fairness_after_50_tries(run: &Value) -> f64 {
    curve(run)
        .rfind(|point| number(&point["iterations"]) <= 50.0)
        .map_or(f64::NAN, |it| number(&it["fairness"]))
}

fn convergence(runner: &mut Runner) -> anyhow::Result<()> {
    let mut after = |method: &str, tries: u32| grouped(runner, &format!("{method} --iterations {tries}"));
    let access_time = Source::Unstated.cause(format!(
        "The access time decides this. With 0.8, d-sbh reaches {} in as many tries, but SBH then exceeds table I with {}.",
        Probability.show(after("d-sbh --access-time 0.8", 787)?.mean(WORST).value),
        Probability.show(after(&format!("{SBH} --access-time 0.8"), 100)?.mean(WORST).value)
    ));
    let mut checks = Vec::new();
    for (method, tries) in [(SBH, 81), ("h-sbh:50", 89), ("h-sbh:10", 160), ("d-sbh", 787)] {
        let (claim, worst) =
            (format!("Worst access after {tries} tries, {method}"), after(method, tries)?.mean(WORST));
        checks.push(Check::at_least(claim, Probability, 0.7, &worst).because(&access_time));
    }
    let (sbh, hybrid, distributed) = (after(SBH, 2000)?, after("h-sbh:10", 2000)?, after("d-sbh", 2000)?);
    let others = Estimate::of([&hybrid.mean(WORST), &distributed.mean(WORST)], |[a, b]| a.min(b));
    let early_fairness = |runs: &Runs| runs.mean_of(fairness_after_50_tries);
    let sampled = after("h-sbh:60", 100)?.mean(WORST).over(&after("h-sbh:199", 100)?.mean(WORST));
    let mut needed = |sample: u32| anyhow::Ok(after(&format!("h-sbh:{sample}"), 400)?.mean_of(tries_needed));
    let (few, advised, many) = (needed(10)?, needed(60)?, needed(120)?);
    checks.extend([
        Check::figure("Worst access once settled, sbh", Probability, 0.7513, &sbh.mean(WORST)),
        Check::order(
            "Worst access once settled",
            Probability,
            &[("sbh", &sbh.mean(WORST)), ("the others", &others)],
        ),
        Check::order(
            "Fairness after 50 tries",
            Probability,
            &[
                ("d-sbh", &early_fairness(&distributed)),
                ("h-sbh:10", &early_fairness(&hybrid)),
                ("sbh", &early_fairness(&sbh)),
            ],
        ),
        Check::figure("After 100 tries, sampling 30% over nearly all", Plain, 1.0, &sampled),
        Check::order("Tries to reach 0.7, by groups sampled", Plain, &[("30%", &advised), ("5%", &few)]),
        Check::figure("The same, 60% over 30%", Plain, 1.0, &many.over(&advised)),
    ]);
    runner.record("Figure 4: convergence", checks);
    Ok(())
}
