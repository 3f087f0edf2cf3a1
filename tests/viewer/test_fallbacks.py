"""The viewer on drivers that are broken in various ways. It must show a right picture on each, and say so once."""

import logging
import re
from dataclasses import replace
from unittest import mock

import moderngl
import numpy as np
import pytest
from pictures import levels_apart
from shader_edits import edited_shaders

from bhtrace import GraphicsError, Renderer, load_scene, presets
from bhtrace.gpu.gl.device import GlDevice
from bhtrace.gpu.gl.program import GlProgram
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.basic import simplified
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.viewer.frame import fallbacks, picture
from bhtrace.viewer.frame.driver_record import DriverRecord
from bhtrace.viewer.frame.features import standard_scene
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.state.state import opening

SIZE = 192, 112
SKY = load_scene("grid")
DISK = load_scene("gargantua", {"hole.spin": 0})
STARS = load_scene(None, {"sky.image": "none", "sky.stars": "hipparcos", "stars.brightness": 10})
TRAILS = STARS.updated({"camera.motion": "orbit", "stars.shutter": 1})
BODY = load_scene(None, {"sky.image": "none", "body.model": "probe", "body.radius": 2, "body.phi": 30})
VOLUME = DISK.updated({"disk.model": "volume"})


class Watched:
    """The viewer's loop without a window. `kinds` has each kind of picture that was shown, in turn."""

    def __init__(self, renderer, record=None, quality="auto"):
        self.scheduler = FrameScheduler(renderer, Picture(renderer), None, record=record)
        self.quality, self.kinds = quality, []

    def turn(self, scene):
        state, scheduler = replace(opening(scene), quality=self.quality), self.scheduler
        if ready := scheduler.load(state, 0.02):
            scheduler.render(state, ready, SIZE, 0.02)
        kind = scheduler.shown and ("basic" if scheduler.basic else "full")
        self.kinds += [kind] if kind and self.kinds[-1:] != [kind] else []

    def settle(self, scene):
        for _ in range(5000):
            self.turn(scene)
            if self.scheduler.settled:
                return self.scheduler.picture.pixels()
        raise AssertionError("the picture never settles")


def broken(shader, statement):
    """A driver that puts a statement at the start of the shader's main function."""
    main = re.compile(r"void main\(\) \{")
    return edited_shaders(lambda name, text: main.sub(rf"\g<0> {statement}", text) if name == shader else text)


def narrow_framebuffers():
    make = moderngl.Context.framebuffer

    def refusing(context, textures):
        if len(textures) > 1:
            raise moderngl.Error("the framebuffer is not complete (UNSUPPORTED)")
        return make(context, textures)

    return mock.patch.object(moderngl.Context, "framebuffer", refusing)


def no_points():
    draw = GlDevice.draw

    def dropping(device, program, target, uniforms, count=3, **options):
        draw(device, program, target, uniforms, count * (not options.get("points")), **options)

    return mock.patch.object(GlDevice, "draw", dropping)


def coarse_structs():
    """Some Adreno drivers are reported to keep a fragment shader's struct members as half floats. This rounds the
    members of each struct to 11 bits as it is made."""

    def rounding(found):
        name, members = found[1], re.findall(r"\b(?:float|vec\d) ([\w, ]+);", re.sub("//.*", "", found[2]))
        lines = " ".join(f"s.{each} = HALF(s.{each});" for group in members for each in group.split(", "))
        return f"{found[0]} {name} coarse({name} s) {{ {lines} return s; }}"

    def edit(name, text):
        if not name.endswith(".frag"):
            return text
        for struct in set(re.findall(r"struct (\w+) \{", text)):
            text = re.sub(rf"(return|=) ({struct}\(.*\));", r"\1 coarse(\2);", text)
        text = re.sub(r"struct (\w+) \{(.*?)\};", rounding, text, flags=re.DOTALL)
        return text.replace("\n", "\n#define HALF(x) intBitsToFloat((floatBitsToInt(x) + 0x1000) & ~0x1fff)\n", 1)

    return edited_shaders(edit)


def lost_frames():
    frame = Renderer.frame

    def failing(renderer, scene, size, quality, later):
        if quality != "basic":
            raise GraphicsError("out of memory")
        return frame(renderer, scene, size, quality, later)

    return mock.patch.object(Renderer, "frame", failing)


