//! Transfers between peers, within each peer's caps.
//!
//! A transfer starts when both of its links have a quarter or more of their cap to spare, and
//! takes all that the tighter one has. So no cap is exceeded at any instant, and whether a link is
//! busy does not depend on who waits for it, which lets it serve its queue without a search.
//!
//! A link that a domain shares carries many transfers at once. So it is busy only when it has less to spare than a quarter
//! of its slowest peer's upload.

use super::job::{JobId, QueuedRepair};
use super::shared_links::SharedLinks;
use crate::config::{SharedLink, Workload};
use crate::metrics::Traffic;
use crate::types::{EventQueue, PeerId};
use peertide_trace::{Attributes, Span, Time};

/// Bits a second. Transfers at any real rate leave such a link far from busy.
const UNLIMITED: u64 = 1 << 62;
/// A cap of this or more is none.
const FASTEST: u64 = 1 << 48;

/// One direction of one peer's connection, or of one that a domain shares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LinkId {
    Up(PeerId),
    Down(PeerId),
    Shared(u32),
}

#[derive(Default)]
#[repr(C, align(64))]
pub(super) struct Link {
    is_busy: bool,
    pub waiting: EventQueue<QueuedRepair>,
    spare: u64,
    busy_below: u64,
    /// Of an upload link.
    running: Vec<TransferId>,
}

impl Link {
    fn new(cap: Option<u64>) -> Self {
        let spare = cap.filter(|&cap| cap < FASTEST).map_or(UNLIMITED, |cap| cap.max(1));
        Self { spare, busy_below: spare.div_ceil(4), ..Self::default() }
    }

    fn set_spare(&mut self, spare: u64) {
        (self.spare, self.is_busy) = (spare, spare < self.busy_below);
    }
}

pub(super) type TransferId = u32;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Transfer {
    pub from: PeerId,
    pub to: PeerId,
    pub job: JobId,
    /// Bits a second; 0 if neither end has a cap, so that it takes no time.
    pub rate: u64,
    /// A fragment, less what its job had moved in transfers that were cut.
    pub bits: f64,
    length: Span,
    /// Up to when the sender's bits have been counted.
    counted: Time,
    /// Counts the transfers as they start; 0 once this one has stopped.
    serial: u64,
    started: Time,
}

pub(crate) struct Network {
    fragment_bits: f64,
    /// Whether any peer so far has had a cap, in each direction.
    caps_uploads: bool,
    caps_downloads: bool,
    /// Whether all transfers of one sender are alike, and take nothing that others could want but its upload.
    are_alike: bool,
    uploads: Vec<Link>,
    downloads: Vec<Link>,
    shared: Vec<Link>,
    routes: SharedLinks,
    /// If objects are placement groups: for each job, the bits that it need not move again.
    progress: Option<Vec<f64>>,
    transfers: Vec<Transfer>,
    vacant: Vec<TransferId>,
    /// When each transfer will end. One that is stopped early stays listed.
    endings: EventQueue<(Time, u64, TransferId)>,
    started: u64,
    /// Links with waiting repairs that have gained bandwidth.
    pub(super) freed: Vec<LinkId>,
}

impl Network {
    pub fn new(workload: Workload, links: &[SharedLink], has_tagged_objects: bool) -> Self {
        Self {
            are_alike: !has_tagged_objects && !workload.are_groups && links.is_empty(),
            shared: Vec::new(),
            routes: SharedLinks::new(links),
            progress: workload.are_groups.then(Vec::new),
            fragment_bits: workload.fragment_bytes as f64 * 8.0,
            caps_uploads: false,
            caps_downloads: false,
            uploads: Vec::new(),
            downloads: Vec::new(),
            transfers: Vec::new(),
            vacant: Vec::new(),
            endings: EventQueue::default(),
            started: 0,
            freed: Vec::new(),
        }
    }

    /// Links are aligned to cache lines, so a vector of them is copied whenever it grows.
    pub fn reserve(&mut self, peers: usize) {
        self.uploads.reserve(peers);
        self.downloads.reserve(peers);
    }

    /// Gives a new peer its upload and download cap.
    pub fn connect(&mut self, peer: PeerId, caps: [Option<u64>; 2], known: &Attributes) {
        let directions =
            [(&mut self.uploads, &mut self.caps_uploads), (&mut self.downloads, &mut self.caps_downloads)];
        for ((links, is_capped), cap) in directions.into_iter().zip(caps) {
            links.resize_with(links.len().max(peer as usize + 1), Link::default);
            links[peer as usize] = Link::new(cap);
            *is_capped |= links[peer as usize].spare != UNLIMITED;
        }
        for (number, rate) in self.routes.admit(peer, known) {
            self.shared.resize_with(self.shared.len().max(number as usize + 1), || Link::new(Some(rate)));
            let link = &mut self.shared[number as usize];
            link.busy_below = link.busy_below.min(self.uploads[peer as usize].busy_below);
            link.set_spare(link.spare);
            self.freed.extend((!link.waiting.is_empty()).then_some(LinkId::Shared(number)));
        }
    }

