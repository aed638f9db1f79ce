//! How far the churn supports an answer. The rules are listed in docs/planning.md.

use super::basis::Basis;
use super::candidate::Candidate;
use super::figure::rough;
use peertide_replay::policy::Need;
use peertide_trace::Span;
use serde::Serialize;

/// Less time shows no daily rhythm, so it cannot tell a night from a departure for good.
const LEAST_WATCHED: Span = Span::DAY;
/// With so many departures for good, their rate is known to within about 40%.
const ENOUGH_DEPARTURES: usize = 30;
/// Two of each day of the week.
const ENOUGH_SCORED: Span = Span::from_micros(2 * Span::WEEK.micros());
const MOST_UNKNOWN: f64 = 0.25;
const FEWEST_BURSTS: f64 = 3.0;
/// The high end of the loss over its low end.
const WIDEST_INTERVAL: f64 = 100.0;
/// The default limit on a peer's load binds if this share of the fragments is on full peers.
const BINDING_SHARE: f64 = 0.1;
pub(crate) const LONGER_TRACE: &str = "A longer trace, which shows more of what these peers do.";

/// How far the churn supports an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strength {
    /// It cannot tell, so nothing is recommended.
    None,
    /// The figures are the best there are, but may well change with more data.
    Weak,
    /// No rule finds fault with it.
    Sufficient,
}

/// The strength of the evidence, and why.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Confidence {
    /// The worst that any rule finds.
    pub evidence: Strength,
    /// What limits the evidence or, if nothing does, what it rests on. Each is a sentence.
    pub evidence_reasons: Vec<String>,
    /// What would strengthen it.
    pub would_help: Vec<String>,
    /// What the figures take as given, beyond the churn.
    pub assumptions: Vec<String>,
}

fn more_time(span: Span) -> String {
    match (span / Span::WEEK).ceil().max(1.0) {
        1.0 => "about 1 more week".into(),
        weeks @ ..105.0 => format!("about {weeks} more weeks"),
        _ => format!("about {:.0} more years", span / Span::YEAR),
    }
}

impl Confidence {
    /// By the churn alone.
    pub(crate) fn of(basis: &Basis<'_>) -> Self {
        let Basis { peers, settings, is_recorded, .. } = basis;
        let mut found = Self {
            evidence: Strength::Sufficient,
            evidence_reasons: Vec::new(),
            would_help: Vec::new(),
            assumptions: Vec::new(),
        };
        let [train, scored, threshold] =
            [settings.train, settings.duration, settings.permanent_after].map(Option::unwrap_or_default);
        // Departures that --churn repeats are no further evidence.
        let repeats = settings.churn.filter(|_| *is_recorded).unwrap_or(1.0);
        let seen = (peers.departures_for_good as f64 / repeats).round() as usize;
        let watched = train + if *is_recorded { scored } else { Span::ZERO };
        let departures = format!(
            "{} seen to leave for good (to stay away for over {}) within {}.",
            match seen {
                0 => "No peer was".into(),
                1 => "Only 1 peer was".into(),
                _ => format!("{}{seen} peers were", if seen < ENOUGH_DEPARTURES { "Only " } else { "" }),
            },
            threshold.to_rounded_string(),
            watched.to_rounded_string()
        );
        let more_departures = match seen {
            _ if !is_recorded => "More --peers, if the model has departures for good.".into(),
            0 => format!(
                "A trace that watches each peer for well over {}, until some have left.",
                threshold.to_rounded_string()
            ),
            // A departure shows only once the threshold has passed.
            _ => {
                let more = Span::from_hours(
                    ((watched - threshold).hours() * (ENOUGH_DEPARTURES as f64 / seen as f64 - 1.0)).min(1e7),
                );
                format!("Watching the peers for {}, to see {ENOUGH_DEPARTURES} leave.", more_time(more))
            }
        };
        found.assumptions.extend(settings.peer_lifetime.map(|mean| {
            format!(
                "Peers leave for good after {} on average{}, independently of each other (--peer-lifetime).",
                mean.to_rounded_string(),
                if mean > Span::YEAR {
                    format!(", which is {}% a year", rough(100.0 * (Span::YEAR / mean)))
                } else {
                    String::new()
                }
            )
        }));
        found.assumptions.extend((settings.persistence < 1.0).then(|| {
            format!(
                "A peer that returns still has its fragments with a chance of {} (--persistence).",
                settings.persistence
            )
        }));
        match (seen, found.assumptions.is_empty()) {
            _ if *is_recorded && watched < LEAST_WATCHED => found.limit(
                Strength::None,
                format!(
                    "The trace lasts only {}, which says nothing of a year.",
                    watched.to_rounded_string()
                ),
                "Watching the peers for at least four weeks.".into(),
            ),
            (0, true) => {
                found.limit(
                    Strength::None,
                    format!("{departures} So neither loss nor repair traffic is known."),
                    more_departures,
                );
                found.would_help.insert(
                    0,
                    "The peers' mean lifetime, if you know it: for example --peer-lifetime 2y, or --annual-failure-rate 1.5%.".into(),
                );
            }
            (..ENOUGH_DEPARTURES, true) => found.limit(Strength::Weak, departures, more_departures),
            (..ENOUGH_DEPARTURES, false) => found.limit(
                Strength::Weak,
                format!("{departures} So loss rests on an assumption."),
                more_departures,
            ),
            _ => found.evidence_reasons.push(departures),
        }
        found.assumptions.extend(
            settings
                .churn
                .filter(|&factor| factor != 1.0)
                .map(|factor| format!("Peers leave {factor} times as often (--churn).")),
        );
        if *is_recorded && scored < ENOUGH_SCORED {
            let reason = format!(
                "Only {} are scored, and two weeks are needed to see each weekday twice.",
                scored.to_rounded_string()
            );
            found.limit(
                Strength::Weak,
                reason,
                format!("Watching the peers for {}.", more_time((ENOUGH_SCORED - scored) * 4 / 3)),
            );
        }
        if peers.unknown_fraction > MOST_UNKNOWN {
            let reason = format!(
                "After a peer was first watched, its state is unknown for {:.0}% of the time.",
                100.0 * peers.unknown_fraction
            );
            found.limit(Strength::Weak, reason, "Watching the same peers throughout.".into());
        }
        found
    }

