"""The moment of the keyframes' shot that the viewer shows. Each is the scene that `bhtrace movie` renders for it."""

from dataclasses import dataclass, field, replace
from typing import Any

from bhtrace.moves.shots import Shot, shot_of
from bhtrace.physics.constraints import checked_scene
from bhtrace.scene import SETTINGS, Scene, keyframes


@dataclass(frozen=True)
class Playhead:
    source: Scene  # with its keyframes, as it would be saved
    shot: Shot = field(compare=False)
    seconds: float
    shown: Scene  # The user's changes to the view are counted from this.

    @classmethod
    def of(cls, source: Scene, seconds: float) -> "Playhead":
        """Raises InputError if the shot cannot be made."""
        if keyframes.duration(source):
            shot = shot_of(source, "keyframes", None)
        else:
            shot = Shot("none", 0.0, lambda now: source.with_keyframes(()).updated(keyframes.values_at(source, 0.0)))
        return cls(source, shot, 0.0, source).at(seconds)

    @property
    def ended(self) -> bool:
        return self.seconds >= self.shot.seconds

    @property
    def keyframe(self) -> int | None:
        """The number of the one that it rests on."""
        return next((index for index, each in enumerate(self.source.keyframes) if each.seconds == self.seconds), None)

    def at(self, seconds: float) -> "Playhead":
        seconds = min(max(seconds, 0.0), self.shot.seconds)
        return replace(self, seconds=seconds, shown=checked_scene(self.shot.at(seconds)))

    def changes(self, view: Scene) -> dict[str, Any]:
        """What the user has done to the view since it was shown."""
        if view is self.shown:
            return {}
        return {key: view.get(key) for key in SETTINGS if view.get(key) != self.shown.get(key)}

    def source_with(self, view: Scene) -> Scene:
        """A change to a setting that has no track is a change to the whole shot."""
        tracks = keyframes.keyed(self.source)
        whole = {key: value for key, value in self.changes(view).items() if key not in tracks}
        return self.source.updated(whole) if whole else self.source

    def following(self, view: Scene, seconds: float) -> "Playhead":
        """At another moment, of the shot with the user's changes."""
        source = self.source_with(view)
        return self.at(seconds) if source is self.source else Playhead.of(source, seconds)

    def own_view(self, view: Scene) -> Scene:
        """The view without what the shot adds by itself: the running of the clock, framing and the path's velocity."""
        tracks = keyframes.values_at(self.source, self.seconds)
        return self.source.with_keyframes(()).updated(tracks | self.changes(view))
