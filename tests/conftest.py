import functools
import os
import subprocess
import sys
from pathlib import Path

import pytest

import bhtrace

# On llvmpipe the tests spend longer compiling shaders than running them. Without LLVM's optimizer a shader compiles in
# half the time, and runs about a tenth slower. Other drivers ignore this.
os.environ.setdefault("GALLIVM_PERF", "nopt")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail the run if any test is skipped")
    parser.addoption("--all-presets", action="store_true", help="compare every preset in a browser, and not a few")
    parser.addoption("--without-opengl", action="store_true", help="skip the tests that use the shared renderers")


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
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BHTRACE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def renderer():
    with bhtrace.Renderer() as made:
        yield made


@pytest.fixture(scope="session", params=["compute", "fragment"])
def each_renderer(request):
    with bhtrace.Renderer(backend=request.param) as made:
        yield made
