//! Where a probe log's files lie, and the one writer that may add to them.

use super::{Probe, rows};
use crate::output::UNFINISHED;
use crate::{Error, Span, Time, write_whole};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

/// Adds rounds to a crawl folder, which stays locked against other writers until this is dropped.
#[derive(Debug)]
pub struct Writer {
    folder: PathBuf,
    _lock: File,
}

impl Writer {
    /// Creates the folder or takes up an earlier crawl in it.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(Error::writing(folder))?;
        let lock_path = folder.join(".lock");
        let lock = File::create(&lock_path).map_err(Error::writing(&lock_path))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::content(
                folder,
                "another crawler is writing to this folder; stop it or choose another folder",
            ),
            TryLockError::Error(cause) => Error::writing(&lock_path)(cause),
        })?;
        for leftover in files_ending(folder, UNFINISHED)? {
            fs::remove_file(&leftover).map_err(Error::writing(&leftover))?;
        }
        Ok(Self { folder: folder.to_owned(), _lock: lock })
    }

    /// Stores the probes of the round that began at `start`, whole or not at all.
    pub fn append(&mut self, start: Time, interval: Span, probes: &[Probe]) -> Result<(), Error> {
        let utc = start.to_utc_string();
        let day = self.folder.join(format!("date={}", utc.split('T').next().unwrap_or_default()));
        fs::create_dir_all(&day).map_err(Error::writing(&day))?;
        let path = day.join(format!("round-{:013}.parquet", start.micros() / 1000));
        write_whole(&path, |out| rows::write_round(out, start, interval, probes))
    }
}

/// The files in the folder's `date=` partitions whose names end in `suffix`, oldest first.
pub(super) fn files_ending(folder: &Path, suffix: &str) -> Result<Vec<PathBuf>, Error> {
    let list = |folder: &Path, keep: &dyn Fn(&str) -> bool| {
        let entries = fs::read_dir(folder)
            .and_then(Iterator::collect::<Result<Vec<_>, _>>)
            .map_err(Error::reading(folder))?;
        let kept = entries.into_iter().filter(|entry| entry.file_name().to_str().is_some_and(keep));
        Ok::<Vec<_>, Error>(kept.map(|entry| entry.path()).collect())
    };
    let mut files = Vec::new();
    for day in list(folder, &|name| name.starts_with("date="))? {
        files.extend(list(&day, &|name| name.ends_with(suffix))?);
    }
    files.sort();
    Ok(files)
}
