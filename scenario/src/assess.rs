//! Assesses one design, which may come from a scenario.

use crate::error::{Error, Result};
use crate::observer::{Observer, warn};
use crate::scenario::Scenario;
use crate::source::ChurnSource;
use peertide_planner::{Assessment, Progress, Targets, assess_with};
use peertide_replay::{Churn, Settings};

/// `peertide assess`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct AssessJob {
    /// The name of a built-in scenario, or a TOML file. Of several variants or policies, the first that can be run is taken.
    pub scenario: Option<String>,
    /// One of [`system_names`](crate::system_names), in place of a scenario. It is judged against the default targets if there
    /// are no others, and the result has the cheapest change that meets them.
    pub system: Option<String>,
    /// The churn, in place of the scenario's.
    pub source: ChurnSource,
    /// What to judge the design against, if anything.
    pub targets: Option<Targets>,
}

impl AssessJob {
    /// `adjust` changes the settings, as flags do. Without a scenario they start as the defaults, with the detector `protector`.
    pub fn run(&self, adjust: impl FnOnce(&mut Settings), observer: &dyn Observer) -> Result<Assessment> {
        let scenario = match (&self.system, &self.scenario) {
            (Some(_), Some(_)) => return Err(Error::usage("give a system or a scenario, but not both")),
            (Some(name), None) => Scenario::of_system(name)?,
            (None, name) => name.as_deref().map(Scenario::open).transpose()?.unwrap_or_default(),
        };
        let mut variants = scenario.variants()?;
        let (has_several, mut variant) = (variants.len() > 1, variants.swap_remove(0));
        if let Some(name) = variant.name.as_ref().filter(|_| has_several) {
            observer.warn(&format!(
                "the scenario has several variants, of which the first, {name:?}, is assessed"
            ));
        }
        let settings = &mut variant.settings;
        if settings.detectors == Settings::default().detectors {
            settings.detectors = vec!["protector".parse()?];
        }
        settings.detectors.sort_by_key(|detector| detector.is_oracle() || detector.is_best_timeout());
        settings.detectors.truncate(1);
        settings.placements.truncate(1);
        let own = settings.clone();
        adjust(settings);
        settings.check().map_err(Error::usage)?;
        self.targets.iter().try_for_each(Targets::check).map_err(Error::usage)?;

        let origin = self.source.origin(&variant)?;
        let loaded = self.source.load(&origin, &mut variant.settings, observer)?;
        let (churn, settings) = (loaded.churn(), &mut variant.settings);
        let report = |done, total| observer.progress(done, total);
        let progress = Progress::new(&report, &|| false);
        let mut assessment = match &self.system {
            None => assess_with(churn, settings, self.targets.as_ref(), false, &progress)
                .map_err(Error::of_planner)?,
            Some(name) => {
                let mut targets = self.targets.clone().unwrap_or_default();
                targets.system = scenario.system.clone();
                if (settings.objects, settings.object_size) != (own.objects, own.object_size) {
                    targets.system.iter_mut().for_each(|system| system.fill = None);
                }
                let is_loose = scenario.system.as_ref().is_some_and(|it| it.loosens_spread);
                let lacking = fit_domains(name, churn, settings, (&own, is_loose))?;
                let outcome = assess_with(churn, settings, Some(&targets), true, &progress);
                let mut assessment = outcome.map_err(Error::of_planner)?;
                assessment.warnings.splice(..0, lacking);
                assessment
            }
        };
        assessment.confidence.assumptions.extend(scenario.description.filter(|_| self.system.is_some()));
        warn(observer, &assessment.warnings);
        Ok(assessment)
    }
}

/// Leaves out the system's own rules on attributes that no peer has, and widens its limits if it does so itself. Returns
/// a warning for each limit.
fn fit_domains(
    system: &str,
    churn: Churn<'_>,
    settings: &mut Settings,
    (own, is_loose): (&Settings, bool),
) -> Result<Vec<String>> {
    settings
        .wait_for_domain
        .take_if(|name| own.wait_for_domain.as_ref() == Some(name) && churn.domains(name, system).is_err());
    let (mut warnings, width) = (Vec::new(), settings.data + settings.parity);
    if settings.spread != own.spread {
        return Ok(warnings);
    }
    for limit in std::mem::take(&mut settings.spread) {
        let name = limit.attribute();
        let Ok(domains) = churn.domains(name, system) else {
            warnings.push(format!(
                "{system} spreads fragments by {name}, which no peer of this trace has, so each peer counts as a {name} of its own; add \
                 it with --peer-table, or name another attribute with --spread"
            ));
            continue;
        };
        let fitting = (limit.most()..=width).find(|&most| is_loose && domains.capacity(most) >= width);
        settings.spread.push(format!("{name}:{}", fitting.unwrap_or(limit.most())).parse()?);
    }
    Ok(warnings)
}
