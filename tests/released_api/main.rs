//! Programs that were written against a release still compile. This test fails by not compiling.
//!
//! Each release has one file, which calls every function, names every field and variant, and implements every trait.

#![allow(
    dead_code,
    deprecated,
    unused_parens,
    clippy::all,
    reason = "the files are generated, and only compiled"
)]

#[rustfmt::skip]
mod ec4a0dc;
#[rustfmt::skip]
#[path = "209e189.rs"]
mod release_209e189;
