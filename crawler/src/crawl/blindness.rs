//! Tells our own loss of connection from the peers' absence.
//!
//! Peers are probed in an order unrelated to where they are. So when many that were up fail one
//! after another, with no answer from anyone between them, the likeliest cause is on our side.

/// So many peers that were up, failing in a row.
const LONG_SILENCE: usize = 20;
/// A round in which under a tenth answer is suspect if at least so many were up.
const SMALLEST_CROWD: usize = 10;
/// If a few peers go on answering for so many rounds, the others really have left.
const LONGEST_DOUBT: u32 = 12;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub was_up: bool,
    pub is_up: bool,
}

/// What the canaries said during a round.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Canaries {
    None,
    Reached,
    /// At some check, none could be reached.
    Missed,
}

#[derive(Default)]
pub(super) struct Blindness {
    /// Peers that were up and have failed since anyone last answered.
    silence: usize,
    doubted_rounds: u32,
}

impl Blindness {
    /// For a crawl whose last stored round was blind.
    pub fn ongoing() -> Self {
        Self { silence: LONG_SILENCE, doubted_rounds: 0 }
    }

    /// For each of a round's probes, in the order sent, whether its failure is ours.
    pub fn judge(&mut self, sightings: &[Sighting], canaries: Canaries) -> Vec<bool> {
        let mut ours = vec![false; sightings.len()];
        if canaries == Canaries::Reached {
            *self = Self::default();
            return ours;
        }
        let (long_silence, smallest_crowd) =
            if canaries == Canaries::Missed { (2, 0) } else { (LONG_SILENCE, SMALLEST_CROWD) };
        let crowd = sightings.iter().filter(|it| it.was_up).count();
        let answers = sightings.iter().filter(|it| it.is_up).count();
        let vanished = crowd >= smallest_crowd && answers * 10 <= crowd;
        self.doubted_rounds = if vanished && answers > 0 { self.doubted_rounds + 1 } else { 0 };
        if self.doubted_rounds > LONGEST_DOUBT {
            *self = Self::default();
            return ours;
        }

        let mut start = 0;
        for run in sightings.chunk_by(|a, b| a.is_up == b.is_up) {
            self.silence =
                if run[0].is_up { 0 } else { self.silence + run.iter().filter(|it| it.was_up).count() };
            ours[start..start + run.len()].fill(!run[0].is_up && (vanished || self.silence >= long_silence));
            start += run.len();
        }
        // Among few peers a short silence proves nothing, and must not add up over the rounds.
        if ours.last() != Some(&true) && answers == 0 {
            self.silence = 0;
        }
        ours
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `U` stays up, `x` goes down, `d` stays down. The result has `?` where the failure is ours.
    fn judge(blindness: &mut Blindness, round: &str, canaries: Canaries) -> String {
        let sightings: Vec<_> =
            round.chars().map(|it| Sighting { was_up: it != 'd', is_up: it == 'U' }).collect();
        round
            .chars()
            .zip(blindness.judge(&sightings, canaries))
            .map(|(letter, ours)| if ours { '?' } else { letter })
            .collect()
    }

    #[test]
    fn a_long_silence_is_ours_from_answer_to_answer_even_across_rounds() {
        let (up, mut blindness) = ("U".repeat(30), Blindness::default());
        let outage = judge(&mut blindness, &format!("xxd{up}{}", "dx".repeat(20)), Canaries::None);
        assert_eq!(outage, format!("xxd{up}{}", "?".repeat(40)));
        assert_eq!(judge(&mut blindness, &format!("xd{up}xd"), Canaries::None), format!("??{up}xd"));
    }

    #[test]
    fn a_few_peers_may_all_leave_unless_the_canaries_vanish_too() {
        let mut blindness = Blindness::default();
        assert_eq!(judge(&mut blindness, "xxxd", Canaries::None), "xxxd");
        assert_eq!(judge(&mut blindness, "xxxd", Canaries::Missed), "????");
        assert_eq!(judge(&mut Blindness::default(), "UxUd", Canaries::Missed), "UxUd");
        let crowd = "x".repeat(50);
        assert_eq!(judge(&mut blindness, &crowd, Canaries::Reached), crowd);
    }

    #[test]
    fn total_silence_stays_ours_but_a_remnant_is_believed_in_the_end() {
        let (mut blindness, silent, remnant) = (Blindness::default(), "x".repeat(12), "xxxxxxUxxxxx");
        assert!((0..100).all(|_| judge(&mut blindness, &silent, Canaries::None) == "?".repeat(12)));
        assert!((0..12).all(|_| judge(&mut blindness, remnant, Canaries::None) == "??????U?????"));
        assert_eq!(judge(&mut blindness, remnant, Canaries::None), remnant);
    }
}
