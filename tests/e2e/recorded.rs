//! A spread of commands prints the JSON that it printed when it was recorded.
//!
//! `tests/recorded/commands.txt` has a digest and a command on each line. After a change that is meant
//! to alter results, set `PEERTIDE_RECORD` to the binary whose results are right, and run this test.
//! `benches/release.py` shows what differs.

use crate::support::{BINARY, Scratch, digest, in_repository, shared, succeeds};
use std::fs;

const SHARED_INPUTS: [&str; 5] = [
    "data/skype/skype.avt",
    "data/tor/relays.avt",
    "data/lanl05/event_trace.tab",
    "data/infinitehbd/fault_trace.json",
    "inputs/clean.csv",
];

#[test]
#[ignore = "needs the reference data, and the floating-point functions of glibc on x86-64"]
fn results_are_those_that_were_recorded() {
    let scratch = Scratch::new();
    SHARED_INPUTS.iter().for_each(|file| scratch.bring(&shared(file)));
    fs::read_dir(in_repository("tests/recorded/inputs"))
        .unwrap()
        .for_each(|it| scratch.bring(&it.unwrap().path()));
    std::os::unix::fs::symlink(in_repository("tests/fixtures/v1"), scratch.path("v1")).unwrap();

    let (list, recorder) =
        (in_repository("tests/recorded/commands.txt"), std::env::var("PEERTIDE_RECORD").ok());
    let recorded = fs::read_to_string(&list).unwrap();
    let rerun = |line: &str| match line.split_once(' ').unwrap() {
        ("#", _) => format!("{line}\n"),
        (_, command) => {
            let binary = recorder.as_deref().unwrap_or(BINARY);
            let json = succeeds(&mut scratch.program(binary, &format!("{command} --json"))).stdout;
            let results: String =
                json.lines().filter(|line| !line.contains("\"peertide_version\"")).collect();
            format!("{} {command}\n", digest(&results))
        }
    };
    let found: String = recorded.lines().map(rerun).collect();
    if recorder.is_some() {
        fs::write(&list, &found).unwrap();
    }
    let changed: Vec<_> = found.lines().filter(|line| !recorded.lines().any(|it| it == *line)).collect();
    assert!(changed.is_empty(), "these differ from what was recorded: {changed:#?}");
}
