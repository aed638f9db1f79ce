//! The model of docs/replay.md, written to be read and not to be fast. After every event it goes
//! through all repairs, and it counts everything afresh. It knows no unknown time.

mod systems;

use crate::config::{Queue, Reconstruction, Repair, Surplus};
use crate::repair::first_source;
use crate::settings::Settings;
use peertide_trace::{Span, State, Time, Trace};
use systems::Extras;

/// The peers in the order in which an object wants them. The last ten, which are always up, come last.
pub(super) fn preference(object: usize, peers: usize) -> impl Iterator<Item = usize> {
    let unsteady = peers - 10;
    (0..unsteady).map(move |at| (at + 7 * object) % unsteady).chain(unsteady..peers)
}

/// The name of the detector that gives each absent peer its `loss_probability`.
pub(super) const BY_PROBABILITY: &str = "by-probability";

/// It rises at a pace of the peer's own, with dips on the way. Some peers end up surely lost.
pub(super) fn loss_probability(peer: usize, away: Span) -> f64 {
    let hours = away.hours();
    let rise = 1.0 - (-hours / [2.3, 11.7, 47.1, 190.3][peer % 4]).exp();
    if peer.is_multiple_of(5) && hours > 30.0 {
        1.0
    } else {
        rise * (0.9 + 0.1 * (hours + peer as f64).cos())
    }
}

#[derive(Default)]
struct Job {
    object: usize,
    sequence: u64,
    urgency: usize,
    since: Time,
    missing: usize,
    deferred: usize,
    repairer: Option<usize>,
    /// The holders that may be asked, in order, and those whose fragment the repairer has.
    sources: Vec<usize>,
    fetched: Vec<usize>,
    is_sending: bool,
    /// New holders that do not have their fragment yet.
    targets: Vec<usize>,
    has_made: bool,
    /// Of a placement group: what need not be moved again.
    bits_kept: u64,
}

struct Transfer {
    object: usize,
    from: usize,
    to: usize,
    rate: Option<u64>,
    bits: u64,
    start: Time,
    end: Time,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub made: Vec<(Time, usize, usize)>,
    pub bytes_sent: Vec<f64>,
    pub repair_times: Vec<Span>,
    pub restarts: usize,
    pub available_hours: f64,
    /// How often each rule of real systems changed something.
    pub effects: std::collections::BTreeMap<&'static str, usize>,
}

pub(super) struct Plain<'a> {
    trace: &'a Trace,
    settings: &'a Settings,
    now: Time,
    /// For each peer that is away, since when and until when.
    away: Vec<Option<(Time, Time)>>,
    holders: Vec<Vec<usize>>,
    jobs: Vec<Job>,
    jobs_opened: u64,
    /// In the order in which they started.
    transfers: Vec<Transfer>,
    /// For each peer, the detector's chance that it is gone.
    doubts: Vec<f64>,
    extras: Extras,
    outcome: Outcome,
}

impl<'a> Plain<'a> {
    /// Each object starts with its number of `fragments`.
    pub fn run(
        trace: &'a Trace,
        settings: &'a Settings,
        fragments: &[usize],
        [start, end]: [Time; 2],
    ) -> Outcome {
        let (away, holders) = (vec![None; trace.peers().len()], vec![Vec::new(); settings.objects]);
        let outcome = Outcome { bytes_sent: vec![0.0; away.len()], ..Outcome::default() };
        let (jobs, transfers) = Default::default();
        let (doubts, extras) = (vec![0.0; away.len()], Extras::new(trace));
        let mut it = Self {
            trace,
            settings,
            now: start,
            away,
            holders,
            jobs,
            jobs_opened: 0,
            transfers,
            doubts,
            extras,
            outcome,
        };
        let histories = trace.peers().iter().map(|peer| peer.intervals(trace.window())).enumerate();
        let mut changes: Vec<_> =
            histories.flat_map(|(peer, history_events)| history_events.map(move |it| (peer, it))).collect();
        changes.sort_by_key(|(_, interval)| interval.window.start);
        let (mut changes, mut next_check) = (changes.into_iter().peekable(), start + Span::HOUR);
        loop {
            while let Some((peer, next)) = changes.next_if(|(_, next)| next.window.start <= it.now) {
                it.away[peer] = (next.state == State::Down).then_some((next.window.start, next.window.end));
                if next.state == State::Up { it.arrive(peer, next.window.start) } else { it.depart(peer) }
            }
            for object in (0..settings.objects).filter(|_| it.now == start).collect::<Vec<_>>() {
                it.holders[object] = it.new_holders(object, &[], fragments[object]);
            }
            if it.now == start && settings.in_place {
                it.fix_slots();
            }
            if it.now == next_check {
                it.check();
                next_check = next_check + Span::HOUR;
            }
            it.start_transfers(None);
            let coming =
                it.transfers.iter().map(|it| it.end).chain(changes.peek().map(|(_, it)| it.window.start));
            let next = coming.fold(next_check.min(end), Time::min);
            let available = (0..settings.objects).filter(|&object| it.online_holders(object) >= it.quorum());
            it.outcome.available_hours += available.count() as f64 * (next - it.now).hours();
            it.now = next;
            it.deliver();
            if it.now == end {
                it.stop_transfers(|_| true);
                return it.outcome;
            }
        }
    }

