"""Holds the formula for rare loss to counted losses, closed forms and importance sampling.

See docs/rare-loss.md. With --quick it runs a few cases of each part, as `.ci/run` does. Linux only.
"""

import argparse
import math
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from assess import hours, on_all_cores, row
from timing import PEERTIDE, SHARED, Json, measure

Item = TypeVar("Item")
Result = TypeVar("Result")
YEAR_HOURS = 365 * 24
TRACES = {
    "Tor": f"{SHARED}/data/tor/relays.avt --peer-table {SHARED}/data/tor/peers.csv",
    "Skype": f"{SHARED}/data/skype/skype.avt",
    "LANL": f"{SHARED}/data/lanl05/event_trace.tab --permanent-after 1d",
    "Backblaze": f"{SHARED}/data/backblaze/intervals-2013.csv.gz --permanent-after 7d",
    "racks": "racks.parquet",
}
# The trace, then data, parity and the detector, and further flags. A star marks the quick cases.
COUNTED = """
Tor 8 1 protector
Tor 32 2 protector
*Tor 6 2 timeout:12h --threshold 2
Tor 3 1 oracle
Tor 8 1 online
Tor 8 0 extra:1
Tor 8 1 pat
Tor 8 1 protector-history
Tor 8 1 protector-approximate
Tor 12 2 timeout:2d
Tor 24 4 timeout:3d
Tor 16 6 timeout:2d --threshold 5
Tor 12 4 timeout:2d --threshold 3 --repair distributed
Tor 3 1 timeout:2d --placement most-available
Tor 3 1 timeout:2d --placement pat
Tor 3 1 timeout:2d --placement best
Tor 3 3 timeout:2d --placement pat:0.9
Tor 4 1 timeout:1d --placement chain
Tor 4 1 timeout:1d --placement buddy
Tor 4 1 timeout:1d --placement copyset:4
Tor 4 1 timeout:1d --placement amazingstore
Tor 12 2 timeout:2d --spread asn
Tor 4 4 protector --fail 15%@30d
Tor 4 2 timeout:1d --peer-lifetime 200d
Tor 6 2 timeout:1d --persistence 0.5
Skype 1 1 timeout:12h
Skype 2 1 timeout:12h
*Skype 4 2 protector
Skype 2 2 protector
Skype 4 2 timeout:1d
Skype 8 6 timeout:2d --threshold 3
Skype 16 16 timeout:3d --threshold 8
Skype 2 1 timeout:1d --placement pat
LANL 4 1 timeout:12h
LANL 2 1 timeout:1d
LANL 12 1 protector
LANL 12 2 timeout:12h --threshold 2
LANL 4 2 timeout:12h --fail 10%@100d
Backblaze 8 1 timeout:6d
Backblaze 30 1 timeout:12h
Backblaze 19 1 protector
Backblaze 36 3 timeout:6d --threshold 3
Backblaze 17 2 timeout:6d --annual-failure-rate 20%
racks 3 1 timeout:1d
*racks 6 2 timeout:1d --fail rack=3@100d
racks 8 3 timeout:1d --spread rack:2 --fail 8%@100d
racks 6 2 timeout:1d --spread rack --fail 5%@100d
racks 6 3 timeout:2d --peer-lifetime 100d
racks 3 1 timeout:1d --placement chain --peer-lifetime 2y
Tor 8 1 timeout:12h --surplus drop-old
Tor 8 2 timeout:2d --surplus drop-new --quorum 9
Skype 2 1 timeout:12h --surplus drop-new
Skype 4 2 protector --surplus drop-old
Tor 16 10 timeout:2d --threshold 9 --repair-to 21 --surplus drop-old
Tor 6 1 timeout:1d --placement-groups 1000000
*racks 6 2 timeout:1h --in-place --surplus drop-old --peer-lifetime 200d --check-every 2d
Backblaze 17 1 timeout:12h --in-place --surplus drop-old
racks 4 2 timeout:1h --spread rack --wait-for-domain rack --surplus drop-new --peer-lifetime 50d
Skype 2 2 timeout:1h --min-share-in 0.75 --surplus drop-new
"""
# On busy links more objects would mean slower repairs, so these are counted over more runs.
BUSY = """
Tor 4 1 timeout:12h --object-size 2GB --upload 100kbit/s
racks 4 2 timeout:1h --object-size 1GB --upload 100kbit/s --peer-lifetime 100d
racks 4 2 timeout:1h --object-size 1GB --upload 50kbit/s --peer-lifetime 200d --fail 8%@100d
racks 4 2 timeout:1h --object-size 1GB --upload 10Mbit/s --link rack=1Mbit/s --peer-lifetime 100d
racks 4 2 timeout:1h --object-size 2GB --upload 100kbit/s --placement-groups 2000 --peer-lifetime 200d
racks 6 2 timeout:2d --placement buddy --placement-groups 75 --in-place --peer-lifetime 200d
racks 4 1 timeout:1h --object-size 4MB --storage 17MB --surplus drop-old --peer-lifetime 1y
"""
# Data, parity, threshold and timeout on Tor.
SAMPLED = """
*4 3 1 12h
1 3 1 12h
8 4 1 12h
8 6 1 12h
4 8 4 1d
9 7 4 12h
8 8 4 1d
16 8 1 1d
20 12 6 12h
24 8 1 12h
16 16 8 1d
"""
# Disks, their yearly rate of failure, data, parity, and the timeout in hours.
DISKS = """
*576 0.02 1 2 24
*576 0.02 8 3 24
576 0.02 4 2 1
3000 0.02 4 4 24
3000 0.02 17 3 156
1000 0.04 10 5 48
*5 2 1 4 24
7 2 2 3 24
20 0.5 17 3 24
1000000 0.02 6 3 24
"""
# Racks, and the most fragments in one; then data and parity.
RACKS = """
*30 1 1 2
30 1 4 3
6 1 4 2
12 2 6 4
"""
# Peers, blocks, data, parity, and the hours between two repairs of peers that live for 2,160 hours.
CARON = """
*300 3000 4 2 1
1005 10000 9 6 2
100 10000 4 3 2
60 10000 2 2 1
"""


