//! The peers and repairs of a lifetime chain: from flags, and what they leave open from a preset or a model.

use crate::Usage;
use crate::presets::{self, Sampling};
use anyhow::Context;
use clap::builder::PossibleValuesParser;
use peertide_analyzer::{Distribution, Episode, Family, FitOptions, fit_lengths};
use peertide_durability::LifetimeModel;
use peertide_trace::Span;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Peers and repair")]
pub struct PeerFlags {
    /// The mean session, or WEIGHT:MEAN for each phase, such as 0.592:0.094h,0.408:3.704h
    #[arg(long, value_name = "PHASES", value_delimiter = ',', value_parser = phase)]
    on_time: Option<Vec<(f64, f64)>>,
    /// The mean absence
    #[arg(long, value_name = "DURATION")]
    off_time: Option<Span>,
    /// The chance that a peer comes back with its fragment [default: the preset's or model's, or else 1]
    #[arg(long, value_name = "SHARE", value_parser = crate::workload::share)]
    persistence: Option<f64>,
    /// centralized (all missing fragments at once) or distributed (one at a time)
    #[arg(long, value_name = "SCHEME", default_value = "centralized", value_parser = ["centralized", "distributed"], hide_possible_values = true)]
    repair: String,
    /// The mean repair, or one for each number missing, such as 20m,25m,30m [default: the preset's, or else 30m]
    #[arg(long, value_name = "DURATIONS", value_delimiter = ',')]
    repair_time: Option<Vec<Span>>,
    /// A built-in population of one class
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(presets::names()), hide_possible_values = true)]
    preset: Option<String>,
    /// A model that `fit -o` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "preset")]
    pub model: Option<PathBuf>,
    /// Refit their sessions with so many phases [default: their own, or 3 for another family]
    #[arg(long, value_name = "N", conflicts_with = "on_time")]
    phases: Option<usize>,
}

fn phase(text: &str) -> Result<(f64, f64), String> {
    let (weight, mean) = text.split_once(':').unwrap_or(("1", text));
    let weight = weight
        .trim()
        .parse()
        .map_err(|_| format!("{weight:?} is not a weight; write a phase as 0.4:3.7h"))?;
    Ok((weight, mean.trim().parse::<Span>().map_err(|cause| cause.to_string())?.hours()))
}

impl PeerFlags {
    /// With one parity fragment.
    pub fn model(&self, data: usize, warnings: &mut Vec<String>) -> anyhow::Result<LifetimeModel> {
        let sampling =
            Sampling { preset: self.preset.clone(), model: self.model.clone(), ..Sampling::default() };
        let (churn, paper) =
            if sampling.is_given() { sampling.one_class(warnings)? } else { Default::default() };
        let lacks = |flag| Usage(format!("give {flag}, or a --preset or --model that has it"));
        let (uptime, downtime) = churn.map_or((None, None), |churn| (churn.uptime, churn.downtime));
        let on_time = match &self.on_time {
            Some(phases) => phases.clone(),
            None => self.phases_of(&uptime.ok_or_else(|| lacks("--on-time"))?, warnings)?,
        };
        let distributed = self.repair == "distributed";
        let usual = paper
            .as_ref()
            .map_or(Span::MINUTE * 30, |it| if distributed { it.distributed } else { it.centralized });
        let repair_hours =
            self.repair_time.as_deref().unwrap_or(&[usual]).iter().map(|time| time.hours()).collect();
        let mut model = LifetimeModel::new(data, 1, on_time, repair_hours);
        model.distributed = distributed;
        let returning = downtime.as_ref().map_or(1.0, |outages| 1.0 - outages.permanent_fraction());
        model.persistence = self.persistence.or(paper.map(|it| it.persistence)).unwrap_or(returning);
        if model.persistence != 0.0 {
            let own = downtime.as_ref().map(Distribution::mean_hours).filter(|mean| mean.is_finite());
            model.off_hours = self.off_time.map(Span::hours).or(own).ok_or_else(|| lacks("--off-time"))?;
            if self.off_time.is_none() && downtime.is_some_and(|it| it.family() != Family::Exponential) {
                warnings.push("the chain takes absences as exponential, and keeps only their mean".into());
            }
        }
        Ok(model)
    }

    fn phases_of(
        &self,
        sessions: &Distribution,
        warnings: &mut Vec<String>,
    ) -> anyhow::Result<Vec<(f64, f64)>> {
        if let Some(own) = sessions.phases().filter(|own| self.phases.is_none_or(|count| count == own.len()))
        {
            return Ok(own);
        }
        let mut options = FitOptions::default();
        (options.families, options.phases) = (vec![Family::Hyperexponential], Some(self.phases.unwrap_or(3)));
        let fits = fit_lengths(sessions.quantiles(4000), Vec::new(), Episode::Uptime, &options)
            .map_err(Usage::of)?;
        let phases =
            fits.best().phases().context("the sessions have no hyper-exponential fit; give --on-time")?;
        warnings.push(format!(
            "the {} sessions are replaced by {} exponential phases, whose curve is within {:.3} of theirs",
            sessions.family(),
            phases.len(),
            fits.models[0].ks_distance
        ));
        Ok(phases)
    }
}
