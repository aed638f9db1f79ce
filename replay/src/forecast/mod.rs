//! The chance that an absent peer has left for good, from what has been seen so far.

mod chronicle;
mod hazards;
mod pooled;

use crate::churn::{Change, Event, recorded};
use crate::schedule::Schedule;
use crate::{Curve, PeerId, Settings};
use chronicle::Chronicle;
use hazards::{Hazards, Outlook};
use peertide_trace::{Span, Time, Trace};
use pooled::Pooled;
use std::borrow::Cow;

/// F(d), and if asked for, how a peer's history bends it.
#[derive(Clone)]
struct Model {
    pooled: Pooled,
    hazards: Option<Hazards>,
}

impl Model {
    fn learn(chronicle: &Chronicle, now: Time, curve: Curve, with_history: bool) -> Self {
        let outages = chronicle.outages(now);
        let pooled = Pooled::learn(&outages, curve, chronicle.threshold());
        Self { hazards: with_history.then(|| Hazards::fit(&outages, &pooled)), pooled }
    }
}

/// What the training part teaches.
pub(crate) struct Lessons {
    chronicle: Chronicle,
    model: Model,
}

impl Lessons {
    pub fn learn(trace: &Trace, schedule: &Schedule, settings: &Settings) -> Self {
        let with_history = settings.detectors.iter().any(|detector| detector.uses_history());
        let mut chronicle = Chronicle::new(schedule, with_history);
        for (peer, history) in (0..).zip(trace.peers()) {
            for event in recorded::life(peer, history, schedule.training, schedule) {
                chronicle.observe(event, schedule);
            }
        }
        Self { model: Model::learn(&chronicle, Time::ZERO, settings.permanence, with_history), chronicle }
    }

    /// Whether some outage was watched for long enough to count as permanent.
    pub fn are_supported(&self) -> bool {
        self.model.pooled.is_supported
    }
}

/// One run's forecasts. It sees the replay's events as they happen, and never what they hide.
pub(crate) struct Forecast<'a> {
    schedule: &'a Schedule,
    curve: Curve,
    with_history: bool,
    model: Cow<'a, Model>,
    /// Kept only if it will be used.
    chronicle: Option<Chronicle>,
    outlooks: Vec<Outlook>,
    /// The time between refreshes, and the next one.
    refresh: Option<(Span, Time)>,
}

impl<'a> Forecast<'a> {
    pub fn new(
        lessons: &'a Lessons,
        schedule: &'a Schedule,
        settings: &Settings,
        with_history: bool,
    ) -> Self {
        Self {
            schedule,
            curve: settings.permanence,
            with_history,
            model: Cow::Borrowed(&lessons.model),
            chronicle: (with_history || settings.refresh_every.is_some()).then(|| lessons.chronicle.clone()),
            outlooks: Vec::new(),
            refresh: settings.refresh_every.map(|every| (every, Time::ZERO + every)),
        }
    }

    pub fn observe(&mut self, event: Event) {
        // The chronicle already has the training part.
        if let Some(chronicle) = self.chronicle.as_mut().filter(|_| event.time >= Time::ZERO) {
            chronicle.observe(event, self.schedule);
        }
        if matches!(event.change, Change::Down { .. }) {
            self.look_out_for(event.peer);
        }
    }

    pub fn refresh_if_due(&mut self, now: Time) {
        if let (Some((every, due)), Some(chronicle)) = (&mut self.refresh, &self.chronicle)
            && *due <= now
        {
            *due = now + *every;
            self.model = Cow::Owned(Model::learn(chronicle, now, self.curve, self.with_history));
            (0..self.outlooks.len() as PeerId).for_each(|peer| self.look_out_for(peer));
        }
    }

    #[inline]
    pub fn pooled(&self, away: Span) -> f64 {
        self.model.pooled.at(away)
    }

    #[inline(always)]
    pub fn doubt(&self, peer: PeerId, away: Span) -> f64 {
        match self.outlooks.get(peer as usize) {
            Some(outlook) => outlook.doubt(away, &self.model.pooled),
            None => self.pooled(away),
        }
    }

    fn look_out_for(&mut self, peer: PeerId) {
        if let (true, Some(hazards), Some(chronicle)) =
            (self.with_history, &self.model.hazards, &self.chronicle)
            && let Some(traits) = chronicle.traits_of_absence(peer)
        {
            let count = self.outlooks.len().max(peer as usize + 1);
            self.outlooks.resize_with(count, || Outlook::pooled(&self.model.pooled));
            self.outlooks[peer as usize] = hazards.outlook(traits, &self.model.pooled);
        }
    }
}
