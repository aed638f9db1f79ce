//! The cluster log of Ceph (`ceph.log`): when each OSD booted and was marked down.

use super::lines::each_line;
use super::reader::{Confidence, Content, Head, Reader};
use crate::builder::{Meaning, OsdLog, Records};
use crate::context::ReadContext;
use crate::model::{Error, Span, State, Time, Window, quoted};
use crate::parse::Zone;
use std::io::Read;

pub(super) const READER: Reader = Reader::Text { detect, read };

fn detect(head: &Head<'_>) -> Option<Confidence> {
    let is_entry = |row: &[&str]| {
        let daemon =
            row.iter().take(4).any(|word| ["mon.", "mgr.", "osd."].iter().any(|it| word.starts_with(it)));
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
        [day, time, ..] if day.contains('-') && !day.contains('T') => {
            zone.parse_time(&format!("{day} {time}")).ok()
        }
        [whole, ..] if whole.contains('T') => zone.parse_time(whole).ok(),
        _ => Time::checked((words.first()?.parse::<f64>().ok().filter(|it| *it > 1e9)? * 1e6) as i64),
    }
}

/// Notes what the message says of an OSD, if anything.
fn add_entry(log: &mut OsdLog, time: Time, origin: &[&str], message: &[&str]) -> Option<()> {
    let epoch = |word: &str| word.trim_matches(['e', ':']).parse().ok();
    match *message {
        [osd, .., "boot"] => log.changes.push((time, osd_number(osd)?, State::Up)),
        [osd, "failed", ..]
        | [osd, "marked", "itself", "down" | "dead", ..]
        | [osd, "marked", "down", ..] => {
            log.changes.push((time, osd_number(osd)?, State::Down));
        }
        [osd, address, "failed", ..] if address.contains(':') => {
            log.changes.push((time, osd_number(osd)?, State::Down))
        }
        ["Marking", osd, "out", "(has", "been", "down", "for", seconds, ..] => {
            let since = time - Span::SECOND * i64::from(seconds.parse::<u32>().ok()?);
            log.changes.push((since, osd_number(osd)?, State::Down));
        }
        ["map", _, "wrongly", "marked", "me", "down", "at", at] => {
            log.down_in_epoch.push((origin.iter().copied().find_map(osd_number)?, epoch(at)?));
        }
        ["osdmap", at, total, _, up, "up,", ..] => {
            _ = log.maps.insert(epoch(at)?, (time, total.parse().ok()?, up.parse().ok()?))
        }
        _ => {}
    }
    Some(())
}

fn read(text: &mut dyn Read, _: &[&str], context: &mut ReadContext<'_>) -> Result<Content, Error> {
    let (mut log, mut window, zone) =
        (OsdLog::default(), None, context.options.zone.clone().unwrap_or_default());
    each_line(text, context, |line| {
        // A message may go on over several lines.
        let Some((origin, entry)) = line.split_once(" : ") else { return Ok(()) };
        let [origin, entry] = [origin, entry].map(|it| it.split_whitespace().collect::<Vec<_>>());
        let ["cluster", _level, message @ ..] = &entry[..] else { return Ok(()) };
        let time = time_of(&origin, &zone)
            .ok_or_else(|| format!("{} does not start with a date and a time", quoted(line)))?;
        window = Some(Window::new(time, time).hull(window));
        add_entry(&mut log, time, &origin, message);
        Ok(())
    })?;
    let window = window
        .ok_or_else(|| context.refuse("has no entry of Ceph's cluster log; give the monitor's ceph.log"))?;
    log.files.push(window);
    let mut records = Records::new(Meaning::Changes);
    (records.wall_clock, records.osd_log) = (Some(true), Some(log));
    records.cover(window);
    Ok(Content::Records(records))
}
