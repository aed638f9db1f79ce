//! Places names on a ring, as a DHT does.

use crate::Random;
use rand::{RngExt, SeedableRng};

/// FNV-1a, then scrambled. The standard hasher may change between Rust releases.
pub fn ring_position(seed: u64, name: &[u8]) -> u64 {
    let folded = name
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    Random::seed_from_u64(folded ^ seed).random()
}
