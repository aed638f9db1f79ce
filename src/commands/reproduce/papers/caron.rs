use crate::commands::reproduce::check::{Check, Source};
use crate::commands::reproduce::estimate::Estimate;
use crate::commands::reproduce::paper::Paper;
use crate::commands::reproduce::runner::Runner;
use crate::commands::reproduce::runs::{Runs, number};
use crate::commands::reproduce::unit::Unit::{self, Hours, Percent, Plain};

pub const PAPER: Paper = Paper {
    name: "caron",
    authors: "Caron et al. (2013)",
    title: "P2P Storage Systems: Study of Different Placement Policies",
    notes: &[
        "Its MTTDL counts hours with a loss, and so does ours. Table 2 rounds that of global placement to 0.02 years; we take the text's 9 days.",
        "Equation 9 is garbled in print. Its factor is N·(r+1)/(s+r), which gives equation 12.",
    ],
    run,
};

const PLACEMENTS: [&str; 3] = ["global", "chain", "buddy"];
const RUNS: u32 = 6;
const CAPPED: [&str; 2] = ["--duration 3y", "--duration 90d --warm-up 90d"];
/// For losses that come in rare bursts.
const LONG: [&str; 2] = ["--duration 10y", CAPPED[1]];
/// For the runs that only look for a cause.
const BRIEF: [&str; 2] = ["--duration 1y", CAPPED[1]];
/// A little more than the 1,500 fragments that the paper's remark 1 gives each peer.
const FULL_DISKS: &str = "--storage 700MB";

type Figure = fn(&Runs) -> Estimate;
const REPAIR_TIME: Figure = |row| row.mean("repair_hours");
const UPLOAD: Figure = |row| row.mean("upload_kbit_s");
const UPLOAD_SPREAD: Figure = |row| row.mean("upload_spread_kbit_s");

fn each(claim: &str, unit: Unit, figure: Figure, paper: [f64; 3], rows: &[Runs; 3]) -> [Check; 3] {
    [0, 1, 2]
        .map(|at| Check::figure(format!("{claim}, {}", PLACEMENTS[at]), unit, paper[at], &figure(&rows[at])))
}

/// `rising` has the placements' places in the order of the paper's figures.
fn order(claim: &str, unit: Unit, figure: Figure, rising: [usize; 3], rows: &[Runs; 3]) -> Check {
    let ours = rows.each_ref().map(figure);
    Check::order(claim, unit, &rising.map(|at| (PLACEMENTS[at], &ours[at])))
}

fn first_row(runner: &mut Runner, flags: &str, lengths: [&str; 2]) -> anyhow::Result<Runs> {
    let [row] = runner.replay(flags, RUNS, lengths)?.rows();
    Ok(row)
}

fn run(runner: &mut Runner) -> anyhow::Result<()> {
    uncapped(runner)?;
    let at_6 = capped(runner)?;
    helped_chain(runner, &at_6)?;
    codes(runner)?;
    closed_forms(runner)
}

fn closed_forms(runner: &mut Runner) -> anyhow::Result<()> {
    let solved = runner
        .run("durability mttdl --peers 1005 --blocks 1e5 --data 9 --parity 6 --failure-probability 1e-3")?;
    let buddy_over =
        |other: &str| Estimate::exact(number(&solved["buddy"]["exact"]) / number(&solved[other]["exact"]));
    let checks = [
        Check::figure("Buddy over chain is r + 1", Plain, 7.0, &buddy_over("chain")),
        Check::figure("Buddy over global is B(s + r)/N", Plain, 1e5 * 15.0 / 1005.0, &buddy_over("global")),
        Check::untested(
            "Other formulas, and those of section 4.2",
            "No figures",
            "We could only compare peertide with itself",
        ),
    ];
    runner.record("Section 5: MTTDL in closed form", checks);
    Ok(())
}

fn uncapped(runner: &mut Runner) -> anyhow::Result<()> {
    // The rarer a placement's losses, the longer it is replayed.
    let mut replayed = |placement: &str, years: u32| {
        let flags = format!("--scenario caron-uncapped --placement {placement}");
        first_row(runner, &flags, [&format!("--duration {years}y"), "--duration 2y"])
    };
    let rows = [replayed("global", 10)?, replayed("chain", 80)?, replayed("buddy", 200)?];
    let figures = [
        each("Upload in kbit/s", Plain, UPLOAD, [1.99; 3], &rows),
        each("Its standard deviation", Plain, UPLOAD_SPREAD, [1.34, 12.83, 15.92], &rows),
        each("Lost a year", Percent, Runs::loss_per_year, [4.1e-4, 4.1e-4, 4.4e-4], &rows),
        each("MTTDL", Hours, Runs::mttdl_hours, [9.0 * 24.0, 4.0 * 8760.0, 25.8 * 8760.0], &rows),
    ];
    let over_global = [(1, 9.5), (2, 11.8)].map(|(at, paper)| {
        Check::figure("", Plain, paper, &UPLOAD_SPREAD(&rows[at]).over(&UPLOAD_SPREAD(&rows[0])))
    });
    let others = [
        Check::all("Deviation of chain and buddy, over global's", over_global),
        order("MTTDL", Hours, Runs::mttdl_hours, [0, 1, 2], &rows),
        Check::untested("Figures 2 and 3", "Peaks and bursts", "They illustrate single runs"),
    ];
    runner.record("Table 2: without caps", figures.into_iter().flatten().chain(others));
    Ok(())
}

