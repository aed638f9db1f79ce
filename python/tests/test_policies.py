import runpy
import traceback
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import peertide
import pytest

ROOT = Path(__file__).parents[2]
MostAvailable = runpy.run_path(ROOT / "python/examples/most_available.py")["MostAvailable"]


def scores(race):
    """Without the names, and without the baseline's scores that a placement among candidates has beside its own."""
    return [it.to_dict() | dict.fromkeys(["placement", "detector", "most_available"]) for it in race.results]


def placing(choose):
    return type("Own", (peertide.Placement,), {"choose": staticmethod(choose)})()


def detecting(assess):
    return type("Own", (peertide.Detector,), {"assess": staticmethod(assess)})()


def test_most_available_in_twenty_lines_scores_as_the_built_in_one(trace):
    race = peertide.replay(
        trace, placement=[MostAvailable(), "most-available"], detector="protector", objects=200
    )
    assert [it.placement for it in race.results] == ["most-available-in-python", "most-available"]
    ours, built_in = scores(race)
    assert ours == built_in and ours["repairs_finished"] > 100
    assert len((ROOT / "python/examples/most_available.py").read_text().splitlines()) <= 20


def test_a_timeout_scores_as_the_built_in_one(trace):
    detectors = [detecting(lambda _: timedelta(hours=12)), "timeout:12h"]
    ours, built_in = scores(peertide.replay(trace, detector=detectors, objects=200))
    assert ours == built_in and ours["repairs_finished"] > 100


def test_a_policy_sees_the_true_past_and_the_same_whatever_the_future():
    def seen_with(last_logout):
        # Peer n is up for 5 + n hours and away for 3, until the futures part.
        rows = [(f"p{n}", (8 + n) * k, (8 + n) * k + 5 + n) for n in range(12) for k in range(600 // (8 + n))]
        rows += [(f"p{n}", 610, last_logout if n else 900) for n in range(12)]
        trace = peertide.Trace.from_frame(
            pd.DataFrame(rows, columns=["peer", "login", "logout"]), time_unit="h"
        )
        requests, absences = [], []

        def choose(request):
            arrays = [
                "candidates",
                "availability",
                "online_hours",
                "fragments_held",
                "weekly",
                "holders_weekly",
            ]
            requests.append((request.now_hours, *(getattr(request, name).tolist() for name in arrays)))
            return request.candidates[: request.count]

        def assess(absence):
            absences.append(absence.past_hours.tolist())
            return absence.hours > 1

        options = {"train": "336h", "duration": "200h", "permanent_after": "2d", "objects": 20, "runs": 1}
        peertide.replay(trace, placement=placing(choose), detector=detecting(assess), **options)
        return requests, absences

    requests, absences = seen_with(611)
    assert (requests, absences) == seen_with(890) and len(requests) > 20
    assert all(set(past) == {3.0} and len(past) >= 336 // 19 for past in absences)
    for now, _, _, online_hours, _, weekly, _ in requests:
        assert np.shape(weekly) == (len(online_hours), 168)
        assert {round(it, 6) for it in online_hours} <= {round((336 + now) % (8 + n), 6) for n in range(12)}


def test_an_exception_arrives_with_its_own_traceback(trace):
    def faulty(_):
        return 1 / 0

    for policy in [{"placement": placing(faulty)}, {"detector": detecting(faulty)}]:
        with pytest.raises(ZeroDivisionError) as caught:
            peertide.replay(trace, objects=20, **policy)
        assert traceback.extract_tb(caught.tb)[-1].name == "faulty"


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        ({"placement": placing(lambda it: [it.candidates[0]] * 2)}, "chosen already"),
        ({"placement": placing(lambda it: [10**6])}, "not among request.candidates"),
        ({"placement": placing(lambda it: it.candidates)}, "more than request.count"),
        ({"placement": placing(lambda it: None)}, "returned None"),
        ({"placement": placing(lambda it: it.availability)}, "return an array or a list"),
        ({"detector": detecting(lambda it: 1.5)}, "returned 1.5"),
        ({"detector": detecting(lambda it: float("nan"))}, "returned nan"),
    ],
)
def test_an_impossible_answer_is_a_clear_error(trace, policy, cause):
    with pytest.raises(peertide.PolicyError, match=cause):
        peertide.replay(trace, objects=20, **policy)


def test_a_policy_of_ones_own_can_be_assessed_and_planned_with(trace):
    options = {"placement": MostAvailable(), "detector": "timeout:12h", "objects": 40, "runs": 1}
    # A limit of our own keeps the replay to the objects that are asked for.
    options |= {"peer_lifetime": "1d", "storage": "1TB"}
    assert peertide.assess(trace, parity=1, warm_up="1d", **options).placement == "most-available-in-python"
    assert (
        peertide.plan(trace, max_fragments=2, **options).finalists[0].placement == "most-available-in-python"
    )


def test_the_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = ROOT / "python/examples/own_policy.py"
    own, *others = runpy.run_path(example)["race"].results
    assert own.availability > next(it for it in others if it.placement == "global").availability
    assert "<svg" in (tmp_path / "race.svg").read_text()
