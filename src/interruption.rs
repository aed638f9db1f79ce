//! Ctrl-C, for the commands that have something to say or to save before they end.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// What a shell reports of a program that Ctrl-C ended.
pub const EXIT_CODE: u8 = 130;

/// For a job to show what it has. Some of its steps, such as reading a large trace, cannot stop half way.
const GRACE: Duration = Duration::from_millis(1500);

/// Ends a command that has already shown what it had.
#[derive(Debug)]
pub struct Interrupted;

impl std::fmt::Display for Interrupted {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Is set at the first SIGINT or SIGTERM. The process ends after `GRACE`, or at once at a second one.
pub fn flag() -> io::Result<Arc<AtomicBool>> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let first = runtime.block_on(async { signal().map(Box::new) })?;
    let flag = Arc::new(AtomicBool::new(false));
    let shared = Arc::clone(&flag);
    std::thread::spawn(move || {
        runtime.block_on(async {
            Box::into_pin(first).await;
            let second = signal();
            shared.store(true, Ordering::Relaxed);
            if let Ok(second) = second {
                _ = tokio::time::timeout(GRACE, second).await;
                std::process::exit(EXIT_CODE.into());
            }
        });
    });
    Ok(flag)
}

/// Completes at SIGINT or SIGTERM. The handlers are in place when this returns.
#[cfg(unix)]
pub fn signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
pub fn signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