@dataclass
class Bench:
    binary: Path
    folder: Path
    is_quick: bool

    def json(self, command: str) -> Json:
        return measure(self.binary, f"{command} --json --threads 1", self.folder).printed

    def cases(self, table: str) -> list[list[str]]:
        lines = table.strip().splitlines()
        return [it.lstrip("*").split() for it in lines if it.startswith("*") or not self.is_quick]

    def write_fleet(self, name: str, lives: Iterable[tuple[float, float, str]]) -> None:
        """From each peer's first and last hour, and its rack."""
        rows = (f"p{at},{3600 * a:.0f},{3600 * b:.0f},{rack}" for at, (a, b, rack) in enumerate(lives))
        (self.folder / name).write_text("\n".join(["peer,start,end,rack", *rows]))


def each(work: Callable[[Item], Result], items: list[Item]) -> Iterator[tuple[Item, Result]]:
    return zip(items, on_all_cores(work, items), strict=True)


def rate(figure: Json, key: str = "value") -> float:
    """The yearly rate behind a yearly chance."""
    return -math.log1p(-figure[key]) if figure[key] < 1 else math.inf


def compare(labels: Iterable[object], figure: Json, truth: float, least: float, most: float) -> float:
    """Prints a row, and returns the figure over the truth, or NaN if that is out of range."""
    ratio = rate(figure) / truth
    is_right = least <= ratio <= most and figure["source"] == "rare-event"
    shown = f"{rate(figure):.1e} ({rate(figure, 'low'):.1e} to {rate(figure, 'high'):.1e})"
    row(*labels, shown, f"{truth:.1e}", f"{ratio:.2f}", "yes" if is_right else f"**no** ({figure['source']})")
    return ratio if is_right else math.nan


