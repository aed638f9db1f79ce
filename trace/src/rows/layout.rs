//! Finds a table's header, and which column holds what: by the user's word, by name, or by content.

use super::Row;
use super::clock::{is_surely_time, is_time};
use super::vocabulary::{self, Register, Role};
use crate::input::Notes;
use crate::{ReadOptions, State, TimeUnit};

/// A header is looked for this far down.
const MOST_TITLE_ROWS: usize = 50;

#[derive(Debug, Clone, Copy)]
pub(super) enum Shape {
    Spans {
        start: usize,
        end: usize,
    },
    Lengths {
        start: usize,
        duration: usize,
    },
    /// `clock` is a second column with the time of day.
    Marks {
        time: usize,
        clock: Option<usize>,
    },
}

pub(super) struct Layout {
    /// Empty without a header.
    pub names: Vec<String>,
    roles: Vec<Option<Role>>,
    pub peer: Vec<usize>,
    pub device: Option<usize>,
    pub shape: Shape,
    pub state: Option<usize>,
}

/// How many rows come before the data, and which of them is the header.
pub(super) fn find_header(rows: &[Row], options: &ReadOptions) -> (usize, Option<usize>) {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let has_time = |row: &Row| row.cells.iter().any(|cell| is_time(cell));
    let top = &rows[..rows.len().min(MOST_TITLE_ROWS)];
    let above = &top[..top
        .iter()
        .position(|row| filled(row) >= 3 && has_time(row) && !row.is_comment())
        .unwrap_or(top.len())];
    let asked = [&options.start_column, &options.end_column, &options.time_column, &options.state_column];
    let asked: Vec<_> = asked
        .into_iter()
        .flatten()
        .chain(&options.peer_columns)
        .map(|it| vocabulary::simplified(it))
        .collect();
    let known =
        |cell: &&String| vocabulary::role(cell).is_some() || asked.contains(&vocabulary::simplified(cell));
    let candidates = above.iter().enumerate().filter(|(_, row)| filled(row) >= 2 && !has_time(row));
    let scored = candidates.map(|(at, row)| (row.cells.iter().filter(known).count(), filled(row), at));
    match scored.filter(|&(known, filled, at)| known >= 2 || filled >= 3 && !above[at].is_comment()).max() {
        Some((.., header)) => (header + 1, Some(header)),
        // A row of two cells with a time may be data, such as a session without an end.
        None => (
            above.iter().take_while(|row| filled(row) < 2 || !has_time(row) || row.is_comment()).count(),
            None,
        ),
    }
}

struct Columns<'a> {
    names: &'a [String],
    roles: &'a [Option<Role>],
    rows: &'a [Row],
    width: usize,
}

