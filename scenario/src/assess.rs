//! Assesses one design, which may come from a scenario.

use crate::error::{Error, Result};
use crate::observer::{Observer, warn};
use crate::scenario::Scenario;
use crate::source::ChurnSource;
use crate::system::System;
use peertide_planner::{Assessment, Progress, Targets, assess_with};
use peertide_replay::Settings;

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
        adjust(settings);
        settings.check().map_err(Error::usage)?;
        self.targets.iter().try_for_each(Targets::check).map_err(Error::usage)?;

        let origin = self.source.origin(&variant)?;
        let loaded = self.source.load(&origin, &mut variant.settings, observer)?;
        let (churn, settings) = (loaded.churn(), &mut variant.settings);
        let report = |done, total| observer.progress(done, total);
        let progress = Progress::new(&report, &|| false);
        let (system, mut targets) =
            (self.system.as_deref().map(System::open).transpose()?, self.targets.clone());
        let lacking = system.as_ref().map(|it| it.apply(churn, settings, targets.get_or_insert_default()));
        let outcome = assess_with(churn, settings, targets.as_ref(), system.is_some(), &progress);
        let mut assessment = outcome.map_err(Error::of_planner)?;
        assessment.warnings.splice(..0, lacking.unwrap_or_default());
        assessment.confidence.assumptions.extend(system.and_then(|it| it.description));
        warn(observer, &assessment.warnings);
        Ok(assessment)
    }
}
