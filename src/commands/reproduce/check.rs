//! One claim of a paper beside our figure, and the one rule that judges them all.

use super::estimate::Estimate;
use super::unit::Unit;
use serde::Serialize;

const CLOSE: f64 = 1.25;
const ROUGH: f64 = 2.0;

pub const RULE: &str = "A verdict must hold over our whole 95% interval, which follows the ±. Rows that are \
    computed without random runs have none. A figure is reproduced within a factor of 1.25 of the paper's, and \
    roughly so within a factor of 2. Probabilities are compared by their odds, so 0.99 is far from 0.999. An \
    order such as a < b is judged by the gaps between runs with the same seed, and its least certain gap is \
    shown. Where a paper has only words, such as \"similar\" or \"several orders\", its figure here is our reading. \
    A claim is inconclusive if the noise allows either answer, and untested if we lack what it needs.";

pub const CAUSES: &str = "Each miss names its cause: ours, something that the paper leaves unstated or \
    unpublished, or the paper itself. Where a change of one setting brings the paper's figure, that shows a \
    possible cause and does not prove it. `plan` and `study` replay your own trace, and use none of the papers' \
    results.";

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Reproduced,
    Roughly,
    Inconclusive,
    NotReproduced,
    Untested,
}

impl Verdict {
    pub const ALL: [Self; 5] =
        [Self::Reproduced, Self::Roughly, Self::Inconclusive, Self::NotReproduced, Self::Untested];

    pub fn words(self) -> &'static str {
        ["reproduced", "roughly", "inconclusive", "not reproduced", "untested"][self as usize]
    }

    /// From the interval of our figure over the paper's.
    fn of_ratio([low, high]: [f64; 2]) -> Self {
        let is_within = |factor: f64| low >= 1.0 / factor && high <= factor;
        match () {
            _ if is_within(CLOSE) => Self::Reproduced,
            _ if is_within(ROUGH) => Self::Roughly,
            _ if low > ROUGH || high < 1.0 / ROUGH => Self::NotReproduced,
            _ => Self::Inconclusive,
        }
    }

    /// Of the claim that `gap` is above zero.
    fn of_gap(gap: &Estimate) -> Self {
        match gap.interval() {
            [low, _] if low > 0.0 => Self::Reproduced,
            [_, high] if high < 0.0 => Self::NotReproduced,
            _ => Self::Inconclusive,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Ours,
    Unstated,
    Paper,
}

impl Source {
    pub fn words(self) -> &'static str {
        ["ours", "unstated", "paper"][self as usize]
    }

    pub fn cause(self, explanation: impl Into<String>) -> Cause {
        Cause { source: self, explanation: explanation.into() }
    }
}

/// Why a claim does not hold.
#[derive(Clone, PartialEq, Serialize)]
pub struct Cause {
    pub source: Source,
    pub explanation: String,
}

#[derive(Serialize)]
pub struct Check {
    pub claim: String,
    pub paper: String,
    pub ours: String,
    pub verdict: Verdict,
    /// Unrounded, where the claim is one figure.
    pub paper_value: Option<f64>,
    pub our_value: Option<f64>,
    pub cause: Option<Cause>,
}

impl Check {
    fn new(claim: impl Into<String>, paper: String, ours: String, verdict: Verdict) -> Self {
        Self { claim: claim.into(), paper, ours, verdict, paper_value: None, our_value: None, cause: None }
    }

    pub fn figure(claim: impl Into<String>, unit: Unit, paper: f64, ours: &Estimate) -> Self {
        let scale = |value: f64| match unit {
            Unit::Probability => value / (1.0 - value).max(0.0),
            _ => value,
        };
        let verdict = Verdict::of_ratio(ours.interval().map(|end| scale(end) / scale(paper)));
        Self {
            paper_value: Some(paper),
            our_value: (!ours.is_none_seen()).then_some(ours.value),
            ..Self::new(claim, unit.show(paper), unit.with_margin(ours), verdict)
        }
    }

    pub fn at_least(claim: impl Into<String>, unit: Unit, limit: f64, ours: &Estimate) -> Self {
        let verdict = Verdict::of_gap(&ours.map(|value| value - limit));
        Self::new(claim, format!("over {}", unit.show(limit)), unit.with_margin(ours), verdict)
    }

    pub fn at_most(claim: impl Into<String>, unit: Unit, limit: f64, ours: &Estimate) -> Self {
        let verdict = Verdict::of_gap(&ours.map(|value| limit - value));
        Self::new(claim, format!("under {}", unit.show(limit)), unit.with_margin(ours), verdict)
    }

