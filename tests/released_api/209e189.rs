// Written by generate.py. Never edit it: if it no longer compiles, the released API is broken.

use peertide_analyzer as analyzer;
const _: () = {
    fn fields<'a>(analyzer::Analysis { trace: f0, sessions: f1, outages: f2, session_ccdf: f3, ttr_ccdf: f4, permanent_after: f5, permanent_fraction: f6, mttr_hours: f7, mttf_hours: f8, mean_lifetime_hours: f9, permanence_threshold_hours: f10, permanence: f11, downtime_fit: f12, weekly_availability: f13, availability_percentiles: f14, online: f15, classes: f16, countries: f17, prediction: f18, prober_faults: f19, bursts: f20, share_in_bursts: f21, attributes: f22, time_zone: f23, warnings: f24, .. }: analyzer::Analysis) { let _: analyzer::Summary = f0; let _: analyzer::EpisodeCounts = f1; let _: analyzer::EpisodeCounts = f2; let _: Vec<analyzer::CcdfPoint> = f3; let _: Vec<analyzer::CcdfPoint> = f4; let _: trace::Span = f5; let _: Option<f64> = f6; let _: Option<f64> = f7; let _: Option<f64> = f8; let _: Option<f64> = f9; let _: Option<f64> = f10; let _: Vec<analyzer::PermanencePoint> = f11; let _: Option<analyzer::Fits> = f12; let _: Vec<Option<f64>> = f13; let _: Vec<f64> = f14; let _: Vec<analyzer::OnlinePoint> = f15; let _: analyzer::PeerClasses = f16; let _: Vec<analyzer::Country> = f17; let _: Option<analyzer::Prediction> = f18; let _: Vec<analyzer::ProberFault> = f19; let _: Vec<analyzer::Burst> = f20; let _: Option<f64> = f21; let _: Vec<analyzer::AttributeCorrelation> = f22; let _: Option<String> = f23; let _: Vec<String> = f24; }
    fn traits<'a>(it: analyzer::Analysis) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::AnalysisOptions { at: f0, permanent_after: f1, pat: f2, neighbours: f3, fault_share: f4, .. }: analyzer::AnalysisOptions) { let _: Vec<trace::Span> = f0; let _: Option<trace::Span> = f1; let _: analyzer::PatOptions = f2; let _: Option<usize> = f3; let _: Option<f64> = f4; }
    fn traits<'a>(it: analyzer::AnalysisOptions) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::AttributeCorrelation { attribute: f0, domains: f1, peers_without_value: f2, largest: f3, largest_share: f4, effective_domains: f5, down_together: f6, down_together_shuffled: f7, times_likelier: f8, shuffled_range: f9, bursts: f10, .. }: analyzer::AttributeCorrelation) { let _: String = f0; let _: usize = f1; let _: usize = f2; let _: String = f3; let _: f64 = f4; let _: f64 = f5; let _: Option<f64> = f6; let _: Option<f64> = f7; let _: Option<f64> = f8; let _: Option<[f64; 2]> = f9; let _: usize = f10; }
    fn traits<'a>(it: analyzer::AttributeCorrelation) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::Burst { start_hours: f0, peers: f1, online: f2, attribute: f3, value: f4, peers_in_domain: f5, .. }: analyzer::Burst) { let _: f64 = f0; let _: usize = f1; let _: usize = f2; let _: Option<String> = f3; let _: Option<String> = f4; let _: Option<usize> = f5; }
    fn traits<'a>(it: analyzer::Burst) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn new<'a>(p0: &trace::Trace, p1: trace::Window, p2: &analyzer::PatOptions) { let _: Result<analyzer::Calendar, analyzer::Error> = analyzer::Calendar::new(p0, p1, p2); }
    fn pat<'a>(p0: &analyzer::Calendar, p1: impl IntoIterator<Item = &'a trace::Peer>) { let _: analyzer::Pat = analyzer::Calendar::pat(p0, p1); }
    fn traits<'a>(it: analyzer::Calendar) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::CcdfPoint { hours: f0, kaplan_meier: f1, interval: f2, completed: f3, .. }: analyzer::CcdfPoint) { let _: f64 = f0; let _: Option<f64> = f1; let _: Option<[f64; 2]> = f2; let _: Option<f64> = f3; }
    fn traits<'a>(it: analyzer::CcdfPoint) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::ChurnModel { uptime: f0, downtime: f1, trace_digest: f2, synthetic: f3, correlated: f4, .. }: analyzer::ChurnModel) { let _: Option<analyzer::Distribution> = f0; let _: Option<analyzer::Distribution> = f1; let _: Option<String> = f2; let _: Option<String> = f3; let _: Option<analyzer::Correlated> = f4; }
    fn new<'a>(p0: Option<analyzer::Distribution>, p1: Option<analyzer::Distribution>) { let _: analyzer::ChurnModel = analyzer::ChurnModel::new(p0, p1); }
    fn to_json<'a>(p0: &analyzer::ChurnModel) { let _: String = analyzer::ChurnModel::to_json(p0); }
    fn from_json<'a>(p0: &str) { let _: Result<analyzer::ChurnModel, analyzer::Error> = analyzer::ChurnModel::from_json(p0); }
    fn traits<'a>(it: analyzer::ChurnModel) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::Correlated { uptime: f0, downtime: f1, domains: f2, .. }: analyzer::Correlated) { let _: analyzer::Distribution = f0; let _: analyzer::Distribution = f1; let _: Vec<analyzer::DomainOutages> = f2; }
    fn traits<'a>(it: analyzer::Correlated) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::Country { country: f0, peers: f1, mean_availability: f2, .. }: analyzer::Country) { let _: Option<String> = f0; let _: usize = f1; let _: Option<f64> = f2; }
    fn traits<'a>(it: analyzer::Country) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn exponential<'a>(p0: f64) { let _: analyzer::Distribution = analyzer::Distribution::exponential(p0); }
    fn family<'a>(p0: &analyzer::Distribution) { let _: analyzer::Family = analyzer::Distribution::family(p0); }
    fn parameters<'a>(p0: &analyzer::Distribution) { let _: Vec<(String, f64)> = analyzer::Distribution::parameters(p0); }
    fn permanent_fraction<'a>(p0: &analyzer::Distribution) { let _: f64 = analyzer::Distribution::permanent_fraction(p0); }
    fn survival<'a>(p0: &analyzer::Distribution, p1: f64) { let _: f64 = analyzer::Distribution::survival(p0, p1); }
    fn permanence<'a>(p0: &analyzer::Distribution, p1: f64) { let _: f64 = analyzer::Distribution::permanence(p0, p1); }
    fn traits<'a>(it: analyzer::Distribution) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::DomainFit { outages: f0, outages_seen: f1, rate_interval: f2, peers_per_outage: f3, .. }: analyzer::DomainFit) { let _: analyzer::DomainOutages = f0; let _: usize = f1; let _: [f64; 2] = f2; let _: f64 = f3; }
    fn traits<'a>(it: analyzer::DomainFit) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::DomainOutages { attribute: f0, peers_per_domain: f1, outages_per_year: f2, share_affected: f3, downtime: f4, .. }: analyzer::DomainOutages) { let _: String = f0; let _: usize = f1; let _: f64 = f2; let _: f64 = f3; let _: analyzer::Distribution = f4; }
    fn traits<'a>(it: analyzer::DomainOutages) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: analyzer::Episode) { match it { analyzer::Episode::Uptime {  } => {  } analyzer::Episode::Downtime {  } => {  } } }
    fn traits<'a>(it: analyzer::Episode) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::EpisodeCounts { completed: f0, open: f1, already_begun: f2, .. }: analyzer::EpisodeCounts) { let _: usize = f0; let _: usize = f1; let _: usize = f2; }
    fn traits<'a>(it: analyzer::EpisodeCounts) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: analyzer::Error) { match it { analyzer::Error::TooLittleData { 0: f0 } => { let _: String = f0; } analyzer::Error::InvalidOption { 0: f0 } => { let _: String = f0; } analyzer::Error::InvalidModel { 0: f0 } => { let _: String = f0; } _ => {} } }
    fn traits<'a>(it: analyzer::Error) -> impl Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: analyzer::Family) { match it { analyzer::Family::Exponential {  } => {  } analyzer::Family::Hyperexponential {  } => {  } analyzer::Family::Weibull {  } => {  } analyzer::Family::Lognormal {  } => {  } analyzer::Family::Gamma {  } => {  } analyzer::Family::Pareto {  } => {  } _ => {} } }
    fn traits<'a>(it: analyzer::Family) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(analyzer::Fit { of: f0, distribution: f1, log_likelihood: f2, bic: f3, ks_distance: f4, observations: f5, resolution: f6, converged: f7, intervals: f8, .. }: analyzer::Fit) { let _: analyzer::Episode = f0; let _: analyzer::Distribution = f1; let _: f64 = f2; let _: f64 = f3; let _: f64 = f4; let _: usize = f5; let _: Option<trace::Span> = f6; let _: bool = f7; let _: std::collections::BTreeMap<String, [f64; 2]> = f8; }
    fn traits<'a>(it: analyzer::Fit) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::FitOptions { families: f0, phases: f1, naive: f2, resamples: f3, seed: f4, .. }: analyzer::FitOptions) { let _: Vec<analyzer::Family> = f0; let _: Option<usize> = f1; let _: bool = f2; let _: usize = f3; let _: u64 = f4; }
    fn traits<'a>(it: analyzer::FitOptions) -> impl Clone + Default + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::Fits { models: f0, warnings: f1, .. }: analyzer::Fits) { let _: Vec<analyzer::Fit> = f0; let _: Vec<String> = f1; }
    fn best<'a>(p0: &analyzer::Fits) { let _: &analyzer::Distribution = analyzer::Fits::best(p0); }
    fn traits<'a>(it: analyzer::Fits) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    const _: usize = analyzer::MOST_PHASES;
};
const _: () = {
    fn new<'a>(p0: &'a trace::Trace, p1: usize) { let _: analyzer::Neighbours<'a> = analyzer::Neighbours::new(p0, p1); }
    fn view_of<'a>(p0: &analyzer::Neighbours<'a>, p1: &trace::Peer) { let _: trace::Peer = analyzer::Neighbours::view_of(p0, p1); }
    fn traits<'a>(it: analyzer::Neighbours<'a>) -> impl Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::OnlinePoint { hours: f0, up: f1, unknown: f2, arrivals: f3, departures: f4, newcomers: f5, .. }: analyzer::OnlinePoint) { let _: f64 = f0; let _: f64 = f1; let _: f64 = f2; let _: usize = f3; let _: usize = f4; let _: usize = f5; }
    fn traits<'a>(it: analyzer::OnlinePoint) -> impl Clone + Default + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn online_counts<'a>(p0: &analyzer::Pat) { let _: &[f64] = analyzer::Pat::online_counts(p0); }
    fn verification_counts<'a>(p0: &analyzer::Pat) { let _: &[f64] = analyzer::Pat::verification_counts(p0); }
    fn availabilities<'a>(p0: &analyzer::Pat) { fn is<'a>(_: impl Iterator<Item = Option<f64>>) {} is(analyzer::Pat::availabilities(p0)) }
    fn mean_availability<'a>(p0: &analyzer::Pat) { let _: Option<f64> = analyzer::Pat::mean_availability(p0); }
    fn smoothed<'a>(p0: &analyzer::Pat) { fn is<'a>(_: impl Iterator<Item = f64>) {} is(analyzer::Pat::smoothed(p0)) }
    fn similarity<'a>(p0: &analyzer::Pat, p1: &analyzer::Pat) { let _: Option<f64> = analyzer::Pat::similarity(p0, p1); }
    fn traits<'a>(it: analyzer::Pat) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::PatOptions { slot: f0, daily: f1, zone: f2, half_life: f3, .. }: analyzer::PatOptions) { let _: trace::Span = f0; let _: bool = f1; let _: trace::Zone = f2; let _: Option<trace::Span> = f3; }
    fn hourly<'a>() { let _: analyzer::PatOptions = analyzer::PatOptions::hourly(); }
    fn slots<'a>(p0: &analyzer::PatOptions) { let _: Result<usize, analyzer::Error> = analyzer::PatOptions::slots(p0); }
    fn traits<'a>(it: analyzer::PatOptions) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::PeerClasses { server_like: f0, dynamic: f1, inactive: f2, unknown: f3, .. }: analyzer::PeerClasses) { let _: usize = f0; let _: usize = f1; let _: usize = f2; let _: usize = f3; }
    fn traits<'a>(it: analyzer::PeerClasses) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn learn<'a>(p0: &trace::Trace, p1: trace::Window, p2: trace::Span) { let _: analyzer::Permanence = analyzer::Permanence::learn(p0, p1, p2); }
    fn default_threshold<'a>(p0: trace::Span) { let _: trace::Span = analyzer::Permanence::default_threshold(p0); }
    fn is_supported<'a>(p0: &analyzer::Permanence) { let _: bool = analyzer::Permanence::is_supported(p0); }
    fn at<'a>(p0: &analyzer::Permanence, p1: trace::Span) { let _: f64 = analyzer::Permanence::at(p0, p1); }
    fn traits<'a>(it: analyzer::Permanence) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::PermanencePoint { hours: f0, empirical: f1, interval: f2, exponential: f3, fitted: f4, .. }: analyzer::PermanencePoint) { let _: f64 = f0; let _: Option<f64> = f1; let _: Option<[f64; 2]> = f2; let _: Option<f64> = f3; let _: Option<f64> = f4; }
    fn traits<'a>(it: analyzer::PermanencePoint) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn of<'a>(p0: impl Into<String>, p1: analyzer::ChurnModel) { let _: analyzer::Population = analyzer::Population::of(p0, p1); }
    fn sample<'a>(p0: &analyzer::Population, p1: usize, p2: trace::Span, p3: u64) { let _: Result<trace::Trace, analyzer::Error> = analyzer::Population::sample(p0, p1, p2, p3); }
    fn traits<'a>(it: analyzer::Population) -> impl Clone + Send + Sync + Unpin + serde::de::DeserializeOwned + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::Prediction { training_weeks: f0, scores: f1, .. }: analyzer::Prediction) { let _: i64 = f0; let _: Vec<analyzer::PredictionScore> = f1; }
    fn traits<'a>(it: analyzer::Prediction) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::PredictionScore { method: f0, accuracy: f1, brier: f2, brier_over_flat: f3, .. }: analyzer::PredictionScore) { let _: &'static str = f0; let _: f64 = f1; let _: f64 = f2; let _: [f64; 2] = f3; }
    fn traits<'a>(it: analyzer::PredictionScore) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::ProberFault { start_hours: f0, end_hours: f1, peers: f2, online: f3, .. }: analyzer::ProberFault) { let _: f64 = f0; let _: f64 = f1; let _: usize = f2; let _: usize = f3; }
    fn traits<'a>(it: analyzer::ProberFault) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(analyzer::Summary { peers: f0, sessions: f1, span_hours: f2, mean_availability: f3, unknown_fraction: f4, start: f5, resolution: f6, synthetic: f7, digest: f8, attributes: f9, attribute_digest: f10, .. }: analyzer::Summary) { let _: usize = f0; let _: usize = f1; let _: f64 = f2; let _: Option<f64> = f3; let _: f64 = f4; let _: Option<String> = f5; let _: Option<trace::Span> = f6; let _: Option<String> = f7; let _: String = f8; let _: Vec<String> = f9; let _: Option<String> = f10; }
    fn of<'a>(p0: &trace::Trace) { let _: analyzer::Summary = analyzer::Summary::of(p0); }
    fn traits<'a>(it: analyzer::Summary) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn analyze<'a>(p0: &trace::Trace, p1: &analyzer::AnalysisOptions) { let _: Result<analyzer::Analysis, analyzer::Error> = analyzer::analyze(p0, p1); }
};
const _: () = {
    fn availability<'a>(p0: &trace::Peer, p1: trace::Window) { let _: Option<f64> = analyzer::availability(p0, p1); }
};
const _: () = {
    fn fit<'a>(p0: &trace::Trace, p1: analyzer::Episode, p2: &analyzer::FitOptions) { let _: Result<analyzer::Fits, analyzer::Error> = analyzer::fit(p0, p1, p2); }
};
const _: () = {
    fn fit_lengths<'a>(p0: Vec<f64>, p1: Vec<f64>, p2: analyzer::Episode, p3: &analyzer::FitOptions) { let _: Result<analyzer::Fits, analyzer::Error> = analyzer::fit_lengths(p0, p1, p2, p3); }
};
const _: () = {
    fn mask_faults<'a>(p0: &mut trace::Trace, p1: &[analyzer::ProberFault]) { let _: () = analyzer::mask_faults(p0, p1); }
};
const _: () = {
    fn prober_faults<'a>(p0: &trace::Trace, p1: Option<f64>) { let _: Vec<analyzer::ProberFault> = analyzer::prober_faults(p0, p1); }
};

