"""The measurements behind docs/papers.md, against independent answers, and the page's layout."""

import make_papers
import numpy as np
import pytest
from papers import disks, interpolation, schwarzschild
from papers.figure import CURZON, JAMES, Figure, Row
from PIL import Image
from scipy.integrate import quad

import bhtrace


def test_a_disk_from_the_isco_has_the_shifts_of_figure_15(renderer):
    most, least = disks.shift_range(renderer, bhtrace.load_scene("gargantua-true", disks.FIGURE_15), (240, 135))
    assert (most, least) == pytest.approx((1.5, 0.4), abs=0.08)


def test_curzons_angle_agrees_with_quadrature(renderer):
    closest = min(root for root in np.roots([2, -1, 0, 1 / 36]) if root > 0)
    want, _ = quad(lambda u: (1 / 36 - u**2 + 2 * u**3) ** -0.5, 0, closest)
    assert schwarzschild.half_sweep(renderer, 6) == pytest.approx(want, abs=2e-4)


def test_the_papers_measure_wraps_in_phi_and_ignores_the_shadow():
    def direction(theta, phi):
        return [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]

    found = np.array([direction(0.1, np.pi - 0.01), [np.nan] * 3])
    exact = np.array([direction(0.13, 0.03 - np.pi), [np.nan] * 3])
    assert interpolation.coordinate_errors(found, exact) == pytest.approx([0.03**2 + 0.04**2, 0])


def test_the_grid_reaches_the_published_error_with_no_more_rays(renderer):
    scene = bhtrace.load_scene(None, interpolation.CAMERA)
    exact = renderer.lens_map(scene, interpolation.GRID, "exact").astype(float)
    errors = interpolation.errors_of(renderer, scene, exact, interpolation.FINE)
    assert errors.rays / 2 <= 47_848
    assert 0 < errors.coordinates[:512].sum() <= 0.008


def test_the_page_groups_figures_by_paper_and_links_their_pictures(tmp_path):
    pictured = Figure(JAMES, "8 to 10", "Curves", "Words.", np.zeros((9, 16, 3), "u1"))
    make_papers.write([Figure(CURZON, "7", "Rays", "More.", None, (Row("Angle", "1", "2"),)), pictured], tmp_path)
    page = (tmp_path / "papers.md").read_text(encoding="utf-8")
    assert (
        page.index("### Figures 8 to 10: Curves") < page.index("### Figure 7: Rays") < page.index("| Angle | 1 | 2 |")
    )
    assert page.count("![") == 1 and "(images/papers/james-8-to-10.jpg)" in page
    with Image.open(tmp_path / "images/papers/james-8-to-10.jpg") as picture:
        assert picture.size == (16, 9)
    with pytest.raises(ValueError, match="same number"):
        make_papers.write([pictured, pictured], tmp_path)
