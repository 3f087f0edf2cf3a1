"""The FITS files that bhtrace writes, as astropy reads them."""

import io

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS

from bhtrace.assets.radio.fits_image import read_radio_image
from bhtrace.export.fits import encode_fits

STOKES = np.random.default_rng(0).normal(size=(5, 8, 3)).astype("f4")
POSITION = 266.4168, -29.0078


def encoded(source="Sgr A*", scene_text="[hole]\n"):
    return encode_fits(STOKES, np.float64(2.5), source, POSITION, 230e9, scene_text)


def verified(content):
    parts = fits.open(io.BytesIO(content))
    parts.verify("exception")
    assert len(content) % 2880 == 0
    return parts


def test_the_images_are_where_eht_imaging_looks_for_them():
    parts = verified(encoded())
    for index, name in enumerate("IQU"):
        assert (parts[index].header["STOKES"], parts[index].header["BUNIT"]) == (name, "JY/PIXEL")
        assert np.array_equal(parts[index].data[::-1], STOKES[..., index])
    assert [parts[0].header[key] for key in ("OBJECT", "OBSRA", "OBSDEC", "FREQ")] == ["Sgr A*", *POSITION, 230e9]


def test_the_top_left_pixel_is_northeast_of_the_center():
    ra, dec = WCS(verified(encoded())[0].header).wcs_pix2world(0, 4, 0)
    east, north = (ra - POSITION[0]) * np.cos(np.radians(dec)), dec - POSITION[1]
    assert (east * 3.6e9, north * 3.6e9) == pytest.approx((3.5 * 2.5, 2 * 2.5), abs=0.01)


def test_the_scene_travels_unchanged():
    text = "# 黒い穴, año\r\n" + "x = 'END'\t" * 900
    scene = verified(encoded(scene_text=text))["SCENE"]
    assert scene.data.ndim == 1 and scene.data.tobytes().decode() == text
    assert len(verified(encoded(scene_text=""))) == 3


@pytest.mark.parametrize(("source", "kept"), [("Ñu's\n黒", "Nu's"), ("", ""), ("a" + "'" * 90, "a" + "'" * 33)])
def test_any_name_fits_in_its_card(source, kept):
    assert verified(encoded(source))[0].header["OBJECT"] == kept


def test_bhtrace_reads_its_own_file(tmp_path):
    (tmp_path / "own.fits").write_bytes(encoded())
    image = read_radio_image(tmp_path / "own.fits")
    assert np.array_equal(image.pixels, STOKES[..., 0])
    assert (image.pixel_size, image.janskys, image.source) == (pytest.approx(2.5), True, "Sgr A*")
