"""`bhtrace render -o x.fits`, read back by astropy."""

import numpy as np
import pytest
from astropy.io import fits
from papers.radio import FLOWS, flow_scene

from bhtrace import InputError, load_scene
from bhtrace.export.still import render_still

pytestmark = pytest.mark.usefixtures("exports_share_a_renderer")


def test_a_flow_has_its_published_flux_in_janskys_and_the_right_width(tmp_path):
    render_still(flow_scene(FLOWS[3]), tmp_path / "flow.FITS", (64, 64), "normal", "auto")
    pixels, header = fits.getdata(tmp_path / "flow.FITS", header=True)
    assert pixels.sum() == pytest.approx(FLOWS[3].published, rel=0.02)
    assert np.radians(-64 * header["CDELT1"]) == pytest.approx(30 * 6e11 / 2.4e22, rel=1e-3)


def test_m87_has_its_name_its_flux_and_its_bright_side_to_the_south(renderer, tmp_path):
    scene, size = load_scene("m87", {"camera.fov": 8}), (80, 64)
    render_still(scene, tmp_path / "m87.fits", size, "normal", "auto")
    with fits.open(tmp_path / "m87.fits") as parts:
        name, planes = parts[0].header["OBJECT"], np.dstack([part.data for part in parts[:3]])
    assert name == "M87" and planes[..., 0].sum() == pytest.approx(0.6, rel=0.02)
    assert planes[:32, :, 0].sum() > 1.2 * planes[32:, :, 0].sum()  # The first row is the southern one.
    stokes = renderer.stokes(scene, size)
    assert planes[::-1] / planes.max() == pytest.approx(stokes / stokes.max(), abs=1e-5)


@pytest.mark.parametrize(
    ("preset", "settings", "cause"),
    [("gargantua", {}, "radio light"), ("m87", {"camera.projection": "fisheye"}, "pinhole")],
)
def test_other_pictures_are_refused_and_leave_no_file(tmp_path, preset, settings, cause):
    with pytest.raises(InputError, match=cause):
        render_still(load_scene(preset, settings), tmp_path / "x.fits", (8, 8), "normal", "auto")
    assert not list(tmp_path.iterdir())
