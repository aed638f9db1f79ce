//! `plan`: search on the earlier part of the churn, test the choice on the last part, and assess it on the whole.

mod assessed;
mod backtest;
mod screen;
mod search;

use crate::Error;
use crate::assess::{
    Assessor, Basis, Candidate, Confidence, Forecast, LONGER_TRACE, Peers, Precision, Progress, Strength,
    Targets, frontier,
};
use assessed::Assessed;
pub use backtest::Backtest;
use peertide_analyzer::Summary;
use peertide_replay::policy::Need;
use peertide_replay::{Churn, Settings};
use screen::Screen;
use search::Search;
use serde::Serialize;

/// What to run, and what else was weighed.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// What was asked for.
    pub targets: Targets,
    /// How far the churn supports the answer. Where it cannot tell, nothing is searched.
    #[serde(flatten)]
    pub confidence: Confidence,
    /// The cheapest that meets every target and limit, as assessed with a seed that the search did not use.
    pub recommendation: Option<Candidate>,
    /// If there is none, the one whose worst miss is the smallest.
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
    /// The answer, and then the best code of each other search, which was assessed more roughly. The best first.
    pub finalists: Vec<Candidate>,
    /// A grid of codes, as the model sizes them before any replay.
    pub screened: Vec<Forecast>,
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
/// the oracle. `progress` is told the steps done and the steps in all.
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
    targets.check()?;
    let (settings, on_tick) = (runnable_policies(settings)?, || progress.tick());
    let whole = Basis::new(churn, &settings, targets, &on_tick)?;
    let mut warnings = Vec::from_iter(whole.warning_of_larger_objects(targets));
    let mut narrowest = settings.clone();
    (narrowest.data, narrowest.parity, narrowest.spread) = (1, 1, whole.spread_for(2)?);
    warnings.extend(narrowest.check_domains(churn)?);
    let mut plan = Plan {
        targets: targets.clone(),
        confidence: Confidence::of(&whole),
        recommendation: None,
        nearest: None,
        interrupted: false,
        unconfirmed: None,
        backtest: None,
        frontier: Vec::new(),
        finalists: Vec::new(),
        screened: Vec::new(),
        peers: whole.peers.clone(),
        trace: churn.summary(&whole.settings)?,
        warnings,
    };
    if plan.confidence.evidence != Strength::None {
        let (parts, assessed) = (backtest::split(churn, &whole, (&settings, targets))?, Assessed::default());
        match find_answer(&mut plan, &whole, parts.as_ref(), (&assessed, progress)) {
            Err(cause) if cause.is_interrupted() => {
                (plan.interrupted, plan.unconfirmed) = (true, assessed.best(targets));
                plan.finalists.clear();
            }
            answer => plan.conclude(&whole, answer?),
        }
    }
    progress.finish();
    Ok(plan)
}

fn runnable_policies(settings: &Settings) -> Result<Settings, Error> {
    settings.check()?;
    if settings.placements.iter().any(|placement| placement.needs().contains(&Need::Groups)) {
        return Err(Error::InvalidTarget(
            "a plan chooses the code, which the groups placement fixes; use `replay` for it",
        ));
    }
    let mut runnable = settings.clone();
    runnable.detectors.retain(|detector| !detector.is_oracle());
    if runnable.detectors.is_empty() {
        return Err(Error::InvalidTarget("nobody can run the oracle; name another detector"));
    }
    runnable.availability_goal = None;
    Ok(runnable)
}

/// Fills in the screen, the other finalists and the back-test. `parts` are a trace's earlier part and its last.
fn find_answer(
    plan: &mut Plan,
    whole: &Basis<'_>,
    parts: Option<&[Basis<'_>; 2]>,
    (assessed, progress): (&Assessed, &Progress<'_>),
) -> Result<Candidate, Error> {
    let (targets, settings) = (&plan.targets.clone(), &whole.settings);
    let other_targets = Targets { minimize: search::other_cost(targets.minimize), ..targets.clone() };
    // The search favours designs that its seed happened to suit, so each later step has another.
    let runs_with = |salt: u64| (settings.runs, (settings.seed ^ salt) & i64::MAX as u64);
    let searched = parts.map_or(whole, |[earlier, _]| earlier);
    let rough = Assessor::new(searched, targets, (1, settings.seed))?;
    let chain = rough.chain(&settings.detectors[0]);
    let screen = Screen::new(&rough, chain);
    plan.screened =
        screen.grid(&[])?.into_iter().map(|code| chain.forecast(code)).collect::<Result<_, _>>()?;

    let searches = search::run(&rough, &other_targets, (assessed, progress), &mut plan.warnings)?;
    plan.finalists = searches.iter().filter_map(Search::best).cloned().collect();
    let winner = searches[0].afresh().widened();
    // Its own, and those on groups of the peers.
    let runs_a_verdict = 2 * settings.runs;
    progress.begin(0.75, runs_a_verdict);
    let confirming = Assessor::new(searched, targets, runs_with(0x5eed))?;
    let confirmed = winner.confirm(&confirming, plan.finalists[0].code)?;
    let choice = confirmed.best().expect("a confirmation replays at least once").clone();

    progress.begin(1.0, runs_a_verdict * (1 + usize::from(parts.is_some())));
    let later = parts.map(|[_, later]| later).or((!whole.is_recorded).then_some(whole));
    let test =
        |later| Assessor::new(later, targets, runs_with(0xbacc))?.assess(&choice.settings, Precision::Full);
    let conclude = || {
        let on_whole = parts.map(|_| Assessor::new(whole, targets, runs_with(0x5eed))).transpose()?;
        let answer = match &on_whole {
            Some(assessor) => confirmed.afresh().confirm(assessor, choice.code)?.best().cloned(),
            None => None,
        };
        Ok(answer.unwrap_or_else(|| choice.clone()))
    };
    let (tested, answer) = rayon::join(|| later.map(test), conclude);
    match tested {
        Some(Err(cause)) if cause.is_unfit() => plan.warnings.push(format!("no back-test: {cause}")),
        tested => plan.backtest = tested.transpose()?.map(|it| Backtest::of(it, targets)),
    }
    answer
}

impl Plan {
    fn conclude(&mut self, basis: &Basis<'_>, answer: Candidate) {
        self.confidence.weigh(basis, &answer, Some(self.targets.loss_per_year));
        self.warnings.extend(answer.warnings_of_room(basis.peers.members));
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
        if !answer.meets_targets && answer.code.width() >= self.peers.online / 2 {
            let (online, width) = (self.peers.online, answer.code.width());
            self.warnings
                .push(format!("with {online} peers online, no code of over {width} fragments was tried"));
        }
        // What passed only a rough test, on part of the churn, must not seem to beat the answer that passed them all.
        let cost =
            |it: &Candidate| self.targets.minimize.of(it.storage_overhead.value, it.upload_kbit_s.value);
        let mut others = std::mem::take(&mut self.finalists);
        others.retain(|it| {
            it.worst_miss > answer.worst_miss
                || it.worst_miss == answer.worst_miss && cost(it) > cost(&answer)
        });
        self.finalists.push(answer.clone());
        for other in others {
            if !self.finalists.iter().any(|it| it.is_same_design(&other)) {
                self.finalists.push(other);
            }
        }
        let sound = self.finalists.iter().filter(|it| it.meets_targets).cloned().collect();
        self.frontier = frontier(sound, |it| (it.storage_overhead.value, it.upload_kbit_s.value));
        (self.recommendation, self.nearest) =
            if answer.misses.is_empty() { (Some(answer), None) } else { (None, Some(answer)) };
    }
}
