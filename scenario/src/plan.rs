//! Makes a plan, and writes the scenario that reruns its answer.

use crate::error::{Error, Result};
use crate::json::to_json;
use crate::observer::{Observer, warn};
use crate::output::Folder;
use crate::scenario::Variant;
use crate::scenario_file::ScenarioFile;
use crate::source::ChurnSource;
use crate::system::System;
use peertide_planner::{Plan, Progress, StudyOptions, Targets, plan_with};
use peertide_replay::Settings;
use peertide_report::plan::frontier_svg;
use serde::Serialize;
use std::path::PathBuf;

/// `peertide plan`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PlanJob {
    /// The churn.
    pub source: ChurnSource,
    /// What to meet.
    pub targets: Targets,
    /// The policies to try, and the workload.
    pub settings: Settings,
    /// The folder for scenario.toml, results.json and frontier.svg.
    pub output: PathBuf,
    system: Option<String>,
}

impl Default for PlanJob {
    fn default() -> Self {
        Self {
            source: ChurnSource::default(),
            targets: Targets::default(),
            settings: StudyOptions::default().replay,
            output: "peertide-plan".into(),
            system: None,
        }
    }
}

/// What a [`PlanJob`] found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Planned {
    /// The file that reruns the answer.
    pub scenario: String,
    /// For a system: the commands or the lines of its configuration that set the recommendation up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub configuration: Vec<String>,
    /// The answer, and what else was weighed.
    #[serde(flatten)]
    pub plan: Plan,
}

impl PlanJob {
    /// Starts from the settings of one of [`system_names`](crate::system_names), and searches only what it can be set to do.
    pub fn for_system(name: &str) -> Result<Self> {
        let mut settings = System::open(name)?.settings;
        // The plan chooses the width, and repairs restore all of it.
        settings.repair_to = None;
        Ok(Self { settings, system: Some(name.into()), ..Self::default() })
    }

    /// Checks the settings and the output before it reads.
    pub fn run(&self, observer: &dyn Observer) -> Result<Planned> {
        let mut settings = self.settings.clone();
        self.targets.check().map_err(Error::usage)?;
        settings.check().map_err(Error::usage)?;
        let origin = self.source.origin(&Variant::default())?;
        let folder = Folder::plan(
            &self.output,
            ["results.json", "frontier.svg"],
            &self.source.reading.inputs(origin.inputs()),
        )?;
        let file = ScenarioFile::plan(&self.output, &origin, &self.source.reading, settings.duration)?;
        ensure!(!file.is_taken(), "{} was not written by a plan; choose another output", file.path.display());

        let loaded = self.source.load(&origin, &mut settings, observer)?;
        let (system, mut targets) =
            (self.system.as_deref().map(System::open).transpose()?, self.targets.clone());
        let mut lacking = Vec::new();
        if let Some(system) = &system {
            lacking = system.apply(loaded.churn(), &mut settings, &mut targets);
            system.limit_search(&mut settings, &mut targets)?;
        }
        let (report, is_interrupted) =
            (|done, total| observer.progress(done, total), || observer.is_interrupted());
        let outcome =
            plan_with(loaded.churn(), &targets, &settings, &Progress::new(&report, &is_interrupted));
        let mut plan = outcome.map_err(Error::of_planner)?;
        plan.warnings.splice(..0, lacking);
        let configuration = system
            .as_ref()
            .zip(plan.recommendation.as_ref())
            .map(|(system, it)| system.configuration(loaded.churn(), it));
        plan.confidence.assumptions.extend(system.and_then(|it| it.description));
        warn(observer, &plan.warnings);
        let planned = Planned {
            scenario: file.path.display().to_string(),
            configuration: configuration.unwrap_or_default(),
            plan,
        };
        if planned.plan.interrupted {
            return Ok(planned);
        }
        let (json, figure) = (to_json(&planned)?, frontier_svg(&planned.plan));
        folder.write([&|out| out.write_all(json.as_bytes()), &|out| out.write_all(figure.as_bytes())])?;
        file.write(Some(&planned.plan), loaded.churn(), observer)?;
        Ok(planned)
    }
}
