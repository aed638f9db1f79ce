//! The flags that `replay` has and `study` has not.

use super::values::{set, share};
use peertide_replay::{Curve, Maintenance, Queue, Reconstruction, Repair, Settings, Sizing, Transfers};
use peertide_trace::Span;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Redundancy and repair")]
pub struct RepairFlags {
    /// Fragments needed to read an object; 1 is replication [default: 1]
    #[arg(long, value_name = "N")]
    data: Option<usize>,
    /// Extra fragments [default: 2]
    #[arg(long, value_name = "N")]
    parity: Option<usize>,
    /// Instead of --parity: use the least parity that gives this availability in the training part
    #[arg(long, value_name = "SHARE", conflicts_with = "parity")]
    availability_goal: Option<f64>,
    /// How --availability-goal finds the parity: binomial, or formula for the equations of Yang et al. [default: binomial]
    #[arg(long, value_name = "WAY")]
    sizing: Option<Sizing>,
    /// Repair starts when this many fragments are thought to be missing [default: 1]
    #[arg(long, value_name = "N")]
    threshold: Option<usize>,
    /// How to repair: centralized (all missing fragments at once) or distributed (one at a time) [default: centralized]
    #[arg(long, value_name = "SCHEME")]
    repair: Option<Repair>,
    /// Who makes the fragments: new-holder, internal or external [default: new-holder]
    #[arg(long, value_name = "WHO")]
    reconstruction: Option<Reconstruction>,
    /// Which repair gets a busy link: fifo or most-endangered [default: fifo]
    #[arg(long, value_name = "ORDER")]
    queue: Option<Queue>,
    /// Has no effect: with exact or budget, every transfer is timed exactly
    #[arg(long, value_name = "WAY")]
    transfers: Option<Transfers>,
    /// reactive repairs what is missing; proactive lets idle peers make copies until they are full [default: reactive]
    #[arg(long, value_name = "KIND")]
    maintenance: Option<Maintenance>,
    /// Repair from a whole copy that is kept aside
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    copy_aside: Option<bool>,
    /// Store a new object for each that is lost
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    replace_lost: Option<bool>,
    /// At the start, also give fragments to peers that are away
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    place_on_absent: Option<bool>,
    /// The number of peers among which the placements pat, best and most-available choose [default: 15]
    #[arg(long, value_name = "N")]
    candidates: Option<usize>,
    /// The placement pat skips peers that are online together with the owner for at most this share of the time [default: 0.01]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    similarity: Option<f64>,
    /// The length of a slot in the weekly tables [default: 1h]
    #[arg(long, value_name = "DURATION")]
    slot: Option<Span>,
    /// How Protector learns F(d), the chance that a peer away for d is gone: empirical, exponential or fitted [default: empirical]
    #[arg(long, value_name = "FORM")]
    permanence: Option<Curve>,
    /// Learn F(d) again this often [default: never]
    #[arg(long, value_name = "DURATION")]
    refresh_every: Option<Span>,
    /// Also run a range of timeouts and oracle codes, and compare costs at equal availability
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    trade_off: Option<bool>,
    /// The chance that a returning peer still has its fragments [default: 1]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    persistence: Option<f64>,
    /// Requests to read an object, for the service availability [default: 0]
    #[arg(long, value_name = "N")]
    reads_per_day: Option<f64>,
    /// The mean length of a read; a peer then serves only as many at once as its upload allows
    #[arg(long, value_name = "DURATION")]
    read_time: Option<Span>,
    /// The exponent of Zipf's law by which reads favour some objects [default: 0.8]
    #[arg(long, value_name = "EXPONENT")]
    popularity: Option<f64>,
    /// Time that is replayed before scoring starts [default: 0]
    #[arg(long, value_name = "DURATION")]
    warm_up: Option<Span>,
}

impl RepairFlags {
    pub fn apply_to(self, settings: &mut Settings) {
        let code = [
            (self.data, settings.data),
            (self.parity, settings.parity),
            (self.threshold, settings.threshold),
        ];
        if code.iter().any(|(flag, own)| flag.is_some_and(|it| it != *own))
            || self.availability_goal.is_some()
        {
            settings.repair_to = None;
        }
        set(&mut settings.data, self.data);
        set(&mut settings.parity, self.parity);
        set(&mut settings.availability_goal, self.availability_goal.map(Some).or(self.parity.map(|_| None)));
        set(&mut settings.sizing, self.sizing);
        set(&mut settings.threshold, self.threshold);
        set(&mut settings.repair, self.repair);
        set(&mut settings.reconstruction, self.reconstruction);
        set(&mut settings.queue, self.queue);
        set(&mut settings.transfers, self.transfers);
        set(&mut settings.maintenance, self.maintenance);
        set(&mut settings.copy_aside, self.copy_aside);
        set(&mut settings.replace_lost, self.replace_lost);
        set(&mut settings.permanence, self.permanence);
        set(&mut settings.refresh_every, self.refresh_every.map(Some));
        set(&mut settings.trade_off, self.trade_off);
        set(&mut settings.persistence, self.persistence);
        set(&mut settings.reads_per_day, self.reads_per_day);
        set(&mut settings.read_time, self.read_time.map(Some));
        set(&mut settings.popularity, self.popularity);
        set(&mut settings.place_on_absent, self.place_on_absent);
        set(&mut settings.candidates, self.candidates);
        set(&mut settings.similarity, self.similarity);
        set(&mut settings.slot, self.slot);
        set(&mut settings.warm_up, self.warm_up);
    }
}
