import pytest

import bhtrace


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
