//! `plan`: search the churn with small replays, confirm the choice with a full one, and back-test the search.

mod backtest;
mod calibration;
mod choices;
mod findings;
mod scan;
mod search;
mod space;

use crate::Error;
use crate::assess::{
    Adjustable, Assessor, Basis, Candidate, Confidence, Forecast, LONGER_TRACE, Peers, Progress, Strength,
    TIMEOUTS, Target, Targets, add_timeouts, frontier,
};
pub use backtest::Backtest;
pub use choices::{Choice, LOSSES, UNAVAILABILITIES};
use peertide_analyzer::Summary;
use peertide_replay::policy::Need;
use peertide_replay::{Churn, Detector, OwnedChurn, Settings};
use scan::Scanners;
pub use search::SAME_COST;
use search::{Search, USUAL_MAX_WIDTH};
use serde::Serialize;
use space::Space;
pub(crate) use space::is_random;

/// The answer comes with the best design of at most each of these widths.
const WIDTHS_SHOWN: [usize; 5] = [6, 12, 20, 40, USUAL_MAX_WIDTH];
/// Of an object's fragments over its code's width.
const NOTABLE_SURPLUS: f64 = 1.15;
const SINGLE_PARITY: &str = "with one spare fragment, an unreadable sector during a repair loses the object, and traces show no \
    such errors; for real disks, ask for a lower --loss-per-year";
/// For the progress: about so many scans for one policy, and so many for each further one.
const SCANS: [usize; 2] = [25, 8];

/// What a limit on the width allows.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct BestOfWidth {
    /// The limit.
    pub most_fragments: usize,
    /// The choice within it, if any meets the targets. Only the answer is sure to have had a full replay.
    pub design: Option<Candidate>,
}

/// What to run, and what else was weighed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// What was asked for.
    pub targets: Targets,
    /// How far the churn supports the answer. Where it cannot tell, nothing is searched.
    #[serde(flatten)]
    pub confidence: Confidence,
    /// The simplest design that meets every target and limit and costs within 5% of the cheapest, as assessed with a seed
    /// that the search did not use.
    pub recommendation: Option<Candidate>,
    /// The target that the recommendation would miss with one fragment of parity less.
    pub binding_target: Option<&'static str>,
    /// The cheapest design that the search found, if that is another. It may have had no full replay.
    pub cheapest: Option<Candidate>,
    /// The share of the recommendation's cost that this would save.
    pub cheapest_saves: f64,
    /// What width buys, the narrowest first.
    pub by_width: Vec<BestOfWidth>,
    /// If there is no recommendation, the design whose worst miss is the smallest.
    pub nearest: Option<Candidate>,
    /// Whether the plan was stopped early. There is then neither a recommendation nor a nearest design.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// The best design that an interrupted plan had replayed, perhaps only roughly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unconfirmed: Option<Candidate>,
    /// `None` if the trace is too short to keep a part back.
    pub backtest: Option<Backtest>,
    /// Those that meet the two targets and that no other beats in both storage and upload, by storage.
    pub frontier: Vec<Candidate>,
    /// The answer, and then from small replays the best design of each width shown and of each policy. The best first.
    pub finalists: Vec<Candidate>,
    /// What the Markov model expects of each design that the search scanned.
    pub screened: Vec<Forecast>,
    /// The keys of the answer's settings that were worked out for this churn, and not given.
    #[serde(skip)]
    #[doc(hidden)]
    pub derived_keys: Vec<&'static str>,
    /// For a study's report.
    #[serde(skip)]
    #[doc(hidden)]
    pub choices: Vec<Choice>,
    /// What the model was told of the peers.
    pub peers: Peers,
    /// The churn.
    pub trace: Summary,
    /// What limits these figures.
    pub warnings: Vec<String>,
}

impl Plan {
    /// The recommendation, or else the nearest.
    pub fn answer(&self) -> Option<&Candidate> {
        self.recommendation.as_ref().or(self.nearest.as_ref())
    }
}

/// Searches `data`, `parity` and `threshold`, and the placements and detectors of `settings` but for
/// the oracle. The default detectors stand for several timeouts and Protector. `progress` is told the steps done and the steps in all.
pub fn plan(
    churn: Churn<'_>,
    targets: &Targets,
    settings: &Settings,
    progress: impl Fn(usize, usize) + Sync,
) -> Result<Plan, Error> {
    plan_with(churn, targets, settings, &Progress::new(&progress, &|| false))
}

