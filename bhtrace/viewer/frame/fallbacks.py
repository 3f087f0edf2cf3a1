"""Chooses the best picture of a scene that the driver can draw at this moment, and works towards a better one."""

import hashlib
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from bhtrace.errors import GraphicsError
from bhtrace.gpu.passes.basic import simplified
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import message
from bhtrace.scene import Scene
from bhtrace.viewer.frame.driver_record import DriverRecord
from bhtrace.viewer.frame.features import ASSET_KEYS, Features, features_of
from bhtrace.viewer.frame.trial import Steps, images_trial, picture_trial, rays_trial

PATIENCE = 0.25  # seconds for which the picture before stays, in the hope that no basic one has to be shown in between
_EVERY_FULL = "every full picture"  # as a kind of picture in the record


@dataclass(frozen=True, eq=False)
class Fallback:
    outcome: str  # for the note that says it has to be used
    basic: bool = False
    simple: bool = True
    changes: dict[str, Any] = field(default_factory=dict)

    def applied(self, scene: Scene) -> Scene:
        scene = simplified(scene) if self.simple else scene
        return scene.updated(self.changes) if self.changes else scene


_PARTS: dict[str, dict[str, Any]] = {
    "bloom": {"film.bloom": 0, "film.auto_exposure": False},
    "jet": {"radio.jet": 0},
    "body": {"body.model": "none"},
    "stars": {"sky.stars": "none", "wormhole.stars": "none"},
    "disk": {"disk.model": "none"},
}
# Translators: Each follows "This device cannot draw the full picture, so".
_WITHOUT = {
    "bloom": message("the basic picture is shown without the bloom"),
    "jet": message("the basic picture is shown without the jet"),
    "body": message("the basic picture is shown without the body"),
    "stars": message("the basic picture is shown without the stars"),
    "disk": message("the basic picture is shown without the disk"),
}
# Translators: Each follows "This device cannot draw the full picture, so".
FALLBACKS = (  # the best first
    FULL := Fallback("", simple=False),
    THIN := Fallback(message("thick gas is drawn as a thin disk, with no haze and the usual bloom")),
    Fallback(message("the bloom is left out"), changes=_PARTS["bloom"]),
    BASIC := Fallback(message("the basic picture is shown"), basic=True),
    *(Fallback(_WITHOUT[name], True, changes=off) for name, off in _PARTS.items()),
    Fallback(
        message("only the sky is shown"),
        True,
        changes={key: off for part in _PARTS.values() for key, off in part.items()},
    ),
)


class _Option(NamedTuple):
    fallback: Fallback
    kind: str  # Scenes whose pictures are of one kind are drawn by the same programs.


