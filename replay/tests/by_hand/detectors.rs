//! The rivals of Protector, and the sides on which an estimate errs.

use super::{assert_close, score, settings, trace};
use peertide_replay::{Cap, replay};
use peertide_trace::Span;

#[test]
fn a_hasty_estimate_is_a_false_positive_and_a_late_one_a_false_negative() {
    // Of the 23 checks, those at hours 6 and 7 miss the first peer, and those at 2 to 5 still count it.
    let hasty = score(&["UUddddddU", "U", "dU"], &settings(1, 1, "timeout:3h"));
    assert_eq!([hasty.false_positives, hasty.false_negatives], [2.0 / 23.0, 0.0]);
    let late = score(&["UUd", "U", "dU"], &settings(1, 1, "timeout:3h"));
    assert_eq!([late.false_positives, late.false_negatives], [0.0, 4.0 / 23.0]);
}

#[test]
fn extra_replicas_mask_an_absence_and_returning_ones_count_again() {
    let pictures = ["UUddU", "UUUUUUddU", "U", "dU"];
    let mut masked = settings(1, 1, "extra:1");
    let found = score(&pictures, &masked);
    assert_eq!((found.repairs_finished, found.mean_remaining), (0, 3.0));
    // Three replicas that count only those online make a fourth once, and it covers the second absence.
    (masked.parity, masked.detectors) = (2, vec!["online".parse().unwrap()]);
    assert_eq!(score(&pictures, &masked).repairs_finished, 1);
}

#[test]
fn the_pat_detector_sits_out_a_usual_weekend_but_not_an_unusual_weekday() {
    let week = format!("{}{}", "U".repeat(5 * 24), "d".repeat(2 * 24));
    let repairs = |detector: &str, last_week: String| {
        let mut weekly = settings(1, 1, detector);
        (weekly.train, weekly.duration) = (Some(Span::WEEK * 2), Some(Span::DAY * 8));
        weekly.permanent_after = Some(Span::DAY * 4);
        let pictures =
            [format!("{week}{week}{last_week}U"), "U".into(), format!("{}U", "d".repeat(14 * 24 + 1))];
        replay(&trace(27 * 24, &pictures), &weekly, |_, _| {}).unwrap().results[0].repairs_finished
    };
    assert_eq!([repairs("timeout:1d", week.clone()), repairs("pat:1d", week.clone())], [1, 0]);
    // Its threshold is a seventh of its 120 weekly hours, so 17 and a bit.
    assert_eq!([18, 19].map(|hours| repairs("pat:1d", format!("UUU{}", "d".repeat(hours)))), [0, 1]);
}

#[test]
fn cost_is_set_against_the_oracle_of_the_same_placement() {
    let mut both = settings(1, 1, "timeout:3h");
    both.detectors.push("oracle".parse().unwrap());
    both.upload = Cap::Unlimited;
    let pictures = ["UUddddddUUUUd", "UUUUUUUUUUUUUUUUUUd", "dU", "dU", "dU"];
    let results = replay(&trace(50, &pictures), &both, |_, _| {}).unwrap().results;
    assert_close(results[1].cost_over_oracle.unwrap(), 1.0);
    assert_close(
        results[0].cost_over_oracle.unwrap(),
        results[0].repairs_per_object_day / results[1].repairs_per_object_day,
    );
    assert_eq!(score(&pictures, &settings(1, 1, "timeout:3h")).cost_over_oracle, None);
}
