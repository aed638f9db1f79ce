//! Checks the guesses that were made from a table's first rows against all of them.

use super::layout::Layout;
use super::monitors;
use super::row::Row;
use super::shape::Shape;
use super::state_words::StateWords;
use super::vocabulary;
use crate::builder::Records;
use crate::context::ReadContext;
use crate::model::quoted;
use std::collections::BTreeSet;

/// With fewer rows, one interval for all may be true.
const ROWS_THAT_SHOULD_DIFFER: usize = 4;

/// Picks the state out of a table whose rows hold several quantities.
pub(super) struct Fields {
    column: usize,
    /// The user has named the values, so the first quantity is taken whatever it is called.
    takes_any: bool,
    state: Option<String>,
    pub is_inverted: bool,
    others: BTreeSet<String>,
}

impl Fields {
    pub fn of(layout: &Layout, words: &StateWords) -> Option<Self> {
        let is_value = |&column: &usize| {
            layout.names.get(column).is_some_and(|it| vocabulary::simplified(it) == "value")
        };
        layout.state.filter(is_value).filter(|_| layout.known.is_none())?;
        let column = monitors::field_column(&layout.names).filter(|column| !layout.peer.contains(column))?;
        Some(Self {
            column,
            takes_any: words.are_given(),
            state: None,
            is_inverted: false,
            others: BTreeSet::new(),
        })
    }

    pub fn is_state(&mut self, row: &Row) -> bool {
        let field = row.cell(self.column);
        if self.state.is_none() && !self.others.contains(field) && !row.is_comment() {
            let meaning = monitors::is_field_inverted(field).or(self.takes_any.then_some(false));
            (self.state, self.is_inverted) = (meaning.map(|_| field.to_owned()), meaning == Some(true));
        }
        let is_state = self.state.as_deref() == Some(field);
        if !is_state && self.others.len() < 20 && !row.is_comment() {
            self.others.insert(field.to_owned());
        }
        is_state
    }

    pub fn conclude(&self, context: &mut ReadContext<'_>) -> Result<(), String> {
        let others = Vec::from_iter(self.others.iter().map(String::as_str)).join(", ");
        match &self.state {
            None => {
                return Err(format!(
                    "its values are those of {others:.300}, which may not be 1 for up; export one of these, and give \
                     --up-values and --down-values"
                ));
            }
            Some(state) if self.others.is_empty() => {
                context.note(format!("the values are those of {}", quoted(state)))
            }
            Some(state) if self.takes_any => {
                return Err(format!(
                    "it has values of {state:.40} and of {others:.300}; export only those that say up or down"
                ));
            }
            Some(state) => context
                .remark(format!("the values of {} are read, and not those of {others:.300}", quoted(state))),
        }
        Ok(())
    }
}

/// `changing` are the columns that turned out not to describe the peers.
pub(super) fn against_all_rows(
    layout: &Layout,
    records: &mut Records,
    (changing, has_one_interval): (&[&str], bool),
    context: &mut ReadContext<'_>,
) -> Result<(), String> {
    let (rows, peers) = (records.entries().map(|it| it.rows()).sum::<usize>(), records.peer_count());
    if layout.are_tickets() {
        return match records.entries().any(|it| it.failures.len() > 1) {
            true if context.options.peer_columns.is_empty() => Err(
                "lists failures with no repair, but some device fails twice; name the columns that make a device with --peer-column".into(),
            ),
            _ if context.options.total_peers.is_none() => Err(format!(
                "lists only the {peers} devices that failed; give the size of the whole fleet with --total-peers"
            )),
            _ => Ok(()),
        };
    } else if layout.lives.is_some() {
        if context.options.total_peers.is_none() && records.entries().all(|it| !it.failures.is_empty()) {
            context.remark("every device has failed; if the survivors are missing, give the size of the fleet with --total-peers".into());
        }
        return Ok(());
    } else if !matches!(layout.shape, Shape::Samples(_)) {
        let is_doubtful = rows >= ROWS_THAT_SHOULD_DIFFER && (layout.state.is_none() || rows > peers);
        if has_one_interval && is_doubtful && context.options.start_column.is_none() {
            return Err("every row has the same start and end, which may be the range of a query; give --time-column, or \
                        --start-column if they are right"
                .into());
        }
        return Ok(());
    }
    if layout.may_be_lists {
        let remedy = "give --state-column, or --rows-are online if a row means that its peer was online";
        if let Some(column) = changing.first() {
            return Err(format!(
                "no column is known to hold up or down, but {} changes and may; {remedy}",
                quoted(column)
            ));
        } else if peers > 1 && records.snapshots.len() > 1 && rows >= peers * records.snapshots.len() {
            return Err(format!(
                "no column holds up or down, and every peer has a row at every time; {remedy}"
            ));
        }
    }
    let (shared, differing) = records.samples_at_one_time();
    if 4 * shared > rows
        && differing > 0
        && rows >= 10 * ROWS_THAT_SHOULD_DIFFER
        && context.options.peer_columns.is_empty()
    {
        let problem = "a peer often has several rows at one time";
        if let Some(column) = changing.iter().find(|name| vocabulary::monitored(name).is_some()) {
            return Err(format!(
                "{problem}, which differ in {}; name the columns that make a peer with --peer-column",
                quoted(column)
            ));
        }
        context.remark(format!(
            "{problem}, and is taken as up where any says so; if they are several peers, give --peer-column, which may be `filename`"
        ));
    }
    Ok(())
}
