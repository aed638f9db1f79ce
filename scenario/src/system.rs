//! A real storage system on given peers: its rules that apply to them, and the lines that set it up.

use crate::error::Result;
use crate::scenario::Scenario;
use peertide_planner::{Adjustable, Candidate, SystemRules, Targets};
use peertide_replay::policy::DetectionDelay;
use peertide_replay::{Churn, Settings};
use peertide_trace::{Span, attribute_name};

pub(crate) struct System {
    name: String,
    pub description: Option<String>,
    /// Its defaults.
    pub settings: Settings,
    rules: SystemRules,
}

impl System {
    pub fn open(name: &str) -> Result<Self> {
        let scenario = Scenario::of_system(name)?;
        let settings = scenario.variants()?.swap_remove(0).settings;
        let rules = scenario.system.expect("each system's file has its table");
        Ok(Self { name: name.into(), description: scenario.description, settings, rules })
    }

    /// Gives the targets the system's rules, but for those that the user's settings replace. From the settings it removes
    /// the system's own rules on attributes that no peer has, and returns a warning for each such spread.
    pub fn apply(&self, churn: Churn<'_>, settings: &mut Settings, targets: &mut Targets) -> Vec<String> {
        let (Self { name: system, settings: own, .. }, mut rules) = (self, self.rules.clone());
        let is_own_spread = settings.spread == own.spread;
        rules.fill.take_if(|_| (settings.objects, settings.object_size) != (own.objects, own.object_size));
        rules.loosens_spread &= is_own_spread;
        targets.system = Some(rules);
        let is_lacking = |name: &str| churn.domains(name, system).is_err();
        settings
            .wait_for_domain
            .take_if(|name| own.wait_for_domain.as_ref() == Some(name) && is_lacking(name));
        let lacking = settings.spread.extract_if(.., |limit| is_own_spread && is_lacking(limit.attribute()));
        let warning = |name: &str| {
            format!(
                "{system} spreads fragments by {name}, which no peer of this trace has, so each peer counts as a {name} of its own; add \
                 it with --peer-table, or name another attribute with --spread"
            )
        };
        lacking.map(|limit| warning(limit.attribute())).collect()
    }

    /// A plan keeps a detector that the user has named. And a system's failure domain holds one fragment of an object.
    pub fn limit_search(&self, settings: &mut Settings, targets: &mut Targets) -> Result<()> {
        if let Some(rules) = targets.system.as_mut().filter(|_| settings.detectors != self.settings.detectors)
        {
            rules.can_change.retain(|it| *it != Adjustable::Timeout);
        }
        for name in targets.survive.iter().filter(|_| self.rules.can_change.contains(&Adjustable::Spread)) {
            if settings.spread.iter().all(|limit| limit.attribute() != attribute_name(name)) {
                settings.spread.push(name.parse()?);
            }
        }
        Ok(())
    }

    pub fn configuration(&self, churn: Churn<'_>, design: &Candidate) -> Vec<String> {
        let Settings { data, parity, threshold, spread, .. } = &design.settings;
        let width = data + parity;
        let seconds = match design.settings.detectors[0].detection_delay() {
            DetectionDelay::Timeout(delay) => delay / Span::SECOND,
            _ => 0.0,
        };
        let domains = |name: &&str| churn.domains(name, "--spread").map_or(0, |it| it.values.len());
        let single = spread.iter().filter(|it| it.most() == 1).map(|it| it.attribute());
        // The name goes into a shell's command.
        let is_plain = |name: &&str| name.chars().all(|it| it.is_ascii_alphanumeric() || "-_".contains(it));
        let domain = single.filter(is_plain).min_by_key(domains).unwrap_or("host");
        let groups = design.settings.placement_groups.unwrap_or(1) as f64;
        let values = [
            ("data", data.to_string()),
            ("parity", parity.to_string()),
            ("width", width.to_string()),
            ("quorum", design.settings.quorum.map_or(*data, |it| it.fragments(*data, width)).to_string()),
            ("repair_at", (width - threshold).to_string()),
            // The share of the parity that is left, rounded up so that a repair starts there.
            ("health", format!("{}", (1e3 * (parity - threshold) as f64 / *parity as f64).ceil() / 1e3)),
            ("domain", domain.to_owned()),
            ("groups", groups.log2().round().exp2().to_string()),
            ("timeout_seconds", format!("{seconds:.0}")),
            // Sia gives a host up after two failed scans, and HDFS after two rechecks and ten heartbeats of three seconds.
            ("scan_seconds", format!("{:.0}", seconds / 1.5)),
            ("recheck_milliseconds", format!("{:.0}", 500.0 * (seconds - 30.0).max(0.0))),
        ];
        let text = values.iter().fold(self.rules.configuration.clone(), |text, (name, value)| {
            text.replace(&format!("{{{name}}}"), value)
        });
        let is_set = |name: &str, most| {
            name == domain && most == 1 && self.rules.configuration.contains("{domain}")
                || self.settings.spread.iter().any(|own| own.attribute() == name && (most >= own.most()))
        };
        let unset = spread.iter().filter(|it| !is_set(it.attribute(), it.most()));
        let notes = unset
            .map(|limit| format!("# The plan also has the spread {limit}, which these lines do not set up."));
        text.lines().map(str::to_owned).chain(notes).collect()
    }
}
