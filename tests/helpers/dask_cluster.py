"""Runs the Dask driver on two loopback workers. One is killed in its first shard, and one shard fails once."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import duckdb
from distributed import LocalCluster

driver, peertide = sys.argv[1:]
wrapper = Path("wrapper.sh").absolute()
wrapper.write_text(f"""#!/bin/sh
cd "$(dirname "$0")"
if mkdir killed 2>/dev/null; then kill -KILL $PPID; exit 1; fi
if mkdir failed 2>/dev/null; then exit 1; fi
exec "{peertide}" "$@"
""")
wrapper.chmod(0o755)

with LocalCluster(
    n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp"
) as cluster:
    address = cluster.scheduler_address
    flags = [
        "--host",
        "127.0.0.1",
        "--nthreads",
        "1",
        "--no-nanny",
        "--no-dashboard",
        "--death-timeout",
        "60",
    ]
    workers = [subprocess.Popen([sys.executable, "-m", "dask", "worker", address, *flags]) for _ in range(2)]
    try:
        deadline = time.monotonic() + 60
        while len(cluster.scheduler.workers) < 2:
            assert time.monotonic() < deadline
            time.sleep(0.1)
        command = [sys.executable, driver, "--scheduler", address, "--peertide", wrapper]
        subprocess.run([*command, "grid.toml", "-o", "shared", "--shards", "5"], check=True, timeout=120)
        assert [worker.poll() for worker in workers].count(-signal.SIGKILL) == 1 and os.path.isdir("failed")
        missing = [*command, "none.toml", "-o", "other", "--shards", "1"]
        done = subprocess.run(missing, check=False, timeout=60, capture_output=True, text=True)
        assert done.returncode == 1 and "neither a file" in done.stderr, done.stderr
    finally:
        for worker in workers:
            worker.kill()

means = "SELECT parity, avg(availability) FROM 'shared/*.parquet' GROUP BY parity ORDER BY parity"
print(*(round(mean, 1) for _, mean in duckdb.sql(means).fetchall()))
