//! Tables of devices that fail once: a row for each device, or a ticket for each failure.

use super::columns::Columns;
use super::failure_mark::{FAILURES, FailureMark, is_healthy};
use super::shape::{Shape, When};
use super::time_parser::{is_endless, is_surely_time, is_time};
use super::vocabulary::{self, Role};
use crate::builder::{Entries, Records};
use crate::context::ReadOptions;
use crate::model::{Span, State, Time, Window, quoted};
use crate::parse::is_number;
use std::collections::HashSet;

const DEVICES: &str = "serialnumber serial serialno sn wwn diskid driveid deviceid disk drive device diskserial driveserial gpu part unit";
const BIRTHS: &str = "first firstseen min seenfirst insert inserted install installed installation deploy deployed commissioned inservice birth born";
const LAST_SIGHTINGS: &str = "last lastseen max seenlast";
const REMOVALS: &str = "remove removed removal retire retired retirement decommission decommissioned";
const AGES: &str = "age lifetime life poweron poh service observed alive drive duration daysobserved daysalive daysinservice";

#[derive(Clone, Copy)]
pub(super) struct Lives {
    /// Tickets have a single time.
    pub shape: Shape,
    /// Of the failure. It is blank for the other devices.
    pub date: Option<When>,
    /// A failure without a date is at the row's end.
    pub mark: Option<FailureMark>,
    /// The column of serial numbers, if one is named so.
    pub device: Option<usize>,
    /// The end is the last day on which a device was seen, all of which it lived.
    includes_last_day: bool,
    /// The shape's start is the last sighting, and its duration the age by then.
    counts_backwards: bool,
}

/// What one row says of its device.
pub(super) struct Life {
    /// `None` for a ticket, whose device was there from the trace's start.
    start: Option<Time>,
    /// `None` for a device that is still in use.
    end: Option<Time>,
    has_failed: bool,
}

impl Life {
    pub fn add_to<'a>(self, records: &'a mut Records, peer: &str) -> &'a mut Entries {
        let failure = self.end.filter(|_| self.has_failed);
        // A failure at the trace's very edge would not be seen.
        failure.iter().for_each(|&it| {
            records.cover(Window::new(self.start.unwrap_or(it - Span::SECOND), it + Span::SECOND))
        });
        let entries = match self.start.filter(|&start| Some(start) != self.end) {
            Some(start) => records.add_span(peer, start, self.end, State::Up),
            None => records.add_peer(peer),
        };
        entries.failures.extend(failure);
        entries
    }
}

/// Whether it is a table of lives with ages and no dates, to which the reader adds a common start.
pub(super) fn has_ages_without_dates(columns: &Columns<'_>) -> bool {
    let has_dates = (0..columns.width).any(|it| columns.mostly(it, is_surely_time) && !is_size(columns, it));
    let has_start = !columns.with_role(|it| matches!(it, Role::Start(_))).is_empty();
    let has_flag = FailureMark::plain(columns)
        .or_else(|| FailureMark::event(columns))
        .is_some_and(|it| columns.is_flag(it.column));
    let is_only_time = |age| columns.with_role(|it| it == Role::Time).iter().all(|&time| time == age);
    // Probes have a status too, but they repeat their devices or their times.
    let has_status = |age| {
        FailureMark::cause(columns).is_some()
            && device(columns).is_some_and(|it| distinct(columns, it) == columns.filled(it).count())
            && distinct(columns, age) > 1
    };
    !has_dates
        && !has_start
        && age(columns).is_some_and(|it| is_only_time(it) && (has_flag || has_status(it)))
}

fn device(columns: &Columns<'_>) -> Option<usize> {
    DEVICES.split(' ').find_map(|name| (0..columns.names.len()).find(|&it| columns.is_called(it, &[name])))
}

fn distinct(columns: &Columns<'_>, column: usize) -> usize {
    columns.filled(column).collect::<HashSet<_>>().len()
}

/// A disk's size in bytes looks like a Unix time.
fn is_size(columns: &Columns<'_>, column: usize) -> bool {
    columns
        .names
        .get(column)
        .is_some_and(|it| ["capacity", "bytes", "size"].iter().any(|word| it.to_lowercase().contains(word)))
}

