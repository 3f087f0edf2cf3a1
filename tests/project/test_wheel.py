"""The wheel stands alone."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path_factory.mktemp("dist")), versions=["standard"])
    return Path(path)


def test_the_wheel_has_all_the_code_and_data_in_under_15_mb(wheel):
    data = [path for name in ("shaders", "textures", "scenes") for path in (ROOT / name).rglob("*.*")]
    expected = {f"bhtrace/data/{path.relative_to(ROOT).as_posix()}" for path in data if path.name[0] != "."}
    expected |= {path.relative_to(ROOT).as_posix() for path in (ROOT / "bhtrace").rglob("*.py")}
    with zipfile.ZipFile(wheel) as archive:
        assert expected <= set(archive.namelist())
    assert wheel.stat().st_size < 15e6


def test_the_wheel_renders_from_another_folder_without_the_extras(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    code = """
import sys
sys.modules.update(dict.fromkeys(["av", "OpenEXR", "distributed", "scipy", "astropy", "pi_heif"]))
from bhtrace import __main__, storage
print(storage.SHADERS.relative_to(sys.path[1]))
sys.exit(__main__.main())
"""
    command = [sys.executable, "-c", code, "render", "grid", "-o", "a.png", "--size", "16x9", "--samples", "1"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and (tmp_path / "a.png").exists(), done.stderr


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git and a clone")
def test_a_git_url_installs_and_runs_from_another_folder(tmp_path):
    """This installs the last commit. The dependencies are those of the tests, so it needs no network."""
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", f"git+{ROOT.as_uri()}"], cwd=tmp_path, check=True)
    code = "from bhtrace import __main__, storage; print(storage.SHADERS); raise SystemExit(__main__.main())"
    command = [sys.executable, "-c", code, "render", "grid", "-o", "a.png", "--size", "16x9", "--samples", "1"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and (tmp_path / "a.png").exists(), done.stderr
    assert done.stdout.startswith(str(tmp_path / "site"))
