"""Point stars on rendered radiance, against the float64 tracer and the textbook's integrals."""

import numpy as np
import pytest
from pictures import averaged_down
from probes import probe
from scipy import integrate, ndimage, optimize

from bhtrace import load_scene
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.stars.index import index_stars, longitudes
from bhtrace.gpu.arrays import upload_array
from bhtrace.physics import blackbody, reference
from bhtrace.physics.camera.view import pixel_looks, sky_turn

SIZE = 640, 360
FLAT = {"hole.lensing": False, "camera.r": 10000, "camera.motion": "hover"}


def direction(ra, dec):
    ra, dec = np.radians(ra), np.radians(dec)
    return np.array([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)])


@pytest.fixture
def starry(tmp_path):
    """A scene with a star of magnitude 2 in one direction, and perhaps some far too faint to see."""

    def make(star, settings, unseen=0):
        stars = np.vstack([star, np.random.default_rng(0).normal(size=(unseen, 3))])
        ra = np.degrees(np.arctan2(stars[:, 1], stars[:, 0])) % 360
        dec = np.degrees(np.arctan2(stars[:, 2], np.hypot(stars[:, 0], stars[:, 1])))
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        rows = [f"{ra[k]:.9f},{dec[k]:.9f},{25 if k else 2},0.6" for k in range(len(stars))]
        path.write_text("\n".join(["ra,dec,mag,bv", *rows]))
        return load_scene(None, {"sky.image": "none", "sky.stars": path, "stars.ra_unit": "degrees", **settings})

    return make


@pytest.fixture
def unlensed(starry, renderer):
    return renderer.radiance(starry(direction(170, 5), FLAT), SIZE).sum(axis=(0, 1), dtype=float)


def spot(light, near, reach=5):
    """The summed light around a place, and its centroid."""
    x, y = np.floor(near).astype(int)
    window = light[y - reach : y + reach + 1, x - reach : x + reach + 1].astype(float)
    row, column = ndimage.center_of_mass(window[..., 1])
    return window.sum(axis=(0, 1)), np.array([x + column, y + row]) - reach + 0.5


def traced(scene, pixel, size=SIZE):
    """The sky direction at a place in the picture, its signed magnification, and its shift."""
    looks = pixel_looks(scene, size, np.add(pixel, 0.01 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])))
    rays = reference.trace(scene, looks)
    seen, sky = (np.cross(each[1] - each[2], each[3] - each[4]) @ each[0] for each in (looks, rays.sky))
    return rays.sky[0], seen / sky, rays.shift[0]


CASES = [
    ({"camera.r": 20}, (530.3, 101.7), 1),
    ({"camera.r": 20}, (236.4, 233.1), -1),
    ({"hole.spin": 0.999, "camera.r": 20, "camera.theta": 70}, (101.2, 95.6), 1),
    ({"hole.spin": 0.999, "camera.r": 20, "camera.theta": 70}, (438.8, 141.3), -1),
    ({"hole.spin": 0.999, "camera.r": 5, "camera.motion": "orbit"}, (60.5, 100.5), 1),
    ({"hole.spin": 0.999, "camera.r": 5, "camera.motion": "orbit"}, (262.1, 250.9), -1),
    ({"camera.r": 1000, "camera.fov": 12}, (410.6, 171.2), -1),
]


@pytest.mark.parametrize(("settings", "pixel", "parity"), CASES)
def test_flux_and_place_of_primary_and_secondary_images(each_renderer, starry, unlensed, settings, pixel, parity):
    star, magnification, _ = traced(load_scene(None, settings), pixel)
    flux, centroid = spot(each_renderer.radiance(starry(star, settings), SIZE), pixel)
    assert np.sign(magnification) == parity
    assert flux / unlensed == pytest.approx(abs(magnification), rel=0.02)
    assert np.hypot(*(centroid - pixel)) < 0.15


