use crate::commands::reproduce::check::{Check, Source};
use crate::commands::reproduce::estimate::Estimate;
use crate::commands::reproduce::paper::Paper;
use crate::commands::reproduce::runner::Runner;
use crate::commands::reproduce::runs::{Runs, number};
use crate::commands::reproduce::unit::Unit::{Hours, Percent, Plain, Probability};
use peertide_trace::Span;
use serde_json::Value;

pub const PAPER: Paper = Paper {
    name: "yang",
    authors: "Yang et al. (2011)",
    title: "Protector: A Probabilistic Failure Detector for Cost-Effective Peer-to-Peer Storage",
    notes: &[
        "Maze is the file-sharing network that it measured.",
        "Equation 7 is a Poisson-binomial, so it takes O(n²) and not the paper's O(2ⁿ). Equation 10 gives n + 1 when no \
         holder is away, so we clamp it. Equation 11's sum should start at 0.",
        "Equations 1 and 2 give 7.09 and 34.9 fragments for the Maze targets. The scenarios use the paper's 7 and 32.",
    ],
    run,
};

const RUNS: u32 = 40;
const AS_IT_IS: [&str; 2] = ["", ""];
const STEADY: [&str; 2] = ["--warm-up 1y --duration 455d", "--warm-up 90d --duration 180d"];
const COST: &str = "repairs_per_object_day";
const ACCURACY: &str = "estimate_accuracy";

fn run(runner: &mut Runner) -> anyhow::Result<()> {
    replicated(runner)?;
    coded(runner)?;
    planetlab(runner)?;
    let checks = [
        Check::untested(
            "Figures 7 and 8",
            "Cost within 14.3% of the oracle's; lower F(d)",
            "The Maze log is not public",
        ),
        Check::untested(
            "Figures 10 to 12",
            "89% served, 7.19 replicas, accuracy 65%, 0.06% lost",
            "These measure a deployment",
        ),
    ];
    runner.record("Figures 7 to 12: Maze and AmazingStore", checks);
    proactive(runner)
}

fn extra_cost(row: &Runs, oracle: &Runs) -> Estimate {
    row.mean(COST).over(&oracle.mean(COST)).map(|ratio| ratio - 1.0)
}

fn cost_check(name: &str, row: &Runs, oracle: &Runs) -> Check {
    Check::at_most(format!("Repairs beyond the oracle's, {name}"), Percent, 0.063, &extra_cost(row, oracle))
}

/// The paper has availability at most 1% above its target.
fn availability(target: f64, row: &Runs) -> [Check; 2] {
    let up = row.mean("availability");
    [
        Check::at_least("Availability", Probability, target, &up),
        Check::at_most("Its excess over that target", Percent, 0.01, &up.map(|up| up / target - 1.0)),
    ]
}

fn remaining(name: &str, target: f64, paper: [f64; 2], row: &Runs) -> [Check; 2] {
    let deviation = |run: &Value| {
        let shares = run["remaining_distribution"].as_array().into_iter().flatten().map(number);
        let mean = number(&run["mean_remaining"]);
        shares.zip(0..).map(|(share, count)| share * (f64::from(count) - mean).powi(2)).sum::<f64>().sqrt()
    };
    let surplus = row.mean("mean_remaining").map(|mean| mean - target);
    [
        Check::figure(format!("{name} remaining beyond {target}"), Plain, paper[0], &surplus),
        Check::figure("Their standard deviation", Plain, paper[1], &row.mean_of(deviation)),
    ]
}

fn against_best_timeout(paper_hours: f64, protector: &Runs, timeout: &Runs) -> [Check; 2] {
    let hours = |run: &Value| {
        run["best_timeout"].as_str().and_then(|text| text.parse::<Span>().ok()).map_or(f64::NAN, Span::hours)
    };
    let accuracy = [("best timeout", &timeout.mean(ACCURACY)), ("Protector", &protector.mean(ACCURACY))];
    [
        Check::figure("The best timeout", Hours, paper_hours, &timeout.mean_of(hours)),
        Check::order("Accuracy", Probability, &accuracy),
    ]
}