class Fallbacks:
    """The `quality` of its methods is the user's choice: see `State`."""

    def __init__(self, renderer: Renderer, record: DriverRecord) -> None:
        self._renderer, self.record = renderer, record
        self.settled = False  # The latest choice is the best that there will be.
        self.finds_images = False  # The full picture's search for a star's images can be used on the latest scene.
        self._listed: dict[Features, list[_Option]] = {}
        self._ready: set[str] = set()
        self._failed: dict[str, str] = {}  # the reasons, by kind, for the failures of this run
        self._subject: object = None  # what the trials in hand are for
        self._trials: dict[str, Steps] = {}
        self._since = 0.0  # when the subject changed
        self._trying: list[_Option] = []  # the latest scene's
        self._to_mention, self._mentioned = False, {""}

    def choose(self, scene: Scene, quality: str, seconds: float, patient: bool) -> Fallback | None:
        """Work for about `seconds`. None if nothing is ready, or if it is `patient` and the best may soon be.

        What the scene's basic picture needs must be loaded. Raises GraphicsError if it cannot be drawn in any way.
        """
        features, now = features_of(scene), time.perf_counter()
        if (subject := (features, *map(scene.get, ASSET_KEYS))) != self._subject:
            self._subject, self._trials, self._since = subject, {}, now
        end, self.settled, self.finds_images = now + seconds, False, False
        rays, images = (partial(trial, self._renderer, scene) for trial in (rays_trial, images_trial))
        if features.traces and not self._tried(f"rays {features.settings}", rays, end):
            return None
        patient = patient and now < self._since + PATIENCE
        best = self._work_on_pictures(scene, quality, end, patient)
        if best is None or best.kind not in self._ready:
            return None if patient else self.ready(scene, quality)
        self.settled = True
        if features.finds_images and not best.fallback.basic:
            self.settled = self._tried(kind := f"images {best.kind}", images, end)
            self.finds_images = kind in self._ready
        self._mention(best.fallback)
        return best.fallback

    def ready(self, scene: Scene, quality: str) -> Fallback | None:
        """The best that needs no more work."""
        return next((each.fallback for each in self._options(scene, quality) if each.kind in self._ready), None)

    def give_up(self, scene: Scene, fallback: Fallback, error: GraphicsError) -> None:
        """A frame has failed, although its trial did not. That may be for lack of memory, so it is not recorded."""
        self._fail(_kind(fallback, scene), error)
        self._to_mention, self.settled = True, False

    def blame_for_lost_context(self) -> None:
        """The second time, give up thick gas if that was being drawn or compiled, and otherwise every full picture."""
        if self.record.note_lost_context() and not self.record.results.get(_EVERY_FULL):
            kinds = [option.kind for option in self._trying if option.fallback in (FULL, THIN)]
            has_gas = len(kinds) == 2  # Otherwise those two are the same picture.
            self.record.note(kinds[0] if has_gas else _EVERY_FULL, "the graphics context was lost twice")
            self._to_mention = True
            self._mention(THIN if has_gas else BASIC)

    def _work_on_pictures(self, scene: Scene, quality: str, end: float, patient: bool) -> _Option | None:
        """Returns the best that has not failed. A basic one comes before it, unless there is something to show."""
        renderer = self._renderer
        while options := self._options(scene, quality):
            self._trying, best = options, options[0]
            wanted = [best]
            if not any(option.kind in self._ready for option in options):
                basic = next((option for option in options if option.fallback.basic), best)
                if renderer.device.programs.parallel:
                    wanted = [basic, best]
                elif not patient:
                    wanted = [basic]
            for fallback, kind in wanted:
                tested = not (fallback.basic or quality == "full" or kind in self.record.results)
                if kind not in self._ready:
                    how = fallback.applied(scene), "basic" if fallback.basic else "normal", tested
                    if self._tried(kind, partial(picture_trial, renderer, *how), end) and tested:
                        self.record.note(kind, self._failed.get(kind, ""))
            if not any(kind in self._failed for _, kind in wanted):
                return best
            self._to_mention |= best.kind in self._failed
        if self._has_placeholders(scene):
            return None
        raise GraphicsError(next(reversed(self._failed.values()), "this driver can draw no picture of the scene"))

    def _tried(self, kind: str, trial: Callable[[], Steps], end: float) -> bool:
        """Take at least one step of a trial. Returns whether it is over, for better or worse."""
        if kind in self._ready or kind in self._failed:
            return True
        steps = self._trials.pop(kind, None) or trial()
        try:
            for waiting in steps:
                if waiting or time.perf_counter() > end:
                    self._trials[kind] = steps
                    return False
            self._ready.add(kind)
        except GraphicsError as error:
            self._fail(kind, error)
        return True

    def _fail(self, kind: str, error: GraphicsError) -> None:
        if self._renderer.device.lost:  # Then everything fails, and that says nothing about this picture.
            raise error
        self._ready.discard(kind)
        self._failed[kind] = str(error)

    def _options(self, scene: Scene, quality: str) -> list[_Option]:
        """Those that have not failed, in the order of the user's wishes."""
        if (features := features_of(scene)) not in self._listed:
            kinds = {_kind(fallback, scene): fallback for fallback in reversed(FALLBACKS)}
            by_rank = sorted(kinds, key=lambda kind: FALLBACKS.index(kinds[kind]))
            self._listed[features] = [_Option(kinds[kind], kind) for kind in by_rank]
        options = [option for option in self._listed[features] if option.kind not in self._failed]
        basic = [option for option in options if option.fallback.basic]
        recorded = {} if quality == "full" else self.record.results
        if recorded.get(_EVERY_FULL) or self._has_placeholders(scene):
            return basic
        full = [option for option in options if not (option.fallback.basic or recorded.get(option.kind))]
        return basic + full if quality == "basic" else full + basic

    def _has_placeholders(self, scene: Scene) -> bool:
        return self._renderer.stages.shading.without_placeholders(scene) is not scene

    def _mention(self, fallback: Fallback) -> None:
        """Once for each outcome, and only for a failure that has just been found."""
        if self._to_mention and fallback.outcome not in self._mentioned:
            self._mentioned.add(fallback.outcome)
            logging.getLogger("bhtrace").warning(
                message("This device cannot draw the full picture, so {outcome}.", outcome=fallback.outcome)
            )
        self._to_mention = False


def _kind(fallback: Fallback, scene: Scene) -> str:
    features = features_of(fallback.applied(scene))
    return hashlib.sha256(repr((fallback.basic, features.settings, features.assets)).encode()).hexdigest()[:12]
