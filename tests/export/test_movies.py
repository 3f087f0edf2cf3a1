"""bhtrace movie: what it shows, its files, and jobs that are cut off or shared out."""

import errno
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image, ImageSequence

import bhtrace
from bhtrace import cli
from bhtrace.export import gif
from bhtrace.export.frame_plan import FramePlan
from bhtrace.export.frame_renderer import FrameRenderer
from bhtrace.export.frame_sequence import FrameSequence
from bhtrace.export.timeline import scene_timeline
from bhtrace.export.video import H264, PRORES

pytestmark = pytest.mark.usefixtures("exports_share_a_renderer")

SHORT = ["grid", "--size", "64x36", "--fps", "10", "--seconds", "0.6"]
RICH = ["gargantua", "--size", "160x90", "--fps", "10", "--seconds", "3", "--set", "sky.stars=hipparcos"]
PATIENCE = 120  # seconds, which only a failing test waits out


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def rendered(monkeypatch):
    """Those that have been rendered in this process."""
    taken, render = [], FrameRenderer.render
    monkeypatch.setattr(
        FrameRenderer, "render", lambda frame_renderer, frame: taken.append(frame) or render(frame_renderer, frame)
    )
    return taken


def movie(*words):
    assert cli.main(["movie", *words]) == 0


def frames_in(folder):
    return np.array([np.asarray(Image.open(path)) for path in sorted(Path(folder).iterdir())])


def decoded(path):
    """As a player does it: by the file's own tags."""
    if path.endswith(".gif"):
        with Image.open(path) as image:
            return np.array([np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(image)])
    with av.open(path) as container:
        return np.array([frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)])


def until(condition, process):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.005)
    return found


