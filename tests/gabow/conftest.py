import pytest

from blossomjit._kernels.gabow import agenda
from blossomjit._matching.driver import gabow


@pytest.fixture
def no_laps(monkeypatch):
    """Leave every search to Gabow's, where the capped laps would do most of them."""
    for module in (agenda, gabow):
        monkeypatch.setattr(module, "most_capped_work", lambda *_: 1)
