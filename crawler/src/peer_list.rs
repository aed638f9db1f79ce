//! A peers file: lines of `host:port [info-hash]`.

use crate::lines::each_line;
use crate::{Endpoint, Error, InfoHash};
use std::path::Path;

/// A line without a hash of its own takes `usual`.
pub(crate) fn read(
    path: &Path,
    usual: Option<InfoHash>,
    mut add: impl FnMut(Endpoint, InfoHash),
) -> Result<(), Error> {
    let mut empty = true;
    each_line(path, |line| {
        let (endpoint, hash) = parse_line(line)?;
        add(
            endpoint,
            hash.or(usual).ok_or("the peer has no info-hash; add one to the line, or give --info-hash")?,
        );
        empty = false;
        Ok(())
    })?;
    if empty {
        Err(Error::in_file(path, "is empty: it lists no peers; add lines of `host:port [info-hash]`"))
    } else {
        Ok(())
    }
}

fn parse_line(line: &str) -> Result<(Endpoint, Option<InfoHash>), String> {
    let mut fields = line.split_whitespace();
    let endpoint = fields.next().unwrap_or_default().parse().map_err(|error: Error| error.to_string())?;
    let hash = fields
        .next()
        .map(|hash| hash.parse().map_err(|error| format!("{hash:.70?} is wrong: {error}")))
        .transpose()?;
    match fields.next() {
        None => Ok((endpoint, hash)),
        Some(_) => {
            Err("the line has too many fields; write `host:port [info-hash]`, and start a comment with #"
                .into())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::text_mutations;

    const HASH: &str = "c334138ef5bfc2d568ea7324e0e2a3a7ec229bdd";

    fn read_text(text: impl AsRef<[u8]>, usual: Option<InfoHash>) -> Result<Vec<String>, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let mut peers = Vec::new();
        read(file.path(), usual, |peer, hash| peers.push(format!("{peer} {}", &hash.to_string()[..4])))
            .map_err(|it| it.to_string())?;
        Ok(peers)
    }

    #[test]
    fn addresses_names_and_comments_are_read_in_utf8_and_utf16() {
        let text = format!(
            "\u{feff}# mine\r\n127.0.0.1:1 {HASH} # seed\r\n\r\n[0:0::1]:2\r\n Seed.Example:3\t{}",
            HASH.to_uppercase()
        );
        let expected = ["127.0.0.1:1 c334", "[::1]:2 0000", "seed.example:3 c334"];
        let usual = Some(InfoHash([0; 20]));
        assert_eq!(read_text(&text, usual).unwrap(), expected);
        assert_eq!(
            read_text(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), usual).unwrap(),
            expected
        );
    }

    #[test]
    fn a_bad_line_is_refused_with_its_number() {
        for (line, expected) in [
            ("127.0.0.1:1", "line 2: the peer has no info-hash"),
            ("127.0.0.1", "line 2: \"127.0.0.1\" is not host:port"),
            ("127.0.0.1:1 abc", "line 2: \"abc\" is wrong"),
            ("", "is empty"),
        ] {
            let message = read_text(format!("# list\n{line}\n"), None).unwrap_err();
            assert!(message.contains(expected), "{message}");
        }
    }

    #[test]
    fn whatever_is_accepted_prints_as_a_line_that_means_the_same() {
        for valid in ["127.0.0.1:6881", "[2001:db8::1]:80", "seed-1.example:7"] {
            for (endpoint, hash) in
                text_mutations(&format!("{valid} {HASH}")).filter_map(|line| parse_line(&line).ok())
            {
                let printed = format!("{endpoint} {}", hash.map(|it| it.to_string()).unwrap_or_default());
                assert_eq!(parse_line(&printed), Ok((endpoint, hash)));
            }
        }
    }
}
