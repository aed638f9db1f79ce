//! Finds the trace in a tar archive, without unpacking the archive.

use super::{Notes, Reader, Stream, is_nebula};
use crate::Error;
use std::fs::File;
use std::io::{self, Read, Seek};

const DOCUMENTS: [&str; 5] = ["readme", "license", "licence", "copying", "."];

/// Reads `--member`, or the Failure Trace Archive's event table, or all of Nebula's visits, or the only file.
pub(super) fn read(stream: Stream<'_>, reader: &mut Reader<'_>, notes: &mut Notes<'_>) -> Result<(), Error> {
    let (mut archive, wanted) = (tar::Archive::new(stream.into_reader()), notes.options.member.as_deref());
    let (mut others, mut first_other, mut found) = (Vec::new(), None, 0);
    for entry in archive.entries().map_err(|cause| notes.unreadable(cause))? {
        let entry = entry.map_err(|cause| notes.unreadable(cause))?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let name = path.rsplit('/').next().unwrap_or_default();
        let is_document = DOCUMENTS.iter().any(|start| name.to_lowercase().starts_with(start));
        if !entry.header().entry_type().is_file() || is_document && wanted.is_none() {
            continue;
        }
        if wanted.map_or(name.starts_with("event_trace.") || is_nebula(name), |it| it == name || it == path) {
            found += usize::from(found == 0 || !is_nebula(name));
            if found > 1 {
                return Err(notes
                    .refuse(format!("holds several traces; choose one by its path, as in --member {path}")));
            }
            reader.read_member(entry, &notes.path.join(&path))?;
            continue;
        }
        // Whether it is the only file shows at the end, and a stream cannot be read twice.
        if others.is_empty() && found == 0 && wanted.is_none() {
            first_other = Some(spooled(entry).map_err(|cause| notes.unreadable(cause))?);
        }
        if others.len() < 10 {
            others.push(path);
        }
    }
    // The compression's checksum comes after the last file.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(|cause| notes.unreadable(cause))?;
    match (found, first_other, &others[..]) {
        (1, ..) => Ok(()),
        (_, Some(file), [path]) => reader.read_member(file, &notes.path.join(path)),
        _ => Err(notes.refuse(format!(
            "choose the trace in this archive with --member; it has: {}",
            others.join(", ")
        ))),
    }
}

/// A copy in a file that vanishes when it is closed.
pub(super) fn spooled(mut source: impl Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(&mut source, &mut file)?;
    file.rewind().map(|()| file)
}
