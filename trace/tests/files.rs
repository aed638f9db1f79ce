//! Traces survive their file formats, and bad files are refused by name.

mod common;

use common::picture;
use peertide_trace::{
    Format, Loaded, Peer, Rate, ReadOptions, Span, State, Time, Trace, Window, read, write,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::fs;

fn read_bytes(bytes: impl AsRef<[u8]>) -> Result<Loaded, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input");
    fs::write(&path, bytes).unwrap();
    read(&path, &ReadOptions::default()).map_err(|error| error.to_string())
}

fn to_bytes(trace: &Trace, format: Format) -> (Vec<u8>, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("output");
    let losses = write(trace, &path, format).unwrap();
    (fs::read(path).unwrap(), losses)
}

fn random_trace(rng: &mut Pcg64Mcg, states: &[State]) -> Trace {
    let start = Time::from_micros([0, -5_000_000_001, 1_765_484_462_123_457][rng.random_range(0..3)]);
    let window = Window::new(start, start + Span::DAY);
    let peers = (0..rng.random_range(1..20)).map(|number| {
        let mut peer = Peer::new(format!("pär-{number}"));
        let mut now = window.start;
        while now < window.end {
            let end = window.end.min(now + Span::from_hours(rng.random_range(0.001..9.0)));
            peer.record(Window::new(now, end), states[rng.random_range(0..states.len())]);
            now = end;
        }
        peer
    });
    let mut trace = Trace::new(window, peers.collect());
    trace.wall_clock = rng.random();
    trace.resolution = rng.random::<bool>().then_some(Span::MINUTE * 5);
    trace.synthetic = rng.random::<bool>().then(|| "a test".to_owned());
    trace
}

#[test]
fn avt_keeps_a_two_state_trace_whole() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    for _ in 0..100 {
        let trace = random_trace(&mut rng, &[State::Up, State::Down]);
        let (bytes, losses) = to_bytes(&trace, Format::Avt);
        let back = read_bytes(bytes).unwrap();
        assert_eq!((losses, back.warnings), (vec![], vec![]));
        assert_eq!(back.trace, trace);
    }
}

#[test]
fn parquet_and_csv_keep_unknown_time_and_attributes_and_avt_says_that_it_does_not() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    for _ in 0..30 {
        let plain = random_trace(&mut rng, &[State::Up, State::Down, State::Unknown]);
        let mut described = Peer::new("=cmd(\"a,b\")");
        described.attributes.country = Some("SE".into());
        described.attributes.time_zone = Some("Europe/Stockholm".into());
        described.attributes.asn = Some(u32::MAX);
        described.attributes.upload = Some(Rate::from_bits_per_second(6000));
        described.attributes.download = Some(Rate::from_bits_per_second(30_000));
        described.attributes.storage = "2GB".parse().ok();
        let mut trace = Trace::new(plain.window(), [plain.peers(), &[described]].concat());
        (trace.wall_clock, trace.resolution) = (plain.wall_clock, plain.resolution);
        trace.synthetic.clone_from(&plain.synthetic);

        assert_eq!(read_bytes(to_bytes(&trace, Format::Parquet).0).unwrap().trace, trace);
        let csv = to_bytes(&trace, Format::Csv).0;
        assert!(String::from_utf8_lossy(&csv).contains("\n\"'=cmd("), "a spreadsheet must not run an id");
        // CSV has no place to say that Unix times are not a wall clock.
        assert_eq!(read_bytes(csv).unwrap().trace.peers(), trace.peers());
        assert_ne!(trace.digest(), plain.digest());
        let losses = to_bytes(&trace, Format::Avt).1;
        assert!(losses[0].contains("unknown") && losses[1].contains("attributes"), "{losses:?}");
    }
}

#[test]
fn avt_oddities_are_mended_and_counted() {
    let loaded = read_bytes("# comment\n\na\t3  6 8.0  0 2  1 3\r\nb 0\nc 1 4 4\na 1 9 1e1\n").unwrap();
    let pictures: Vec<_> = (0..3).map(|peer| picture(&loaded.trace, peer, Span::SECOND)).collect();
    assert_eq!(pictures, ["UUUdddUUdU", "dddddddddd", "dddddddddd"]);
    assert_eq!(loaded.warnings.len(), 3, "{:?}", loaded.warnings);
    assert!(loaded.warnings.iter().all(|warning| warning.ends_with(": 1")), "{:?}", loaded.warnings);
}

