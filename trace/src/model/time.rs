//! Instants, spans and windows, in whole microseconds so that sums are exact.

use super::error::ParseError;
use super::units::{LARGEST, Units};
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, Sub};
use std::str::FromStr;

/// An instant on a trace's clock. With a wall clock, zero is the Unix epoch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Time(i64);

impl Time {
    /// The clock's origin.
    pub const ZERO: Self = Self(0);
    /// Files may hold times this far from zero: about 3,000 years.
    pub(crate) const LIMIT_MICROS: i64 = 100_000_000_000_000_000;

    /// So many microseconds after zero.
    pub const fn from_micros(micros: i64) -> Self {
        Self(micros)
    }

    /// Microseconds since zero.
    pub const fn micros(self) -> i64 {
        self.0
    }

    /// The instant read as wall-clock time, in RFC 3339 to the second: `2024-01-01T00:00:00Z`.
    pub fn to_utc_string(self) -> String {
        let seconds = self.0.div_euclid(Span::SECOND.0);
        jiff::Timestamp::from_second(seconds).map_or_else(|_| format!("{seconds} s"), |utc| utc.to_string())
    }

    /// Traces count from zero or from the Unix epoch, and none runs for decades, so a time between
    /// 1990 and 2100 is taken as Unix time.
    pub(crate) fn looks_like_unix_time(self) -> bool {
        (Self::ZERO + Span::YEAR * 20..Self::ZERO + Span::YEAR * 130).contains(&self)
    }

    pub(crate) fn checked(micros: i64) -> Option<Self> {
        (-Self::LIMIT_MICROS..=Self::LIMIT_MICROS).contains(&micros).then_some(Self(micros))
    }
}

/// A length of time, written as `500ms`, `30s`, `5m`, `12h`, `90d`, `2w` or `1y` (365 days).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Span(i64);

const SPANS: Units = Units {
    canonical: &[
        ("y", Span::YEAR.0 as u64),
        ("d", Span::DAY.0 as u64),
        ("h", Span::HOUR.0 as u64),
        ("m", Span::MINUTE.0 as u64),
        ("s", Span::SECOND.0 as u64),
        ("ms", 1_000),
        ("us", 1),
    ],
    also_read: &[("w", Span::WEEK.0 as u64), ("min", Span::MINUTE.0 as u64)],
    examples: "a duration such as 30s, 5m, 12h, 90d or 1y",
    largest: LARGEST,
};

#[allow(missing_docs, reason = "the names are the documentation")]
impl Span {
    pub const ZERO: Self = Self(0);
    pub const SECOND: Self = Self(1_000_000);
    pub const MINUTE: Self = Self(60 * Self::SECOND.0);
    pub const HOUR: Self = Self(60 * Self::MINUTE.0);
    pub const DAY: Self = Self(24 * Self::HOUR.0);
    pub const WEEK: Self = Self(7 * Self::DAY.0);
    pub const YEAR: Self = Self(365 * Self::DAY.0);
}

impl Span {
    /// So many microseconds.
    pub const fn from_micros(micros: i64) -> Self {
        Self(micros)
    }

    /// So many hours, to the nearest microsecond and at most some 3,000 years.
    #[inline]
    pub fn from_hours(hours: f64) -> Self {
        let micros = (hours * Self::HOUR.0 as f64).round() as i64;
        Self(micros.clamp(-Time::LIMIT_MICROS, Time::LIMIT_MICROS))
    }

    /// The length in microseconds.
    pub const fn micros(self) -> i64 {
        self.0
    }

    /// The length in hours.
    #[inline]
    pub fn hours(self) -> f64 {
        self / Self::HOUR
    }

    /// The length for a reader, in a fitting unit and to one decimal: `28.7 days`.
    pub fn to_rounded_string(self) -> String {
        let (amount, unit) =
            [(Self::DAY, "days"), (Self::HOUR, "h"), (Self::MINUTE, "min"), (Self::SECOND, "s")]
                .into_iter()
                .find(|&(length, _)| self >= if length == Self::DAY { length * 2 } else { length })
                .map(|(length, unit)| (self / length, unit))
                .unwrap_or((self.0 as f64 / 1e3, "ms"));
        format!("{} {unit}", (amount * 10.0).round() / 10.0)
    }
}

impl FromStr for Span {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        SPANS.parse(text).map(|micros| Self(micros as i64))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 0 {
            out.write_str("-")?;
        }
        SPANS.print(self.0.unsigned_abs(), out)
    }
}

crate::serde_as_text!(Span);

macro_rules! operator {
    ($trait:ident, $method:ident, $left:ty, $right:ty => $result:ident) => {
        impl $trait<$right> for $left {
            type Output = $result;

            #[inline]
            fn $method(self, other: $right) -> $result {
                $result(self.0.$method(other.0))
            }
        }
    };
}
operator!(Add, add, Time, Span => Time);
operator!(Sub, sub, Time, Span => Time);
operator!(Sub, sub, Time, Time => Span);
operator!(Add, add, Span, Span => Span);
operator!(Sub, sub, Span, Span => Span);

impl AddAssign for Span {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Mul<i64> for Span {
    type Output = Self;

    #[inline]
    fn mul(self, factor: i64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div<i64> for Span {
    type Output = Self;

    fn div(self, divisor: i64) -> Self {
        Self(self.0 / divisor)
    }
}

impl Div for Span {
    type Output = f64;

    #[inline]
    fn div(self, other: Self) -> f64 {
        self.0 as f64 / other.0 as f64
    }
}

/// The time from `start` up to, but not including, `end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Window {
    /// The first instant inside.
    pub start: Time,
    /// The first instant after.
    pub end: Time,
}

impl Window {
    /// From `start` to `end`.
    pub const fn new(start: Time, end: Time) -> Self {
        Self { start, end }
    }

    /// How long the window is.
    pub fn length(self) -> Span {
        self.end - self.start
    }

    /// The time that both hold, if there is any.
    #[doc(hidden)]
    pub fn intersection(self, other: Self) -> Option<Self> {
        Some(Self::new(self.start.max(other.start), self.end.min(other.end))).filter(|it| it.start < it.end)
    }

    /// The smallest window that holds both.
    #[doc(hidden)]
    pub fn hull(self, other: Option<Self>) -> Self {
        other.map_or(self, |other| Self::new(self.start.min(other.start), self.end.max(other.end)))
    }
}
