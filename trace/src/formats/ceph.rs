//! The cluster log of Ceph (`ceph.log`): when each OSD booted and was marked down.

use super::lines::each_line;
use super::reader::{Confidence, Content, Head, Reader};
use crate::builder::{Meaning, Records};
use crate::context::ReadContext;
use crate::model::{Error, Span, State, Time, Window, quoted};
use crate::parse::Zone;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

pub(super) const READER: Reader = Reader::Text { detect, read };

const MOST_OSDS: usize = 1_000_000;
/// A change is logged a moment before or after the map that counts it.
const SLACK: Span = Span::from_micros(10_000_000);

fn detect(head: &Head<'_>) -> Option<Confidence> {
    let is_entry = |row: &[&str]| {
        let daemon = row.iter().take(4).any(|word| ["mon.", "mgr.", "osd."].iter().any(|it| word.starts_with(it)));
        daemon && row.windows(2).any(|pair| pair == [":", "cluster"])
    };
    head.rows.iter().any(|row| is_entry(row)).then_some(Confidence::Signature)
}

fn osd_number(word: &str) -> Option<usize> {
    word.strip_prefix("osd.")?.parse().ok()
}

/// A date and a time in one word or two, or Unix seconds.
fn time_of(words: &[&str], zone: &Zone) -> Option<Time> {
    match words {
        [day, time, ..] if day.contains('-') && !day.contains('T') => zone.parse_time(&format!("{day} {time}")).ok(),
        [whole, ..] if whole.contains('T') => zone.parse_time(whole).ok(),
        _ => Time::checked((words.first()?.parse::<f64>().ok().filter(|it| *it > 1e9)? * 1e6) as i64),
    }
}

#[derive(Default)]
struct Log {
    window: Option<Window>,
    changes: Vec<(Time, usize, State)>,
    /// For each epoch of the OSD map: its time, and how many OSDs there were and were up.
    maps: BTreeMap<u64, (Time, usize, usize)>,
    /// An OSD that is marked down by hand tells later in which epoch that was.
    down_in_epoch: Vec<(usize, u64)>,
}

impl Log {
    fn add(&mut self, time: Time, origin: &[&str], message: &[&str]) -> Option<()> {
        self.window = Some(Window::new(time, time).hull(self.window));
        let epoch = |word: &str| word.trim_matches(['e', ':']).parse().ok();
        let change = match *message {
            [osd, .., "boot"] => (time, osd_number(osd)?, State::Up),
            [osd, "failed", ..] | [osd, "marked", "itself", "down" | "dead", ..] | [osd, "marked", "down", ..] => {
                (time, osd_number(osd)?, State::Down)
            }
            ["Marking", osd, "out", "(has", "been", "down", "for", seconds, ..] => {
                (time - Span::SECOND * i64::from(seconds.parse::<u32>().ok()?), osd_number(osd)?, State::Down)
            }
            ["map", _, "wrongly", "marked", "me", "down", "at", at] => {
                self.down_in_epoch.push((origin.iter().copied().find_map(osd_number)?, epoch(at)?));
                return None;
            }
            ["osdmap", at, total, _, up, "up,", ..] => {
                self.maps.insert(epoch(at)?, (time, total.parse().ok()?, up.parse().ok()?));
                return None;
            }
            _ => return None,
        };
        self.changes.push(change);
        Some(())
    }

    /// For how long the maps count more OSDs as down than are known to be.
    fn unexplained_downtime(&self) -> Span {
        let (mut down, mut changes) = (BTreeSet::new(), self.changes.iter().peekable());
        let mut unexplained = Span::ZERO;
        for (&(from, total, up), &(until, ..)) in self.maps.values().zip(self.maps.values().skip(1)) {
            while let Some(&(_, osd, state)) = changes.next_if(|it| it.0 <= from + SLACK.min((until - from) / 2)) {
                _ = if state == State::Down { down.insert(osd) } else { down.remove(&osd) };
            }
            if until - from > SLACK && total.saturating_sub(up) > down.len() {
                unexplained += until - from;
            }
        }
        unexplained
    }
}

fn read(text: &mut dyn Read, _: &[&str], context: &mut ReadContext<'_>) -> Result<Content, Error> {
    let (mut log, zone) = (Log::default(), context.options.zone.clone().unwrap_or_default());
    each_line(text, context, |line| {
        // A message may go on over several lines.
        let Some((origin, entry)) = line.split_once(" : ") else { return Ok(()) };
        let [origin, entry] = [origin, entry].map(|it| it.split_whitespace().collect::<Vec<_>>());
        let ["cluster", _level, message @ ..] = &entry[..] else { return Ok(()) };
        let time = time_of(&origin, &zone).ok_or_else(|| format!("{} does not start with a date and a time", quoted(line)))?;
        log.add(time, &origin, message);
        Ok(())
    })?;
    let window = log.window.ok_or_else(|| context.refuse("has no entry of Ceph's cluster log; give the monitor's ceph.log"))?;
    let dated = log.down_in_epoch.iter().filter_map(|(osd, epoch)| Some((log.maps.get(epoch)?.0, *osd, State::Down)));
    log.changes.extend(dated);
    log.changes.sort_by_key(|&(time, ..)| time);

    let mut osds: BTreeSet<_> = log.changes.iter().map(|&(_, osd, _)| osd).collect();
    let total = context.options.total_peers.or(log.maps.values().map(|&(_, total, _)| total).max());
    if total.is_none() {
        context.remark("names only the OSDs that came or went; give the number of all with --total-peers".into());
    }
    // Ceph gives each new OSD the lowest free number.
    let unnamed = total.unwrap_or(0).min(MOST_OSDS).saturating_sub(osds.len());
    osds.extend((0..).filter(|osd| !osds.contains(osd)).take(unnamed).collect::<Vec<_>>());
    let unexplained = log.unexplained_downtime();
    if unexplained > Span::ZERO {
        context.remark(format!(
            "for {}, the log counts OSDs as down that it does not name; unless an earlier file does, they are taken as up",
            unexplained.to_rounded_string()
        ));
    }

    let mut records = Records::new(Meaning::Changes);
    records.wall_clock = Some(true);
    records.cover(window);
    osds.iter().for_each(|osd| _ = records.add_peer(&format!("osd.{osd}")));
    for (time, osd, state) in log.changes {
        records.add_sample(&format!("osd.{osd}"), "", time.max(window.start), state);
    }
    Ok(Content::Records(records))
}