    fn online_holders(&self, object: usize) -> usize {
        self.holders[object].iter().filter(|&&peer| self.away[peer].is_none()).count()
    }

    fn keeps_one(&self) -> bool {
        self.settings.reconstruction == Reconstruction::NewHolder
    }

    fn has_room(&self, peer: usize) -> bool {
        let retrieves = |job: &&Job| self.keeps_one() && job.repairer == Some(peer) && !job.is_sending;
        let reserved = self.jobs.iter().filter(|job| retrieves(job) || job.targets.contains(&peer)).count();
        let used = (self.holders.iter().filter(|it| it.contains(&peer)).count() + reserved) as u64;
        let space = self.settings.storage.of_peer(self.trace.peers()[peer].attributes.storage, 0.5);
        space.is_none_or(|space| (used + 1) * self.settings.fragment_bytes() <= space)
    }

    fn new_holders(&self, object: usize, reserved: &[usize], count: usize) -> Vec<usize> {
        let is_free = |peer: &usize| !self.holders[object].contains(peer) && !reserved.contains(peer);
        let wanted = self.occupants(object).unwrap_or_else(|| preference(object, self.away.len()).collect());
        wanted
            .into_iter()
            .filter(|&it| self.away[it].is_none() && is_free(&it) && self.has_room(it))
            .take(count)
            .collect()
    }

    fn forget(&mut self, peer: usize) {
        self.forget_replaced(peer);
        for holders in &mut self.holders {
            holders.iter().position(|&holder| holder == peer).map(|at| holders.swap_remove(at));
        }
    }

    fn arrive(&mut self, peer: usize, time: Time) {
        let before = self.trace.peers()[peer].intervals(self.trace.window()).find(|it| it.window.end == time);
        if before.is_some_and(|absence| Some(absence.window.length()) > self.settings.permanent_after) {
            self.forget(peer);
        }
        self.doubts[peer] = 0.0;
        self.restore_replaced(peer);
        self.take_slot(peer);
    }

    fn depart(&mut self, peer: usize) {
        self.stop_transfers(|transfer| transfer.from == peer || transfer.to == peer);
        for job in &mut self.jobs {
            job.targets.retain(|&target| target != peer);
            if job.repairer == Some(peer) {
                self.outcome.restarts += 1;
                let fetched = job.fetched.iter().filter(|&&source| source != peer && !job.is_sending).count();
                job.bits_kept += fetched as u64 * 8 * self.settings.fragment_bytes();
                (job.repairer, job.is_sending, job.fetched, job.targets) = Default::default();
            }
        }
    }

    fn check(&mut self) {
        let (now, limit, detector) =
            (self.now, self.settings.permanent_after.unwrap(), &self.settings.detectors[0]);
        let mut expelled: Vec<_> = (0..self.away.len())
            .filter(|&it| self.away[it].is_some_and(|(since, _)| now - since > limit))
            .collect();
        expelled.sort_by_key(|&peer| self.away[peer].map(|(since, _)| since));
        expelled.into_iter().for_each(|peer| self.forget(peer));
        let timeout = detector.fixed_timeout().unwrap_or(Span::from_micros(-1));
        let mut overdue = Vec::new();
        for (peer, (since, until)) in
            self.away.iter().enumerate().filter_map(|(peer, it)| Some((peer, (*it)?)))
        {
            if detector.to_string() == BY_PROBABILITY {
                self.doubts[peer] = loss_probability(peer, now - since);
            } else if now - since > timeout && (!detector.is_oracle() || until - since > limit) {
                overdue.push((since, peer));
            }
        }
        self.give_up(overdue, timeout);
        for object in 0..self.settings.objects {
            let believed = self.holders[object].iter().filter(|&&peer| self.doubts[peer] == 0.0);
            let estimate = if detector.to_string() == BY_PROBABILITY {
                self.likeliest_remaining(object)
            } else {
                believed.count()
            };
            let missing = self.settings.width().saturating_sub(estimate);
            if missing >= self.settings.threshold || self.jobs.iter().any(|job| job.object == object) {
                self.order(object, missing);
            }
            // Without any cap, one repair is over before the next is ordered.
            if self.spare(0, 0).is_some_and(|rate| rate.is_none()) && self.settings.links.is_empty() {
                self.start_transfers(None);
                self.deliver();
            }
        }
    }

