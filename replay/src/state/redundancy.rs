//! Every object's counts, and running totals over them so that scoring need not visit the objects.

use super::counts::Counts;
use super::online_counts::OnlineCounts;
use super::sets::ObjectSet;
use crate::types::{ObjectId, prefetch};
use peertide_trace::{Span, Time};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ObjectTotals {
    /// Objects with a quorum of holders that are seen to be online.
    pub available: usize,
    /// Objects whose availability hangs on holders that nobody watches.
    pub undecided: usize,
    /// Objects that are not lost.
    pub intact: usize,
    /// Fragments.
    pub remaining: usize,
    /// Objects with fewer holders believed in than remain, and with more.
    pub underrated: usize,
    pub overrated: usize,
}

#[derive(Debug, Clone, Default)]
struct UptimeRecord {
    /// The scored time spent available and undecided. While in a state, its start is still subtracted.
    available: Span,
    undecided: Span,
    /// Since when fewer than `data` remain.
    lost_at: Option<Time>,
}

pub(crate) struct RedundancyTable {
    data: usize,
    pub quorum: usize,
    /// An object with fewer holders believed in is due for a look.
    due_below: usize,
    scored_from: Time,
    counts: Vec<Counts>,
    records: Vec<UptimeRecord>,
    object_totals: ObjectTotals,
    /// Objects that the next check must look at.
    pub due: ObjectSet,
    /// Objects lost since this was last emptied.
    pub newly_lost: Vec<ObjectId>,
    /// How often an object has become unreadable in the scored time.
    pub outages: u64,
    /// For a run that scores any `data`.
    pub online_counts: Option<Box<OnlineCounts>>,
    /// Kept between passes to save allocations.
    at_risk: Vec<ObjectId>,
}

impl RedundancyTable {
    pub fn new(objects: usize, [data, quorum]: [usize; 2], due_below: usize, scored_from: Time) -> Self {
        Self {
            data,
            quorum,
            due_below,
            scored_from,
            counts: vec![Counts::EMPTY; objects],
            records: vec![UptimeRecord::default(); objects],
            object_totals: ObjectTotals::default(),
            due: ObjectSet::new(objects),
            newly_lost: Vec::new(),
            outages: 0,
            online_counts: None,
            at_risk: Vec::new(),
        }
    }

    pub fn objects(&self) -> std::ops::Range<ObjectId> {
        0..self.counts.len() as ObjectId
    }

    #[inline]
    pub fn counts(&self, object: ObjectId) -> Counts {
        self.counts[object as usize]
    }

    pub fn all_counts(&self) -> &[Counts] {
        &self.counts
    }

    #[inline(always)]
    pub fn prefetch(&self, object: ObjectId) {
        prefetch(&self.counts, object as usize);
    }

    pub fn object_totals(&self) -> ObjectTotals {
        self.object_totals
    }

    pub fn lost_at(&self, object: ObjectId) -> Option<Time> {
        self.records[object as usize].lost_at
    }

    #[inline]
    pub fn toggle_repairing(&mut self, object: ObjectId) {
        self.counts[object as usize] = self.counts(object).plus(Counts::REPAIRING);
    }

    /// Whether it is available, and whether that is undecided.
    #[inline]
    pub fn readability(&self, counts: Counts) -> (bool, bool) {
        let available = counts.seen() >= self.quorum;
        (available, !available & (counts.seen() + counts.unwatched() >= self.quorum))
    }

    /// The share of the decided time up to `now` in which it was available.
    pub fn availability(&self, object: ObjectId, now: Time) -> Option<f64> {
        let (record, whole) = (&self.records[object as usize], now - self.scored_from);
        let (available, undecided) = self.readability(self.counts(object));
        let decided = whole - (record.undecided + whole * undecided.into());
        (decided > Span::ZERO).then(|| (record.available + whole * available.into()) / decided)
    }

    /// Changes what one holder adds to each of its objects.
    pub fn change_share(&mut self, objects: &[ObjectId], before: Counts, after: Counts, now: Time) {
        let change = after.less(before);
        let [before, after] = [before, after].map(|share| Counts::EMPTY.plus(share));
        if let Some(online) = &mut self.online_counts
            && (before.seen(), before.unwatched()) != (after.seen(), after.unwatched())
        {
            online.note(&self.counts, objects, change, now);
        }
        let drift = after.error() - before.error();
        // Every holder that is seen online also remains, so an object with this many was and is available and intact.
        let safe = self.quorum + usize::from(after.seen() > before.seen());
        let pass = match (drift != 0, after.believed() != before.believed()) {
            _ if after == before => return,
            (false, false) => return self.restate_at_risk(objects, change, change, safe, now),
            (true, false) => Self::pass::<false>,
            (_, true) => Self::pass::<true>,
        };
        let (fewest_seen, were_right, are_right) = pass(self, objects, change, drift);
        let object_totals = &mut self.object_totals;
        if drift > 0 {
            (object_totals.underrated, object_totals.overrated) =
                (object_totals.underrated - are_right, object_totals.overrated + were_right);
        } else if drift < 0 {
            (object_totals.underrated, object_totals.overrated) =
                (object_totals.underrated + were_right, object_totals.overrated - are_right);
        }
        object_totals.remaining =
            object_totals.remaining + objects.len() * after.remaining() - objects.len() * before.remaining();
        if fewest_seen < safe {
            self.restate_at_risk(objects, Counts::default(), change, safe, now);
        }
    }

