"""What app.py does on first use. Stand-ins for pip and apt keep these tests off the network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bootstrap import SetupError, environment, launch, requirements, system


def require(root, *names):
    text = f"[project]\ndependencies = {list(names)}\n[project.optional-dependencies]\ndev = ['absent-tool']"
    (root / "pyproject.toml").write_text(text)


@pytest.fixture
def root(tmp_path):
    folder = tmp_path / "my checkout [é]"
    folder.mkdir()
    require(folder, "absent-library")
    return folder


@pytest.fixture
def installs(monkeypatch):
    """The extra of each pip install, which is not run."""
    extras = []
    monkeypatch.setattr(environment, "_install", lambda python, root, extra: extras.append(extra))
    return extras


@pytest.mark.parametrize(
    ("requirement", "met"),
    [
        ("a", True),
        ("a>=2.9", True),
        ("a >= 2.10.0, <3", True),
        ("a==2.10", True),
        ("a>=2.11", False),
        ("a>=1,<2.10", False),
        ("a[more]", False),
    ],
)
def test_versions_are_compared_as_numbers(requirement, met, monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", lambda name: "2.10.0.post1")
    assert requirements.is_met(requirement) == met


def test_a_python_that_has_everything_is_used_as_it_is(root):
    require(root, "numpy>=2")
    assert environment.interpreter(root, None) == Path(sys.executable)
    assert not (root / ".venv").exists()


def test_the_environment_is_made_once_and_follows_the_requirements(root, installs, capfd):
    python = environment.interpreter(root, None)
    assert str(root / ".venv") in capfd.readouterr().err
    assert subprocess.run([python, "-c", "import sys; assert sys.prefix != sys.base_prefix"]).returncode == 0
    for extra in None, "dev", None, "dev":
        environment.interpreter(root, extra)
    assert installs == [None, "dev"]
    require(root, "absent-library>=2")
    environment.interpreter(root, None)
    assert installs == [None, "dev", None]


def test_an_interrupted_install_starts_afresh(root, installs, monkeypatch):
    debris = root / ".venv" / "half a package"

    def interrupt(*arguments):
        debris.mkdir()
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(environment, "_install", interrupt)
        patch.setattr(launch, "ROOT", root)
        assert launch.main([]) == 130
    environment.interpreter(root, None)
    assert installs == [None] and not debris.exists()


def test_an_environment_that_lost_its_python_is_made_again(root, installs):
    environment.interpreter(root, None).unlink()
    assert environment.interpreter(root, None).exists()
    assert installs == [None, None]


def test_a_folder_that_the_user_made_is_never_emptied(root):
    (root / ".venv").mkdir()
    (root / ".venv" / "notes").touch()
    with pytest.raises(SetupError, match="Move or delete"):
        environment.interpreter(root, None)
    assert os.listdir(root / ".venv") == ["notes"]


def test_an_old_python_is_told_so():
    code = "import runpy, sys; sys.version_info = (3, 10); runpy.run_path('app.py', run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", code], cwd=launch.ROOT, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.startswith("bhtrace needs Python 3.11")


def test_the_launcher_passes_on_arguments_and_status_from_any_folder(tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the working folder was imported')")
    command = [sys.executable, launch.ROOT / "app.py", "--backend", "two words", "--help"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "'two words'" in done.stderr


@pytest.fixture
def debian(tmp_path, monkeypatch):
    """A system with libgl1 alone installed. Gives the file that lists its packages."""
    if sys.platform != "linux":
        pytest.skip("needs Linux")
    packages = tmp_path / "packages"
    packages.write_text("libgl1 installed\nlibegl1 config-files\n")
    scripts = {
        "dpkg-query": f"{shutil.which('cat')} '{packages}'",
        "apt-get": f"for word; do case $word in lib*) echo $word installed >> '{packages}';; esac; done",
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    return packages


def test_root_gets_the_missing_packages(debian, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    assert system.provide(system.OPENGL) == []
    assert debian.read_text().splitlines()[2:] == ["libegl1 installed", "libgl1-mesa-dri installed"]


def test_others_get_the_line_to_run(debian, capsys):
    assert system.provide(system.OPENGL) == ["libegl1", "libgl1-mesa-dri"]
    assert "sudo apt-get install -y libegl1 libgl1-mesa-dri\n" in capsys.readouterr().err


def test_a_python_without_ensurepip_gets_the_package_name(debian, root, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SetupError, match="ensurepip"):
        environment.interpreter(root, None)
    assert f"install -y python3.{sys.version_info.minor}-venv" in capsys.readouterr().err