@contextmanager
def running(*arguments, **options):
    with subprocess.Popen([sys.executable, "-m", *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("size", [(128, 72), (129, 71)], ids=str)
@pytest.mark.parametrize("name", ["a.mp4", "a.mov", "a.gif"])
def test_a_movie_decodes_to_its_frames(name, size, renderer):
    movie(*SHORT, "--size", "{}x{}".format(*size), "--set", "sky.image=swatches", "--set", "camera.fov=40", "-o", name)
    timeline = scene_timeline(bhtrace.load_scene("grid", {"sky.image": "swatches", "camera.fov": 40}), None, 0.6)
    expected, found = np.array([renderer.render(timeline.at(index / 10)[0], size) for index in range(6)]), decoded(name)
    assert found.shape == expected.shape and os.listdir() == [name]
    errors = found.astype(int) - expected
    assert np.median(abs(errors)) <= 3 and abs(errors.mean(axis=(1, 2))).max() < 2


@pytest.mark.parametrize("video", [H264, PRORES], ids=lambda video: video.name)
def test_video_is_bt709_and_says_so(video):
    colors = np.array([[255, 0, 0], [0, 255, 0], [20, 90, 200], [0, 0, 0], [255, 255, 255]], np.uint8)
    video.write((np.tile(color, (32, 32, 1)) for color in colors), Path("a"), (32, 32), Fraction(30000, 1001))
    with av.open("a") as container:
        assert container.streams.video[0].average_rate == Fraction(30000, 1001)
        for frame, (red, green, blue) in zip(container.decode(video=0), colors / 255, strict=True):
            assert (frame.colorspace, frame.color_primaries, frame.color_trc, frame.color_range) == (1, 1, 13, 1)
            dtype, scale = ("<u2", 4) if video is PRORES else ("u1", 1)
            luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
            expected = 16 + 219 * luma, 128 + 224 * (blue - luma) / 1.8556, 128 + 224 * (red - luma) / 1.5748
            assert [np.frombuffer(plane, dtype)[0] / scale for plane in frame.planes] == pytest.approx(
                expected, abs=1.01
            )


def test_a_gifs_shadow_is_black():
    frame = np.random.default_rng(0).integers(0, 255, (64, 64, 3), np.uint8)
    frame[:8], frame[8:16] = 0, 4
    gif.write([frame], gif.palette_for([frame]), Path("a.gif"), Fraction(1))
    assert not decoded("a.gif")[0, :8].any()


def test_a_gif_keeps_time_and_equal_frames():
    movie(*SHORT, "--fps", "30", "--seconds", "0.3", "--move", "none", "-o", "a.gif")
    with Image.open("a.gif") as image:
        delays = [frame.info["duration"] for frame in ImageSequence.Iterator(image)]
    assert (len(delays), sum(delays)) == (9, 300)


@pytest.mark.parametrize(
    ("output", "third"),
    [
        ("out", "out/frame-00002.png"),
        ("a.jpg", "a-00002.jpg"),
        ("new/100%-{x}_###.exr", "new/100%-{x}_002.exr"),
        ("#1 %04d b.png", "#1 0002 b.png"),
        ("take #2 50%done.png", "take #2 50%done-00002.png"),
        ("été_%3d_left.png", "été_002_left.png"),
        ("take 1.5/", "take 1.5/frame-00002.png"),
    ],
)
def test_numbered_frames(output, third, rendered):
    for _ in range(2):
        movie(*SHORT, "--frames", "2:3", "-o", output)
    assert [path.as_posix() for path in Path().rglob("*") if path.is_file()] == [third] and len(rendered) == 1


def test_a_frame_opens_as_its_scene(rendered):
    Image.new("RGB", (16, 8), "red").save("sky.png")
    movie(*SHORT, "--set", "sky.image=sky.png", "--frames", "3:4", "-o", "out")
    assert bhtrace.load_scene("out/frame-00003.png") == rendered[0].scene and rendered[0].scene.camera.phi


def test_29_97_is_the_ntsc_rate():
    movie(*SHORT, "--fps", "29.97", "--seconds", "0.1", "-o", "a.mov")
    with av.open("a.mov") as container:
        assert container.streams.video[0].average_rate == Fraction(30000, 1001)


def test_a_mistyped_lesson_is_recognized(capsys):
    assert cli.main(["movie", "light-bend", "-o", "a.gif"]) == 2
    assert "the lesson 'light-bends'" in capsys.readouterr().err


def test_what_keyframes_hide_is_mentioned(caplog):
    Path("a.toml").write_text(
        "[[keyframe]]\nseconds = 0\ncamera.r = 9\n[[keyframe]]\nseconds = 1\nhole.lensing = false"
    )
    movie("a.toml", "--size", "8x8", "--fps", "1", "--set", "Camera.R=30", "--set", "hole.spin=0.1", "-o", "out")
    assert "overrule --set camera.r." in caplog.text and "changes hole.lensing." in caplog.text


def test_an_orbit_loops_and_a_true_one_keeps_step_with_the_gas():
    assert scene_timeline(bhtrace.Scene(), None, 8, turns=2).at(1)[0].camera.phi == 90
    later = scene_timeline(bhtrace.load_scene(None, {"camera.motion": "orbit", "camera.r": 16}), None, 8).at(2)[0]
    assert (later.camera.phi, later.time) == pytest.approx((90, 64 * np.pi / 2))


def test_a_fall_crosses_the_horizon(rendered):
    movie(*SHORT, "--move", "fall", "--shutter", "180", "-o", "out")
    radii = [frame.scene.camera.r for frame in rendered]
    assert radii == sorted(radii, reverse=True) and radii[0] == bhtrace.load_scene("grid").camera.r and radii[-1] < 2


def test_keyframes_steer_the_view_in_a_fall_but_not_its_path():
    Path("a.toml").write_text("[[keyframe]]\nseconds = 4\ncamera.yaw = 180\ncamera.theta = 10\n")
    steered, plain = (scene_timeline(bhtrace.load_scene(name), "fall", 4).at(2)[0] for name in ("a.toml", None))
    assert steered == plain.updated({"camera.yaw": 90, "camera.fov": 90, "camera.pitch": 0}) and plain.camera.r < 10


def test_keyframes_set_the_length(rendered):
    Path("a.toml").write_text("[[keyframe]]\nseconds = 1\nhole.spin = 0.8\n")
    movie("a.toml", "--size", "32x18", "--fps", "4", "-o", "out")
    assert [frame.scene.hole.spin for frame in rendered] == pytest.approx([0, 0.125, 0.4, 0.675])


def test_a_lesson_has_its_captions(rendered, renderer):
    Path("a.toml").write_text('[[step]]\ncaption = "One"\n[[step]]\ncaption = "Two"\ncamera.r = 9\n')
    movie("a.toml", "--size", "320x180", "--fps", "2", "--seconds", "2", "--set", "hole.spin=0.5", "-o", "out")
    assert [frame.caption.text for frame in rendered] == ["One", "One", "Two", "Two"] and rendered[
        0
    ].scene.hole.spin == 0.5
    marked = (frames_in("out")[0] != renderer.render(rendered[0].scene, (320, 180))).any(axis=(1, 2))
    assert marked[120:].any() and not marked[:120].any()


def test_a_fast_star_is_an_even_streak_of_the_shutters_length(renderer):
    Path("one.csv").write_text("ra_deg,dec,mag,bv\n180,1,0,0.6\n")
    values = {"hole.lensing": False, "camera.r": 9999, "camera.fov": 20, "sky.image": "none", "sky.stars": "one.csv"}
    scene = bhtrace.load_scene(None, values | {"stars.ra_unit": "degrees"})
    plan = FramePlan(scene_timeline(scene, "orbit", 18), (200, 100), fps=1, samples=3, shutter=180)  # 10 degrees
    frame = plan.request(0, ".exr")
    streak = renderer.radiance(frame.scene, frame.size, samples=frame.samples, moments=frame.moments).sum(axis=(0, 2))
    assert streak.sum() == pytest.approx(renderer.radiance(scene, frame.size).sum(), rel=0.03)
    assert (streak > streak[100] / 2).sum() == pytest.approx(99, abs=2)
    assert streak[58:142] == pytest.approx(streak[100], rel=0.05)


def test_a_killed_movie_carries_on_to_the_same_frames(rendered, caplog):
    with running("bhtrace", "movie", *RICH, "-o", "a.mov") as process:
        until(Path("a.mov.frames/frame-00004.png").exists, process)
    done = len(list(Path("a.mov.frames").glob("*.png")))
    assert not Path("a.mov").exists()
    movie(*RICH, "-o", "a.mov")
    assert len(rendered) == 30 - done > 0 and f"{done} of 30" in caplog.text
    movie(*RICH, "-o", "b.mov")
    assert np.array_equal(decoded("a.mov"), decoded("b.mov")) and sorted(os.listdir()) == ["a.mov", "b.mov"]


@pytest.mark.parametrize(("trouble", "status"), [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "No space"), 2)])
def test_ctrl_c_or_a_full_disk_keeps_whole_frames(trouble, status, monkeypatch, rendered):
    write = Path.write_bytes

    def failing(path, data):
        write(path, data[: 99 if len(rendered) == 3 else None])
        if len(rendered) == 3:
            raise trouble

    monkeypatch.setattr(Path, "write_bytes", failing)
    assert cli.main(["movie", *SHORT, "-o", "a.mp4"]) == status
    assert len(frames_in("a.mp4.frames")) == 2
    movie(*SHORT, "-o", "a.mp4")
    assert len(rendered) == 3 + 4 and len(decoded("a.mp4")) == 6


