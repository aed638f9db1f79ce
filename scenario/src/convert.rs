//! Writes traces: those that were read, and those that are sampled.

use crate::error::{Result, Within};
use crate::observer::{Observer, warn};
use crate::output::{protect, trace_format};
use crate::presets::Sampling;
use crate::reading::Reading;
use peertide_trace::{Format, Loaded, ReadOptions, Span, Trace};
use std::fs;
use std::path::{Path, PathBuf};

/// `peertide import` and `peertide export`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ConvertJob {
    /// Files or crawl folders, which are read as one trace. None stands for the built-in synthetic trace.
    pub paths: Vec<PathBuf>,
    /// How they are read.
    pub reading: Reading,
    /// Replaces each peer's id by a keyed hash.
    pub anonymize: bool,
    /// The key, so that several exports agree. Without it, a random one is used and not kept.
    pub key_file: Option<PathBuf>,
    /// The file to write.
    pub output: PathBuf,
    /// Its format, if its extension does not tell.
    pub format: Option<Format>,
}

impl ConvertJob {
    /// Returns the trace that it wrote.
    pub fn run(&self, observer: &dyn Observer) -> Result<Trace> {
        self.write(observer, || self.reading.read(&self.paths, observer))
    }

    /// Takes the trace from `load` instead of `paths`, once the output has been checked.
    pub fn run_from(
        &self,
        load: impl FnOnce(&ReadOptions) -> Result<Loaded>,
        observer: &dyn Observer,
    ) -> Result<Trace> {
        self.write(observer, || {
            let loaded = load(self.reading.checked_options()?)?;
            Ok(self.reading.complete(loaded.trace, loaded.warnings, observer)?.0)
        })
    }

    fn write(&self, observer: &dyn Observer, read: impl FnOnce() -> Result<Trace>) -> Result<Trace> {
        let inputs = [&self.reading.inputs(&self.paths), self.key_file.as_slice()].concat();
        write_trace(&inputs, &self.output, self.format, observer, || {
            let key =
                self.key_file.as_deref().map_or_else(|| Ok(rand::random::<[u8; 32]>().to_vec()), read_key)?;
            let mut trace = read()?;
            if self.anonymize {
                trace.anonymize(&key);
            }
            Ok(trace)
        })
    }
}

/// `peertide synth`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SynthJob {
    /// The population.
    pub sampling: Sampling,
    /// The length of the trace.
    pub duration: Span,
    /// The seed of all random choices; the same seed gives the same result.
    pub seed: u64,
    /// The file to write.
    pub output: PathBuf,
    /// Its format, if its extension does not tell.
    pub format: Option<Format>,
}

impl Default for SynthJob {
    fn default() -> Self {
        Self {
            sampling: Sampling::default(),
            duration: Span::DAY * 90,
            seed: 1,
            output: PathBuf::new(),
            format: None,
        }
    }
}

impl SynthJob {
    /// Returns the trace that it wrote.
    pub fn run(&self, observer: &dyn Observer) -> Result<Trace> {
        let sample = || self.sampling.sample(self.duration, self.seed);
        write_trace(self.sampling.model.as_slice(), &self.output, self.format, observer, sample)
    }
}

/// Checks the output, and only then has the trace made.
fn write_trace(
    inputs: &[PathBuf],
    output: &Path,
    format: Option<Format>,
    observer: &dyn Observer,
    make: impl FnOnce() -> Result<Trace>,
) -> Result<Trace> {
    protect(inputs, output)?;
    let (format, trace) = (trace_format(output, format)?, make()?);
    warn(observer, peertide_trace::write(&trace, output, format)?);
    Ok(trace)
}

fn read_key(path: &Path) -> Result<Vec<u8>> {
    let key = fs::read(path).within(|| format!("cannot read the key {}", path.display()))?;
    // There are few enough addresses to try them all, so a key that can be guessed hides nothing.
    ensure!(key.len() >= 16, "{}: the key is shorter than 16 bytes; use 32 random ones", path.display());
    Ok(key)
}
