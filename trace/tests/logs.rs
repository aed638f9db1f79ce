//! Other people's formats, and tables as people save them.

mod common;

use common::picture;
use peertide_trace::{Loaded, ReadOptions, Span, read_together};
use rand::{RngExt, SeedableRng};
use std::io::Write;

/// 2024-01-02 00:00 UTC, whose day and month could be swapped.
const T0: i64 = 1_704_153_600;

fn read_named(files: &[(&str, &[u8])], change: impl Fn(&mut ReadOptions)) -> Result<Loaded, String> {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), ReadOptions::default());
    change(&mut options);
    let paths: Vec<_> = files.iter().map(|(name, _)| folder.path().join(name)).collect();
    paths.iter().zip(files).for_each(|(path, (_, bytes))| std::fs::write(path, bytes).unwrap());
    read_together(&paths, &options).map_err(|error| error.to_string())
}

fn read_with(bytes: impl AsRef<[u8]>, change: impl Fn(&mut ReadOptions)) -> Result<Loaded, String> {
    read_named(&[("input", bytes.as_ref())], change)
}

/// Each peer with one letter an hour, in order of name.
fn hours(loaded: &Loaded) -> String {
    let trace = &loaded.trace;
    let mut peers: Vec<_> = (0..trace.peers().len())
        .map(|at| format!("{}={}", trace.peers()[at].id(), picture(trace, at, Span::HOUR)))
        .collect();
    peers.sort();
    peers.join(" ")
}

/// Fills `{0}` to `{9}` with that hour after `T0`.
fn with_times(template: &str, spell: impl Fn(i64) -> String) -> String {
    (0..10).fold(template.to_owned(), |text, hour| text.replace(&format!("{{{hour}}}"), &spell(hour)))
}

fn unix(template: &str) -> String {
    with_times(template, |hour| (T0 + 3600 * hour).to_string())
}

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, expected: &str) -> Loaded {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let loaded = read_with(bytes, |_| {}).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    assert_eq!(hours(&loaded), expected, "{shown}");
    loaded
}

