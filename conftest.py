"""Settings for the tests, and for the examples in docstrings and pages."""

import doctest
import gc
import os
import sys
from importlib.util import find_spec

import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"
# The test processes already fill the cores, and BLAS threads would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("varied", settings.get_profile("seeded"), derandomize=False)
settings.load_profile("seeded")

# From Python 3.15, the extras leave out HyperNetX and cobra.
_LEFT_OUT = [n for n in ("hypernetx", "cobra") if sys.version_info >= (3, 15) and not find_spec(n)]
collect_ignore = [f"tests/convert/test_{name}.py" for name in _LEFT_OUT]


def pytest_collection_modifyitems(items):
    """Start the longest test first, so that it does not run on alone at the end."""
    items.sort(key=lambda item: item.path.name != "test_movielens.py")
    gc.freeze()  # spares the garbage collector from scanning the imported libraries again and again


def pytest_sessionfinish():
    """Spare pytest's last collections of garbage the same work."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _close_figures():
    """Leave no figure open for the next test."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """Skip what needs a library that is left out, and say why."""
    try:
        return (yield)
    except Exception as error:
        cause = error.exc_info[1] if isinstance(error, doctest.UnexpectedException) else error
        name = getattr(cause.__cause__ or cause, "name", None)
        if name in _LEFT_OUT:
            pytest.skip(f"{name} needs pandas 2, which has no wheel for this Python")
        raise