def test_a_changed_setting_or_file_is_noticed(rendered, caplog):
    def count(*words):
        rendered.clear()
        movie(*SHORT, "--set", "sky.image=sky.png", "-o", "out", *words)
        return len(rendered)

    Image.new("RGB", (16, 8), "red").save("sky.png")
    assert [count(), count()] == [6, 0] and "changed" not in caplog.text
    Image.new("RGB", (16, 8), "blue").save("sky.png")
    assert [count(), count("--set", "hole.spin=0.1"), count("--quality", "draft")] == [6, 6, 6]
    assert "changed" in caplog.text


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".exr"])
def test_a_damaged_frame_is_named_and_not_blamed_on_the_settings(rendered, caplog, suffix):
    movie(*SHORT, "-o", f"out/f-%05d{suffix}")
    frame = sorted(Path("out").iterdir())[2]
    whole = frame.read_bytes()
    frame.write_bytes(whole[:-30])
    movie(*SHORT, "-o", f"out/f-%05d{suffix}")
    assert len(rendered) == 7 and frame.read_bytes() == whole
    assert f"{frame.name} is damaged" in caplog.text and "changed" not in caplog.text


def test_only_the_pictures_in_a_skys_folder_count(rendered):
    os.mkdir("cube")
    for index in range(6):
        Image.new("RGB", (4, 4), "red").save(f"cube/a-{index}.png")
    for junk in "Thumbs.db", "._a-0.png":
        Path("cube", junk).touch()
        movie(*SHORT, "--set", "sky.image=cube", "--frames", "0:1", "-o", "out")
    assert len(rendered) == 1


@pytest.mark.parametrize("meddle", [Path.unlink, lambda path: shutil.copy(path.with_stem("frame-00001"), path)])
def test_a_frame_that_another_job_touches_is_not_joined(meddle, monkeypatch, capsys, caplog):
    write = FrameSequence.write
    monkeypatch.setattr(
        FrameSequence,
        "write",
        lambda sequence, i, data: write(sequence, i, data) or (i == 5 and meddle(sequence.path(0))),
    )
    assert cli.main(["movie", *SHORT, "-o", "a.mp4"]) == 2
    assert "another job" in capsys.readouterr().err and "are kept" in caplog.text and os.listdir() == ["a.mp4.frames"]


