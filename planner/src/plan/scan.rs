//! One small replay of a family, which finds the most `data` that meets the targets.

use super::choices::{Choice, LOSSES, UNAVAILABILITIES};
use super::space::{Family, Space, is_slow_among};
use crate::Error;
use crate::assess::{Assessor, Basis, Candidate, Precision, Replayed, Target, Targets};

/// A scan leaves the peers room for repairs, if a code of its width can.
const MAX_FILL: f64 = 0.85;

/// What makes the scans of one search.
pub(super) struct Scanners<'a> {
    pub quick: Assessor<'a>,
    /// With the whole warm-up, since a short one flatters a placement that chooses its peers.
    of_slow_policies: Option<Assessor<'a>>,
}

impl<'a> Scanners<'a> {
    /// `shortened` is `whole` as made for scans.
    pub fn new(
        [whole, shortened]: [&'a Basis<'a>; 2],
        targets: &'a Targets,
        seed: u64,
    ) -> Result<Self, Error> {
        let has_slow =
            whole.settings.placements.iter().any(|it| is_slow_among(it, &whole.settings.placements));
        let scanner = |basis| Assessor::new(basis, targets, (1, seed));
        Ok(Self {
            quick: scanner(shortened)?,
            of_slow_policies: has_slow.then(|| scanner(whole)).transpose()?,
        })
    }

    pub fn with_whole_warm_up(&self) -> &Assessor<'a> {
        self.of_slow_policies.as_ref().unwrap_or(&self.quick)
    }

    pub fn of(&self, space: &Space<'_>, family: Family) -> &Assessor<'a> {
        if space.is_slow(family.policy) { self.with_whole_warm_up() } else { &self.quick }
    }
}

#[derive(Clone)]
pub(super) struct Scan {
    pub family: Family,
    /// That with the most `data` that is safe, or else the safest.
    pub design: Candidate,
    /// That of the replay which gave its figures.
    pub precision: Precision,
    /// The least `data` that is not safe, and the targets that it misses.
    pub first_miss: Option<(usize, Vec<Target>)>,
    /// If the space keeps them.
    pub choices: Vec<Choice>,
}

/// The largest number of a range for which a condition holds, or one less than its start. It holds for all smaller ones.
fn last_where(
    mut low: usize,
    mut high: usize,
    mut holds: impl FnMut(usize) -> Result<bool, Error>,
) -> Result<usize, Error> {
    while low <= high {
        let middle = low.midpoint(high);
        (low, high) = if holds(middle)? { (middle + 1, high) } else { (low, middle - 1) };
    }
    Ok(high)
}

impl Scan {
    pub fn is_confirmed(&self) -> bool {
        self.precision == Precision::Full
    }

    pub fn is_safe(&self) -> bool {
        self.first_miss.as_ref().is_none_or(|(data, _)| *data > self.design.code.data)
    }

    /// No more than `max_data` can be safe. `missed` gives the targets by which a design is not.
    pub fn run(
        (assessor, space): (&Assessor<'_>, &Space<'_>),
        family: Family,
        max_data: usize,
        missed: impl Fn(&Candidate) -> Vec<Target>,
    ) -> Result<Self, Error> {
        // The size of the fragments and the sources that repairs wait for should be about right, so the model picks them.
        let (chain, targets) = (space.chains[family.policy], assessor.targets);
        let likely = last_where(family.min_data, max_data, |data| {
            let code = family.code(data);
            Ok(chain.unavailability(code) <= 1.0 - targets.availability
                && chain.loss_per_year(code)? <= targets.loss_per_year)
        })?;
        let replayed_data =
            likely.max(space.basis.least_data(family.width, MAX_FILL)).clamp(family.min_data, max_data);
        let replayed = assessor.replay(&space.design(family, replayed_data)?, Precision::Scan)?;

        let (mut safe, mut failing) = (None, None);
        last_where(family.min_data, max_data, |data| {
            let design = assessor.judge(&replayed, data)?;
            let is_safe = missed(&design).is_empty();
            *(if is_safe { &mut safe } else { &mut failing }) = Some(design);
            Ok(is_safe)
        })?;
        let first_miss = failing.as_ref().map(|it| (it.code.data, missed(it)));
        let design = safe.or(failing).expect("a family has some `data`");
        let mut scan = Self { family, design, precision: Precision::Scan, first_miss, choices: Vec::new() };

        // A new object has no surplus. With fewer than `data` of its own fragments online, it may never get its first repair.
        let repairable = replayed_data.max((family.width as f64 * chain.peers.availability) as usize);
        if scan.is_safe() && scan.design.code.data > repairable {
            scan.replay_own_code((assessor, space), Precision::Scan, &missed)?;
        }
        if space.keeps_choices {
            let max_data = family.max_data.min(repairable.max(scan.design.code.data));
            scan.choices = choices((assessor, space), Family { max_data, ..family }, &replayed)?;
        }
        Ok(scan)
    }