/// As [`plan`], and it can be interrupted. It serves the jobs, and is not part of the stable API.
#[doc(hidden)]
pub fn plan_with(
    churn: Churn<'_>,
    targets: &Targets,
    settings: &Settings,
    progress: &Progress<'_>,
) -> Result<Plan, Error> {
    make_plan(churn, (targets, settings), false, progress)
}

/// `keeps_choices` has it score designs for other targets too, which takes longer.
pub(crate) fn make_plan(
    given_churn: Churn<'_>,
    (targets, settings): (&Targets, &Settings),
    keeps_choices: bool,
    progress: &Progress<'_>,
) -> Result<Plan, Error> {
    targets.check()?;
    let changed = settings.changed_churn(given_churn)?;
    let churn = changed.as_ref().map_or(given_churn, OwnedChurn::churn);
    let (settings, on_tick) = (runnable_policies(settings, targets)?, || progress.tick());
    let whole = Basis::new(churn, &settings, targets, &on_tick)?;
    let mut narrowest = settings.clone();
    (narrowest.data, narrowest.parity, narrowest.spread) = (1, 1, whole.spread_for(2)?);
    let warnings = narrowest.check_domains(churn)?;
    let mut plan = Plan {
        targets: targets.clone(),
        confidence: Confidence::of(&whole),
        recommendation: None,
        binding_target: None,
        cheapest: None,
        cheapest_saves: 0.0,
        by_width: Vec::new(),
        nearest: None,
        interrupted: false,
        unconfirmed: None,
        backtest: None,
        frontier: Vec::new(),
        finalists: Vec::new(),
        screened: Vec::new(),
        derived_keys: whole.derived_keys(),
        choices: Vec::new(),
        peers: whole.peers.clone(),
        trace: given_churn.summary(&whole.settings)?,
        warnings,
    };
    if plan.confidence.evidence != Strength::None {
        // The search favours designs that its seed happened to suit, so the full replay and the back-test have others.
        let seeds = [0x5eed, 0xbacc].map(|salt| (settings.seed ^ salt) & i64::MAX as u64);
        let scanned = whole.for_scans()?;
        let scanners = Scanners::new([&whole, &scanned], targets, seeds[0])?;
        let space = Space { keeps_choices, ..Space::new(&scanners.quick) };
        let mut search = Search::new(&scanners, &space);
        match plan.find_answer(&mut search, &whole, seeds, progress) {
            Err(cause) if cause.is_interrupted() => {
                (plan.interrupted, plan.unconfirmed) =
                    (true, search.best().map(|it| search.findings.design_of(it)));
            }
            outcome => outcome?,
        }
    }
    progress.finish();
    Ok(plan)
}

pub(crate) fn check_one_repair_policy(settings: &Settings) -> Result<(), Error> {
    match settings.repair_policies.len() {
        0 | 1 => Ok(()),
        _ => Err(Error::InvalidTarget(
            "a plan keeps to one repair policy; name one, or compare them with `replay`",
        )),
    }
}

fn runnable_policies(settings: &Settings, targets: &Targets) -> Result<Settings, Error> {
    settings.check()?;
    if settings.placements.iter().any(|placement| placement.needs().contains(&Need::Groups)) {
        return Err(Error::InvalidTarget(
            "a plan chooses the code, which the groups placement fixes; use `replay` for it",
        ));
    }
    check_one_repair_policy(settings)?;
    let mut runnable = settings.clone();
    match &targets.system {
        Some(system) if system.can_change.contains(&Adjustable::Timeout) => {
            add_timeouts(&mut runnable.detectors);
        }
        None if settings.detectors == Settings::default().detectors => {
            runnable.detectors = TIMEOUTS.map(Detector::timeout).into();
            runnable.detectors.push("protector".parse()?);
        }
        _ => {}
    }
    runnable.detectors.retain(|detector| !detector.is_oracle());
    if runnable.detectors.is_empty() {
        return Err(Error::InvalidTarget("nobody can run the oracle; name another detector"));
    }
    runnable.availability_goal = None;
    Ok(runnable)
}

/// A system that deletes the surplus would be less safe than the answer says.
fn assumption_of_surplus(answer: &Candidate) -> Option<String> {
    let held = answer.storage_overhead.value * answer.code.data as f64;
    (held > NOTABLE_SURPLUS * answer.code.width() as f64)
        .then(|| "Replaced fragments that return are kept; --surplus drop-old deletes them.".into())
}

