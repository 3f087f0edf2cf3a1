"""Gets ready for the next key, as far as that can be done without holding up a frame.

Only the basic picture's few short programs are compiled unasked. With them a key shows its effect at once, and the
full picture follows.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from bhtrace.errors import GraphicsError, InputError
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.renderer import Renderer
from bhtrace.host import IN_BROWSER
from bhtrace.physics.camera.passage import on_far_side
from bhtrace.physics.constraints import changed_safely
from bhtrace.scene import Scene
from bhtrace.viewer.frame.features import features_of
from bhtrace.viewer.input.bindings import KEYS, Act
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import State, skies_of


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


def one_key_away(state: State) -> Iterator[Scene]:
    """The scene that each key leads to. Most keys lead to the present one."""
    if state.teaching:
        yield from (step.scene for step in state.teaching.lesson.steps[state.teaching.index + 1 :][:1])
    yield from (attempt(state, effect.action).scene for effect in KEYS.values() if isinstance(effect, Act))


class WarmUp:
    """While the view moves it works only if the device compiles in the background. At rest it also loads a sky."""

    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._settings: object = None  # those that the job started from
        self._job: Job[None] | None = None

    def pending(self, state: State) -> bool:
        return self._job is not None or self._settings != _settings(state)

    def work(self, state: State, resting: bool) -> None:
        """Take one short step, if one can be taken."""
        if not (resting or self._renderer.device.programs.parallel):
            return
        if self._settings != (settings := _settings(state)):
            self._settings, self._job = settings, self._steps(state)
        if self._job is not None and run_for(self._job, 0.0):
            self._job = None

    def _steps(self, state: State) -> Job[None]:
        renderer, next_sky = self._renderer, None
        for scene in one_key_away(state):
            next_sky = next_sky or (scene if skies_of(scene) != skies_of(state.scene) else None)
            if features_of(scene) != features_of(state.scene):
                with suppress(InputError, GraphicsError):  # It is reported if the user does go there.
                    yield from self._compiled(scene)
                yield
        if next_sky and not IN_BROWSER:  # A browser would have to download it, and has no threads to read it with.
            with suppress(InputError, GraphicsError):
                yield from renderer.prepare(next_sky)

    def _compiled(self, scene: Scene) -> Job[None]:
        device = self._renderer.device
        for program in self._renderer.stages.shading.basic.programs(scene):
            while device.programs.parallel and not program.start():
                yield
            # A browser that cannot compile in the background can take seconds over even a short program.
            if not (program.ready or IN_BROWSER):
                with device.active():
                    program.link()
                yield


def _settings(state: State) -> object:
    """All that decides which programs and skies are one key away."""
    scene = state.scene
    return features_of(scene), skies_of(scene), on_far_side(scene), state.teaching and state.teaching.index
