//! The name of a torrent on the wire.

use crate::Error;
use std::fmt;
use std::str::FromStr;

/// 20 bytes, parsed from 40 hexadecimal digits, 32 base32 letters, or the 64 digits of a v2 hash.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct InfoHash(pub(crate) [u8; 20]);

impl InfoHash {
    /// A v2 hash is cut to 20 bytes (BEP 52).
    pub(crate) fn from_prefix(digest: &[u8]) -> Option<Self> {
        digest.first_chunk().copied().map(Self)
    }
}

impl FromStr for InfoHash {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let bytes = match text.len() {
            40 | 64 => hex::decode(text).ok(),
            32 => data_encoding::BASE32_NOPAD.decode(text.to_ascii_uppercase().as_bytes()).ok(),
            _ => None,
        };
        let problem =
            || Error::InvalidInput("an info-hash is 40 hexadecimal digits or 32 base32 letters".into());
        bytes.and_then(|bytes| Self::from_prefix(&bytes)).ok_or_else(problem)
    }
}

impl fmt::Display for InfoHash {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&hex::encode(self.0))
    }
}
