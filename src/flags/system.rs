//! The flags for what real storage systems do and the papers' do not.

use super::values::{OrNone, set, share};
use peertide_replay::{Quorum, Settings, SharedLink, Surplus};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "As real systems do")]
pub struct SystemFlags {
    /// When a holder returns whose fragment was replaced: keep both, drop-old or drop-new [default: keep]
    #[arg(long, value_name = "RULE")]
    surplus: Option<Surplus>,
    /// The fragments that a repair restores. A flag that changes a scenario's code or threshold resets it [default: all]
    #[arg(long, value_name = "N")]
    repair_to: Option<usize>,
    /// The fragments that must be online to serve an object: a number, data+1 or half [default: data]
    #[arg(long, value_name = "N")]
    quorum: Option<Quorum>,
    /// The objects share so many sets of holders, which are replayed in their place
    #[arg(long, value_name = "N")]
    placement_groups: Option<usize>,
    /// Rebuild a fragment only on the peer that replaces its holder
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    in_place: Option<bool>,
    /// The link that the peers of a domain share to all others, in each direction: rack=10Gbit/s. `none` lifts a scenario's
    #[arg(long, value_delimiter = ',', value_name = "ATTRIBUTE=RATE")]
    link: Option<Vec<OrNone<SharedLink>>>,
    /// No peer times out while its whole domain of this attribute is down. `none` lifts a scenario's rule
    #[arg(long, value_name = "ATTRIBUTE")]
    wait_for_domain: Option<String>,
    /// No peer times out while less than this share of the peers is left that have not [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    min_share_in: Option<f64>,
}

impl SystemFlags {
    pub fn apply_to(self, settings: &mut Settings) {
        set(&mut settings.surplus, self.surplus);
        set(&mut settings.repair_to, self.repair_to.map(Some));
        set(&mut settings.quorum, self.quorum.map(Some));
        set(&mut settings.placement_groups, self.placement_groups.map(Some));
        set(&mut settings.in_place, self.in_place);
        set(&mut settings.links, self.link.map(|links| links.into_iter().filter_map(|it| it.0).collect()));
        set(&mut settings.wait_for_domain, self.wait_for_domain.map(|name| (name != "none").then_some(name)));
        set(&mut settings.min_share_in, self.min_share_in.map(Some));
    }
}