const SESSIONS: &str = "peer,start,end\nzoë,{0},{2}\nbob,{1},{5}\nzoë,{3},{4}\n";
const LOGINS: &str = "time,user,event\n{0},zoë,login\n{1},bob,login\n{2},zoë,logout\n{3},zoë,login\n{4},zoë,logout\n{5},bob,logout\n";
const AVT: &str = "zoë 2 {0} {2} {3} {4}\nbob 1 {1} {5}\n";
const TRUTH: &str = "bob=dUUUU zoë=UUdUd";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in files {
        let mut header = tar::Header::new_ustar();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn every_way_of_saving_gives_the_clean_files_trace() {
    let utf16 =
        |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>();
    for template in [SESSIONS, LOGINS, AVT] {
        let (clean, has_header) = (unix(template), template != AVT);
        let (header, rows) =
            if has_header { clean.split_at(clean.find('\n').unwrap() + 1) } else { ("", &clean[..]) };
        let separated = |text: &str, separator| text.replace(if has_header { ',' } else { ' ' }, separator);
        let mut variants: Vec<Vec<u8>> = vec![
            utf16(&format!("\u{feff}{}", separated(&clean, "\t")), u16::to_le_bytes),
            utf16(&clean, u16::to_be_bytes),
            clean.chars().map(|c| c as u8).collect(),
            gzip(clean.as_bytes()),
            zstd::encode_all(clean.as_bytes(), 0).unwrap(),
            gzip(&tar(&[("README.txt", "about"), ("data/trace", &clean)])),
        ];
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
        packer.write_all(clean.as_bytes()).unwrap();
        variants.push(packer.finish().unwrap());
        let mut texts = vec![
            clean.clone(),
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace('\n', "\n \n\n"),
            clean.trim_end().to_owned(),
            format!("# exported today\n{clean}"),
            format!("{header}{}\n", rows.lines().rev().collect::<Vec<_>>().join("\n")),
            format!("{clean}{}\n", rows.lines().next().unwrap()),
            with_times(&separated(template, ";"), |hour| format!("{},0", T0 + 3600 * hour)),
        ];
        texts.extend([";", "\t", "|", ",", ", ", "   "].map(|separator| separated(&clean, separator)));
        if has_header {
            texts.extend([
                rows.to_owned(),
                separated(rows, "\t"),
                header.to_uppercase() + rows,
                format!("Uptime report,,\nExported,2024-05-06\n,,\n{clean}"),
                format!("sep=;\n{}", separated(&clean, ";")),
                format!("{clean}{clean}"),
                clean.replace('\n', ",\n"),
                clean.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect(),
                clean.replacen("zoë", "zoe\u{308}", 1),
                with_times(template, |hour| (1000 * (T0 + 3600 * hour)).to_string()),
                with_times(template, |hour| format!("2024-01-02T{:02}:00:00+01:00", hour + 1)),
                with_times(template, |hour| format!("2024-01-02 0{hour}:00")),
                with_times(&separated(template, " "), |hour| format!("2024-01-02 0{hour}:00:00")),
                with_times(template, |hour| format!("02.01.2024 0{hour}:00")),
                with_times(template, |hour| format!("\"Jan 2, 2024 {}:00 AM\"", (hour + 11) % 12 + 1)),
            ]);
        }
        for bytes in variants.into_iter().chain(texts.into_iter().map(String::into_bytes)) {
            let trace = assert_reads(bytes, TRUTH).trace;
            assert!(trace.wall_clock && trace.window().start.micros() == T0 * 1_000_000);
        }
    }
}

#[test]
fn each_shape_of_table_is_understood() {
    for (template, expected) in [
        ("Row ID,Logout Time,Host Name,Login Time\n1,{2},a,{0}\n2,{3},b,{1}\n", "a=UUd b=dUU"),
        ("ip,port,from,duration_min\nh,1,{0},60\nh,2,{1},120\n", "h:1=Udd h:2=dUU"),
        ("node,outage_start,outage_end\na,{0},{1}\nb,{2},{3}\n", "a=dUU b=UUd"),
        ("node,up_at,down_at\na,{1},{0}\nb,{3},{2}\n", "a=dUU b=UUd"),
        ("peer,start,end\na,{1},\nb,{0},{3}\n", "a=dUU b=UUU"),
        ("peer,state,start,end\na,up,{0},{1}\na,down,{2},{3}\n", "a=U?d"),
        (
            "user,login_date,login_time,logout_date,logout_time\na,2024-01-01,22:00,2024-01-02,01:00\n",
            "a=UUU",
        ),
        ("user,date,start,end\na,2024-01-01,08:00,10:00\n", "a=UU"),
        ("user,login,duration\na,{0},02:00:00\n", "a=UU"),
        (
            "node,date,timestamp,status\na,2024-01-01,2024-01-01 03:00,up\na,2024-01-01,2024-01-01 05:00,down\n",
            "a=UU",
        ),
        ("date,hour,node,status\n2024-01-01,3,a,up\n2024-01-01,5,a,down\n", "a=UU"),
        ("2024-01-01,03:00,a,up\n2024-01-01,05:00,a,down\n", "a=UU"),
        ("1/15/2024 11:00 AM a login\n1/15/2024 1:00 PM a logout\n", "a=UU"),
        ("time,host,failed\n{0},a,false\n{1},a,false\n{2},a,true\n", "a=UUd"),
        (
            "time,user,status,action\n{0},a,success,login\n{1},a,success,logout\n{2},b,success,login\n",
            "a=Ud b=dd",
        ),
        ("user,login_time,logout_time,status\na,{0},{2},offline\nc,{1},,online\n", "a=UU c=dU"),
        ("id,device_id,login,logout\n1,a,{0},{1}\n2,a,{2},{3}\n", "a=UdU"),
        ("user,port,login,logout\na,50123,{0},{1}\na,50877,{2},{3}\n", "a=UdU"),
        ("time,node,event\n{0},a,up\n{5},a,failed\n{6},a,up\n{7},a,unknown\n{9},a,up\n", "a=UUUUUdU??"),
        ("{0},a,login\n{0},a,login\n{1},a,logout\n{3},a,login\n{4},a,crash\n{4},a,logout\n", "a=UddU"),
        ("Period:,2024-01-01,2024-01-31\nuser,login,logout\na,{0},{1}\n# c,{0},{9}\n", "a=U"),
        ("Skype trace\nid n start end\na 1 {0} {1}\nb 2 {0} {1} {2} {3}\n", "a=Udd b=UdU"),
        ("Trace of nodes\n0 a up\n3600 b up\n7200 a down\n", "a=UU b=dU"),
        ("a 1 0,000 3.600,0\nb 1 3.600 7.200\n", "a=Ud b=dU"),
        ("17,{0},{1}\n18,{1},{2}\n", "17=Ud 18=dU"),
        ("Rechner;Beginn;Ende\na;{0};{1}\nb;{1};{2}\n", "a=Ud b=dU"),
        ("date,time,user,action\n2024-01-02,00:00,a,Sign in\n2024-01-02,02:00,a,Sign out\n", "a=UU"),
        (
            "{0}, a, login, phone\n{1}, a, login, pc\n{2}, a, logout, phone\n{3}, a, logout, pc\n{4}, b, logout, pc\n",
            "a=UUUd b=dddd",
        ),
        ("ts,node,up\n{0},a,1\n{1},a,1\n{2},a,1\n{3},a,0\n{6},a,0\n", "a=UUUd??d"),
        ("{0} a up extra\n# note\n{1}. b up\n{2} a down\n{3} b DOWN\n", "a=UUd b=dUU"),
        (
            "0 0 7 3 n1 1 {0} {1} NULL\n1 1 7 3 n1 0 {0} {2} 5\n2 0 8 3 n1 1 {2} {3} 5\n3 0 8 3 n1 1 {3} NULL 5\n",
            "7=Ud? 8=??U",
        ),
        (
            r#"[{"id": "a", "start": {0}, "end": {1}}, {"id": 2, "start": {1}, "end": {2}, "x": [1]}]"#,
            "2=dU a=Ud",
        ),
        (
            "{\"t\": {0}, \"peer\": \"a\", \"online\": true}\n{\"t\": {2}, \"peer\": \"a\", \"online\": false}\n",
            "a=UU",
        ),
        (r#"{"title": "x", "rows": [{"host": "a", "begin": {0}, "end": {1}}]}"#, "a=U"),
        (
            "time,node,type\n{0},a,fault_start\n{1},a,fault_start\n{2},a,fault_end\n{3},a,fault_end\n{4},b,fault_start\n",
            "a=dddU b=UUUU",
        ),
    ] {
        assert_reads(unix(template), expected);
    }
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    type Setting = fn(&mut ReadOptions);
    let cases: [(String, &str, Setting, &str); 8] = [
        (
            unix("user,login,duration\na,{0}000,2\n"),
            "--time-unit",
            |it| it.time_unit = "h".parse().ok(),
            "a=UU",
        ),
        (
            with_times(SESSIONS, |hour| format!("02/01/2024 {hour}:00")),
            "--date-order",
            |it| it.date_order = "dmy".parse().ok(),
            TRUTH,
        ),
        (
            with_times(SESSIONS, |hour| (60 * hour).to_string()),
            "--time-unit",
            |it| it.time_unit = "m".parse().ok(),
            TRUTH,
        ),
        (
            "peer;start_h;end_h\na;0;2,000\n".into(),
            "--decimal",
            |it| it.decimal_mark = "comma".parse().ok(),
            "a=UU",
        ),
        (
            unix("node,start,end,fault\na,{0},{1},disk\nb,{1},{2},fan\n"),
            "--rows-are",
            |it| it.rows_are = "down".parse().ok(),
            "a=dU b=Ud",
        ),
        (
            unix("{0} a up\n{1} b down\n{2} b up\n{3} a down\n"),
            "--rows-are",
            |it| it.rows_are = "down".parse().ok(),
            "a=UUU b=UdU",
        ),
        (
            unix("x,y,{0},{1}\n"),
            "--peer-column",
            |it| it.peer_columns = vec!["2".into(), "1".into()],
            "y:x=U",
        ),
        (
            unix("a,b,c,d\nx,{0},{1},{3}\n"),
            "--start-column",
            |it| (it.start_column, it.end_column) = (Some("C".into()), Some("4".into())),
            "x=UU",
        ),
    ];
    for (text, flag, settle, expected) in cases {
        let message = read_with(&text, |_| {}).unwrap_err();
        assert!(message.contains(flag), "{message}");
        assert_eq!(hours(&read_with(&text, settle).unwrap()), expected);
    }
    let alike =
        assert_reads(unix("user,login,logout\nBob,{0},{1}\nbob.,{1},{2}\n"), "Bob=Ud bob.=dU").warnings;
    assert!(alike[0].contains("look alike"), "{alike:?}");
    let neutral = assert_reads(unix(SESSIONS), TRUTH).warnings;
    assert!(neutral.len() == 1 && neutral[0].contains("--rows-are down"), "{neutral:?}");
}

#[test]
fn a_late_row_settles_day_and_month_and_local_times_follow_daylight_saving() {
    let text = format!(
        "peer,login,logout\n{}b,13/01/2024 00:00,13/01/2024 01:00\n",
        "a,12/01/2024 22:00,12/01/2024 23:00\n".repeat(3000)
    );
    assert_reads(text, "a=Udd b=ddU");
    let autumn = "peer,login,logout\na,2024-10-27 01:30,2024-10-27 02:30\nb,2024-10-27 02:45,2024-10-27 02:30\nc,2024-10-27 01:30,2024-10-27 03:30\n";
    let trace = read_with(autumn, |it| it.zone = "Europe/Berlin".parse().ok()).unwrap().trace;
    assert_eq!(
        [0, 1, 2].map(|peer| picture(&trace, peer, Span::MINUTE * 15)),
        ["UUUUdddddddd", "dddddUUUdddd", "UUUUUUUUUUUU"]
    );
}

#[test]
fn a_bad_row_is_an_error_with_its_line_or_is_counted() {
    for (row, cause) in [
        ("c,{3},{1}", "the end is before the start"),
        ("c,soon,{1}", "\"soon\" is not a number"),
        ("c,{1}000,{2}000", "in another unit"),
        (",{1},{2}", "names no peer"),
        ("c,{1}", "only 2 cells"),
        ("c,{1},5,{2},5", "more cells than the header"),
    ] {
        let text = unix(&format!("{SESSIONS}\n{row}\n")).replace('\n', "\r\n");
        let message = read_with(&text, |_| {}).unwrap_err();
        assert!(
            message.contains("input, line 6: ")
                && message.contains(cause)
                && message.contains("--skip-bad-rows"),
            "{message}"
        );
        let skipped = read_with(&text, |it| it.skip_bad_rows = true).unwrap();
        assert!(
            hours(&skipped) == TRUTH
                && skipped.warnings.last().unwrap().contains("skipped: 1; the first was line 6")
        );
    }
    let unclosed =
        read_with(unix("peer,start,end,note\na,{0},{1},\"oops\nb,{0},{2},fine\n"), |_| {}).unwrap_err();
    assert!(unclosed.contains("line 2: a quote is not closed"), "{unclosed}");
    assert!(
        read_with("[{\"id\": 1,\n\"start\":", |_| {}).unwrap_err().contains("line 2: the JSON is cut off")
    );
}

#[test]
fn shuffled_logins_and_overlapping_sessions_equal_an_hour_by_hour_tally() {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    for _ in 0..200 {
        let (mut up, mut sessions, mut events) =
            ([false; 9], String::new(), vec!["{0},z,login\n".to_owned(), "{9},z,logout\n".to_owned()]);
        for _ in 0..random.random_range(1..6) {
            let start = random.random_range(0..9);
            let end = random.random_range(start..=9.min(start + 3));
            // Two equal rows could as well be one row twice.
            if events.contains(&format!("{{{start}}},a,login\n")) {
                continue;
            }
            up[start..end].fill(true);
            sessions += &format!("a,{{{start}}},{{{end}}}\n");
            for event in [format!("{{{start}}},a,login\n"), format!("{{{end}}},a,logout\n")] {
                events.insert(random.random_range(0..=events.len()), event);
            }
        }
        let expected = format!("a={} z=UUUUUUUUU", up.map(|up| if up { "U" } else { "d" }).concat());
        assert_reads(unix(&format!("z,{{0}},{{9}}\n{sessions}")), &expected);
        assert_reads(unix(&events.concat()), &expected);
    }
}

#[test]
fn a_lost_logout_does_not_keep_a_peer_up_and_everything_mended_is_counted() {
    let loaded = assert_reads(
        unix(
            "{0},a,logout\n{1},a,login\n{2},a,login\n{3},a,logout\n{4},a,login\n{5},a,logout\n{5},a,logout\n{6},a,logout\n",
        ),
        "a=dUUdUd",
    );
    let all = loaded.warnings.join("\n");
    assert!(
        all.contains("without a login), left out: 2")
            && all.contains("duplicates, left out: 1")
            && all.contains("already started, joined: 1"),
        "{all}"
    );
}

#[test]
fn a_kad_zone_crawl_takes_its_times_from_the_user() {
    let crawl = "00a1 CN 1 1 0 1\n00b2 -- 0 0 0 1\n";
    let loaded =
        read_with(crawl, |it| (it.interval, it.start) = (Some(Span::HOUR), Some(Default::default())))
            .unwrap();
    assert_eq!((hours(&loaded).as_str(), loaded.trace.wall_clock), ("00a1=UUdU 00b2=dddU", true));
    assert_eq!(
        loaded.trace.peers().iter().map(|it| it.attributes.country.as_deref()).collect::<Vec<_>>(),
        [Some("CN"), None]
    );
    assert_eq!(read_with(crawl, |_| {}).unwrap().trace.window().length(), Span::MINUTE * 20);
    assert!(
        read_with(format!("{crawl}00c3 DE 1 0"), |_| {})
            .unwrap_err()
            .contains("line 3: peer \"00c3\" has 2 crawls")
    );
}

#[test]
fn logs_in_several_files_are_joined() {
    let visit = |peer, hour, error| {
        format!(
            "{{\"PeerID\":\"{peer}\",\"VisitStartedAt\":\"2024-01-02T0{hour}:00:00.5Z\",\"ConnectErrorStr\":\"{error}\"}}\n"
        )
    };
    let crawls = [
        visit("a", 0, "") + &visit("b", 0, "io_timeout"),
        visit("a", 1, "refused"),
        visit("a", 2, "") + &visit("b", 2, ""),
    ];
    let files = [
        ("1_visits.ndjson", &crawls[0][..]),
        ("2_visits.ndjson", &crawls[1]),
        ("3_visits.ndjson", &crawls[2]),
    ];
    assert_eq!(
        hours(&read_named(&files.map(|(name, text)| (name, text.as_bytes())), |_| {}).unwrap()),
        "a=UdU b=d?U"
    );
    assert_reads(tar(&files), "a=UdU b=d?U");
    assert!(read_with(&crawls[0], |_| {}).unwrap_err().contains("--interval"));

    let days = [unix("{0},a,login\n{1},b,login\n"), unix("{2},a,logout\n{3},b,logout\n")];
    assert_eq!(
        hours(&read_named(&[("mon", days[0].as_bytes()), ("tue", days[1].as_bytes())], |_| {}).unwrap()),
        "a=UUd b=dUU"
    );
}

#[test]
fn an_archive_with_several_files_needs_a_choice_unless_it_has_an_event_table() {
    let (sessions, events) = (unix(SESSIONS), unix("0 0 7 3 n1 1 {0} {1} 5\n"));
    assert_reads(
        gzip(&tar(&[("x/node.tab", "node_id"), ("x/event_trace.tab", &events), ("x/z.tab", "")])),
        "7=U",
    );
    let two = tar(&[("a.csv", &sessions), ("b.csv", "")]);
    assert!(read_with(&two, |_| {}).unwrap_err().contains("--member; it has: a.csv, b.csv"));
    assert_eq!(hours(&read_with(&two, |it| it.member = Some("a.csv".into())).unwrap()), TRUTH);
}

#[test]
fn cut_off_archives_and_bombs_are_refused() {
    let packed = gzip(unix(AVT).as_bytes());
    assert!(
        (2..packed.len()).all(|length| read_with(&packed[..length], |_| {}).unwrap_err().contains("cut off"))
    );
    // Each is a megabyte when unpacked, and the whole would be 16 GB.
    let bomb = |filler: &[u8]| {
        zstd::encode_all(&filler.repeat((1 << 20) / filler.len())[..], 0).unwrap().repeat(16_000)
    };
    assert!(read_with(bomb(b"7"), |_| {}).unwrap_err().contains("line 1 is longer than the limit of 64 MiB"));
    let comments = bomb(format!("#{}\n", "-".repeat(1022)).as_bytes());
    assert!(read_with(&comments, |_| {}).unwrap_err().contains("500 times its size"));
    assert!(
        read_with(&comments, |it| it.max_size = "2MB".parse().ok()).unwrap_err().contains("more than 2MB")
    );
}

#[test]
fn damaged_text_is_read_or_refused_with_its_name_and_never_panics() {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(2);
    let dated = with_times(SESSIONS, |hour| format!("2 Jan 2024 {hour}:00:00.5 +01:00"));
    let json = r#"[{"id":"a","start":{0},"duration":"5m"}]"#;
    for template in [
        SESSIONS,
        LOGINS,
        AVT,
        &dated,
        json,
        "a CN 1 0\n",
        "{0} a up\n{1} a down\n",
        "0 0 7 3 n 1 {0} {1} 5\n",
    ] {
        for _ in 0..400 {
            let mut bytes = unix(template).into_bytes();
            for _ in 0..random.random_range(1..5) {
                let (at, byte) = (
                    random.random_range(0..bytes.len()),
                    b"09,;.-:\" \n\te#\xc3["[random.random_range(0..15)],
                );
                match random.random_range(0..3) {
                    0 => bytes[at] = byte,
                    1 => bytes.insert(at, byte),
                    _ => drop(bytes.remove(at)),
                }
            }
            match read_with(&bytes, |_| {}) {
                Ok(loaded) => {
                    assert!(loaded.trace.window().length() > Span::ZERO && !loaded.trace.peers().is_empty())
                }
                Err(message) => assert!(message.contains("input") && !message.contains('\n'), "{message}"),
            }
        }
    }
}

#[test]
fn a_state_column_that_rows_are_overrules_is_named() {
    let table = unix("peer,state,start,end\na,up,{0},{1}\na,down,{1},{2}\n");
    assert!(assert_reads(&table, "a=Ud").warnings.is_empty());
    let overruled = read_with(&table, |it| it.rows_are = "up".parse().ok()).unwrap();
    assert!(overruled.warnings[0].contains("leave --rows-are out"), "{:?}", overruled.warnings);
}
