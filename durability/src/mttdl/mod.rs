//! The mean time to data loss under three placements, after Caron et al. (2013), section 5.
//!
//! In each step every peer fails with one probability, and all that can be repaired is repaired
//! before the next. Data is lost in a step if some block loses more than `parity` fragments.

mod ring;

use crate::binomial::{any_of, at_least, ln_choose, terms};
use crate::{Error, ensure};
use ring::Ring;
use serde::Serialize;

const MOST_PEERS: usize = 100_000_000;
const MOST_FRAGMENTS: usize = 10_000;
/// An approximation that is further than this from the exact value gets a warning.
const NEAR: f64 = 0.1;

/// An MTTDL in steps. One that is beyond 1e308 is infinite.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Steps {
    /// `None` if it would take too long; a warning then says so.
    pub exact: Option<f64>,
    /// By equation 2, 7 or 12, which hold for rare failures.
    pub approximate: f64,
    /// For a chain: the peers passed before the first loss on an endless line, over the peers of the ring.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fundamental_matrix: Option<f64>,
}

/// The MTTDL of each placement.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Mttdl {
    /// Disjoint groups of `data + parity` peers.
    pub buddy: Steps,
    /// Every run of so many peers on a ring.
    pub chain: Steps,
    /// Random peers for each block.
    pub global: Steps,
    /// Where a formula is outside its range.
    pub warnings: Vec<String>,
}

/// `failure` is the chance that a peer fails in one step.
pub fn mttdl(peers: usize, blocks: u64, data: usize, parity: usize, failure: f64) -> Result<Mttdl, Error> {
    let width = data.saturating_add(parity);
    ensure(data > 0 && blocks > 0, || "data and blocks must be 1 or more".into())?;
    ensure(failure > 0.0 && failure < 1.0, || "the failure probability must be above 0 and below 1".into())?;
    ensure(width <= peers, || {
        format!("{width} fragments need as many peers, and there are {peers}; lower data or parity")
    })?;
    ensure(peers <= MOST_PEERS && width <= MOST_FRAGMENTS, || {
        format!("the limits are {MOST_PEERS} peers and {MOST_FRAGMENTS} fragments a block; give fewer")
    })?;

    let first_term = |sets: f64, ways: f64| (-sets.ln() - ways - (parity + 1) as f64 * failure.ln()).exp();
    let steps = |loss: Option<f64>, approximate| Steps {
        exact: loss.map(f64::recip),
        approximate,
        fundamental_matrix: None,
    };
    let ways = ln_choose(width, parity + 1);
    let buddy = steps(
        Some(any_of((peers / width) as f64, at_least(width, parity + 1, failure))),
        first_term(peers as f64 / width as f64, ways),
    );
    let global =
        steps(Some(global_loss(peers, blocks, data, parity, failure)), first_term(blocks as f64, ways));
    let ring = Ring::new(data, parity, failure).map(|ring| ring.solve(peers)).unwrap_or_default();
    let chain = Steps {
        fundamental_matrix: ring.peers_to_loss.map(|count| count / peers as f64),
        ..steps(ring.loss, first_term(peers as f64, ln_choose(width - 1, parity)))
    };

    let mut warnings = Vec::new();
    let ranges = [
        ("buddy", buddy, "equation 2 needs far less than one failure a step in a group, and rare losses"),
        ("chain", chain, "equation 12 needs a failure probability below 0.001, and many peers"),
        (
            "global",
            global,
            "equation 7 needs far fewer blocks than sets of parity + 1 peers, and rare failures",
        ),
    ];
    for (name, Steps { exact, approximate, .. }, range) in ranges {
        match exact.map(|exact| approximate / exact) {
            Some(ratio) if (ratio - 1.0).abs() > NEAR => {
                warnings.push(format!("the approximation for {name} is {ratio:.3} times the exact value: {range}"));
            }
            Some(_) => {}
            None => warnings.push(format!(
                "no exact value for {name}, whose Markov chain is too large; lower data or parity, or mind that {range}"
            )),
        }
    }
    if chain
        .fundamental_matrix
        .zip(chain.exact)
        .is_some_and(|(line, exact)| (line / exact - 1.0).abs() > NEAR)
    {
        warnings
            .push("the fundamental matrix is over 10% off: it needs a ring that seldom loses data".into());
    }
    if !peers.is_multiple_of(width) {
        warnings.push(format!("buddy leaves {} of the peers without a group", peers % width));
    }
    if blocks < peers as u64 {
        warnings.push("chain and buddy count every group of peers as holding a block, and there are fewer blocks than peers".into());
    }
    Ok(Mttdl { buddy, chain, global, warnings })
}

/// Equation 4, with the share of the placements that so many failures kill by lemma 1.
fn global_loss(peers: usize, blocks: u64, data: usize, parity: usize, failure: f64) -> f64 {
    let mut ln_newly_killed = ln_choose(peers - parity - 1, data - 1) - ln_choose(peers, data + parity);
    let (mut killed, mut loss) = (0.0, 0.0);
    for (failed, chance) in (parity + 1..).zip(terms(peers, parity + 1, failure)) {
        killed += ln_newly_killed.exp();
        loss += chance * any_of(blocks as f64, killed);
        if failed as f64 > peers as f64 * failure && chance <= loss * 1e-20 {
            break;
        }
        let spared = (peers - failed + 1).saturating_sub(data) as f64 / (peers - failed).max(1) as f64;
        ln_newly_killed += (failed as f64 / (failed - parity) as f64 * spared).ln();
    }
    f64::min(loss, 1.0)
}

/// The chance that a block is lost during one repair (section 4.2).
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct RepairRisk {
    /// That more fragments fail than the block has to spare.
    pub exact: f64,
    /// That just one more does, as in the paper.
    pub approximate: f64,
}

/// For a repair that starts with `spares` left and takes `repair_lifetimes` times a peer's mean lifetime.
pub fn loss_during_repair(data: usize, spares: usize, repair_lifetimes: f64) -> Result<RepairRisk, Error> {
    ensure(data > 0 && data.saturating_add(spares) <= MOST_FRAGMENTS, || {
        format!("data must be 1 or more, and a block has at most {MOST_FRAGMENTS} fragments")
    })?;
    ensure(repair_lifetimes > 0.0, || "the repair time and a peer's lifetime must be above zero".into())?;
    let failure = (-(-repair_lifetimes).exp_m1()).min(1.0 - f64::EPSILON);
    let approximate = terms(data + spares, spares + 1, failure).next().unwrap_or(0.0);
    Ok(RepairRisk { exact: at_least(data + spares, spares + 1, failure), approximate })
}

/// The neighbourhood that repairs a failed peer's blocks in one step, and so does as well as global
/// placement (section 4.2). `stored` and `upload_a_step` are each peer's, in any one unit.
pub fn neighbourhood_needed(stored: f64, upload_a_step: f64, threshold: usize) -> f64 {
    (stored / (threshold as f64 * upload_a_step)).ceil()
}