    /// Empties the queues of a peer that has left.
    pub(super) fn disconnect(&mut self, peer: PeerId) {
        self.uploads[peer as usize].waiting.clear();
        self.downloads[peer as usize].waiting.clear();
    }

    pub fn is_capped(&self) -> bool {
        self.caps_uploads || self.caps_downloads || !self.routes.is_empty()
    }

    pub fn fragment_bits(&self) -> f64 {
        self.fragment_bits
    }

    #[inline]
    pub(super) fn link(&mut self, link: LinkId) -> &mut Link {
        match link {
            LinkId::Up(peer) => &mut self.uploads[peer as usize],
            LinkId::Down(peer) => &mut self.downloads[peer as usize],
            LinkId::Shared(number) => &mut self.shared[number as usize],
        }
    }

    #[inline]
    pub(super) fn is_busy(&mut self, link: LinkId) -> bool {
        (self.caps_downloads || !matches!(link, LinkId::Down(_))) && self.link(link).is_busy
    }

    /// What a transfer has to wait for, other than the repairer's own link: that of its far end, or a shared one.
    #[inline(always)]
    pub(super) fn first_busy(&mut self, far: LinkId, from: PeerId, to: PeerId) -> Option<LinkId> {
        if self.is_busy(far) {
            return Some(far);
        } else if self.routes.is_empty() {
            return None;
        }
        self.routes.route(from, to).find(|&it| self.shared[it as usize].is_busy).map(LinkId::Shared)
    }

    /// Starts to send one fragment, of the `unstarted` that the job wants. None of its links may be busy.
    pub(super) fn start(&mut self, (from, to): (PeerId, PeerId), job: JobId, unstarted: u16, now: Time) {
        let (up, down) = (&mut self.uploads[from as usize], &mut self.downloads[to as usize]);
        let own = if self.caps_downloads { up.spare.min(down.spare) } else { up.spare };
        let spare =
            self.routes.route(from, to).fold(own, |least, it| least.min(self.shared[it as usize].spare));
        let rate = if spare < FASTEST { spare } else { 0 };
        up.set_spare(up.spare - rate);
        if self.caps_downloads && down.spare < FASTEST {
            down.set_spare(down.spare - rate);
        }
        for number in self.routes.route(from, to) {
            let link = &mut self.shared[number as usize];
            link.set_spare(link.spare - rate);
        }
        let mut bits = self.fragment_bits;
        if let Some(kept) = self.progress.as_mut().map(|of_job| &mut of_job[job as usize]) {
            let share = (*kept / f64::from(unstarted)).floor().min(bits);
            (*kept, bits) = (*kept - share, bits - share);
        }
        self.add_transfer((from, to), job, (rate, bits), length_at(rate, bits), now);
    }

    #[inline]
    pub(super) fn forget_progress(&mut self, job: JobId) {
        if let Some(of_job) = &mut self.progress {
            of_job.resize(of_job.len().max(job as usize + 1), 0.0);
            of_job[job as usize] = 0.0;
        }
    }

    /// A group's objects are repaired one by one, so what has arrived counts towards the job's next transfers.
    pub(super) fn keep_progress(&mut self, job: JobId, bits: f64) {
        self.progress.iter_mut().for_each(|of_job| of_job[job as usize] += bits);
    }

    /// Starts a transfer that takes no bandwidth. It lasts as long as a real one would, after the job's
    /// `earlier` ones that have the repairer's link first.
    #[cold]
    pub(super) fn start_tagged(&mut self, [own, far]: [LinkId; 2], earlier: u16, job: JobId, now: Time) {
        let [own_spare, far_spare] = [own, far].map(|link| self.link(link).spare);
        let [own_time, far_time] =
            [own_spare, far_spare].map(|it| length_at(if it < FASTEST { it } else { 0 }, self.fragment_bits));
        let length = far_time.max(own_time.min(Span::YEAR) * (i64::from(earlier) + 1));
        if let [LinkId::Up(from), LinkId::Down(to)] | [LinkId::Down(to), LinkId::Up(from)] = [own, far] {
            self.add_transfer((from, to), job, (0, self.fragment_bits), length, now);
        }
    }

    #[inline(always)]
    fn add_transfer(
        &mut self,
        (from, to): (PeerId, PeerId),
        job: JobId,
        (rate, bits): (u64, f64),
        length: Span,
        now: Time,
    ) {
        self.started += 1;
        let transfer =
            Transfer { from, to, job, rate, bits, length, counted: now, serial: self.started, started: now };
        let id = self.vacant.pop().unwrap_or_else(|| {
            self.transfers.push(transfer);
            self.transfers.len() as TransferId - 1
        });
        self.transfers[id as usize] = transfer;
        self.uploads[from as usize].running.push(id);
        self.endings.push((now + length, self.started, id));
    }

