"""Measures what a child process costs. Linux only."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("PEERTIDE_SHARED", ROOT.parent / "shared")).resolve()
PEERTIDE = ROOT / "target/release/peertide"
Json = dict[str, Any]


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float
    stdout: str
    stderr: str

    @property
    def printed(self) -> Json:
        """For a command with `--json`."""
        return dict(json.loads(self.stdout))


def measure(program: Path, arguments: str, folder: Path | None = None) -> Cost:
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        start = time.monotonic()
        child = subprocess.Popen([program, *arguments.split()], cwd=folder, stdout=out, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.monotonic() - start
        out.seek(0)
        errors.seek(0)
        if status != 0:
            sys.exit(f"{program} {arguments} failed: {errors.read()}")
        megabytes = usage.ru_maxrss * 1024 / 1e6
        return Cost(seconds, usage.ru_utime + usage.ru_stime, megabytes, out.read(), errors.read())


def best_of(turns: int, folder: Path, *jobs: tuple[Path, str]) -> list[Cost]:
    """Takes turns, and keeps each job's quickest run, which other work on the machine disturbed least."""
    rounds = [[measure(program, arguments, folder) for program, arguments in jobs] for _ in range(turns)]
    return [min(costs, key=lambda it: it.seconds) for costs in zip(*rounds, strict=True)]
