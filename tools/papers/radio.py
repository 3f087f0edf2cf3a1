"""The radio ring of Gralla, Lupsasca and Marrone, and the five flows of Gold et al. The tests use these cases too."""

import math
from typing import Any, NamedTuple

import numpy as np

import bhtrace
from bhtrace.physics.radio import janskys, pixel_angle, pixel_length
from bhtrace.physics.units import meters
from papers.figure import GOLD, GRALLA, SAMPLES, Figure, Row

RING_FLUXES = {"direct": 9.547, "first": 0.847, "second": 0.0594}  # in M^2, from kgeo and AART
RING_CENTROID, RING_POLARIZATION = (1.356, 0.439), (0.0192, -0.0056)  # M left and down; Q/I and U/I


class Flow(NamedTuple):
    spin: float
    absorption: float
    alpha: float
    flattening: float
    rotation: float
    published: float  # janskys


FLOWS = (
    Flow(0.9, 0, -3, 0, 0, 1.6465),
    Flow(0.0, 0, -2, 0, 1, 1.4360),
    Flow(0.9, 0, 0, 10 / 3, 1, 0.4418),
    Flow(0.9, 1e5, 0, 10 / 3, 1, 0.2710),
    Flow(0.9, 1e6, 0, 100 / 3, 1, 0.0255),
)


def ring_scene(width: float = 44.0) -> bhtrace.Scene:
    """The picture is `width` M across."""
    camera = {"camera.r": 10000, "camera.theta": 163, "camera.fov": math.degrees(width / 10000), "sky.image": "none"}
    ring = {"disk.model": "radio-ring", "disk.inner": 0, "radio.field": (0.87, 0.5, 0)}
    return bhtrace.load_scene(None, {"hole.spin": 0.94, **camera, **ring})


def ring_flux(renderer: bhtrace.Renderer, scene: bhtrace.Scene, side: int = 512) -> float:
    """In M^2."""
    return float(renderer.stokes(scene, (side, side))[..., 0].sum(dtype=float)) * pixel_length(scene, (side, side)) ** 2


def ring_moments(renderer: bhtrace.Renderer, side: int = 512) -> tuple[np.ndarray, np.ndarray]:
    """Its centroid, in M to the left and down, and its net Q/I and U/I."""
    scene = ring_scene()
    stokes = renderer.stokes(scene, (side, side)).astype(float)
    places, total = (np.arange(side) + 0.5 - side / 2) * pixel_length(scene, (side, side)), stokes.sum(axis=(0, 1))
    intensity = stokes[..., 0] / total[0]
    return np.array([-intensity.sum(axis=0) @ places, intensity.sum(axis=1) @ places]), total[1:] / total[0]


def flow_scene(flow: Flow) -> bhtrace.Scene:
    """GM/c^2 is 6e11 cm, at a distance of 2.4e22 cm, in a square of 30 M."""
    hole = {"hole.spin": flow.spin, "hole.mass": 6e9 / meters(1, 1), "hole.distance": 2.4e22 / 3.0857e18}
    camera = {"camera.r": 1000, "camera.theta": 60, "camera.fov": math.degrees(0.03 * math.sqrt(1 - 2 / 1000))}
    gas = dict(zip(("radio.absorption", "radio.index", "radio.flattening", "radio.rotation"), flow[1:-1], strict=True))
    return bhtrace.load_scene(None, {**hole, **camera, **gas, "disk.model": "radio-flow", "sky.image": "none"})


def flow_flux(renderer: bhtrace.Renderer, flow: Flow) -> float:
    """In janskys."""
    scene, size = flow_scene(flow), (128, 128)
    return janskys(scene, float(renderer.stokes(scene, size)[..., 0].sum(dtype=float)) * pixel_angle(scene, size) ** 2)


def figures(renderer: bhtrace.Renderer) -> list[Figure]:
    return [_ring(renderer), _flows(renderer)]


def _ring(renderer: bhtrace.Renderer) -> Figure:
    fluxes = {name: ring_flux(renderer, ring_scene().updated({"radio.rings": name})) for name in RING_FLUXES}
    names = {"direct": "the direct image", "first": "the first photon ring", "second": "the second photon ring"}
    rows = [Row(f"Flux of {names[name]}", f"{known:g}", f"{fluxes[name]:.4g}") for name, known in RING_FLUXES.items()]
    centroid, polarization = ring_moments(renderer)
    rows.append(
        Row("Centroid, left and down", *("{:.3f} and {:.3f}".format(*each) for each in (RING_CENTROID, centroid)))
    )
    rows.append(
        Row("Net Q/I and U/I", *("{:.4f} and {:.4f}".format(*each) for each in (RING_POLARIZATION, polarization)))
    )
    looks: list[dict[str, Any]] = [{"radio.polarization": "ticks"}]
    looks += [{"radio.rings": "first", "film.exposure": 0.5}, {"radio.rings": "second", "film.exposure": 1.5}]
    picture = np.hstack([renderer.render(ring_scene(16).updated(look), (256, 256), samples=SAMPLES) for look in looks])
    words = (
        "The paper's profile with gamma = -1.5 and sigma = 0.5, out to r = 20, around spin 0.94 and seen from theta ="
        " 163 degrees. The magnetic field is (0.87, 0.5, 0). The numbers under Theirs come from two public codes for "
        "this model, kgeo and AART. Ours are from `Renderer.stokes` at 512x512. The pictures are all the light with "
        "its polarization, and then each photon ring alone."
    )
    return Figure(GRALLA, "", "The ring and its photon rings", words, picture, tuple(rows))


def _flows(renderer: bhtrace.Renderer) -> Figure:
    rows = []
    for number, flow in enumerate(FLOWS, 1):
        case = f"{number}: a = {flow.spin:g}, A = {flow.absorption:,.0f}, alpha = {flow.alpha:g}"
        case += f", h = {flow.flattening:.3g}, l0 = {flow.rotation:g}"
        flux = flow_flux(renderer, flow)
        ours = f"{flux:.4f} ({flux / flow.published - 1:+.1%})"
        rows.append(Row(f"Flux in Jy of test {case}", f"{flow.published:.4f}", ours))
    picture = np.hstack([renderer.render(flow_scene(flow), (160, 160), samples=SAMPLES) for flow in FLOWS])
    words = (
        "The five flows with which the Event Horizon Telescope compared its codes, from r = 1000 and theta = 60 "
        "degrees, in a square of 30 M with 128x128 pixels. GM/c² is 6e11 cm, and the distance is 2.4e22 cm. The "
        "collaboration's code ipole allows itself 2% in this test. Each picture has a color scale of its own."
    )
    return Figure(GOLD, "", "Five flows", words, picture, tuple(rows))
