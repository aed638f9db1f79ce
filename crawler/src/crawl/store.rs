//! Writes and compacts the log on other threads, so that the disk never delays a probe.

use crate::metrics::Metrics;
use crate::status::Reporter;
use crate::{Error, Event, RoundStatus};
use peertide_trace::probe_log::{Round, Writer};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use tokio::sync::watch;
use tokio::task::spawn_blocking;

pub(super) struct Store {
    writer: Arc<Writer>,
    reporter: Reporter,
    pub metrics: watch::Sender<Metrics>,
    wake_compactor: SyncSender<()>,
    /// Always the same thread: the allocator keeps a merge's memory for each thread that has done one.
    compactor: JoinHandle<()>,
    cancel: CancelOnDrop,
}

struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Store {
    pub fn new(writer: Writer, reporter: Reporter) -> Self {
        let (writer, cancel) = (Arc::new(writer), Arc::<AtomicBool>::default());
        let (wake_compactor, wakings) = sync_channel(1);
        let shared = (writer.clone(), reporter.clone(), cancel.clone());
        let compactor = thread::spawn(move || {
            let (writer, reporter, cancel) = shared;
            let mut compactor = writer.compactor();
            for error in wakings.iter().filter_map(|()| compactor.run(&cancel).err()) {
                reporter.warn(format!("files were not merged, and no probe is lost: {error}"));
            }
        });
        Self {
            writer,
            reporter,
            metrics: watch::Sender::default(),
            wake_compactor,
            compactor,
            cancel: CancelOnDrop(cancel),
        }
    }

    /// Completes when the round is on disk. The writing goes on even if this is dropped.
    pub async fn save(&self, number: u64, round: Round) -> Result<(), Error> {
        let writer = self.writer.clone();
        let saved =
            spawn_blocking(move || writer.append(&round).map(|()| RoundStatus::of(number, &round))).await;
        let status = saved.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))?;
        self.metrics.send_modify(|metrics| metrics.record(&status));
        self.reporter.0(Event::Round(status));
        // If the channel is full, a waking is pending already.
        let _ = self.wake_compactor.try_send(());
        Ok(())
    }

    /// Waits for the merging that is due, or has it give up once `hurry` completes.
    pub async fn close(self, hurry: impl Future<Output = ()>) {
        let Self { wake_compactor, compactor, cancel, .. } = self;
        drop(wake_compactor);
        let give_up = async {
            hurry.await;
            drop(cancel);
            std::future::pending().await
        };
        // A panic in the compactor has harmed no stored round.
        tokio::select! {
            _ = spawn_blocking(move || compactor.join()) => {}
            () = give_up => {}
        }
    }
}
