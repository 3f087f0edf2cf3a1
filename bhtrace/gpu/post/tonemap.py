"""The settings of shaders/post/tonemap.glsl, which turns linear light into display values."""

from dataclasses import dataclass

from bhtrace.scene import Scene
from bhtrace.scene.schema import Film

_DEEPEST_TOE = 0.2
_FAITHFUL = Film()


def film_of(scene: Scene) -> Film:
    """False colors must match their legend, so they get the default film."""
    return scene.film if scene.overlay.false_color == "none" else _FAITHFUL


@dataclass(frozen=True)
class Tonemap:
    saturation: float
    toe: float

    @classmethod
    def of(cls, scene: Scene) -> "Tonemap":
        film = film_of(scene)
        return cls(film.saturation, _DEEPEST_TOE * film.contrast)

    @property
    def defines(self) -> dict[str, bool]:
        return {"TONEMAP": True, "GRADED": (self.saturation, self.toe) != (1, 0)}

    @property
    def uniforms(self) -> dict[str, tuple[float, float]]:
        return {"grading": (self.saturation, self.toe)}
