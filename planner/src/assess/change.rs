//! The cheapest change of one setting with which a design meets its targets. For a real system, it keeps to what that can be set to do.

use super::assessor::Assessor;
use super::candidate::Candidate;
use super::model::Code;
use super::precision::Precision;
use super::system::Adjustable;
use crate::Error;
use peertide_replay::policy::DetectionDelay;
use peertide_replay::{Detector, Settings};
use peertide_trace::Span;
use rayon::prelude::*;
use serde::Serialize;

const TIMEOUT_MINUTES: [i64; 7] = [2880, 720, 240, 120, 60, 15, 1];
/// A step that passes a scan may fail the full one. So many are then tried.
const MOST_CONFIRMATIONS: usize = 3;

/// A design that differs from the assessed one in one setting, and in its spread if a domain's loss is to be survived.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// What to add to the command, such as `--parity 4`.
    pub flags: String,
    /// Whether the system has to write all its data anew for it.
    pub rewrites_data: bool,
    /// What it then gives.
    #[serde(flatten)]
    pub design: Candidate,
}

/// The flag of a change, and the settings with it.
type Step = (String, Settings);

pub(super) fn cheapest_change(assessor: &Assessor<'_>, design: &Candidate) -> Result<Option<Change>, Error> {
    let (own, basis) = (&design.settings, assessor.basis);
    let system = assessor.targets.system.as_ref();
    let can_change =
        |setting| system.map_or(setting != Adjustable::Split, |it| it.can_change.contains(&setting));
    let step = |flag: String, change: &dyn Fn(&mut Settings)| -> Result<Step, Error> {
        let mut settings = own.clone();
        change(&mut settings);
        // A repair adds as many fragments as before, if the code has room for them.
        let [before, after] = [design.code, Code::of(&settings)].map(|it| it.width() - it.threshold);
        settings.repair_to = own.repair_to.map(|to| (to + after - before).min(Code::of(&settings).width()));
        let flag = match settings.repair_to.filter(|_| after != before) {
            Some(to) => format!("{flag} --repair-to {to}"),
            None => flag,
        };
        settings.spread = basis.spread_for(settings.data + settings.parity)?;
        let limits: Vec<_> = settings.spread.iter().map(ToString::to_string).collect();
        let spread = if settings.spread == own.spread {
            String::new()
        } else {
            format!("--spread {}", limits.join(","))
        };
        Ok((format!("{flag} {spread}").trim().to_owned(), settings))
    };
    let parities = own.parity + 1..=basis.most_fragments.saturating_sub(own.data);
    let delay = match own.detectors[0].detection_delay() {
        DetectionDelay::Timeout(delay) => delay,
        _ => Span::ZERO,
    };
    let timeouts = TIMEOUT_MINUTES.into_iter().map(|minutes| Span::MINUTE * minutes).filter(|&it| it < delay);
    // Each list goes from the smallest change to the strongest.
    let width = design.code.width();
    let lists: [(_, Result<Vec<_>, _>); 5] = [
        (
            Adjustable::Spread,
            [step(String::new(), &|_| {})]
                .into_iter()
                .filter(|it| !it.as_ref().is_ok_and(|it| it.0.is_empty()))
                .collect(),
        ),
        (
            Adjustable::Parity,
            parities.map(|parity| step(format!("--parity {parity}"), &|it| it.parity = parity)).collect(),
        ),
        (
            Adjustable::Split,
            (own.parity + 1..=width / 2)
                .map(|to| {
                    step(format!("--data {} --parity {to}", width - to), &|it| {
                        (it.data, it.parity) = (width - to, to)
                    })
                })
                .collect(),
        ),
        (
            Adjustable::Threshold,
            (1..own.threshold)
                .rev()
                .map(|at| step(format!("--threshold {at}"), &|it| it.threshold = at))
                .collect(),
        ),
        (
            Adjustable::Timeout,
            timeouts
                .map(Detector::timeout)
                .map(|to| step(format!("--detector {to}"), &|it| it.detectors = vec![to.clone()]))
                .collect(),
        ),
    ];
    let allowed = lists.into_par_iter().with_max_len(1).filter(|&(setting, _)| {
        can_change(setting) || setting == Adjustable::Timeout && can_change(Adjustable::Response)
    });
    let found: Vec<_> = allowed
        .map(|(_, steps)| {
            let possible = steps?.into_iter().take_while(|(_, settings)| settings.check().is_ok());
            least_that_meets(assessor, &possible.collect::<Vec<_>>())
        })
        .collect();
    let found = found.into_iter().collect::<Result<Vec<_>, Error>>()?.into_iter().flatten();
    let found = found.map(|(flags, design)| {
        let rewrites_data =
            design.code.parity != own.parity && system.is_some_and(|it| it.code_rewrites_data);
        Change { flags, rewrites_data, design }
    });
    let cost = |it: &Change| it.design.cost(assessor.targets.minimize);
    let within_limits = found.filter(|it| it.design.misses.is_empty());
    Ok(within_limits.min_by(|a, b| cost(a).total_cmp(&cost(b))))
}

/// Doubles the step until one meets the targets, and then halves the range below it.
fn least_that_meets(assessor: &Assessor<'_>, steps: &[Step]) -> Result<Option<(String, Candidate)>, Error> {
    let assess = |at: usize, precision| match assessor.assess(&steps[at].1, precision) {
        Err(cause) if cause.is_unfit() => Ok(None),
        outcome => outcome.map(Some),
    };
    // The answer lies in this range, whose end stands for none. A step that does not fit on the peers ends it too.
    let (mut least, mut most, mut is_bounded) = (0, steps.len(), false);
    while least < most {
        let at = if is_bounded { least.midpoint(most) } else { (2 * least).min(most - 1) };
        match assess(at, Precision::Scan)? {
            Some(design) if !design.meets_targets => least = at + 1,
            _ => (most, is_bounded) = (at, true),
        }
    }
    for at in (least..steps.len()).take(MOST_CONFIRMATIONS) {
        if let Some(design) = assess(at, Precision::Full)?.filter(|it| it.meets_targets) {
            return Ok(Some((steps[at].0.clone(), design)));
        }
    }
    Ok(None)
}
