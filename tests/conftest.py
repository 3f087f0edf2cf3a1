import functools
import os
import subprocess
import sys
from contextlib import ExitStack, nullcontext
from pathlib import Path

import pytest

import bhtrace
from bhtrace.gpu.jobs import LruCache

# On llvmpipe the tests spend longer compiling shaders than running them. Without LLVM's optimizer a shader compiles in
# half the time, and runs about a tenth slower. Other drivers ignore this.
os.environ.setdefault("GALLIVM_PERF", "nopt")
# Mesa 22.3 can free a fence while one of llvmpipe's threads is still unlocking it, above all on a busy machine.
# Chromium's allocator notices, and ends its GPU process. So each process, a browser too, rasterizes without threads.
os.environ.setdefault("LP_NUM_THREADS", "0")
# The viewer follows the system's language, and reads the user's own catalogs.
os.environ["LANGUAGE"] = "en"
os.environ["BHTRACE_LANGUAGES"] = os.devnull
# The tests' matrices are small, and OpenBLAS's idle threads would take time from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A file's tests run in one process. The slowest files start first, so that no core stands idle at the end of a run.
SLOWEST_FIRST = [
    "web/test_browser",
    "viewer/test_panel",
    "viewer/test_window",
    "scene/test_properties",
    "cli/",
    "export/test_movies",
    "gpu/test_drivers",
    "viewer/test_finding_the_hole",
    "viewer/test_lesson_editor_window",
    "viewer/test_screens",
    "gpu/",
    "overlays/",
    "project/",
    "viewer/",
    "web/",
]


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail the run if any test is skipped")
    parser.addoption("--thorough", action="store_true", help="give browsers every preset and their slowest tests")
    parser.addoption("--without-opengl", action="store_true", help="skip the tests that use the shared renderers")


def pytest_configure(config):
    config.option.loadscopereorder = False  # Otherwise pytest-xdist starts with the files that have the most tests.


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    def rank(item):
        places = (place for place, start in enumerate(SLOWEST_FIRST) if item.nodeid.startswith(f"tests/{start}"))
        return next(places, len(SLOWEST_FIRST)), item.path

    if not config.getoption("--thorough"):
        items[:] = [item for item in items if not item.get_closest_marker("thorough")]
    items.sort(key=rank)


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nFAILED: --no-skips allows no skipped tests.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


def pytest_runtest_setup(item):
    """Skip what this machine cannot run. A test asks for compute shaders by the mark, or by a parameter."""
    if item.config.getoption("--without-opengl") and {"renderer", "each_renderer"} & set(item.fixturenames):
        pytest.skip("needs OpenGL")
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    named = "compute" in (parameters.get("backend"), parameters.get("each_renderer"))
    if (named or parameters.get("compute") is True or item.get_closest_marker("compute")) and not has_compute():
        pytest.skip("needs compute shaders (OpenGL 4.3)")


@functools.cache
def has_compute():
    """Asked in another process, so that the OpenGL context of this one stays current."""
    code = "import bhtrace; print(bhtrace.Renderer().backend)"
    return subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[1]).strip() == b"compute"


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Painted skies and Python's bytecode are made once for the whole run, and shared by all its processes."""
    folder = tmp_path_factory.getbasetemp()
    folder = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BHTRACE_CACHE", str(folder / "shared-cache"))
        if sys.dont_write_bytecode:  # Each of the tests' many processes would compile bhtrace anew.
            patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
            patch.setenv("PYTHONPYCACHEPREFIX", str(folder / "shared-bytecode"))
        yield


@pytest.fixture(scope="session")
def shared_renderer():
    """Gives the one Renderer of a back end. It lasts for the whole run, with its shaders, stars and skies."""
    with ExitStack() as stack:

        @functools.cache
        def made_once(backend):
            made = stack.enter_context(bhtrace.Renderer(backend))
            made.stages.shading._skies._cache = LruCache(capacity=8)  # Tests change skies far more often than users.
            return made

        yield made_once


@pytest.fixture
def exports_share_a_renderer(shared_renderer, monkeypatch):
    """Stills and movies that are made in this process need not each compile shaders and paint a sky."""
    for module in "still", "movie":
        monkeypatch.setattr(f"bhtrace.export.{module}.Renderer", lambda backend: nullcontext(shared_renderer(backend)))


@pytest.fixture(scope="session")
def renderer(shared_renderer):
    return shared_renderer("auto")


@pytest.fixture(scope="session", params=["compute", "fragment"])
def each_renderer(request, renderer, shared_renderer):
    return renderer if request.param == renderer.backend else shared_renderer(request.param)
