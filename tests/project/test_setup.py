"""What app.py does on first use. Stand-ins for pip and apt keep these tests off the network."""

import contextlib
import os
import shutil
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import check_wheels
import pytest

from bootstrap import SetupError, environment, installer, launch, pythons, requirements, system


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


def as_python_3_10(others):
    code = f"""
import runpy, sys
from bootstrap import pythons
pythons.others, sys.version_info, sys.argv = lambda: {others!r}, (3, 10), ["app.py", "--version"]
runpy.run_path("app.py", run_name="__main__")
"""
    return subprocess.run([sys.executable, "-c", code], cwd=launch.ROOT, capture_output=True, text=True)


def test_an_old_python_is_told_which_to_get():
    done = as_python_3_10([])
    assert done.returncode == 1 and "this is 3.10. Install Python 3.13" in done.stderr


def test_an_old_python_hands_over_to_a_newer_one():
    done = as_python_3_10([sys.executable])
    assert done.returncode == 0 and "3.10 is too old" in done.stderr and "bhtrace" in done.stdout


def test_only_supported_pythons_that_run_are_found(monkeypatch):
    kinds = {sys.executable: "3.15 x", "a": "", "b": "3.10 x", "c": "3.13 x", "d": "3.13 x", "e": "3.12 x"}
    monkeypatch.setattr(pythons, "_commands", lambda: ([name] for name in kinds))
    monkeypatch.setattr(pythons, "_output", lambda run, code: kinds[run[0]] if code == pythons._DESCRIBE else run[0])
    assert list(pythons.others()) == ["c", "e"]


@pytest.mark.parametrize("working", ["second", None])
def test_a_missing_wheel_leads_to_another_python_or_to_advice(root, monkeypatch, capsys, working):
    bases = []

    def install(*arguments):
        if bases[-1] != working:
            raise installer.MissingWheelError("pyglm has no wheel")

    monkeypatch.setattr(pythons, "others", lambda: iter(["first", "second", "third"]))
    monkeypatch.setattr(environment, "_create", lambda folder, base: bases.append(base))
    monkeypatch.setattr(environment, "_install", install)
    with contextlib.nullcontext() if working else pytest.raises(SetupError, match=r"Install Python 3\.1[23]"):
        environment.interpreter(root, None)
    assert bases == [sys.executable, "first", "second"] + ([] if working else ["third"])
    assert "pyglm has no wheel" in capsys.readouterr().err


NO_WHEEL = "ERROR: No matching distribution found for pyglm>=2.8"


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (NO_WHEEL, rf"pyglm>=2.8 has no wheel .* for Python 3\.{sys.version_info.minor} on"),
        (f"WARNING: Retrying (Retry(total=0))\n{NO_WHEEL}", "Check the network"),
        ("[Errno 28] No space left on device", "disk is full"),
        ("something new", "something new"),
        ("Collecting a\n" * 50 + "Installing collected packages: a", None),
    ],
    ids=["wheel", "network", "disk", "other", "success"],
)
def test_pip_is_brief_and_a_failure_keeps_its_log_and_names_its_cause(root, monkeypatch, capfd, output, message):
    popen, log = subprocess.Popen, root / "log"

    def stand_in(command, **options):
        if "pip" in command:
            assert "--only-binary=:all:" in command
            command = [sys.executable, "-c", f"print({output!r}); raise SystemExit({bool(message)})"]
        return popen(command, **options)

    monkeypatch.setattr(subprocess, "Popen", stand_in)
    with pytest.raises(SetupError, match=message) if message else contextlib.nullcontext() as raised:
        installer.install(Path(sys.executable), root, None, log)
    assert len(capfd.readouterr().err.splitlines()) == (0 if message else 3)
    assert (str(log) in str(raised.value) and log.read_text().strip() == output) if message else not log.exists()


def test_two_first_runs_at_once_install_once(root, monkeypatch):
    calls = []
    monkeypatch.setattr(environment, "_install", lambda *arguments: (calls.append(1), time.sleep(0.5)))
    with ThreadPoolExecutor() as pool:
        first, second = pool.map(environment.interpreter, [root, root], [None, None])
    assert calls == [1] and first == second and first.exists()


def test_the_wheel_checker_tells_platforms_apart(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "sample-1-cp313-cp313-win_amd64.whl", "w") as wheel:
        wheel.writestr("sample-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: sample\nVersion: 1\n")
        wheel.writestr("sample-1.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", tmp_path.as_uri())
    assert check_wheels.problem(["sample"], "windows-x86_64", "3.13") is None
    assert check_wheels.problem(["sample"], "macos-arm64", "3.13") == "no wheel of sample"


def test_the_readme_names_the_supported_versions_and_uv():
    readme = (launch.ROOT / "README.md").read_text(encoding="utf-8")
    assert f"Python {pythons.VERSIONS[-1]} to {pythons.VERSIONS[0]}" in readme and "uv run " in readme


def test_libraries_whose_private_members_are_used_are_capped():
    capped = {need.partition(">")[0] for need in requirements.declared(launch.ROOT, None) if "<" in need}
    assert {"glcontext", "moderngl", "moderngl-window"} <= capped


def test_ci_covers_three_systems_and_allows_no_skips():
    workflow = (launch.ROOT / ".github/workflows/ci.yml").read_text()
    assert all(name in workflow for name in ("ubuntu-", "windows-", "macos-"))
    assert "test --no-skips" in (launch.ROOT / ".ci/run").read_text()


@pytest.mark.parametrize(("options", "status"), [([], 0), (["--no-skips"], 1)])
def test_a_missing_tool_is_a_listed_skip_unless_skips_are_forbidden(tmp_path, options, status):
    command = [sys.executable, "-m", "pytest", "tests/gpu/test_shaders.py", "-k", "glslang_accepts", *options]
    done = subprocess.run(command, cwd=launch.ROOT, env=os.environ | {"PATH": str(tmp_path)}, capture_output=True)
    assert done.returncode == status and b"needs glslang" in done.stdout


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
