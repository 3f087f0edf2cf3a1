"""The plot of visibility amplitude against baseline: the model's, the published minima, and any measurements."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bhtrace.assets.radio.files import visibilities_of
from bhtrace.languages import tr
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards.card import Card, Diagram, Key, Reading, Row, Small, Words
from bhtrace.overlays.cards.quantities import Quantity, Unit
from bhtrace.overlays.diagrams.plot import Axis, Plot
from bhtrace.overlays.gui.pen import ORANGE, PAPER, QUIET, SKY_BLUE, WHITE, Box, Mesh, Pen, Stroke, mixed
from bhtrace.physics.interferometry import Amplitudes, amplitudes, averaged, view_from_earth
from bhtrace.physics.radio import Source, angular_scale, janskys, pixel_length, source_at, source_named
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.schema import RADIO_DISKS

_SIDE, _REDUCED = 384, 3  # pixels of the picture that is read back, and how many of them are then averaged each way
_LONGEST, _POINTS = 10.0, 160  # billions of wavelengths; Earth is about so wide
_MODEL, _MINIMA = Stroke(ORANGE, width=0.08), Stroke(WHITE, "dashes", 0.06)
_SPREAD = mixed(PAPER, ORANGE, 0.45)


@dataclass(frozen=True)
class VisibilityFigure:
    """Baselines are in billions of wavelengths, and amplitudes in janskys."""

    baselines: np.ndarray  # (N,)
    model: np.ndarray  # (directions, N), and NaN where the picture was too coarse to tell
    flux: float
    source: Source | None
    measured: tuple[np.ndarray, np.ndarray] | None


def visibility_card(canvas: Canvas) -> Card:
    scene, title = canvas.scene, tr("What pairs of telescopes measure")
    if scene.disk.model not in RADIO_DISKS:
        return Card(title, [Words(tr("This plot needs radio light: choose the radio ring or the radio flow."), QUIET)])
    figure = visibility_figure(canvas)
    model = tr("Our model, scaled to {flux} Jy", flux=figure.flux) if figure.source else tr("Our model")
    keys = [Key(model, _SPREAD, "patch")]
    keys += [Key.of(tr("Published dips of {source}", source=figure.source.name), _MINIMA)] if figure.source else []
    keys += [Key(tr("Measured"), SKY_BLUE, "dot")] if figure.measured else []
    rows: list[Row] = [Diagram(0.82, partial(_draw, figure)), *map(Small, keys)]
    return Card(title, [*rows, Reading(tr("Mass"), [Quantity(scene.hole.mass, Unit.SUNS)])])


def visibility_figure(canvas: Canvas) -> VisibilityFigure:
    """A known source's brightness was measured and not predicted, so the model is scaled to it."""
    scene, data = canvas.scene, visibilities_of(canvas.scene)
    source = source_at(scene.hole.distance) if data is None or not data.source else source_named(data.source)
    found, scale = _model(canvas), angular_scale(scene)
    flux = source.flux if source else janskys(scene, found.flux * scale**2)
    baselines, known = np.linspace(0, _LONGEST, _POINTS), found.baselines(scale) / 1e9
    model = flux * np.array([np.interp(baselines, known, shares, right=np.nan) for shares in found.shares])
    if data is None:
        return VisibilityFigure(baselines, model, flux, source, None)
    if canvas.memory.get("measured", (None,))[0] is not data:
        lengths, means = averaged(data.u, data.v, data.amplitude, data.sigma)
        canvas.memory["measured"] = data, (lengths / 1e9, means)
    return VisibilityFigure(baselines, model, flux, source, canvas.memory["measured"][1])


def _model(canvas: Canvas) -> Amplitudes:
    """This reads a picture back from the GPU, but not for a change of zoom or beam, or of the ring's mass."""
    view = view_from_earth(canvas.scene)
    if view.disk.model == "radio-ring":
        view = view.updated({name: SETTINGS[name].default for name in ("hole.mass", "hole.distance")})
    if canvas.memory.get("amplitudes", (None,))[0] != view:
        canvas.memory["amplitudes"] = view, _measured(canvas, view)
    return canvas.memory["amplitudes"][1]


def _measured(canvas: Canvas, view: Scene) -> Amplitudes:
    side = _SIDE // _REDUCED
    intensity = canvas.renderer.stokes(view, (_SIDE, _SIDE), "basic")[..., 0]
    return amplitudes(
        intensity.reshape(side, _REDUCED, side, _REDUCED).mean(axis=(1, 3)), pixel_length(view, (side, side))
    )


def _draw(figure: VisibilityFigure, pen: Pen, box: Box) -> None:
    highest = max(figure.flux, figure.measured[1].max(initial=0) if figure.measured else 0, 1e-30)
    x = Axis(tr("Baseline, billions of wavelengths"), 0, _LONGEST)
    plot = Plot.drawn(x, Axis(tr("Visibility amplitude, Jy"), highest / 250, 1.6 * highest, log=True), box, pen)
    known = np.isfinite(figure.model[0])
    if known.sum() > 1:  # The band holds the baselines of all directions.
        edges = np.clip([figure.model.min(axis=0), figure.model.max(axis=0)], plot.y.low, plot.y.high)[:, known]
        points = plot.pixels(figure.baselines[known], edges)
        Mesh.of_grid(points, np.broadcast_to(_SPREAD, (*edges.shape, 4))).draw(np.zeros(2), 1.0)
        for edge in figure.model.min(axis=0), figure.model.max(axis=0):
            plot.curve(figure.baselines, edge, _MODEL, pen)
    for minimum in figure.source.minima if figure.source else ():
        plot.curve(np.full(2, minimum / 1e9), np.array([plot.y.low, plot.y.high]), _MINIMA, pen)
    if figure.measured:
        lengths, means = figure.measured
        for point in plot.pixels(lengths, means)[(lengths <= _LONGEST) & (means >= plot.y.low)].tolist():
            pen.dot(point, 0.11, SKY_BLUE)