fn replicated(runner: &mut Runner) -> anyhow::Result<()> {
    const TARGET: f64 = 0.895;
    let detectors = "oracle,protector,protector-approximate,timeout:best,timeout:52h,timeout:60h";
    let flags = format!("--scenario protector-maze --detector {detectors}");
    let [oracle, exact, approximate, best, at_52, at_60] = runner.replay(&flags, RUNS, AS_IT_IS)?.rows();
    let flags = "--scenario protector-maze --detector oracle,protector,protector-approximate";
    let [trained_oracle, trained @ ..]: [_; 3] = runner.replay(flags, RUNS, ["--train 2y", ""])?.rows();
    let [trained_exact, trained_approximate] =
        trained.map(|row| Percent.with_margin(&extra_cost(&row, &trained_oracle)));
    let noise = Source::Paper.cause(format!(
        "Its figure has no interval, and single runs vary by ±{}. Two years of training, for our 60 days, give \
         {trained_exact} and {trained_approximate}.",
        Percent.show(extra_cost(&approximate, &oracle).margin() * f64::from(RUNS).sqrt())
    ));
    let equation = Source::Paper
        .cause("Its equation 10 keeps more replicas than the exact rule, also in a second simulator.");
    // Both are nearly linear in the timeout between 52 and 60 hours.
    let parts = [
        at_52.mean("availability"),
        at_60.mean("availability"),
        at_52.mean(COST),
        at_60.mean(COST),
        exact.mean(COST),
    ];
    let longest = |[up_52, up_60, ..]: [f64; 5]| (up_52 - TARGET) / (up_52 - up_60);
    let window = Estimate::of(parts.each_ref(), |all @ [.., from, to, own]| {
        8.0 * (longest(all) - (from - own) / (from - to))
    });
    let saving = Estimate::of(parts.each_ref(), |all @ [.., from, to, own]| {
        1.0 - (from + longest(all) * (to - from)) / own
    });
    let (too_low, too_high) = ("false_positives", "false_negatives");
    let checks = [
        Check::figure("Accuracy of Protector", Probability, 0.73, &exact.mean(ACCURACY)),
        Check::figure("Of approximate Protector", Probability, 0.72, &approximate.mean(ACCURACY)),
        Check::order(
            "False positives",
            Probability,
            &[("approximate", &approximate.mean(too_low)), ("exact", &exact.mean(too_low))],
        )
        .because(&equation),
        Check::order(
            "False negatives",
            Probability,
            &[("exact", &exact.mean(too_high)), ("approximate", &approximate.mean(too_high))],
        )
        .because(&equation),
        cost_check("Protector", &exact, &oracle).because(&noise),
        cost_check("approximate Protector", &approximate, &oracle).because(&noise),
        Check::at_most("Availability with a timeout of 60h", Probability, TARGET, &parts[1]),
        Check::at_most("Range of timeouts that beat Protector", Hours, 5.0, &window),
        Check::at_most("What the best of them saves", Percent, 0.058, &saving),
    ];
    let shared = [
        availability(TARGET, &exact),
        remaining("Replicas", 7.0, [0.28, 0.72], &exact),
        against_best_timeout(60.0, &exact, &best),
    ];
    runner.record(
        "Figure 3: 7 replicas on Maze-like peers",
        checks.into_iter().chain(shared.into_iter().flatten()),
    );
    Ok(())
}

fn coded(runner: &mut Runner) -> anyhow::Result<()> {
    let flags =
        "--scenario protector-maze-coded --detector oracle,protector-approximate,timeout:best,protector";
    let [oracle, approximate, best, exact] = runner.replay(flags, RUNS / 2, AS_IT_IS)?.rows();
    let surplus = Source::Paper.cause(format!(
        "A second simulator agrees with us. Its figure is nearer to exact Protector's {}.",
        Plain.with_margin(&exact.mean("mean_remaining").map(|mean| mean - 32.0))
    ));
    let shared = [
        availability(0.909, &approximate),
        remaining("Fragments", 32.0, [0.1, 1.2], &approximate).map(|it| it.because(&surplus)),
        against_best_timeout(50.0, &approximate, &best),
    ];
    let cost = cost_check("approximate Protector", &approximate, &oracle);
    runner.record("Figure 4: 6 of 32 fragments", [cost].into_iter().chain(shared.into_iter().flatten()));
    Ok(())
}

