import sys

import pytest
from hypothesis import HealthCheck, settings

from blossomjit._input import dense
from blossomjit._kernels.jit import JIT_ENABLED
from blossomjit._kernels.weighted import forest
from blossomjit._matching.driver import engine, floors, small
from blossomjit._pricing import choice, pricer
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


@pytest.fixture(scope="session", autouse=True)
def each_entry_point_has_one_signature():
    """Two signatures would mean a second compilation, and a race for the cache files."""
    yield
    for name, module in list(sys.modules.items()):
        if name.startswith("blossomjit._kernels"):
            for compiled in vars(module).values():
                if getattr(getattr(compiled, "stats", None), "cache_path", None):
                    assert len(compiled.signatures) <= 1, compiled.signatures
