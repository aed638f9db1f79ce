//! The crawler beside a bare connect-write-read loop. Linux only; takes about 13 minutes:
//! `.ci/isolated cargo bench --bench crawl`. `PEERTIDE_BENCH_SCALE=10` makes the large round ten times smaller.

mod swarm;

use anyhow::{Context, Result, ensure};
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TIMEOUT: Duration = Duration::from_secs(5);
const RATE: f64 = 1e6 / 295.0;

struct Measured {
    seconds: f64,
    cpu_seconds: f64,
    peak_megabytes: f64,
    /// The status line and the resident memory after each round.
    rounds: Vec<(String, f64)>,
}

fn main() -> Result<()> {
    let peers =
        1_000_000 / std::env::var("PEERTIDE_BENCH_SCALE").map_or(Ok(1), |scale| scale.parse::<usize>())?;
    if std::env::args().any(|word| word == "--bare") {
        rlimit::increase_nofile_limit(16_000)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let answered = runtime.block_on(swarm::bare_loop(swarm::targets(peers), RATE, TIMEOUT));
        eprintln!("round 1: {answered} up");
        return Ok(());
    }
    swarm::start()?;
    let folder = tempfile::tempdir()?;
    large_round(&folder.path().join("large"), peers)?;
    many_rounds(&folder.path().join("long"))
}

fn large_round(folder: &Path, peers: usize) -> Result<()> {
    let interval = (peers as f64 / RATE + TIMEOUT.as_secs_f64()).round();
    let bare = measure(Command::new(std::env::current_exe()?).arg("--bare"))?;
    let ours =
        measure(&mut crawl(folder, peers, &format!("--interval {interval}s --timeout 5s --rounds 1"))?)?;
    println!("One round of {peers} targets in {interval} s, 70% of them silent, with a timeout of 5 s");
    for (name, run) in [("bare loop", &bare), ("peertide", &ours)] {
        let Measured { seconds, cpu_seconds, peak_megabytes, rounds } = run;
        let per_second = peers as f64 / cpu_seconds;
        println!(
            "  {name}: {seconds:.0} s, {per_second:.0} probes a CPU-second, {peak_megabytes:.0} MB at most; {}",
            rounds[0].0
        );
    }
    println!(
        "  peertide over the bare loop, in probes a CPU-second: {:.2}",
        bare.cpu_seconds / ours.cpu_seconds
    );
    println!(
        "  on disk before any merging: {:.2} bytes a probe",
        bytes_below(&folder.join("log"))? as f64 / peers as f64
    );
    Ok(())
}

fn many_rounds(folder: &Path) -> Result<()> {
    const PEERS: usize = 10_000;
    let run = measure(&mut crawl(folder, PEERS, "--interval 2s --timeout 400ms --rounds 100")?)?;
    println!("100 rounds of {PEERS} such targets; the last: {}", run.rounds[run.rounds.len() - 1].0);
    let memory: Vec<_> = run
        .rounds
        .chunks(25)
        .map(|rounds| rounds.iter().map(|it| it.1).fold(0.0, f64::max).round())
        .collect();
    println!("  most memory in each 25 rounds: {memory:?} MB");
    println!(
        "  on disk: {:.2} bytes a probe",
        bytes_below(&folder.join("log"))? as f64 / (100 * PEERS) as f64
    );
    Ok(())
}

fn crawl(folder: &Path, peers: usize, flags: &str) -> Result<Command> {
    fs::create_dir_all(folder)?;
    fs::write(
        folder.join("peers"),
        swarm::targets(peers).iter().map(|target| format!("{target}\n")).collect::<String>(),
    )?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_peertide"));
    let arguments = format!(
        "crawl --peers peers -o log --info-hash {} --rate 10000 --concurrency 18000 {flags}",
        swarm::HASH
    );
    command.args(arguments.split(' ')).current_dir(folder);
    Ok(command)
}

fn measure(command: &mut Command) -> Result<Measured> {
    let (start, cpu_before) = (Instant::now(), cpu_seconds_of_children()?);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let (id, mut rounds) = (child.id(), Vec::new());
    let megabytes = move |field: &str| {
        let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        Some(status.split_once(field)?.1.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
    };
    let peak = std::thread::spawn(move || {
        std::iter::from_fn(|| megabytes("VmHWM:"))
            .inspect(|_| std::thread::sleep(Duration::from_millis(20)))
            .fold(0.0, f64::max)
    });
    for line in BufReader::new(child.stderr.take().context("no stderr")?).lines() {
        match line? {
            line if line.starts_with("round ") => rounds.push((line, megabytes("VmRSS:").unwrap_or(0.0))),
            line => eprintln!("{line}"),
        }
    }
    ensure!(child.wait()?.success() && !rounds.is_empty(), "{command:?} failed");
    let peak_megabytes = peak.join().ok().context("the memory watcher failed")?;
    Ok(Measured {
        seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: cpu_seconds_of_children()? - cpu_before,
        peak_megabytes,
        rounds,
    })
}

/// `cutime` and `cstime`, which Linux gives in hundredths of a second.
fn cpu_seconds_of_children() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let ticks =
        stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(13).take(2).map(str::parse::<f64>);
    Ok(ticks.sum::<Result<f64, _>>()? / 100.0)
}

fn bytes_below(path: &Path) -> Result<u64> {
    if path.is_dir() {
        fs::read_dir(path)?.map(|entry| bytes_below(&entry?.path())).sum()
    } else {
        Ok(path.metadata()?.len())
    }
}
