//! What a reader of a race's figures should know.

use crate::engine::Course;
use crate::schedule::Schedule;
use crate::{Score, timeline};
use peertide_trace::{Span, Trace};

pub(crate) fn of(trace: &Trace, course: &Course<'_>, results: &[Score]) -> Vec<String> {
    let Schedule { train, duration, permanent_after, check_every, .. } = *course.schedule;
    let (detectors, mut warnings) = (&course.settings.detectors, Vec::new());
    if train < duration / 10 {
        warnings.push(format!(
            "the training part is only {train}, which leaves policies little to learn from; raise --train"
        ));
    } else if detectors.iter().any(|it| it.to_string().starts_with("protector"))
        && !course.past.permanence().is_supported()
    {
        warnings.push(format!(
            "no outage in the training part was watched for {permanent_after}, so protector has little to learn \
             F(d) from; raise --train or lower --permanent-after"
        ));
    }
    for detector in detectors {
        if detector.duration > permanent_after {
            warnings.push(format!("{detector} acts like timeout:{permanent_after}, after which any peer is given up; see --permanent-after"));
        } else if detector.duration > Span::ZERO && detector.duration < check_every {
            warnings.push(format!("{detector} is only checked every {check_every}; see --check-every"));
        }
    }
    let assumed = timeline::assumed_share(trace, course.schedule);
    if assumed > 0.05 {
        warnings.push(format!(
            "peers were not watched for {:.0}% of the replay, and are taken to stay as last seen",
            100.0 * assumed
        ));
    }
    if results.iter().any(|score| 10 * score.repairs_unfinished > score.repairs_finished) {
        warnings.push("many repairs were unfinished at the end, so repair times are understated; see repairs_unfinished in the JSON".into());
    }
    warnings
}