impl Columns<'_> {
    /// Whether most of the column's filled cells pass.
    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let cells = self
            .rows
            .iter()
            .take(200)
            .filter(|row| !row.is_comment())
            .map(|row| row.cell(column))
            .filter(|it| !Row::is_blank(it));
        2 * cells.clone().filter(|cell| test(cell)).count() > cells.count()
    }

    fn all(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.width).filter(|&column| test(column)).collect()
    }

    fn with_role(&self, test: impl Fn(Role) -> bool) -> impl Iterator<Item = usize> {
        self.roles
            .iter()
            .enumerate()
            .filter(move |(_, role)| role.is_some_and(&test))
            .map(|(column, _)| column)
    }

    fn asked(&self, name: &str) -> Result<usize, String> {
        let simple = vocabulary::simplified(name);
        let by_name = self
            .names
            .iter()
            .position(|it| it == name)
            .or_else(|| self.names.iter().position(|it| vocabulary::simplified(it) == simple));
        let by_number = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width);
        by_name.or_else(by_number).ok_or_else(|| format!("has no column {name:?}; {}", self.listing()))
    }

    fn listing(&self) -> String {
        match self.names {
            [] => format!("its columns have no names, and are numbered from 1 to {}", self.width),
            names => format!("its columns are {:.300}", names.join(", ")),
        }
    }

    fn is_state(&self, column: usize) -> bool {
        self.mostly(column, |cell| vocabulary::state(cell).is_some())
    }

    fn is_role(&self, column: usize, role: Role) -> bool {
        self.roles.get(column) == Some(&Some(role))
    }

    /// From the flags and the header. `Err` is a flag that names no column.
    fn named_shape(&self, options: &ReadOptions) -> Result<Option<Shape>, String> {
        let [start, end, time] = [&options.start_column, &options.end_column, &options.time_column]
            .map(|it| it.as_deref().map(|name| self.asked(name)).transpose());
        let (start, end, time) = (start?, end?, time?);
        // With no rows to look at, or only empty cells, the name decides.
        let could_be_time = |&column: &usize| {
            !self.mostly(column, |cell| !is_time(cell) && !cell.contains(':')) && !self.is_state_only(column)
        };
        let named = |test: fn(Role) -> bool| self.with_role(test).find(could_be_time);
        let mut turns = self.with_role(|it| matches!(it, Role::Became(_))).filter(could_be_time);
        let start = start.or_else(|| named(|it| matches!(it, Role::Start(_)))).or_else(|| turns.next());
        let end = end.or_else(|| named(|it| it == Role::End)).or_else(|| turns.next());
        let duration = self.with_role(|it| it == Role::Duration).next();
        let times: Vec<_> = self.with_role(|it| it == Role::Time).filter(could_be_time).collect();
        let clock = times.iter().copied().find(|&column| self.mostly(column, |cell| !is_time(cell)));
        let named_time = times.iter().copied().find(|&column| Some(column) != clock);
        Ok(match (time, start, end, duration) {
            (Some(time), ..) => Some(Shape::Marks { time, clock: None }),
            (_, Some(start), Some(end), _) => Some(Shape::Spans { start, end }),
            (_, Some(start), _, Some(duration)) => Some(Shape::Lengths { start, duration }),
            _ => named_time.map(|time| Shape::Marks { time, clock }),
        })
    }

    /// A column called `up` may hold times, or only 0 and 1.
    fn is_state_only(&self, column: usize) -> bool {
        matches!(self.roles[column], Some(Role::Became(_))) && self.is_state(column)
    }

    fn shape_by_content(&self, taken: &[usize]) -> Option<Shape> {
        let mut times = self.all(|column| !taken.contains(&column) && self.mostly(column, is_surely_time));
        if times.is_empty() {
            times = self.all(|column| {
                !taken.contains(&column) && self.mostly(column, is_time) && !self.is_state(column)
            });
            // With no other column to name the peer, the first is an id.
            if taken.is_empty()
                && self
                    .all(|column| self.mostly(column, |it| !is_time(it)) && !self.is_state(column))
                    .is_empty()
            {
                times.retain(|&column| column > 0);
            }
        }
        match times[..] {
            [start, end] => Some(Shape::Spans { start, end }),
            [time] => Some(Shape::Marks { time, clock: None }),
            _ => None,
        }
    }

    fn state_column(&self, shape: Shape, free: &[usize]) -> Option<usize> {
        let is_marks = matches!(shape, Shape::Marks { .. });
        let is_named = |&column: &usize| {
            self.is_role(column, Role::State)
                || matches!(self.roles.get(column), Some(Some(Role::Became(State::Up))))
        };
        let in_words = |&column: &usize| !self.mostly(column, |cell| cell.len() < 2 || is_time(cell));
        // Beside intervals, a column of results or of flags is not their state.
        let plain = |column| {
            self.mostly(column, |cell| {
                vocabulary::state(cell).is_some_and(|(_, register)| register == Register::Plain)
            })
        };
        let says_state = |column: usize| {
            self.names.get(column).is_some_and(|name| {
                ["state", "status", "eventtype", "up", "online"].contains(&&*vocabulary::simplified(name))
            })
        };
        let states = free.iter().copied().filter(|&column| self.is_state(column));
        if is_marks {
            let named = states.clone().find(is_named).or_else(|| states.clone().find(in_words));
            named
                .or_else(|| free.iter().copied().find(is_named))
                .or_else(|| states.clone().next_back().filter(|_| self.names.is_empty()))
        } else {
            states.clone().find(|&column| {
                plain(column) && (says_state(column) || self.names.is_empty() && in_words(&column))
            })
        }
    }
}

/// Nebula's visits have no state column: a peer is up where there is no error.
pub(super) fn is_nebula(names: &[String]) -> bool {
    names.iter().any(|name| name == "VisitStartedAt")
}