use peertide_crawler as crawler;
const _: () = {
    fn token<'a>(p0: &str) { let _: crawler::Credentials = crawler::Credentials::token(p0); }
    fn password<'a>(p0: &str, p1: &str) { let _: crawler::Credentials = crawler::Credentials::password(p0, p1); }
    fn from_file<'a>(p0: &std::path::Path) { let _: Result<crawler::Credentials, crawler::Error> = crawler::Credentials::from_file(p0); }
    fn traits<'a>(it: crawler::Credentials) -> impl Clone + Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn traits<'a>(it: crawler::Endpoint) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: crawler::Error) { match it { crawler::Error::InvalidSetting { 0: f0 } => { let _: String = f0; } crawler::Error::InvalidInput { 0: f0 } => { let _: String = f0; } crawler::Error::CannotRun { 0: f0 } => { let _: String = f0; } crawler::Error::Log { 0: f0 } => { let _: trace::Error = f0; } _ => {} } }
    fn traits<'a>(it: crawler::Error) -> impl From<trace::Error> + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
};
const _: () = {
    fn variants<'a>(it: crawler::Event) { match it { crawler::Event::Round { 0: f0 } => { let _: crawler::RoundStatus = f0; } crawler::Event::Warning { 0: f0 } => { let _: String = f0; } _ => {} } }
    fn traits<'a>(it: crawler::Event) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn traits<'a>(it: crawler::InfoHash) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(crawler::Outline { peers: f0, info_hashes: f1, trackers: f2, dht: f3, interval: f4, timeout: f5, rate: f6, concurrency: f7, capacity: f8, warnings: f9, .. }: crawler::Outline) { let _: usize = f0; let _: Vec<String> = f1; let _: Vec<String> = f2; let _: bool = f3; let _: trace::Span = f4; let _: trace::Span = f5; let _: u32 = f6; let _: u32 = f7; let _: usize = f8; let _: Vec<String> = f9; }
    fn traits<'a>(it: crawler::Outline) -> impl Clone + Default + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    async fn run<'a>(p0: crawler::Plan, p1: impl Future<Output = ()>, p2: impl Fn(crawler::Event) + Send + Sync + 'static) { let _: Result<(), crawler::Error> = crawler::Plan::run(p0, p1, p2).await; }
    fn new<'a>(p0: crawler::Settings) { let _: Result<crawler::Plan, crawler::Error> = crawler::Plan::new(p0); }
    fn outline<'a>(p0: &crawler::Plan) { let _: &crawler::Outline = crawler::Plan::outline(p0); }
    fn traits<'a>(it: crawler::Plan) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: crawler::ProbeKind) { match it { crawler::ProbeKind::BitTorrent {  } => {  } crawler::ProbeKind::Tcp {  } => {  } crawler::ProbeKind::Http {  } => {  } _ => {} } }
    fn traits<'a>(it: crawler::ProbeKind) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(crawler::PrometheusQuery { server: f0, query: f1, window: f2, credentials: f3, .. }: crawler::PrometheusQuery) { let _: String = f0; let _: String = f1; let _: trace::Window = f2; let _: Option<crawler::Credentials> = f3; }
    fn new<'a>(p0: impl Into<String>, p1: impl Into<String>, p2: trace::Window) { let _: crawler::PrometheusQuery = crawler::PrometheusQuery::new(p0, p1, p2); }
    async fn read<'a>(p0: &crawler::PrometheusQuery, p1: &trace::ReadOptions, p2: impl Fn(usize, usize)) { let _: Result<trace::Loaded, crawler::Error> = crawler::PrometheusQuery::read(p0, p1, p2).await; }
    fn traits<'a>(it: crawler::PrometheusQuery) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(crawler::RoundStatus { round: f0, start: f1, peers: f2, up: f3, down: f4, unknown: f5, outcomes: f6, faults: f7, .. }: crawler::RoundStatus) { let _: u64 = f0; let _: String = f1; let _: usize = f2; let _: usize = f3; let _: usize = f4; let _: usize = f5; let _: std::collections::BTreeMap<String, usize> = f6; let _: std::collections::BTreeMap<String, usize> = f7; }
    fn traits<'a>(it: crawler::RoundStatus) -> impl Clone + Default + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(crawler::Settings { output: f0, probe: f1, up_statuses: f2, peer_lists: f3, torrents: f4, magnets: f5, info_hash: f6, dht_bootstrap: f7, freeze: f8, interval: f9, timeout: f10, rounds: f11, rate: f12, concurrency: f13, fallback: f14, allow_private: f15, blocklists: f16, canaries: f17, geoip: f18, shard: f19, metrics: f20, .. }: crawler::Settings) { let _: std::path::PathBuf = f0; let _: crawler::ProbeKind = f1; let _: Option<crawler::Statuses> = f2; let _: Vec<std::path::PathBuf> = f3; let _: Vec<std::path::PathBuf> = f4; let _: Vec<String> = f5; let _: Option<crawler::InfoHash> = f6; let _: Vec<crawler::Endpoint> = f7; let _: bool = f8; let _: trace::Span = f9; let _: Option<trace::Span> = f10; let _: Option<std::num::NonZeroU64> = f11; let _: Option<std::num::NonZeroU32> = f12; let _: Option<std::num::NonZeroU32> = f13; let _: bool = f14; let _: bool = f15; let _: Vec<std::path::PathBuf> = f16; let _: Vec<crawler::Endpoint> = f17; let _: Vec<std::path::PathBuf> = f18; let _: Option<crawler::Shard> = f19; let _: Option<std::net::SocketAddr> = f20; }
    fn new<'a>(p0: impl Into<std::path::PathBuf>) { let _: crawler::Settings = crawler::Settings::new(p0); }
    fn traits<'a>(it: crawler::Settings) -> impl Clone + Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn traits<'a>(it: crawler::Shard) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn traits<'a>(it: crawler::Statuses) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};

use peertide_durability as durability;
const _: () = {
    fn fields<'a>(durability::ConvergencePoint { iterations: f0, worst_access: f1, fairness: f2, messages: f3, .. }: durability::ConvergencePoint) { let _: usize = f0; let _: f64 = f1; let _: f64 = f2; let _: u64 = f3; }
    fn traits<'a>(it: durability::ConvergencePoint) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: durability::Error) { match it { durability::Error::Invalid { 0: f0 } => { let _: String = f0; } _ => {} } }
    fn traits<'a>(it: durability::Error) -> impl Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(durability::GroupOptions { size: f0, method: f1, iterations: f2, seed: f3, .. }: durability::GroupOptions) { let _: usize = f0; let _: durability::Method = f1; let _: Option<usize> = f2; let _: u64 = f3; }
    fn traits<'a>(it: durability::GroupOptions) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(durability::Grouping { groups: f0, worst_access: f1, mean_access: f2, fairness: f3, worst_availability: f4, iterations: f5, swaps: f6, messages: f7, moved: f8, access: f9, convergence: f10, .. }: durability::Grouping) { let _: Vec<Vec<usize>> = f0; let _: f64 = f1; let _: f64 = f2; let _: f64 = f3; let _: f64 = f4; let _: usize = f5; let _: usize = f6; let _: u64 = f7; let _: usize = f8; let _: Vec<f64> = f9; let _: Vec<durability::ConvergencePoint> = f10; }
    fn traits<'a>(it: durability::Grouping) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(durability::Lifetime { mean_lifetime_hours: f0, mean_redundancy: f1, time_above_threshold: f2, redundancy_distribution: f3, .. }: durability::Lifetime) { let _: f64 = f0; let _: f64 = f1; let _: f64 = f2; let _: Vec<f64> = f3; }
    fn traits<'a>(it: durability::Lifetime) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(durability::LifetimeModel { data: f0, parity: f1, threshold: f2, on_time: f3, off_hours: f4, persistence: f5, distributed: f6, repair_hours: f7, .. }: durability::LifetimeModel) { let _: usize = f0; let _: usize = f1; let _: usize = f2; let _: Vec<(f64, f64)> = f3; let _: f64 = f4; let _: f64 = f5; let _: bool = f6; let _: Vec<f64> = f7; }
    fn new<'a>(p0: usize, p1: usize, p2: Vec<(f64, f64)>, p3: Vec<f64>) { let _: durability::LifetimeModel = durability::LifetimeModel::new(p0, p1, p2, p3); }
    fn states<'a>(p0: &durability::LifetimeModel) { let _: Result<usize, durability::Error> = durability::LifetimeModel::states(p0); }
    fn lifetime<'a>(p0: &durability::LifetimeModel) { let _: Result<durability::Lifetime, durability::Error> = durability::LifetimeModel::lifetime(p0); }
    fn survival<'a>(p0: &durability::LifetimeModel, p1: f64) { let _: Result<durability::Survival, durability::Error> = durability::LifetimeModel::survival(p0, p1); }
    fn stationary_distribution<'a>(p0: &durability::LifetimeModel) { let _: Result<Vec<f64>, durability::Error> = durability::LifetimeModel::stationary_distribution(p0); }
    fn mean_field_redundancy<'a>(p0: &durability::LifetimeModel) { let _: Option<f64> = durability::LifetimeModel::mean_field_redundancy(p0); }
    fn traits<'a>(it: durability::LifetimeModel) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: durability::Method) { match it { durability::Method::Random {  } => {  } durability::Method::Oblivious {  } => {  } durability::Method::Lsh {  } => {  } durability::Method::Sbh {  } => {  } durability::Method::DistributedSbh {  } => {  } durability::Method::HybridSbh { 0: f0 } => { let _: usize = f0; } durability::Method::Best {  } => {  } _ => {} } }
    fn traits<'a>(it: durability::Method) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(durability::Mttdl { buddy: f0, chain: f1, global: f2, warnings: f3, .. }: durability::Mttdl) { let _: durability::Steps = f0; let _: durability::Steps = f1; let _: durability::Steps = f2; let _: Vec<String> = f3; }
    fn traits<'a>(it: durability::Mttdl) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn of<'a>(p0: &[f64]) { let _: Result<durability::Remaining, durability::Error> = durability::Remaining::of(p0); }
    fn approximate_mode<'a>(p0: &[f64]) { let _: Result<usize, durability::Error> = durability::Remaining::approximate_mode(p0); }
    fn hybrid_mode<'a>(p0: &[f64], p1: usize) { let _: Result<usize, durability::Error> = durability::Remaining::hybrid_mode(p0, p1); }
    fn chances<'a>(p0: &durability::Remaining) { let _: &[f64] = durability::Remaining::chances(p0); }
    fn mode<'a>(p0: &durability::Remaining) { let _: usize = durability::Remaining::mode(p0); }
    fn median<'a>(p0: &durability::Remaining) { let _: usize = durability::Remaining::median(p0); }
    fn mean<'a>(p0: &durability::Remaining) { let _: f64 = durability::Remaining::mean(p0); }
    fn least_penalty<'a>(p0: &durability::Remaining, p1: impl Fn(f64) -> f64) { let _: usize = durability::Remaining::least_penalty(p0, p1); }
    fn traits<'a>(it: durability::Remaining) -> impl Clone + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(durability::RepairRisk { exact: f0, approximate: f1, .. }: durability::RepairRisk) { let _: f64 = f0; let _: f64 = f1; }
    fn traits<'a>(it: durability::RepairRisk) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(durability::Steps { exact: f0, approximate: f1, fundamental_matrix: f2, .. }: durability::Steps) { let _: Option<f64> = f0; let _: f64 = f1; let _: Option<f64> = f2; }
    fn traits<'a>(it: durability::Steps) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn is(it: durability::Stride) -> durability::ConvergencePoint { it }
};
const _: () = {
    fn fields<'a>(durability::Survival { survival: f0, loss_probability: f1, nines: f2, .. }: durability::Survival) { let _: f64 = f0; let _: f64 = f1; let _: f64 = f2; }
    fn traits<'a>(it: durability::Survival) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn new<'a>(p0: f64, p1: u64, p2: f64) { let _: Result<durability::User, durability::Error> = durability::User::new(p0, p1, p2); }
    fn traits<'a>(it: durability::User) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn access_probability<'a>(p0: &[durability::User]) { let _: f64 = durability::access_probability(p0); }
};
const _: () = {
    fn data_availability<'a>(p0: &[durability::User]) { let _: f64 = durability::data_availability(p0); }
};
const _: () = {
    fn erlang_b<'a>(p0: u64, p1: f64) { let _: f64 = durability::erlang_b(p0, p1); }
};
const _: () = {
    fn fairness<'a>(p0: impl IntoIterator<Item = f64>) { let _: f64 = durability::fairness(p0); }
};
const _: () = {
    fn form_groups<'a>(p0: &[durability::User], p1: &[Vec<usize>], p2: &durability::GroupOptions) { let _: Result<durability::Grouping, durability::Error> = durability::form_groups(p0, p1, p2); }
};
const _: () = {
    fn fragments_by_formula<'a>(p0: usize, p1: f64, p2: f64) { let _: Option<f64> = durability::fragments_by_formula(p0, p1, p2); }
};
const _: () = {
    fn fragments_needed<'a>(p0: usize, p1: f64, p2: f64, p3: usize) { let _: Option<usize> = durability::fragments_needed(p0, p1, p2, p3); }
};
const _: () = {
    fn loss_during_repair<'a>(p0: usize, p1: usize, p2: f64) { let _: Result<durability::RepairRisk, durability::Error> = durability::loss_during_repair(p0, p1, p2); }
};
const _: () = {
    fn mttdl<'a>(p0: usize, p1: u64, p2: usize, p3: usize, p4: f64) { let _: Result<durability::Mttdl, durability::Error> = durability::mttdl(p0, p1, p2, p3, p4); }
};
const _: () = {
    fn neighbourhood_needed<'a>(p0: f64, p1: f64, p2: usize) { let _: f64 = durability::neighbourhood_needed(p0, p1, p2); }
};

use peertide_planner as planner;
const _: () = {
    fn fields<'a>(planner::Assessment { confidence: f0, design: f1, targets: f2, change: f3, peers: f4, trace: f5, warnings: f6, .. }: planner::Assessment) { let _: planner::Confidence = f0; let _: planner::Candidate = f1; let _: Option<planner::Targets> = f2; let _: Option<planner::Change> = f3; let _: planner::Peers = f4; let _: analyzer::Summary = f5; let _: Vec<String> = f6; }
    fn traits<'a>(it: planner::Assessment) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::AtBandwidth { is_answer: f0, code: f1, cap_kbit_s: f2, replay: f3, .. }: planner::AtBandwidth) { let _: bool = f0; let _: String = f1; let _: f64 = f2; let _: replay::Score = f3; }
    fn traits<'a>(it: planner::AtBandwidth) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Backtest { code: f0, placement: f1, detector: f2, searched_hours: f3, tested_hours: f4, availability: f5, loss_per_year: f6, storage_overhead: f7, upload_kbit_s: f8, meets_targets: f9, misses: f10, .. }: planner::Backtest) { let _: planner::Code = f0; let _: String = f1; let _: String = f2; let _: f64 = f3; let _: f64 = f4; let _: planner::Figure = f5; let _: planner::Figure = f6; let _: planner::Figure = f7; let _: planner::Figure = f8; let _: bool = f9; let _: Vec<&'static str> = f10; }
    fn traits<'a>(it: planner::Backtest) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Candidate { code: f0, placement: f1, detector: f2, availability: f3, loss_per_year: f4, storage_overhead: f5, upload_kbit_s: f6, stress: f7, meets_targets: f8, misses: f9, loss_rests_on_model: f10, worst_day_share: f11, disagreements: f12, replay: f13, objects_replayed: f14, periods: f15, model: f16, settings: f17, .. }: planner::Candidate) { let _: planner::Code = f0; let _: String = f1; let _: String = f2; let _: planner::Figure = f3; let _: planner::Figure = f4; let _: planner::Figure = f5; let _: planner::Figure = f6; let _: Vec<replay::DomainLoss> = f7; let _: bool = f8; let _: Vec<&'static str> = f9; let _: bool = f10; let _: Option<f64> = f11; let _: Vec<String> = f12; let _: replay::Score = f13; let _: usize = f14; let _: planner::Periods = f15; let _: planner::Forecast = f16; let _: replay::Settings = f17; }
    fn traits<'a>(it: planner::Candidate) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Change { flags: f0, design: f1, .. }: planner::Change) { let _: String = f0; let _: planner::Candidate = f1; }
    fn traits<'a>(it: planner::Change) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Code { data: f0, parity: f1, threshold: f2, .. }: planner::Code) { let _: usize = f0; let _: usize = f1; let _: usize = f2; }
    fn traits<'a>(it: planner::Code) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Confidence { evidence: f0, evidence_reasons: f1, would_help: f2, assumptions: f3, .. }: planner::Confidence) { let _: planner::Strength = f0; let _: Vec<String> = f1; let _: Vec<String> = f2; let _: Vec<String> = f3; }
    fn traits<'a>(it: planner::Confidence) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: planner::Cost) { match it { planner::Cost::Both {  } => {  } planner::Cost::Storage {  } => {  } planner::Cost::Upload {  } => {  } _ => {} } }
    fn traits<'a>(it: planner::Cost) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Entry { rank: f0, data: f1, parity: f2, meets_goal: f3, score: f4, .. }: planner::Entry) { let _: Option<usize> = f0; let _: usize = f1; let _: usize = f2; let _: bool = f3; let _: replay::Score = f4; }
    fn storage_overhead<'a>(p0: &planner::Entry) { let _: f64 = planner::Entry::storage_overhead(p0); }
    fn code<'a>(p0: &planner::Entry) { let _: String = planner::Entry::code(p0); }
    fn traits<'a>(it: planner::Entry) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: planner::Error) { match it { planner::Error::InvalidGoal {  } => {  } planner::Error::InvalidTarget { 0: f0 } => { let _: &'static str = f0; } planner::Error::TooFewPeers {  } => {  } planner::Error::Model { 0: f0 } => { let _: durability::Error = f0; } planner::Error::Analysis { 0: f0 } => { let _: analyzer::Error = f0; } planner::Error::Replay { 0: f0 } => { let _: replay::Error = f0; } _ => {} } }
    fn traits<'a>(it: planner::Error) -> impl From<analyzer::Error> + From<durability::Error> + From<replay::Error> + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: planner::Evidence) { match it { planner::Evidence::Replay {  } => {  } planner::Evidence::Model {  } => {  } planner::Evidence::RareEvent {  } => {  } _ => {} } }
    fn traits<'a>(it: planner::Evidence) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Figure { value: f0, low: f1, high: f2, source: f3, is_bound: f4, .. }: planner::Figure) { let _: f64 = f0; let _: f64 = f1; let _: f64 = f2; let _: planner::Evidence = f3; let _: bool = f4; }
    fn traits<'a>(it: planner::Figure) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Forecast { code: f0, availability: f1, loss_per_year: f2, storage_overhead: f3, upload_kbit_s: f4, shortfalls_per_year: f5, .. }: planner::Forecast) { let _: planner::Code = f0; let _: f64 = f1; let _: f64 = f2; let _: f64 = f3; let _: f64 = f4; let _: f64 = f5; }
    fn traits<'a>(it: planner::Forecast) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::PeerLoad { rank: f0, stored_bytes: f1, sent_bytes: f2, .. }: planner::PeerLoad) { let _: usize = f0; let _: f64 = f1; let _: f64 = f2; }
    fn traits<'a>(it: planner::PeerLoad) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Peers { online: f0, availability: f1, on_hours: f2, off_hours: f3, permanent_fraction: f4, lifetime_hours: f5, doubt_hours: f6, repair_hours: f7, members: f8, departures_for_good: f9, unknown_fraction: f10, .. }: planner::Peers) { let _: usize = f0; let _: f64 = f1; let _: f64 = f2; let _: f64 = f3; let _: f64 = f4; let _: f64 = f5; let _: f64 = f6; let _: f64 = f7; let _: f64 = f8; let _: usize = f9; let _: f64 = f10; }
    fn traits<'a>(it: planner::Peers) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Periods { train: f0, warm_up: f1, scored: f2, .. }: planner::Periods) { let _: trace::Span = f0; let _: trace::Span = f1; let _: trace::Span = f2; }
    fn traits<'a>(it: planner::Periods) -> impl Clone + Copy + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Plan { targets: f0, confidence: f1, recommendation: f2, nearest: f3, interrupted: f4, unconfirmed: f5, backtest: f6, frontier: f7, finalists: f8, screened: f9, peers: f10, trace: f11, warnings: f12, .. }: planner::Plan) { let _: planner::Targets = f0; let _: planner::Confidence = f1; let _: Option<planner::Candidate> = f2; let _: Option<planner::Candidate> = f3; let _: bool = f4; let _: Option<planner::Candidate> = f5; let _: Option<planner::Backtest> = f6; let _: Vec<planner::Candidate> = f7; let _: Vec<planner::Candidate> = f8; let _: Vec<planner::Forecast> = f9; let _: planner::Peers = f10; let _: analyzer::Summary = f11; let _: Vec<String> = f12; }
    fn answer<'a>(p0: &planner::Plan) { let _: Option<&planner::Candidate> = planner::Plan::answer(p0); }
    fn traits<'a>(it: planner::Plan) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: planner::Strength) { match it { planner::Strength::None {  } => {  } planner::Strength::Weak {  } => {  } planner::Strength::Sufficient {  } => {  } _ => {} } }
    fn traits<'a>(it: planner::Strength) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Study { availability_goal: f0, results: f1, replays: f2, plan: f3, bandwidth: f4, load: f5, analysis: f6, uptime_fit: f7, warnings: f8, .. }: planner::Study) { let _: f64 = f0; let _: Vec<planner::Entry> = f1; let _: Vec<replay::Settings> = f2; let _: Option<planner::Plan> = f3; let _: Vec<planner::AtBandwidth> = f4; let _: Vec<planner::PeerLoad> = f5; let _: analyzer::Analysis = f6; let _: Option<analyzer::Fits> = f7; let _: Vec<String> = f8; }
    fn recommendation<'a>(p0: &planner::Study) { let _: Option<&planner::Entry> = planner::Study::recommendation(p0); }
    fn traits<'a>(it: planner::Study) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::StudyOptions { availability_goal: f0, replay: f1, targets: f2, zone: f3, .. }: planner::StudyOptions) { let _: f64 = f0; let _: replay::Settings = f1; let _: planner::Targets = f2; let _: trace::Zone = f3; }
    fn traits<'a>(it: planner::StudyOptions) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(planner::Targets { availability: f0, loss_per_year: f1, survive: f2, most_upload: f3, most_overhead: f4, most_fragments: f5, amount: f6, minimize: f7, .. }: planner::Targets) { let _: f64 = f0; let _: f64 = f1; let _: Vec<String> = f2; let _: Option<trace::Rate> = f3; let _: Option<f64> = f4; let _: usize = f5; let _: Option<trace::Size> = f6; let _: planner::Cost = f7; }
    fn check<'a>(p0: &planner::Targets) { let _: Result<(), planner::Error> = planner::Targets::check(p0); }
    fn traits<'a>(it: planner::Targets) -> impl Clone + Default + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn assess<'a>(p0: replay::Churn<'a>, p1: &replay::Settings, p2: Option<&planner::Targets>) { let _: Result<planner::Assessment, planner::Error> = planner::assess(p0, p1, p2); }
};
const _: () = {
    fn assess_and_improve<'a>(p0: replay::Churn<'a>, p1: &replay::Settings, p2: &planner::Targets) { let _: Result<planner::Assessment, planner::Error> = planner::assess_and_improve(p0, p1, p2); }
};
const _: () = {
    fn plan<'a>(p0: replay::Churn<'a>, p1: &planner::Targets, p2: &replay::Settings, p3: impl Fn(usize, usize) + Sync) { let _: Result<planner::Plan, planner::Error> = planner::plan(p0, p1, p2, p3); }
};
const _: () = {
    fn study<'a>(p0: &trace::Trace, p1: &planner::StudyOptions, p2: impl Fn(usize, usize) + Sync) { let _: Result<planner::Study, planner::Error> = planner::study(p0, p1, p2); }
};

