"""Serves half a year of a synthetic fleet from a real Prometheus, on loopback, for docs/operator.md."""

import csv
import shutil
import signal
import subprocess
import sys
import tempfile
from datetime import datetime, timezone
from pathlib import Path

ADDRESS = "127.0.0.1:9090"
START = int(datetime(2026, 1, 5, tzinfo=timezone.utc).timestamp())
SCRAPE_SECONDS = 900
LONGEST_RUN_SECONDS = 3600
SYNTH = "peertide synth --preset racks --peers 400 --duration 180d --to csv -o -"
BACKFILL = "promtool tsdb create-blocks-from openmetrics --max-block-duration=5000h -q samples data"
SERVE = (
    f"prometheus --web.listen-address={ADDRESS} --storage.tsdb.path=data --storage.tsdb.retention.time=100y"
)


def write_samples(path: Path) -> None:
    intervals = subprocess.run(SYNTH.split(), capture_output=True, text=True, check=True).stdout
    with path.open("w") as out:
        for row in csv.DictReader(intervals.splitlines()):
            if row["state"] == "unknown":
                continue
            labels = f'job="storage",instance="{row["peer"]}",rack="r{row["rack"]}"'
            first, end = (-int(-float(row[key]) // SCRAPE_SECONDS) for key in ("start_s", "end_s"))
            sample = f"up{{{labels}}} {int(row['state'] == 'up')}"
            out.writelines(f"{sample} {START + SCRAPE_SECONDS * turn}\n" for turn in range(first, end))
        out.write("# EOF\n")


def main() -> None:
    for program in ("peertide", "prometheus", "promtool"):
        if not shutil.which(program):
            sys.exit(
                f"{program} is not installed; on Debian, the last two come with `apt install prometheus`"
            )
    # So that `kill` stops the server and removes its folder too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory() as folder:
        write_samples(Path(folder, "samples"))
        Path(folder, "prometheus.yml").write_text("{}")
        subprocess.run(BACKFILL.split(), cwd=folder, check=True)
        with subprocess.Popen(SERVE.split(), cwd=folder, stderr=subprocess.PIPE, text=True) as server:
            try:
                line = ""
                for line in server.stderr or ():
                    if "ready to receive web requests" in line:
                        print(f"ready: http://{ADDRESS}, for an hour", flush=True)
                        server.communicate(timeout=LONGEST_RUN_SECONDS)
                        return
                sys.exit(f"Prometheus did not start: {line}")
            except (subprocess.TimeoutExpired, KeyboardInterrupt):
                pass
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
