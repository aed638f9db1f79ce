//! Magnet links (BEP 9).

use super::Swarm;
use crate::InfoHash;

/// The link is never quoted in the refusal: it may hold a passkey.
pub(crate) fn parse(link: &str) -> Result<Swarm, &'static str> {
    let query = without_prefix(link.trim(), "magnet:?").ok_or("it does not start with magnet:?")?;
    let (mut swarm, mut v1, mut v2) = (Swarm::default(), None, None);
    let hash = |text: &str| text.parse::<InfoHash>().map_err(|_| "its info-hash is malformed");
    for (key, value) in url::form_urlencoded::parse(query.as_bytes()) {
        // Repeated keys may be numbered, as in `tr.1`.
        match key.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.') {
            "xt" => {
                v1 = v1.or(without_prefix(&value, "urn:btih:").map(hash).transpose()?);
                v2 = v2.or(without_prefix(&value, "urn:btmh:1220").map(hash).transpose()?);
            }
            "tr" => swarm.add_tracker(&value),
            "x.pe" => swarm.peers.push(value.parse().map_err(|_| "a peer in x.pe is not host:port")?),
            _ => {}
        }
    }
    swarm.hashes = v1.into_iter().chain(v2).collect();
    if swarm.hashes.is_empty() { Err("it has no xt=urn:btih: or xt=urn:btmh:") } else { Ok(swarm) }
}

fn without_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len())
        .filter(|(head, _)| head.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random, text_mutations};
    use rand::RngExt;

    #[test]
    fn every_spelling_of_a_hash_reads_back() {
        let mut random = random(1);
        for _ in 0..200 {
            let digest: [u8; 32] = random.random();
            let (short, base32) = (hex::encode(&digest[..20]), data_encoding::BASE32.encode(&digest[..20]));
            let v1 = [short.to_uppercase(), short, base32.to_lowercase(), base32]
                .map(|it| format!("urn:btih:{it}"));
            for topic in v1.into_iter().chain([format!("urn%3Abtmh%3A1220{}", hex::encode(digest))]) {
                let swarm = parse(&format!("magnet:?dn=a+b&xt={topic}&so=0-99999999999")).unwrap();
                assert_eq!(swarm.hashes[0].0, digest[..20]);
            }
        }
    }

    #[test]
    fn trackers_and_peers_are_decoded_and_damage_yields_a_hash_or_a_refusal() {
        let link = format!(
            "magnet:?xt=urn:btih:{}&tr=udp%3A%2F%2Fa%3A1&tr.2=http://b/x&tr=wss://c&x.pe=[::1]:5",
            "ab".repeat(20)
        );
        let swarm = parse(&link).unwrap();
        assert_eq!(
            format!("{:?} {} {}", swarm.trackers, swarm.skipped_trackers, swarm.peers[0]),
            "[udp://a:1, http://b:80] 1 [::1]:5"
        );
        assert!(text_mutations(&link).filter_map(|it| parse(&it).ok()).all(|swarm| swarm.hashes.len() == 1));
    }
}