fn planetlab(runner: &mut Runner) -> anyhow::Result<()> {
    let [oracle, steady] =
        runner.replay("--scenario protector-planetlab --detector oracle,protector", 8, STEADY)?.rows();
    let start = Source::Paper.cause(format!(
        "It calls the cost here \"only slightly higher\", which we read as the 6.3% that it gives for Maze. A second \
         simulator misses that as we do. These peers seldom leave, so building up the surplus weighs more. Even after a \
         year's warm-up, 4 replicas cost {} more.",
        Percent.with_margin(&extra_cost(&steady, &oracle))
    ));
    let mut checks = Vec::new();
    for (scenario, code, target) in
        [("protector-planetlab", "4 replicas", 0.9927), ("protector-planetlab-coded", "6 of 14", 0.994)]
    {
        let flags = format!(
            "--scenario {scenario} --detector oracle,protector,timeout:best,protector-approximate --trade-off"
        );
        let [oracle, protector, timeout, approximate] = runner.replay(&flags, 4 * RUNS, AS_IT_IS)?.rows();
        let (up, target) = (|row: &Runs| row.mean("availability"), Estimate::exact(target));
        let gain = up(&protector).minus(&up(&oracle));
        let noise = Source::Paper.cause(format!(
            "One run cannot rank the two, since their gap varies by ±{} from run to run.",
            Probability.show(gain.margin() * f64::from(4 * RUNS).sqrt())
        ));
        let [own, other] = [&protector, &timeout].map(|row| row.mean("cost_at_equal_availability"));
        checks.extend([
            Check::order(
                format!("Availability of {code}"),
                Probability,
                &[("target", &target), ("oracle", &up(&oracle)), ("Protector", &up(&protector))],
            )
            .because(&noise),
            cost_check(code, &protector, &oracle).because(&start),
            Check::order(
                "Cost at equal availability",
                Plain,
                &[("Protector", &own), ("best timeout", &other)],
            ),
            Check::figure(
                "Repairs, approximate over exact",
                Plain,
                1.0,
                &approximate.mean(COST).over(&protector.mean(COST)),
            ),
        ]);
    }
    runner.record("Figures 5 and 6: PlanetLab-like peers", checks);
    Ok(())
}

fn proactive(runner: &mut Runner) -> anyhow::Result<()> {
    /// As much data as the paper's 10,000 objects of 20 MB, for each peer.
    const AMOUNT: [&str; 2] = ["--objects 100000", "--objects 10000 --peers 100"];
    let lost = |row: &Runs| row.share_of(|run| number(&run["objects_lost"]) / number(&run["objects"]));
    let with = |row: &Runs, counts: std::ops::Range<usize>| {
        row.share_of(|run| {
            counts.clone().filter_map(|count| run["final_remaining_distribution"][count].as_f64()).sum()
        })
    };
    let ranked = |claim: &str, [online, protector, oracle]: [&Runs; 3]| {
        Check::order(
            claim,
            Percent,
            &[("oracle", &lost(oracle)), ("Protector", &lost(protector)), ("online count", &lost(online))],
        )
    };
    let [online, protector, oracle] = runner.replay("--scenario protector-proactive", 6, AMOUNT)?.rows();
    let log = Source::Unstated.cause(format!(
        "The Maze log is not public. Our stand-in peers are all alike, and their links sustain only {} replicas even with \
         the oracle. We store the paper's 200 GB as smaller objects, since a transfer that is cut short starts over here.",
        Plain.show(oracle.mean("mean_remaining").value)
    ));
    let checks = [
        Check::figure("Lost, by online count", Percent, 0.12, &lost(&online)),
        Check::figure("Lost, by Protector", Percent, 0.001, &lost(&protector)),
        ranked("Lost", [&online, &protector, &oracle]),
        Check::at_most(
            "Lost, Protector beyond the oracle",
            Percent,
            0.001,
            &lost(&protector).minus(&lost(&oracle)),
        ),
        Check::figure("Under 3 replicas, by online count", Percent, 0.46, &with(&online, 0..3)),
        Check::figure("Under 3 replicas, by Protector", Percent, 0.035, &with(&protector, 0..3)),
        Check::at_least("Over 10 replicas, by online count", Percent, 0.1, &with(&online, 11..256)),
    ];
    let rows: [_; 12] = runner.replay("--scenario protector-mass-failure", 4, AMOUNT)?.rows();
    let (struck, _) = rows.as_chunks::<3>();
    let [online, protector] = [0, 1].map(|at| lost(&struck[3][at]).minus(&lost(&struck[0][at])));
    let rise = [("Protector", &protector), ("online count", &online)];
    let failures = struck
        .iter()
        .zip([10, 30, 50, 70])
        .map(|(rows, percent)| ranked(&format!("Lost when {percent}% leave"), rows.each_ref()))
        .chain([Check::order("Rise from the first to the last", Percent, &rise)]);
    runner.record(
        "Figures 13 and 14: proactive repair",
        checks.into_iter().chain(failures).map(|it| it.because(&log)),
    );
    Ok(())
}