impl Layout {
    pub fn find(names: Vec<String>, rows: &[Row], notes: &mut Notes<'_>) -> Result<Self, String> {
        let options = notes.options;
        let roles: Vec<_> = names.iter().map(|name| vocabulary::role(name)).collect();
        let width = rows
            .iter()
            .filter(|row| !row.is_comment())
            .map(|row| row.cells.len())
            .fold(names.len(), usize::max);
        let columns = Columns { names: &names, roles: &roles, rows, width };
        let unclear = |what: &str, flags: &str| {
            format!("it is unclear which column holds {what}; give {flags} ({})", columns.listing())
        };

        let mut peer =
            options.peer_columns.iter().map(|name| columns.asked(name)).collect::<Result<Vec<_>, _>>()?;
        let asked_state = options.state_column.as_deref().map(|name| columns.asked(name)).transpose()?;
        let rank = |column: usize| if let Some(Role::Peer(rank)) = roles[column] { rank } else { usize::MAX };
        let named_peers: Vec<_> = columns.with_role(|it| matches!(it, Role::Peer(_))).collect();
        let named_shape = columns.named_shape(options)?;
        let taken: Vec<_> =
            (if peer.is_empty() { &named_peers } else { &peer }).iter().copied().chain(asked_state).collect();
        let shape = named_shape.or_else(|| columns.shape_by_content(&taken));
        let shape =
            shape.ok_or_else(|| unclear("the times", "--start-column and --end-column, or --time-column"))?;

        let mut free = columns.all(|column| {
            !shape.columns().contains(&Some(column))
                && !peer.contains(&column)
                && columns.mostly(column, |_| true)
        });
        let state = asked_state.or_else(|| columns.state_column(shape, &free).filter(|_| !is_nebula(&names)));
        free.retain(|&column| Some(column) != state);
        if free.len() > 1 {
            free.retain(|&column| !columns.mostly(column, is_surely_time));
        }
        let mut device = columns.with_role(|it| it == Role::Device).find(|column| !peer.contains(column));
        let mut guessed = named_shape.is_none() || peer.is_empty() && named_peers.len() != 1;
        if peer.is_empty() {
            // A column called `login` may hold the user's name.
            let called_login =
                |&column: &usize| names.get(column).is_some_and(|it| vocabulary::simplified(it) == "login");
            let best = named_peers
                .iter()
                .copied()
                .min_by_key(|&column| rank(column))
                .or_else(|| free.iter().copied().find(called_login));
            peer = match (best.or_else(|| device.take()), &free[..]) {
                (Some(named), _) => {
                    [named].into_iter().chain(columns.with_role(|it| it == Role::Port).next()).collect()
                }
                (None, &[only]) => vec![only],
                // The order of a login log: time, user, login or logout, device.
                (None, &[user, last])
                    if names.is_empty() && state.is_some_and(|state| user < state && state < last) =>
                {
                    (device, guessed) = (Some(last), true);
                    vec![user]
                }
                _ => return Err(unclear("the peer", "--peer-column")),
            };
        }
        let layout = Self { names: names.clone(), roles: roles.clone(), peer, device, shape, state };
        if matches!(shape, Shape::Marks { .. }) && state.is_none() && !layout.is_nebula() {
            return Err(unclear("up or down", "--state-column, or --start-column and --end-column"));
        }
        if guessed {
            notes.remark(format!("read with {}; give these flags to choose otherwise", layout.as_flags()));
        }
        Ok(layout)
    }

    pub fn column(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|it| *it == Some(role))
    }

    pub fn role(&self, column: usize) -> Option<Role> {
        self.roles.get(column).copied().flatten()
    }

    pub fn unit(&self, column: usize) -> Option<TimeUnit> {
        vocabulary::unit(self.names.get(column)?)
    }

    pub fn is_nebula(&self) -> bool {
        self.state.is_none() && is_nebula(&self.names)
    }

    fn as_flags(&self) -> String {
        let name = |&column: &usize| {
            self.names.get(column).map_or_else(|| (column + 1).to_string(), |name| format!("{name:.40?}"))
        };
        let times = match &self.shape {
            Shape::Spans { start, end } => {
                format!("--start-column {} --end-column {}", name(start), name(end))
            }
            Shape::Lengths { start, .. } => format!("--start-column {}", name(start)),
            Shape::Marks { time, .. } => format!("--time-column {}", name(time)),
        };
        let state = self.state.map(|column| format!(" --state-column {}", name(&column))).unwrap_or_default();
        format!("--peer-column {} {times}{state}", self.peer.iter().map(name).collect::<Vec<_>>().join(","))
    }
}

impl Shape {
    pub fn columns(self) -> [Option<usize>; 2] {
        match self {
            Self::Spans { start, end: second } | Self::Lengths { start, duration: second } => {
                [Some(start), Some(second)]
            }
            Self::Marks { time, clock } => [Some(time), clock],
        }
    }
}
