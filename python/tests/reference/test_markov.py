"""The models of `durability` and `groups`, worked out again from the papers' equations in exact or long arithmetic."""

from decimal import Decimal, getcontext
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import numpy as np
import pytest
from scipy.linalg import expm

getcontext().prec = 60

# Table 2 of Dandoush et al. (2007): phases as (share, mean hours), mean absence, persistence, repair minutes.
PEERS = {
    "all-pairs-ping": ([("1", "181")], "61", "0.4", 34),
    "condor": ([("0.592", "0.094"), ("0.408", "3.704")], "0.522", "0.8", 34),
    "lmg": ([("0.282", "910.7"), ("0.271", "0.224"), ("0.447", "199.8")], "48.43", "0.4", 20),
}


def chain(preset, data, parity, threshold, is_centralized):
    """Equations 10, 12 and 20. A state counts the online fragments in each phase."""
    phases, absence, persistence, minutes = PEERS[preset]
    shares, means = ([Decimal(phase[at]) for phase in phases] for at in (0, 1))
    width, repair = data + parity, 60 / Decimal(minutes)
    states = sorted(
        (it for it in product(range(width + 1), repeat=len(phases)) if data <= sum(it) <= width), key=sum
    )

    def drawn(counts):
        ways = factorial(sum(counts)) // prod(map(factorial, counts))
        return ways * prod(share**count for share, count in zip(shares, counts))

    def moves(state):
        missing = width - sum(state)
        for at, (share, mean) in enumerate(zip(shares, means)):
            less, more = ((*state[:at], state[at] + step, *state[at + 1 :]) for step in (-1, 1))
            yield less, state[at] / mean
            yield more, share * missing * Decimal(persistence) / Decimal(absence)
            if missing >= threshold and not is_centralized:
                yield more, share * repair
        for full in states if missing >= threshold and is_centralized else ():
            added = [new - old for new, old in zip(full, state)]
            if sum(full) == width and min(added) >= 0:
                yield full, repair * drawn(added)

    place = {state: at for at, state in enumerate(states)}
    rates = np.full((len(states), len(states)), Decimal(0))
    for state in states:
        for target, rate in moves(state):
            rates[place[state], place[state]] -= rate
            if target in place:
                rates[place[state], place[target]] += rate
    start = np.array([drawn(it) if sum(it) == width else Decimal(0) for it in states])
    return rates, start, np.array([sum(it) - data for it in states], dtype=object)


def solve(matrix, right):
    rows = np.column_stack([matrix, right])
    for at in range(len(rows)):
        for other in at + 1 + np.flatnonzero(rows[at + 1 :, at]):
            rows[other, at:] -= rows[other, at] / rows[at, at] * rows[at, at:]
    solved = np.full(len(rows), Decimal(0))
    for at in reversed(range(len(rows))):
        solved[at] = (rows[at, -1] - rows[at, :-1] @ solved) / rows[at, at]
    return solved


@pytest.mark.parametrize(
    "preset, parity, threshold, repair",
    [
        ("all-pairs-ping", 4, 2, "centralized"),
        ("all-pairs-ping", 11, 2, "centralized"),
        ("all-pairs-ping", 30, 1, "centralized"),
        ("condor", 17, 9, "centralized"),
        ("lmg", 3, 1, "distributed"),
    ],
)
def test_lifetimes_are_those_of_60_digits(command_line, preset, parity, threshold, repair):
    rates, start, spares = chain(preset, 8, parity, threshold, repair == "centralized")
    hours = solve(-rates.T, start)
    code = f"--data 8 --parity {parity} --threshold {threshold}"
    ours = command_line(f"durability lifetime --preset {preset} {code} --repair {repair} --horizon 1y")
    expected = {
        "mean_lifetime_hours": hours.sum(),
        "mean_redundancy": hours @ spares / hours.sum(),
        "time_above_threshold": hours[spares >= parity - threshold].sum() / hours.sum(),
    }
    for key, value in expected.items():
        assert ours[key] == pytest.approx(float(value), rel=1e-9)
    survival = (start.astype(float) @ expm(8760 * rates.astype(float))).sum()
    assert ours["survival"] == pytest.approx(survival, abs=1e-6)


def test_mttdl_is_that_of_fractions(command_line):
    """Equations 1 and 4 of Caron et al. (2013)."""
    peers, blocks, width, parity, failure = 20, 50, 5, 2, Fraction(1, 100)

    def failing(count, of):
        return comb(of, count) * failure**count * (1 - failure) ** (of - count)

    def block_survives(failed):
        spared = sum(comb(failed, hit) * comb(peers - failed, width - hit) for hit in range(parity + 1))
        return Fraction(spared, comb(peers, width))

    buddy = 1 - sum(failing(count, width) for count in range(parity + 1)) ** (peers // width)
    spread = sum(failing(count, peers) * (1 - block_survives(count) ** blocks) for count in range(peers + 1))
    ours = command_line(
        "durability mttdl --peers 20 --blocks 50 --data 3 --parity 2 --failure-probability 0.01"
    )
    assert ours["buddy"]["exact"] == pytest.approx(float(1 / buddy), rel=1e-9)
    assert ours["global"]["exact"] == pytest.approx(float(1 / spread), rel=1e-9)


def test_access_probability_is_that_of_fractions(command_line, tmp_path):
    """Equations 1 to 3 of Tung et al."""
    users = [("0.9", 200, 100), ("0.5", 30, 150), ("0.3", 500, 50)]
    load, served = sum(user[2] for user in users), 0
    for online in product([0, 1], repeat=len(users)):
        slots = sum(user[1] * up for user, up in zip(users, online))
        terms = [Fraction(load**busy, factorial(busy)) for busy in range(slots + 1)]
        chance = prod(abs(1 - up - Fraction(user[0])) for user, up in zip(users, online))
        served += chance * (1 - terms[-1] / sum(terms))
    rows = "".join(f"u{at},{up},{slots},{rate}\n" for at, (up, slots, rate) in enumerate(users))
    (tmp_path / "users.csv").write_text(f"user,availability,bandwidth,popularity\n{rows}")
    ours = command_line("groups --users users.csv --size 3")
    assert ours["worst_access"] == pytest.approx(float(served), rel=1e-9)
