//! Quantities that are written with a unit: `5m`, `400kB`, `6kbit/s`.

use super::error::{ParseError, quoted};
use std::fmt;

/// How one kind of quantity is spelled.
pub(crate) struct Units {
    /// Used for printing, largest first. The last is worth 1.
    pub canonical: &'static [(&'static str, u64)],
    pub also_read: &'static [(&'static str, u64)],
    pub examples: &'static str,
    pub largest: f64,
}

/// Leaves room to add several quantities without overflow.
pub(crate) const LARGEST: f64 = 3.2e17;

impl Units {
    pub fn parse(&self, text: &str) -> Result<u64, ParseError> {
        let refuse = |why: &str| ParseError(format!("{} {why}; write {}", quoted(text), self.examples));
        let trimmed = text.trim();
        let digits = trimmed.find(|c: char| !c.is_ascii_digit() && c != '.');
        let (number, unit) = trimmed.split_at(digits.unwrap_or(trimmed.len()));
        let amount: f64 = number.parse().map_err(|_| refuse("does not start with a positive number"))?;
        let scale = match unit.trim_start() {
            "" if amount == 0.0 => 1,
            "" => return Err(refuse("has no unit")),
            unit => {
                let mut known = self.canonical.iter().chain(self.also_read);
                known.find(|(name, _)| *name == unit).ok_or_else(|| refuse("has an unknown unit"))?.1
            }
        };
        let value = amount * scale as f64;
        if value > self.largest {
            return Err(refuse("is too large"));
        }
        if amount > 0.0 && value < 0.5 {
            return Err(refuse("is too small"));
        }
        Ok(number.parse::<u64>().map_or(value.round() as u64, |whole| whole * scale))
    }

    /// Prints in the largest unit that loses nothing.
    pub fn print(&self, value: u64, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.canonical.iter().find(|(_, scale)| value > 0 && value.is_multiple_of(*scale)) {
            Some((name, scale)) => out.pad(&format!("{}{name}", value / scale)),
            None => out.pad("0"),
        }
    }
}

macro_rules! written_in {
    ($type:ty, $units:expr) => {
        impl std::str::FromStr for $type {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                $units.parse(text).map(Self)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                $units.print(self.0, out)
            }
        }

        $crate::serde_as_text!($type);
    };
}

/// An amount of data. `kB` to `EB` are decimal, and `KiB` to `EiB` are binary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size(u64);

const SIZES: Units = Units {
    canonical: &[
        ("EB", 1_000_000_000_000_000_000),
        ("PB", 1_000_000_000_000_000),
        ("TB", 1_000_000_000_000),
        ("GB", 1_000_000_000),
        ("MB", 1_000_000),
        ("kB", 1_000),
        ("B", 1),
    ],
    also_read: &[
        ("KB", 1_000),
        ("KiB", 1 << 10),
        ("MiB", 1 << 20),
        ("GiB", 1 << 30),
        ("TiB", 1 << 40),
        ("PiB", 1 << 50),
        ("EiB", 1 << 60),
    ],
    examples: "a size such as 400kB, 20MB or 4GiB",
    // Stored files have signed numbers.
    largest: 9e18,
};
written_in!(Size, SIZES);

impl Size {
    /// So many bytes.
    pub const fn from_bytes(bytes: u64) -> Self {
        Self(bytes)
    }

    /// The size in bytes.
    pub const fn bytes(self) -> u64 {
        self.0
    }
}

/// A bandwidth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rate(u64);

const RATES: Units = Units {
    canonical: &[("Gbit/s", 1_000_000_000), ("Mbit/s", 1_000_000), ("kbit/s", 1_000), ("bit/s", 1)],
    also_read: &[
        ("Gbps", 1_000_000_000),
        ("Mbps", 1_000_000),
        ("kbps", 1_000),
        ("GB/s", 8_000_000_000),
        ("MB/s", 8_000_000),
        ("kB/s", 8_000),
        ("KB/s", 8_000),
        ("B/s", 8),
    ],
    examples: "a rate such as 6kbit/s, 10Mbit/s or 1MB/s",
    largest: LARGEST,
};
written_in!(Rate, RATES);

impl Rate {
    /// So many bits a second.
    pub const fn from_bits_per_second(bits: u64) -> Self {
        Self(bits)
    }

    /// The rate in bits a second.
    pub const fn bits_per_second(self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Span;

    #[test]
    fn units_scale_as_documented() {
        assert_eq!("400kB".parse(), Ok(Size::from_bytes(400_000)));
        assert_eq!("1.5 KiB".parse(), Ok(Size::from_bytes(1536)));
        assert_eq!(
            ["3PB", "2.5 EB"].map(str::parse),
            [3, 2500].map(|it| Ok(Size::from_bytes(it * 10_u64.pow(15))))
        );
        assert_eq!("6kbit/s".parse(), Ok(Rate::from_bits_per_second(6000)));
        assert_eq!("1kB/s".parse(), Ok(Rate::from_bits_per_second(8000)));
        assert_eq!("1y".parse(), Ok(Span::DAY * 365));
        assert_eq!("0.5h".parse(), Ok(Span::MINUTE * 30));
    }

    #[test]
    fn printing_loses_nothing() {
        for micros in [0, 1, 1500, 90_000_000, 86_400_000_000, 300_000_000_000_000_001] {
            let span = Span::from_micros(micros);
            assert_eq!(span.to_string().parse(), Ok(span));
        }
        assert_eq!((Span::DAY * 90).to_string(), "90d");
    }

    #[test]
    fn refusals_name_the_cause() {
        for (text, cause) in [
            ("5", "no unit"),
            ("5 fortnights", "unknown unit"),
            ("-5m", "positive number"),
            ("", "positive number"),
            ("99999999y", "too large"),
            ("0.0000001ms", "too small"),
        ] {
            let message = text.parse::<Span>().unwrap_err().to_string();
            assert!(message.contains(cause) && message.contains("5m"), "{message}");
        }
    }
}
