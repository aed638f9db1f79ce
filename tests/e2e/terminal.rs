//! Manners at the command line.

use crate::support::{Printed, Scratch, succeeds};

#[test]
fn bash_completes_a_flag() {
    let scratch = Scratch::new();
    let script = scratch.succeeds("completions bash").stdout;
    let ask =
        "COMP_WORDS=(peertide plan --loss); COMP_CWORD=2; _peertide peertide --loss plan; echo $COMPREPLY";
    scratch.write("ask.sh", script + ask);
    assert_eq!(succeeds(&mut scratch.program("bash", "ask.sh")).stdout, "--loss-per-year\n");
}

#[test]
fn no_color_wins_over_a_terminal_that_wants_colour() {
    let scratch = Scratch::new();
    for arguments in ["--help", "study --nonsense"] {
        let is_coloured = |no_color: &str| {
            let output = scratch
                .peertide(arguments)
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", no_color)
                .output()
                .unwrap();
            [output.stdout, output.stderr].concat().contains(&0x1b)
        };
        assert!(is_coloured("") && !is_coloured("1"), "{arguments}");
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_a_command_quietly() {
    let scratch = Scratch::new();
    scratch.succeeds("synth --peers 50 -o t.avt");
    let query = cfg!(feature = "sql").then_some("query TABLE(t) --table t=t.avt -o /dev/stdout --to csv");
    for arguments in
        ["--help", "analyze t.avt --at 1h", "info t.avt --json", "export t.avt -o /dev/stdout --to csv"]
            .into_iter()
            .chain(query)
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let words = arguments.split(' ').map(|word| word.replace("TABLE(t)", "SELECT * FROM t"));
        let output = scratch.peertide("").args(words).stdout(writer).output().unwrap();
        let stderr = Printed::of(&output).stderr;
        assert!(output.status.success() && !stderr.contains("error"), "{arguments}: {stderr}");
    }
}

#[test]
#[cfg(unix)]
fn standard_output_adds_to_a_file_that_the_shell_appends_to() {
    let scratch = Scratch::new();
    scratch.write("t.avt", "a 1 0 5\n");
    scratch.write("all.avt", "earlier 0\n");
    let file = std::fs::File::options().append(true).open(scratch.path("all.avt")).unwrap();
    succeeds(scratch.peertide("export t.avt -o - --to avt").stdout(file));
    assert_eq!(scratch.read("all.avt"), "earlier 0\na 1 0 5\n");
}
