//! The flags that narrow a trace to part of its time or of its peers.

use crate::Usage;
use crate::terminal::note;
use crate::workload::share;
use anyhow::{bail, ensure};
use peertide_analyzer::{availability, mask_faults, prober_faults, ring_position};
use peertide_trace::{Peer, Span, Time, Trace, Window, Zone};

#[derive(clap::Args, PartialEq)]
#[command(next_help_heading = "Part of the trace")]
pub struct Selection {
    /// Keep this time only. Each end is a date, a time since the trace's start, or empty: 7d..14d, 2024-03-01..
    #[arg(long, value_name = "FROM..TO")]
    window: Option<String>,
    /// Keep peers that are up at least this share of the time
    #[arg(long, value_name = "SHARE", value_parser = share)]
    min_availability: Option<f64>,
    /// Keep peers in these countries
    #[arg(long, value_delimiter = ',', value_name = "CODES")]
    country: Vec<String>,
    /// Keep so many peers, or such a share of them (0.1 or 10%), chosen at random
    #[arg(long, value_name = "N|SHARE", value_parser = sample)]
    sample: Option<Sample>,
    /// Decides which peers --sample keeps
    #[arg(long, value_name = "N", default_value_t = 1)]
    sample_seed: u64,
    /// Make unknown the mass departures that reverse at once, which are probably the prober's faults
    #[arg(long)]
    mask_outages: bool,
    /// The share of the online peers that such a departure takes [default: 0.4]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub fault_share: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Sample {
    Count(usize),
    Share(f64),
}

fn sample(text: &str) -> Result<Sample, &'static str> {
    text.parse()
        .map(Sample::Count)
        .or_else(|_| share(text).map(Sample::Share))
        .map_err(|_| "write a number of peers, or a share such as 0.1")
}

impl Selection {
    pub fn narrows(&self) -> bool {
        let Self { window, min_availability, country, sample, mask_outages, .. } = self;
        window.is_some()
            || min_availability.is_some()
            || !country.is_empty()
            || sample.is_some()
            || *mask_outages
    }

    pub fn apply(&self, mut trace: Trace, zone: &Zone) -> anyhow::Result<Trace> {
        // Before any narrowing, which would hide how many peers left together.
        if self.mask_outages {
            let faults = prober_faults(&trace, self.fault_share);
            mask_faults(&mut trace, &faults);
            note(format_args!("probable faults of the prober, made unknown: {}", faults.len()));
        }
        if let Some(text) = &self.window {
            let (length, window) =
                (trace.window().length().to_rounded_string(), parse_window(text, &trace, zone)?);
            ensure!(
                trace.crop(window),
                "--window {text} holds none of the trace, which lasts {length}; see `peertide info`"
            );
        }

        let (all, window) = (trace.peers().len(), trace.window());
        if !self.country.is_empty() {
            ensure!(
                trace.peers().iter().any(|peer| peer.attributes.country.is_some()),
                "the trace has no countries; leave out --country"
            );
            trace.retain(|peer| {
                self.country.iter().any(|code| {
                    peer.attributes.country.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(code))
                })
            });
        }
        if let Some(least) = self.min_availability {
            trace.retain(|peer| availability(peer, window).is_some_and(|it| it >= least));
        }
        if let Some(sample) = self.sample {
            // By the hash of the id, so that the choice does not depend on the order of the file.
            let lot = |peer: &Peer| ring_position(self.sample_seed, peer.id().as_bytes());
            let mut lots: Vec<_> = trace.peers().iter().map(lot).collect();
            lots.sort_unstable();
            let first_left_out = lots.get(match sample {
                Sample::Count(count) => count,
                Sample::Share(share) => (share * lots.len() as f64).round() as usize,
            });
            trace.retain(|peer| first_left_out.is_none_or(|&limit| lot(peer) < limit));
        }
        match trace.peers().len() {
            0 => bail!("none of the {all} peers is left; loosen --country, --min-availability or --sample"),
            kept if kept < all => note(format_args!("peers kept: {kept} of {all}")),
            _ => {}
        }
        Ok(trace)
    }
}

fn parse_window(text: &str, trace: &Trace, zone: &Zone) -> anyhow::Result<Window> {
    let (from, to) = text
        .split_once("..")
        .ok_or_else(|| Usage::of("--window is FROM..TO, such as 7d..14d or 2024-03-01..2024-04-01"))?;
    let edge = |text: &str, otherwise: Time| match (text.trim(), text.parse::<Span>()) {
        ("", _) => Ok(otherwise),
        (_, Ok(offset)) => Ok(trace.window().start + offset),
        (date, Err(_)) => {
            let time = zone
                .parse_time(date)
                .map_err(|cause| Usage::of(format_args!("--window: {cause}, or as a duration such as 7d")))?;
            ensure!(
                trace.wall_clock,
                "the trace has no wall clock; give --window in time since its start, such as 7d..14d"
            );
            Ok(time)
        }
    };
    Ok(Window::new(edge(from, trace.window().start)?, edge(to, trace.window().end)?))
}