/// Returns the rows at 6 kbit/s.
fn capped(runner: &mut Runner) -> anyhow::Result<[Runs; 3]> {
    let at_6 = runner.replay("--scenario caron --upload 6kbit/s", RUNS, CAPPED)?.rows();
    let mut at = |kbit_s: u32| {
        let flags = format!("--scenario caron --upload {kbit_s}kbit/s --placement");
        let [global, buddy] = runner.replay(&format!("{flags} global,buddy"), RUNS, CAPPED)?.rows();
        anyhow::Ok([global, first_row(runner, &format!("{flags} chain"), LONG)?, buddy])
    };
    let (between, at_18) = ([at(9)?, at(12)?, at(15)?], at(18)?);
    let limited = first_row(runner, &format!("--scenario caron --placement global {FULL_DISKS}"), BRIEF)?;
    let disks = Source::Unstated.cause(format!(
        "It gives the disks' mean load, but no limit. Ours have none, so old peers gather several times the mean and slow the repairs. \
         With 700 MB, global placement repairs in {} and loses {}.",
        Hours.with_margin(&REPAIR_TIME(&limited)),
        Percent.with_margin(&limited.loss_per_year()),
    ));
    let queue = Source::Unstated.cause(
        "It describes its queue only in part. Links that serve whole repairs in order would spread the losses over more \
         hours, and so shorten the MTTDL. peertide times each transfer by itself, so no run here tests that.",
    );
    let explained = |checks: [Check; 3]| {
        checks.into_iter().zip([&disks, &queue, &queue]).map(|(check, cause)| check.because(cause))
    };
    let series = |claim: &str, unit, figure: Figure, paper: [[f64; 3]; 3]| {
        [0, 1, 2].map(|at| {
            let checks = between
                .iter()
                .zip(paper[at])
                .map(|(rows, paper)| Check::figure("", unit, paper, &figure(&rows[at])));
            Check::all(format!("{claim} at 9, 12, 15, {}", PLACEMENTS[at]), checks)
        })
    };
    let losses = [[5e-4, 4e-4, 4e-4], [0.035, 0.018, 0.011], [0.125, 0.071, 0.046]];
    let mttdls = [[180.0, 193.0, 219.0], [160.0, 323.0, 565.0], [178.0, 341.0, 582.0]];
    let figures = [
        each("Repair time at 6", Hours, REPAIR_TIME, [2.0, 49.0, 82.0], &at_6),
        each("Repair time at 18", Hours, REPAIR_TIME, [1.0, 14.0, 30.0], &at_18),
        each("Lost a year at 6", Percent, Runs::loss_per_year, [0.0005, 0.106, 0.26], &at_6),
        series("Lost a year", Percent, Runs::loss_per_year, losses),
        each("Lost a year at 18", Percent, Runs::loss_per_year, [0.0004, 0.0078, 0.032], &at_18),
        each("MTTDL at 6", Hours, Runs::mttdl_hours, [166.0, 53.0, 75.0], &at_6),
        series("MTTDL", Hours, Runs::mttdl_hours, mttdls),
    ];
    let orders = [
        order("Lost a year at 6", Percent, Runs::loss_per_year, [0, 1, 2], &at_6),
        order("MTTDL at 6", Hours, Runs::mttdl_hours, [1, 2, 0], &at_6).because(&queue),
    ];
    runner.record(
        "Figures 4 and 5: upload capped, in kbit/s",
        figures.into_iter().flat_map(explained).chain(orders),
    );
    Ok(at_6)
}

