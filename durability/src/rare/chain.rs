//! The same bursts at independent times: a Markov chain on an object's fragments, close to that of Ford et al. (2010).

use super::bursts::Burst;
use super::holders::Needed;
use super::record::{Record, STRETCHES};
use statrs::function::factorial::ln_factorial;

/// A burst whose peers differ in exposure shrinks in at most so many steps.
const EXPOSURE_STEPS: usize = 8;
/// The time between two checks is sampled at so many points.
const PHASES: usize = 8;

/// For each number of fragments, how often a burst takes 1, 2, … of them.
#[derive(Clone)]
struct Rates(Vec<Vec<f64>>);

impl Rates {
    fn add(&mut self, fragments: usize, rates: &[f64], factor: f64) {
        let row = &mut self.0[fragments];
        row.resize(row.len().max(rates.len()), 0.0);
        row.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += factor * rate);
    }

    fn add_all(&mut self, other: &Self, factor: f64) {
        other.0.iter().enumerate().for_each(|(fragments, rates)| self.add(fragments, rates, factor));
    }
}

/// Some bursts, for each hour of the replay.
#[derive(Clone)]
pub(super) struct Chain {
    coming: Rates,
    /// The same, each times its exposure: how many are exposed at any moment.
    exposed: Rates,
}

impl Chain {
    fn empty(record: &Record) -> Self {
        let none = Rates(vec![Vec::new(); record.most_fragments() + 1]);
        Self { coming: none.clone(), exposed: none }
    }

    fn add_single_peers(&mut self, rate: f64, exposed: f64) {
        for fragments in 1..self.coming.0.len() {
            self.coming.add(fragments, &[rate], fragments as f64);
            self.exposed.add(fragments, &[exposed], fragments as f64);
        }
    }

    pub fn of_known_rate(record: &Record) -> Self {
        let mut chain = Self::empty(record);
        chain.add_single_peers(record.known.rate, record.known.rate * record.known.exposure);
        chain
    }

    pub fn of_each_stretch(record: &Record, bursts: &[Vec<Burst<'_>>]) -> Vec<Self> {
        let (mut chains, mut singles) = (vec![Self::empty(record); STRETCHES], [(0.0, 0.0); STRETCHES]);
        let rate = record.all_hours().recip();
        for burst in bursts.iter().flatten() {
            let stretch = record.stretch_of(burst[0].start);
            if let [single] = burst[..] {
                singles[stretch].0 += rate * single.holder.share;
                singles[stretch].1 += rate * single.holder.share * single.exposure;
            } else {
                chains[stretch].add_burst(record, burst.clone());
            }
        }
        chains.iter_mut().zip(singles).for_each(|(it, (rate, exposed))| it.add_single_peers(rate, exposed));
        chains
    }

    fn add_burst(&mut self, record: &Record, mut burst: Burst<'_>) {
        let (rate, size) = (record.all_hours().recip(), burst.len().div_ceil(EXPOSURE_STEPS));
        burst.sort_by(|a, b| a.exposure.total_cmp(&b.exposure));
        let (mut chances, mut before) = (Vec::new(), 0.0);
        for (step, first_replaced) in burst.chunks(size).enumerate() {
            let until =
                first_replaced.iter().map(|it| it.exposure).sum::<f64>() / first_replaced.len() as f64;
            let hours = (until - std::mem::replace(&mut before, until)).max(0.0);
            if step > 0 && hours < 1e-9 {
                continue;
            }
            let mut set = record.fleet.set(burst[step * size..].iter().map(|it| &it.holder));
            for fragments in 1..=record.most_fragments() {
                set.chances(fragments, &mut chances);
                self.exposed.add(fragments, &chances[1..], rate * hours);
                self.coming.add(fragments, &chances[1..], if step == 0 { rate } else { 0.0 });
            }
        }
    }

    pub fn plus(mut self, other: &Self, factor: f64) -> Self {
        self.coming.add_all(&other.coming, factor);
        self.exposed.add_all(&other.exposed, factor);
        self
    }

    /// The chance of each number of fragments that are not exposed, by uniformisation, in which no
    /// subtraction costs the small chances their digits. Exposures vary together by up to the share `swing`.
    pub fn state(&self, counted_on: &[f64], swing: f64) -> Vec<f64> {
        let leaving: Vec<f64> = self.exposed.0.iter().map(|row| row.iter().sum()).collect();
        let pace = leaving.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let means: [f64; PHASES] =
            std::array::from_fn(|at| pace * (1.0 + swing * ((2 * at + 1) as f64 / PHASES as f64 - 1.0)));
        let levels = leaving.iter().filter(|&&it| it > 0.0).count();
        let most_steps = (means[PHASES - 1] + 8.0 * pace.sqrt()) as u64 + levels as u64 + 8;
        let (mut state, mut sum) = (counted_on.to_vec(), vec![0.0; counted_on.len()]);
        for steps in 0..=most_steps {
            let poisson = |mean: &f64| (steps as f64 * mean.ln() - mean - ln_factorial(steps)).exp();
            let weight = means.iter().map(poisson).sum::<f64>() / PHASES as f64;
            sum.iter_mut().zip(&state).for_each(|(sum, chance)| *sum += weight * chance);
            for (fragments, rates) in self.exposed.0.iter().enumerate() {
                let moving = state[fragments] / pace;
                state[fragments] = moving * (pace - leaving[fragments]);
                if moving > 1e-150 {
                    state[..fragments]
                        .iter_mut()
                        .rev()
                        .zip(rates)
                        .for_each(|(to, rate)| *to += moving * rate);
                }
            }
        }
        sum
    }

    /// How often in an hour an object falls below the fragments that it needs.
    pub fn falls(&self, state: &[f64], needed: &Needed) -> f64 {
        let from = |(fragments, rates): (usize, &Vec<f64>)| {
            let to = (0..fragments).rev().zip(rates);
            to.map(|(left, rate)| rate * (needed.more_than(left) - needed.more_than(fragments))).sum::<f64>()
        };
        let rates = self.coming.0.iter().enumerate().map(from);
        state.iter().zip(rates).map(|(chance, rate)| chance * rate).sum()
    }
}
