//! Daily and weekly rhythm, made by letting time pass faster or slower for an episode.

use peertide_trace::State;
use serde::Deserialize;

const WEEK_HOURS: usize = 168;

/// In busy hours sessions wear off `strength` times slower and outages `strength` times faster.
/// In quiet hours it is the other way round.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rhythm {
    strength: f64,
    /// From and until, in local hours.
    weekday_hours: [usize; 2],
    weekend_hours: [usize; 2],
}

impl Rhythm {
    pub fn check(&self) -> Result<(), &'static str> {
        let in_order = [self.weekday_hours, self.weekend_hours]
            .iter()
            .all(|[from, until]| from <= until && *until <= 24);
        if in_order && (1.0..=1000.0).contains(&self.strength) {
            Ok(())
        } else {
            Err("a rhythm needs a strength from 1 to 1000 and hours that ascend within 0 to 24")
        }
    }

    fn pace(&self, state: State, hour: usize) -> f64 {
        let [from, until] = if hour % WEEK_HOURS < 5 * 24 { self.weekday_hours } else { self.weekend_hours };
        let busy = (from..until).contains(&(hour % 24));
        if busy == (state == State::Down) { self.strength } else { 1.0 / self.strength }
    }

    /// The real length of an episode of `nominal` hours that starts `start` hours after a local
    /// Monday midnight. Stops counting once it has passed `limit`.
    pub fn stretch(&self, state: State, start: f64, nominal: f64, limit: f64) -> f64 {
        let (mut now, mut left) = (start, nominal);
        while now - start <= limit {
            let (pace, next_hour) = (self.pace(state, now as usize), now.floor() + 1.0);
            if left <= (next_hour - now) * pace {
                return now + left / pace - start;
            }
            left -= (next_hour - now) * pace;
            now = next_hour;
        }
        now - start
    }
}
