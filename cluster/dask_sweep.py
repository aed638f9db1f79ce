"""Hands the shards of a peertide sweep to the workers of a Dask cluster; see docs/sweeps.md."""

import argparse
import subprocess
import sys
from pathlib import Path

from distributed import Client, as_completed


def run_shard(shard: str, command: list[str]) -> None:
    """A shard resumes, so running it again repeats no finished cell."""
    done = subprocess.run([*command, "--shard", shard], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip() or f"peertide ended with status {done.returncode}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="the scenario with a [grid]")
    parser.add_argument("-o", "--output", type=Path, required=True, help="a folder that all workers share")
    parser.add_argument("--scheduler", required=True, help="its address, such as tcp://head:8786")
    parser.add_argument("--shards", type=int, required=True, help="a few for each worker")
    parser.add_argument("--retries", type=int, default=2, help="for a shard that fails (default: 2)")
    parser.add_argument("--threads", type=int, default=1, help="for each shard (default: 1)")
    parser.add_argument("--peertide", default="peertide", help="the program, as the workers find it")
    options = parser.parse_args()
    if options.shards < 1 or options.threads < 1 or options.retries < 0:
        parser.error("--shards and --threads must be 1 or more, and --retries 0 or more")

    paths = [str(options.file.absolute()), "--output", str(options.output.absolute())]
    command = [options.peertide, "sweep", *paths, "--threads", str(options.threads)]
    shards = [f"{number}/{options.shards}" for number in range(1, options.shards + 1)]
    try:
        client = Client(options.scheduler)
    except (OSError, ValueError) as cause:
        sys.exit(f"error: cannot reach a scheduler at {options.scheduler}: {cause}")
    failed = 0
    with client:
        futures = client.map(run_shard, shards, command=command, retries=options.retries, pure=False)
        shard_of = dict(zip(futures, shards))
        for future in as_completed(futures):
            try:
                future.result()
                print(f"shard {shard_of[future]} is done", file=sys.stderr, flush=True)
            except Exception as cause:  # noqa: BLE001 - whatever a worker raised, the other shards go on
                failed += 1
                print(f"shard {shard_of[future]} failed: {cause}", file=sys.stderr, flush=True)
            # A result that is still wanted would be computed again if its worker left.
            future.release()
    if failed:
        print(
            f"error: {failed} of {len(shards)} shards failed; mend the cause and run again", file=sys.stderr
        )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
