"""Errors and warnings about bad files and values reach the screen wholly translated."""

import gzip
import io
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from picture_files import eight_bits, radiance
from pseudo_language import ACCENTS
from radio_files import write_fits

from bhtrace.assets.images.pictures import read_picture
from bhtrace.assets.radio.fits_image import read_radio_image
from bhtrace.assets.radio.visibilities import read_visibilities
from bhtrace.assets.skies import read_sky
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.voxels import read_voxels
from bhtrace.errors import InputError
from bhtrace.languages import Language, translated, using
from bhtrace.lessons.files import read_lesson
from bhtrace.physics.constraints import checked_scene
from bhtrace.scene import SETTINGS
from bhtrace.scene.files import presets, read_scene
from bhtrace.web.address import parse_address

# These words are the same in every language: keys, values, and the names of files, formats and columns.
NAMES = " ".join([*SETTINGS, *(name for setting in SETTINGS.values() for name in setting.names), *presets()])
NAMES += " true false step action watch ride coast circle auto file toml png npy csv fits px nx py ny pz nz complex"


class Accented(Language):
    def lookup(self, context, english, count=None):
        return re.sub(r"(\{\w+\})|[^{]+", lambda part: part[1] or part[0].translate(ACCENTS), english)


def words(text):
    return set(re.findall(r"\b[a-z]{2,}\b", text.replace("_", " ")))


@pytest.fixture
def check(tmp_path, monkeypatch, caplog):
    """Runs a reader, which has to complain. Its complaints may hold no English but for what is `quoted`."""
    monkeypatch.chdir(tmp_path)

    def check(read, quoted=""):
        errors = []
        try:
            read()
        except InputError as error:
            errors.append(error)
        complaints = errors + [record.msg for record in caplog.records]
        assert complaints
        for complaint in complaints:
            with using(Accented("xx")):
                text = translated(complaint).replace(str(tmp_path), "")
            assert text != str(complaint) and "{" not in text
            assert not words(text) - words(f"{NAMES} {quoted}"), text

    return check


def written(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def zipped(*names):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as bundle:
        for name in names:
            bundle.writestr(name, "version = 1")
    return file.getvalue()


def noise(height, width):
    return np.random.default_rng(0).integers(0, 256, (height, width, 3))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "version = '1'",
        "camera.r = 'far'",
        "camera.fov = '1,5'",
        "camera.rr = 3",
        "camera.r = 1.2",
        "camera.fov = 179.9",
        "camera.motion = 'custom'\ncamera.velocity = [1, 1, 0]",
        "hole.lensing = 3",
        "hole.spin = 0,5",
        "hole.spin: .5",
        "hole spin: 0.5",
        "hole spn = 0.5",
        "camera.r = 30 km",
        "camera.r = 30\ncamera.r = 20",
        "[[camera]]\nr = 30",
        "[keyframe 1]\nseconds = 1",
        "overlay.labels = \"shadow\nsky'",
        "disk.model = 'image'",
        "disk.model = 'page-thorne'\ndisk.inner = 10\ndisk.outer = 8",
        "sky.image = ' '",
        "sky.image = 'webcam'",
        "body.model = 'star'\nbody.r = 1.5",
        "body.model = 'star'\nbody.motion = 'orbit'\nbody.radius = 0.1\nbody.r = 2.5",
        "[[keyframe]]\ncamera.r = 20",
        "[[keyframe]]\nseconds = -1",
        "[[keyframe]]\nseconds = 1\nease = 2",
        "[[keyframe]]\nseconds = 1\n[camera]\nr = 20",
        "[[step]]",
    ],
)
def test_scenes(check, text):
    check(lambda: checked_scene(read_scene(written("file.toml", text))), text)


@pytest.mark.parametrize(
    "content",
    [
        b"\1\2\0\0\3\4",
        b"{\\rtf1}",
        "# é\ntime = 1".encode("cp1252"),
        gzip.compress(b"time = 1")[:-6],
        zipped("file.csv"),
        zipped("a.toml", "b.toml"),
        zipped("a.toml")[:40],
    ],
    ids=["binary", "rich text", "code page", "gzip", "no scene", "two scenes", "zip"],
)
def test_files_that_are_not_plain_text(check, content):
    check(lambda: read_scene(written("file.toml", content)))


@pytest.mark.parametrize("source", ["gargantu", "."])
def test_sources_that_are_no_scene(check, source):
    check(lambda: read_scene(source), source)


@pytest.mark.parametrize(
    "text",
    [
        "action = 'jump'",
        "to = 3",
        "duration = 3",
        "action = 'fall'\nto = 1000",
        "action = 'coast'\nto = 3\nuntil = 5",
        "action = 'watch'",
        "action = 'fall'\nhole.kind = 'wormhole'\ndisk.model = 'none'",
    ],
)
def test_lessons(check, text):
    check(lambda: read_lesson(written("file.toml", f"[[step]]\ncaption = 'A'\n{text}")), f"{text} end")


@pytest.mark.parametrize(
    "content", [b"", b"words", b"\0\0\0\x18ftypmp42", b"SIMPLE  = T NSIDE = 4", b"#?RADIANCE\n\n-Y 99999 +X 99999\n"]
)
def test_pictures(check, content):
    check(lambda: read_picture(written("file.png", content)))