    fn likeliest_remaining(&self, object: usize) -> usize {
        // The chance that none, one, two and so on of the holders so far are not lost.
        let mut chances = vec![1.0];
        for &peer in &self.holders[object] {
            let lost = self.doubts[peer];
            chances.push(0.0);
            for count in (0..chances.len()).rev() {
                chances[count] =
                    chances[count] * lost + if count > 0 { chances[count - 1] * (1.0 - lost) } else { 0.0 };
            }
        }
        (0..chances.len()).max_by(|&a, &b| chances[a].total_cmp(&chances[b])).unwrap()
    }

    fn order(&mut self, object: usize, missing: usize) {
        if self.jobs.iter().all(|job| job.object != object) {
            self.jobs_opened += 1;
            self.jobs.push(Job { object, sequence: self.jobs_opened, since: self.now, ..Job::default() });
        }
        let job = self.jobs.iter_mut().find(|job| job.object == object).unwrap();
        let is_distributed = self.settings.repair == Repair::Distributed;
        let estimate = self.settings.width() - missing;
        let to_target = self.settings.repair_to.map_or(missing, |target| target.saturating_sub(estimate));
        job.missing =
            if is_distributed { usize::from(missing >= self.settings.threshold) } else { to_target };
        job.deferred = missing - job.missing;
        job.urgency =
            if self.settings.queue == Queue::MostEndangered { self.settings.width() - missing } else { 0 };
        let waits = |&target: &usize| !self.transfers.iter().any(|it| it.object == object && it.to == target);
        while let Some(last) = job.targets.iter().rposition(waits).filter(|_| job.targets.len() > job.missing)
        {
            job.targets.remove(last);
        }
        if job.missing == 0 && self.settings.surplus != Surplus::Keep {
            self.stop_transfers(|transfer| transfer.object == object);
            self.finish_if_done(self.jobs.iter().position(|job| job.object == object).unwrap());
        }
    }

    /// `None` if a link is busy, and otherwise the rate, if there is any limit.
    fn spare(&self, from: usize, to: usize) -> Option<Option<u64>> {
        let [sender, receiver] = [from, to].map(|peer| &self.trace.peers()[peer].attributes);
        let left = |cap: Option<u64>, uses: &dyn Fn(&&Transfer) -> bool| {
            let used: u64 = self.transfers.iter().filter(uses).filter_map(|it| it.rate).sum();
            cap.is_none_or(|cap| 4 * (cap - used) >= cap).then(|| cap.map(|cap| cap - used))
        };
        let up = left(self.settings.upload.of_peer(sender.upload, 0.5), &|it| it.from == from)?;
        let down = left(self.settings.download.of_peer(receiver.download, 0.5), &|it| it.to == to)?;
        Some(up.into_iter().chain(down).chain(self.spare_on_shared_links(from, to)?).min())
    }

    fn try_transfer(&mut self, object: usize, from: usize, to: usize) {
        let is_running = self.transfers.iter().any(|it| (it.object, it.from, it.to) == (object, from, to));
        if let Some(rate) = self.spare(from, to).filter(|_| !is_running && self.away[from].is_none()) {
            let bits = 8 * self.settings.fragment_bytes() - self.use_progress(object);
            let end =
                self.now + Span::from_micros(rate.map_or(0, |rate| (bits * 1_000_000).div_ceil(rate)) as i64);
            self.transfers.push(Transfer { object, from, to, rate, bits, start: self.now, end });
        }
    }

    /// Returns the bits that each has sent.
    fn end_transfers(&mut self, ends: impl Fn(&Transfer) -> bool) -> Vec<(Transfer, f64)> {
        let ended = self.transfers.extract_if(.., |transfer| ends(transfer)).map(|transfer| {
            let share = if self.now == transfer.end {
                1.0
            } else {
                (self.now - transfer.start) / (transfer.end - transfer.start)
            };
            let sent = transfer.bits as f64 * share;
            self.outcome.bytes_sent[transfer.from] += sent / 8.0;
            (transfer, sent)
        });
        ended.collect()
    }

    fn stop_transfers(&mut self, stops: impl Fn(&Transfer) -> bool) {
        for (Transfer { object, bits, .. }, sent) in self.end_transfers(stops) {
            let job = self.jobs.iter_mut().find(|job| job.object == object).unwrap();
            job.bits_kept += 8 * self.settings.fragment_bytes() - bits + sent as u64;
        }
    }

