"""Verbraeck and Eisemann's test of an adaptive grid against a fully traced one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

import bhtrace
from bhtrace.gpu.quality import QUALITIES, Quality
from papers.figure import SAMPLES, VERBRAECK, Figure, Row

GRID = (2048, 1024)
CAMERA = {"hole.spin": 0.999, "camera.r": 5.0, "camera.motion": "orbit", "camera.projection": "equirect"}
FINE = replace(QUALITIES["normal"], tolerance=0.028)
_POLAR_CAP = 5.0  # degrees
_STRETCHED = 0.015  # radians of sky in a pixel, which is the size at which the paper splits a cell


class Errors(NamedTuple):
    """An adaptive grid's rays, and its squared errors at each pixel, which are 0 in the shadow."""

    rays: int
    coordinates: np.ndarray  # the paper's measure, d(theta)^2 + d(phi)^2
    angles: np.ndarray  # the angle between the two directions, squared


def errors_of(renderer: bhtrace.Renderer, scene: bhtrace.Scene, exact: np.ndarray, quality: Quality) -> Errors:
    found = renderer.lens_map(scene, exact.shape[1::-1], quality).astype(float)
    angles = np.nan_to_num(((found - exact) ** 2).sum(axis=-1))
    return Errors(renderer.count_rays(), coordinate_errors(found, exact), angles)


def coordinate_errors(found: np.ndarray, exact: np.ndarray) -> np.ndarray:
    (theta, phi), (true_theta, true_phi) = _coordinates(found), _coordinates(exact)
    return np.nan_to_num((theta - true_theta) ** 2 + ((phi - true_phi + np.pi) % (2 * np.pi) - np.pi) ** 2)


def figures(renderer: bhtrace.Renderer) -> list[Figure]:
    scene = bhtrace.load_scene(None, CAMERA)
    exact = renderer.lens_map(scene, GRID, "exact").astype(float)
    normal, fine = (errors_of(renderer, scene, exact, quality) for quality in (QUALITIES["normal"], FINE))
    picture = renderer.render(bhtrace.load_scene("milky-way", CAMERA), (768, 384), samples=SAMPLES)
    words = "The whole sky of a camera in orbit at r = 5, around a hole of spin 0.999."
    return [Figure(VERBRAECK, "1", "The view from an orbit", words, picture), _test(exact, normal, fine)]


def _test(exact: np.ndarray, normal: Errors, fine: Errors) -> Figure:
    upper, rows = slice(GRID[1] // 2), []
    for name, errors in (f"Tolerance {FINE.tolerance}", fine), ("`normal`", normal):
        rows += [
            Row(f"{name}: rays, upper half", "47,848", f"{errors.rays // 2:,}"),
            Row(f"{name}: summed error in rad², upper half", "0.008", f"{errors.coordinates[upper].sum():.4f}"),
            Row(f"{name}: the same over both halves", "", f"{errors.coordinates.sum():.4f}"),
            Row(f"{name}: summed squared angle, both halves", "", f"{errors.angles.sum():.4f}"),
        ]
    polar = np.abs(exact[..., 2]) > np.cos(np.radians(_POLAR_CAP))
    footprint = np.maximum(*(np.linalg.norm(np.roll(exact, 1, axis) - exact, axis=-1) for axis in (0, 1)))
    stretched, total = footprint > _STRETCHED, normal.coordinates.sum()
    words = (
        "The paper compares its adaptive grid with a fully traced one of 2048x1024, and sums the squared differences "
        "of the sky's coordinates, theta and phi (section 4.3.2). It names no camera for this, so we take that of its "
        "figures 1 and 19. We compare `lens_map` with the `exact` one at every pixel outside the shadow.\n\n"
        "Its 47,848 rays are those of a *symmetric* grid, which traces the upper half and mirrors it: the full grid "
        "has only 20 times as many (section 5.1). bhtrace traces both halves, so the table halves its count. That "
        "count includes rays that neighboring blocks or levels repeat, whereas the paper stores each once. The paper "
        "does not say whether its sum covers one half or both, so the table has both.\n\n"
        f"At `normal`, {normal.coordinates[polar].sum() / total:.0%} of our sum comes from the {polar.mean():.1%} of "
        f"pixels that see within {_POLAR_CAP:g} degrees of the sky's poles, and the ten worst pixels alone give "
        f"{np.sort(normal.coordinates, axis=None)[-10:].sum() / total:.0%}. Near a pole a tiny angle is a large change "
        "of phi, so this measure depends on how close a pixel happens to fall to one. The true angle between the two "
        f"directions has no such fault. Of its sum, {normal.angles[stretched].sum() / normal.angles.sum():.0%} comes "
        f"from the {stretched.mean():.1%} of pixels, around the shadow, that each span more than {_STRETCHED} rad of "
        f"sky. `normal` allows an error of {QUALITIES['normal'].tolerance} of a pixel's footprint, which is a large "
        "angle there but the same small step on the screen. The table also has a `Quality` with a lower "
        "[`tolerance`](../bhtrace/gpu/quality.py), which is chosen to spend the paper's number of rays.\n\n"
        "The picture maps the paper's measure over the upper half, at `normal` above and at the lower tolerance "
        "below. Black is 1e-12 rad² or less in a pixel, and white is 1e-4 or more."
    )
    picture = np.vstack([_heat_map(errors.coordinates[upper]) for errors in (normal, fine)])
    return Figure(VERBRAECK, "", "The error of interpolation", words, picture, tuple(rows))


def _coordinates(directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)


def _heat_map(errors: np.ndarray) -> np.ndarray:
    worst = errors.reshape(len(errors) // 2, 2, -1, 2).max(axis=(1, 3))
    level, ramps = np.log10(worst + 1e-30), ((0, 50, 200, 255, 255), (0, 20, 50, 170, 255), (0, 110, 100, 40, 255))
    return np.dstack([np.interp(level, np.linspace(-12, -4, 5), ramp) for ramp in ramps]).astype("u1")
