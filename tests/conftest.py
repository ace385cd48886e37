import math
import sys

import pytest
from hypothesis import HealthCheck, settings

from blossomjit._certificates import points as point_checker
from blossomjit._input import dense
from blossomjit._input.points import numbering
from blossomjit._kernels.jit import JIT_ENABLED
from blossomjit._kernels.weighted import forest
from blossomjit._matching.driver import engine, floors, small
from blossomjit._pricing import choice, points, pricer, tiles
from blossomjit._progress import Progress

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.option.maxschedchunk = 1  # or else one xdist worker gets all the slow tests


def pytest_collection_modifyitems(items):
    """The reruns in other modes take minutes. Workers start with two tests, so each gets one."""
    for place, item in enumerate([item for item in items if item.path.name == "test_modes.py"]):
        items.remove(item)
        items.insert(2 * place, item)


SCHEDULES = {
    "planned": None,
    "all-together": engine.Schedule(0, 0, 0),
    "give-up-at-once": engine.Schedule(1, 1, 1),
    "tiny-caps": engine.Schedule(3, 3, 3),
    "one-at-a-time": engine.Schedule(1, 10**9, 1),
}


@pytest.fixture(params=SCHEDULES)
def schedule(request, monkeypatch):
    """Run a test under each cap schedule, with the paths for large graphs switched on."""
    forced = SCHEDULES[request.param]
    if forced is not None:
        monkeypatch.setattr(engine, "plan_schedule", lambda *_: forced)
        monkeypatch.setattr(small, "_MOST_VERTICES", -1)
        monkeypatch.setattr(engine, "_RENUMBER_FROM", 30)
        monkeypatch.setattr(Progress, "work_between_pauses", 50)
        monkeypatch.setattr(floors, "_FEW_PAIRS", 1)
        if not JIT_ENABLED:  # compiled, the constant would go into the cache
            monkeypatch.setattr(forest, "_MOST_WITHOUT_QUEUE", 4)


@pytest.fixture
def frequent_pauses(monkeypatch):
    monkeypatch.setattr(Progress, "work_between_pauses", 1)


@pytest.fixture
def always_priced(monkeypatch):
    """Price even tiny matrices and point sets, from so few candidates that repair is needed."""
    monkeypatch.setattr(dense, "_LISTED_UP_TO", 1)
    monkeypatch.setattr(choice, "_LISTED_UP_TO", 0)
    monkeypatch.setattr(pricer, "_FIRST_PLACES", 1)
    monkeypatch.setattr(pricer, "_LATER_PLACES", 2)
    monkeypatch.setattr(pricer, "_RANDOM_PATHS", 0)


@pytest.fixture(params=["tree", "tiles"])
def pricing_way(request, monkeypatch, always_priced):
    """Price points in one way, and cut every job on them into tiny pieces."""
    estimate = tiles.Tiles.time_for
    factor = 0 if request.param == "tiles" else math.inf

    def biased(self, *counts):
        return math.inf if estimate(self, *counts) == math.inf else factor

    monkeypatch.setattr(tiles.Tiles, "time_for", biased)
    for module, sizes in (
        (tiles, {"_BLOCK_SIZE": 20, "_TILE_ROWS": 7}),
        (points, {"_TRIAL_ASKERS": 2, "_MOST_BETWEEN": 2}),
        (point_checker, {"_SMALL_PART": 9, "_WIDE_PART": 9, "_LEAST_PART": 3, "_ROWS": 11}),
        (point_checker, {"_CROWDED": 2, "_SAMPLES": 3}),
        (numbering, {"_TILE": 150, "BLOCK": 100}),
    ):
        for name, size in sizes.items():
            monkeypatch.setattr(module, name, size)


@pytest.fixture(scope="session", autouse=True)
def each_entry_point_has_one_signature():
    """Two signatures would mean a second compilation, and a race for the cache files."""
    yield
    for name, module in list(sys.modules.items()):
        if name.startswith("blossomjit._kernels"):
            for compiled in vars(module).values():
                if getattr(getattr(compiled, "stats", None), "cache_path", None):
                    assert len(compiled.signatures) <= 1, compiled.signatures
