//! What Ceph's cluster log says of its OSDs, until all of its rotated files are read.

use crate::context::ReadContext;
use crate::model::{Span, State, Time, Window};
use std::collections::{BTreeMap, BTreeSet};

const MOST_OSDS: usize = 1_000_000;
/// A change is logged a moment before or after the map that counts it.
const SLACK: Span = Span::from_micros(10_000_000);
/// A monitor logs the cluster's health at least every hour, so a file is missing from a longer gap.
const LONGEST_SILENCE: Span = Span::from_micros(2 * Span::HOUR.micros());

#[derive(Default)]
pub(crate) struct OsdLog {
    pub files: Vec<Window>,
    pub changes: Vec<(Time, usize, State)>,
    /// For each epoch of the OSD map: its time, and how many OSDs there were and were up.
    pub maps: BTreeMap<u64, (Time, usize, usize)>,
    /// An OSD that is marked down by hand tells later in which epoch that was.
    pub down_in_epoch: Vec<(usize, u64)>,
}

impl OsdLog {
    pub(super) fn append(&mut self, mut later: Self) {
        self.files.append(&mut later.files);
        self.changes.append(&mut later.changes);
        self.maps.append(&mut later.maps);
        self.down_in_epoch.append(&mut later.down_in_epoch);
    }

    /// Each OSD's changes in order, within a trace from `start` on. One is up until it first goes down, unless it first boots.
    pub(super) fn finish(
        mut self,
        start: Time,
        context: &mut ReadContext<'_>,
    ) -> BTreeMap<usize, Vec<(Time, State)>> {
        let dated = self
            .down_in_epoch
            .iter()
            .filter_map(|(osd, epoch)| Some((self.maps.get(epoch)?.0, *osd, State::Down)));
        self.changes.extend(dated);
        self.changes.sort_by_key(|&(time, ..)| time);
        let mut osds = BTreeMap::<_, Vec<_>>::new();
        self.changes
            .iter()
            .for_each(|&(time, osd, state)| osds.entry(osd).or_default().push((time.max(start), state)));

        let total = context.options.total_peers.or(self.maps.values().map(|&(_, total, _)| total).max());
        if total.is_none() {
            context.remark(
                "names only the OSDs that came or went; give the number of all with --total-peers".into(),
            );
        }
        // Ceph gives each new OSD the lowest free number.
        let unnamed = total.unwrap_or(0).min(MOST_OSDS).saturating_sub(osds.len());
        let numbers: Vec<_> = (0..).filter(|osd| !osds.contains_key(osd)).take(unnamed).collect();
        osds.extend(numbers.into_iter().map(|osd| (osd, Vec::new())));

        let gaps = self.gaps();
        for own in osds.values_mut() {
            if own.first().is_none_or(|&(_, state)| state == State::Down) {
                own.insert(0, (start, State::Up));
            }
            for gap in &gaps {
                let at = own.partition_point(|&(time, _)| time <= gap.start);
                let until = own.get(at).map_or(gap.end, |&(next, _)| next.min(gap.end));
                let before = at.checked_sub(1).map(|last| own[last].1);
                own.splice(
                    at..at,
                    before.into_iter().flat_map(|it| [(gap.start, State::Unknown), (until, it)]),
                );
            }
        }
        let missing = gaps.iter().fold(Span::ZERO, |sum, gap| sum + gap.length());
        for (length, problem) in [
            (missing, "no file of the log has entries, so that time is unknown; add the rotated files"),
            (
                self.unexplained_downtime(),
                "the log counts OSDs as down that it does not name, which are taken as up; add earlier files",
            ),
        ] {
            if length > Span::ZERO {
                context.remark(format!("for {}, {problem}", length.to_rounded_string()));
            }
        }
        osds
    }

    fn gaps(&mut self) -> Vec<Window> {
        self.files.sort_by_key(|file| file.start);
        let ends = self.files.iter().scan(None, |latest: &mut Option<Time>, file| {
            *latest = Some(file.end).max(*latest);
            *latest
        });
        let between =
            ends.zip(self.files.iter().skip(1)).filter(|(end, next)| next.start - *end > LONGEST_SILENCE);
        between.map(|(end, next)| Window::new(end, next.start)).collect()
    }

    /// For how long the maps count more OSDs as down than are known to be.
    fn unexplained_downtime(&self) -> Span {
        let (mut down, mut changes) = (BTreeSet::new(), self.changes.iter().peekable());
        let mut unexplained = Span::ZERO;
        for (&(from, total, up), &(until, ..)) in self.maps.values().zip(self.maps.values().skip(1)) {
            while let Some(&(_, osd, state)) =
                changes.next_if(|it| it.0 <= from + SLACK.min((until - from) / 2))
            {
                _ = if state == State::Down { down.insert(osd) } else { down.remove(&osd) };
            }
            if until - from > SLACK && total.saturating_sub(up) > down.len() {
                unexplained += until - from;
            }
        }
        unexplained
    }
}