    fn moving(&self, job: usize) -> usize {
        self.transfers.iter().filter(|transfer| transfer.object == self.jobs[job].object).count()
    }

    fn make(&mut self, job: usize, holder: usize) {
        let job = &mut self.jobs[job];
        job.targets.retain(|&target| target != holder);
        (job.missing, job.has_made) = (job.missing.saturating_sub(1), true);
        self.holders[job.object].push(holder);
        self.outcome.made.push((self.now, job.object, holder));
    }

    fn end_retrieval_if_complete(&mut self, job: usize) {
        if !self.jobs[job].is_sending && self.jobs[job].fetched.len() == self.settings.data {
            self.jobs[job].is_sending = true;
            if self.keeps_one() {
                self.make(job, self.jobs[job].repairer.unwrap());
            }
        }
    }

    fn finish_if_done(&mut self, job: usize) -> bool {
        let is_done = self.jobs[job].missing == 0 && self.moving(job) == 0;
        if is_done {
            let Job { object, since, has_made, deferred, .. } = self.jobs.remove(job);
            self.outcome.repair_times.extend(has_made.then_some(self.now - since));
            if has_made && self.settings.surplus != Surplus::Keep {
                self.trim(object);
            }
            if deferred >= self.settings.threshold {
                self.order(object, deferred);
            }
        }
        is_done
    }

    fn deliver(&mut self) {
        while let Some(&Transfer { object, from, to, .. }) =
            self.transfers.iter().find(|it| it.end <= self.now)
        {
            self.end_transfers(|it| (it.object, it.from, it.to) == (object, from, to));
            let job = self.jobs.iter().position(|job| job.object == object).unwrap();
            if self.jobs[job].is_sending {
                self.make(job, to)
            } else {
                self.jobs[job].fetched.push(from)
            }
            let (sequence, was_sending) = (self.jobs[job].sequence, self.jobs[job].is_sending);
            self.end_retrieval_if_complete(job);
            let starts_to_send = self.jobs[job].is_sending && !was_sending;
            self.finish_if_done(job);
            // The freed links are handed on first.
            self.start_transfers(starts_to_send.then_some(sequence));
            self.start_transfers(None);
        }
    }

    /// Each repair in turn does all that it can.
    fn start_transfers(&mut self, left_out: Option<u64>) {
        let mut visited = Vec::from_iter(left_out);
        while let Some(job) = (0..self.jobs.len())
            .filter(|&job| !visited.contains(&self.jobs[job].sequence))
            .min_by_key(|&job| (self.jobs[job].urgency, self.jobs[job].sequence))
        {
            visited.push(self.jobs[job].sequence);
            self.advance(job);
        }
    }

    fn advance(&mut self, job: usize) {
        let Job { object, sequence, missing, .. } = self.jobs[job];
        if self.jobs[job].repairer.is_none()
            && missing > 0
            && self.online_holders(object) >= self.settings.data
        {
            let internal_repairer =
                preference(object + 1, self.away.len()).find(|&peer| self.away[peer].is_none());
            let repairer =
                if self.keeps_one() { self.new_holders(object, &[], 1).pop() } else { internal_repairer };
            let Some(repairer) = repairer else { return };
            let mut sources = self.holders[object].clone();
            sources.rotate_left(first_source(sequence, self.holders[object].len()));
            self.jobs[job].fetched = sources.extract_if(.., |source| *source == repairer).collect();
            (self.jobs[job].repairer, self.jobs[job].sources) = (Some(repairer), sources);
            self.end_retrieval_if_complete(job);
        }
        if let Job { is_sending: true, repairer: Some(repairer), missing, ref targets, .. } = self.jobs[job] {
            for target in self.new_holders(object, targets, missing.saturating_sub(targets.len())) {
                if target == repairer { self.make(job, target) } else { self.jobs[job].targets.push(target) }
            }
        }
        if self.finish_if_done(job) {
            return;
        }
        let Some(repairer) = self.jobs[job].repairer else { return };
        self.jobs[job]
            .targets
            .clone()
            .into_iter()
            .for_each(|target| self.try_transfer(object, repairer, target));
        for source in self.jobs[job].sources.clone() {
            let fetched = &self.jobs[job].fetched;
            let is_wanted =
                fetched.len() + self.moving(job) < self.settings.data && !fetched.contains(&source);
            if is_wanted && self.holders[object].contains(&source) {
                self.try_transfer(object, source, repairer);
            }
        }
    }
}
