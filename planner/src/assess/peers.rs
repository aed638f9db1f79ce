//! The few figures of the peers that the Markov model needs, from the part of the churn that is assessed.

use crate::Error;
use peertide_analyzer::{Permanence, online_at_end};
use peertide_replay::policy::DetectionDelay;
use peertide_replay::{Cap, Detector, Settings};
use peertide_trace::{Span, State, Trace, Window};
use serde::Serialize;
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// With fewer events seen, so many are assumed: the 95% bound for none.
const FEWEST_EVENTS: f64 = 3.0;
/// Repairs that need more than this share of the median peer's upload fall behind after a burst of departures.
const MAX_LINK_USE: f64 = 0.5;

/// The peers as the model sees them: alike and independent.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Peers {
    /// How many are online as training ends.
    pub online: usize,
    /// Their mean availability.
    pub availability: f64,
    /// The mean session.
    pub on_hours: f64,
    /// The mean outage that ends.
    pub off_hours: f64,
    /// The share of departures that are for good.
    pub permanent_fraction: f64,
    /// The mean time until one.
    pub lifetime_hours: f64,
    /// The absence after which a peer is more likely gone than not.
    pub doubt_hours: f64,
    /// Half a check, and one object over the median peer's upload.
    pub repair_hours: f64,
    /// The mean number of peers that have joined and not left for good.
    pub members: f64,
    /// How many absences were seen to outlast the permanence threshold.
    pub departures_for_good: usize,
    /// The share of the peers' time in which their state is unknown, each from when it was first watched.
    pub unknown_fraction: f64,
    #[serde(skip)]
    pub(crate) member_hours: f64,
    /// How many are members as training ends.
    #[serde(skip)]
    pub(super) members_at_start: usize,
    /// The median peer's, in bits a second.
    #[serde(skip)]
    pub(crate) upload: f64,
    /// Whether neither the settings nor the churn give any.
    #[serde(skip)]
    pub(super) has_default_upload: bool,
    /// Whether the churn says how much any peer can store.
    #[serde(skip)]
    pub(super) has_own_storage: bool,
}

impl Peers {
    /// `settings` have their periods filled in.
    pub(super) fn learn(
        trace: &Trace,
        window: Window,
        training: Window,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let permanent_after = settings.permanent_after.unwrap_or_default();
        let (online, _) = online_at_end(trace, training);
        let Tally { up_hours, known_hours, unknown_hours, departures, departures_for_good, .. } =
            Tally::of(trace, window, permanent_after);
        if online < 2 || up_hours == 0.0 {
            return Err(Error::TooFewPeers);
        }
        let permanence = Permanence::learn(trace, window, permanent_after);
        let permanent_fraction = if departures_for_good > 0 { permanence.at(Span::ZERO) } else { 0.0 };
        let off_hours = permanence.exponential().map_or(0.0, |outages| outages.mean_hours());
        let member_hours = up_hours + departures * (1.0 - permanent_fraction) * off_hours;
        let mut absences = (0..200).map(|step| permanent_after / 200 * step);
        let likely_gone = absences.find(|&away| permanent_fraction > 0.0 && permanence.at(away) >= 0.5);
        let leavers = departures * (1.0 - (1.0 - permanent_fraction) * settings.persistence);
        let lifetime_hours = match settings.assumed_lifetime() {
            Some(assumed) => 1.0 / (leavers / member_hours + 1.0 / assumed.hours()),
            None => member_hours / leavers.max(FEWEST_EVENTS),
        };

        let own_uploads =
            trace.peers().iter().map(|peer| settings.upload.upload_of_peer(peer.attributes.upload, 0.5));
        let mut uploads: Vec<_> =
            own_uploads.map(|bits| bits.map_or(f64::INFINITY, |bits| bits as f64)).collect();
        uploads.sort_by(f64::total_cmp);
        let upload = uploads[uploads.len() / 2].max(1.0);
        let transfer_hours = settings.object_size.bytes() as f64 * 8.0 / upload / 3600.0;
        Ok(Self {
            online,
            availability: up_hours / member_hours,
            on_hours: up_hours / departures.max(FEWEST_EVENTS),
            off_hours,
            permanent_fraction,
            lifetime_hours,
            doubt_hours: likely_gone.unwrap_or(permanent_after).hours(),
            repair_hours: settings.check_every.unwrap_or_default().hours() / 2.0 + transfer_hours,
            members: member_hours / window.length().hours(),
            member_hours,
            departures_for_good,
            unknown_fraction: unknown_hours / (known_hours + unknown_hours),
            members_at_start: Tally::of(trace, training, permanent_after).members_at_end.max(online),
            upload,
            has_default_upload: settings.upload == Cap::Trace
                && trace.peers().iter().all(|peer| peer.attributes.upload.is_none()),
            has_own_storage: trace.peers().iter().any(|peer| peer.attributes.storage.is_some()),
        })
    }

