//! Seeded input for the parsers' property tests.

use rand::{RngExt, SeedableRng};
pub use rand_pcg::Pcg64Mcg as Random;

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn bytes(random: &mut Random, longest: usize) -> Vec<u8> {
    (0..random.random_range(0..=longest)).map(|_| random.random()).collect()
}

/// Copies of `valid` with a few bytes changed, added, dropped or cut off.
pub fn mutations(valid: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut random = random(valid.len() as u64);
    (0..3000).map(move |_| {
        let mut bytes = valid.to_vec();
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..=bytes.len());
            let byte =
                if random.random() { random.random() } else { valid[random.random_range(0..valid.len())] };
            match random.random_range(0..8) {
                0 => bytes.truncate(at),
                1..3 if at < bytes.len() => drop(bytes.remove(at)),
                3..6 if at < bytes.len() => bytes[at] = byte,
                _ => bytes.insert(at, byte),
            }
        }
        bytes
    })
}

pub fn text_mutations(valid: &str) -> impl Iterator<Item = String> {
    mutations(valid.as_bytes()).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// A bencoded string.
pub fn string(bytes: &[u8]) -> Vec<u8> {
    [format!("{}:", bytes.len()).as_bytes(), bytes].concat()
}

/// A file of the reference data, which lies in `PEERTIDE_SHARED` or else beside the checkout.
pub fn shared(file: &str) -> std::path::PathBuf {
    let beside = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared");
    std::path::Path::new(&std::env::var("PEERTIDE_SHARED").unwrap_or(beside.into())).join(file)
}
