//! Reads AVT, mending what is harmless and refusing what is not.

use super::{NOTE, looks_like_unix_time};
use crate::error::quoted;
use crate::roster::Roster;
use crate::{Error, Loaded, Peer, Span, State, Time, Trace, Window};
use std::io::{BufRead, Read};
use std::path::Path;

const LONGEST_LINE: u64 = 64 << 20;
const SHAPE: &str = "an AVT line is `id n start1 end1 … startn endn`";

#[derive(Default)]
struct Notes {
    window: Option<Window>,
    wall_clock: Option<bool>,
    resolution: Option<Span>,
    synthetic: Option<String>,
}

#[derive(Default)]
struct Mended {
    repeated_ids: usize,
    zero_lengths: usize,
    joined: usize,
}

pub(crate) fn read(mut input: impl BufRead, path: &Path) -> Result<Loaded, Error> {
    let mut roster = Roster::<Vec<Window>>::new();
    let (mut notes, mut warnings, mut bytes) = (Notes::default(), Vec::new(), Vec::new());
    let (mut peer_lines, mut window) = (0, None);
    for line in 1.. {
        bytes.clear();
        let length =
            input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes).map_err(Error::reading(path))?;
        if length == 0 {
            break;
        }
        let refuse = |problem: String| Error::Line { path: path.to_owned(), line, problem };
        if length as u64 == LONGEST_LINE {
            return Err(refuse(format!("the line is longer than {} MiB; {SHAPE}", LONGEST_LINE >> 20)));
        }
        let trimmed = bytes.trim_ascii();
        if trimmed.is_empty() || trimmed.starts_with(b"#") {
            read_note(&String::from_utf8_lossy(trimmed), &mut notes).map_err(refuse)?;
            continue;
        }
        let text = str::from_utf8(trimmed)
            .map_err(|_| refuse(format!("the line is not text in UTF-8; {SHAPE}, saved as UTF-8")))?;
        let unfinished = !bytes.ends_with(b"\n");
        let (id, sessions) = parse_line(text).map_err(|problem| match unfinished && peer_lines > 0 {
            true => refuse(format!(
                "{problem}; the file ends in mid-line, so it is probably cut off: copy it again"
            )),
            false => refuse(format!("{problem}; {SHAPE}, with times in seconds")),
        })?;
        if unfinished {
            warnings.push(format!(
                "line {line} has no line end; if the file was cut off there, peers are missing"
            ));
        }
        peer_lines += 1;
        window = sessions.iter().fold(window, |all, session| Some(session.hull(all)));
        roster.entry(id).extend(sessions);
    }

    if peer_lines == 0 {
        return Err(Error::content(path, format!("is empty: it lists no peers; {SHAPE}")));
    }
    let window =
        notes.window.map(|noted| noted.hull(window)).or(window).filter(|it| it.length() > Span::ZERO);
    let window = window
        .ok_or_else(|| Error::content(path, format!("covers no time: no session has a length; {SHAPE}")))?;
    let mut mended = Mended { repeated_ids: peer_lines - roster.len(), ..Mended::default() };
    let peers = roster.into_entries().map(|(id, sessions)| to_peer(id, sessions, window, &mut mended));
    let mut trace = Trace::new(window, peers.collect());
    trace.wall_clock = notes.wall_clock.unwrap_or_else(|| looks_like_unix_time(window));
    (trace.resolution, trace.synthetic) = (notes.resolution, notes.synthetic);
    for (count, what) in [
        (mended.repeated_ids, "lines that repeat an id, merged into that peer"),
        (mended.zero_lengths, "sessions of zero length, left out"),
        (mended.joined, "sessions that overlap or touch another, joined with it"),
    ] {
        warnings.extend((count > 0).then(|| format!("{what}: {count}")));
    }
    Ok(Loaded { trace, warnings })
}

fn parse_line(text: &str) -> Result<(&str, Vec<Window>), String> {
    let mut fields = text.split_ascii_whitespace();
    let id = fields.next().unwrap_or_default();
    let count = fields.next().ok_or_else(|| format!("no session count follows {}", quoted(id)))?;
    let count: usize =
        count.parse().map_err(|_| format!("the session count {} is not a whole number", quoted(count)))?;
    let times = fields.map(parse_seconds).collect::<Result<Vec<_>, _>>()?;
    if Some(times.len()) != count.checked_mul(2) {
        let (id, found) = (quoted(id), times.len());
        return Err(format!("peer {id} has a session count of {count} but {found} times"));
    }
    let sessions: Vec<_> = times.chunks(2).map(|pair| Window::new(pair[0], pair[1])).collect();
    match sessions.iter().position(|session| session.end < session.start) {
        Some(at) => Err(format!("session {} of peer {} ends before it starts", at + 1, quoted(id))),
        None => Ok((id, sessions)),
    }
}

fn parse_seconds(field: &str) -> Result<Time, String> {
    let seconds = field.parse::<f64>().ok().filter(|it| it.is_finite());
    let seconds = seconds.ok_or_else(|| format!("the time {} is not a number", quoted(field)))?;
    // Scaling the parts separately keeps the last microsecond of a Unix time.
    let micros = (seconds.trunc() as i64)
        .saturating_mul(1_000_000)
        .saturating_add((seconds.fract() * 1e6).round() as i64);
    Time::checked(micros)
        .ok_or_else(|| format!("the time {} is over 3,000 years, so perhaps in milliseconds", quoted(field)))
}

fn read_note(comment: &str, notes: &mut Notes) -> Result<(), String> {
    let Some((key, value)) = comment.strip_prefix(NOTE).and_then(|note| note.split_once(": ")) else {
        return Ok(());
    };
    let invalid = || format!("{} is not a valid {key}; correct or delete the comment", quoted(value));
    match key {
        "window" => {
            let edges = value
                .split_once(' ')
                .and_then(|(start, end)| parse_seconds(start).ok().zip(parse_seconds(end).ok()));
            let (start, end) = edges.filter(|(start, end)| start < end).ok_or_else(invalid)?;
            notes.window = Some(Window::new(start, end));
        }
        "wall_clock" => notes.wall_clock = Some(value.parse().map_err(|_| invalid())?),
        "resolution" => notes.resolution = Some(value.parse().map_err(|_| invalid())?),
        "synthetic" => notes.synthetic = Some(value.to_owned()),
        _ => {}
    }
    Ok(())
}

fn to_peer(id: String, mut sessions: Vec<Window>, window: Window, mended: &mut Mended) -> Peer {
    let listed = sessions.len();
    sessions.retain(|session| session.start < session.end);
    mended.zero_lengths += listed - sessions.len();
    sessions.sort_unstable_by_key(|session| session.start);
    let mut peer = Peer::new(id);
    let mut covered = window.start;
    for (position, session) in sessions.into_iter().enumerate() {
        mended.joined += usize::from(position > 0 && session.start <= covered);
        peer.record(Window::new(covered, session.start), State::Down);
        peer.record(Window::new(session.start.max(covered), session.end), State::Up);
        covered = covered.max(session.end);
    }
    peer.record(Window::new(covered, window.end), State::Down);
    peer
}