    /// Adds the part of a change that is `pending`, and restates the objects with fewer than `safe` holders seen.
    fn restate_at_risk(
        &mut self,
        objects: &[ObjectId],
        pending: Counts,
        change: Counts,
        safe: usize,
        now: Time,
    ) {
        self.at_risk.resize(self.at_risk.len().max(objects.len()), 0);
        // They are listed first, because a branch on it would often be a toss-up.
        let (counts, at_risk, mut found) = (&mut self.counts[..], &mut self.at_risk[..], 0);
        for &object in objects {
            let new = counts[object as usize].plus(pending);
            (counts[object as usize], at_risk[found]) = (new, object);
            found += usize::from(new.seen() < safe);
        }
        for at in 0..found {
            let (object, new) = (self.at_risk[at], self.counts(self.at_risk[at]));
            self.restate(object, new.less(change), new, now);
        }
    }

    /// One of the engine's hottest loops, so it has no branch and leaves out what a change cannot touch. Returns
    /// the fewest holders that are now seen, and how many objects were and are rated rightly.
    fn pass<const CHANGES_BELIEF: bool>(
        &mut self,
        objects: &[ObjectId],
        change: Counts,
        drift: i16,
    ) -> (usize, usize, usize) {
        let (counts, due_below, mut due) =
            (&mut self.counts[..], self.due_below, self.due.inserter(CHANGES_BELIEF));
        let (mut fewest_seen, mut were_right, mut are_right) = (usize::MAX, 0, 0);
        for &object in objects {
            let new = counts[object as usize].plus(change);
            counts[object as usize] = new;
            fewest_seen = fewest_seen.min(new.seen());
            were_right += usize::from(new.error() == drift);
            are_right += usize::from(new.error() == 0);
            if CHANGES_BELIEF {
                due(object, new.is_repairing_or_believed_below(due_below));
            }
        }
        (fewest_seen, were_right, are_right)
    }

    pub fn note_if_lost_at_start(&mut self, object: ObjectId, now: Time) {
        if self.counts(object).remaining() < self.data {
            self.records[object as usize].lost_at = Some(now);
            self.newly_lost.push(object);
        }
    }

    /// Adds the shares of `count` new holders. They are online, so they add as much to the belief as to the truth.
    #[inline(always)]
    pub fn add(&mut self, object: ObjectId, shares: Counts, count: usize, now: Time) {
        self.online_counts.iter_mut().for_each(|online| online.note(&self.counts, &[object], shares, now));
        let old = self.counts(object);
        self.counts[object as usize] = old.plus(shares);
        self.object_totals.remaining += count;
        if old.seen() < self.quorum {
            self.restate(object, old, old.plus(shares), now);
        }
    }

    #[inline(always)]
    fn restate(&mut self, object: ObjectId, old: Counts, new: Counts, now: Time) {
        let ((was_available, was_undecided), (available, undecided)) =
            (self.readability(old), self.readability(new));
        let (record, object_totals) = (&mut self.records[object as usize], &mut self.object_totals);
        let elapsed = now.max(self.scored_from) - self.scored_from;
        record.available += elapsed * (i64::from(was_available) - i64::from(available));
        object_totals.available =
            object_totals.available + usize::from(available) - usize::from(was_available);
        self.outages += u64::from(was_available & !available & !undecided & (now > self.scored_from));
        if undecided != was_undecided {
            record.undecided += elapsed * if undecided { -1 } else { 1 };
            object_totals.undecided =
                if undecided { object_totals.undecided + 1 } else { object_totals.undecided - 1 };
        }
        let intact = new.remaining() >= self.data;
        if intact != (old.remaining() >= self.data) {
            // A repair that already has its fragments can still bring a lost object back.
            record.lost_at = (!intact).then_some(now);
            object_totals.intact = if intact { object_totals.intact + 1 } else { object_totals.intact - 1 };
            self.newly_lost.extend((!intact).then_some(object));
        }
    }
}
