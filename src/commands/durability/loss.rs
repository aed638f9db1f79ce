//! `peertide durability mttdl` and `repair`.

use super::figure::figure;
use crate::flags::share;
use crate::terminal::{Terminal, paragraph, table, warn};
use crate::usage::usage;
use peertide_durability::{loss_during_repair, mttdl, neighbourhood_needed};
use peertide_report::text::or_missing;
use peertide_trace::{Rate, Size, Span};
use serde_json::json;

#[derive(clap::Args)]
pub struct MttdlArgs {
    /// The peers in the system
    #[arg(long, value_name = "N")]
    peers: usize,
    /// The blocks that they store, such as 100000 or 1e5
    #[arg(long, value_name = "N", value_parser = count)]
    blocks: u64,
    /// Fragments needed to read a block
    #[arg(long, value_name = "N")]
    data: usize,
    /// Extra fragments
    #[arg(long, value_name = "N")]
    parity: usize,
    /// The chance that a peer fails in one step, which is the time that a repair takes
    #[arg(long, value_name = "SHARE", value_parser = share)]
    failure_probability: f64,
}

fn count(text: &str) -> Result<u64, &'static str> {
    let whole =
        text.parse::<f64>().ok().filter(|number| (0.0..1e19).contains(number) && number.fract() == 0.0);
    whole.map(|number| number as u64).ok_or("give a whole number")
}

pub fn run_mttdl(args: &MttdlArgs, terminal: Terminal) -> anyhow::Result<()> {
    let found =
        mttdl(args.peers, args.blocks, args.data, args.parity, args.failure_probability).map_err(usage)?;
    warn(&found.warnings);
    terminal.show(&found, || {
        let rows = [("buddy", found.buddy), ("chain", found.chain), ("global", found.global)].map(|(name, steps)| {
            let figures = [steps.exact, Some(steps.approximate), steps.fundamental_matrix];
            [name.to_owned()].into_iter().chain(figures.map(|value| or_missing(value, figure)))
        });
        vec![
            table(&["Placement", "Exact", "Approximate", "Fundamental matrix"], rows),
            paragraph("Mean steps between losses. All three lose as much data in the long run: the rarer a loss, the larger it is."),
        ]
    })
}

#[derive(clap::Args)]
pub struct RepairArgs {
    /// Fragments needed to read a block
    #[arg(long, value_name = "N")]
    data: usize,
    /// Extra fragments
    #[arg(long, value_name = "N")]
    parity: usize,
    /// Repair starts when this many are missing
    #[arg(long, value_name = "N", default_value_t = 1)]
    threshold: usize,
    /// The mean time until a peer fails
    #[arg(long, value_name = "DURATION")]
    peer_lifetime: Span,
    /// The time from the start of a repair until it is done
    #[arg(long, value_name = "DURATION")]
    repair_time: Span,
    /// What each peer stores, for the neighbourhood
    #[arg(long, value_name = "SIZE", requires = "upload")]
    stored: Option<Size>,
    /// Each peer's upload, for the neighbourhood
    #[arg(long, value_name = "RATE", requires = "stored")]
    upload: Option<Rate>,
    /// The time in which the neighbourhood should repair a failed peer's blocks
    #[arg(long, value_name = "DURATION", default_value = "1h")]
    step: Span,
}

pub fn run_repair(args: &RepairArgs, terminal: Terminal) -> anyhow::Result<()> {
    let &RepairArgs { data, parity, threshold, .. } = args;
    if !(1..=parity).contains(&threshold) {
        return Err(
            usage(format!("threshold is {threshold}, and must be from 1 to the parity of {parity}")).into()
        );
    }
    if [args.step, args.peer_lifetime].contains(&Span::ZERO)
        || args.upload.is_some_and(|it| it.bits_per_second() == 0)
    {
        return Err(usage("--peer-lifetime, --upload and --step must be above zero").into());
    }
    let risk =
        loss_during_repair(data, parity - threshold, args.repair_time / args.peer_lifetime).map_err(usage)?;
    let neighbourhood = args.stored.zip(args.upload).map(|(stored, upload)| {
        let bytes_a_step = upload.bits_per_second() as f64 / 8.0 * (args.step / Span::SECOND);
        (neighbourhood_needed(stored.bytes() as f64, bytes_a_step, threshold) as usize)
            .max(data.saturating_add(parity))
    });
    let warnings = Vec::from_iter((risk.approximate < 0.9 * risk.exact).then_some(
        "the paper's formula leaves out further failures, and needs a repair far shorter than a peer's lifetime",
    ));
    warn(&warnings);
    terminal.show(
        &json!({ "loss_during_repair": risk, "neighbourhood": neighbourhood, "warnings": warnings }),
        || {
            let rows = [
                ("Chance of loss during a repair", Some(figure(risk.exact))),
                ("By the paper's formula", Some(figure(risk.approximate))),
                ("Neighbourhood needed", neighbourhood.map(|peers| format!("{peers} peers"))),
            ];
            vec![table(&[], rows.into_iter().filter_map(|(name, value)| Some([name.to_owned(), value?])))]
        },
    )
}
