"""Holds `assess` and `plan` to long replays and later churn.

See docs/planning.md and docs/long-run.md. Linux only.
"""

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
BACKTEST_SOURCES = ["Tor", "Skype", "LANL", "maze", "maze-daily", "planetlab", "mixed", "overnet"]
BACKTEST_TARGETS = [(0.99, 1e-2), (0.99, 1e-4), (0.999, 1e-3), (0.9999, 1e-6)]
# Narrow codes and mild targets, so that every design can be tried.
HINDSIGHT_CASES = [
    ("Tor", 0.999, 1e-3),
    ("Skype", 0.95, 1e-2),
    ("maze", 0.9, 1e-2),
    ("planetlab", 0.99, 1e-2),
]
HINDSIGHT_FRAGMENTS = 12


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


def plan(peertide: Peertide, case: tuple[str, float, float], flags: str = "") -> Json:
    source, availability, loss = case
    targets = f"--availability {availability} --loss-per-year {loss}"
    return peertide.json(f"plan {peertide.trace(source)} {targets} {flags} -o {source}-{availability}-{loss}")


def code(design: Json) -> str:
    return f"{design['data']} of {design['data'] + design['parity']} at {design['threshold']}"


def backtests(peertide: Peertide) -> bool:
    cases = [(source, *targets) for source in BACKTEST_SOURCES for targets in BACKTEST_TARGETS]
    for source in BACKTEST_SOURCES:
        peertide.trace(source)
    row("Trace", "Availability", "Loss", "Choice", "Later availability", "Later loss", "Met")
    met = []
    for case, found in zip(cases, on_all_cores(lambda case: plan(peertide, case), cases), strict=True):
        test = found["backtest"]
        if test is None or found["recommendation"] is None:
            row(*case, "no back-test" if found["recommendation"] else "no recommendation", "", "", "")
            continue
        loss = test["loss_per_year"]
        later = f"{test['availability']['value']:.5f}", f"{loss['value'] or float('nan'):.0e}"
        row(*case, code(test), *later, "yes" if test["meets_targets"] else "**no**")
        met.append(test["meets_targets"])
    print(f"{sum(met)} of {len(met)} met their targets")
    return len(met) >= 30 and sum(met) >= 0.9 * len(met)


def cost(design: Json) -> float:
    return float(design["storage_overhead"]["value"] * design["upload_kbit_s"]["value"])


def nominal_cost(data: int, parity: int, threshold: int) -> float:
    """Storage times upload, but for a constant."""
    return ((data + parity - (threshold - 1) / 2) / data) ** 2 * (data + threshold - 1) / threshold


def cheapest_in_hindsight(peertide: Peertide, case: tuple[str, float, float]) -> tuple[Json, Json, bool, str]:
    """Tries every code on the last part, but for those far dearer than one that passes, or weaker than one that fails."""
    policy = "--placement global --detector protector --objects 1000"
    planned = plan(peertide, case, f"{policy} --max-fragments {HINDSIGHT_FRAGMENTS}")
    test = planned["backtest"]
    later = f"{peertide.trace(case[0])} {policy} --train {test['searched_hours']}h --duration {test['tested_hours']}h"

    def assess(data: int, parity: int, threshold: int) -> Json:
        return peertide.json(f"assess {later} --data {data} --parity {parity} --threshold {threshold}")

    def meets(design: Json) -> bool:
        return bool(
            design["availability"]["value"] >= case[1] and design["loss_per_year"]["value"] <= case[2]
        )

    chosen = best = assess(test["data"], test["parity"], test["threshold"])
    for data in range(1, HINDSIGHT_FRAGMENTS):
        for threshold in range(1, HINDSIGHT_FRAGMENTS - data + 1):
            dearest = 1.2 * nominal_cost(best["data"], best["parity"], best["threshold"])
            parities = range(HINDSIGHT_FRAGMENTS - data, threshold - 1, -1)
            parities_worth_trying = [it for it in parities if nominal_cost(data, it, threshold) < dearest]
            for parity in parities_worth_trying:
                if not meets(design := assess(data, parity, threshold)):
                    break
                best = min(best, design, key=cost)
            else:
                continue
            if parity == parities[0]:
                break
    return chosen, best, meets(chosen), on_searched_part(peertide, case, planned, best, policy)


def on_searched_part(
    peertide: Peertide, case: tuple[str, float, float], planned: Json, design: Json, policy: str
) -> str:
    """The ends of a design's intervals that the search would have held against the targets."""
    train = planned["recommendation"]["periods"]["train"]
    window = f"--train {train} --duration {planned['backtest']['searched_hours'] - hours(train)}h"
    numbers = " ".join(f"--{key} {design[key]}" for key in ("data", "parity", "threshold"))
    found = peertide.json(f"assess {peertide.trace(case[0])} {policy} {window} {numbers}")
    return f"{found['availability']['low']:.4f} and {found['loss_per_year']['high']:.1e}"


def hours(duration: str) -> float:
    unit = duration.lstrip("0123456789.")
    seconds = {"us": 1e-6, "ms": 1e-3, "s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800, "y": 31536000}[
        unit
    ]
    return float(duration.removesuffix(unit)) * seconds / 3600


def hindsight(peertide: Peertide) -> bool:
    for source, *_targets in HINDSIGHT_CASES:
        peertide.trace(source)
    row(
        "Trace",
        "Availability",
        "Loss",
        "Choice",
        "Cheapest in hindsight",
        "Extra cost",
        "Its worst ends before",
    )
    found = on_all_cores(lambda case: cheapest_in_hindsight(peertide, case), HINDSIGHT_CASES)
    passed = True
    for case, (chosen, best, is_met, before) in zip(HINDSIGHT_CASES, found, strict=True):
        extra = cost(chosen) / cost(best) - 1
        row(*case, code(chosen), code(best), f"{extra:.0%}" if is_met else "**missed its targets**", before)
        passed &= is_met and extra <= 0.15
    return passed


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
    main(__doc__, [steady, backtests, hindsight])
