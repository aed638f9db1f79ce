//! `peertide scenarios`.

use crate::terminal::{Terminal, table};
use clap::builder::PossibleValuesParser;
use peertide_scenario::{BuiltInScenario, built_in_scenarios};
use serde::Serialize;

#[derive(clap::Args)]
pub struct Args {
    /// Print this scenario as TOML, to save and edit
    #[arg(value_parser = PossibleValuesParser::new(built_in_scenarios().iter().map(|it| it.name)), hide_possible_values = true)]
    name: Option<String>,
}

#[derive(Serialize)]
struct Listing {
    scenarios: Vec<BuiltInScenario>,
}

pub fn run(args: Args, terminal: Terminal) -> anyhow::Result<()> {
    let mut listing = Listing { scenarios: built_in_scenarios() };
    listing.scenarios.retain(|it| args.name.as_ref().is_none_or(|wanted| wanted == it.name));
    terminal.show(&listing, || match &listing.scenarios[..] {
        [only] => vec![only.toml.trim_end().to_owned()],
        all => {
            vec![table(&[], all.iter().map(|it| [it.name.to_owned(), textwrap::fill(&it.description, 72)]))]
        }
    })
}
