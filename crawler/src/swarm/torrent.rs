//! `.torrent` files: v1 (BEP 3), v2 and hybrid (BEP 52).

use super::Swarm;
use crate::bencode::Value;
use crate::{Error, InfoHash};
use sha1::{Digest, Sha1};
use sha2::Sha256;
use std::fs::File;
use std::io::Read;
use std::path::Path;

const LARGEST: u64 = 64 << 20;

pub(crate) fn read(path: &Path) -> Result<Swarm, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LARGEST).read_to_end(&mut bytes))
        .map_err(|cause| Error::unreadable(path, cause))?;
    parse(&bytes).ok_or_else(|| {
        Error::in_file(
            path,
            format_args!(
                "is not a torrent file, or is cut off or over {} MiB; download it again",
                LARGEST >> 20
            ),
        )
    })
}

fn parse(bytes: &[u8]) -> Option<Swarm> {
    let root = Value::parse(bytes)?;
    let info = root.get("info")?;
    let number = |key| info.get(key).and_then(Value::integer);
    let v1 = info.get("pieces").and_then(|_| InfoHash::from_prefix(&Sha1::digest(info.raw())));
    let v2 = (number("meta version") == Some(2))
        .then(|| InfoHash::from_prefix(&Sha256::digest(info.raw())))
        .flatten();
    v1.or(v2)?;
    // Anything but a plain zero is taken as private: the safe mistake.
    let private = info.get("private").is_some() && number("private") != Some(0);
    let mut swarm = Swarm { hashes: v1.into_iter().chain(v2).collect(), private, ..Swarm::default() };

    // BEP 12: the list, if there is one, replaces the single tracker.
    let tiers = root.get("announce-list").into_iter().flat_map(Value::items);
    let mut listed = tiers.flat_map(|tier| tier.items().chain([tier])).filter_map(Value::text).peekable();
    let single =
        root.get("announce").and_then(Value::text).filter(|url| !url.is_empty() && listed.peek().is_none());
    listed.chain(single).for_each(|url| swarm.add_tracker(url));
    Some(swarm)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{mutations, shared};

    const INFO: &str = "4:infod4:name1:x7:privatei1e6:pieces0:e";

    fn trackers(torrent: &str) -> Vec<String> {
        parse(torrent.as_bytes()).unwrap().trackers.iter().map(ToString::to_string).collect()
    }

    #[test]
    fn the_announce_list_replaces_the_single_tracker() {
        let single = "8:announce9:udp://a:1";
        assert_eq!(trackers(&format!("d{single}13:announce-listle{INFO}e")), ["udp://a:1"]);
        let list = "13:announce-listll9:udp://b:29:wss://c:3el10: http://d 9:udp://b:2ee";
        assert_eq!(trackers(&format!("d{single}{list}{INFO}e")), ["udp://b:2", "http://d:80"]);
    }

    #[test]
    fn damage_outside_the_info_dictionary_never_changes_the_hash() {
        let torrent = format!("d8:announce9:udp://a:1{INFO}e");
        let original = parse(torrent.as_bytes()).unwrap();
        assert!(original.private);
        for bytes in mutations(torrent.as_bytes()) {
            let intact = bytes.windows(INFO.len()).any(|it| it == INFO.as_bytes());
            assert!(
                parse(&bytes).is_none_or(|swarm| (swarm.hashes == original.hashes) == intact),
                "{bytes:?}"
            );
        }
    }

    #[test]
    #[ignore = "needs the torrents of libtorrent and webtorrent-fixtures"]
    fn real_torrents_have_their_known_hashes() {
        let swarm = |name: &str| read(&shared(&format!("data/torrents/{name}.torrent"))).unwrap();
        for (name, hashes) in [
            ("libtorrent/unordered", "1e44709a0ec082a6a5ea4837e450ae08d3f4394e"),
            ("libtorrent/sample", "58d8d15a4eb3bd9afabc9cee2564f78192777edb"),
            ("webtorrent/sintel", "c334138ef5bfc2d568ea7324e0e2a3a7ec229bdd"),
            ("libtorrent/v2_only", "95e04d0c4bad94ab206efa884666fd89777dbe4f"),
            (
                "libtorrent/v2_hybrid",
                "514c76c1f27ec61ca8b37851bcd1cbf0b26cf120 518fbaf39b37020c896e8768a967da6d76bbd5ef",
            ),
        ] {
            assert_eq!(
                swarm(name).hashes,
                hashes.split(' ').map(|it| it.parse().unwrap()).collect::<Vec<_>>()
            );
        }
        assert!(swarm("webtorrent/bunny").private && !swarm("webtorrent/sintel").private);
    }
}
