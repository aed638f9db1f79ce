//! Parsers of values that several flags take.

use clap::builder::{PathBufValueParser, TypedValueParser};
use std::path::{Path, PathBuf};

/// Replaces a setting if its flag was given.
pub fn set<T>(setting: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *setting = value;
    }
}

/// Parses a fraction, or a percentage.
pub fn share(text: &str) -> Result<f64, &'static str> {
    // By its exponent, 99.9% is exactly what 0.999 is.
    let value =
        text.strip_suffix('%').map_or_else(|| text.parse(), |percent| format!("{percent}e-2").parse());
    value
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("write a share from 0 to 1, such as 0.99 or 99%")
}

/// Parses the name of an output file, in which `-` is standard output.
pub fn output_file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| if path == Path::new("-") { "/dev/stdout".into() } else { path })
}

/// A value, or the word `none`.
#[derive(Clone)]
pub struct OrNone<T>(pub Option<T>);

impl<T: std::str::FromStr> std::str::FromStr for OrNone<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        (text != "none").then(|| text.parse()).transpose().map(Self)
    }
}