#[test]
fn avt_reads_the_same_with_a_byte_order_mark_or_in_utf16() {
    let text = "PAR1 1 0 5\nb 1 2 9\n";
    let expected = read_bytes(text).unwrap().trace;
    let marked = format!("\u{feff}{text}");
    assert_eq!(read_bytes(&marked).unwrap().trace, expected);
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read_bytes(utf16).unwrap().trace, expected);
}

#[test]
fn bad_avt_is_refused_with_its_line() {
    for (text, expected) in [
        (&b""[..], "is empty"),
        (b"# only a comment\n", "is empty"),
        (b"a 0\n", "covers no time"),
        (
            b"a 1 0 5\nb 2 0 5 7",
            "line 2: peer \"b\" has a session count of 2 but 3 times (if this is a table, give --format csv); the file ends in mid-line",
        ),
        (b"a 1 0 5\n\nb 1 0 5 7 9\n", "line 3: peer \"b\" has a session count of 1 but 4 times"),
        (b"a 1 9 5\n", "line 1: session 1 of peer \"a\" ends before it starts"),
        (b"a 1 0 NaN\n", "line 1: the time \"NaN\" is not a number"),
        (b"a 1 0 1x5\n", "line 1: the time \"1x5\" is not a number"),
        (b"a 1 0 1765484462000\n", "milliseconds"),
        (b"a -1\n", "line 1: the session count \"-1\""),
        (b"b 0\na 18446744073709551615 0 1\n", "line 2: peer \"a\" has a session count"),
        (b"a 0\n\x1b[31m\n", "line 2: no session count follows \"\\u{1b}[31m\""),
        (b"hello\n", "line 1: no trace starts here"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", "neither text nor Parquet"),
        (b"# peertide window: 9 3\na 0\n", "line 1: \"9 3\" is not a valid window"),
        (b"\x1f\x8b\x08\x00", "cut off"),
    ] {
        let message = read_bytes(text).unwrap_err();
        assert!(message.contains(expected) && message.contains("input"), "{message}");
    }
}

#[test]
fn avt_refuses_an_id_that_would_not_read_back() {
    let folder = tempfile::tempdir().unwrap();
    for id in ["two words", "#7", ""] {
        let trace = Trace::new(Window::new(Time::ZERO, Time::ZERO + Span::DAY), vec![Peer::new(id)]);
        let error = write(&trace, &folder.path().join("out"), Format::Avt).unwrap_err();
        assert!(error.to_string().contains("write Parquet instead"));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn parquet_cut_anywhere_is_refused() {
    let trace = random_trace(&mut Pcg64Mcg::seed_from_u64(3), &[State::Up, State::Down]);
    let bytes = to_bytes(&trace, Format::Parquet).0;
    for length in (4..bytes.len()).step_by(7) {
        let message = read_bytes(&bytes[..length]).unwrap_err();
        assert!(message.contains("cut off or damaged"), "{message}");
    }
}

#[test]
fn damage_to_any_byte_of_a_parquet_trace_is_noticed_or_harmless() {
    let mut rng = Pcg64Mcg::seed_from_u64(4);
    let trace = random_trace(&mut rng, &[State::Up, State::Down]);
    let bytes = to_bytes(&trace, Format::Parquet).0;
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= rng.random_range(1..=255);
        if let Ok(loaded) = read_bytes(damaged) {
            assert!(loaded.trace.peers() == trace.peers() || !loaded.warnings.is_empty(), "byte {at}");
        }
    }
}

#[test]
fn a_newer_format_is_refused_by_name() {
    let trace = random_trace(&mut Pcg64Mcg::seed_from_u64(5), &[State::Up]);
    let mut bytes = to_bytes(&trace, Format::Parquet).0;
    let key = b"peertide.format_version";
    // In the footer the value follows its key after a field tag and a length.
    let value = bytes.windows(key.len()).position(|it| it == key).unwrap() + key.len() + 2;
    assert_eq!(bytes[value], b'1');
    bytes[value] = b'9';
    let message = read_bytes(bytes).unwrap_err();
    assert!(message.contains("trace format version 9") && message.contains("upgrade"), "{message}");
}
