"""Times replays beside the plain simulators. Linux only; see docs/performance.md."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from timing import PEERTIDE, SHARED, best_of, measure


def compare(job: str, ours: str, baseline: Path, theirs: str, repeats: int) -> None:
    sides = [(PEERTIDE, f"replay --threads 1 {ours}"), (PEERTIDE, f"replay {ours}"), (baseline, theirs)]
    one, every, plain = (it.seconds for it in best_of(repeats, baseline.parent, *sides))
    ratios = f"{plain / one:.1f} times faster on one thread, {plain / every:.1f} on all"
    print(f"{job}: baseline {plain:.2f} s; {ratios}", flush=True)


def speed(folder: Path, repeats: int) -> None:
    placement, protector = folder / "placement", folder / "protector"
    for program in (placement, protector):
        source = SHARED / f"baselines/{program.name}.cpp"
        subprocess.run(["g++", "-O2", "-march=native", source, "-o", program], check=True)
    # Both sides warm up for a year before the years that they score.
    for policy, kbit_s, years in [("global", 0, 4), ("chain", 0, 4), ("buddy", 0, 4), ("chain", 6, 1)]:
        upload = f"{kbit_s}kbit/s" if kbit_s else "unlimited"
        ours = f"--scenario caron --runs 1 --placement {policy} --upload {upload} --duration {years}y"
        compare(
            f"{policy}, {upload}, {years + 1} years", ours, placement, f"{policy} {kbit_s} {years}", repeats
        )
    for scenario, data, width in [("protector-maze", 1, 7), ("protector-maze-coded", 6, 32)]:
        ours = f"--scenario {scenario} --detector protector --runs 3"
        theirs = f"4.6 12.3 1392 {data} {width} exact 3"
        compare(f"Protector, {data} of {width}, 3 runs", ours, protector, theirs, repeats)


def memory() -> None:
    size = "--peers 100000 --objects 1000000 --runs 1 --duration 30d"
    for scenario in ["caron --placement chain --warm-up 0", "protector-maze --detector protector"]:
        used = measure(PEERTIDE, f"replay --scenario {scenario} {size}")
        print(f"{scenario} {size}: {used.megabytes:.0f} MB, {used.cpu_seconds:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["speed", "memory"])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if options.only != "memory":
        with tempfile.TemporaryDirectory() as folder:
            speed(Path(folder), options.repeats)
    if options.only != "speed":
        memory()


if __name__ == "__main__":
    main()
