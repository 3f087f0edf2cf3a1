"""The command line, with a viewer that tells a test where its controls are and checks its own frames for NaN.

F12 asks for a report in spy.json, which comes once all earlier input has had its effect. F10 drops the file that
drop.txt names on the window. While a file named `stay` exists, the viewer does not quit.
SPY_HIDPI=2 makes glfw count the window and the pointer in points of two pixels, as it does on a Mac.
SPY_NO_HINTS=1 opens without the first-time hints, so that the window can be compared with a render.

Without a GPU, drawing takes most of these tests' time. So unless `stay` exists, the viewer does not warm up, moves at
its smallest picture size, refines a still picture only for a screenshot, and draws the full picture without a trial.
"""

import json
import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import glfw
import numpy as np
from imgui_bundle import imgui

from bhtrace import cli
from bhtrace.overlays.gui.pen import Pen
from bhtrace.viewer import app
from bhtrace.viewer.app import Viewer
from bhtrace.viewer.frame.fallbacks import FULL, Fallbacks
from bhtrace.viewer.frame.governor import LEVELS
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.input.bindings import help_rows
from bhtrace.viewer.input.controls import KeyDown
from bhtrace.viewer.input.routing import Inputs
from bhtrace.viewer.state.playback import fitted
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.chooser import Chooser
from bhtrace.viewer.ui.screen import Screen
from bhtrace.viewer.window import Window

HERE = Path.cwd()
controls, plates, keys, counts = {}, [], [], {"reports": 0, "frames": 0}


def around(owner, name):
    """Replace a function with one that is handed the original first."""
    original = getattr(owner, name)
    return lambda new: setattr(owner, name, lambda *arguments, **options: new(original, *arguments, **options))


if SCALE := int(os.environ.get("SPY_HIDPI", 0)):
    around(glfw, "get_window_size")(lambda original, window: tuple(side // SCALE for side in original(window)))
    around(glfw, "get_window_content_scale")(lambda original, window: (SCALE, SCALE))
    around(Window, "glfw_mouse_event_callback")(
        lambda original, self, window, x, y: original(self, window, x / SCALE, y / SCALE)
    )


if os.environ.get("SPY_NO_HINTS"):
    around(app, "opening")(lambda original, scene: replace(original(scene), hints=()))


def note_control(name):
    """A control is known by its English name in any language."""
    if imgui.is_item_visible():
        controls.setdefault(
            name.rpartition("###")[2].removeprefix("##"), (*imgui.get_item_rect_min(), *imgui.get_item_rect_max())
        )


def with_notes(original, label, *arguments, **options):
    result = original(label, *arguments, **options)
    note_control(label)
    return result


BOXES = "input_text", "input_text_with_hint", "input_text_multiline"
for kind in "button", "checkbox", "slider_float", "collapsing_header", *BOXES:
    around(imgui, kind)(with_notes)


@around(widgets, "row")
def row(original, name, text, *color, **options):
    result = original(name, text, *color, **options)
    note_control(text)
    return result


@around(Screen, "draw")
def draw(original, screen, *arguments):
    controls.clear()
    plates.clear()
    changes = original(screen, *arguments)
    plates.append(screen.controls)
    return changes


@around(Pen, "box")
def box(original, pen, box, color, rounding=0.0):
    if rounding >= 0.4:  # a plate, and not a label on one
        plates.append([float(side) for side in box])
    original(pen, box, color, rounding)


@around(Pen, "text")
def text(original, pen, text, *arguments, **options):
    assert not re.search(r"\b(nan|inf)\b", text), text
    original(pen, text, *arguments, **options)


@around(FrameScheduler, "warm_up")
def warm_up(original, *arguments):
    if Path("stay").exists():
        original(*arguments)


@around(Fallbacks, "choose")
def choose(original, fallbacks, *arguments):
    if Path("stay").exists():
        return original(fallbacks, *arguments)
    fallbacks.settled = fallbacks.finds_images = True
    return FULL


@around(Fallbacks, "ready")
def ready(original, *arguments):
    return original(*arguments) if Path("stay").exists() else FULL


@around(FrameScheduler, "busy")
def busy(original, scheduler, state):
    return original(scheduler, state) if Path("stay").exists() else scheduler.loading


@around(Viewer, "_draw")
def draw_view(original, viewer, *arguments):
    viewer.scheduler.saving = bool(viewer._screenshots)
    original(viewer, *arguments)


def render_quickly(scheduler, state, scene, size, pace):
    scheduler.shown = scene
    return scheduler.picture.render(fitted(state, scene, size), size, LEVELS[0] if pace is None else LEVELS[-1])


@around(FrameScheduler, "render")
def render(original, scheduler, state, scene, size, pace):
    original = original if scheduler.saving or Path("stay").exists() else render_quickly
    if changed := original(scheduler, state, scene, size, pace):
        counts["frames"] += 1
        if Path("stay").exists() and counts["frames"] % 3 == 0:  # the screen's 8 bits would hide a NaN
            assert np.isfinite(scheduler.renderer.radiance(scene, (48, 32), "draft")).all(), scene
    return changed


@around(Chooser, "_enter")
def enter(original, chooser, folder):
    """Random clicks must not wander out of the test's own folder."""
    original(chooser, folder if folder.resolve().is_relative_to(HERE) else HERE)


@around(Window, "close")
def close(original, window):
    if not Path("stay").exists():
        original(window)


@around(Inputs, "_routed")
def routed(original, inputs, event, *arguments):
    if event in (KeyDown("F10"), KeyDown("F12")):
        return keys.append(event.key)
    return original(inputs, event, *arguments)


@around(Viewer, "step")
def step(original, viewer):
    original(viewer)
    if keys[:1] == ["F10"]:
        keys.pop(0)
        viewer.window._on_drop(None, [Path("drop.txt").read_text()])
        viewer.screen.touch()
    elif keys and not (
        viewer.screen.stale or viewer._inputs.pending or viewer.scheduler.loading or viewer._screenshots
    ):
        keys.pop(0)
        counts["reports"] += 1
        state = viewer.state
        report = counts | {name: getattr(state, name) for name in ("message", "panel", "blank", "text_scale")}
        report |= {"controls": controls, "plates": plates, "scene": state.scene.model_dump()}
        report |= {"step": state.teaching and state.teaching.index, "fall": state.falling and state.falling.share}
        report |= {"asking": state.prompt and state.prompt.work, "caption": state.teaching and state.teaching.step.text}
        report |= {"keyframes": [each.seconds for each in state.storyboard.keyframes], "paused": state.paused}
        report |= {
            "playhead": state.playhead and state.playhead.seconds,
            "rendering": state.rendering and state.rendering.words,
        }
        report |= {"keys": help_rows(viewer.window.key_labels())}
        Path("spy.partial").write_text(json.dumps(report))
        Path("spy.partial").replace("spy.json")


sys.exit(cli.main())
