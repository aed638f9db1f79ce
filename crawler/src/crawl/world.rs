//! What a crawl needs of the outside, so that tests can run weeks of it on a virtual clock.

use crate::probe::{self, Knocker, Reply, Request};
use peertide_trace::{Span, Time};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use tokio::net::TcpStream;
use tokio::time::Instant;

pub(crate) trait World: Clone + Send + Sync + 'static {
    fn wall_clock(&self) -> Time;

    fn probe(&self, request: Request) -> impl Future<Output = Reply> + Send;

    /// Whether a TCP service accepts a connection.
    fn accepts(&self, address: SocketAddr) -> impl Future<Output = bool> + Send;
}

#[derive(Clone, Default)]
pub(crate) struct Internet(Arc<Knocker>);

impl World for Internet {
    fn wall_clock(&self) -> Time {
        Time::ZERO + span(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
    }

    fn probe(&self, request: Request) -> impl Future<Output = Reply> + Send {
        probe::probe(request, &self.0)
    }

    async fn accepts(&self, address: SocketAddr) -> bool {
        TcpStream::connect(address).await.is_ok()
    }
}

pub(crate) fn span(duration: Duration) -> Span {
    Span::from_micros(duration.as_micros() as i64)
}

/// One moment on both clocks. Rounds are timed by the monotonic one, and logged by the wall clock.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub instant: Instant,
    pub wall: Time,
}

impl Moment {
    /// In whole milliseconds, as the log stores it.
    pub fn now(world: &impl World) -> Self {
        Self { instant: Instant::now(), wall: Time::from_micros(world.wall_clock().micros() / 1000 * 1000) }
    }

    pub fn after(self, duration: Duration) -> Self {
        Self { instant: self.instant + duration, wall: self.wall + span(duration) }
    }

    /// Whether the two clocks have parted since: the wall clock was set, or the machine slept.
    pub fn is_outdated(self, world: &impl World) -> bool {
        const TOLERANCE: i64 = 2 * Span::SECOND.micros();
        let now = Self::now(world);
        let elapsed = span(now.instant.saturating_duration_since(self.instant))
            - span(self.instant.saturating_duration_since(now.instant));
        (now.wall - self.wall - elapsed).micros().abs() > TOLERANCE
    }
}