#[cfg(feature = "sql")]
const _: () = {
use peertide_query as query;
const _: () = {
    fn variants<'a>(it: query::Cell) { match it { query::Cell::Null {  } => {  } query::Cell::Boolean { 0: f0 } => { let _: bool = f0; } query::Cell::Integer { 0: f0 } => { let _: i128 = f0; } query::Cell::Float { 0: f0 } => { let _: f64 = f0; } query::Cell::Text { 0: f0 } => { let _: String = f0; } _ => {} } }
    fn traits<'a>(it: query::Cell) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn add<'a>(p0: &mut query::Database, p1: &str, p2: &std::path::Path) { let _: Result<bool, query::Error> = query::Database::add(p0, p1, p2); }
    fn add_trace<'a>(p0: &mut query::Database, p1: &str, p2: &trace::Trace) { let _: Result<(), query::Error> = query::Database::add_trace(p0, p1, p2); }
    fn query<'a>(p0: &'a query::Database, p1: &str) { let _: Result<query::Query<'a>, query::Error> = query::Database::query(p0, p1); }
    fn synthetic<'a>(p0: &query::Database) { let _: Option<String> = query::Database::synthetic(p0); }
    fn traits<'a>(it: query::Database) -> impl Default + Send + Sync + Unpin { it }
};
const _: () = {
    fn variants<'a>(it: query::Error) { match it { query::Error::Statement { 0: f0 } => { let _: String = f0; } query::Error::Data { 0: f0 } => { let _: String = f0; } query::Error::File { 0: f0 } => { let _: trace::Error = f0; } _ => {} } }
    fn traits<'a>(it: query::Error) -> impl From<trace::Error> + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
};
const _: () = {
    fn columns<'a>(p0: &query::Query<'a>) { let _: Vec<&str> = query::Query::columns(p0); }
    fn rows<'a>(p0: &query::Query<'a>, p1: usize) { let _: Result<Vec<Vec<query::Cell>>, query::Error> = query::Query::rows(p0, p1); }
    fn write_csv<'a>(p0: &query::Query<'a>, p1: &std::path::Path) { let _: Result<usize, query::Error> = query::Query::write_csv(p0, p1); }
    fn write_parquet<'a>(p0: &query::Query<'a>, p1: &std::path::Path) { let _: Result<usize, query::Error> = query::Query::write_parquet(p0, p1); }
    fn traits<'a>(it: query::Query<'a>) -> impl Send + Sync + Unpin { it }
};
};

