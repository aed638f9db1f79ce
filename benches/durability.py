"""Times the lifetime chain beside SciPy's dense solve and expm; see docs/performance.md."""

import itertools
import json
import subprocess
import time
from pathlib import Path

import numpy as np
import scipy.linalg
import scipy.stats

PEERTIDE = Path(__file__).resolve().parent.parent / "target/release/peertide"
# The CSIL peers of Dandoush et al. (2007), with distributed repair.
WEIGHTS, MEANS = (0.197, 0.339, 0.464), (1.425, 33.39, 250.3)
DATA, WIDTH, THRESHOLD = 16, 24, 4
RETURNING, REPAIRING, HORIZON = 0.4 / 48, 3.0, 87_600


def ours(arguments: str) -> tuple[float, dict[str, float]]:
    start = time.perf_counter()
    words = [str(PEERTIDE), "durability", "lifetime", "--json", *arguments.split()]
    printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - start, json.loads(printed)


def theirs() -> tuple[float, float, float]:
    """The seconds of the two dense operations alone, the mean lifetime and the survival."""
    states = [it for it in itertools.product(range(WIDTH + 1), repeat=3) if DATA <= sum(it) <= WIDTH]
    number = {state: at for at, state in enumerate(states)}
    rates, first = np.zeros((len(states), len(states))), np.zeros(len(states))
    for state, at in number.items():
        missing = WIDTH - sum(state)
        rising = missing * RETURNING + (REPAIRING if missing >= THRESHOLD else 0)
        first[at] = 0 if missing else scipy.stats.multinomial.pmf(state, WIDTH, WEIGHTS)
        for phase, (weight, mean) in enumerate(zip(WEIGHTS, MEANS)):
            for step, rate in [(-1, state[phase] / mean), (1, weight * rising)]:
                target = tuple(count + step * (other == phase) for other, count in enumerate(state))
                rates[at, at] -= rate
                if target in number:
                    rates[at, number[target]] += rate
    start = time.perf_counter()
    mean_hours = first @ scipy.linalg.solve(-rates, np.ones(len(states)))
    survival = (first @ scipy.linalg.expm(rates * HORIZON)).sum()
    return time.perf_counter() - start, float(mean_hours), float(survival)


def main() -> None:
    own, found = ours("--preset csil --data 16 --parity 8 --threshold 4 --repair distributed")
    seconds, mean_hours, survival = theirs()
    print(f"CSIL, {found['states']} states: mean lifetime and 10-year survival")
    print(f"  peertide: {own:.2f} s, {found['mean_lifetime_hours']:.9e} h, {found['survival']:.9f}")
    print(f"  SciPy {scipy.__version__}: {seconds:.2f} s, {mean_hours:.9e} h, {survival:.9f}")
    print(f"  SciPy over peertide: {seconds / own:.0f}")
    own, _ = ours("--preset condor --data 8 --parity 1..30 --threshold all --horizon 1y")
    print(f"The Condor grid, parity 1 to 30 and every threshold: {own:.1f} s")


if __name__ == "__main__":
    main()
