//! `query`, against figures that the other commands give without polars.

use crate::support::{Scratch, assert_has};

#[test]
#[cfg(not(feature = "sql"))]
fn a_build_without_sql_says_how_to_get_it() {
    assert_has(&Scratch::new().fails(1, "query SELECT --table t=t.avt"), "--features sql");
}

#[cfg(feature = "sql")]
mod with_sql {
    use super::*;
    use crate::support::{BINARY, Printed, assert_near, in_repository, succeeds};
    use serde_json::{Value, json};

    fn rows(scratch: &Scratch, sql: &str, flags: &str) -> Value {
        let printed = succeeds(scratch.peertide("query --json").arg(sql).args(flags.split_whitespace()));
        serde_json::from_str::<Value>(&printed.stdout).unwrap()["rows"].take()
    }

    #[track_caller]
    fn refusal(scratch: &Scratch, status: i32, sql: &str, flags: &str) -> String {
        let before = scratch.files(".");
        let output = scratch.peertide("query").arg(sql).args(flags.split_whitespace()).output().unwrap();
        let Printed { stdout, stderr } = Printed::of(&output);
        assert_eq!(
            (output.status.code(), stdout.as_str(), scratch.files(".")),
            (Some(status), "", before),
            "{stderr}"
        );
        assert!(!stderr.contains("has a bug"), "{stderr}");
        stderr
    }

    fn with_fixtures() -> Scratch {
        let scratch = Scratch::new();
        succeeds(scratch.program("cp", "-r").arg(in_repository("tests/fixtures/v1/.")).arg("."));
        scratch
    }

    #[test]
    fn a_trace_in_any_format_has_the_availability_that_info_gives() {
        let scratch = Scratch::new();
        let sql = "SELECT sum(CASE WHEN state = 'up' THEN end_us - start_us END)::DOUBLE / sum(end_us - start_us) AS up \
                   FROM t WHERE state <> 'unknown'";
        for (file, flags) in [("a[1]*.parquet", "--threads 1"), ("t.avt", ""), ("t.csv", "--as-trace t")] {
            let info = scratch.json(&format!("synth --preset overnet --peers 40 --duration 9d -o {file}"));
            let found = rows(&scratch, sql, &format!("--table t={file} {flags}"));
            assert_near(&found[0]["up"], info["mean_availability"].as_f64().unwrap(), 1e-12);
        }
        let printed =
            succeeds(scratch.peertide("query --table t=t.avt --max-rows 3").arg("SELECT peer FROM t"));
        assert!(
            printed.stdout.starts_with("Synthetic") && printed.stdout.lines().count() == 6,
            "{}",
            printed.stdout
        );
        assert_has(&printed.stderr, "more rows than these 3");
    }

    #[test]
    fn a_crawl_counts_each_probe_once_though_a_merged_file_was_left_behind() {
        let scratch = with_fixtures();
        let files = scratch.files("crawl");
        std::fs::copy(
            scratch.path(&files[1]),
            scratch.path("crawl/date=2026-12-20/rounds-1797734563749-1797734563749.parquet"),
        )
        .unwrap();
        let sql = "SELECT peer, count(*) AS probes, sum((outcome = 'handshake')::INT) AS up, min(round_start) AS since \
                   FROM p GROUP BY peer ORDER BY peer";
        let since = "2026-12-20 02:42:43.549+00:00";
        assert_eq!(
            rows(&scratch, sql, "--table p=crawl"),
            json!([
                { "peer": "127.0.0.2:7001", "probes": 26, "up": 26, "since": since },
                { "peer": "127.0.0.3:7001", "probes": 26, "up": 21, "since": since },
            ])
        );
        let joined =
            "SELECT count(*) AS n FROM t WHERE peer IN (SELECT peer FROM p WHERE outcome <> 'handshake')";
        assert_eq!(
            rows(&scratch, joined, "--table p=crawl --table t=crawl --as-trace t"),
            json!([{ "n": 3 }])
        );
    }

    #[test]
    fn results_of_a_sweep_and_of_a_replay_are_tables() {
        let scratch = with_fixtures();
        scratch.succeeds("sweep sweep/grid.toml -o sweep");
        assert_eq!(
            rows(&scratch, "SELECT DISTINCT cell FROM s ORDER BY cell", "--table s=sweep"),
            json!([{ "cell": 1 }, { "cell": 2 }])
        );

        assert_has(
            &succeeds(scratch.peertide("query --table s=sweep").arg("SELECT cell FROM s")).stdout,
            "Synthetic",
        );
        let replayed =
            scratch.json("replay --preset maze --peers 50 --objects 20 --duration 10d --runs 1 -o out");
        let sql = "SELECT availability_low, objects_lost, n FROM r JOIN (SELECT detector, count(*) AS n FROM s GROUP BY detector) AS c \
                   ON r.detector = c.detector WHERE r.detector = 'protector'";
        let (found, own) = (
            rows(&scratch, sql, "--table r=out/results.json --table s=out/series.parquet"),
            &replayed["results"][2],
        );
        assert_eq!(
            (&found[0]["availability_low"], &found[0]["objects_lost"]),
            (&own["intervals"]["availability"][0], &own["objects_lost"])
        );
        assert_has(
            &refusal(&scratch, 1, "SELECT * FROM r", "--table r=out"),
            "such as out/peers.parquet or out/series.parquet",
        );
    }

