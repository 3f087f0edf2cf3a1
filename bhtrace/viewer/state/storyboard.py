"""The keyframes of a movie, kept apart from the view so that nothing which replaces the view can lose them."""

from dataclasses import dataclass, replace

from bhtrace.scene import Scene, keyframes
from bhtrace.scene.schema import Keyframe


@dataclass(frozen=True)
class Storyboard:
    keyframes: tuple[Keyframe, ...]
    views: tuple[Scene, ...]  # the scene as opened, then the view of each keyframe added since
    saved: tuple[Keyframe, ...] = ()  # the keyframes as they were last opened or saved

    @property
    def unsaved(self) -> bool:
        return bool(self.keyframes) and self.keyframes != self.saved

    @property
    def summary(self) -> str:
        count = len(self.keyframes)
        if count < 2:
            return "1 keyframe" if count else "No keyframes"
        return f"{count} keyframes over {self.keyframes[-1].seconds:g} seconds"

    def applied(self, view: Scene) -> Scene:
        """The scene to save."""
        return view.with_keyframes(self.keyframes)

    def added(self, view: Scene) -> "Storyboard":
        longer = keyframes.appended(self.applied(view), self.views[-1])
        return replace(self, keyframes=longer.keyframes, views=(*self.views, view))

    def shortened(self) -> "Storyboard":
        shorter = keyframes.without_last(self.applied(self.views[-1]))
        return replace(self, keyframes=shorter.keyframes, views=self.views[:-1] or self.views)