def test_a_failed_job_takes_back_its_empty_folder_unless_others_may_share_it():
    Path("bad.png").write_text("not a picture")
    for words in ["-o", "alone"], ["-o", "shared", "--frames", "0:2"]:
        assert cli.main(["movie", *SHORT, "--set", "sky.image=bad.png", *words]) == 2
    assert sorted(os.listdir()) == ["bad.png", "shared"]


def test_batches_are_joined_without_rendering_again(rendered):
    for part in "4:", ":2", "2:4":
        movie(*SHORT, "--frames", part, "-o", "a.mp4")
    assert os.listdir() == ["a.mp4.frames"]
    Path("a.mp4.frames/mine.txt").touch()
    movie(*SHORT, "-o", "a.mp4")
    assert len(rendered) == len(decoded("a.mp4")) == 6 and os.listdir("a.mp4.frames") == ["mine.txt"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-o a.avi", ".mp4"),
        ("-o gone/a.mp4", "folder does not exist"),
        ("-o gone/too/#.png", "does not exist"),
        ("-o a.mp4", r"bhtrace[video]"),
        ("-o a.gif --cluster tcp://127.0.0.1:8786", r"bhtrace[cluster]"),
        ("-o a.gif --fps 60", "at most 50"),
        ("-o a.gif --fps 60 --frames 0:1", "at most 50"),
        ("-o a.gif --move fall --turns 2", "--move orbit"),
        ("-o a.gif --cluster=", "address"),
        ("-o a.gif --fps nan", "--fps"),
        ("-o a.gif --fps 1/0", "--fps"),
        ("-o a.gif --seconds 0", "--seconds"),
        ("-o a.gif --shutter 400", "--shutter"),
        ("-o a.gif --samples 0", "--samples"),
        ("-o a.gif --frames 3", "A:B"),
        ("-o a.gif --frames 6:9", "0 to 5"),
        ("-o out --fps 1000 --seconds 80000", "the limit is"),
        ("-o a.gif --move keyframes", "[[keyframe]]"),
        ("-o a.gif --set sky.image=gone.jpg", "gone.jpg"),
    ],
)
def test_what_would_stop_a_movie_is_reported_before_rendering(line, cause, rendered, monkeypatch, capsys):
    for extra in "av", "distributed":
        monkeypatch.setitem(sys.modules, extra, None)
    assert cli.main(["movie", *SHORT, *line.split()]) == 2
    assert cause in capsys.readouterr().err and not rendered and not os.listdir()


def test_a_frame_that_cannot_exist_is_found_before_rendering(rendered, capsys):
    Path("a.toml").write_text("[[keyframe]]\nseconds = 9\ncamera.r = 1\n")
    assert cli.main(["movie", "a.toml", "-o", "a.mp4"]) == 2
    assert "horizon" in capsys.readouterr().err and not rendered


def test_a_cluster_that_loses_a_worker_makes_the_same_frames(monkeypatch, rendered, caplog):
    import distributed

    os.mkdir("mine")
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (16, 32, 3), np.uint8)).save("mine/sky.png")
    Path("mine/é #1.csv").write_text("ra_deg,dec,mag,bv\n180,1,0,0.6\n,,3,0\n")
    words = [*RICH, "--set", "sky.image=mine/sky.png", "--set", "sky.stars=mine/é #1.csv"]
    movie(*words, "-o", "alone")
    notes = caplog.messages
    rendered.clear()
    caplog.clear()
    write, local = FrameSequence.write, ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        scheduler = stack.enter_context(running("dask", "scheduler", *local, "--port", "0", "--scheduler-file", "s"))
        until(lambda: Path("s").exists() and Path("s").read_text().endswith("}"), scheduler)
        address = json.loads(Path("s").read_text())["address"]
        worker = "dask", "worker", address, *local, "--no-nanny", "--nthreads", "2", "--local-directory", "scratch"
        workers = [stack.enter_context(running(*worker)) for _ in range(2)]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, PATIENCE)
        written = []

        def write_and_disturb(sequence, index, data):
            write(sequence, index, data)
            written.append(index)
            if len(written) == 1:
                shutil.rmtree("mine")  # so the workers have only what was sent to them
            if len(written) == 5:
                workers[0].kill()

        monkeypatch.setattr(FrameSequence, "write", write_and_disturb)
        movie(*words, "-o", "shared", "--cluster", address)
        assert workers[0].wait(PATIENCE) and workers[1].poll() is None and not rendered
        assert notes and [record.getMessage() for record in caplog.records if record.name == "bhtrace"] == notes
        until(lambda: "bhtrace" not in str(client.run(lambda dask_worker: list(dask_worker.plugins))), scheduler)
    assert np.array_equal(frames_in("shared"), frames_in("alone"))
