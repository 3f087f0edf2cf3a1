"""The settings of shaders/post/tonemap.glsl, which turns linear light into display values."""

from dataclasses import dataclass

from bhtrace.scene import Scene
from bhtrace.scene.schema import Film

_DEEPEST_TOE = 0.2
_FAITHFUL = Film()


def film_of(scene: Scene) -> Film:
    """False colors and those of radio light must match their legend, so they get the default film.

    A telescope's beam takes the place of the lens's bloom, and spreads all the light. Its exposure is fixed.
    """
    if scene.overlay.false_color != "none" or scene.is_radio:
        return _FAITHFUL
    return scene.film.model_copy(update={"bloom": 1.0, "auto_exposure": False}) if scene.telescope.beam else scene.film


@dataclass(frozen=True)
class Tonemap:
    saturation: float
    toe: float
    clipped: bool = False  # It has no shoulder.

    @classmethod
    def of(cls, scene: Scene) -> "Tonemap":
        film = film_of(scene)
        return cls(film.saturation, _DEEPEST_TOE * film.contrast, scene.is_radio)

    @property
    def defines(self) -> dict[str, bool]:
        return {"TONEMAP": True, "GRADED": (self.saturation, self.toe) != (1, 0), "CLIPPED": self.clipped}

    @property
    def uniforms(self) -> dict[str, tuple[float, float]]:
        return {"grading": (self.saturation, self.toe)}