def all_hold(ratios: list[float]) -> bool:
    held = [it for it in ratios if not math.isnan(it)] or [math.nan]
    print(f"{len(held)} of {len(ratios)} hold, from {min(held):.2f} to {max(held):.2f} times the truth")
    return not any(map(math.isnan, ratios))


def by_formula_and_counted(bench: Bench, command: str, is_busy: bool = False) -> tuple[Json, float]:
    """The figure of a replay with too few losses to count, and the rate in one with over a hundred."""
    # A limit of the user's own, which never binds here, has just the objects replayed that are asked for.
    command += "" if "--storage" in command else " --storage 1000TB"
    for objects in (2000, 600, 200):
        few = bench.json(f"{command} --objects {objects} --runs 1")
        if few["replay"]["objects_lost"] < 100:
            break
    years = hours(few["periods"]["scored"]) / YEAR_HOURS
    needed, lost = 150 / years / rate(few["loss_per_year"]), 0
    while lost < 100:
        runs = math.ceil(needed / objects) if is_busy else 6
        size = f"--runs {runs} --objects {objects if is_busy else math.ceil(needed / runs)}"
        counted = bench.json(f"{command} {size} --seed 2")["replay"]
        lost = counted["objects_lost"]
        needed *= 150 / max(lost, 15)
    return few["loss_per_year"], counted["loss_per_year"]


def counted(bench: Bench) -> bool:
    def work(case: tuple[list[str], bool]) -> tuple[Json, float]:
        (trace, data, parity, detector, *flags), is_busy = case
        design = f"--data {data} --parity {parity} --detector {detector} {' '.join(flags)}"
        links = "" if is_busy else "--upload unlimited"
        return by_formula_and_counted(bench, f"assess {TRACES[trace]} {design} {links} --warm-up 1d", is_busy)

    bench.json("synth --preset racks --peers 600 --duration 1y -o racks.parquet")
    row("Trace", "Design", "Formula", "Counted", "Ratio", "From 0.5 to 3")
    cases = [(it, table == BUSY) for table in (COUNTED, BUSY) for it in bench.cases(table)]
    results = each(work, cases)
    return all_hold([compare([it[0], " ".join(it[1:])], *found, 0.5, 3) for (it, _), found in results])


def lives(seed: int, groups: int, size: int, yearly: float, length: float) -> list[tuple[float, float, str]]:
    """Groups of peers that fail together, and are replaced at once."""
    draw, found = random.Random(seed), []
    for group in range(groups):
        start = 0.0
        while start < length:
            end = min(start + draw.expovariate(yearly / YEAR_HOURS), length)
            found += [(start, end, f"r{group}")] * size
            start = end
    return found


def disk_loss(width: int, fatal: int, yearly: float, timeout: float) -> float:
    """Each failure is noticed at the first hourly check after the timeout."""
    mean_power = ((timeout + 1) ** fatal - timeout**fatal) / fatal
    return yearly * fatal * math.comb(width, fatal) * (yearly / YEAR_HOURS) ** (fatal - 1) * mean_power


def assess_fleet(
    bench: Bench, fleet: tuple[int, int, float], design: str, seed: int = 1, years: float = 4
) -> tuple[Json, float]:
    """Its assessment, and the yearly rate of failure that its groups showed in the scored time."""
    name, watched = f"fleet-{abs(hash((fleet, design, seed)))}.csv", years * YEAR_HOURS
    history = lives(seed, *fleet, watched)
    bench.write_fleet(name, history)
    found = bench.json(
        f"assess {name} --time-unit s --permanent-after 10d --upload unlimited --warm-up 1d --check-every 1h {design}"
    )
    start, length = (hours(found["periods"][it]) for it in ("train", "scored"))
    failed = sum(start < end < min(start + length, watched - 1) for _, end, _ in history)
    return found, failed / (fleet[0] * fleet[1]) * YEAR_HOURS / length