fn age(columns: &Columns<'_>) -> Option<usize> {
    let is_number =
        |it| columns.mostly(it, |cell| is_time(cell) && !is_surely_time(cell)) && !columns.is_flag(it);
    let is_unit =
        |&it: &usize| vocabulary::unit_of_word(&columns.names[it].to_lowercase()).is_some() && is_number(it);
    columns.named(AGES, is_number).or_else(|| (0..columns.names.len()).find(is_unit))
}

/// A column of failures may be empty in the first rows.
fn may_hold_times(columns: &Columns<'_>, column: usize) -> bool {
    let is_time = |cell: &str| is_time(cell) || is_endless(cell);
    columns.filled(column).all(is_time) && !columns.is_flag(column) || columns.mostly(column, is_surely_time)
}

fn holds_times(columns: &Columns<'_>, column: usize) -> bool {
    may_hold_times(columns, column) && columns.filled(column).next().is_some()
}

fn time_with_role(columns: &Columns<'_>, test: fn(Role) -> bool) -> Option<usize> {
    columns.with_role(test).into_iter().find(|&it| holds_times(columns, it))
}

/// The time of each failure, in a table that has no other times and no repairs.
fn time_of_tickets(columns: &Columns<'_>, date: Option<usize>) -> Option<usize> {
    let has_repairs =
        time_with_role(columns, |it| matches!(it, Role::Became(State::Up) | Role::Duration)).is_some();
    let has_state = columns.with_role(|it| it == Role::State).iter().any(|&it| columns.is_state(it));
    let are_all_failures = |it| columns.is_flag(it) && !columns.filled(it).any(is_healthy);
    let of_any_name = time_with_role(columns, |it| it == Role::Time)
        .filter(|_| columns.named(FAILURES, are_all_failures).is_some());
    date.filter(|&it| holds_times(columns, it)).or(of_any_name).filter(|_| !has_repairs && !has_state)
}

impl Lives {
    /// `Err` is a flag that names no column.
    pub fn find(columns: &Columns<'_>, options: &ReadOptions) -> Result<Option<Self>, String> {
        if options.rows_are.is_some() || options.time_column.is_some() {
            return Ok(None);
        }
        let asked = |name: &Option<String>| name.as_deref().map(|it| columns.asked(it)).transpose();
        let (asked_start, asked_end, asked_mark) =
            (asked(&options.start_column)?, asked(&options.end_column)?, asked(&options.state_column)?);
        let device = device(columns);
        let may_be_time = |it| may_hold_times(columns, it);
        let (birth, last_seen) = (
            columns.named(BIRTHS, |it| holds_times(columns, it)),
            columns.named(LAST_SIGHTINGS, may_be_time),
        );
        let start = asked_start
            .or(birth)
            .or_else(|| time_with_role(columns, |it| matches!(it, Role::Start(None | Some(State::Up)))));
        let end = asked_end
            .or(last_seen)
            .or_else(|| columns.named(REMOVALS, may_be_time))
            .or_else(|| time_with_role(columns, |it| it == Role::End));
        // A column `failed` may also count failures.
        let is_named_as_time = |it: usize| {
            vocabulary::without_time_words(&columns.names[it]) != vocabulary::simplified(&columns.names[it])
        };
        let is_date = |it| {
            may_be_time(it)
                && (is_named_as_time(it)
                    || columns.filled(it).all(is_surely_time)
                    || columns.mostly(it, is_surely_time))
        };
        let date = columns.named(FAILURES, |it| is_date(it) && Some(it) != start);
        let plain = |shape| Self {
            shape,
            date: None,
            mark: None,
            device,
            includes_last_day: false,
            counts_backwards: false,
        };
        if start.or(end).is_none() {
            return Ok(time_of_tickets(columns, date)
                .filter(|_| asked_mark.is_none())
                .map(|it| plain(Shape::Samples(columns.when(it)))));
        }

        // Sessions or jobs may have failed too, but then a peer has many.
        let peer = device.or(columns.with_role(|it| matches!(it, Role::Peer(_))).first().copied());
        let [rows, peers] = peer.map_or([1, 1], |it| [columns.filled(it).count(), distinct(columns, it)]);
        let are_surely_devices = birth.is_some() && device.is_some();
        let by_name = FailureMark::plain(columns).filter(|it| Some(it.column) != date);
        let by_name = by_name.or_else(|| {
            FailureMark::event(columns).filter(|_| end.is_none() || device.is_some() && rows == peers)
        });
        let mark = match asked_mark {
            Some(column) if are_surely_devices || by_name.is_some_and(|it| it.column == column) => {
                Some(FailureMark::at(columns, column))
            }
            Some(_) => return Ok(None),
            None => by_name
                .or_else(|| FailureMark::cause(columns).filter(|_| are_surely_devices && date.is_none())),
        };
        let is_repaired = columns
            .with_role(|it| it == Role::Became(State::Up))
            .iter()
            .any(|&it| columns.mostly(it, is_surely_time));
        if date.is_none() && mark.is_none() || is_repaired || 2 * peers <= rows && !are_surely_devices {
            return Ok(None);
        }
        let spans = |start, end| Shape::Spans { start: columns.when(start), end: columns.when(end) };
        let lengths = |start, duration| Shape::Lengths { start: columns.when(start), duration };
        let shape = match (start, end, age(columns), date) {
            (Some(start), Some(end), ..) | (Some(start), None, None, Some(end)) => spans(start, end),
            (Some(edge), None, Some(age), _) | (None, Some(edge), Some(age), _) => lengths(edge, age),
            _ => return Ok(None),
        };
        let is_last_day = |end: When| {
            Some(end.column) == last_seen && columns.is_bare_date(end.column) && end.clock.is_none()
        };
        let includes_last_day = matches!(shape, Shape::Spans { end, .. } if is_last_day(end));
        let date = date.map(|it| columns.when(it));
        Ok(Some(Self { date, mark, includes_last_day, counts_backwards: start.is_none(), ..plain(shape) }))
    }

