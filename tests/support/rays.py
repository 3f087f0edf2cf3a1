"""Cameras and looks for the tests of single rays, the tables of known rays, and the errors that are allowed."""

import csv
import math
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

import bhtrace
from bhtrace.physics import reference

DISK_OUTER = 50.0
INWARD, OUTWARD = (-1.0, 0.0, 0.0), (1.0, 0.0, 0.0)


def scene_of(spin=0.0, lensing=True, **camera):
    keys = {f"camera.{name}": value for name, value in camera.items()}
    return bhtrace.load_scene(None, {"hole.spin": spin, "hole.lensing": lensing, **keys})


def with_disk(scene, inner):
    return scene.updated({"disk.model": "swatches", "disk.inner": inner, "disk.outer": DISK_OUTER})


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def even_looks(count):
    """A Fibonacci spiral over the whole sphere."""
    z, turn = 1 - (2 * np.arange(count) + 1) / count, np.arange(count) * math.pi * (3 - math.sqrt(5))
    return np.column_stack([z, np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn)])


def ring(angle, count=12):
    """Looks at `angle` radians from the inward direction."""
    turn = np.arange(count) * (2 * math.pi / count)
    return np.column_stack(
        [np.full(count, -math.cos(angle)), *(math.sin(angle) * np.array([np.cos(turn), np.sin(turn)]))]
    )


def table_cameras(name):
    """For each camera of a table: its scene, the disk's inner radius, looks, expected rays and their stretch."""
    with (Path(__file__).parents[1] / "data" / name).open() as file:
        _, *rows = csv.reader(file)
    for camera, group in groupby(rows, lambda row: row[:9]):
        motion = camera[4]
        spin, r, theta, phi, *velocity, inner = map(float, camera[:4] + camera[5:])
        scene = scene_of(spin, r=r, theta=theta, phi=phi, motion=motion, velocity=velocity)
        data = np.array([row[9:] for row in group], float)
        want = reference.Rays(data[:, 3:6], data[:, 6], data[:, 8::3], data[:, 9::3], data[:, 10::3], None)
        yield pytest.param(scene, inner, data[:, :3], want, data[:, 7], id="-".join(camera[:5]))


def errors(got, want, stretch, disk=False):
    """Each ray's error by column, as a multiple of what is allowed: infinite where only one side is NaN."""

    def excess(name, error, allowed):
        one_sided = np.isnan(getattr(got, name)) != np.isnan(getattr(want, name))
        worst = np.nan_to_num(error / allowed, nan=0).reshape(len(stretch), -1).max(axis=1)
        return np.where(one_sided.reshape(len(stretch), -1).any(axis=1), np.inf, worst)

    slack = 2e-5 * stretch
    found = {
        "sky": excess("sky", np.linalg.norm(got.sky - want.sky, axis=1), 2e-4 + slack),
        "shift": excess("shift", abs(got.shift / want.shift - 1), 1e-4),
    }
    if disk:
        miss = abs(got.disk_r / want.disk_r * np.exp(1j * np.radians(got.disk_phi - want.disk_phi)) - 1)
        found["disk_r"] = excess("disk_r", miss, 1e-3 + slack[:, None])
        found["disk_shift"] = excess("disk_shift", abs(got.disk_shift / want.disk_shift - 1), 3e-3 + slack[:, None])
    return found
