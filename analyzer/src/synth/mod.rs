//! Samples synthetic traces.

mod rhythm;

use crate::{ChurnModel, Distribution, Episode, Error};
use peertide_trace::{Peer, Rate, Span, State, Time, Trace, Window};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rhythm::Rhythm;
use serde::Deserialize;

/// 2024-01-01 00:00 UTC, a Monday: where a trace with a rhythm starts.
const MONDAY: Time = Time::from_micros(1_704_067_200_000_000);
/// About 3 GB in memory.
const MOST_SESSIONS: f64 = 2e8;
const MOST_PEERS: f64 = 1e7;

/// Classes of peers to sample a trace from. A preset is one of these, written in TOML.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Population {
    /// Labels the traces sampled from it.
    description: String,
    #[serde(rename = "class")]
    classes: Vec<Class>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Class {
    name: String,
    share: f64,
    uptime: Option<Distribution>,
    downtime: Option<Distribution>,
    rhythm: Option<Rhythm>,
    /// Peers are spread evenly over these.
    #[serde(default)]
    places: Vec<Place>,
    upload: Option<Rate>,
    download: Option<Rate>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Place {
    country: String,
    time_zone: String,
    /// Fixed, so that a seed gives the same trace whatever the machine's time zone tables say.
    utc_offset_hours: i8,
}

impl Population {
    /// Peers that all follow one model.
    pub fn of(description: impl Into<String>, model: ChurnModel) -> Self {
        let ChurnModel { uptime, downtime, .. } = model;
        let class = Class { name: "peer".into(), share: 1.0, uptime, downtime, ..Class::default() };
        Self { description: description.into(), classes: vec![class] }
    }

    /// Samples a trace with `peers` members at every instant: a newcomer takes the place of each
    /// one that leaves for good, as in Yang et al. (2011). A newcomer's past is unknown.
    pub fn sample(&self, peers: usize, duration: Span, seed: u64) -> Result<Trace, Error> {
        if peers == 0 || duration <= Span::ZERO || duration > Span::YEAR * 1000 {
            return Err(Error::InvalidOption(
                "peers and duration must be above zero, and duration at most 1000y".into(),
            ));
        }
        let total_share: f64 = self.classes.iter().map(|class| class.share).sum();
        if !(self.classes.iter().all(|class| class.share > 0.0) && total_share.is_normal()) {
            return Err(Error::InvalidModel(
                "a population needs classes, each with a share above zero".into(),
            ));
        }
        let wall_clock = self.classes.iter().any(|class| class.rhythm.is_some());
        let start = if wall_clock { MONDAY } else { Time::ZERO };
        let window = Window::new(start, start + duration);

        let (mut rng, mut sampled) = (Pcg64Mcg::seed_from_u64(seed), Vec::new());
        let (mut share_so_far, mut filled) = (0.0, 0);
        for class in &self.classes {
            let sampler = Sampler::new(class, window, peers)?;
            share_so_far += class.share;
            let until = (share_so_far / total_share * peers as f64).round() as usize;
            for seat in filled..until {
                let place = class.places.get(seat % class.places.len().max(1));
                sampler.fill_seat(place, &mut rng, &mut sampled);
            }
            filled = until;
        }
        let mut trace = Trace::new(window, sampled);
        trace.wall_clock = wall_clock;
        trace.synthetic = Some(format!("{}, seed {seed}", self.description));
        Ok(trace)
    }
}

/// A class that has been checked.
struct Sampler<'a> {
    class: &'a Class,
    uptime: &'a Distribution,
    downtime: &'a Distribution,
    window: Window,
    availability: f64,
}

/// The mean length. A tail that reaches far beyond the trace counts only up to a hundred times its length.
fn typical_hours(lengths: &Distribution, trace_hours: f64) -> f64 {
    let edge = |step| 100.0 * trace_hours * 0.98_f64.powi(step);
    (0..2000)
        .map(|step| {
            (edge(step) - edge(step + 1)) * lengths.law().survival((edge(step) + edge(step + 1)) / 2.0)
        })
        .sum()
}