def test_a_picture_that_is_cut_short(check):
    radiance(Path("file.hdr"), noise(4, 4), packed=False)
    check(lambda: read_picture(written("file.png", Path("file.hdr").read_bytes()[:-8])))


def test_a_picture_with_infinite_pixels(check):
    light = np.ones((8, 8, 3), "f4")
    light[2, 3:5] = np.inf
    pytest.importorskip("tifffile").imwrite("file.tif", light, photometric="rgb")
    check(lambda: read_picture(Path("file.tif")), "tif")


@pytest.mark.parametrize(("shape", "layout"), [((30, 50), "auto"), ((30, 50), "cross"), ((16, 96), "auto")])
def test_skies(check, shape, layout):
    ramp = np.linspace(0, 255, shape[1])[:, None] * np.ones((*shape, 3))
    check(lambda: read_sky(eight_bits(Path("file.png"), ramp), layout))


@pytest.mark.parametrize("sizes", [[], [(8, 8)] * 5, [(8, 9)] * 6, [(8, 8)] * 5 + [(16, 16)]])
def test_cubes(check, sizes):
    Path("sky").mkdir()
    for level, (face, size) in enumerate(zip(["px", "nx", "py", "ny", "pz", "nz"], sizes, strict=False)):
        eight_bits(Path(f"sky/{face}.png"), np.full((*size, 3), 50 * level))
    check(lambda: read_sky(Path("sky"), "auto"))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "<html>",
        "1 2 3",
        "ra,mag\n1,2",
        "ra,dec,u,v,w\n1,2,3,4,5",
        "ra,dec,mag",
        "ra,dec,mag,mag\n1,2,3,4",
        "ra,dec,mag\n30,100,1\n40,,1\n50,,1",
        "ra,dec,mag,bv\n30,1,1,99\n400,1,1,0\n30,1,x,0\n30,1,1\n30,1,1,1,1\n#30,1,1,1",
        "ra,dec,vmag,mag,b,v\n1,1,1,1,1,1",
        "ra,,dec,,mag\n5,55,7,24,1",
    ],
)
def test_catalogs(check, text):
    check(lambda: read_catalog(str(written("file.csv", text))), text)


@pytest.mark.parametrize("columns", [[], ["ra", "dec", "mag"], ["ra", "dec", "vmag"]])
def test_catalogs_that_declare_their_columns(check, columns):
    fits = pytest.importorskip("astropy.io.fits")
    units = {"ra": "deg", "dec": "deg", "mag": "mag", "vmag": "km/s"}
    data = [fits.Column(name, "E", units[name], array=[30, np.nan]) for name in columns]
    fits.HDUList([fits.PrimaryHDU(), *[fits.BinTableHDU.from_columns(data)] * bool(data)]).writeto("file.fits")
    check(lambda: read_catalog("file.fits"), "ra dec vmag km")


def test_a_catalog_that_needs_an_extra(check, monkeypatch):
    monkeypatch.setitem(sys.modules, "astropy", None)
    command = f"bhtrace[catalogs] {sys.executable} -m pip install astropy"
    check(lambda: read_catalog(str(written("file.fits", "SIMPLE  = T"))), command)


@pytest.mark.parametrize("value", [np.nan, -1.0, 1j, [[1.0]], None])
def test_voxels(check, value):
    np.save("file.npy", np.multiply.outer(np.ones((2, 2, 2)), value or 1))
    if value is None:
        written("file.npy", Path("file.npy").read_bytes()[:-8])
    check(lambda: read_voxels(Path("file.npy")))


@pytest.mark.parametrize("rows", ["1,2,x", "1,2,3\n1,2,-3\ntotal,1,1"])
def test_visibilities(check, rows):
    check(lambda: read_visibilities(written("file.csv", f"U(lambda),V(lambda),Iamp(Jy)\n{rows}")))


@pytest.mark.parametrize("cards", [{"CROTA2": 30}, {"CDELT2": 1e-8}, {"STOKES": "Q"}, {"CDELT1": "X"}])
def test_radio_images(check, cards):
    pytest.importorskip("astropy")
    check(lambda: read_radio_image(write_fits(Path("file.fits"), np.ones((4, 4)), 2, **cards)))


@pytest.mark.parametrize(
    "text",
    [
        "grid",
        "scene=gird",
        "lesson=shadw",
        "scene=grid&scene=grid",
        "step=2",
        "lesson=shadow&step=0",
        "lesson=shadow&time=1",
        "paused=2",
        "circling=99",
        "sky.image=file.png",
        "camera.r=far",
        pytest.param("x" * 9000, id="long"),
    ],
)
def test_addresses(check, text):
    def read():
        address = parse_address(text, ["grid"], ["shadow"], "grid")
        read_scene(address.name, address.settings)

    check(read, f"{text} shadow")


@pytest.mark.parametrize("key", ["camera.r", "sky.image", "disk.inner", "overlay.labels", "sky.rotation", "sky.seed"])
def test_what_a_setting_accepts(check, key):
    check(lambda: read_scene(None, {key: [None]}))
