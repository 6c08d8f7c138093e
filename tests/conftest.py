from pathlib import Path

import matplotlib
import pytest
from jupyterlab_driver import find_chromium, running_jupyterlab

import ecgteach

matplotlib.use("agg")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def minute():
    """The first 60 s of MIT-BIH record 100: 360 Hz, 74 beats."""
    return ecgteach.sample("mitdb-100").excerpt(0, 60)


@pytest.fixture
def x(minute):
    return minute.lead("MLII")


@pytest.fixture(scope="module")
def jupyterlab(tmp_path_factory):
    if find_chromium() is None:
        pytest.skip("needs chromium on the PATH, and requirements-test.txt")
    with running_jupyterlab(tmp_path_factory.mktemp("browser")) as session:
        yield session