    #[test]
    fn what_it_writes_reads_back_and_names_stay_text() {
        let scratch = Scratch::new();
        scratch.write("in.csv", "\u{feff}=name;load\r\n@cmd\u{1b}[2J;-1\r\n\"a,\nb\";0.1\r\nnone;\r\n\r\n");
        let run = |flags: &str| {
            succeeds(scratch.peertide(&format!("query --table t=in.csv {flags}")).arg("SELECT * FROM t"))
                .stdout
        };
        assert_eq!(run(""), "=name          load\n@cmd\\u{1b}[2J  -1.0\na,\\nb          0.1\nnone\n");
        run("-o out.csv");
        assert_eq!(scratch.read("out.csv"), "'=name,load\n'@cmd\u{1b}[2J,-1.0\n\"a,\nb\",0.1\nnone,\n");
        run("-o out.parquet");
        assert_eq!(
            rows(&scratch, "SELECT * FROM t", "--table t=out.parquet"),
            rows(&scratch, "SELECT * FROM t", "--table t=in.csv")
        );

        // Enough rows for several batches, and then none.
        let info = scratch.json("synth --peers 900 --duration 60d -o t.parquet");
        let sessions = "SELECT peer, start_us / 1000000.0 AS start_s, end_us / 1000000.0 AS end_s FROM t WHERE state = 'up'";
        succeeds(scratch.peertide("query --table t=t.parquet -o sessions.parquet").arg(sessions));
        assert_eq!(scratch.json("info sessions.parquet")["sessions"], info["sessions"]);
        succeeds(
            scratch
                .peertide("query --table t=t.parquet -o none.parquet")
                .arg("SELECT peer FROM t WHERE state = ''"),
        );
        assert_eq!(rows(&scratch, "SELECT peer FROM t", "--table t=none.parquet"), json!([]));
    }

    #[test]
    #[ignore = "needs DuckDB"]
    fn a_statement_gets_the_rows_that_duckdb_gives_or_is_refused() {
        succeeds(
            Scratch::new()
                .program("python3", "")
                .arg(in_repository("tests/helpers/sql_beside_duckdb.py"))
                .arg(BINARY),
        );
    }

    #[test]
    fn a_mistake_is_named_and_nothing_is_written() {
        let scratch = with_fixtures();
        let whole = std::fs::read(scratch.path("trace.parquet")).unwrap();
        scratch.write("cut.parquet", &whole[..whole.len() / 2]);
        scratch.write("damaged.parquet", [&whole[..8], &[0xff; 200], &whole[208..]].concat());
        scratch.write("ragged.csv", "a,b\n1,2,3\n");
        let trace = "--table t=trace.parquet -o out.csv";
        for (status, sql, flags, message) in [
            (2, "SELECT nope FROM t", trace, "the tables are t (peer, state,"),
            (2, "SELECT * FROM other", trace, "the tables are t"),
            (2, "SELEKT", trace, "SELEKT"),
            (1, "SELECT peer::INT FROM t", trace, "check the statement"),
            (2, "SELECT 1", "--table trace.parquet", "such as probes=my-crawl"),
            (2, "SELECT 1", "--table t=crawl --table t=sweep", "two tables are named t"),
            (2, "SELECT 1", "--table t=crawl --as-trace u", "names no table"),
            (2, "SELECT 1", "--table t=crawl --window 1s..", "--as-trace"),
            (2, "SELECT 1", "-o out.txt", "use --to"),
            (1, "SELECT * FROM t", "--table t=gone.parquet", "cannot read gone.parquet"),
            (1, "SELECT * FROM t", "--table t=cut.parquet", "cut off or damaged"),
            (1, "SELECT * FROM t", "--table t=damaged.parquet -o out.parquet", "files are whole"),
            (1, "SELECT * FROM t", "--table t=ragged.csv", "more fields"),
            (1, "SELECT * FROM t", "--table t=model.json", "has no results"),
            (1, "SELECT * FROM t", "--table t=trace.parquet -o trace.parquet", "overwrite the input"),
            (
                1,
                "SELECT * FROM t",
                "--table t=sweep -o sweep/cell-000001.parquet",
                "among the files of a table",
            ),
        ] {
            assert_has(&refusal(&scratch, status, sql, flags), message);
        }
    }
}