def test_magnification_without_spin_follows_the_deflection_integral(renderer, starry, unlensed):
    r = 20.0

    def swept(alpha):
        """The angle around the hole from the camera to the sky, for a look `alpha` from the hole."""
        b = r * np.sin(alpha) / np.sqrt(1 - 2 / r)
        turn = optimize.brentq(lambda u: 1 / b**2 - u * u + 2 * u**3, 0, 1 / 3)

        def rate(x):  # with u = turn - x^2
            u = turn - x * x
            return 2 / np.sqrt(turn + u - 2 * (turn * turn + turn * u + u * u))

        return sum(integrate.quad(rate, 0, np.sqrt(turn - end))[0] for end in (0, 1 / r))

    light = renderer.radiance(starry(direction(155, 0), {"camera.r": r}), SIZE)
    for side, angle in (1, 155), (-1, 205):
        alpha = optimize.brentq(lambda alpha, angle=angle: swept(alpha) - np.radians(angle), 0.26, 1)
        slope = (swept(alpha + 1e-5) - swept(alpha - 1e-5)) / 2e-5
        pixel = 320 * (1 + side * np.tan(alpha)), 180
        flux, centroid = spot(light, pixel)
        assert flux / unlensed == pytest.approx(abs(np.sin(alpha) / np.sin(np.radians(angle)) / slope), rel=0.02)
        assert np.hypot(*(centroid - pixel)) < 0.15


@pytest.mark.parametrize(("settings", "pixel", "parity"), CASES[:6])
def test_flux_holds_while_an_image_slides_over_pixels_and_cells(renderer, starry, settings, pixel, parity):
    """Turning the camera moves the image, and the mesh's levels under it, but cannot change its magnification."""
    scene = starry(traced(load_scene(None, settings), pixel)[0], settings)
    look, fluxes = pixel_looks(scene, SIZE, np.array(pixel)), []
    for turn in np.linspace(0, 1, 30):
        turned = scene.updated({"camera.yaw": -4 * turn, "camera.pitch": 3 * turn})
        place = optimize.least_squares(lambda at, s=turned: 1e3 * (pixel_looks(s, SIZE, at) - look), pixel).x
        fluxes.append(spot(renderer.radiance(turned, SIZE), place)[0][1])
    assert np.ptp(fluxes) < 0.01 * np.mean(fluxes)


@pytest.mark.parametrize("corner", [(512, 116), (256, 244), (224, 180)])
def test_flux_holds_where_cells_meet(renderer, starry, unlensed, corner):
    for offset in np.linspace(-0.7, 0.7, 7):
        pixel = corner[0] + offset, corner[1] + offset / 2
        star, magnification, _ = traced(load_scene(), pixel)
        flux = spot(renderer.radiance(starry(star, {}), SIZE), pixel)[0]
        assert flux / unlensed == pytest.approx(abs(magnification), rel=0.005)


def test_flux_holds_across_the_seams_and_poles_of_the_index(renderer, starry):
    """The sky is turned, and the star turned back, so that the same image comes from all over the catalog."""
    pixel = 236.4, 233.1
    star = traced(load_scene(), pixel)[0]
    ra, dec = np.degrees([np.arctan2(star[1], star[0]), np.arcsin(star[2])])
    scene = load_scene(None, {"camera.phi": -ra})  # puts the star at right ascension 0
    turns = [(0, 0, z) for z in (-0.01, 0, 0.01, 90)] + [(0, y - dec, 0) for y in (30, 89.9, 90, 90.1, -90, -89)]
    fluxes = []
    for rotation in turns:
        settings = {"camera.phi": -ra, "sky.rotation": np.negative(rotation)}
        placed = sky_turn(scene.updated(settings)) @ direction(0, dec)
        fluxes.append(spot(renderer.radiance(starry(placed, settings, unseen=500), SIZE), pixel)[0][1])
    assert np.ptp(fluxes) < 0.01 * np.mean(fluxes)


@pytest.mark.parametrize("spin", [0, 0.999])
def test_a_star_exactly_behind_the_hole_stays_finite(renderer, starry, unlensed, spin):
    light = renderer.radiance(starry([0, 0, -1], {"hole.spin": spin, "camera.theta": 0, "camera.r": 50}), SIZE)
    assert 10 < light[..., 1].sum() / unlensed[1] < 1e5


