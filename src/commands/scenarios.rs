//! `peertide scenarios`.

use crate::scenario::{BUILT_IN, Scenario};
use crate::terminal::{Terminal, table};
use clap::builder::PossibleValuesParser;
use serde::Serialize;

#[derive(clap::Args)]
pub struct Args {
    /// Print this one's TOML, to save and edit
    #[arg(value_parser = PossibleValuesParser::new(BUILT_IN.iter().map(|(name, _)| *name)), hide_possible_values = true)]
    name: Option<String>,
}

#[derive(Serialize)]
struct Listed {
    name: &'static str,
    description: String,
    toml: &'static str,
}

#[derive(Serialize)]
struct Listing {
    scenarios: Vec<Listed>,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut scenarios = Vec::new();
    for &(name, toml) in
        BUILT_IN.iter().filter(|(name, _)| args.name.as_ref().is_none_or(|wanted| wanted == name))
    {
        scenarios.push(Listed {
            name,
            description: Scenario::open(name)?.description.unwrap_or_default(),
            toml,
        });
    }
    let listing = Listing { scenarios };
    terminal.show(&listing, || match &listing.scenarios[..] {
        [only] => vec![only.toml.trim_end().to_owned()],
        all => {
            vec![table(&[], all.iter().map(|it| [it.name.to_owned(), textwrap::fill(&it.description, 72)]))]
        }
    })
}