BASIC, THIN = "the basic picture is shown", "thick gas is drawn as a thin disk"
FAULTS = {
    "no link": (SKY, lambda: broken("trace/classify.frag", "nonsense"), BASIC),
    "a refused framebuffer": (TRAILS, narrow_framebuffers, BASIC),
    "dropped draws": (SKY, no_points, BASIC),
    "structs in 16 bits": (SKY, coarse_structs, BASIC),
    "no disk, silently": (DISK, lambda: broken("shade/disk/disk.frag", "discard;"), BASIC),
    "no stars, silently": (STARS, lambda: broken("shade/stars/spot.frag", "discard;"), BASIC),
    "no body, silently": (BODY, lambda: broken("shade/body/body.frag", "discard;"), BASIC),
    "a frame that fails": (SKY, lost_frames, BASIC),
    "no volume": (VOLUME, lambda: broken("shade/volume/gas.frag", "nonsense"), THIN),
    "wrong bloom": (DISK, lambda: broken("post/bloom/double.frag", "color = vec4(99.0); return;"), "bloom is left out"),
    "no bloom": (DISK, lambda: broken("post/bloom/quarter.frag", "nonsense"), "bloom is left out"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_costs_only_its_part(renderer, fault, caplog):
    scene, driver, outcome = FAULTS[fault]
    expected = simplified(scene).updated({"film.bloom": 0} if "bloom" in outcome else {})
    right = renderer.render(expected, SIZE, "basic" if outcome == BASIC else "normal")
    with driver(), Renderer("fragment") as faulty, caplog.at_level(logging.WARNING, "bhtrace"):
        viewer = Watched(faulty)
        viewer.settle(scene)
        shown = viewer.settle(scene)  # A frame that fails is found only when it is drawn.
        assert right.std() > 5 and levels_apart(shown, right) < 0.5
        assert viewer.kinds == (["basic"] if outcome == BASIC else ["basic", "full"])
        assert len(caplog.messages) == 1 and outcome in caplog.messages[0]
        if scene is not SKY:
            viewer.settle(SKY)
            assert viewer.kinds[-1] == "full"


def test_a_sound_driver_shows_the_basic_picture_and_then_the_full_one_for_good(each_renderer, caplog):
    viewer = Watched(each_renderer)
    for scene in load_scene("classroom"), load_scene("dropped-probe"), load_scene("wormhole"), load_scene("volume"):
        assert np.array_equal(viewer.settle(scene), each_renderer.render(scene, SIZE))
    assert (
        viewer.kinds[:2] == ["basic", "full"] and not caplog.messages and not viewer.scheduler.fallbacks.record.failures
    )


def test_no_turn_compiles_more_than_one_of_the_full_pictures_programs():
    link, linked = GlProgram._link, []
    with Renderer() as renderer, mock.patch.object(GlProgram, "_link", lambda self: linked.append(self) or link(self)):
        viewer, most = Watched(renderer), 0
        with mock.patch("bhtrace.viewer.frame.scheduler.MOVING_SHARE", 0):
            while not viewer.kinds:
                viewer.turn(DISK)
            assert all(program.files[-1].startswith(("basic/", "post/", "common/")) for program in linked)
            while not viewer.scheduler.settled:
                before = len(linked)
                viewer.turn(DISK)
                most = max(most, len(linked) - before)
        assert most == 1


@pytest.mark.parametrize("quality", ["basic", "normal"])
def test_a_scenes_trial_covers_every_program_that_it_is_drawn_with(quality):
    """Otherwise features.py lacks a setting. Skies are left out, since they are slow to paint."""
    steps = (step.scene for name in lessons() for step in read_lesson(name).steps)
    with Renderer() as renderer:

        def programs(scene):
            finish(renderer.prepare(scene))
            with renderer.device.programs.dry_run() as needed:
                renderer.frame(scene, (160, 96), quality, scene if scene.stars.shutter else None)
            return {program.variant for program in needed}

        for index, scene in enumerate([*map(load_scene, presets()), *steps]):
            scene = scene.updated({"sky.image": "none", "wormhole.sky": "none"})
            standard = standard_scene(scene).updated({"camera.theta": 60 + 0.01 * index})  # so that it is traced anew
            tried = programs(standard)
            assert programs(scene) <= tried


def test_a_result_is_remembered_for_that_driver_alone(renderer, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("BHTRACE_CACHE", str(tmp_path))

    def run(renderer):
        viewer = Watched(renderer, DriverRecord.on_disk(renderer))
        viewer.settle(BODY)
        return viewer.kinds[-1], len(caplog.messages)

    with broken("shade/body/body.frag", "discard;"), Renderer("fragment") as faulty:
        assert run(faulty) == ("basic", 1)
    with Renderer("fragment") as mended:
        assert run(mended) == ("basic", 1)
        assert not any(program.files[-1].startswith("trace/") for program in mended.device.programs._made.values())
        insisting = Watched(mended, DriverRecord.on_disk(mended), "full")
        insisting.settle(BODY)
        assert insisting.kinds[-1] == "full"
        mended.device.version += " and a newer one"
        assert run(mended) == ("full", 1)
        with mock.patch("bhtrace.viewer.frame.trial.difference") as compared:
            assert run(mended) == ("full", 1) and not compared.called


@pytest.mark.parametrize("text", ["", "[]", "{", '{"subject": 1}', "null"])
def test_a_damaged_record_is_an_empty_one(text):
    assert DriverRecord("driver", text).results == {}


@pytest.mark.parametrize("scene, kind, outcome", [(DISK, "basic", BASIC), (VOLUME, "full", THIN)])
def test_a_context_that_is_lost_twice_costs_the_likeliest_cause(renderer, caplog, scene, kind, outcome):
    record, kinds = DriverRecord(), []
    for loss in range(3):
        viewer = Watched(renderer, record)
        shown = viewer.settle(scene)
        kinds.append(viewer.kinds[-1])
        if loss < 2:
            viewer.scheduler.fallbacks.blame_for_lost_context()
    assert kinds == ["full", "full", kind] and len(caplog.messages) == 1 and outcome in caplog.messages[0]
    assert np.array_equal(shown, renderer.render(simplified(scene), SIZE, "normal" if kind == "full" else kind))


def test_the_user_can_choose_the_basic_picture_and_go_back(renderer):
    viewer = Watched(renderer, quality="basic")
    assert np.array_equal(viewer.settle(DISK), renderer.render(DISK, SIZE, "basic"))
    viewer.quality = "auto"
    viewer.settle(DISK)
    assert viewer.kinds == ["basic", "full"]


def test_the_full_picture_fades_in(renderer):
    viewer, device, clock = Watched(renderer), renderer.device, mock.Mock(return_value=1.0)
    full, basic = viewer.settle(VOLUME), renderer.render(VOLUME, SIZE, "basic")
    with device.active():
        screen = device.target(SIZE, "rgba8")
    shares = []
    with (
        mock.patch.object(device, "screen", lambda size: screen),
        mock.patch.object(picture.time, "perf_counter", clock),
    ):
        for share in 0, 0.5, 1:
            clock.return_value = 1.0 + share * picture.FADE_SECONDS
            viewer.scheduler.picture.show(SIZE, picture.Pane(SIZE))
            with device.active():
                shown = device.read(screen, components=3)[::-1]
            shares.append(levels_apart(shown, basic) / levels_apart(full, basic))
    assert shares == pytest.approx([0, 0.5, 1], abs=0.1) and not viewer.scheduler.picture.fading


def test_a_small_change_does_not_flash_the_basic_picture(renderer, monkeypatch):
    monkeypatch.setattr(fallbacks, "PATIENCE", 1e9)  # as on a driver that is quick
    viewer = Watched(renderer)
    for changes in {}, {"film.bloom": 0}, {"hole.spin": 0.1}, {"overlay.rays": True}:
        viewer.settle(DISK.updated(changes))
    assert viewer.kinds == ["basic", "full"]


def test_a_driver_that_can_draw_nothing_is_an_error_that_names_the_cause():
    with broken("common/screen.vert", "nonsense"), Renderer() as faulty, pytest.raises(GraphicsError, match="rejected"):
        Watched(faulty).settle(BODY)
