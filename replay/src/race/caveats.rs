//! What a reader of a race's figures should know.

use super::course::Course;
use crate::churn::recorded::assumed_share;
use crate::schedule::Schedule;
use crate::{Churn, Detector, Score};
use peertide_trace::Span;

pub(super) fn of(course: &Course<'_>, results: &[Score]) -> Vec<String> {
    let Schedule { train, scored, permanent_after, check_every, .. } = *course.schedule;
    let (settings, mut warnings) = (&course.settings, Vec::new());
    let learns =
        settings.detectors.iter().any(Detector::learns) || settings.placements.iter().any(|it| it.learns());
    // Generated churn does not drift, so a long replay of it needs no longer training.
    let enough = if matches!(course.churn, Churn::Recorded(_)) { scored.length() / 10 } else { Span::WEEK };
    if learns && train < enough {
        warnings.push(format!(
            "the training part is only {train}, which leaves policies little to learn from; raise --train"
        ));
    } else if course.stage.past.lessons().is_some_and(|lessons| !lessons.are_supported()) {
        warnings.push(format!(
            "no outage in the training part was watched for {permanent_after}, so protector has little to learn \
             F(d) from; raise --train or lower --permanent-after"
        ));
    }
    for detector in settings.detectors.iter().filter(|detector| detector.is_timeout()) {
        if detector.duration > permanent_after {
            warnings.push(format!("{detector} acts like timeout:{permanent_after}, after which any peer is given up; see --permanent-after"));
        } else if detector.duration > Span::ZERO && detector.duration < check_every {
            warnings.push(format!("{detector} is only checked every {check_every}; see --check-every"));
        }
    }
    if let Churn::Recorded(trace) = course.churn
        && let assumed @ 0.05.. = assumed_share(trace, course.schedule)
    {
        warnings.push(format!(
            "peers were not watched for {:.0}% of the replay, and are taken to stay as last seen",
            100.0 * assumed
        ));
    }
    if results.iter().any(|score| 10 * score.repairs_unfinished > score.repairs_finished) {
        warnings.push("many repairs were unfinished at the end, so repair times are understated; see repairs_unfinished in the JSON".into());
    }
    let at_stake = settings.objects * settings.runs;
    if !settings.replace_lost && results.iter().any(|score| 2 * score.objects_lost > at_stake) {
        warnings.push(
            "most objects were lost, which lightens the load on the rest; --replace-lost keeps it steady"
                .into(),
        );
    }
    warnings
}