def test_three_images_between_the_first_two_critical_curves(renderer, starry):
    """James et al. (2015), 3.4.2, for a star inside the primary caustic, whose cusps are at 140.5 and 142.8 degrees.

    Images are mirrored between those two curves, and unmirrored on either side.
    """
    size, star = (1200, 1600), direction(140.6, 0)
    settings = {"hole.spin": 0.999, "camera.r": 2.6, "camera.motion": "orbit", "camera.yaw": -15, "camera.fov": 100}
    scene = starry(star, settings)
    light = renderer.radiance(scene, size)[..., 1]
    labels, count = ndimage.label(light > 1e-3)
    places = [np.add(place[::-1], 0.5) for place in ndimage.center_of_mass(light, labels, range(1, count + 1))]
    images = [traced(scene, place, size) for place in places]
    assert all(sky @ star > np.cos(0.01) for sky, _, _ in images)
    between = [place for place, (_, magnification, _) in zip(places, images, strict=True) if magnification < 0]
    assert len(between) == 3
    assert sum(y for _, y in between) == pytest.approx(3 * 800, abs=1)  # one in the equator, and a pair about it


def facing(ra, dec, fov):
    """With the celestial north up, and the small black ball far off to one side."""
    return FLAT | {"camera.phi": ra - 90, "camera.yaw": 90, "camera.pitch": dec, "camera.fov": fov}


def test_orion_is_in_place_and_unmirrored(renderer):
    scene = load_scene(None, {"sky.image": "none", "sky.stars": "hipparcos", **facing(84, 0, 45)})
    light = renderer.radiance(scene, SIZE)

    def seen(ra, dec):
        x, y = -np.tan(np.radians(ra - 84)), -np.tan(np.radians(dec)) / np.cos(np.radians(ra - 84))  # east is left
        pixel = (320, 180) + np.array([x, y]) * 320 / np.tan(np.radians(22.5))
        flux, centroid = spot(light, pixel, 2)
        assert np.hypot(*(centroid - pixel)) < 0.2
        return flux

    betelgeuse, rigel, bellatrix = seen(88.793, 7.407), seen(78.634, -8.202), seen(81.283, 6.350)
    assert betelgeuse[0] > 2 * betelgeuse[2]
    assert rigel[2] > rigel[0]
    assert rigel @ blackbody.LUMINANCE / (bellatrix @ blackbody.LUMINANCE) == pytest.approx(
        10 ** (0.4 * 1.46), rel=0.05
    )


def test_a_panoramas_glow_is_smooth_and_is_not_darker_at_its_poles(renderer):
    values = {"camera.projection": "equirect", "camera.r": 1000, "hole.lensing": False, "sky.image": "none"}
    scene = load_scene(None, values | {"sky.stars": "hipparcos", "stars.brightness": 30})
    turned = scene.updated({"camera.pitch": 90})  # This brings the sky's pole to the middle of the picture.
    upright, sideways = (renderer.radiance(each, (512, 256)).mean(axis=2) for each in (scene, turned))
    y, x = np.mgrid[-127.5:128, -255.5:256]
    for row in 3, 7, 14:  # 2.5, 5 and 10 degrees from the pole
        around_pole = sideways[abs(np.hypot(x, y) - row - 0.5) < 1]
        assert np.quantile(upright[row], 0.2) == pytest.approx(np.quantile(around_pole, 0.2), rel=0.1)
    # Interpolating across cells would put all the glow's curvature on their borders, which are 32 pixels apart.
    bend = np.median(abs(np.diff(upright, 2, axis=1))[64:192], axis=0)
    assert np.median(bend[30::32]) < 2 * np.median(bend)


