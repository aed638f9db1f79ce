"""Times replays from Python beside the command line, on Tor. Needs the package installed; see docs/performance.md."""

import runpy
import subprocess
import time
import warnings
from collections.abc import Callable

import peertide as package
from assess import Peertide, main, row
from timing import ROOT

TURNS = 3


def seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    start = time.monotonic()
    work(*arguments, **options)
    return time.monotonic() - start


def replays(peertide: Peertide) -> bool:
    warnings.simplefilter("ignore", package.PeertideWarning)
    trace, folder = peertide.folder / peertide.trace("Tor"), peertide.folder / "out"
    own = runpy.run_path(str(ROOT / "python/examples/most_available.py"))["MostAvailable"]()
    row("Design", "The command line's seconds", "Built in, from Python", "Written in Python")
    passed = True
    for design in [{}, {"data": 8, "parity": 8, "threshold": 4, "objects": 20000}]:
        options = {**design, "detector": "protector", "output": folder}
        flags = [f"--{name}={value}" for name, value in options.items()]
        command = [peertide.binary, "replay", trace, "--placement=most-available", *flags]
        turns = [
            [
                seconds(subprocess.run, command, check=True, capture_output=True),
                seconds(package.replay, trace, placement="most-available", **options),
                seconds(package.replay, trace, placement=own, **options),
            ]
            for _ in range(TURNS)
        ]
        binary, built_in, written = map(min, zip(*turns, strict=True))
        row(design or "default", f"{binary:.2f}", f"{built_in / binary:.2f}", f"{written / built_in:.2f}")
        passed &= built_in <= 1.05 * binary and written <= 3 * built_in
    return passed


if __name__ == "__main__":
    main(__doc__, [replays])