    /// Whether a transfer at this rate has its sender's whole upload to itself, and takes nothing else that others could want.
    #[inline]
    pub(super) fn is_exclusive(&self, rate: u64) -> bool {
        self.are_alike & !self.caps_downloads && rate > 0
    }

    /// Follows a complete and exclusive transfer with the sender's next. The link never idles, so
    /// neither its bandwidth nor the count of its bits needs to be touched.
    #[inline]
    pub(super) fn restart(&mut self, id: TransferId, to: PeerId, job: JobId, now: Time) {
        self.started += 1;
        let transfer = &mut self.transfers[id as usize];
        (transfer.to, transfer.job, transfer.serial, transfer.started) = (to, job, self.started, now);
        self.endings.push((now + transfer.length, self.started, id));
    }

    /// Frees the links of a transfer, finished or not.
    pub(super) fn stop(&mut self, id: TransferId, now: Time, traffic: &mut Traffic) {
        let transfer = &mut self.transfers[id as usize];
        transfer.count_sent(now, traffic);
        transfer.serial = 0;
        self.vacant.push(id);
        let (up, down) =
            (&mut self.uploads[transfer.from as usize], &mut self.downloads[transfer.to as usize]);
        up.running.retain(|&other| other != id);
        up.set_spare(up.spare + transfer.rate);
        if !up.waiting.is_empty() {
            self.freed.push(LinkId::Up(transfer.from));
        }
        if self.caps_downloads && down.spare < FASTEST {
            down.set_spare(down.spare + transfer.rate);
            if !down.waiting.is_empty() {
                self.freed.push(LinkId::Down(transfer.to));
            }
        }
        for number in self.routes.route(transfer.from, transfer.to) {
            let link = &mut self.shared[number as usize];
            link.set_spare(link.spare + transfer.rate);
            self.freed.extend((!link.waiting.is_empty()).then_some(LinkId::Shared(number)));
        }
    }

    /// Stops a job's transfer between two peers, if one is running.
    pub(super) fn abort(
        &mut self,
        from: PeerId,
        to: PeerId,
        job: JobId,
        now: Time,
        traffic: &mut Traffic,
    ) -> bool {
        let mut running =
            self.uploads[from as usize].running.iter().map(|&id| (id, self.transfers[id as usize]));
        let Some((id, transfer)) = running.find(|(_, it)| it.job == job && it.to == to) else { return false };
        let received = transfer.bits * transfer.share_since(transfer.started, now);
        traffic.receive(to, received);
        self.keep_progress(job, self.fragment_bits - transfer.bits + received.floor());
        self.stop(id, now, traffic);
        true
    }

    /// No transfer ends earlier.
    #[inline]
    pub fn next_ending(&self) -> Option<Time> {
        self.endings.first().map(|(time, ..)| time)
    }

    /// Of the transfers that are complete by `now`, the one that started first.
    #[inline(always)]
    pub(super) fn take_complete(&mut self, now: Time) -> Option<(TransferId, &Transfer)> {
        loop {
            let (_, serial, id) = self.endings.pop_if(|(time, ..)| time <= now)?;
            if self.transfers[id as usize].serial == serial {
                return Some((id, &self.transfers[id as usize]));
            }
        }
    }

    /// Counts the bits that running transfers have sent so far.
    pub fn count_progress(&mut self, now: Time, traffic: &mut Traffic) {
        for (_, serial, id) in self.endings.iter() {
            let transfer = &mut self.transfers[id as usize];
            if transfer.serial == serial && transfer.rate > 0 {
                transfer.count_sent(now, traffic);
            }
        }
    }

    /// The bits that each running transfer's receiver has got, which are counted only when it ends.
    pub fn uncounted_receipts(&self, now: Time) -> impl Iterator<Item = (PeerId, f64)> {
        let timed = self.running().filter(|it| it.rate > 0);
        timed.map(move |it| (it.to, it.bits * it.share_since(it.started, now)))
    }

    pub fn running(&self) -> impl Iterator<Item = &Transfer> {
        self.transfers.iter().filter(|transfer| transfer.serial > 0)
    }
}

/// Rounded up, so that rounding never beats the cap.
#[inline(always)]
fn length_at(rate: u64, bits: f64) -> Span {
    let exact = if rate == 0 { 0.0 } else { (bits * 1e6 / rate as f64).min(1e18) };
    Span::from_micros(exact as i64 + i64::from((exact as i64 as f64) < exact))
}

impl Transfer {
    fn share_since(&self, since: Time, now: Time) -> f64 {
        if self.rate == 0 || self.length == Span::ZERO { 1.0 } else { (now - since) / self.length }
    }

    fn count_sent(&mut self, now: Time, traffic: &mut Traffic) {
        traffic.send(self.from, self.bits * self.share_since(self.counted, now));
        self.counted = now;
    }
}
