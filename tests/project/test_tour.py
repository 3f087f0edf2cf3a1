"""The tour: the lines that it quotes are in the files that it names, and its derivation follows from the metric."""

import re
from pathlib import Path

import numpy as np
import pytest

TOUR = Path(__file__).resolve().parents[2] / "docs" / "tour.md"


def test_each_quotation_is_in_the_file_linked_last_before_it():
    text = TOUR.read_text(encoding="utf-8")
    quotations = list(re.finditer(r"^```glsl\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
    assert len(quotations) >= 5
    for quotation in quotations:
        link = re.findall(r"\]\((\.\./[^)]+)\)", text[: quotation.start()])[-1]
        source = (TOUR.parent / link).read_text(encoding="utf-8")
        for line in quotation[1].splitlines():
            assert line.strip() in source, f"{link} no longer has: {line}"


def inverse_metric(a, r, theta):
    """On (t, r, theta, phi), by inverting the tour's line element numerically."""
    rho2, delta, sin2 = r * r + (a * np.cos(theta)) ** 2, r * r - 2 * r + a * a, np.sin(theta) ** 2
    first, second = np.array([1, 0, 0, -a * sin2]), np.array([-a, 0, 0, r * r + a * a])
    mixed = (sin2 * np.outer(second, second) - delta * np.outer(first, first)) / rho2
    return np.linalg.inv(mixed + np.diag([0, rho2 / delta, rho2, 0]))


@pytest.mark.parametrize("a", [0, 0.9, -0.5])
def test_the_equations_follow_from_the_metric(a):
    r, theta, e, b, p_theta = 3.7, 1.1, 1.3, 2.1, -1.7
    u, z, sin = 1 / r, np.cos(theta), np.sin(theta)
    delta, P = r * r - 2 * r + a * a, e * (r * r + a * a) - a * b
    K, A = p_theta**2 + (b / sin - a * e * sin) ** 2, a * a * e - a * b
    L2 = K + 2 * a * b * e - (a * e) ** 2
    state = np.array([0, r, theta, 0, -e, np.sqrt(P * P - K * delta) / delta, p_theta, b])

    def hamiltonian(y):
        return y[4:] @ inverse_metric(a, y[1], y[2]) @ y[4:] / 2

    def flow(y):
        """Hamilton's equations, in Mino time."""
        slope = np.array([hamiltonian(y + step) - hamiltonian(y - step) for step in 1e-4 * np.eye(8)]) / 2e-4
        return (y[1] ** 2 + (a * np.cos(y[2])) ** 2) * np.concatenate([slope[4:], -slope[:4]])

    def rate(quantity):
        return lambda y: (quantity(y + 1e-5 * flow(y)) - quantity(y - 1e-5 * flow(y))) / 2e-5

    du, dz = rate(lambda y: 1 / y[1]), rate(lambda y: np.cos(y[2]))
    assert hamiltonian(state) == pytest.approx(0, abs=1e-12)
    assert du(state) ** 2 == pytest.approx((e + A * u * u) ** 2 - K * u * u * (1 - 2 * u + (a * u) ** 2), rel=1e-5)
    ddu = (2 * A * e - K) * u + 3 * K * u**2 + 2 * (A * A - a * a * K) * u**3
    assert rate(du)(state) == pytest.approx(ddu, rel=1e-4)
    assert rate(dz)(state) == pytest.approx((-L2 - 2 * (a * e * z) ** 2 + (a * e) ** 2) * z, rel=1e-4)
    assert flow(state)[3] == pytest.approx(b / sin**2 + a * (P / delta - e), rel=1e-6)
