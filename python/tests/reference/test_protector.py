"""A second simulator of section 4.1 of Yang et al. (2011). It steps by the hour, and knows the peers' true parameters."""

import numpy as np
import pytest

PEERS, OBJECTS, HOURS, FORGOTTEN_AFTER, RUNS = 1000, 300, 90 * 24, 30 * 24, 6
# Mean session, absence and lifetime, in hours.
MAZE, PLANETLAB = (4.6, 12.3, 58 * 24), (8.5 * 24, 3.5 * 24, 200 * 24)


def sample_churn(random, session, absence, lifetime):
    """For each hour and peer, how long it has been away and whether it is gone. Peer 0 fills empty places."""
    changes, joins = [[0.0]], [(0.0, random.random() < session / (session + absence)) for _ in range(PEERS)]
    for now, is_up in joins:
        times = [0.0, now if is_up else random.exponential(absence)]
        while times[-1] < HOURS:
            times.append(times[-1] + random.exponential(session))
            if random.random() < (session + absence) / lifetime:
                joins += [(times[-1], True)] * (times[-1] < HOURS)
                break
            times.append(times[-1] + random.exponential(absence))
        changes.append(times)
    hours, away, gone = np.arange(HOURS), [], []
    for times in changes:
        last = np.searchsorted(times, hours, side="right") - 1
        away.append(np.where(last % 2, 0, hours - np.array(times)[last] + 1e-6))
        gone.append((last == len(times) - 1) & (last % 2 == 0))
    away[0] += FORGOTTEN_AFTER
    return np.array(away).T.copy(), np.array(gone).T.copy()


def likeliest(lost):
    chances = np.zeros((lost.shape[1] + 1, len(lost)))
    chances[0] = 1
    for holder in lost.T:
        chances = chances * holder + np.roll(chances, 1, axis=0) * (1 - holder)
    return chances.argmax(axis=0)


def simulate(random, churn, peers, data, width, detector):
    session, absence, lifetime = peers
    permanent = (session + absence) / lifetime
    holders, made, sums = np.zeros((OBJECTS, 2 * width + 6), dtype=int), 0, np.zeros(4)
    for hour, (away, gone) in enumerate(zip(*churn)):
        holders[away[holders] > FORGOTTEN_AFTER] = 0
        lost = np.where(away > 0, permanent / (permanent + (1 - permanent) * np.exp(-away / absence)), 0)
        lost[0] = 1
        up, truth = (away[holders] == 0).sum(axis=1), (~gone[holders]).sum(axis=1)
        if detector == "oracle":
            estimate = truth
        elif detector == "protector":
            estimate = likeliest(lost[holders])
        else:
            absent = (holders > 0).sum(axis=1) - up
            mean = (lost[holders] * (holders > 0)).sum(axis=1) / np.maximum(absent, 1)
            estimate = up + np.minimum(absent, ((absent + 1) * (1 - mean)).astype(int))
        if hour > 0:
            sums += [(up >= data).mean(), (estimate == truth).mean(), (estimate < truth).mean(), truth.mean()]
        online = np.flatnonzero(away == 0)
        for at in np.flatnonzero((estimate < width) & ((up > 0) | (data > 1) | (hour == 0))):
            drawn = [it for it in random.choice(online, 3 * width, replace=False) if it not in holders[at]]
            free = np.flatnonzero(holders[at] == 0)[: width - estimate[at]]
            holders[at, free] = drawn[: len(free)]
            made += len(free) * (hour > 0)
    return [*sums / (HOURS - 1), made]


@pytest.mark.parametrize(
    "scenario, peers, data, width, detectors",
    [
        ("maze", MAZE, 1, 7, ["oracle", "protector", "protector-approximate"]),
        ("maze-coded", MAZE, 6, 32, ["oracle", "protector-approximate"]),
        ("planetlab", PLANETLAB, 1, 4, ["oracle", "protector"]),
    ],
)
def test_protector_scores_as_in_a_second_simulator(command_line, scenario, peers, data, width, detectors):
    random = np.random.default_rng(1)
    churns = (sample_churn(random, *peers) for _ in range(RUNS))
    runs = [[simulate(random, churn, peers, data, width, it) for it in detectors] for churn in churns]
    expected = np.mean(runs, axis=0)
    flags = f"--scenario protector-{scenario} --detector {','.join(detectors)} --runs 40"
    rows = command_line(f"replay {flags}")["results"]
    for ours, (available, accuracy, too_low, remaining, made) in zip(rows, expected, strict=True):
        assert ours["availability"] == pytest.approx(available, abs=0.01)
        assert ours["estimate_accuracy"] == pytest.approx(accuracy, abs=0.03)
        assert ours["false_positives"] == pytest.approx(too_low, abs=0.02)
        assert ours["mean_remaining"] == pytest.approx(remaining, abs=0.06)
        assert ours["cost_over_oracle"] == pytest.approx(made / expected[0, -1], rel=0.04)
    # The paper has it the other way round.
    assert scenario != "maze" or expected[2, 2] > expected[1, 2]
