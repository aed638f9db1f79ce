//! Writes and compacts the log on other threads, so that the disk never delays a probe.

use crate::metrics::Metrics;
use crate::status::Reporter;
use crate::{Error, Event, RoundStatus};
use peertide_trace::probe_log::{Round, Writer};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use tokio::sync::watch;
use tokio::task::{JoinHandle, spawn_blocking};

pub(super) struct Store {
    writer: Arc<Writer>,
    reporter: Reporter,
    pub metrics: watch::Sender<Metrics>,
    compaction: Option<JoinHandle<()>>,
    cancel: Arc<AtomicBool>,
}

impl Store {
    pub fn new(writer: Writer, reporter: Reporter) -> Self {
        Self {
            writer: Arc::new(writer),
            reporter,
            metrics: watch::Sender::default(),
            compaction: None,
            cancel: Arc::default(),
        }
    }

    /// Completes when the round is on disk. The writing goes on even if this is dropped.
    pub async fn save(&mut self, number: u64, round: Round) -> Result<(), Error> {
        let writer = self.writer.clone();
        let saved =
            spawn_blocking(move || writer.append(&round).map(|()| RoundStatus::of(number, &round))).await;
        let status = saved.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))?;
        self.metrics.send_modify(|metrics| metrics.record(&status));
        self.reporter.0(Event::Round(status));

        if self.compaction.as_ref().is_none_or(JoinHandle::is_finished) {
            let (writer, reporter, cancel) =
                (self.writer.clone(), self.reporter.clone(), self.cancel.clone());
            self.compaction = Some(spawn_blocking(move || {
                if let Err(error) = writer.compactor().run(&cancel) {
                    reporter.warn(format!("files were not merged, and no probe is lost: {error}"));
                }
            }));
        }
        Ok(())
    }

    /// Waits for the merging under way, or has it give up.
    pub async fn close(mut self, hurry: bool) {
        self.cancel.store(hurry, Ordering::Relaxed);
        if let Some(compaction) = self.compaction.take() {
            // A panic there has harmed no stored round.
            let _ = compaction.await;
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
    }
}