use peertide_replay as replay;
const _: () = {
    fn fields<'a>(replay::Access { measured: f0, formula: f1, worst_measured: f2, worst_formula: f3, .. }: replay::Access) { let _: f64 = f0; let _: f64 = f1; let _: f64 = f2; let _: f64 = f3; }
    fn traits<'a>(it: replay::Access) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::Baseline { availability: f0, load_skew: f1, .. }: replay::Baseline) { let _: f64 = f0; let _: Option<f64> = f1; }
    fn traits<'a>(it: replay::Baseline) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Cap) { match it { replay::Cap::Unlimited {  } => {  } replay::Cap::Rate { 0: f0 } => { let _: trace::Rate = f0; } replay::Cap::Trace {  } => {  } replay::Cap::Varied { 0: f0 } => { let _: replay::Spread<trace::Rate> = f0; } _ => {} } }
    fn traits<'a>(it: replay::Cap) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: replay::Capacity) { match it { replay::Capacity::Unlimited {  } => {  } replay::Capacity::Size { 0: f0 } => { let _: trace::Size = f0; } replay::Capacity::Trace {  } => {  } replay::Capacity::Varied { 0: f0 } => { let _: replay::Spread<trace::Size> = f0; } _ => {} } }
    fn traits<'a>(it: replay::Capacity) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: replay::Churn<'a>) { match it { replay::Churn::Recorded { 0: f0 } => { let _: &'a trace::Trace = f0; } replay::Churn::Generated { 0: f0, 1: f1 } => { let _: &'a analyzer::Population = f0; let _: usize = f1; } _ => {} } }
    fn summary<'a>(p0: replay::Churn<'a>, p1: &replay::Settings) { let _: Result<analyzer::Summary, replay::Error> = replay::Churn::summary(p0, p1); }
    fn traits<'a>(it: replay::Churn<'a>) -> impl Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::Control { kbit_s: f0, takeovers: f1, fragments_forgotten: f2, .. }: replay::Control) { let _: f64 = f0; let _: usize = f1; let _: usize = f2; }
    fn traits<'a>(it: replay::Control) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Curve) { match it { replay::Curve::Empirical {  } => {  } replay::Curve::Exponential {  } => {  } replay::Curve::Fitted {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Curve) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::CurvePoint { placement: f0, detector: f1, parity: f2, availability: f3, repairs_per_object_day: f4, upload_kbit_s: f5, .. }: replay::CurvePoint) { let _: replay::Placement = f0; let _: replay::Detector = f1; let _: usize = f2; let _: f64 = f3; let _: f64 = f4; let _: f64 = f5; }
    fn traits<'a>(it: replay::CurvePoint) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn new<'a>(p0: &str, p1: impl replay::policy::DetectorFactory + 'static) { let _: Result<replay::Detector, replay::Error> = replay::Detector::new(p0, p1); }
    fn is_oracle<'a>(p0: &replay::Detector) { let _: bool = replay::Detector::is_oracle(p0); }
    fn needs<'a>(p0: &replay::Detector) { let _: &[replay::policy::Need] = replay::Detector::needs(p0); }
    fn detection_delay<'a>(p0: &replay::Detector) { let _: replay::policy::DetectionDelay = replay::Detector::detection_delay(p0); }
    fn traits<'a>(it: replay::Detector) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::DomainLoss { attribute: f0, value: f1, share_of_peers: f2, share_lost: f3, .. }: replay::DomainLoss) { let _: String = f0; let _: String = f1; let _: f64 = f2; let _: f64 = f3; }
    fn traits<'a>(it: replay::DomainLoss) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Error) { match it { replay::Error::InvalidSetting { 0: f0 } => { let _: String = f0; } replay::Error::UnfitTrace { 0: f0 } => { let _: String = f0; } replay::Error::InvalidPolicy { 0: f0 } => { let _: String = f0; } replay::Error::Interrupted {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Error) -> impl Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn traits<'a>(it: replay::Failure) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::ForecastScore { hours: f0, absences: f1, permanent_share: f2, brier_pooled: f3, brier_history: f4, .. }: replay::ForecastScore) { let _: f64 = f0; let _: usize = f1; let _: f64 = f2; let _: f64 = f3; let _: f64 = f4; }
    fn traits<'a>(it: replay::ForecastScore) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::Intervals { availability: f0, worst_availability: f1, service_availability: f2, loss_per_year: f3, mttdl_hours: f4, repair_hours: f5, repair_hours_p99: f6, upload_kbit_s: f7, upload_spread_kbit_s: f8, peak_upload_kbit_s: f9, repairs_per_object_day: f10, cost_over_oracle: f11, estimate_accuracy: f12, false_positives: f13, false_negatives: f14, mean_remaining: f15, storage_overhead: f16, .. }: replay::Intervals) { let _: [f64; 2] = f0; let _: Option<[f64; 2]> = f1; let _: Option<[f64; 2]> = f2; let _: [f64; 2] = f3; let _: [f64; 2] = f4; let _: Option<[f64; 2]> = f5; let _: Option<[f64; 2]> = f6; let _: [f64; 2] = f7; let _: [f64; 2] = f8; let _: [f64; 2] = f9; let _: [f64; 2] = f10; let _: Option<[f64; 2]> = f11; let _: [f64; 2] = f12; let _: [f64; 2] = f13; let _: [f64; 2] = f14; let _: [f64; 2] = f15; let _: [f64; 2] = f16; }
    fn traits<'a>(it: replay::Intervals) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Maintenance) { match it { replay::Maintenance::Reactive {  } => {  } replay::Maintenance::Proactive {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Maintenance) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn new<'a>(p0: &str, p1: impl replay::policy::PlacementFactory + 'static) { let _: Result<replay::Placement, replay::Error> = replay::Placement::new(p0, p1); }
    fn needs<'a>(p0: &replay::Placement) { let _: &[replay::policy::Need] = replay::Placement::needs(p0); }
    fn traits<'a>(it: replay::Placement) -> impl Clone + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: replay::Queue) { match it { replay::Queue::Fifo {  } => {  } replay::Queue::MostEndangered {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Queue) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::Race { settings: f0, results: f1, curve: f2, forecasts: f3, warnings: f4, .. }: replay::Race) { let _: replay::Settings = f0; let _: Vec<replay::Score> = f1; let _: Vec<replay::CurvePoint> = f2; let _: Vec<replay::ForecastScore> = f3; let _: Vec<String> = f4; }
    fn traits<'a>(it: replay::Race) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Reconstruction) { match it { replay::Reconstruction::NewHolder {  } => {  } replay::Reconstruction::Internal {  } => {  } replay::Reconstruction::External {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Reconstruction) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: replay::Repair) { match it { replay::Repair::Centralized {  } => {  } replay::Repair::Distributed {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Repair) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::Score { placement: f0, detector: f1, best_timeout: f2, availability: f3, worst_availability: f4, service_availability: f5, loss_per_year: f6, objects_lost: f7, mttdl_hours: f8, repair_hours: f9, repair_hours_p99: f10, repairs_finished: f11, repairs_unfinished: f12, repairs_held_back: f13, repairs_restarted: f14, upload_kbit_s: f15, upload_spread_kbit_s: f16, peak_upload_kbit_s: f17, repairs_per_object_day: f18, cost_over_oracle: f19, cost_at_equal_availability: f20, estimate_accuracy: f21, false_positives: f22, false_negatives: f23, mean_remaining: f24, remaining_distribution: f25, final_remaining_distribution: f26, storage_overhead: f27, load_skew: f28, most_available: f29, access: f30, control: f31, intervals: f32, .. }: replay::Score) { let _: replay::Placement = f0; let _: replay::Detector = f1; let _: Option<trace::Span> = f2; let _: f64 = f3; let _: f64 = f4; let _: Option<f64> = f5; let _: f64 = f6; let _: usize = f7; let _: Option<f64> = f8; let _: Option<f64> = f9; let _: Option<f64> = f10; let _: usize = f11; let _: usize = f12; let _: Option<usize> = f13; let _: Option<usize> = f14; let _: f64 = f15; let _: f64 = f16; let _: f64 = f17; let _: f64 = f18; let _: Option<f64> = f19; let _: Option<f64> = f20; let _: f64 = f21; let _: f64 = f22; let _: f64 = f23; let _: f64 = f24; let _: Vec<f64> = f25; let _: Vec<f64> = f26; let _: f64 = f27; let _: Option<f64> = f28; let _: Option<replay::Baseline> = f29; let _: Option<replay::Access> = f30; let _: Option<replay::Control> = f31; let _: replay::Intervals = f32; }
    fn traits<'a>(it: replay::Score) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::Settings { placements: f0, detectors: f1, data: f2, parity: f3, threshold: f4, availability_goal: f5, sizing: f6, spread: f7, objects: f8, object_size: f9, replace_lost: f10, upload: f11, download: f12, storage: f13, persistence: f14, peer_lifetime: f15, failures: f16, maintenance: f17, repair: f18, reconstruction: f19, queue: f20, transfers: f21, copy_aside: f22, place_on_absent: f23, candidates: f24, similarity: f25, slot: f26, permanence: f27, refresh_every: f28, trade_off: f29, reads_per_day: f30, popularity: f31, read_time: f32, superpeers: f33, train: f34, warm_up: f35, duration: f36, permanent_after: f37, check_every: f38, runs: f39, seed: f40, .. }: replay::Settings) { let _: Vec<replay::Placement> = f0; let _: Vec<replay::Detector> = f1; let _: usize = f2; let _: usize = f3; let _: usize = f4; let _: Option<f64> = f5; let _: replay::Sizing = f6; let _: Vec<replay::SpreadLimit> = f7; let _: usize = f8; let _: trace::Size = f9; let _: bool = f10; let _: replay::Cap = f11; let _: replay::Cap = f12; let _: replay::Capacity = f13; let _: f64 = f14; let _: Option<trace::Span> = f15; let _: Vec<replay::Failure> = f16; let _: replay::Maintenance = f17; let _: replay::Repair = f18; let _: replay::Reconstruction = f19; let _: replay::Queue = f20; let _: replay::Transfers = f21; let _: bool = f22; let _: bool = f23; let _: usize = f24; let _: f64 = f25; let _: trace::Span = f26; let _: replay::Curve = f27; let _: Option<trace::Span> = f28; let _: bool = f29; let _: f64 = f30; let _: f64 = f31; let _: Option<trace::Span> = f32; let _: replay::Superpeers = f33; let _: Option<trace::Span> = f34; let _: trace::Span = f35; let _: Option<trace::Span> = f36; let _: Option<trace::Span> = f37; let _: Option<trace::Span> = f38; let _: usize = f39; let _: u64 = f40; }
    fn check<'a>(p0: &replay::Settings) { let _: Result<(), replay::Error> = replay::Settings::check(p0); }
    fn training_window<'a>(p0: &replay::Settings, p1: &trace::Trace) { let _: Result<trace::Window, replay::Error> = replay::Settings::training_window(p0, p1); }
    fn traits<'a>(it: replay::Settings) -> impl Clone + Default + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Sizing) { match it { replay::Sizing::Binomial {  } => {  } replay::Sizing::Formula {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Sizing) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn traits<'a>(it: replay::Spread<trace::Rate>) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn attribute<'a>(p0: &replay::SpreadLimit) { let _: &str = replay::SpreadLimit::attribute(p0); }
    fn most<'a>(p0: &replay::SpreadLimit) { let _: usize = replay::SpreadLimit::most(p0); }
    fn traits<'a>(it: replay::SpreadLimit) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::Superpeers { count: f0, successors: f1, heartbeat: f2, sync_every: f3, .. }: replay::Superpeers) { let _: usize = f0; let _: usize = f1; let _: trace::Span = f2; let _: trace::Span = f3; }
    fn cluster_of_peer<'a>(p0: &replay::Superpeers, p1: u64) { let _: usize = replay::Superpeers::cluster_of_peer(p0, p1); }
    fn cluster_of_object<'a>(p0: &replay::Superpeers, p1: replay::policy::ObjectId) { let _: usize = replay::Superpeers::cluster_of_object(p0, p1); }
    fn traits<'a>(it: replay::Superpeers) -> impl Clone + Default + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::Transfers) { match it { replay::Transfers::Exact {  } => {  } replay::Transfers::Budget {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::Transfers) -> impl Clone + Copy + Default + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(replay::policy::Absence { peer: f0, since: f1, length: f2, .. }: replay::policy::Absence) { let _: replay::policy::PeerId = f0; let _: trace::Time = f1; let _: trace::Span = f2; }
    fn traits<'a>(it: replay::policy::Absence) -> impl Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn mean_availability<'a>(p0: replay::policy::AvailabilityModel<'a>) { let _: f64 = replay::policy::AvailabilityModel::mean_availability(p0); }
    fn staying<'a>(p0: replay::policy::AvailabilityModel<'a>, p1: trace::Span, p2: trace::Span) { let _: f64 = replay::policy::AvailabilityModel::staying(p0, p1, p2); }
    fn of<'a>(p0: replay::policy::AvailabilityModel<'a>, p1: replay::policy::PeerId) { let _: Option<(&'a replay::policy::WeeklyTable, replay::policy::UptimeRecord)> = replay::policy::AvailabilityModel::of(p0, p1); }
    fn traits<'a>(it: replay::policy::AvailabilityModel<'a>) -> impl Clone + Copy + Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::policy::Change) { match it { replay::policy::Change::Joined {  } => {  } replay::policy::Change::Up {  } => {  } replay::policy::Change::Down {  } => {  } replay::policy::Change::Unobserved {  } => {  } replay::policy::Change::StillDown {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::policy::Change) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::policy::Code { data: f0, width: f1, threshold: f2, .. }: replay::policy::Code) { let _: usize = f0; let _: usize = f1; let _: usize = f2; }
    fn fewest<'a>(p0: replay::policy::Code) { let _: usize = replay::policy::Code::fewest(p0); }
    fn traits<'a>(it: replay::policy::Code) -> impl Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::policy::DetectionDelay) { match it { replay::policy::DetectionDelay::Timeout { 0: f0 } => { let _: trace::Span = f0; } replay::policy::DetectionDelay::Mean { 0: f0 } => { let _: trace::Span = f0; } replay::policy::DetectionDelay::UntilLikelyGone {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::policy::DetectionDelay) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    struct Least(()); impl replay::policy::DetectorFactory for Least { fn build<'a>(self: &Self, _: &replay::policy::DetectorSetup<'a>) -> Result<Box<(dyn replay::policy::FailureDetector + 'a)>, replay::Error> { unimplemented!() } fn detection_delay<>(self: &Self) -> replay::policy::DetectionDelay { unimplemented!() } }
    struct Most(()); impl replay::policy::DetectorFactory for Most { fn build<'a>(self: &Self, _: &replay::policy::DetectorSetup<'a>) -> Result<Box<(dyn replay::policy::FailureDetector + 'a)>, replay::Error> { unimplemented!() } fn detection_delay<>(self: &Self) -> replay::policy::DetectionDelay { unimplemented!() } fn needs<>(self: &Self) -> &[replay::policy::Need] { unimplemented!() } fn extra_fragments<>(self: &Self) -> usize { unimplemented!() } }
    fn traits(it: impl replay::policy::DetectorFactory) -> impl Send + Sync { it }
    fn as_object(_: &dyn replay::policy::DetectorFactory) {}
};
const _: () = {
    fn fields<'a>(replay::policy::DetectorSetup { training: f0, persistence: f1, permanent_after: f2, seed: f3, .. }: replay::policy::DetectorSetup<'a>) { let _: replay::policy::Training<'a> = f0; let _: f64 = f1; let _: trace::Span = f2; let _: u64 = f3; }
    fn traits<'a>(it: replay::policy::DetectorSetup<'a>) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::policy::Estimator) { match it { replay::policy::Estimator::Count {  } => {  } replay::policy::Estimator::MostLikely {  } => {  } replay::policy::Estimator::Custom { 0: f0 } => { let _: replay::policy::GroupEstimate = f0; } _ => {} } }
    fn traits<'a>(it: replay::policy::Estimator) -> impl Unpin { it }
};
const _: () = {
    struct Least(*const ()); impl replay::policy::FailureDetector for Least { fn assess<>(self: &mut Self, _: replay::policy::Absence, _: replay::policy::SystemView<'_>) -> replay::policy::Verdict { unimplemented!() } }
    struct Most(*const ()); impl replay::policy::FailureDetector for Most { fn assess<>(self: &mut Self, _: replay::policy::Absence, _: replay::policy::SystemView<'_>) -> replay::policy::Verdict { unimplemented!() } fn estimator<>(self: &Self) -> replay::policy::Estimator { unimplemented!() } fn observe<>(self: &mut Self, _: replay::policy::PeerEvent, _: replay::policy::SystemView<'_>) -> () { unimplemented!() } fn start_check<>(self: &mut Self, _: trace::Time) -> () { unimplemented!() } }
    fn traits(it: impl replay::policy::FailureDetector) -> impl Sized { it }
    fn as_object(_: &dyn replay::policy::FailureDetector) {}
};
const _: () = {
    fn is(it: replay::policy::GroupEstimate) -> Box<(dyn FnMut(&[replay::policy::PeerId], &[f64]) -> usize)> { it }
};
const _: () = {
    fn variants<'a>(it: replay::policy::Need) { match it { replay::policy::Need::Tables {  } => {  } replay::policy::Need::AvailabilityModel {  } => {  } replay::policy::Need::Permanence {  } => {  } replay::policy::Need::PermanenceByHistory {  } => {  } replay::policy::Need::Attributes {  } => {  } replay::policy::Need::Candidates {  } => {  } replay::policy::Need::Seats {  } => {  } replay::policy::Need::Groups {  } => {  } replay::policy::Need::Superpeers {  } => {  } _ => {} } }
    fn traits<'a>(it: replay::policy::Need) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn is(it: replay::policy::ObjectId) -> u32 { it }
};
const _: () = {
    fn fields<'a>(replay::policy::PeerEvent { time: f0, peer: f1, change: f2, .. }: replay::policy::PeerEvent) { let _: trace::Time = f0; let _: replay::policy::PeerId = f1; let _: replay::policy::Change = f2; }
    fn traits<'a>(it: replay::policy::PeerEvent) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn is(it: replay::policy::PeerId) -> u32 { it }
};
const _: () = {
    fn observe<'a>(p0: &mut replay::policy::PermanenceForecast<'a>, p1: replay::policy::PeerEvent) { let _: () = replay::policy::PermanenceForecast::observe(p0, p1); }
    fn is_refreshed<'a>(p0: &replay::policy::PermanenceForecast<'a>) { let _: bool = replay::policy::PermanenceForecast::is_refreshed(p0); }
    fn refresh_if_due<'a>(p0: &mut replay::policy::PermanenceForecast<'a>, p1: trace::Time) { let _: () = replay::policy::PermanenceForecast::refresh_if_due(p0, p1); }
    fn probability<'a>(p0: &replay::policy::PermanenceForecast<'a>, p1: replay::policy::PeerId, p2: trace::Span) { let _: f64 = replay::policy::PermanenceForecast::probability(p0, p1, p2); }
    fn traits<'a>(it: replay::policy::PermanenceForecast<'a>) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    struct Least(()); impl replay::policy::PlacementFactory for Least { fn build<'a>(self: &Self, _: &replay::policy::PlacementSetup<'a, '_>) -> Result<Box<(dyn replay::policy::PlacementPolicy + 'a)>, replay::Error> { unimplemented!() } }
    struct Most(()); impl replay::policy::PlacementFactory for Most { fn build<'a>(self: &Self, _: &replay::policy::PlacementSetup<'a, '_>) -> Result<Box<(dyn replay::policy::PlacementPolicy + 'a)>, replay::Error> { unimplemented!() } fn needs<>(self: &Self) -> &[replay::policy::Need] { unimplemented!() } fn check<>(self: &Self, _: replay::policy::Code) -> Result<(), String> { unimplemented!() } fn is_uniform<>(self: &Self) -> bool { unimplemented!() } fn sizes_sets<>(self: &Self) -> bool { unimplemented!() } }
    fn traits(it: impl replay::policy::PlacementFactory) -> impl Send + Sync { it }
    fn as_object(_: &dyn replay::policy::PlacementFactory) {}
};
const _: () = {
    struct Least(*const ()); impl replay::policy::PlacementPolicy for Least { fn choose<>(self: &mut Self, _: &replay::policy::Request<'_>, _: &mut replay::policy::Random, _: &mut Vec<replay::policy::PeerId>) -> () { unimplemented!() } }
    struct Most(*const ()); impl replay::policy::PlacementPolicy for Most { fn choose<>(self: &mut Self, _: &replay::policy::Request<'_>, _: &mut replay::policy::Random, _: &mut Vec<replay::policy::PeerId>) -> () { unimplemented!() } fn came_online<>(self: &mut Self, _: replay::policy::PeerId, _: trace::Time, _: replay::policy::SystemView<'_>) -> () { unimplemented!() } fn went_offline<>(self: &mut Self, _: replay::policy::PeerId, _: trace::Time, _: replay::policy::SystemView<'_>) -> () { unimplemented!() } fn expelled<>(self: &mut Self, _: replay::policy::PeerId) -> () { unimplemented!() } fn neighbour<>(self: &Self, _: replay::policy::ObjectId, _: replay::policy::SystemView<'_>, _: &mut replay::policy::Random) -> Option<replay::policy::PeerId> { unimplemented!() } fn groups<>(self: &Self) -> Option<(&[f64], &[u32])> { unimplemented!() } }
    fn traits(it: impl replay::policy::PlacementPolicy) -> impl Sized { it }
    fn as_object(_: &dyn replay::policy::PlacementPolicy) {}
};
const _: () = {
    fn fields<'a>(replay::policy::PlacementSetup { training: f0, system: f1, peers: f2, code: f3, objects: f4, seed: f5, permanent_after: f6, similarity: f7, superpeers: f8, .. }: replay::policy::PlacementSetup<'a, 'a>) { let _: replay::policy::Training<'a> = f0; let _: replay::policy::SystemView<'a> = f1; let _: &'a [replay::policy::PeerId] = f2; let _: replay::policy::Code = f3; let _: usize = f4; let _: u64 = f5; let _: trace::Span = f6; let _: f64 = f7; let _: &'a replay::Superpeers = f8; }
    fn read_loads<'a>(p0: &replay::policy::PlacementSetup<'a, 'a>) { let _: Result<Vec<f64>, replay::Error> = replay::policy::PlacementSetup::read_loads(p0); }
    fn read_slots<'a>(p0: &replay::policy::PlacementSetup<'a, 'a>, p1: replay::policy::PeerId) { let _: u64 = replay::policy::PlacementSetup::read_slots(p0, p1); }
    fn traits<'a>(it: replay::policy::PlacementSetup<'a, 'a>) -> impl Unpin { it }
};
const _: () = {
    fn below<'a>(p0: &mut replay::policy::Random, p1: usize) { let _: usize = replay::policy::Random::below(p0, p1); }
    fn fraction<'a>(p0: &mut replay::policy::Random) { let _: f64 = replay::policy::Random::fraction(p0); }
    fn keep_some<'a>(p0: &mut replay::policy::Random, p1: &mut Vec<trace::Rate>, p2: usize) { let _: () = replay::policy::Random::keep_some(p0, p1, p2); }
    fn traits<'a>(it: replay::policy::Random) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::policy::Request { object: f0, count: f1, now: f2, system: f3, .. }: replay::policy::Request<'a>) { let _: replay::policy::ObjectId = f0; let _: usize = f1; let _: trace::Time = f2; let _: replay::policy::SystemView<'a> = f3; }
    fn allows<'a>(p0: &replay::policy::Request<'a>, p1: replay::policy::PeerId) { let _: bool = replay::policy::Request::allows(p0, p1); }
    fn keeps_spread<'a>(p0: &replay::policy::Request<'a>, p1: replay::policy::PeerId) { let _: bool = replay::policy::Request::keeps_spread(p0, p1); }
    fn holders<'a>(p0: &replay::policy::Request<'a>) { fn is<'a>(_: impl Iterator<Item = replay::policy::PeerId>) {} is(replay::policy::Request::holders(p0)) }
    fn is_new<'a>(p0: &replay::policy::Request<'a>) { let _: bool = replay::policy::Request::is_new(p0); }
    fn object_key<'a>(p0: &replay::policy::Request<'a>) { let _: u64 = replay::policy::Request::object_key(p0); }
    fn candidates<'a>(p0: &replay::policy::Request<'a>) { fn is<'a>(_: impl Iterator<Item = replay::policy::PeerId>) {} is(replay::policy::Request::candidates(p0)) }
    fn fill_at_random<'a>(p0: &replay::policy::Request<'a>, p1: &[replay::policy::PeerId], p2: &mut replay::policy::Random, p3: &mut Vec<replay::policy::PeerId>) { let _: () = replay::policy::Request::fill_at_random(p0, p1, p2, p3); }
    fn traits<'a>(it: replay::policy::Request<'a>) -> impl Unpin { it }
};
const _: () = {
    fn count<'a>(p0: &replay::policy::Seats) { let _: usize = replay::policy::Seats::count(p0); }
    fn are_shared<'a>(p0: &replay::policy::Seats) { let _: bool = replay::policy::Seats::are_shared(p0); }
    fn of_peer<'a>(p0: &replay::policy::Seats, p1: replay::policy::PeerId) { let _: Option<u32> = replay::policy::Seats::of_peer(p0, p1); }
    fn peers_at<'a>(p0: &replay::policy::Seats, p1: u32) { fn is<'a>(_: impl Iterator<Item = replay::policy::PeerId>) {} is(replay::policy::Seats::peers_at(p0, p1)) }
    fn traits<'a>(it: replay::policy::Seats) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn eligible_peers<'a>(p0: replay::policy::SystemView<'a>) { let _: &'a [replay::policy::PeerId] = replay::policy::SystemView::eligible_peers(p0); }
    fn is_eligible<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: bool = replay::policy::SystemView::is_eligible(p0, p1); }
    fn is_online<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: bool = replay::policy::SystemView::is_online(p0, p1); }
    fn key<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: u64 = replay::policy::SystemView::key(p0, p1); }
    fn fragments_held<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: usize = replay::policy::SystemView::fragments_held(p0, p1); }
    fn room<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: u64 = replay::policy::SystemView::room(p0, p1); }
    fn loss_probability<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: f64 = replay::policy::SystemView::loss_probability(p0, p1); }
    fn attributes<'a>(p0: replay::policy::SystemView<'a>, p1: replay::policy::PeerId) { let _: &'a trace::Attributes = replay::policy::SystemView::attributes(p0, p1); }
    fn seats<'a>(p0: replay::policy::SystemView<'a>) { let _: &'a replay::policy::Seats = replay::policy::SystemView::seats(p0); }
    fn traits<'a>(it: replay::policy::SystemView<'a>) -> impl Clone + Copy + Unpin { it }
};
const _: () = {
    fn tables<'a>(p0: replay::policy::Training<'a>) { let _: Result<&'a replay::policy::WeeklyTables<'a>, replay::Error> = replay::policy::Training::tables(p0); }
    fn availability_model<'a>(p0: replay::policy::Training<'a>) { let _: Result<replay::policy::AvailabilityModel<'a>, replay::Error> = replay::policy::Training::availability_model(p0); }
    fn permanence<'a>(p0: replay::policy::Training<'a>) { let _: Result<replay::policy::PermanenceForecast<'a>, replay::Error> = replay::policy::Training::permanence(p0); }
    fn traits<'a>(it: replay::policy::Training<'a>) -> impl Clone + Copy + Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::policy::UptimeRecord { up: f0, watched: f1, joined: f2, .. }: replay::policy::UptimeRecord) { let _: f64 = f0; let _: f64 = f1; let _: trace::Time = f2; }
    fn joining<'a>(p0: trace::Time) { let _: replay::policy::UptimeRecord = replay::policy::UptimeRecord::joining(p0); }
    fn extended<'a>(p0: replay::policy::UptimeRecord, p1: trace::Time, p2: Option<bool>) { let _: replay::policy::UptimeRecord = replay::policy::UptimeRecord::extended(p0, p1, p2); }
    fn traits<'a>(it: replay::policy::UptimeRecord) -> impl Clone + Copy + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: replay::policy::Verdict) { match it { replay::policy::Verdict::Failed {  } => {  } replay::policy::Verdict::Timeout { 0: f0 } => { let _: trace::Span = f0; } replay::policy::Verdict::LossProbability { 0: f0 } => { let _: f64 = f0; } _ => {} } }
    fn traits<'a>(it: replay::policy::Verdict) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(replay::policy::WeeklyTable { slots: f0, mean: f1, .. }: replay::policy::WeeklyTable) { let _: Vec<f32> = f0; let _: f32 = f1; }
    fn traits<'a>(it: replay::policy::WeeklyTable) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn of<'a>(p0: &replay::policy::WeeklyTables<'a>, p1: replay::policy::PeerId) { let _: &replay::policy::WeeklyTable = replay::policy::WeeklyTables::of(p0, p1); }
    fn events<'a>(p0: &replay::policy::WeeklyTables<'a>, p1: replay::policy::PeerId) { let _: Vec<replay::policy::PeerEvent> = replay::policy::WeeklyTables::events(p0, p1); }
    fn slot<'a>(p0: &replay::policy::WeeklyTables<'a>) { let _: trace::Span = replay::policy::WeeklyTables::slot(p0); }
    fn slots<'a>(p0: &replay::policy::WeeklyTables<'a>) { let _: usize = replay::policy::WeeklyTables::slots(p0); }
    fn slot_of_week<'a>(p0: &replay::policy::WeeklyTables<'a>, p1: trace::Time) { let _: f64 = replay::policy::WeeklyTables::slot_of_week(p0, p1); }
    fn traits<'a>(it: replay::policy::WeeklyTables<'a>) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn scale<'a>(p0: u64, p1: usize) { let _: usize = replay::policy::scale(p0, p1); }
};
const _: () = {
    fn race<'a>(p0: replay::Churn<'a>, p1: &replay::Settings, p2: impl Fn(usize, usize) + Sync) { let _: Result<replay::Race, replay::Error> = replay::race(p0, p1, p2); }
};
const _: () = {
    fn replay<'a>(p0: &trace::Trace, p1: &replay::Settings, p2: impl Fn(usize, usize) + Sync) { let _: Result<replay::Race, replay::Error> = replay::replay(p0, p1, p2); }
};