    /// Adds what the answer's own figures show.
    pub(crate) fn weigh(&mut self, basis: &Basis<'_>, answer: &Candidate, loss_target: Option<f64>) {
        if answer.share_on_full_peers >= BINDING_SHARE && basis.limit.is_some() {
            self.assumptions.push(format!(
                "No peer holds over 3× the mean (--storage), and {:.0}% of the fragments are at that limit.",
                100.0 * answer.share_on_full_peers
            ));
        }
        self.assumptions.extend(basis.workload.is_amount_assumed().then(|| {
            "The amount of data is our guess, and decides how long a rebuild takes; --amount gives your own.".into()
        }));
        let needs = answer.settings.placements[0].needs();
        self.assumptions.extend((needs.contains(&Need::Tables) && !needs.contains(&Need::AvailabilityModel)).then(|| {
            format!(
                "{} knows peers only from training, so in the long run it does worse than in a short replay; best keeps learning.",
                answer.placement
            )
        }));
        let noticed_after = basis.peers.detection_hours(&answer.settings.detectors[0])
            + answer.settings.check_every.unwrap_or_default().hours();
        if basis.peers.has_default_upload
            && answer.rebuild.iter().any(|it| it.hours > 2.0 * noticed_after && it.hours.is_finite())
        {
            self.assumptions.push("Each peer uploads 1 Mbit/s, which decides how long a rebuild takes; --upload gives your own.".into());
        }
        let (loss, Some(bursts)) = (answer.loss_per_year, answer.independent_bursts) else { return };
        let is_near_target = loss_target.is_none_or(|target| loss.high * WIDEST_INTERVAL > target);
        let reason = if bursts < 1.5 {
            "The loss rests on one event, and one event cannot tell how often such come.".into()
        } else if bursts < FEWEST_BURSTS {
            format!("The loss rests on about {bursts:.0} events, which cannot tell how often such come.")
        } else if loss.high > WIDEST_INTERVAL * loss.low && is_near_target && !loss.is_bound {
            format!("The loss is only known to lie between {} and {}.", rough(loss.low), rough(loss.high))
        } else {
            return;
        };
        self.limit(Strength::Weak, reason, LONGER_TRACE.into());
    }

    pub(crate) fn limit(&mut self, strength: Strength, reason: String, help: String) {
        // What supports the evidence is no reason for its being weak.
        if self.evidence == Strength::Sufficient {
            self.evidence_reasons.clear();
        }
        self.evidence = self.evidence.min(strength);
        self.evidence_reasons.push(reason);
        if !self.would_help.contains(&help) {
            self.would_help.push(help);
        }
    }
}
