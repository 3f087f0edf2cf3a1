"""Chromium draws the presets as the desktop does, with and without the float extensions that iOS lacks."""

import base64

import numpy as np
import pytest
from browsers import HAS_CHROMIUM, TEST_SITE, built_site, chromium, hosting
from PIL import Image, ImageCms

import bhtrace
from bhtrace.physics.lensing.tracks import star_tracks

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

SIZE = (160, 90)
HIDDEN = {"all extensions": [], "as on iOS": ["EXT_float_blend", "OES_texture_float_linear"]}
# Without --thorough. Between them these have a sky, stars, a thin disk, bloom and a body.
FEW = ("classroom", "dropped-probe", "gargantua", "grid")

NEW_CONTEXT = """
const [hidden] = arguments;
bhtrace.webgl?.gl.getExtension("WEBGL_lose_context").loseContext();
const gl = document.createElement("canvas").getContext("webgl2");
const getExtension = gl.getExtension.bind(gl);
gl.getExtension = (name) => (hidden.includes(name) ? null : getExtension(name));

// Chromium blends 32-bit floats without being asked for the extension, so iOS's refusal is imitated.
for (const name of hidden.includes("EXT_float_blend") ? ["drawArrays", "drawElements"] : []) {
  const draw = gl[name].bind(gl);
  gl[name] = (...values) => {
    const blending = gl.isEnabled(gl.BLEND) && gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
    const attachment = [gl.DRAW_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.FRAMEBUFFER_ATTACHMENT_RED_SIZE];
    const bits = blending && gl.getFramebufferAttachmentParameter(...attachment);
    if (bits === 32) console.error("32-bit floats were blended");
    else draw(...values);
  };
}
bhtrace.webgl = new (await import("./webgl.js")).WebGl(gl);
return [bhtrace.webgl.floatBlending, bhtrace.webgl.floatFiltering];
"""
NEW_RENDERER = """
import base64, bhtrace
from bhtrace.viewer.frame.warmup import run_for
from bhtrace.web.device import WebGlDevice
from bhtrace.web.downloads import SiteFiles, contents

renderer = bhtrace.Renderer(device=WebGlDevice(webgl))

def picture(name, size):
    "It is None until the scene's files have come, and its pictures have been decoded."
    scene = contents().scene(name)
    if run_for(SiteFiles().fetch(scene), 0.0) and run_for(renderer.prepare(scene), 0.5):
        return base64.b64encode(renderer.render(scene, size).tobytes()).decode()
"""
READ_PICTURE = """
import contextlib, pathlib
from bhtrace.assets.images.pictures import read_picture
from bhtrace.errors import NotReadyError

def light(path):
    with contextlib.suppress(NotReadyError):
        return read_picture(pathlib.Path(path)).light().tolist()
"""


def pytest_generate_tests(metafunc):
    if "preset" in metafunc.fixturenames:
        presets = bhtrace.presets() if metafunc.config.getoption("--thorough") else FEW
        metafunc.parametrize("preset", sorted(presets, key=by_sky))


def by_sky(preset):
    """A renderer keeps two skies, and is slow to make one. In this order it makes each only once."""
    scene = bhtrace.load_scene(preset)
    return scene.sky.image == "starmap", scene.hole.kind != "wormhole", scene.sky.image


@pytest.fixture(scope="module")
def python_page():
    with hosting(built_site(*TEST_SITE)) as host, chromium() as browser:
        browser.open_python(host)
        yield browser


@pytest.fixture(scope="module", params=HIDDEN)
def page(request, python_page):
    hidden = HIDDEN[request.param]
    assert python_page.script(NEW_CONTEXT, hidden) == [not hidden] * 2
    python_page.python(NEW_RENDERER)
    return python_page


@pytest.fixture(scope="module")
def desktop_pictures():
    return {}


def test_a_preset_in_chromium_matches_the_desktop(page, renderer, desktop_pictures, preset, tmp_path):
    if preset not in desktop_pictures:
        desktop_pictures[preset] = renderer.render(bhtrace.load_scene(preset), SIZE)
    expected = desktop_pictures[preset]
    data = base64.b64decode(page.until(lambda: page.python(f"picture({preset!r}, {SIZE})"), "the picture is drawn"))
    found = np.frombuffer(data, np.uint8).reshape(expected.shape)
    assert (page.script("return bhtrace.webgl.gl.getError()"), page.errors()) == (0, [])

    Image.fromarray(np.hstack([expected, found])).save(saved := tmp_path / "desktop-and-browser.png")
    psnr = 10 * np.log10(255**2 / max(np.mean((found.astype(float) - expected) ** 2), 1e-10))
    assert psnr >= 40, f"see {saved}"


def test_a_stars_tracks_are_the_desktops_though_a_browsers_whole_numbers_have_32_bits(page, renderer):
    wanted = star_tracks(bhtrace.load_scene("grid", {"camera.r": 200}), renderer.trace, [0.13], 256)
    found = page.python(
        "from bhtrace.physics.lensing.tracks import star_tracks\n"
        "tracks = star_tracks(bhtrace.load_scene('grid', {'camera.r': 200}), renderer.trace, [0.13], 256)\n"
        "[track.looks.mean(axis=0).tolist() for track in tracks]"
    )
    assert np.allclose(found, [track.looks.mean(axis=0) for track in wanted], atol=1e-3)


@pytest.mark.parametrize("name", ["profile.jpg", "plain.png", "deep.png"])
def test_the_browser_decodes_a_gray_to_its_known_light(python_page, name, tmp_path):
    gray = Image.new("RGB", (8, 8), (128, 128, 128))
    gray.save(tmp_path / "profile.jpg", icc_profile=ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    gray.save(tmp_path / "plain.png")
    Image.fromarray(np.full((8, 8), 128 * 257, np.uint16)).save(tmp_path / "deep.png")
    python_page.python(f"{READ_PICTURE}pathlib.Path('/tmp/{name}').write_bytes({(tmp_path / name).read_bytes()!r})")
    light = python_page.until(lambda: python_page.python(f"light('/tmp/{name}')"), "the picture is decoded")
    assert np.allclose(light, (0.2159, 0.2159, 0.2159, 1), atol=1e-4)