use peertide_report as report;
const _: () = {
    fn html<'a>(p0: &planner::Study, p1: &str, p2: &str) { let _: String = report::html(p0, p1, p2); }
};

use peertide_scenario as scenario;
const _: () = {
    fn fields<'a>(scenario::AnalyzeJob { paths: f0, reading: f1, options: f2, similar_to: f3, output: f4, .. }: scenario::AnalyzeJob) { let _: Vec<std::path::PathBuf> = f0; let _: scenario::Reading = f1; let _: analyzer::AnalysisOptions = f2; let _: Option<String> = f3; let _: Option<std::path::PathBuf> = f4; }
    fn run<'a>(p0: &scenario::AnalyzeJob, p1: &(dyn scenario::Observer)) { let _: Result<scenario::Analyzed, scenario::Error> = scenario::AnalyzeJob::run(p0, p1); }
    fn traits<'a>(it: scenario::AnalyzeJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Analyzed { analysis: f0, similar: f1, .. }: scenario::Analyzed) { let _: analyzer::Analysis = f0; let _: Option<Vec<scenario::Similar>> = f1; }
    fn traits<'a>(it: scenario::Analyzed) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::AssessJob { scenario: f0, system: f1, source: f2, targets: f3, .. }: scenario::AssessJob) { let _: Option<String> = f0; let _: Option<String> = f1; let _: scenario::ChurnSource = f2; let _: Option<planner::Targets> = f3; }
    fn run<'a>(p0: &scenario::AssessJob, p1: impl FnOnce(&mut replay::Settings), p2: &(dyn scenario::Observer)) { let _: Result<planner::Assessment, scenario::Error> = scenario::AssessJob::run(p0, p1, p2); }
    fn traits<'a>(it: scenario::AssessJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::BuiltInScenario { name: f0, description: f1, toml: f2, .. }: scenario::BuiltInScenario) { let _: &'static str = f0; let _: String = f1; let _: &'static str = f2; }
    fn traits<'a>(it: scenario::BuiltInScenario) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::ChainCell { parity: f0, threshold: f1, states: f2, life: f3, chances: f4, .. }: scenario::ChainCell) { let _: usize = f0; let _: usize = f1; let _: usize = f2; let _: durability::Lifetime = f3; let _: durability::Survival = f4; }
    fn traits<'a>(it: scenario::ChainCell) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::ChainPeers { on_time: f0, off_time: f1, persistence: f2, distributed: f3, repair_time: f4, population: f5, phases: f6, .. }: scenario::ChainPeers) { let _: Option<Vec<(f64, f64)>> = f0; let _: Option<trace::Span> = f1; let _: Option<f64> = f2; let _: bool = f3; let _: Option<Vec<trace::Span>> = f4; let _: scenario::Sampling = f5; let _: Option<usize> = f6; }
    fn traits<'a>(it: scenario::ChainPeers) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::ChurnSource { paths: f0, sampling: f1, reading: f2, .. }: scenario::ChurnSource) { let _: Vec<std::path::PathBuf> = f0; let _: scenario::Sampling = f1; let _: scenario::Reading = f2; }
    fn traits<'a>(it: scenario::ChurnSource) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::ConvertJob { paths: f0, reading: f1, anonymize: f2, key_file: f3, output: f4, format: f5, .. }: scenario::ConvertJob) { let _: Vec<std::path::PathBuf> = f0; let _: scenario::Reading = f1; let _: bool = f2; let _: Option<std::path::PathBuf> = f3; let _: std::path::PathBuf = f4; let _: Option<trace::Format> = f5; }
    fn run<'a>(p0: &scenario::ConvertJob, p1: &(dyn scenario::Observer)) { let _: Result<trace::Trace, scenario::Error> = scenario::ConvertJob::run(p0, p1); }
    fn run_from<'a>(p0: &scenario::ConvertJob, p1: impl FnOnce(&trace::ReadOptions) -> Result<trace::Loaded, scenario::Error>, p2: &(dyn scenario::Observer)) { let _: Result<trace::Trace, scenario::Error> = scenario::ConvertJob::run_from(p0, p1, p2); }
    fn traits<'a>(it: scenario::ConvertJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: scenario::Error) { match it { scenario::Error::Usage { 0: f0 } => { let _: String = f0; } scenario::Error::Failed { 0: f0 } => { let _: String = f0; } scenario::Error::File { 0: f0 } => { let _: trace::Error = f0; } _ => {} } }
    fn traits<'a>(it: scenario::Error) -> impl From<analyzer::Error> + From<durability::Error> + From<planner::Error> + From<replay::Error> + From<std::io::Error> + From<trace::Error> + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
};
const _: () = {
    fn fields<'a>(scenario::FitJob { paths: f0, reading: f1, options: f2, of: f3, output: f4, .. }: scenario::FitJob) { let _: Vec<std::path::PathBuf> = f0; let _: scenario::Reading = f1; let _: analyzer::FitOptions = f2; let _: Option<analyzer::Episode> = f3; let _: Option<std::path::PathBuf> = f4; }
    fn run<'a>(p0: &scenario::FitJob, p1: &(dyn scenario::Observer)) { let _: Result<scenario::Fitted, scenario::Error> = scenario::FitJob::run(p0, p1); }
    fn traits<'a>(it: scenario::FitJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Fitted { trace: f0, settings: f1, models: f2, domains: f3, warnings: f4, .. }: scenario::Fitted) { let _: analyzer::Summary = f0; let _: analyzer::FitOptions = f1; let _: Vec<analyzer::Fit> = f2; let _: Vec<analyzer::DomainFit> = f3; let _: Vec<String> = f4; }
    fn traits<'a>(it: scenario::Fitted) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Grouped { method: f0, size: f1, seed: f2, access_time: f3, users: f4, synthetic: f5, grouping: f6, groups: f7, .. }: scenario::Grouped) { let _: String = f0; let _: usize = f1; let _: u64 = f2; let _: f64 = f3; let _: usize = f4; let _: Option<String> = f5; let _: durability::Grouping = f6; let _: Vec<Vec<String>> = f7; }
    fn traits<'a>(it: scenario::Grouped) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::GroupsJob { users: f0, reading: f1, options: f2, earlier: f3, access_time: f4, request_rate: f5, .. }: scenario::GroupsJob) { let _: scenario::UserSource = f0; let _: scenario::Reading = f1; let _: durability::GroupOptions = f2; let _: Option<std::path::PathBuf> = f3; let _: f64 = f4; let _: trace::Rate = f5; }
    fn run<'a>(p0: &scenario::GroupsJob, p1: &(dyn scenario::Observer)) { let _: Result<scenario::Grouped, scenario::Error> = scenario::GroupsJob::run(p0, p1); }
    fn traits<'a>(it: scenario::GroupsJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::LifetimeJob { data: f0, parity: f1, threshold: f2, peers: f3, horizon: f4, output: f5, survival_levels: f6, time_levels: f7, .. }: scenario::LifetimeJob) { let _: usize = f0; let _: std::ops::RangeInclusive<usize> = f1; let _: std::ops::RangeInclusive<usize> = f2; let _: scenario::ChainPeers = f3; let _: trace::Span = f4; let _: Option<std::path::PathBuf> = f5; let _: Vec<f64> = f6; let _: Vec<f64> = f7; }
    fn run<'a>(p0: &scenario::LifetimeJob, p1: &(dyn scenario::Observer)) { let _: Result<scenario::Solved, scenario::Error> = scenario::LifetimeJob::run(p0, p1); }
    fn traits<'a>(it: scenario::LifetimeJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    struct Least(std::sync::MutexGuard<'static, ()>); impl scenario::Observer for Least {  }
    struct Most(std::sync::MutexGuard<'static, ()>); impl scenario::Observer for Most { fn warn<>(self: &Self, _: &str) -> () { unimplemented!() } fn note<>(self: &Self, _: &str) -> () { unimplemented!() } fn progress<>(self: &Self, _: usize, _: usize) -> () { unimplemented!() } fn is_interrupted<>(self: &Self) -> bool { unimplemented!() } }
    fn traits(it: impl scenario::Observer) -> impl Sync { it }
    fn as_object(_: &dyn scenario::Observer) {}
};
const _: () = {
    fn fields<'a>(scenario::PlanJob { source: f0, targets: f1, settings: f2, output: f3, .. }: scenario::PlanJob) { let _: scenario::ChurnSource = f0; let _: planner::Targets = f1; let _: replay::Settings = f2; let _: std::path::PathBuf = f3; }
    fn run<'a>(p0: &scenario::PlanJob, p1: &(dyn scenario::Observer)) { let _: Result<scenario::Planned, scenario::Error> = scenario::PlanJob::run(p0, p1); }
    fn traits<'a>(it: scenario::PlanJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Planned { scenario: f0, plan: f1, .. }: scenario::Planned) { let _: String = f0; let _: planner::Plan = f1; }
    fn traits<'a>(it: scenario::Planned) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Reading { options: f0, peer_table: f1, selection: f2, .. }: scenario::Reading) { let _: trace::ReadOptions = f0; let _: Option<std::path::PathBuf> = f1; let _: scenario::Selection = f2; }
    fn read<'a>(p0: &scenario::Reading, p1: &[std::path::PathBuf], p2: &(dyn scenario::Observer)) { let _: Result<trace::Trace, scenario::Error> = scenario::Reading::read(p0, p1, p2); }
    fn select<'a>(p0: &scenario::Reading, p1: trace::Trace, p2: &(dyn scenario::Observer)) { let _: Result<trace::Trace, scenario::Error> = scenario::Reading::select(p0, p1, p2); }
    fn traits<'a>(it: scenario::Reading) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::ReplayJob { scenario: f0, source: f1, output: f2, .. }: scenario::ReplayJob) { let _: Option<String> = f0; let _: scenario::ChurnSource = f1; let _: Option<std::path::PathBuf> = f2; }
    fn run<'a>(p0: &scenario::ReplayJob, p1: impl Fn(&mut replay::Settings), p2: &(dyn scenario::Observer)) { let _: Result<scenario::Replayed, scenario::Error> = scenario::ReplayJob::run(p0, p1, p2); }
    fn traits<'a>(it: scenario::ReplayJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Replayed { description: f0, variants: f1, .. }: scenario::Replayed) { let _: Option<String> = f0; let _: Vec<scenario::ReplayedVariant> = f1; }
    fn warnings<'a>(p0: &scenario::Replayed) { let _: Vec<&str> = scenario::Replayed::warnings(p0); }
    fn traits<'a>(it: scenario::Replayed) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::ReplayedVariant { name: f0, trace: f1, race: f2, .. }: scenario::ReplayedVariant) { let _: Option<String> = f0; let _: analyzer::Summary = f1; let _: replay::Race = f2; }
    fn traits<'a>(it: scenario::ReplayedVariant) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: scenario::Sample) { match it { scenario::Sample::Count { 0: f0 } => { let _: usize = f0; } scenario::Sample::Share { 0: f0 } => { let _: f64 = f0; } _ => {} } }
    fn traits<'a>(it: scenario::Sample) -> impl Clone + Copy + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Sampling { preset: f0, model: f1, peers: f2, shares: f3, .. }: scenario::Sampling) { let _: Option<String> = f0; let _: Option<std::path::PathBuf> = f1; let _: Option<usize> = f2; let _: Option<Vec<f64>> = f3; }
    fn population<'a>(p0: &scenario::Sampling) { let _: Result<analyzer::Population, scenario::Error> = scenario::Sampling::population(p0); }
    fn sample<'a>(p0: &scenario::Sampling, p1: trace::Span, p2: u64) { let _: Result<trace::Trace, scenario::Error> = scenario::Sampling::sample(p0, p1, p2); }
    fn traits<'a>(it: scenario::Sampling) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Selection { window: f0, min_availability: f1, max_availability: f2, availability_window: f3, countries: f4, sample: f5, sample_seed: f6, mask_outages: f7, fault_share: f8, .. }: scenario::Selection) { let _: Option<String> = f0; let _: Option<f64> = f1; let _: Option<f64> = f2; let _: Option<String> = f3; let _: Vec<String> = f4; let _: Option<scenario::Sample> = f5; let _: u64 = f6; let _: bool = f7; let _: Option<f64> = f8; }
    fn traits<'a>(it: scenario::Selection) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Similar { peer: f0, similarity: f1, .. }: scenario::Similar) { let _: String = f0; let _: f64 = f1; }
    fn traits<'a>(it: scenario::Similar) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::SingleChain { cell: f0, stationary_distribution: f1, stationary_redundancy: f2, mean_field_redundancy: f3, .. }: scenario::SingleChain) { let _: scenario::ChainCell = f0; let _: Vec<f64> = f1; let _: f64 = f2; let _: Option<f64> = f3; }
    fn traits<'a>(it: scenario::SingleChain) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Solved { single: f0, grid: f1, horizon_hours: f2, model: f3, warnings: f4, .. }: scenario::Solved) { let _: Option<scenario::SingleChain> = f0; let _: Option<Vec<scenario::ChainCell>> = f1; let _: f64 = f2; let _: durability::LifetimeModel = f3; let _: Vec<String> = f4; }
    fn traits<'a>(it: scenario::Solved) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::StudyJob { paths: f0, sampling: f1, reading: f2, options: f3, output: f4, command: f5, .. }: scenario::StudyJob) { let _: Vec<std::path::PathBuf> = f0; let _: scenario::Sampling = f1; let _: scenario::Reading = f2; let _: planner::StudyOptions = f3; let _: std::path::PathBuf = f4; let _: String = f5; }
    fn run<'a>(p0: &scenario::StudyJob, p1: &(dyn scenario::Observer)) { let _: Result<planner::Study, scenario::Error> = scenario::StudyJob::run(p0, p1); }
    fn traits<'a>(it: scenario::StudyJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::SweepJob { file: f0, output: f1, shard: f2, .. }: scenario::SweepJob) { let _: String = f0; let _: std::path::PathBuf = f1; let _: Option<(usize, usize)> = f2; }
    fn run<'a>(p0: &scenario::SweepJob, p1: &(dyn scenario::Observer)) { let _: Result<scenario::Swept, scenario::Error> = scenario::SweepJob::run(p0, p1); }
    fn traits<'a>(it: scenario::SweepJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::Swept { cells: f0, ran: f1, already_done: f2, remaining: f3, warnings: f4, .. }: scenario::Swept) { let _: usize = f0; let _: usize = f1; let _: usize = f2; let _: usize = f3; let _: Vec<String> = f4; }
    fn traits<'a>(it: scenario::Swept) -> impl Clone + Send + Sync + Unpin + serde::ser::Serialize + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(scenario::SynthJob { sampling: f0, duration: f1, seed: f2, output: f3, format: f4, .. }: scenario::SynthJob) { let _: scenario::Sampling = f0; let _: trace::Span = f1; let _: u64 = f2; let _: std::path::PathBuf = f3; let _: Option<trace::Format> = f4; }
    fn run<'a>(p0: &scenario::SynthJob, p1: &(dyn scenario::Observer)) { let _: Result<trace::Trace, scenario::Error> = scenario::SynthJob::run(p0, p1); }
    fn traits<'a>(it: scenario::SynthJob) -> impl Clone + Default + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: scenario::UserSource) { match it { scenario::UserSource::Table { 0: f0 } => { let _: std::path::PathBuf = f0; } scenario::UserSource::Trace { 0: f0 } => { let _: Vec<std::path::PathBuf> = f0; } scenario::UserSource::Drawn { 0: f0 } => { let _: usize = f0; } _ => {} } }
    fn traits<'a>(it: scenario::UserSource) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn built_in_scenarios<'a>() { let _: Vec<scenario::BuiltInScenario> = scenario::built_in_scenarios(); }
};
const _: () = {
    fn preset_names<'a>() { let _: Vec<&'static str> = scenario::preset_names(); }
};
const _: () = {
    fn results_to_parquet<'a>(p0: &std::path::Path, p1: &std::path::Path) { let _: Result<bool, scenario::Error> = scenario::results_to_parquet(p0, p1); }
};
const _: () = {
    fn system_names<'a>() { let _: Vec<&'static str> = scenario::system_names(); }
};
const _: () = {
    fn to_json<'a>(p0: &impl serde::ser::Serialize) { let _: Result<String, scenario::Error> = scenario::to_json(p0); }
};

