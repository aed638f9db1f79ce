//! Text files with one entry a line, as editors save them.

use crate::Error;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

const LONGEST_LINE: usize = 4096;

/// Gives `take` each line that is not blank, without its `#` comment. A refusal gets the line's number.
pub(crate) fn each_line(path: &Path, mut take: impl FnMut(&str) -> Result<(), String>) -> Result<(), Error> {
    let unreadable = |cause| Error::unreadable(path, cause);
    let file = File::open(path).map_err(unreadable)?;
    let mut input =
        BufReader::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file));
    let mut bytes = Vec::new();
    for number in 1_u64.. {
        bytes.clear();
        let outcome = match input
            .by_ref()
            .take(LONGEST_LINE as u64)
            .read_until(b'\n', &mut bytes)
            .map_err(unreadable)?
        {
            0 => break,
            LONGEST_LINE => {
                Err(format!("the line is longer than {LONGEST_LINE} bytes; give each entry its own line"))
            }
            _ => match String::from_utf8_lossy(&bytes).split('#').next().unwrap_or_default().trim() {
                "" => Ok(()),
                entry => take(entry),
            },
        };
        outcome.map_err(|problem| {
            Error::InvalidInput(format!("{}, line {number}: {problem}", path.display()))
        })?;
    }
    Ok(())
}
