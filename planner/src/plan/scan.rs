//! One small replay of a family, which finds the most `data` that meets the targets.

use super::choices::{Choice, LOSSES, UNAVAILABILITIES};
use super::space::{Family, Space};
use crate::Error;
use crate::assess::{Assessor, Candidate, Precision, Replayed, Target};

/// A scan leaves the peers room for repairs, if a code of its width can.
const MAX_FILL: f64 = 0.85;

pub(super) struct Scan {
    pub family: Family,
    /// That with the most `data` that is safe, or else the safest.
    pub design: Candidate,
    /// Whether a full replay has passed that design, and given its figures.
    pub is_confirmed: bool,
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

        // A new object has no surplus. With fewer than `data` of its own fragments online, it may never get its first repair.
        let repairable = replayed_data.max((family.width as f64 * chain.peers.availability) as usize);
        let (mut safe, mut failing) = (None, None);
        last_where(family.min_data, max_data, |data| {
            let mut design = assessor.judge(&replayed, data)?;
            if data > repairable && missed(&design).is_empty() {
                design = assessor.assess(&space.design(family, data)?, Precision::Scan)?;
            }
            let is_safe = missed(&design).is_empty();
            *(if is_safe { &mut safe } else { &mut failing }) = Some(design);
            Ok(is_safe)
        })?;
        let first_miss = failing.as_ref().map(|it| (it.code.data, missed(it)));
        let max_data = family.max_data.min(repairable.max(safe.as_ref().map_or(0, |it| it.code.data)));
        let choices = match space.keeps_choices {
            true => choices((assessor, space), Family { max_data, ..family }, &replayed)?,
            false => Vec::new(),
        };
        let design = safe.or(failing).expect("a family has some `data`");
        Ok(Self { family, design, is_confirmed: false, first_miss, choices })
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
    use crate::assess::{Basis, Targets};
    use peertide_analyzer::{ChurnModel, Population};
    use peertide_replay::{Churn, Settings};
    use peertide_trace::Span;

    #[test]
    fn a_scan_counts_on_no_surplus_that_a_new_object_would_never_get() {
        let model = r#"{"format_version": 1, "uptime": {"family": "weibull", "shape": 0.85, "scale_hours": 2},
            "downtime": {"family": "weibull", "shape": 0.44, "scale_hours": 3, "permanent_fraction": 0.0001}}"#;
        let population = Population::of("test", ChurnModel::from_json(model).unwrap());
        let trace = population.sample(1000, Span::DAY * 120, 1).unwrap();
        let (mut settings, targets) = (Settings::default(), Targets::default());
        settings.placements = vec!["global".parse().unwrap()];
        settings.detectors = vec!["timeout:3h".parse().unwrap()];
        let whole = Basis::new(Churn::Recorded(&trace), &settings, &targets, &|| Ok(())).unwrap();
        let basis = whole.for_scans(&targets).unwrap();
        let assessor = Assessor::new(&basis, &targets, (1, 1)).unwrap();
        let space = Space::new(&assessor);
        let family = space.family(0, 48, 8).unwrap();
        let missed = |it: &Candidate| Vec::from_iter((!it.meets_targets).then_some(Target::Availability));
        let scan = Scan::run((&assessor, &space), family, family.max_data, missed).unwrap();
        let own = assessor.assess(&scan.design.settings, Precision::Scan).unwrap();
        assert!(scan.is_safe() && own.availability.value > 0.98, "{:?}: {:?}", own.code, own.availability);
    }
}
