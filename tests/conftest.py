import os
import signal

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings
from support import Workspace

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# As the command does, before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
SEARCHING = ("test_layouts.py", "test_testing.py", "test_drawing.py", "test_strategies.py")


def pytest_configure():
    """A shell's `&` makes all descendants ignore Ctrl-C, which some tests send to the harness."""
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more worker than cores, as many tests wait for a limit or a budget to pass."""
    if hasattr(os, "sched_getaffinity") and "PYTEST_XDIST_AUTO_NUM_WORKERS" not in os.environ:
        return len(os.sched_getaffinity(0)) + 1
    return None


def pytest_collection_modifyitems(items):
    """A test is quick if it starts no program, and is no search over many examples."""
    for item in items:
        searches = is_hypothesis_test(item.function) or item.path.name in SEARCHING
        if not (searches or {"tmp_path", "address", "runner"} & set(item.fixturenames)):
            item.add_marker("quick")


@pytest.fixture(scope="session", autouse=True)
def shared_cache(tmp_path_factory):
    """One for the whole run, so that each program is compiled once."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"
    os.environ["HARNESS_CACHE"] = str(folder)
    # A developer's own config.toml must not change what the tests see.
    os.environ["XDG_CONFIG_HOME"] = str(base / "no-settings")


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    from dask_processes import local_cluster  # Slow to import, and most tests need no Dask.

    with local_cluster(tmp_path_factory.mktemp("cluster")) as (address, _):
        yield address


@pytest.fixture(params=["local", "cluster"])
def anywhere(request):
    """The options that run a command here, and then those that run it on a cluster."""
    return ("--cluster", request.getfixturevalue("address")) if request.param == "cluster" else ()


@pytest.fixture
def here(tmp_path):
    return Workspace(tmp_path)