def test_the_milky_way_is_brightest_in_sagittarius_and_follows_the_stars(renderer):
    def glow(ra, dec, **sky):
        scene = load_scene(None, facing(ra, dec, 14) | {f"sky.{key}": value for key, value in sky.items()})
        return renderer.radiance(scene, (64, 64)).mean()

    center, plane, poles = (270, -29), [(300, 35), (10, 62), (86, 29), (120, -30)], [(193, 27), (13, -27)]
    assert glow(*center, image="starmap") > 1.5 * max(glow(*place, image="starmap") for place in plane)
    catalog = read_catalog("hipparcos")
    kaus = next(rank for rank, name in catalog.names.items() if name == "Kaus Australis")
    assert catalog.directions[kaus] @ direction(266.4, -29.0) > np.cos(np.radians(10))
    stars = {"image": "none", "stars": "hipparcos"}
    assert glow(*center, **stars) > 1.5 * max(glow(*place, **stars) for place in poles)


@pytest.mark.parametrize("shift", ["color", "full"])
def test_a_shifted_star_is_a_blackbody_at_the_shifted_temperature(renderer, starry, unlensed, shift):
    settings, pixel, _ = CASES[4]
    star, magnification, g = traced(load_scene(None, settings), pixel)
    scene = starry(star, settings | {"light.shift": shift})
    kelvin = read_catalog(scene.sky.stars, "degrees").kelvin[0]
    ratio = blackbody.radiance(g * kelvin) / blackbody.radiance(kelvin)
    if shift == "color":
        ratio *= unlensed @ blackbody.LUMINANCE / (unlensed * ratio @ blackbody.LUMINANCE)
    assert spot(renderer.radiance(scene, SIZE), pixel)[0] / unlensed == pytest.approx(magnification * ratio, rel=0.02)


def test_the_disk_and_the_ball_hide_stars(renderer, starry):
    disk = {"camera.r": 40, "camera.theta": 30, "disk.model": "swatches", "disk.brightness": 0}
    pixel = 430, 180
    scene = starry(traced(load_scene(None, disk), pixel)[0], disk)
    assert spot(renderer.radiance(scene.updated({"disk.model": "none"}), SIZE), pixel)[0][1] > 1
    assert not renderer.radiance(scene, SIZE)[175:185, 425:435].any()
    assert not renderer.radiance(starry(direction(181, 1), {"hole.lensing": False}), SIZE).any()


@pytest.mark.parametrize(
    "settings", [{"stars.spikes": 1, "stars.brightness": 8}, {"stars.size": 4}, {"camera.fov": 30}]
)
def test_a_stars_light_does_not_depend_on_its_look_or_the_lens(renderer, starry, unlensed, settings):
    scene = starry(direction(170, 5), FLAT | settings)
    assert renderer.radiance(scene, SIZE).sum(axis=(0, 1)) / scene.stars.brightness == pytest.approx(unlensed, rel=0.01)


def test_spots_and_glow_add_up_alike_at_any_resolution(renderer):
    """A small picture leaves most stars to the glow, and an exact large one hardly any."""
    scene = load_scene(None, {"sky.image": "none", "sky.stars": "hipparcos", **facing(280, -10, 100)})
    small = averaged_down(renderer.radiance(scene, (160, 80)), 40)
    large = averaged_down(renderer.radiance(scene, (1280, 640), "exact"), 320)
    assert small.mean() == pytest.approx(large.mean(), rel=0.03)
    assert small == pytest.approx(large, rel=0.15)


def test_the_ring_keeps_the_light_of_its_crowded_images(renderer, tmp_path):
    """Lensing keeps surface brightness, so an even sky of faint stars is as bright right up to the shadow."""
    index = np.arange(60000)
    order = np.random.default_rng(0).permutation(index)
    stars = np.stack([index * 137.507764 % 360, np.degrees(np.arcsin((index + 0.5) / 30000 - 1)), 8 + order / 6e4], 1)
    np.savetxt(tmp_path / "even.csv", stars, delimiter=",", header="ra,dec,mag", comments="")
    scene = load_scene(
        None, {"sky.image": "none", "sky.stars": tmp_path / "even.csv", "camera.r": 60, "camera.fov": 30}
    )
    light = renderer.radiance(scene, SIZE)[..., 1]
    outside = ndimage.distance_transform_edt(np.isfinite(renderer.lens_map(scene, SIZE)[..., 0]))
    rings = [light[(outside > near) & (outside <= far)].mean() for near, far in [(1, 4), (4, 10), (10, 30), (30, 70)]]
    assert rings == pytest.approx([np.mean(rings)] * 4, rel=0.1)


