//! A million peers on loopback, and the least that a program must do to probe them.

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::process::Command;
use std::time::Duration;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

pub const HASH: &str = "2020202020202020202020202020202020202020";
const PORT: u16 = 6881;

/// Random hosts. 70% lie in 127.128.0.0/9, where the firewall drops every packet, on random ports.
pub fn targets(count: usize) -> Vec<SocketAddr> {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let hosts = sample(&mut random, (1 << 23) - 512, count).into_iter().zip(0..);
    let target = |(host, number): (usize, usize)| {
        let (half, port) =
            if number % 10 < 7 { (128, random.random_range(1024..=u16::MAX)) } else { (0, PORT) };
        (Ipv4Addr::from(u32::from_be_bytes([127, half, 1, 0]) + host as u32), port).into()
    };
    hosts.map(target).collect()
}

/// Silences the upper half of loopback, and answers handshakes on the lower.
pub fn start() -> io::Result<()> {
    let routes = std::fs::read_to_string("/proc/self/net/route")?;
    assert!(routes.lines().count() <= 1, "this changes the firewall, so run it through .ci/isolated");
    let rules = "add table ip bench; add chain ip bench in { type filter hook input priority 0; }; \
                 add rule ip bench in ip daddr 127.128.0.0/9 drop";
    assert!(Command::new("nft").arg(rules).status()?.success(), "nft failed");
    let listener = TcpListener::bind((Ipv4Addr::UNSPECIFIED, PORT))?;
    // The backlog must hold a burst of connections.
    socket2::SockRef::from(&listener).listen(4096)?;
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut handshake = [0; 68];
            if stream.read_exact(&mut handshake).is_ok() {
                let _ = stream.write_all(&[&handshake[..], b"\0\0\0\x0f\x14\0d1:v6:Mock 1e"].concat());
            }
        }
    });
    Ok(())
}

/// Connects, writes 68 bytes and reads 68, at a steady rate. Keeps nothing but the number that answered.
pub async fn bare_loop(targets: Vec<SocketAddr>, rate: f64, timeout: Duration) -> usize {
    let (start, mut running, mut answered) = (tokio::time::Instant::now(), JoinSet::new(), 0);
    for (number, target) in targets.into_iter().enumerate() {
        // In bunches of about 5 ms, as the crawler starts its probes.
        if number % 16 == 0 {
            tokio::time::sleep_until(start + Duration::from_secs_f64(number as f64 / rate)).await;
            answered += std::iter::from_fn(|| running.try_join_next())
                .filter(|it| matches!(it, Ok(Ok(Ok(_)))))
                .count();
        }
        running.spawn(tokio::time::timeout(timeout, async move {
            let mut stream = TcpStream::connect(target).await?;
            stream.write_all(&[0; 68]).await?;
            stream.read_exact(&mut [0; 68]).await
        }));
    }
    answered + running.join_all().await.iter().filter(|it| matches!(it, Ok(Ok(_)))).count()
}