    /// Replays its design itself, whose repairs wait for more sources than those of a scan with less `data`. If that is not
    /// safe, it goes down to the most `data` that is.
    pub fn replay_own_code(
        &mut self,
        (assessor, space): (&Assessor<'_>, &Space<'_>),
        precision: Precision,
        missed: impl Fn(&Candidate) -> Vec<Target>,
    ) -> Result<(), Error> {
        let (family, most, mut has_safe) = (self.family, self.design.code.data, false);
        self.precision = precision;
        let mut is_safe = |data| {
            let design = assessor.assess(&space.design(family, data)?, precision)?;
            let misses = missed(&design);
            if let Some(at) = self.choices.iter().position(|it| it.is_of(&design)) {
                self.choices.splice(at..=at, Choice::of(&design, space.complexity(family), false));
            }
            let is_safe = misses.is_empty();
            if !is_safe {
                self.first_miss = Some((data, misses));
            }
            if is_safe || !has_safe {
                (self.design, has_safe) = (design, is_safe);
            }
            Ok(is_safe)
        };
        // It is seldom more than one too hopeful.
        if !is_safe(most)? && most > family.min_data && !is_safe(most - 1)? {
            last_where(family.min_data, most - 2, is_safe)?;
        }
        Ok(())
    }
}

/// From the most `data` that the mildest target for loss allows, at any availability, down to that which meets the strictest targets.
fn choices(
    (assessor, space): (&Assessor<'_>, &Space<'_>),
    family: Family,
    replayed: &Replayed,
) -> Result<Vec<Choice>, Error> {
    let judge = |data| assessor.judge_down_to(replayed, data, UNAVAILABILITIES[0]);
    let most = last_where(family.min_data, family.max_data, |data| {
        let design = judge(data)?;
        Ok(design.loss_per_year.high <= LOSSES[1] || design.meets_targets)
    })?;
    let mut choices = Vec::new();
    for data in (family.min_data..=most).rev() {
        let design = judge(data)?;
        choices.extend(Choice::of(&design, space.complexity(family), false));
        if design.unavailability.high <= UNAVAILABILITIES[0] && design.loss_per_year.high <= LOSSES[0] {
            break;
        }
    }
    Ok(choices)
}

#[cfg(test)]
mod tests {
    use super::*;
    use peertide_analyzer::{ChurnModel, Population};
    use peertide_replay::{Churn, Settings};
    use peertide_trace::{Span, Trace};

    fn mostly_absent_peers(count: usize, length: Span) -> Trace {
        let model = r#"{"format_version": 1, "uptime": {"family": "weibull", "shape": 0.85, "scale_hours": 2},
            "downtime": {"family": "weibull", "shape": 0.44, "scale_hours": 3, "permanent_fraction": 0.0001}}"#;
        let population = Population::of("test", ChurnModel::from_json(model).unwrap());
        population.sample(count, length, 1).unwrap()
    }

    #[test]
    fn a_closer_replay_goes_down_to_the_most_data_that_is_safe() {
        let trace = mostly_absent_peers(200, Span::DAY * 60);
        let (mut settings, targets) = (Settings::default(), Targets::default());
        settings.placements = vec!["global".parse().unwrap()];
        settings.detectors = vec!["timeout:12h".parse().unwrap()];
        let basis = Basis::new(Churn::Recorded(&trace), &settings, &targets, &|| Ok(())).unwrap();
        let assessor = Assessor::new(&basis, &targets, (1, 1)).unwrap();
        let space = Space::new(&assessor);
        let family = space.family(0, 10, 1).unwrap();
        let above =
            |most| move |it: &Candidate| Vec::from_iter((it.code.data > most).then_some(Target::Loss));
        let scan = Scan::run((&assessor, &space), family, family.max_data, above(6)).unwrap();
        for most in [6, 5, 4, 1, 0] {
            let mut closer = scan.clone();
            closer
                .replay_own_code((&assessor, &space), Precision::Close { surplus: 1.0 }, above(most))
                .unwrap();
            let found = (closer.design.code.data, closer.is_safe(), closer.first_miss.unwrap().0);
            assert_eq!(found, (most.max(1), most > 0, most + 1));
        }
    }

    #[test]
    fn a_scan_counts_on_no_surplus_that_a_new_object_would_never_get() {
        let trace = mostly_absent_peers(1000, Span::DAY * 120);
        let (mut settings, targets) = (Settings::default(), Targets::default());
        settings.placements = vec!["global".parse().unwrap()];
        settings.detectors = vec!["timeout:3h".parse().unwrap()];
        let whole = Basis::new(Churn::Recorded(&trace), &settings, &targets, &|| Ok(())).unwrap();
        let basis = whole.for_scans().unwrap();
        let assessor = Assessor::new(&basis, &targets, (1, 1)).unwrap();
        let space = Space::new(&assessor);
        let family = space.family(0, 48, 8).unwrap();
        let missed = |it: &Candidate| Vec::from_iter((!it.meets_targets).then_some(Target::Availability));
        let scan = Scan::run((&assessor, &space), family, family.max_data, missed).unwrap();
        let own = assessor.assess(&scan.design.settings, Precision::Scan).unwrap();
        assert!(scan.is_safe() && own.availability.value > 0.98, "{:?}: {:?}", own.code, own.availability);
    }
}