impl<'a> Sampler<'a> {
    fn new(class: &'a Class, window: Window, peers: usize) -> Result<Self, Error> {
        let checked = |half: &'a Option<Distribution>, of: Episode| {
            let missing =
                || format!("the model has no {of}; run `peertide fit` without --of to get both halves");
            let half = half.as_ref().ok_or_else(|| Error::InvalidModel(missing()))?;
            half.check().map(|()| half).map_err(|problem| Error::InvalidModel(format!("{of}: {problem}")))
        };
        let (uptime, downtime) =
            (checked(&class.uptime, Episode::Uptime)?, checked(&class.downtime, Episode::Downtime)?);
        class
            .rhythm
            .iter()
            .try_for_each(Rhythm::check)
            .map_err(|problem| Error::InvalidModel(problem.into()))?;
        let leaving = downtime.permanent_fraction();
        let means = [uptime, downtime].map(|half| typical_hours(half, window.length().hours()).max(1e-9));
        let cycle_hours = means[0] + (1.0 - leaving) * means[1];
        let sessions = peers as f64 * window.length().hours() / cycle_hours;
        if sessions > MOST_SESSIONS || peers as f64 + sessions * leaving > MOST_PEERS {
            return Err(Error::InvalidOption(format!(
                "the trace would pass the limit of {MOST_SESSIONS} sessions or {MOST_PEERS} peers; lower --peers or --duration"
            )));
        }
        Ok(Self { class, uptime, downtime, window, availability: means[0] / (means[0] + means[1]) })
    }

    /// Adds a peer, and its successors until the window ends.
    fn fill_seat(&self, place: Option<&Place>, rng: &mut Pcg64Mcg, peers: &mut Vec<Peer>) {
        // Starting part-way through an episode makes the trace stationary from its first instant.
        let mut state = if rng.random_bool(self.availability) { State::Up } else { State::Down };
        let law = self.lengths(state).law();
        // With an infinite mean there is no steady state to start from.
        let mut hours =
            Some(if law.mean().is_finite() { law.sample_remainder(rng) } else { law.sample(rng) });
        let (mut peer, mut now) = (self.newcomer(peers.len(), place), self.window.start);
        while now < self.window.end {
            let end = hours.map_or(self.window.end, |hours| self.end_of(state, now, hours, place));
            peer.record(Window::new(now, end), state);
            if hours.is_none() && state == State::Down {
                let successor = self.newcomer(peers.len() + 1, place);
                peers.push(std::mem::replace(&mut peer, successor));
            } else {
                now = end;
            }
            state = if state == State::Up { State::Down } else { State::Up };
            hours = self.lengths(state).sample(rng);
        }
        peers.push(peer);
    }

    fn lengths(&self, state: State) -> &Distribution {
        if state == State::Up { self.uptime } else { self.downtime }
    }

    fn end_of(&self, state: State, start: Time, nominal: f64, place: Option<&Place>) -> Time {
        let hours = self.class.rhythm.as_ref().map_or(nominal, |rhythm| {
            // A week on, so that local time west of Greenwich is not negative.
            let local =
                (start - MONDAY + Span::WEEK).hours() + f64::from(place.map_or(0, |it| it.utc_offset_hours));
            rhythm.stretch(state, local, nominal, (self.window.end - start).hours())
        });
        // Whole seconds keep files small and readable.
        let seconds = (Span::from_hours(hours) / Span::SECOND).round().max(1.0);
        self.window.end.min(start + Span::SECOND * seconds as i64)
    }

    fn newcomer(&self, number: usize, place: Option<&Place>) -> Peer {
        let mut peer = Peer::new(format!("{}-{number}", self.class.name));
        peer.attributes.country = place.map(|it| it.country.clone());
        peer.attributes.time_zone = place.map(|it| it.time_zone.clone());
        (peer.attributes.upload, peer.attributes.download) = (self.class.upload, self.class.download);
        peer
    }
}
