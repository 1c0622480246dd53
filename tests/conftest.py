import gc
import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from streamlit.components.v2 import manifest_scanner

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]
os.environ["CPDASH_WARM"] = "0"  # or each server that a test starts would compute the whole course

# Each new AppTest would search the installed packages for components, which takes longer than most pages.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def pytest_collection_finish():
    """The libraries and the tests are here to stay, so the garbage collector need not go through them."""
    gc.freeze()


def pytest_make_parametrize_id(val, argname):
    """A zip or gzip file holds the time it was made, and parallel workers must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def shared_data():
    """Series and answers that the project may read but not ship."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared/data are absent")
    return folder


@pytest.fixture
def few_replicates(monkeypatch):
    """A bootstrap test keeps its size with few replicates, and runs ten times faster."""
    monkeypatch.setattr("cpcore.robustness.robust.RESAMPLES", 199)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def zigzag():
    """±1 in turn, raised by 3 after the 40th of 100 values."""
    i = np.arange(1, 101)
    return (-1.0) ** i + 3 * (i > 40)
