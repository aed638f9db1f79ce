//! One file a paper: its experiments as command lines, and its figures as printed.

mod caron;
mod dandoush;
mod song;
mod tung;
mod yang;

use super::lab::Lab;

pub struct Paper {
    pub name: &'static str,
    pub authors: &'static str,
    pub title: &'static str,
    pub notes: &'static [&'static str],
    pub run: fn(&mut Lab) -> anyhow::Result<()>,
}

pub const PAPERS: [Paper; 5] = [song::PAPER, yang::PAPER, caron::PAPER, dandoush::PAPER, tung::PAPER];
