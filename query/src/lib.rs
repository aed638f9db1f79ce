//! SQL over probe logs, traces and results, by polars. The crate is empty without the feature `sql`.
// Above the example, which must not be tested without the feature.
#![cfg(feature = "sql")]
//!
//! ```
//! use peertide_query::{Cell, Database};
//! use peertide_trace::{Peer, Span, State, Time, Trace, Window};
//!
//! let day = Window::new(Time::ZERO, Time::ZERO + Span::DAY);
//! let mut server = Peer::new("server");
//! server.record(day, State::Up);
//!
//! let mut database = Database::default();
//! database.add_trace("t", &Trace::new(day, vec![server, Peer::new("unseen")]))?;
//! let query = database.query("SELECT peer FROM t WHERE state = 'up'")?;
//! assert_eq!(query.rows(10)?, [[Cell::Text("server".into())]]);
//! # Ok::<(), peertide_query::Error>(())
//! ```

mod cell;
mod database;
mod pitfalls;
mod query;

pub use cell::Cell;
pub use database::Database;
pub use query::Query;

/// Why a query failed. The message names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The statement is wrong, or names a table or a column that is not there.
    #[error("{0}")]
    Statement(String),
    /// A table cannot be read, or its values do not suit the statement.
    #[error("{0}")]
    Data(String),
    /// A file could not be opened or written.
    #[error(transparent)]
    File(#[from] peertide_trace::Error),
}

/// What polars has to say, without the query plan and the advice on its own options that may follow.
fn cause(error: &polars::error::PolarsError) -> String {
    const HINTS: [(&str, &str); 4] = [
        ("duplicate output name", "name each column with AS"),
        ("cannot parse literal", "write a number without an exponent"),
        ("unsupported function", "a column with such a name needs double quotes"),
        ("`str`", "text becomes a time by strptime(TEXT, FORMAT)"),
    ];
    let whole = error.to_string();
    let first = whole.lines().next().unwrap_or_default();
    let cause = first.split(". It's possible").next().unwrap_or(first).trim_end_matches(['.', ' ']);
    let hint = HINTS.iter().find(|(sign, _)| cause.contains(sign)).map(|(_, hint)| format!(" ({hint})"));
    cause.to_owned() + &hint.unwrap_or_default()
}
