"""The keyframes of a movie, kept apart from the view so that nothing which replaces the view can lose them."""

from dataclasses import dataclass, field, replace

from bhtrace.errors import InputError
from bhtrace.languages import tr, tr_plural
from bhtrace.scene import Scene, keyframes
from bhtrace.scene.schema import Keyframe


@dataclass(frozen=True)
class Storyboard:
    keyframes: tuple[Keyframe, ...]
    views: tuple[Scene, ...]  # the scene as opened, then the view of each keyframe added since
    saved: tuple[Keyframe, ...] = ()  # the keyframes as they were last opened or saved
    undo: "Storyboard | None" = field(default=None, compare=False, repr=False)
    redo: "Storyboard | None" = field(default=None, compare=False, repr=False)

    @property
    def unsaved(self) -> bool:
        return bool(self.keyframes) and self.keyframes != self.saved

    @property
    def summary(self) -> str:
        count = len(self.keyframes)
        if count < 2:
            return tr("1 keyframe") if count else tr("No keyframes")
        seconds = self.keyframes[-1].seconds
        return tr_plural(
            "{count} keyframe over {seconds} seconds",
            "{count} keyframes over {seconds} seconds",
            count,
            seconds=seconds,
        )

    def applied(self, view: Scene) -> Scene:
        """The scene to save."""
        return keyframes.starting_as(view.with_keyframes(self.keyframes), self.views[0])

    def added(self, view: Scene) -> "Storyboard":
        longer = keyframes.appended(self.applied(view), self.views[-1])
        return replace(self.edited(longer), views=(*self.views, view))

    def edited(self, scene: Scene) -> "Storyboard":
        """With the keyframes of `scene`, as a step that can be undone."""
        if scene.keyframes == self.keyframes:
            return self
        return replace(self, keyframes=scene.keyframes, undo=replace(self, redo=None), redo=None)

    def undone(self) -> "Storyboard":
        if self.undo is None:
            raise InputError(tr("There is no change to the keyframes to undo"))
        return replace(self.undo, saved=self.saved, redo=self)

    def redone(self) -> "Storyboard":
        if self.redo is None:
            raise InputError(tr("There is no change to the keyframes to redo"))
        return replace(self.redo, saved=self.saved)