    pub fn are_tickets(self) -> bool {
        matches!(self.shape, Shape::Samples(_))
    }

    /// From a row's times as its shape has them, its date of failure, and whether it is marked as failed.
    pub fn life(
        self,
        (mut start, mut end): (Time, Option<Time>),
        date: Option<Time>,
        is_marked: bool,
    ) -> Result<Life, String> {
        if self.are_tickets() {
            return Ok(Life { start: None, end: Some(start), has_failed: true });
        } else if self.counts_backwards {
            (start, end) = (start - (end.ok_or("the device has no age")? - start), Some(start));
        }
        let has_failed = is_marked || date.is_some();
        let last_day = if self.includes_last_day && !has_failed { Span::DAY } else { Span::ZERO };
        match date.or(end.map(|end| end + last_day)) {
            Some(end) if end < start => Err("the device failed before it was first seen".into()),
            None if has_failed => Err("the device has failed, but the row does not say when".into()),
            end => Ok(Life { start: Some(start), end, has_failed }),
        }
    }

    pub fn failure_columns(self) -> impl Iterator<Item = usize> {
        [self.date.map(|it| it.column), self.date.and_then(|it| it.clock), self.mark.map(|it| it.column)]
            .into_iter()
            .flatten()
    }

    pub fn description(self, names: &[String]) -> String {
        let name = |column: usize| quoted(&names[column]);
        let time = match self.shape {
            Shape::Samples(time) => {
                return format!(
                    "each row is a failure for good at {}, and the devices were up until then",
                    name(time.column)
                );
            }
            Shape::Spans { start, end } => format!("from {} to {}", name(start.column), name(end.column)),
            Shape::Lengths { start, duration } => {
                format!(
                    "for {} {} {}",
                    name(duration),
                    if self.counts_backwards { "until" } else { "from" },
                    name(start.column)
                )
            }
        };
        let failure = Vec::from_iter(self.failure_columns().map(name)).join(" or ");
        format!("each row is a device that ran {time}, and then failed for good if {failure} says so")
    }
}

/// Beside a device, a number or a flag is a count of errors or a sensor's reading, unless its name is that of a place or a make.
pub(super) fn is_reading(name: &str, values: &[String]) -> bool {
    const OF_DEVICES: &str = "rack node host server machine slot bay row col column cage cabinet chassis enclosure shelf room site zone \
        region datacenter dc pod vault cluster group pool batch lot model firmware version generation capacity size age year";
    values.iter().all(|it| is_number(it) || vocabulary::is_flag(it))
        && !vocabulary::has_word(name, OF_DEVICES)
}