    /// Our figures, named in the order in which the paper's rise.
    pub fn order(claim: impl Into<String>, unit: Unit, ours: &[(&str, &Estimate)]) -> Self {
        let paper = ours.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" < ");
        let show = |it: &Estimate| if it.is_none_seen() { "none seen".into() } else { unit.show(it.value) };
        let mut shown = ours.iter().map(|(_, it)| show(it)).collect::<Vec<_>>().join(", ");
        let gaps: Vec<_> = ours.windows(2).map(|pair| pair[1].1.minus(pair[0].1)).collect();
        let certainty = |gap: &&Estimate| gap.value / gap.margin();
        if let Some(gap) =
            gaps.iter().filter(|gap| gap.margin() > 0.0).min_by(|a, b| certainty(a).total_cmp(&certainty(b)))
        {
            shown += &format!("; gap {}", unit.with_margin(gap));
        }
        Self::new(claim, paper, shown, gaps.iter().map(Verdict::of_gap).max().unwrap_or(Verdict::Untested))
    }

    /// Several figures in one row, which gets the worst of their verdicts.
    pub fn all(claim: impl Into<String>, checks: impl IntoIterator<Item = Self>) -> Self {
        let checks: Vec<_> = checks.into_iter().collect();
        let joined = |part: fn(&Self) -> &str| checks.iter().map(part).collect::<Vec<_>>().join(", ");
        let verdict = checks.iter().map(|it| it.verdict).max().unwrap_or(Verdict::Untested);
        let paper = match checks.as_slice() {
            [first, rest @ ..] if rest.iter().all(|it| it.paper == first.paper) => first.paper.clone(),
            _ => joined(|it| &it.paper),
        };
        Self::new(claim, paper, joined(|it| &it.ours), verdict)
    }

    pub fn untested(claim: &str, paper: &str, reason: &str) -> Self {
        Self::new(claim, paper.into(), reason.into(), Verdict::Untested)
    }

    /// The cause is kept only if the claim does not hold.
    pub fn because(self, cause: &Cause) -> Self {
        Self { cause: (self.verdict == Verdict::NotReproduced).then(|| cause.clone()), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    /// Two runs whose interval is 12.7 times `spread` to either side.
    fn noisy(value: f64, spread: f64) -> Estimate {
        Estimate::mean(&[value - spread, value + spread])
    }

    #[test]
    fn a_figure_is_judged_by_its_whole_interval() {
        let judged = |unit, paper, ours| Check::figure("", unit, paper, &ours).verdict;
        assert_eq!(
            [12.4, 8.1, 12.6, 5.1, 20.1, 0.0, -10.0].map(|ours| judged(
                Unit::Plain,
                10.0,
                Estimate::exact(ours)
            )),
            [Reproduced, Reproduced, Roughly, Roughly, NotReproduced, NotReproduced, NotReproduced]
        );
        assert_eq!(
            [0.991, 0.999, 1.0].map(|ours| judged(Unit::Probability, 0.99, Estimate::exact(ours))),
            [Reproduced, NotReproduced, NotReproduced]
        );
        assert_eq!(
            [(10.0, 0.1), (10.0, 0.3), (10.0, 0.5), (25.0, 0.5), (30.0, 0.5), (f64::NAN, 0.1)]
                .map(|(value, spread)| judged(Unit::Plain, 10.0, noisy(value, spread))),
            [Reproduced, Roughly, Inconclusive, Inconclusive, NotReproduced, Inconclusive]
        );
        assert_eq!(
            [0.05, 0.06, 0.08]
                .map(|ours| Check::at_most("", Unit::Percent, 0.063, &noisy(ours, 0.001)).verdict),
            [Reproduced, Inconclusive, NotReproduced]
        );
    }

    #[test]
    fn an_order_needs_a_gap_beyond_the_noise_of_paired_runs() {
        let ordered = |a: &[f64], b: &[f64]| {
            Check::order("", Unit::Plain, &[("a", &Estimate::mean(a)), ("b", &Estimate::mean(b))]).verdict
        };
        let first = [0.70, 0.72, 0.74];
        assert_eq!(ordered(&first, &[0.702, 0.7221, 0.7419]), Reproduced);
        assert_eq!(ordered(&first, &[0.742, 0.722, 0.702]), Inconclusive);
        assert_eq!(ordered(&first, &[0.698, 0.7179, 0.7381]), NotReproduced);
        assert_eq!(ordered(&first, &first), Inconclusive);
    }

    #[test]
    fn no_loss_seen_is_a_bound_and_not_zero() {
        let none = Estimate::rate(&[0.0; 2], 2e-4);
        let judged = |paper| Check::figure("", Unit::Percent, paper, &none).verdict;
        assert_eq!([1e-3, 1e-9].map(judged), [NotReproduced, Inconclusive]);
        let below =
            |rate| Check::order("", Unit::Percent, &[("a", &none), ("b", &noisy(rate, 1e-7))]).verdict;
        assert_eq!([1e-3, 1e-5].map(below), [Reproduced, Inconclusive]);
    }
}