fn helped_chain(runner: &mut Runner, [global, chain, _]: &[Runs; 3]) -> anyhow::Result<()> {
    let mut helped =
        |flags: &str, lengths| first_row(runner, &format!("--scenario caron --placement {flags}"), lengths);
    let (external, wider) = (helped("chain --reconstruction external", CAPPED)?, helped("chain:20", CAPPED)?);
    let (wide, widest) =
        (helped("chain:85", BRIEF)?.loss_per_year(), helped("chain:90", BRIEF)?.loss_per_year());
    let both = helped("chain:90 --reconstruction external", BRIEF)?.loss_per_year();
    let setup = Source::Unstated.cause(format!(
        "Figure 7 names no cap, so we keep table 1, which has 100 blocks a peer for the figure's 120. With disks of 700 MB, a neighbourhood of 90 loses {}.",
        Percent.with_margin(&helped(&format!("chain:90 {FULL_DISKS}"), BRIEF)?.loss_per_year())
    ));
    let over_chain = |row: &Runs, figure: Figure| figure(row).over(&figure(chain));
    let checks = [
        // The middle of the paper's "40 to 50 percent" fewer losses.
        Check::figure(
            "Loss, external repair over internal",
            Plain,
            0.55,
            &over_chain(&external, Runs::loss_per_year),
        ),
        Check::figure("Repair time, the same", Plain, 0.75, &over_chain(&external, REPAIR_TIME)),
        Check::figure(
            "Loss, a neighbourhood of 20 over 15",
            Plain,
            1.6 / 4.1,
            &over_chain(&wider, Runs::loss_per_year),
        ),
        Check::figure("Loss, 90 over 85", Plain, 0.16 / 0.17, &widest.over(&wide)),
        Check::figure("Loss, 90 over 15", Plain, 0.16 / 4.1, &widest.over(&chain.loss_per_year()))
            .because(&setup),
        Check::figure("Loss with both helps, over global", Plain, 1.0, &both.over(&global.loss_per_year()))
            .because(&setup),
    ];
    runner.record("Figures 6 and 7: helping the chain at 6 kbit/s", checks);
    Ok(())
}

fn codes(runner: &mut Runner) -> anyhow::Result<()> {
    /// The two variants of `caron-codes` with k=2.
    const REPLICAS_2: &str = "--scenario caron --placement chain --data 1 --parity 2 --threshold 1";
    const CODE_2: &str = "--scenario caron --placement chain --data 4 --parity 8";
    let mut rows: [_; 8] =
        runner.replay("--scenario caron-codes", RUNS, ["--duration 2y", CAPPED[1]])?.rows();
    rows[3] = first_row(runner, CODE_2, LONG)?;
    let mut varied = |design: &str, flags: &str| {
        let [row] = runner.replay(&format!("{design} {flags}"), 2, BRIEF)?.rows();
        anyhow::Ok(row)
    };
    let faster = varied(REPLICAS_2, "--upload 18kbit/s")?;
    let estimated = Source::Unstated.cause(format!(
        "The table names no cap, so we keep 6 kbit/s. At 18, two spare replicas lose {}. Its smallest figures \
         are beyond any simulation, and it does not say how they were estimated.",
        Percent.show(faster.loss_per_year().value)
    ));
    const EXTERNAL: &str = "--reconstruction external";
    let external = [varied(REPLICAS_2, EXTERNAL)?, varied(CODE_2, EXTERNAL)?];
    let upload_ratio = |pair: &[Runs]| UPLOAD(&pair[1]).over(&UPLOAD(&pair[0]));
    let transfers = Source::Unstated.cause(format!(
        "The table names no size of block, nor who repairs a replica. Ours is sent once. If it is retrieved and then sent, \
         as in external repair, the code takes {} times the replicas' upload at k=2.",
        Plain.show(upload_ratio(&external).value)
    ));
    let percents = [[22.0, 69.0], [0.3, 2.5e-6], [3.8e-4, 3.2e-17], [1.9e-4, 4.3e-29]];
    let uploads = [[1.08, 3.24, 4.34, 5.4], [1.45, 2.47, 3.42, 4.37]];
    let mut checks = Vec::new();
    for ((pair, percents), k) in rows.chunks(2).zip(percents).zip(1..) {
        let losses = [("replicas", pair[0].loss_per_year()), ("code", pair[1].loss_per_year())];
        checks.extend(losses.iter().zip(percents).map(|((kind, loss), percent)| {
            Check::figure(format!("Lost a year, {kind} k={k}"), Percent, percent / 100.0, loss)
                .because(&estimated)
        }));
        let mut rising = losses.each_ref().map(|(kind, loss)| (*kind, loss));
        rising.rotate_left(usize::from(k > 1));
        checks.push(Check::order(format!("Lost a year, k={k}"), Percent, &rising));
    }
    checks.extend(["replicas", "code"].iter().zip(uploads).enumerate().map(|(at, (kind, paper))| {
        let each = rows
            .chunks(2)
            .zip(paper)
            .map(|(pair, paper)| Check::figure("", Plain, paper, &UPLOAD(&pair[at])));
        Check::all(format!("Upload in kbit/s, {kind}"), each).because(&transfers)
    }));
    let savings = rows[2..].chunks(2).map(|pair| Check::at_most("", Plain, 1.0, &upload_ratio(pair)));
    checks.push(Check::all("Upload, code over replicas, k=2 to 4", savings).because(&transfers));
    runner.record("Table 3: k spare replicas against a code", checks);
    Ok(())
}
