"""The Skype trace, read and summed up again with NumPy alone."""

import os
from pathlib import Path

import numpy as np
import pytest

SHARED = Path(os.environ.get("PEERTIDE_SHARED", Path(__file__).resolve().parents[4] / "shared"))
SKYPE = (SHARED / "data/skype/skype.avt").resolve()
pytestmark = pytest.mark.skipif("CI" not in os.environ and not SKYPE.exists(), reason="needs the Skype trace")


@pytest.fixture(scope="module")
def peers():
    """Each peer's sessions, in hours from the start."""
    lines = (line.split() for line in SKYPE.read_text().splitlines() if line.strip() and line[0] != "#")
    sessions = [np.array(words[2:], dtype=float).reshape(-1, 2) / 3600 for words in lines]
    start = min(it.min() for it in sessions)
    return [it - start for it in sessions]


def test_the_summary(command_line, peers):
    ours, sessions = command_line(f"info {SKYPE}"), np.concatenate(peers)
    assert (ours["peers"], ours["sessions"]) == (len(peers), len(sessions))
    assert ours["span_hours"] == pytest.approx(sessions.max(), rel=1e-9)
    assert ours["mean_availability"] == pytest.approx(
        np.diff(sessions).sum() / sessions.max() / len(peers), rel=1e-9
    )


def test_the_prediction_of_the_fourth_week(command_line, peers):
    edges = np.arange(4 * 168 + 1)
    up = np.array([np.diff(np.clip(edges, it[:, :1], it[:, 1:]).sum(axis=0)) for it in peers])
    past, truth = up[:, :504], up[:, 504:]
    scores = {it["method"]: it["accuracy"] for it in command_line(f"analyze {SKYPE}")["prediction"]["scores"]}
    for method, period in [("weekly", 168), ("daily", 24), ("flat", 1)]:
        table = np.tile(past.reshape(len(peers), -1, period).mean(axis=1), 168 // period)
        assert scores[method] == pytest.approx(np.where(table >= 0.5, truth, 1 - truth).mean(), abs=1e-4)


@pytest.mark.parametrize("of, first", [("uptime", 0), ("downtime", 1)])
def test_a_naive_fit_of_three_phases(command_line, peers, of, first):
    lengths = np.concatenate([np.diff(it.ravel())[first::2] for it in peers])
    lengths, weights, means = lengths[lengths > 0, None], np.full(3, 1 / 3), np.array([1.0, 10, 100])
    for _ in range(2500):
        densities = weights / means * np.exp(-lengths / means)
        shares = densities / densities.sum(axis=1, keepdims=True)
        weights, means = shares.mean(axis=0), (shares * lengths).sum(axis=0) / shares.sum(axis=0)
    flags = f"--of {of} --naive --family hyperexponential --phases 3 --resamples 0"
    (ours,) = command_line(f"fit {SKYPE} {flags}")["models"]
    assert ours["log_likelihood"] == pytest.approx(np.log(densities.sum(axis=1)).sum(), abs=0.005)
    assert ours["means_hours"] == pytest.approx(means, rel=0.001)
