"""Failure domains on real traces, and what a spread costs; see docs/domains.md. Linux only."""

import math

from assess import DATA, Peertide, code, main, on_all_cores, row
from timing import SHARED, Json

CLUSTER = f"{SHARED}/cases/fleets/cluster.csv.gz --peer-table {SHARED}/cases/fleets/cluster-peers.csv"
# Each on the kind of machines that it was built for.
SYSTEMS = {
    "Tor": ["storj", "sia", "tahoe", "garage"],
    "Cluster": ["ceph-replicated", "ceph-erasure", "hdfs", "hdfs-erasure", "minio"],
    "racks": ["backblaze"],
}
SYSTEM_TARGETS = "--availability 0.9999 --loss-per-year 1e-6"
PLAN_TARGETS = "--availability 0.999 --loss-per-year 1e-6"
PLANS = [f"--max-fragments {most}{flag}" for most in (16, 255) for flag in ("", " --survive asn")]
FAILURE_DAY = 60
# Replays from the engine's fastest to the widest code. The last has only as many racks as fragments.
COST_CASES = [
    ("Tor --data 8 --parity 8 --threshold 4", "asn"),
    ("Tor --data 8 --parity 8 --threshold 4", "asn:2,subnet"),
    ("Tor --data 29 --parity 81 --threshold 20", "subnet"),
    ("Tor --data 4 --parity 4 --placement best", "asn"),
    ("racks --data 9 --parity 6 --upload unlimited --objects 50000", "rack"),
    ("racks --data 9 --parity 6 --upload unlimited --objects 50000 --placement chain", "rack"),
    ("racks --data 17 --parity 3 --peers 400 --objects 20000", "rack"),
]


def source(peertide: Peertide, name: str) -> str:
    if name == "Cluster":
        return CLUSTER
    if name == "racks":
        return "--preset racks --duration 2y"
    return peertide.trace(name) + (f" --peer-table {DATA / 'tor/peers.csv'}" if name == "Tor" else "")


def domain(stress: list[Json]) -> str:
    worst = stress[0]
    lost = f"{100 * worst['share_lost']:.2g}%"
    return f"{worst['attribute']} {worst['value']}: {lost}" if worst["share_lost"] else "none"


def systems(peertide: Peertide) -> bool:
    cases = [(system, trace, source(peertide, trace)) for trace, names in SYSTEMS.items() for system in names]
    row("System", "Trace", "Availability", "Yearly loss", "Storage", "Worst domain", "Cheapest change")
    commands = (f"assess {flags} --system {system} {SYSTEM_TARGETS}" for system, _trace, flags in cases)
    for (system, trace, _flags), found in zip(cases, on_all_cores(peertide.json, commands), strict=True):
        change = f"`{found['change']['flags']}`" if "change" in found else "none will do"
        availability = math.floor(1e5 * found["availability"]["value"]) / 1e3
        storage = f"{found['storage_overhead']['value']:.2f}"
        figures = (
            f"{availability:g}%",
            f"{found['loss_per_year']['value']:.0e}",
            storage,
            domain(found["stress"]),
        )
        row(f"`{system}`", trace, *figures, "none needed" if found["meets_targets"] else change)
    return True


def survive(peertide: Peertide) -> bool:
    tor = source(peertide, "Tor")
    commands = (f"plan {tor} {PLAN_TARGETS} {flags} -o plan-{at}" for at, flags in enumerate(PLANS))
    designs = [found["recommendation"] for found in on_all_cores(peertide.json, commands)]
    networks = sorted((it for it in designs[0]["stress"] if it["attribute"] == "asn"), key=share_of_peers)
    failures = [f"asn={it['value']}@{FAILURE_DAY}d" for it in networks[-10:]]
    row("Flags", "Code", "Spread", "Storage", "Upload, kbit/s", "Worst network", "Lost in ten replays")
    passed = len(failures) == 10
    for at, (flags, design) in enumerate(zip(PLANS, designs, strict=True)):
        replays = (f"replay --scenario plan-{at}/scenario.toml --fail {failure}" for failure in failures)
        lost = sum(it["results"][0]["objects_lost"] for it in on_all_cores(peertide.json, replays))
        costs = (f"{design[key]['value']:.3g}" for key in ("storage_overhead", "upload_kbit_s"))
        spread = ",".join(design["settings"].get("spread", ["none"]))
        worst = domain([it for it in design["stress"] if it["attribute"] == "asn"])
        row(f"`{flags}`", code(design), spread, *costs, worst, lost)
        passed &= lost == 0 or "--survive" not in flags
    return passed


def share_of_peers(network: Json) -> float:
    return float(network["share_of_peers"])


def cost(peertide: Peertide) -> bool:
    row("Replay", "Spread", "CPU-seconds without", "Times as many with it")
    passed = True
    for case, spread in COST_CASES:
        name, flags = case.split(" ", 1)
        command = f"replay {source(peertide, name)} {flags} --detector timeout:12h"
        turns = [[peertide.timed(command + it)[1] for it in ("", f" --spread {spread}")] for _ in range(5)]
        without, spread_out = map(min, zip(*turns, strict=True))
        row(f"{name}, `{flags}`", f"`{spread}`", f"{without:.2f}", f"{spread_out / without:.2f}")
        passed &= spread_out <= 1.25 * without
    return passed


if __name__ == "__main__":
    main(__doc__, [survive, systems, cost])
