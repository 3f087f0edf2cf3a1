"""The command line and the doctor."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest
import xvfb
from PIL import Image

import bhtrace
from bhtrace import cli, host
from bhtrace.checks import CHECKS
from bhtrace.gpu.gl import context
from bhtrace.lessons.files import lessons

SMALL = ["--size", "64x36", "--set", "sky.image=grid"]


@pytest.fixture(autouse=True)
def no_display(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)


def test_render_writes_what_the_api_draws(renderer):
    assert cli.main(["render", "-o", "a.png", *SMALL, "--set", "camera.r=9", "--quality", "exact"]) == 0
    scene = bhtrace.load_scene("gargantua", {"sky.image": "grid", "camera.r": 9})
    assert np.array_equal(Image.open("a.png"), renderer.render(scene, (64, 36), "exact"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a desktop")
def test_with_no_display_the_viewer_renders_to_a_new_file(tmp_path, capsys):
    (tmp_path / "bhtrace-001.png").write_text("mine")
    assert cli.main(SMALL) == 0
    assert str(tmp_path / "bhtrace-002.png") in capsys.readouterr().out
    assert Image.open("bhtrace-002.png").size == (64, 36)
    assert (tmp_path / "bhtrace-001.png").read_text() == "mine"


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_with_a_display_the_viewer_opens_and_ctrl_c_ends_it(tmp_path):
    arguments = ["-m", "bhtrace", "--size", "320x200", "--set", "sky.image=grid"]
    # A shell ignores Ctrl-C in its background jobs, and their children inherit that.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with xvfb.desktop() as desktop, desktop.python(arguments, tmp_path) as app:
            assert app.until(lambda: app.grab().std() > 5 and app.area[2:], "the first frame") == (320, 200)
            app.process.send_signal(signal.SIGINT)
            assert (app.process.wait(xvfb.PATIENCE), app.output) == (130, "bhtrace: interrupted\n")
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--set camera.fvo=3", "camera.fov"),
        ("--set hole.spin=2", "0.9999"),
        ("--set camera.r", "KEY=VALUE"),
        ("--size 100", "WIDTHxHEIGHT"),
        ("--size 0x10", "from 1 to"),
        ("nebla", "'nebula'"),
        ("lesson shadw", "'shadow'"),
        ("light-bends", "bhtrace lesson light-bends"),
        ("docter", "bhtrace doctor"),
        ("--backend fragment doctor", "goes first"),
        ("render gone.toml -o a.png", "gone.toml"),
        ("render -o a.png --set camera.r=1", "horizon"),
        ("render -o a.txt", ".png"),
        ("render -o 100%s/a.png", "100%s"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(line, cause, capsys):
    assert cli.main(line.split()) == 2
    assert cause in capsys.readouterr().err
    assert not os.listdir()


@pytest.mark.parametrize(("name", "key"), [("a.JPG", "sky.image"), (".", "sky.image"), ("a.csv", "sky.stars")])
def test_a_sky_or_catalog_given_as_the_scene_is_pointed_to_its_setting(name, key, tmp_path, capsys):
    for file in "a.JPG", "a.csv":
        (tmp_path / file).write_bytes(b"\0")
    assert cli.main([name]) == 2
    assert f"--set {key}=" in capsys.readouterr().err


def test_lesson_lists_the_lessons_and_needs_a_display_to_teach_one(capsys):
    assert cli.main(["lesson"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == lessons()
    if sys.platform == "linux":
        assert cli.main(["lesson", lessons()[0]]) == 1 and "no display" in capsys.readouterr().err


def test_ctrl_c_keeps_the_earlier_picture(tmp_path, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    (tmp_path / "a.png").write_text("mine")
    monkeypatch.setattr(bhtrace.Renderer, "render", interrupt)
    assert cli.main(["render", "-o", "a.png"]) == 130
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("option", "words"), [("--help", [*bhtrace.presets(), *cli.COMMANDS]), ("--version", [host.version()])]
)
def test_help_and_version(option, words, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    with pytest.raises(SystemExit, match="0"):
        cli.main([option])
    output = capsys.readouterr().out
    assert all(word in output for word in words)


def test_the_doctor_passes_under_gl_41():
    command = [sys.executable, "-m", "bhtrace", "doctor"]
    done = subprocess.run(command, env=os.environ | xvfb.GL_41, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "fragment shaders" in done.stdout and done.stdout.count("ok: ") == len(CHECKS)


def test_the_doctor_catches_wrong_rays_and_a_blank_picture(monkeypatch, capsys):
    trace = bhtrace.Renderer.trace

    def skewed(self, scene, looks):
        return trace(self, scene, looks * [1, 1, 1.02])

    monkeypatch.setattr(bhtrace.Renderer, "trace", skewed)
    monkeypatch.setattr(bhtrace.Renderer, "render", lambda *_: np.zeros((54, 96, 3), np.uint8))
    monkeypatch.setattr(bhtrace.Renderer, "radiance", lambda _, scene, size: np.zeros((*size[::-1], 3)))
    assert cli.main(["doctor"]) == 1
    assert "(Bending; Shadow; Basic; Sky; Disk; Stars; Volume)" in capsys.readouterr().err


def test_without_opengl_the_doctor_says_what_to_install(monkeypatch, capsys):
    def refuse(**settings):
        raise OSError("no library")

    monkeypatch.setattr("moderngl.create_context", refuse)
    assert cli.main(["doctor"]) == 1
    assert context.advice() in capsys.readouterr().err
