"""Vectors in three dimensions as tuples of floats, which for so few numbers are quicker than arrays."""

import math

import numpy as np

Vector = tuple[float, float, float]


def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


def cross(u: Vector, v: Vector) -> Vector:
    (ux, uy, uz), (vx, vy, vz) = u, v
    return uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx


def combined(a: float, u: Vector, b: float, v: Vector) -> Vector:
    """The linear combination a u + b v."""
    return a * u[0] + b * v[0], a * u[1] + b * v[1], a * u[2] + b * v[2]


def normalized(v: Vector) -> Vector:
    length = math.hypot(*v)
    return v[0] / length, v[1] / length, v[2] / length


def rotation(axis: Vector, angle: float) -> np.ndarray:
    """The matrix that turns counterclockwise about a unit `axis` by `angle` radians (Rodrigues' formula)."""
    (x, y, z), cos, sin = axis, math.cos(angle), math.sin(angle)
    rest = 1 - cos
    return np.array(
        (
            (cos + rest * x * x, rest * x * y - sin * z, rest * x * z + sin * y),
            (rest * x * y + sin * z, cos + rest * y * y, rest * y * z - sin * x),
            (rest * x * z - sin * y, rest * y * z + sin * x, cos + rest * z * z),
        )
    )
