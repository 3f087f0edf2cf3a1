"""The reader of FITS images, against files that astropy writes."""

import gzip

import numpy as np
import pytest
from astropy.io import fits
from radio_files import write_fits

from bhtrace import InputError
from bhtrace.assets.radio.fits_image import is_radio_image, read_radio_image

SKY = np.arange(1.0, 13).reshape(3, 4)  # with north on top and east on the left
STEP = 2 / 3.6e9  # two microarcseconds, in degrees
NO_STEPS = {"CDELT1": None, "CDELT2": None}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ring.fits"


@pytest.mark.parametrize("kind", ["u1", "i2", "u2", "i4", "i8", "f4", "f8"])
def test_every_type_of_pixel(path, kind):
    image = read_radio_image(write_fits(path, SKY.astype(kind), 2, OBJECT="Hoag's / A"))
    assert image.pixels.dtype == np.float32 and np.array_equal(image.pixels, SKY)
    assert (image.pixel_size, image.janskys, image.source) == (pytest.approx(2), True, "Hoag's / A")


def test_scaled_and_blank_pixels(path):
    write_fits(path, np.array([[-99, 4]], "i2"), 2, BSCALE=0.5, BZERO=10, BLANK=-99)
    assert read_radio_image(path).pixels.tolist() == [[0, 12]]
    assert read_radio_image(write_fits(path, [[np.nan, np.inf, -3]], 2)).pixels.tolist() == [[0, 0, -3]]


@pytest.mark.parametrize(
    ("stored", "cards"),
    [
        (SKY[:, ::-1], {"CDELT1": STEP}),
        (SKY[::-1], {"CDELT2": -STEP}),
        (SKY[:, ::-1], NO_STEPS | {"CD1_1": STEP, "CD2_2": STEP}),
        (SKY[::-1], {"CDELT1": 1.0, "CDELT2": 1.0, "PC1_1": -STEP, "PC2_2": -STEP}),
        (np.rot90(SKY), {"CROTA2": 90.0}),
        (SKY.T, {"CTYPE1": "DEC--SIN", "CTYPE2": "RA---SIN"}),
        (SKY, {"CDELT1": -0.002, "CDELT2": 0.002, "CUNIT1": "mas", "CUNIT2": "mas"}),
        (SKY[None, None], {"CTYPE3": "FREQ", "CTYPE4": "STOKES"}),
        (np.stack([SKY, -SKY]), {"CTYPE3": "STOKES"}),
    ],
)
def test_north_is_up_and_east_is_left(path, stored, cards, caplog):
    image = read_radio_image(write_fits(path, stored, 2, **cards))
    assert np.array_equal(image.pixels, SKY) and image.pixel_size == pytest.approx(2)
    assert not caplog.records


def test_a_cube_gives_its_first_plane_and_a_warning(path, caplog):
    assert np.array_equal(read_radio_image(write_fits(path, np.stack([SKY, -SKY]), 2, CTYPE3="FREQ")).pixels, SKY)
    assert "only the first" in caplog.text


def test_a_bare_image_in_an_extension_of_a_gzip_file(path):
    fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(SKY[::-1])]).writeto(path)
    path.write_bytes(gzip.compress(path.read_bytes()))
    image = read_radio_image(path)
    assert is_radio_image(path) and np.array_equal(image.pixels, SKY)
    assert (image.pixel_size, image.janskys, image.source) == (0, False, "")


def test_a_source_of_one_jansky_per_beam_has_one_jansky(path):
    y, x = 2 * np.mgrid[-32:33, -32:33]
    beam = 0.5 ** ((x / 10) ** 2 + (y / 5) ** 2)  # 20 by 10 microarcseconds at half maximum
    image = read_radio_image(write_fits(path, beam, 2, BUNIT="Jy/beam", BMAJ=10 * STEP, BMIN=5 * STEP))
    assert image.janskys and image.pixels.sum() == pytest.approx(1, rel=1e-5)
    image = read_radio_image(write_fits(path, beam, 2, BUNIT="JY/BEAM"))
    assert not image.janskys and image.pixels.max() == 1


def test_a_large_image_is_reduced_and_keeps_its_flux(path):
    image = read_radio_image(write_fits(path, np.ones((7, 2050)), 2, BUNIT="JY/BEAM", BMAJ=STEP, BMIN=STEP))
    assert image.pixels.shape == (3, 684) and image.pixel_size == pytest.approx(6)
    assert image.pixels.sum() == pytest.approx(7 * 2050 / 1.13309, rel=1e-5)


def edited(change):
    return lambda path: path.write_bytes(change(write_fits(path, SKY, 2).read_bytes()))


def uvfits(path):
    groups = fits.GroupData(np.ones((2, 1, 1, 3)), parnames=["UU"], pardata=[np.ones(2)], bitpix=-32)
    fits.GroupsHDU(groups).writeto(path)


REFUSED = {
    "use the CSV": uvfits,
    "tile-compressed": lambda path: fits.CompImageHDU(SKY).writeto(path),
    "no image in it": lambda path: fits.PrimaryHDU().writeto(path),
    "is blank": lambda path: write_fits(path, SKY * np.nan, 2),
    "too large to be a brightness": lambda path: write_fits(path, SKY * 1e300, 2),
    "must be square": lambda path: write_fits(path, SKY, 2, CDELT2=2 * STEP),
    "rotated": lambda path: write_fits(path, SKY, 2, CROTA2=30.0),
    "Stokes Q": lambda path: write_fits(path, SKY[None], 2, CTYPE3="STOKES", CRVAL3=2.0),
    "CDELT1 is 'wide'": lambda path: write_fits(path, SKY, 2, CDELT1="wide"),
    "part of its image is missing": edited(lambda content: content[:2900]),
    "gzip file that is cut short": edited(lambda content: gzip.compress(content)[:-20]),
    "the limit is 8192": edited(lambda content: content.replace(b"          4", b"40000000000", 1)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_an_unusable_image_is_recognized_and_refused(path, cause):
    REFUSED[cause](path)
    assert is_radio_image(path)
    with pytest.raises(InputError, match=rf"ring\.fits: .*{cause}"):
        read_radio_image(path)


def test_other_files_are_not_taken_for_images(tmp_path):
    stars = fits.BinTableHDU.from_columns([fits.Column("ra", "D", array=[1.0])])
    stars.writeto(tmp_path / "stars.fits")
    fits.HDUList([fits.PrimaryHDU(np.ones(3000, "u1")), stars]).writeto(tmp_path / "topcat.fits")
    (tmp_path / "page.fits").write_bytes(b"<html>")
    causes = {
        "stars.fits": "table",
        "topcat.fits": "table",
        "page.fits": "not a FITS",
        "gone": "no such",
        "": "ordinary",
    }
    for name, cause in causes.items():
        assert not is_radio_image(tmp_path / name)
        with pytest.raises(InputError, match=cause):
            read_radio_image(tmp_path / name)
