use crate::commands::reproduce::check::{Check, Source};
use crate::commands::reproduce::estimate::Estimate;
use crate::commands::reproduce::paper::Paper;
use crate::commands::reproduce::runner::Runner;
use crate::commands::reproduce::runs::number;
use crate::commands::reproduce::unit::Unit::{Hours, Plain, Probability};
use serde_json::Value;

pub const PAPER: Paper = Paper {
    name: "dandoush",
    authors: "Dandoush et al. (2007)",
    title: "P2P storage systems modeling, analysis and evaluation",
    notes: &[
        "LMG, CSIL, Condor and All-pairs-ping are the paper's four sets of machines.",
        "M1 is the mean number of spare fragments, and M2 the share of time with at most the threshold missing. Equation 17 \
         counts all fragments instead.",
        "Figures 3 to 11 are surfaces, so we test their claims near point B's code or 8 of 12.",
    ],
    run,
};

const POINT_A: &str = "--preset all-pairs-ping --data 8 --parity 11";
const POINT_B: &str = "--preset condor --data 8 --parity 17 --threshold 9";
const M2: &str = "time_above_threshold";
const LIFETIME: &str = "mean_lifetime_hours";

fn solve(runner: &mut Runner, flags: &str) -> anyhow::Result<Value> {
    runner.run(&format!("durability lifetime {flags}"))
}

fn exact(solved: &Value, key: &str) -> Estimate {
    Estimate::exact(number(&solved[key]))
}

fn run(runner: &mut Runner) -> anyhow::Result<()> {
    let a = solve(runner, &format!("{POINT_A} --threshold 2"))?;
    let b = solve(runner, &format!("{POINT_B} --horizon 1y"))?;
    let lazier = solve(runner, &format!("{POINT_A} --threshold 9"))?;
    let point_a = Source::Paper.cause(format!(
        "Its own equations do not give these figures, also in 60-digit arithmetic. A threshold of 9, which is 11 less 2, \
         gives the survival ({}) but not the M2.",
        Probability.show(number(&lazier["survival"]))
    ));
    let checks = [
        Check::figure("Survival at A, All-pairs-ping", Probability, 0.99, &exact(&a, "survival"))
            .because(&point_a),
        Check::figure("M2 at A, All-pairs-ping", Probability, 0.95, &exact(&a, M2)).because(&point_a),
        Check::figure("Survival at B, Condor", Probability, 0.84, &exact(&b, "survival")),
        Check::figure("M2 at B, Condor", Probability, 0.94, &exact(&b, M2)),
    ];
    runner.record("Figure 12: centralized repair", checks);
    distributed(runner)?;
    surfaces(runner, &b)
}

fn distributed(runner: &mut Runner) -> anyhow::Result<()> {
    const LMG: [&str; 2] =
        ["--preset lmg --data 8 --parity 3 --threshold 1", "--preset lmg --data 16 --parity 6 --threshold 4"];
    const MENDED: &str = "--on-time 0.282:910.7h,0.271:22.4h,0.447:199.8h";
    let mut survival = |flags: &str| {
        anyhow::Ok(exact(&solve(runner, &format!("{flags} --repair distributed"))?, "survival"))
    };
    let (a, b) = (survival(LMG[0])?, survival(LMG[1])?);
    let c = survival("--preset csil --data 8 --parity 4 --threshold 1")?;
    let d = survival("--preset csil --data 16 --parity 8 --threshold 4")?;
    let misprint = Source::Paper.cause(format!(
        "Table 2 has a phase of 0.224 h, but its mean session of 352.2 h needs 22.4 h. That gives {} and {}.",
        Probability.show(survival(&format!("{} {MENDED}", LMG[0]))?.value),
        Probability.show(survival(&format!("{} {MENDED}", LMG[1]))?.value),
    ));
    let checks = [
        Check::figure("Survival at A, LMG", Probability, 0.99, &a).because(&misprint),
        Check::figure("Survival at B, LMG", Probability, 0.99, &b).because(&misprint),
        Check::figure("Survival at C, CSIL", Probability, 0.993, &c),
        Check::figure("Survival at D, CSIL", Probability, 0.993, &d),
    ];
    runner.record("Figure 13: distributed repair", checks);
    Ok(())
}

fn surfaces(runner: &mut Runner, condor: &Value) -> anyhow::Result<()> {
    let slower = solve(runner, &format!("{POINT_B} --off-time 1.567h"))?;
    let mut misfits = Vec::new();
    for hours in [1.543, 1.567, 2.367] {
        let exponential = solve(runner, &format!("{POINT_B} --off-time 1.567h --on-time {hours}h"))?;
        let ratio = exact(&slower, LIFETIME).over(&exact(&exponential, LIFETIME));
        misfits.push(Check::at_least("", Plain, 2.0, &ratio.map(|ratio| ratio.max(ratio.recip()))));
    }
    let distributed = solve(runner, &format!("{POINT_B} --repair distributed"))?;
    let eager =
        solve(runner, &format!("{} --repair distributed", POINT_B.replace("threshold 9", "threshold 1")))?;
    let planetlab = solve(runner, &POINT_B.replace("condor", "all-pairs-ping"))?;
    let mut small = |preset: &str, parity: u32, threshold: u32| {
        let flags = format!("--preset {preset} --data 8 --parity {parity} --threshold {threshold}");
        anyhow::Ok(exact(&solve(runner, &format!("{flags} --repair distributed"))?, LIFETIME))
    };
    let (lmg, csil) = (small("lmg", 4, 1)?, small("csil", 4, 1)?);
    let (lazier, wider, widest) = (small("csil", 4, 2)?, small("csil", 5, 1)?, small("csil", 6, 1)?);
    let wide = "--preset condor --data 8 --parity 30 --threshold 1";
    let (short, long) = (solve(runner, wide)?, solve(runner, &format!("{wide} --off-time 1.567h"))?);
    let unexplained = Source::Paper.cause(
        "It calls this result counter-intuitive and has no explanation. Its equations give the opposite.",
    );
    let spares = |solved| exact(solved, "mean_redundancy");
    let checks = [
        Check::all("Factor by which three exponential fits miss the lifetime", misfits),
        Check::order("Lifetime", Hours, &[("threshold 2", &lazier), ("8 of 12", &csil), ("8 of 13", &wider)]),
        Check::figure(
            "Gain from a 14th fragment over a 13th",
            Plain,
            1.0,
            &widest.over(&wider).over(&wider.over(&csil)),
        ),
        Check::at_least("Lifetime, LMG over CSIL", Plain, 100.0, &lmg.over(&csil)),
        Check::at_least(
            "Lifetime, All-pairs-ping over Condor",
            Plain,
            100.0,
            &exact(&planetlab, LIFETIME).over(&exact(condor, LIFETIME)),
        ),
        Check::untested("Error of approximation 21", "under 0.4%", "We compute only the approximation"),
        Check::order(
            "M1",
            Plain,
            &[("distributed", &spares(&distributed)), ("centralized", &spares(condor))],
        ),
        Check::figure(
            "Distributed M1, threshold 9 over 1",
            Plain,
            1.0,
            &spares(&distributed).over(&spares(&eager)),
        ),
        Check::order(
            "M1 of 8 of 38, by absences",
            Plain,
            &[("short", &spares(&short)), ("long", &spares(&long))],
        )
        .because(&unexplained),
        Check::order(
            "M2",
            Probability,
            &[("Condor", &exact(condor, M2)), ("All-pairs-ping", &exact(&planetlab, M2))],
        ),
    ];
    runner.record("Figures 3 to 11, abstract and conclusion", checks);
    Ok(())
}