use peertide_trace as trace;
const _: () = {
    fn fields<'a>(trace::Attributes { country: f0, time_zone: f1, asn: f2, upload: f3, download: f4, storage: f5, .. }: trace::Attributes) { let _: Option<String> = f0; let _: Option<String> = f1; let _: Option<u32> = f2; let _: Option<trace::Rate> = f3; let _: Option<trace::Rate> = f4; let _: Option<trace::Size> = f5; }
    fn get<'a>(p0: &'a trace::Attributes, p1: &str) { let _: Option<std::borrow::Cow<'a, str>> = trace::Attributes::get(p0, p1); }
    fn set<'a>(p0: &mut trace::Attributes, p1: &str, p2: &str) { let _: bool = trace::Attributes::set(p0, p1, p2); }
    fn names<'a>(p0: &'a trace::Attributes) { fn is<'a>(_: impl Iterator<Item = &'a str>) {} is(trace::Attributes::names(p0)) }
    fn traits<'a>(it: trace::Attributes) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: trace::DateOrder) { match it { trace::DateOrder::DayFirst {  } => {  } trace::DateOrder::MonthFirst {  } => {  } _ => {} } }
    fn traits<'a>(it: trace::DateOrder) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: trace::DecimalMark) { match it { trace::DecimalMark::Point {  } => {  } trace::DecimalMark::Comma {  } => {  } _ => {} } }
    fn traits<'a>(it: trace::DecimalMark) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: trace::Error) { match it { trace::Error::Read { path: f0, cause: f1 } => { let _: std::path::PathBuf = f0; let _: std::io::Error = f1; } trace::Error::Write { path: f0, cause: f1 } => { let _: std::path::PathBuf = f0; let _: std::io::Error = f1; } trace::Error::Line { path: f0, line: f1, problem: f2 } => { let _: std::path::PathBuf = f0; let _: u64 = f1; let _: String = f2; } trace::Error::Content { path: f0, problem: f1 } => { let _: std::path::PathBuf = f0; let _: String = f1; } trace::Error::NewerFormat { path: f0, kind: f1, found: f2, supported: f3 } => { let _: std::path::PathBuf = f0; let _: &'static str = f1; let _: u64 = f2; let _: u64 = f3; } _ => {} } }
    fn traits<'a>(it: trace::Error) -> impl Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display { it }
};
const _: () = {
    fn variants<'a>(it: trace::Format) { match it { trace::Format::Avt {  } => {  } trace::Format::Evt {  } => {  } trace::Format::Fta {  } => {  } trace::Format::Kad {  } => {  } trace::Format::Csv {  } => {  } trace::Format::Json {  } => {  } trace::Format::Parquet {  } => {  } trace::Format::Prometheus {  } => {  } trace::Format::Xlsx {  } => {  } trace::Format::Sqlite {  } => {  } _ => {} } }
    fn traits<'a>(it: trace::Format) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(trace::Interval { window: f0, state: f1, start_seen: f2, end_seen: f3, .. }: trace::Interval) { let _: trace::Window = f0; let _: trace::State = f1; let _: bool = f2; let _: bool = f3; }
    fn traits<'a>(it: trace::Interval) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(trace::Joined { matched: f0, warnings: f1, .. }: trace::Joined) { let _: usize = f0; let _: Vec<String> = f1; }
    fn traits<'a>(it: trace::Joined) -> impl Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(trace::Loaded { trace: f0, warnings: f1, read_as: f2, .. }: trace::Loaded) { let _: trace::Trace = f0; let _: Vec<String> = f1; let _: Vec<String> = f2; }
    fn traits<'a>(it: trace::Loaded) -> impl Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn traits<'a>(it: trace::ParseError) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(trace::Peer { attributes: f0, .. }: trace::Peer) { let _: trace::Attributes = f0; }
    fn new<'a>(p0: impl Into<String>) { let _: trace::Peer = trace::Peer::new(p0); }
    fn id<'a>(p0: &trace::Peer) { let _: &str = trace::Peer::id(p0); }
    fn record<'a>(p0: &mut trace::Peer, p1: trace::Window, p2: trace::State) { let _: () = trace::Peer::record(p0, p1, p2); }
    fn intervals<'a>(p0: &'a trace::Peer, p1: trace::Window) { fn is<'a>(_: impl Iterator<Item = trace::Interval> + 'a) {} is(trace::Peer::intervals(p0, p1)) }
    fn traits<'a>(it: trace::Peer) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    const fn from_bits_per_second<'a>(p0: u64) { let _: trace::Rate = trace::Rate::from_bits_per_second(p0); }
    const fn bits_per_second<'a>(p0: trace::Rate) { let _: u64 = trace::Rate::bits_per_second(p0); }
    fn traits<'a>(it: trace::Rate) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(trace::ReadOptions { format: f0, up_outcomes: f1, member: f2, max_size: f3, encoding: f4, peer_columns: f5, start_column: f6, end_column: f7, time_column: f8, state_column: f9, up_values: f10, down_values: f11, unknown_values: f12, rows_are: f13, time_unit: f14, zone: f15, date_order: f16, decimal_mark: f17, interval: f18, start: f19, total_peers: f20, skip_bad_rows: f21, .. }: trace::ReadOptions) { let _: Option<trace::Format> = f0; let _: Vec<trace::probe_log::Outcome> = f1; let _: Option<String> = f2; let _: Option<trace::Size> = f3; let _: Option<String> = f4; let _: Vec<String> = f5; let _: Option<String> = f6; let _: Option<String> = f7; let _: Option<String> = f8; let _: Option<String> = f9; let _: Vec<String> = f10; let _: Vec<String> = f11; let _: Vec<String> = f12; let _: Option<trace::RowsAre> = f13; let _: Option<trace::TimeUnit> = f14; let _: Option<trace::Zone> = f15; let _: Option<trace::DateOrder> = f16; let _: Option<trace::DecimalMark> = f17; let _: Option<trace::Span> = f18; let _: Option<trace::Time> = f19; let _: Option<usize> = f20; let _: bool = f21; }
    fn traits<'a>(it: trace::ReadOptions) -> impl Clone + Default + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn variants<'a>(it: trace::RowsAre) { match it { trace::RowsAre::Up {  } => {  } trace::RowsAre::Down {  } => {  } trace::RowsAre::Probes {  } => {  } trace::RowsAre::Online {  } => {  } _ => {} } }
    fn traits<'a>(it: trace::RowsAre) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    const fn from_bytes<'a>(p0: u64) { let _: trace::Size = trace::Size::from_bytes(p0); }
    const fn bytes<'a>(p0: trace::Size) { let _: u64 = trace::Size::bytes(p0); }
    fn traits<'a>(it: trace::Size) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    const _: trace::Span = trace::Span::ZERO;
    const _: trace::Span = trace::Span::SECOND;
    const _: trace::Span = trace::Span::MINUTE;
    const _: trace::Span = trace::Span::HOUR;
    const _: trace::Span = trace::Span::DAY;
    const _: trace::Span = trace::Span::WEEK;
    const _: trace::Span = trace::Span::YEAR;
    const fn from_micros<'a>(p0: i64) { let _: trace::Span = trace::Span::from_micros(p0); }
    fn from_hours<'a>(p0: f64) { let _: trace::Span = trace::Span::from_hours(p0); }
    const fn micros<'a>(p0: trace::Span) { let _: i64 = trace::Span::micros(p0); }
    fn hours<'a>(p0: trace::Span) { let _: f64 = trace::Span::hours(p0); }
    fn to_rounded_string<'a>(p0: trace::Span) { let _: String = trace::Span::to_rounded_string(p0); }
    fn traits<'a>(it: trace::Span) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + serde::de::DeserializeOwned + serde::ser::Serialize + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::ops::Add + std::ops::AddAssign + std::ops::Div + std::ops::Div<i64> + std::ops::Mul<i64> + std::ops::Sub + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn variants<'a>(it: trace::State) { match it { trace::State::Up {  } => {  } trace::State::Down {  } => {  } trace::State::Unknown {  } => {  } } }
    fn traits<'a>(it: trace::State) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    const _: trace::Time = trace::Time::ZERO;
    const fn from_micros<'a>(p0: i64) { let _: trace::Time = trace::Time::from_micros(p0); }
    const fn micros<'a>(p0: trace::Time) { let _: i64 = trace::Time::micros(p0); }
    fn to_utc_string<'a>(p0: trace::Time) { let _: String = trace::Time::to_utc_string(p0); }
    fn traits<'a>(it: trace::Time) -> impl Clone + Copy + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + std::fmt::Debug + std::hash::Hash + std::ops::Add<trace::Span> + std::ops::Sub + std::ops::Sub<trace::Span> + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn traits<'a>(it: trace::TimeUnit) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn fields<'a>(trace::Trace { wall_clock: f0, resolution: f1, synthetic: f2, .. }: trace::Trace) { let _: bool = f0; let _: Option<trace::Span> = f1; let _: Option<String> = f2; }
    fn new<'a>(p0: trace::Window, p1: Vec<trace::Peer>) { let _: trace::Trace = trace::Trace::new(p0, p1); }
    fn window<'a>(p0: &trace::Trace) { let _: trace::Window = trace::Trace::window(p0); }
    fn peers<'a>(p0: &trace::Trace) { let _: &[trace::Peer] = trace::Trace::peers(p0); }
    fn retain<'a>(p0: &mut trace::Trace, p1: impl FnMut(&trace::Peer) -> bool) { let _: () = trace::Trace::retain(p0, p1); }
    fn crop<'a>(p0: &mut trace::Trace, p1: trace::Window) { let _: bool = trace::Trace::crop(p0, p1); }
    fn peers_mut<'a>(p0: &mut trace::Trace) { let _: &mut [trace::Peer] = trace::Trace::peers_mut(p0); }
    fn anonymize<'a>(p0: &mut trace::Trace, p1: &[u8]) { let _: () = trace::Trace::anonymize(p0, p1); }
    fn digest<'a>(p0: &trace::Trace) { let _: String = trace::Trace::digest(p0); }
    fn traits<'a>(it: trace::Trace) -> impl Clone + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn new<'a>(p0: &str, p1: trace::State) { let _: trace::TraceBuilder = trace::TraceBuilder::new(p0, p1); }
    fn add_interval<'a>(p0: &mut trace::TraceBuilder, p1: &str, p2: trace::Window, p3: trace::State) { let _: Result<(), trace::Error> = trace::TraceBuilder::add_interval(p0, p1, p2, p3); }
    fn add_state<'a>(p0: &mut trace::TraceBuilder, p1: &str, p2: trace::Time, p3: trace::State) { let _: Result<(), trace::Error> = trace::TraceBuilder::add_state(p0, p1, p2, p3); }
    fn probed_every<'a>(p0: &mut trace::TraceBuilder, p1: trace::Span) { let _: Result<(), trace::Error> = trace::TraceBuilder::probed_every(p0, p1); }
    fn cover<'a>(p0: &mut trace::TraceBuilder, p1: trace::Window) { let _: Result<(), trace::Error> = trace::TraceBuilder::cover(p0, p1); }
    fn attributes<'a>(p0: &mut trace::TraceBuilder, p1: &str) { let _: Result<&mut trace::Attributes, trace::Error> = trace::TraceBuilder::attributes(p0, p1); }
    fn finish<'a>(p0: trace::TraceBuilder) { let _: Result<trace::Loaded, trace::Error> = trace::TraceBuilder::finish(p0); }
    fn traits<'a>(it: trace::TraceBuilder) -> impl Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn fields<'a>(trace::Window { start: f0, end: f1 }: trace::Window) { let _: trace::Time = f0; let _: trace::Time = f1; }
    const fn new<'a>(p0: trace::Time, p1: trace::Time) { let _: trace::Window = trace::Window::new(p0, p1); }
    fn length<'a>(p0: trace::Window) { let _: trace::Span = trace::Window::length(p0); }
    fn traits<'a>(it: trace::Window) -> impl Clone + Copy + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe { it }
};
const _: () = {
    fn offsets<'a>(p0: &trace::Zone, p1: trace::Window) { let _: Vec<(trace::Window, trace::Span)> = trace::Zone::offsets(p0, p1); }
    fn parse_time<'a>(p0: &trace::Zone, p1: &str) { let _: Result<trace::Time, trace::ParseError> = trace::Zone::parse_time(p0, p1); }
    fn traits<'a>(it: trace::Zone) -> impl Clone + Default + Eq + PartialEq + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn join_peer_table<'a>(p0: &mut trace::Trace, p1: &std::path::Path, p2: &trace::ReadOptions) { let _: Result<trace::Joined, trace::Error> = trace::join_peer_table(p0, p1, p2); }
};
const _: () = {
    fn variants<'a>(it: trace::probe_log::Outcome) { match it { trace::probe_log::Outcome::Handshake {  } => {  } trace::probe_log::Outcome::Closed {  } => {  } trace::probe_log::Outcome::WrongHash {  } => {  } trace::probe_log::Outcome::NotBittorrent {  } => {  } trace::probe_log::Outcome::Refused {  } => {  } trace::probe_log::Outcome::TimedOut {  } => {  } trace::probe_log::Outcome::Unreachable {  } => {  } trace::probe_log::Outcome::LocalError {  } => {  } trace::probe_log::Outcome::NotProbed {  } => {  } trace::probe_log::Outcome::Connected {  } => {  } trace::probe_log::Outcome::GoodStatus {  } => {  } trace::probe_log::Outcome::BadStatus {  } => {  } trace::probe_log::Outcome::BadCertificate {  } => {  } trace::probe_log::Outcome::NotHttp {  } => {  } _ => {} } }
    fn name<'a>(p0: trace::probe_log::Outcome) { let _: &'static str = trace::probe_log::Outcome::name(p0); }
    fn traits<'a>(it: trace::probe_log::Outcome) -> impl Clone + Copy + Eq + Ord + PartialEq + PartialOrd + Send + Sync + Unpin + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::panic::RefUnwindSafe + std::panic::UnwindSafe + std::str::FromStr { it }
};
const _: () = {
    fn read<'a>(p0: &std::path::Path, p1: &trace::ReadOptions) { let _: Result<trace::Loaded, trace::Error> = trace::read(p0, p1); }
};
const _: () = {
    fn read_together<'a>(p0: &[impl AsRef<std::path::Path>], p1: &trace::ReadOptions) { let _: Result<trace::Loaded, trace::Error> = trace::read_together(p0, p1); }
};
const _: () = {
    fn write<'a>(p0: &trace::Trace, p1: &std::path::Path, p2: trace::Format) { let _: Result<Vec<String>, trace::Error> = trace::write(p0, p1, p2); }
};
const _: () = {
    fn write_whole<'a>(p0: &std::path::Path, p1: impl FnOnce(&mut (dyn std::io::Write + Send)) -> std::io::Result<()>) { let _: Result<(), trace::Error> = trace::write_whole(p0, p1); }
};