    /// The mean upload of a peer, over the most at which repairs keep up.
    pub(crate) fn share_of_links(&self, upload_kbit_s: f64) -> f64 {
        1e3 * upload_kbit_s / (MAX_LINK_USE * self.upload * self.availability)
    }

    /// How long a departure for good goes unnoticed.
    pub(crate) fn detection_hours(&self, detector: &Detector) -> f64 {
        match detector.detection_delay() {
            DetectionDelay::Timeout(delay) | DetectionDelay::Mean(delay) => delay.hours(),
            _ => self.doubt_hours,
        }
    }
}

/// A rate of departures for good.
#[derive(Clone, Copy)]
pub(super) struct Departures {
    pub count: usize,
    pub member_hours: f64,
}

impl Departures {
    /// The highest that a window allows, with 95% confidence. Near its end, a departure is not yet known to be for good.
    pub fn most_within(trace: &Trace, window: Window, permanent_after: Span) -> Self {
        let seen = Tally::of(trace, window, permanent_after).departures_for_good;
        let telling = Window::new(window.start, (window.end - permanent_after).max(window.start));
        let member_hours = Tally::of(trace, telling, permanent_after).up_hours;
        let most = ChiSquared::new(2.0 * (seen + 1) as f64).map_or(0.0, |it| it.inverse_cdf(0.95) / 2.0);
        match member_hours > 0.0 {
            true => Self { count: most.ceil() as usize, member_hours },
            false => Self { count: 0, member_hours: 1.0 },
        }
    }
}

#[derive(Default)]
struct Tally {
    up_hours: f64,
    known_hours: f64,
    unknown_hours: f64,
    departures: f64,
    departures_for_good: usize,
    members_at_end: usize,
}

impl Tally {
    fn of(trace: &Trace, window: Window, permanent_after: Span) -> Self {
        let mut tally = Self::default();
        for peer in trace.peers() {
            // `None` before its first session, and once an absence has been counted as for good.
            let (mut was_up, mut away_for) = (false, None);
            for interval in peer.intervals(window).skip_while(|interval| interval.state == State::Unknown) {
                let length = interval.window.length();
                tally.known_hours += if interval.state == State::Unknown { 0.0 } else { length.hours() };
                match interval.state {
                    State::Up => {
                        (tally.up_hours, away_for) = (tally.up_hours + length.hours(), Some(Span::ZERO))
                    }
                    State::Down => away_for = away_for.map(|before| before + length),
                    State::Unknown => tally.unknown_hours += length.hours(),
                }
                tally.departures += f64::from(was_up && interval.state == State::Down);
                tally.departures_for_good += usize::from(
                    away_for.take_if(|it| interval.is_for_good || *it > permanent_after).is_some(),
                );
                was_up = interval.state == State::Up;
                tally.members_at_end += usize::from(
                    interval.window.end == window.end
                        && interval.state != State::Unknown
                        && away_for.is_some(),
                );
            }
        }
        tally
    }
}
