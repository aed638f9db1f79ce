//! Addresses packed as bytes: an IP address, then a port (BEP 7 and BEP 23).

use crate::address::canonical;
use std::net::{IpAddr, SocketAddr};

pub(super) const IPV4: usize = 6;
pub(super) const IPV6: usize = 18;

pub(super) fn address(entry: &[u8]) -> Option<SocketAddr> {
    let (ip, port) = entry.split_last_chunk()?;
    let ip = <[u8; 4]>::try_from(ip)
        .map(IpAddr::from)
        .or_else(|_| <[u8; 16]>::try_from(ip).map(IpAddr::from))
        .ok()?;
    Some(canonical(SocketAddr::new(ip, u16::from_be_bytes(*port))))
}

/// An incomplete entry at the end is ignored.
pub(super) fn addresses(packed: &[u8], entry_length: usize) -> impl Iterator<Item = SocketAddr> {
    packed.chunks_exact(entry_length).filter_map(address)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{bytes, random};
    use rand::RngExt;

    #[test]
    fn packed_addresses_read_back_whatever_trails_them() {
        let mut random = random(1);
        for _ in 0..500 {
            let (four, six, port): ([u8; 4], [u8; 16], u16) = random.random();
            for (ip, octets) in [(IpAddr::from(four), &four[..]), (IpAddr::from(six), &six[..])] {
                let entry = [octets, &port.to_be_bytes()].concat();
                let packed = [entry.repeat(3), bytes(&mut random, 5)].concat();
                assert_eq!(
                    addresses(&packed, entry.len()).collect::<Vec<_>>(),
                    [SocketAddr::new(ip, port); 3]
                );
            }
        }
    }
}
