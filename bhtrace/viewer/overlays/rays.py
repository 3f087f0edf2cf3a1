"""Where did this light come from? The path of a picked ray, or else of a fan of them, and its figures."""

import numpy as np

from bhtrace.physics.disk import disk_radii
from bhtrace.physics.observer import observer_of
from bhtrace.physics.paths import Path, follow
from bhtrace.physics.spokes import Spokes
from bhtrace.scene import Scene
from bhtrace.viewer.overlays.cards import Card, Diagram, Key, Reading, Words, in_rows
from bhtrace.viewer.overlays.pen import WHITE
from bhtrace.viewer.overlays.sheet import Sheet
from bhtrace.viewer.overlays.slice import RAY_COLORS, Slice

_FAN = np.array([2.3, 1.65, 1.28, 1.07, 0.35])  # each ray's distance from the shadow's center, in its radii
_SHADOW_OVER_BALL = 2.6  # keeps the fan as wide with deflection off
_SHAPE = 0.64


def picked_look(scene: Scene) -> np.ndarray | None:
    if not (look := np.array(scene.overlay.ray)).any():
        return None
    look /= abs(look).max()  # first, or a tiny one's length would underflow
    return look / np.linalg.norm(look)


def mark_ray(sheet: Sheet) -> None:
    """A cross on the picked ray's place in the picture."""
    if (look := picked_look(sheet.scene)) is not None and sheet.holds(pixel := sheet.pixels(look)):
        arms = sheet.pen.em * np.array([[0.25], [0.85]]) * np.array([[(1, 0)], [(0, 1)], [(-1, 0)], [(0, -1)]])
        sheet.pen.lines(list(pixel + arms), WHITE, 0.14)


def ray_card(sheet: Sheet) -> Card:
    scene, look = sheet.scene, picked_look(sheet.scene)
    disk = None if scene.disk.model == "none" else disk_radii(scene)
    if look is None:
        paths = sheet.kept("fan", disk, lambda: _fan(sheet, disk))
        sources = [source for source in RAY_COLORS if any(path.source == source for path in paths)]
        keys = in_rows([Key(source.capitalize(), RAY_COLORS[source]) for source in sources], 3)
        return _card("Where does light come from?", Slice(observer_of(scene), paths, disk), keys)
    path, shift = sheet.kept("ray", (scene.overlay.ray, disk), lambda: _picked(sheet, look, disk))
    figures = [
        Reading("Bent by", f"{path.bending:.{1 if path.bending < 10 else 0}f}°"),
        Reading("Turns around the hole", f"{path.turns:.2f}"),
    ]
    shifts = [Reading("Frequency seen / sent", f"{shift:.3g}")] if np.isfinite(shift) else []
    return _card(_source_text(path), Slice(observer_of(scene), [path], disk), [*figures, *shifts])


def _card(title: str, view: Slice, figures: Card) -> Card:
    return [Words(title), Diagram(_SHAPE, view.paint), *figures, *in_rows(view.keys(), 2)]


def _fan(sheet: Sheet, disk: tuple[float, float] | None) -> list[Path]:
    """Above and below a disk, to show why it wraps over the hole. Otherwise to each side, where spin shows."""
    observer = observer_of(sheet.scene)
    spokes, sides = Spokes(observer, 4), np.array([0, 2] if disk else [1, 3])
    spread = _FAN if observer.lensing else _SHADOW_OVER_BALL * _FAN
    angles = 2 * np.arctan(spread[:, None] * np.tan(spokes.radii[sides] / 2))
    looks = spokes.looks(sides, angles).reshape(-1, 3)
    return [follow(observer, look, disk, 0.3 if sheet.quick else 0.15) for look in looks]


def _picked(sheet: Sheet, look: np.ndarray, disk: tuple[float, float] | None) -> tuple[Path, float]:
    path, ray = follow(observer_of(sheet.scene), look, disk, 0.08), sheet.renderer.trace(sheet.scene, look[None])
    return path, {"sky": ray.shift[0], "disk": ray.disk_shift[0, 0], "hole": np.nan}[path.source]


def _source_text(path: Path) -> str:
    if path.source == "disk":
        return f"From the disk, at r = {1 / path.u[-1]:.3g} M"
    return "This light came from the sky" if path.source == "sky" else "No light: this ray meets the hole"
