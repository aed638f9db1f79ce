"""Holds `assess` to long replays; see docs/long-run.md. Linux only."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from timing import PEERTIDE, SHARED, Json, measure

DATA = SHARED / "data"
TRACES = {"Tor": "tor/relays.avt", "Skype": "skype/skype.avt", "LANL": "lanl05/event_trace.tab"}
Item = TypeVar("Item")
Result = TypeVar("Result")

STEADY_CASES = {
    "maze": "--data 4 --parity 28 --threshold 8",
    "maze-daily": "--data 2 --parity 28 --threshold 8",
    "planetlab": "--data 8 --parity 8 --threshold 4",
    "mixed": "--data 8 --parity 26 --threshold 12",
}
SAMPLE_STARTS = range(0, 1200, 200)


@dataclass
class Peertide:
    binary: Path
    folder: Path

    def timed(self, command: str) -> tuple[Json, float]:
        """What it prints, and its CPU-seconds on one thread."""
        used = measure(self.binary, f"{command} --json --threads 1", self.folder)
        return used.printed, used.cpu_seconds

    def json(self, command: str) -> Json:
        return self.timed(command)[0]

    def trace(self, name: str, days: int = 120) -> str:
        """A real trace, or a sample of a preset."""
        file = self.folder / (Path(TRACES[name]).name if name in TRACES else f"{name}-{days}.parquet")
        if not file.exists() and name in TRACES:
            file.symlink_to(DATA / TRACES[name])
        elif not file.exists():
            self.json(f"synth --preset {name} --peers 1000 --duration {days}d -o {file.name}")
        return file.name


def on_all_cores(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterable[Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(work, items)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def steady(peertide: Peertide) -> bool:
    def compare(preset: str) -> tuple[list[Json], Json]:
        design = f"{STEADY_CASES[preset]} --detector protector --objects 200"
        flags = f"{peertide.trace(preset, 1400)} {design} --storage unlimited --permanent-after 14d"
        long = peertide.json(f"replay {flags} --train 56d --warm-up 200d --duration 3y --runs 1")
        samples = [peertide.json(f"assess {flags} --window {day}d..{day + 56}d") for day in SAMPLE_STARTS]
        return samples, long["results"][0]

    row("Preset", "Figure", "The first 56 days", "Three years", "Samples that cover it")
    covered = []
    for preset, (samples, long) in zip(STEADY_CASES, on_all_cores(compare, STEADY_CASES), strict=True):
        for key in ("availability", "storage_overhead", "upload_kbit_s"):
            covers = [it[key]["low"] <= long[key] <= it[key]["high"] for it in samples]
            first = "{value:.4g} ({low:.4g} to {high:.4g})".format(**samples[0][key])
            row(f"`{preset}`", f"`{key}`", first, f"{long[key]:.4g}", f"{sum(covers)} of {len(covers)}")
            covered += covers
    return sum(covered) >= 0.9 * len(covered)


def code(design: Json) -> str:
    return f"{design['data']} of {design['data'] + design['parity']} at {design['threshold']}"


def hours(duration: str) -> float:
    unit = duration.lstrip("0123456789.")
    seconds = {"us": 1e-6, "ms": 1e-3, "s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800, "y": 31536000}[
        unit
    ]
    return float(duration.removesuffix(unit)) * seconds / 3600


def main(description: str, all_parts: list[Callable[[Peertide], bool]]) -> None:
    parts = {part.__name__: part for part in all_parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)} [default: all]")
    parser.add_argument("--binary", type=Path, default=PEERTIDE)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    missed = []
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            print(f"\n{name}", flush=True)
            if not parts[name](Peertide(arguments.binary.resolve(), Path(folder))):
                missed.append(name)
    sys.exit(f"short of the target: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main(__doc__, [steady])