@pytest.mark.parametrize("shutter", [1.0, 5.0])
def test_a_trail_joins_the_images_at_the_shutters_opening_and_closing(renderer, starry, shutter):
    settings, pixel = {"camera.r": 20, "camera.motion": "orbit"}, (560.0, 120.0)
    scene = starry(traced(load_scene(None, settings), pixel)[0], settings)
    window = np.s_[80:160, 520:600, 1]
    angles = np.degrees(20**-1.5) * shutter * ((np.arange(40) + 0.5) / 40 - 0.5)
    stack = np.mean([renderer.radiance(scene.updated({"camera.phi": phi}), SIZE)[window] for phi in angles], axis=0)
    trail = renderer.radiance(scene.updated({"stars.shutter": shutter}), SIZE)[window]
    assert trail.sum() == pytest.approx(stack.sum(), rel=0.01)
    assert np.abs(trail - stack).sum() < 0.1 * stack.sum()
    assert trail.max() < 0.7 * renderer.radiance(scene, SIZE)[window].max()


# A row for each box, with one of its runs in each texel.
RUNS = """
#include "shade/stars/index.glsl"
uniform sampler2D boxes;  // the least and greatest z, and the western and eastern longitude in radians
uniform sampler2D limits;
out vec4 run;
void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    vec4 sides = array_item(boxes, texel.y);
    vec2 x = cos(sides.zw), y = sin(sides.zw);
    Box box = Box(sides.xy, vec2(diamond_longitude(vec2(x.x, y.x)), diamond_longitude(vec2(x.y, y.y))));
    ivec2 bands = bands_of(box, array_item(limits, texel.y).x);
    int band = bands.x + texel.x / runs_in_a_band(box);
    bool wrapped_part = texel.x % runs_in_a_band(box) == 1;
    run = band > bands.y ? vec4(0.0) : vec4(run_in(band, box, wrapped_part), 0.0, 0.0);
}"""


def stars_in(device, stars, boxes, limits):
    """The box and the star's rank for each entry that the shaders' own search of the index finds."""
    index, sides = index_stars(stars), np.hstack([boxes[:, :2], 2 * np.pi * (boxes[:, 2:].cumsum(axis=1) % 1)])
    arrays = {
        "index_entries": np.column_stack([stars[index.ranks], index.ranks]),
        "index_bands": index.bands,
        "boxes": sides,
    }
    arrays["limits"] = np.tile(limits[:, None], 4)
    with device.active():
        uniforms = {name: upload_array(device, items) for name, items in arrays.items()}
        runs = probe(device, RUNS, (64, len(boxes)), uniforms)[..., :2].astype(int)
    assert not runs[:, -1].any()  # Every run had a texel.
    ranks = index.ranks
    return [(box, rank) for box, row in enumerate(runs) for first, end in row for rank in ranks[first:end]]


@pytest.mark.parametrize("spread", [0.01, 100])
def test_the_index_misses_no_star(renderer, spread):
    rng = np.random.default_rng(1)
    stars = rng.normal((1, 0, 0.3), spread, (5000, 3))
    stars = (stars / np.linalg.norm(stars, axis=1, keepdims=True)).astype("f4")
    z, turns = stars[:, 2], longitudes(stars)
    sides = rng.random((200, 2)) * min(spread, 1)
    boxes = np.stack(
        [z[:200] - sides[:, 0], z[:200] + sides[:, 0], (turns[:200] - sides[:, 1] / 2) % 1, sides[:, 1]], 1
    )
    limits = 2 ** rng.uniform(3, 14, 200)
    inside = (z >= boxes[:, :1]) & (z <= boxes[:, 1:2]) & ((turns - boxes[:, 2:3]) % 1 < boxes[:, 3:])
    expected = set(zip(*np.nonzero(inside & (np.arange(5000) < limits[:, None])), strict=True))
    found = stars_in(renderer.device, stars, boxes, limits)
    assert expected <= set(found)
    assert len(set(found)) == len(found) < 2 * len(expected)