def closed_forms(bench: Bench) -> bool:
    def disks(case: list[str]) -> tuple[Json, float]:
        count, yearly, data, parity, timeout = int(case[0]), float(case[1]), *map(int, case[2:])
        design = f"--data {data} --parity {parity} --detector timeout:{timeout}h"
        found, shown = assess_fleet(bench, (count, 1, yearly), design)
        return found["loss_per_year"], disk_loss(data + parity, parity + 1, shown, timeout)

    def racks(case: list[str]) -> tuple[Json, float]:
        count, most, data, parity = map(int, case)
        design = f"--data {data} --parity {parity} --detector timeout:24h --spread rack:{most}"
        found, shown = assess_fleet(bench, (count, 10, 0.5), design)
        return found["loss_per_year"], rack_loss(count, most, data + parity, parity + 1, shown)

    row("Fleet", "Case", "Formula", "Closed form", "Ratio", "Within a factor of 2")
    results = [("Disks", each(disks, bench.cases(DISKS))), ("Racks", each(racks, bench.cases(RACKS)))]
    return all_hold(
        [compare([name, " ".join(it)], *found, 0.5, 2) for name, part in results for it, found in part]
    )


def rack_loss(racks: int, most: int, width: int, fatal: int, yearly: float) -> float:
    """For racks of 10, from the numbers of fragments in each rack of objects that are placed as a spread would."""
    draw, total, samples = random.Random(1), 0.0, 2000
    for _ in range(samples):
        held: dict[int, int] = {}
        for peer in draw.sample(range(10 * racks), 10 * racks):
            if sum(held.values()) < width and held.get(peer // 10, 0) < most:
                held[peer // 10] = held.get(peer // 10, 0) + 1
        # The ways for so many racks to hold so many fragments. Only the fewest racks that are fatal matter.
        ways = {(0, 0): 1}
        for count in held.values():
            for (failed, lost), number in list(ways.items()):
                ways[failed + 1, lost + count] = ways.get((failed + 1, lost + count), 0) + number
        fewest = min(failed for failed, lost in ways if lost >= fatal)
        fatal_sets = sum(
            number for (failed, lost), number in ways.items() if failed == fewest and lost >= fatal
        )
        total += fatal_sets * disk_loss(fewest, fewest, yearly, 24)
    return total / samples


def any_loss(bench: Bench) -> bool:
    def work(case: tuple[list[str], str]) -> tuple[Json, float]:
        (peers, blocks, data, parity, step), placement = case
        code = f"--peers {peers} --data {data} --parity {parity}"
        # The paper's peers hold equal loads. With random placement and no limit, old ones would collect fragments.
        megabytes = 1.1 * 20 * int(blocks) * (1 + int(parity) / int(data)) / int(peers)
        storage = f"{megabytes:.0f}MB" if placement == "global" else "unlimited"
        found = bench.json(
            f"assess --preset caron {code} --objects {blocks} --placement {placement} --detector oracle --check-every {step}h "
            f"--upload unlimited --storage {storage} --warm-up 1d --duration {300_000 // int(peers)}d"
        )
        fails = -math.expm1(-int(step) / 2160)
        steps = bench.json(f"durability mttdl {code} --blocks {blocks} --failure-probability {fails}")[
            placement
        ]
        return found["any_loss_per_year"], YEAR_HOURS / int(step) / (steps["exact"] or steps["approximate"])

    row("Case", "Placement", "Formula", "Caron et al.", "Ratio", "Within a factor of 2")
    cases = [(it, placement) for it in bench.cases(CARON) for placement in ("global", "chain", "buddy")]
    return all_hold(
        [compare([" ".join(it), name], *found, 0.5, 2) for (it, name), found in each(work, cases)]
    )


def bad_batch(bench: Bench) -> bool:
    def work(batch: int) -> tuple[Json, float]:
        history = lives(1, 400, 1, 0.5, YEAR_HOURS)
        for at in range(batch):
            dies = 200 * 24 + 7 * 24 * at / batch
            history += [(0, dies, "batch"), (dies, YEAR_HOURS, "batch")]
        bench.write_fleet(f"batch-{batch}.csv", history)
        design = "--data 8 --parity 2 --detector timeout:3d --upload unlimited --warm-up 1d"
        return by_formula_and_counted(
            bench, f"assess batch-{batch}.csv --time-unit s --permanent-after 10d {design}"
        )

    (_, before), (_, after) = each(work, [0, 60])
    by_formula, by_count = rate(after[0]) / rate(before[0]), after[1] / before[1]
    print(
        f"60 more disks that die in a week raise the figure {by_formula:.1f}-fold, and the count {by_count:.1f}-fold"
    )
    return by_count > 3 and 1 / 1.5 <= by_formula / by_count <= 1.5 and after[0]["source"] == "rare-event"


def quorum(bench: Bench) -> bool:
    def work(objects: int) -> Json:
        design = "--data 4 --parity 3 --quorum 5 --spread rack --detector timeout:1d --surplus drop-new"
        size = f"--objects {objects} --runs 1 --upload unlimited --storage 1000TB --warm-up 1d"
        return dict(bench.json(f"assess racks.parquet {design} {size}")["unavailability"])

    bench.json("synth --preset racks --peers 600 --duration 1y -o racks.parquet")
    (_, few), (_, many) = each(work, [200, 100_000])
    row("Quorum", "Unavailability by formula", "Counted", "Ratio", "From 0.5 to 3")
    return all_hold([compare(["5 of 7"], few, many["value"], 0.5, 3)]) and many["source"] == "replay"


def sampled(bench: Bench) -> bool:
    def work(case: list[str]) -> tuple[Json, float]:
        data, parity, threshold, timeout = case
        trace, objects = SHARED / "data/tor/relays.avt", 20_000 if bench.is_quick else 100_000
        design = f"--data {data} --parity {parity} --threshold {threshold} --detector timeout:{timeout}"
        found = bench.json(f"assess {trace} {design} --upload unlimited --storage unlimited --warm-up 1d")
        program = bench.binary.parent / "examples/sampled_loss"
        value, worth = measure(program, f"{trace} {' '.join(case)} 1d {objects}").stdout.split()
        return found["loss_per_year"], float(value) if float(worth) >= 5 else math.nan

    row("Code on Tor", "Formula", "Importance sampling", "Ratio", "Within a factor of 10")
    return all_hold(
        [compare([" ".join(it)], *found, 0.1, 10) for it, found in each(work, bench.cases(SAMPLED))]
    )


def coverage(bench: Bench) -> bool:
    def work(case: tuple[tuple[int, int, float], str, int]) -> Json:
        return assess_fleet(bench, *case, years=2)[0]

    row("Fleet", "Code", "Truth", "Median over truth", "Intervals that hold it")
    seeds, held = range(10 if bench.is_quick else 50), []
    for groups, size, yearly, data, parity in [
        (576, 1, 0.02, 8, 3),
        (200, 1, 0.02, 1, 2),
        (30, 10, 0.5, 1, 2),
    ]:
        design = (
            f"--data {data} --parity {parity} --detector timeout:24h --spread rack --runs 1 --objects 400"
        )
        truth = disk_loss(data + parity, parity + 1, yearly, 24)
        results = each(work, [((groups, size, yearly), design, seed) for seed in seeds])
        figures = [found["loss_per_year"] for _, found in results if found["evidence"] != "none"]
        holds = [rate(it, "low") <= truth <= rate(it, "high") for it in figures]
        median = statistics.median(rate(it) / truth for it in figures)
        row(
            f"{groups} × {size}",
            f"{data}+{parity}",
            f"{truth:.1e}",
            f"{median:.2f}",
            f"{sum(holds)} of {len(holds)}",
        )
        held += holds
    return sum(held) >= 0.9 * len(held)


def main() -> None:
    parts = {
        it.__name__: it for it in (counted, closed_forms, any_loss, bad_batch, quorum, sampled, coverage)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--binary", type=Path, default=PEERTIDE, help="with examples/sampled_loss beside it")
    parser.add_argument("--quick", action="store_true")
    arguments, failed = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.parts or parts:
            print(f"\n{name}")
            if not parts[name](Bench(arguments.binary.resolve(), Path(folder), arguments.quick)):
                failed.append(name)
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
