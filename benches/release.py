"""Runs the recorded commands with a released binary and with this one; see docs/performance.md.

It shows every difference in what they print or write, and the ratio of their CPU times. Linux only.
"""

import argparse
import difflib
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from timing import PEERTIDE, ROOT, SHARED, measure

SHARED_INPUTS = [
    "data/skype/skype.avt",
    "data/tor/relays.avt",
    "data/lanl05/event_trace.tab",
    "data/infinitehbd/fault_trace.json",
    "inputs/clean.csv",
]
RELEASE = "209e189"
# Long enough to time, each with most of its work in another part of the engine.
TIMED = [
    "replay --scenario caron --placement chain --warm-up 0 --duration 1y --runs 1",
    "replay --scenario caron-uncapped --placement global --duration 5y --runs 1",
    "replay --scenario caron-uncapped --placement chain --duration 5y --runs 1",
    "replay --scenario protector-maze --detector protector",
    "replay --scenario protector-maze-coded --detector protector --runs 4",
    "replay --scenario protector-maze --detector timeout:12h",
    "replay relays.avt --placement best --detector protector-history --data 4 --parity 4",
    "study skype.avt",
    "info relays.avt",
]
PROGRESS = re.compile(r"^[a-z ]+: \d+%(, about .* left)?\n", re.MULTILINE)


def build_release(commit: str) -> Path:
    source = ROOT / "target" / f"release-{commit}"
    source.mkdir(parents=True, exist_ok=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
    subprocess.run(
        ["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=source, check=True
    )
    return source / "target/release/peertide"


def prepare(folder: Path) -> Path:
    shutil.copytree(ROOT / "tests/recorded/inputs", folder)
    for name in SHARED_INPUTS:
        shutil.copy(SHARED / name, folder)
    (folder / "v1").symlink_to(ROOT / "tests/fixtures/v1")
    return folder


def printed_lines(binary: Path, folder: Path, command: str) -> list[str]:
    done = measure(binary, f"{command} --json", folder)
    return (PROGRESS.sub("", done.stderr) + done.stdout).splitlines()


def files(folder: Path) -> dict[Path, bytes]:
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes().replace(bytes(folder), b"") for path in paths}


def count_differences(sides: list[tuple[Path, Path]]) -> int:
    lines = (ROOT / "tests/recorded/commands.txt").read_text().splitlines()
    commands = [line.split(" ", 1)[1] for line in lines if not line.startswith("#")]
    count = 0
    for command in commands:
        old, new = (printed_lines(*side, command) for side in sides)
        if old != new:
            count += 1
            print(command, *list(difflib.unified_diff(old, new, lineterm="", n=1))[2:22], sep="\n  ")
    old_files, new_files = (files(folder) for _, folder in sides)
    changed = sorted(name for name in old_files | new_files if old_files.get(name) != new_files.get(name))
    print(
        f"{count} of {len(commands)} commands and {len(changed)} of {len(old_files)} files differ", *changed
    )
    return count + len(changed)


def compare_times(sides: list[tuple[Path, Path]], repeats: int) -> None:
    """Runs both sides at once on one core, so that other work on the machine slows them alike."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for command in TIMED:
        ratios = []
        for _ in range(repeats):
            with ThreadPoolExecutor() as pool:
                started = [pool.submit(measure, binary, f"{command} --threads 1", at) for binary, at in sides]
            old, new = (future.result().cpu_seconds for future in started)
            ratios.append(new / old)
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(f"{statistics.median(ratios):.2f} of the release's time ({spread}): {command}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, help=f"the binary to compare with [default: build {RELEASE}]")
    parser.add_argument("--current", type=Path, default=PEERTIDE)
    parser.add_argument("--repeats", type=int, default=5, help="of each timing; 0 compares results only")
    arguments = parser.parse_args()
    binaries = [(arguments.release or build_release(RELEASE)).resolve(), arguments.current.resolve()]
    with tempfile.TemporaryDirectory() as scratch:
        sides = [(binary, prepare(Path(scratch) / name)) for binary, name in zip(binaries, "ab", strict=True)]
        differences = count_differences(sides)
        if arguments.repeats > 0:
            compare_times(sides, arguments.repeats)
    sys.exit(1 if differences else 0)


if __name__ == "__main__":
    main()
