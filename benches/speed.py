"""Times large replays beside the first release, and checks how the cost grows. See docs/performance.md."""

import json
import os
from functools import cache
from pathlib import Path

from assess import Peertide, main, row
from release import build_release
from timing import best_of

# 1.16% of them fail in a year.
DISKS = {
    "format_version": 1,
    "uptime": {"family": "exponential", "mean_hours": 755172.0},
    "downtime": {"family": "exponential", "mean_hours": 1.0, "permanent_fraction": 1.0},
}
CENTRE = "--peers 3072 --objects 349525 --data 6 --parity 3 --detector oracle --runs 10 --duration 10y"


@cache
def release() -> Path:
    given = os.environ.get("PEERTIDE_RELEASE")
    return Path(given) if given else build_release("ec4a0dc")


def centre(peertide: Peertide) -> bool:
    (peertide.folder / "disks.json").write_text(json.dumps(DISKS))
    row("Links", "The release's CPU-seconds", "Now", "Times faster")
    passed = True
    for flags in ["--upload unlimited", ""]:
        command = f"replay --model disks.json {CENTRE} {flags}"
        old, new = best_of(2, peertide.folder, (release(), command), (peertide.binary, command))
        ratio = old.cpu_seconds / new.cpu_seconds
        row(flags or "default", f"{old.cpu_seconds:.1f}", f"{new.cpu_seconds:.1f}", f"{ratio:.1f}")
        passed &= ratio >= 3
    return passed


def scaling(peertide: Peertide) -> bool:
    row("Replay", "Ten times the", "Times the CPU time", "Times the memory")
    passed = True
    for scenario, size in [
        ("caron --placement global --upload unlimited", {"objects": 100000, "peers": 1000, "duration": 365}),
        ("caron --placement global --upload 60kbit/s", {"objects": 30000, "peers": 1000, "duration": 180}),
        # Ten times the objects saturate these links.
        ("caron --placement global", {"objects": 30000, "peers": 1000, "duration": 180}),
        ("protector-maze --detector protector", {"objects": 20000, "peers": 1000, "duration": 90}),
    ]:
        sizes = [size, *(size | {name: 10 * size[name]} for name in size)]
        flags = ["--objects {objects} --peers {peers} --duration {duration}d".format(**it) for it in sizes]
        jobs = [(peertide.binary, f"replay --scenario {scenario} --runs 1 --warm-up 0 {it}") for it in flags]
        base, *larger = best_of(3, peertide.folder, *jobs)
        for name, it in zip(size, larger, strict=True):
            ratios = it.cpu_seconds / base.cpu_seconds, it.megabytes / base.megabytes
            row(f"`{scenario}`", name, *(f"{ratio:.1f}" for ratio in ratios))
            passed &= max(ratios) <= 12
    return passed


if __name__ == "__main__":
    main(__doc__, [centre, scaling])
