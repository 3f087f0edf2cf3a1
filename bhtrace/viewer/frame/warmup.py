"""Loading and compiling between frames, so that no key has to wait for either."""

import time
from collections.abc import Callable
from contextlib import suppress

from bhtrace.errors import InputError
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.renderer import Renderer
from bhtrace.physics.constraints import changed_safely
from bhtrace.physics.passage import on_far_side
from bhtrace.scene import Scene
from bhtrace.scene.schema import Body
from bhtrace.viewer.input.bindings import KEYS, Act
from bhtrace.viewer.state.state import State, skies_of

TINY = 160, 96  # just large enough to hold both interpolated and traced cells, which have a shader each
DEEPEST_DEBT = 0.05  # seconds. One long compile does not put off the rest for long.


def run_for(job: Job[None], seconds: float, clock: Callable[[], float] = time.perf_counter) -> bool:
    """Take steps, at least one, until `seconds` have passed. Returns whether the job has ended."""
    end = clock() + seconds
    return all(clock() < end for _ in job)


def stand_in(good: Scene, wanted: Scene) -> Scene:
    """What to show while `wanted` loads. The camera's limits and the disk's radii depend on the hole."""
    if good.hole.kind != wanted.hole.kind:
        return good
    shaped = good.updated({key: wanted.get(key) for key in ("wormhole.length", "wormhole.width")})
    moved = shaped.model_copy(update={"camera": wanted.camera, "hole": wanted.hole})
    return changed_safely(moved, {"time": wanted.time})[0]


def one_key_away(state: State) -> list[Scene]:
    """The present scene, then each other that one press of a key leads to."""
    scenes = [state.scene]
    if state.teaching:
        scenes += [step.scene for step in state.teaching.lesson.steps[state.teaching.index + 1 :][:1]]
    for effect in KEYS.values():
        if isinstance(effect, Act) and (scene := effect.action(state).scene) not in scenes:
            scenes.append(scene)
    return scenes


class WarmUp:
    """Draws tiny pictures of the scenes that are one key away, and loads the next sky."""

    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._settings: object = None  # those that the job started from
        self._job: Job[None] | None = None
        self._credit = 0.0

    def pending(self, state: State) -> bool:
        return self._job is not None or self._settings != _settings(state.scene)

    def work(self, state: State, seconds: float, window: tuple[int, int]) -> None:
        """Spend `seconds` on average: a step that overruns is paid for by later calls."""
        if self._settings != (settings := _settings(state.scene)):
            self._settings, self._job = settings, self._steps(state, window)
        self._credit = max(min(self._credit, 0.0), -DEEPEST_DEBT) + seconds
        if self._job is not None and self._credit > 0:
            start = time.perf_counter()
            if run_for(self._job, self._credit):
                self._job = None
            self._credit -= time.perf_counter() - start

    def _steps(self, state: State, window: tuple[int, int]) -> Job[None]:
        renderer, scenes = self._renderer, one_key_away(state)
        skies = {key: state.scene.get(key) for key in ("sky.image", "sky.seed", "wormhole.sky")}
        # At the window's own size these would be drawn into the texture that is on the screen.
        size = TINY if window != TINY else (TINY[0] + 8, TINY[1])
        for scene in scenes:
            # The renderer keeps few skies, so trying every key's would push out those in use.
            scene = scene.updated(skies)
            with suppress(InputError):  # it is reported if the user does go there
                yield from renderer.prepare(scene)
                renderer.frame(scene, size, "draft")
                yield
                yield from renderer.refine(scene, size, "draft", samples=1)
        if other := next((scene for scene in scenes if skies_of(scene) != skies_of(state.scene)), None):
            with suppress(InputError):
                yield from renderer.prepare(other)


def _settings(scene: Scene) -> object:
    """All of a scene but what steering, throwing, the clock and the exposure change, which need no new shader."""
    steered = {"r", "theta", "phi", "yaw", "pitch", "fov"}
    flown = {"drift", "bank", "time_offset"} | ({"energy"} if scene.camera.motion == "fall" else set())
    ignored = {"camera": steered | flown, "film": {"exposure"}, "overlay": {"ray", "launch", "reach"}}
    ignored |= {"wormhole": {"length", "width"}, "body": set(Body.model_fields) - {"model"}}
    return scene.model_dump(exclude={"time": True, **ignored}), on_far_side(scene)  # which decides the sky after Z