impl Plan {
    fn find_answer(
        &mut self,
        search: &mut Search<'_>,
        whole: &Basis<'_>,
        seeds: [u64; 2],
        progress: &Progress<'_>,
    ) -> Result<(), Error> {
        let (targets, given) = (&self.targets.clone(), &whole.given);
        progress.begin(0.55, SCANS[0] + SCANS[1] * whole.settings.detectors.len());
        search.run()?;
        progress.begin(0.7, 3 * given.runs);
        let (family, answer) = {
            let assessor = Assessor::new(whole, targets, (given.runs, given.seed))?;
            let (family, mut answer, replayed) = search.confirm(&assessor)?;
            assessor.complete(&mut answer, &replayed)?;
            (family, answer)
        };
        let mut widths: Vec<_> = WIDTHS_SHOWN.into_iter().filter(|&it| it < search.max_width).collect();
        widths.push(search.max_width);

        progress.begin(1.0, 2 * SCANS[0]);
        let (backtest, searched) = rayon::join(
            || Backtest::run(whole, &answer, targets, seeds),
            || {
                let mut narrower = widths.iter().rev().filter(|&&width| width < family.width);
                narrower.try_for_each(|&width| search.complete_up_to(family.policy, width))
            },
        );
        searched?;
        match backtest {
            Err(cause) if cause.is_unfit() => self.warnings.push(format!("no back-test: {cause}")),
            backtest => self.backtest = backtest?,
        }
        let findings = &search.findings;
        let of_width = |&most_fragments: &usize| {
            let choice = match answer.code.width() <= most_fragments {
                true => Some(answer.clone()),
                false => search.choice(most_fragments).map(|it| findings.design_of(it)),
            };
            BestOfWidth { most_fragments, design: choice.filter(|it| it.misses.is_empty()) }
        };
        self.by_width = widths.iter().map(of_width).collect();
        if answer.misses.is_empty() {
            self.binding_target = search.binding_target(family, &answer).map(Target::name);
            let (cheapest, cost) = (
                findings.cheapest(search.max_width).map(|it| findings.design_of(it)),
                answer.cost(targets.minimize),
            );
            self.cheapest = cheapest.filter(|it| it.cost(targets.minimize) < cost);
            self.cheapest_saves =
                self.cheapest.as_ref().map_or(0.0, |it| 1.0 - it.cost(targets.minimize) / cost);
        }
        self.screened = findings.scans.iter().map(|it| it.design.model.clone()).collect();
        let narrower = widths.iter().filter(|&&width| width < family.width);
        let mut others: Vec<_> = narrower
            .filter_map(|&width| search.choice(width))
            .chain(findings.best_of_each_policy())
            .collect();
        others.sort_by(|a, b| findings.compare(a, b));
        self.finalists.push(answer.clone());
        for other in others {
            if !self.finalists.iter().any(|it| it.is_same_design(&other.design)) {
                self.finalists.push(findings.design_of(other));
            }
        }
        if search.space.keeps_choices {
            self.choices = search.choices(family.policy)?;
        }
        self.conclude(whole, answer);
        Ok(())
    }

    fn conclude(&mut self, basis: &Basis<'_>, answer: Candidate) {
        self.confidence.weigh(basis, &answer, Some(self.targets.loss_per_year));
        self.warnings.extend(basis.warning_of_larger_objects(&answer.settings));
        self.warnings.extend(answer.warnings_of_room(basis.peers.members));
        self.confidence.assumptions.extend(assumption_of_surplus(&answer));
        self.warnings.extend((answer.code.parity == 1).then(|| SINGLE_PARITY.to_owned()));
        let help = || LONGER_TRACE.to_owned();
        match &self.backtest {
            Some(test) if !test.meets_targets && answer.meets_targets => {
                let reason = match test.misses[..] {
                    [] => "The back-test could not test the loss.".into(),
                    _ => format!(
                        "The search's choice missed its {} target on churn that it had not seen.",
                        test.misses.join(" and ")
                    ),
                };
                self.confidence.limit(Strength::Weak, reason, help());
            }
            None => self.confidence.limit(Strength::Weak, "The trace allows no back-test.".into(), help()),
            Some(_) => {}
        }
        if answer.misses.is_empty()
            && self.targets.avoids_unusual_widths()
            && answer.code.width() > USUAL_MAX_WIDTH
        {
            self.warnings.push(format!(
                "no code of up to {USUAL_MAX_WIDTH} fragments meets the targets, so this one is wider than any that we know in production"
            ));
        }
        let sound = self.finalists.iter().filter(|it| it.meets_targets).cloned().collect();
        self.frontier = frontier(sound, |it| (it.storage_overhead.value, it.upload_kbit_s.value));
        (self.recommendation, self.nearest) =
            if answer.misses.is_empty() { (Some(answer), None) } else { (None, Some(answer)) };
    }
}
