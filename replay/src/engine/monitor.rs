//! The periodic check of Yang et al. (2011), section 3.1: estimate what remains, order repairs.

use crate::detector::{Absence, Foresight, Judge};
use crate::repair::{Repairs, Scene};
use crate::{PeerId, Settings};
use peertide_trace::Span;

pub(super) struct Monitor<'a> {
    judge: Box<dyn Judge + 'a>,
    width: usize,
    threshold: usize,
    permanent_after: Span,
    /// Peers that were away at the last check or have left since.
    watched: Vec<PeerId>,
    /// For each object, whether its latest estimate was the truth.
    correct: Vec<bool>,
    correct_count: usize,
}

impl<'a> Monitor<'a> {
    pub fn new(judge: Box<dyn Judge + 'a>, settings: &Settings, permanent_after: Span) -> Self {
        Self {
            judge,
            width: settings.width(),
            threshold: settings.threshold,
            permanent_after,
            watched: Vec::new(),
            correct: vec![true; settings.objects],
            correct_count: settings.objects,
        }
    }

    pub fn watch(&mut self, peer: PeerId) {
        self.watched.push(peer);
    }

    pub fn check(&mut self, scene: &mut Scene<'_>, repairs: &mut Repairs) {
        self.review_absences(scene);
        repairs.retry_homeless();
        let mut doubts = Vec::new();
        for id in scene.world.take_stale() {
            let object = scene.world.object(id);
            doubts.clear();
            doubts.extend(
                object
                    .holders
                    .iter()
                    .map(|&holder| scene.world.peer(holder).doubt)
                    .filter(|&doubt| doubt > 0.0),
            );
            let estimate = object.holders.len() - doubts.len() + self.judge.survivors(&doubts);

            let correct = estimate == object.remaining;
            self.correct_count += usize::from(correct);
            self.correct_count -= usize::from(std::mem::replace(&mut self.correct[id as usize], correct));
            let missing = self.width.saturating_sub(estimate);
            if missing >= self.threshold || repairs.is_repairing(id) {
                repairs.set_missing(id, missing, scene);
            }
        }
        let tally = scene.meter.current();
        tally.estimates += self.correct.len() as f64;
        tally.correct_estimates += self.correct_count as f64;
    }

    fn review_absences(&mut self, scene: &mut Scene<'_>) {
        let world = &mut scene.world;
        self.watched.retain(|&peer| !world.peer(peer).online && !world.peer(peer).holdings.is_empty());
        self.watched.sort();
        self.watched.dedup();
        for &id in &self.watched {
            let peer = world.peer(id);
            let absence =
                Absence { length: peer.away_for(scene.now), foresight: Foresight::new(!peer.member) };
            if absence.length > self.permanent_after {
                world.expel(id);
            } else {
                world.set_doubt(id, self.judge.doubt(&absence));
            }
        }
    }
}
