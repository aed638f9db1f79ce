//! The column in which a device's row says whether it has failed.

use super::columns::Columns;
use super::row::Row;
use super::state_words::StateWords;
use super::vocabulary::{self, WordKind};
use crate::model::{State, quoted};
use crate::parse::is_number;

pub(super) const FAILURES: &str =
    "fail failed failure failures firstfail firstfailure isfailed hasfailed dead isdead died death";
const SURVIVALS: &str = "censored iscensored alive isalive survived healthy ishealthy working";
/// As survival analysis names a failure.
const EVENTS: &str = "event observed eventobserved";
const CAUSES: &str = "failurecause failurereason failuretype failuremode failurecode removalreason retirementreason event cause \
    reason status state outcome diagnosis";
/// Some write 1 for a device that works, some for one that has failed, and some write 1 and 2.
const STATUSES: &str = "status state outcome";
/// What a device that has not failed may have in a column of causes.
const HEALTHY: &str = "0 false f no n ok good healthy alive active running working inservice inuse online up nofailure retired \
    retirement removed decommission decommissioned censored migrated migration upgrade upgraded sold spare life endoflife eol";

#[derive(Clone, Copy)]
pub(super) struct FailureMark {
    pub column: usize,
    cells: Cells,
}

#[derive(Clone, Copy, PartialEq)]
enum Cells {
    Flags {
        true_is_failure: bool,
    },
    Causes,
    /// Numbers or flags whose meaning only the user knows.
    Codes,
}

impl FailureMark {
    /// A column that is named for failure or for survival.
    pub fn plain(columns: &Columns<'_>) -> Option<Self> {
        let failed = columns.named(FAILURES, |it| {
            columns.filled(it).next().is_some()
                && !columns.mostly(it, |cell| cell.len() > 3 && cell.contains(|c: char| c.is_ascii_digit()))
        });
        failed.or_else(|| columns.named(SURVIVALS, |it| columns.is_flag(it))).map(|it| Self::at(columns, it))
    }

    /// A flag that means failure only where each row is a life.
    pub fn event(columns: &Columns<'_>) -> Option<Self> {
        columns.named(EVENTS, |it| columns.is_flag(it)).map(|it| Self::at(columns, it))
    }

    pub fn cause(columns: &Columns<'_>) -> Option<Self> {
        let has_survivor = |it| columns.rows.iter().any(|row| is_healthy(row.cell(it)));
        let is_coded = |it| columns.is_flag(it) || columns.mostly(it, is_number);
        let causes =
            columns.named(CAUSES, |it| has_survivor(it) && columns.named(STATUSES, is_coded) != Some(it));
        let codes = || columns.named(STATUSES, is_coded).map(|column| Self { column, cells: Cells::Codes });
        causes.map(|column| Self { column, cells: Cells::Causes }).or_else(codes)
    }

    pub fn at(columns: &Columns<'_>, column: usize) -> Self {
        let is_flag = columns.filled(column).all(vocabulary::is_flag)
            || columns.is_flag(column) && columns.named(CAUSES, |it| it == column).is_none();
        let true_is_failure = columns.named(SURVIVALS, |it| it == column).is_none();
        Self { column, cells: if is_flag { Cells::Flags { true_is_failure } } else { Cells::Causes } }
    }

    pub fn has_failed(self, row: &Row, words: &StateWords) -> Result<bool, String> {
        let cell = row.cell(self.column);
        match (words.given(cell), self.cells, vocabulary::state(cell)) {
            _ if Row::is_blank(cell) => Ok(false),
            (Some(state), ..) => Ok(state == State::Down),
            (_, Cells::Causes, _) => Ok(!is_healthy(cell)),
            (_, Cells::Codes, _) => Err(format!(
                "it is unclear whether the status {} is a failure; name the failures in --down-values, and the others in --up-values",
                quoted(cell)
            )),
            (_, Cells::Flags { true_is_failure }, Some((state, WordKind::Flag))) => {
                Ok((state == State::Up) == true_is_failure)
            }
            _ => Err(format!(
                "{} is neither true nor false; name it in --down-values if it is a failure, or else in --up-values",
                quoted(cell)
            )),
        }
    }

    /// The row's cause, if only a guess makes it a failure.
    pub fn guessed_failure<'a>(self, row: &'a Row, words: &StateWords) -> Option<&'a str> {
        let is_guess = |cell: &&str| words.given(cell).is_none() && !is_healthy(cell) && !names_failure(cell);
        Some(row.cell(self.column)).filter(|_| self.cells == Cells::Causes).filter(is_guess)
    }
}

/// Of a cell in a column of flags or causes.
pub(super) fn is_healthy(cell: &str) -> bool {
    let word = vocabulary::simplified(cell);
    Row::is_blank(cell)
        || cell.replace(',', ".").parse() == Ok(0.0)
        || HEALTHY.split(' ').any(|it| it == word)
}

/// Whether a column of this name would say that a device has failed.
pub(super) fn names_failure(name: &str) -> bool {
    let core = vocabulary::without_time_words(name);
    FAILURES.split(' ').any(|it| it == core)
}
