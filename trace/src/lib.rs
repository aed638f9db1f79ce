//! Availability traces: which peers were up, down or unobserved, and when.
//!
//! ```
//! use peertide_trace::{Peer, Span, State, Time, Trace, Window};
//!
//! let hour = |count| Time::ZERO + Span::HOUR * count;
//! let mut peer = Peer::new("laptop");
//! peer.record(Window::new(hour(0), hour(8)), State::Up);
//! peer.record(Window::new(hour(8), hour(20)), State::Down);
//! let trace = Trace::new(Window::new(hour(0), hour(24)), vec![peer]);
//!
//! let states: Vec<_> = trace.peers()[0].intervals(trace.window()).map(|it| it.state).collect();
//! assert_eq!(states, [State::Up, State::Down, State::Unknown]);
//! ```

mod combine;
mod error;
mod export;
mod input;
mod logs;
mod output;
mod peer;
pub mod probe_log;
mod records;
mod roster;
mod rows;
mod stored;
mod table;
mod time;
mod trace;
mod trace_table;
mod units;
mod zone;

pub use error::{Error, ParseError};
#[doc(hidden)]
pub use export::csv::spreadsheet_text;
pub use export::write;
#[doc(hidden)]
pub use input::Sheet;
pub use input::{
    DateOrder, DecimalMark, Format, Loaded, ReadOptions, RowsAre, TimeUnit, read, read_together,
};
#[doc(hidden)]
pub use output::is_stream;
pub use output::write_whole;
pub use peer::{Attributes, Interval, Peer, State};
#[doc(hidden)]
pub use stored::StoredTable;
pub use time::{Span, Time, Window};
pub use trace::Trace;
pub use units::{Rate, Size};
pub use zone::Zone;
