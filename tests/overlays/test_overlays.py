"""The overlays: their physics against published and independent answers, and what they draw."""

import math
import subprocess
import sys
from contextlib import closing
from itertools import combinations

import numpy as np
import pytest
from imgui_bundle import imgui
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.spatial import KDTree

import bhtrace
from bhtrace import load_scene
from bhtrace.lessons.files import Caption
from bhtrace.overlays import annotator
from bhtrace.overlays import drawing as overlays
from bhtrace.overlays.annotator import Annotator, has_marks
from bhtrace.overlays.cards.layout import arranged
from bhtrace.overlays.cards.quantities import Unit
from bhtrace.overlays.cards.units import units_card
from bhtrace.overlays.drawing import Overlays, picked
from bhtrace.overlays.gui.backend import Gui
from bhtrace.overlays.gui.pen import WHITE, YELLOW, Pen, runs
from bhtrace.overlays.marks.star import chosen_stars
from bhtrace.physics import reference
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import azimuth_turn, look_pixels, pixel_looks
from bhtrace.physics.lensing.critical import critical_curves, extent
from bhtrace.physics.lensing.polar_grid import PolarGrid
from bhtrace.physics.lensing.tracks import star_tracks
from bhtrace.physics.paths.light import follow
from bhtrace.physics.spacetimes import kerr
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.web.page_view import card_rows

SIZE = (640, 360)
JAMES = {"hole.spin": 0.999, "camera.r": 6.03, "camera.motion": "orbit"}
EVERYTHING = {f"overlay.{name}": True for name in ("outline", "critical", "rays", "units")}
EVERYTHING |= {"overlay.split": 0.3, "overlay.false_color": "shift", "overlay.star": "170,5"}
CAMERAS = {
    "far": {"camera.r": 300, "camera.theta": 80, "hole.spin": 0.6},
    "no spin": {"camera.r": 8, "camera.theta": 60, "camera.phi": 40},
    "orbit": JAMES,
    "axis": {"camera.r": 6, "camera.theta": 0, "hole.spin": -0.9},
    "ergosphere": {"camera.r": 1.7, "camera.theta": 70, "hole.spin": 0.9},
    "fast": {"camera.motion": "custom", "camera.velocity": [0, 0.3, 0.9], "camera.theta": 75, "hole.spin": 0.5},
    "on the horizon": {"camera.r": 2, "camera.theta": 50, "camera.motion": "fall"},
    "inside": {"camera.r": 1, "camera.theta": 60, "hole.spin": 0.9, "camera.motion": "fall", "camera.energy": 0.5},
    "flat": {"camera.r": 5, "camera.theta": 70, "hole.spin": 0.9, "hole.lensing": False},
}


def scene_with(settings):
    return load_scene(None, {"sky.image": "none", **settings})


def marks(renderer, scene, size=SIZE, caption=None):
    return Annotator(renderer).annotate(np.zeros((size[1], size[0], 3), np.uint8), scene, caption)


def pixels_of(picture, color):
    return np.argwhere(abs(picture - 255 * np.array(color[:3])).max(axis=2) < 50)[:, ::-1] + 0.5


@pytest.fixture
def gui(renderer):
    renderer.render(scene_with({}), (8, 8))
    with closing(Gui(renderer.device)) as made:
        yield made


@pytest.mark.parametrize("count", [64, 256])
def test_the_caustics_are_those_of_james_et_al(each_renderer, count):
    primary, secondary, _ = critical_curves(scene_with(JAMES), each_renderer.trace, count)
    assert extent(primary.caustic) == pytest.approx((0.45, 0.45), rel=0.1)
    assert extent(secondary.caustic) == pytest.approx((263, 72), rel=0.02)


# From afar the ring is so weakly bent that the shaders' error, about 1e-4 radians, is a larger share of it.
@pytest.mark.parametrize(("r", "share"), [(5, 2e-4), (20, 2e-4), (5000, 2e-3)])
def test_without_spin_the_curves_are_rings_of_half_and_whole_turns(renderer, r, share):
    def excess(b, turns):
        turn = brentq(lambda u: 1 - (b * u) ** 2 * (1 - 2 * u), 0, 1 / 3)
        legs = (quad(lambda u: b / math.sqrt(abs(1 - (b * u) ** 2 * (1 - 2 * u))), end, turn)[0] for end in (0, 1 / r))
        return sum(legs) - turns * math.pi

    widest = r / math.sqrt(1 - 2 / r)
    for turns, curve in enumerate(critical_curves(scene_with({"camera.r": r}), renderer.trace), 1):
        b = widest * np.hypot(*curve.looks[:, 1:].T)
        assert b == pytest.approx(brentq(excess, 5.197, 0.999 * widest, (turns,)), rel=share)
        assert curve.caustic == pytest.approx(np.tile([(-1) ** turns, 0, 0], (len(b), 1)), abs=1e-3)


@pytest.mark.parametrize("name", [name for name in CAMERAS if name != "flat"])
def test_each_camera_sees_its_caustics_along_its_critical_curves(renderer, name):
    scene = scene_with(CAMERAS[name])
    # Rounding a look to float32 moves its sky further at each curve, and at the third it is the main error.
    for curve, error in zip(critical_curves(scene, renderer.trace), (5e-3, 5e-3, 2e-2), strict=True):
        assert renderer.trace(scene, curve.looks).sky == pytest.approx(curve.caustic @ azimuth_turn(scene).T, abs=error)


def test_a_stars_images_stay_on_their_tracks_as_the_camera_circles(renderer):
    scene, star = scene_with({"hole.spin": 0.9, "camera.r": 10, "camera.theta": 75}), np.array([-0.96, 0, 0.28])
    tracks = [look_pixels(scene, SIZE, track.looks) for track in star_tracks(scene, renderer.trace, [star[2]])]
    dense = np.concatenate([np.linspace(track[:-1], track[1:], 20).reshape(-1, 2) for track in tracks])
    tree = KDTree(dense[np.isfinite(dense[:, 0])])
    images = [renderer.images(scene.updated({"camera.phi": phi}), SIZE, [star]).pixel for phi in range(0, 360, 30)]
    assert len(np.concatenate(images)) >= 12
    assert tree.query(np.concatenate(images))[0].max() < 1


@pytest.mark.parametrize("name", CAMERAS)
def test_a_path_ends_where_the_shaders_ray_does(renderer, name):
    scene, disk = scene_with({"disk.model": "swatches", "disk.inner": 3.0, "disk.outer": 9, **CAMERAS[name]}), (3, 9)
    looks = np.random.default_rng(6).normal(size=(40, 3))
    looks[:30] += shadow.center(observer_of(scene)) / PolarGrid(observer_of(scene), 4).radii.max()
    looks /= np.linalg.norm(looks, axis=1, keepdims=True)
    rays, observer = renderer.trace(scene, looks), observer_of(scene)
    sources = set()
    for look, sky, r in zip(looks, rays.sky, rays.disk_r[:, 0], strict=True):
        bare, path = follow(observer, look), follow(observer, look, disk)
        assert bare.source == ("sky" if np.isfinite(sky[0]) else "hole")
        assert path.source == ("disk" if np.isfinite(r) else bare.source)
        if bare.source == "sky":
            assert azimuth_turn(scene) @ bare.directions[-1] == pytest.approx(sky, abs=5e-3)
        if path.source == "disk":
            assert 1 / path.u[-1] == pytest.approx(r, rel=2e-3)
        sources.add(path.source)
    assert len(sources) > 1


def test_a_path_agrees_with_the_reference_tracer():
    scene, looks = scene_with(JAMES), np.array([[0.6, 0.8, 0], [0, 0.6, -0.8], [-0.28, 0.96, 0]])
    ends = [azimuth_turn(scene) @ follow(observer_of(scene), look, step=0.08).directions[-1] for look in looks]
    assert np.array(ends) == pytest.approx(reference.trace(scene, looks).sky, abs=1e-4)


@pytest.mark.parametrize(("lensing", "b", "bending"), [(True, 6, 2 * 2.430490 - math.pi), (False, 6, 0)])
def test_bending_and_turns_from_afar(lensing, b, bending):
    observer, sin = observer_of(scene_with({"camera.r": 10000, "hole.lensing": lensing})), b / 10000
    sin *= math.sqrt(1 - 2 / 10000) if lensing else 1
    path = follow(observer, np.array([-math.sqrt(1 - sin * sin), sin, 0]))
    assert path.bending == pytest.approx(math.degrees(bending), abs=0.05)
    assert path.turns == pytest.approx((math.pi + bending) / math.tau, abs=1e-3)


@pytest.mark.parametrize("a", [0, 0.5, -0.9])
def test_the_photon_shell_spans_the_circular_orbits_and_closes_at_the_pole(a):
    inner, outer = Kerr(a).photon_shell(np.array([0.0, 1.0]))
    polar = np.roots([1, -3, a * a, a * a]).real.max()
    assert inner == pytest.approx([kerr.photon_orbit(abs(a)), polar], abs=1e-3)
    assert outer == pytest.approx([kerr.photon_orbit(-abs(a)), polar], abs=1e-3)


def test_the_outline_is_drawn_on_the_rendered_shadows_edge(renderer):
    scene = scene_with({"hole.spin": 0.9, "camera.r": 15, "camera.yaw": 8, "overlay.outline": True})
    dark = np.isnan(renderer.lens_map(scene, (1280, 720))[..., 0])
    edge = np.argwhere((dark != np.roll(dark, 1, 0)) | (dark != np.roll(dark, 1, 1)))[:, ::-1] + 0.25
    drawn = pixels_of(marks(renderer, scene, (1280, 720))[:, :880], WHITE)
    assert KDTree(edge).query(drawn)[0].max() < 2.5
    assert KDTree(drawn).query(edge)[0].max() < 7  # half a gap between dashes


@pytest.mark.parametrize(
    ("projection", "stereo"), [("pinhole", "side-by-side"), ("equirect", "top-bottom"), ("fisheye", "side-by-side")]
)
def test_each_eye_has_the_outline_on_its_own_shadow(renderer, monkeypatch, projection, stereo):
    monkeypatch.setattr(overlays, "draw_cards", lambda *arguments: [])
    lens = {"camera.projection": projection, "camera.stereo": stereo, "camera.tilt": 25, "camera.depth": 0.1}
    scene = scene_with({"sky.image": "grid", "camera.r": 12, "overlay.outline": True, **lens})
    dark = renderer.render(scene, SIZE).max(axis=2) < 8
    edge = np.argwhere((dark != np.roll(dark, 1, 0)) | (dark != np.roll(dark, 1, 1)))[:, ::-1] + 0.25
    drawn = np.argwhere(marks(renderer, scene).max(axis=2) > 128)[:, ::-1] + 0.5
    assert KDTree(edge).query(drawn)[0].max() < 2.5
    axis = int(stereo == "top-bottom")
    assert 0.4 < (drawn[:, axis] < SIZE[axis] / 2).mean() < 0.6


def test_a_click_in_either_eye_picks_the_same_ray_and_one_beside_a_dome_none():
    scene = scene_with({"camera.projection": "fisheye", "camera.stereo": "side-by-side", "camera.tilt": 30})
    left, right, corner, above = (
        picked(scene, (400, 200), at, (0, 50)) for at in [(60, 99), (260, 99), (5, 55), (99, 9)]
    )
    assert left == right and corner == above == scene
    assert left.overlay.ray == pytest.approx(pixel_looks(scene, (200, 200), np.array([60, 49])))


def test_a_named_star_is_ringed_where_it_is_rendered(renderer):
    looking = {"camera.phi": 101.3 - 180 + 15, "camera.theta": 73, "camera.r": 40, "camera.fov": 120}
    scene = scene_with({"sky.stars": "hipparcos", "overlay.star": " sirius", **looking})
    brightest = np.unravel_index(renderer.radiance(scene, (1280, 720))[..., 1].argmax(), (720, 1280))[::-1]
    around = np.add(brightest, 0.5) + 0.42 * 22 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    assert KDTree(pixels_of(marks(renderer, scene, (1280, 720)), YELLOW)).query(around)[0].max() < 2


@pytest.mark.parametrize("name", ["Nobody", "1,2,3", "nan,0", "inf,0", "10,91", ",", "%s##" * 50])
def test_an_unknown_star_is_only_mentioned(renderer, name):
    scene = scene_with({"overlay.star": name})
    assert len(chosen_stars(scene)) == 0
    drawn = marks(renderer, scene)
    assert drawn[:, 420:].any() and not drawn[:, :420].any()


def test_a_click_picks_the_ray_of_its_pixel():
    scene = picked(scene_with({"camera.yaw": 20}), SIZE, (100, 50))
    assert scene.overlay.rays
    assert scene.overlay.ray == pytest.approx(pixel_looks(scene, SIZE, np.array([100, 50])))


@pytest.mark.parametrize("name", CAMERAS)
def test_everything_draws_for_every_camera(renderer, gui, name):
    plain, drawer = scene_with({**EVERYTHING, **CAMERAS[name], "disk.model": "swatches"}), Overlays(renderer)
    for scene in (plain, picked(plain, SIZE, (320, 180)), picked(plain, SIZE, (20, 20))):
        for quick in (True, False):
            with gui.recording(SIZE):
                drawer.draw(scene, SIZE, (0, 0, *SIZE), 12, quick)
            assert imgui.get_draw_data().cmd_lists


@pytest.mark.parametrize("area", [(0, 0, 1024, 768), (0, 0, 1280, 720), (0, 180.5, 1024, 590), (0, 200, 600, 600)])
def test_cards_fit_their_area_and_never_overlap(renderer, gui, monkeypatch, area):
    found = []

    def arrange_only(*arguments):
        pen, boxes = arranged(*arguments)
        found.extend((pen, boxes))
        return boxes

    monkeypatch.setattr(overlays, "draw_cards", arrange_only)
    with gui.recording((1280, 768)):
        Overlays(renderer).draw(scene_with(EVERYTHING | JAMES), (1280, 768), area, 23, True)
    pen, boxes = found
    assert len(boxes) == 4
    assert all(np.all(np.array(box[:2]) >= area[:2]) and np.all(np.array(box[2:]) <= area[2:]) for box in boxes)
    for one, other in combinations(boxes, 2):
        assert one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1]
    if area[1] == 0:
        assert pen.em >= 18
        assert all(box[2] < 0.35 * area[2] or box[0] > 0.65 * area[2] for box in boxes)


def test_a_view_at_rest_is_not_traced_again(renderer, gui, monkeypatch):
    tracer, trace, rays = renderer.stages.tracer, renderer.trace, []

    def counted(scene, looks):
        rays[-1] += len(looks)
        return trace(scene, looks)

    monkeypatch.setattr(renderer, "trace", counted)
    scene, drawer, passes = scene_with(EVERYTHING | {"overlay.split": 0.0}), Overlays(renderer), []
    for quick in (True, False, False, True):
        before = tracer.passes
        rays.append(0)
        with gui.recording(SIZE):
            drawer.draw(scene, SIZE, (0, 0, *SIZE), 12, quick)
        passes.append(tracer.passes - before)
    assert 0 < rays[0] < rays[1] and rays[2:] == passes[2:] == [0, 0]


def test_lines_break_at_gaps_and_jumps():
    points = np.array([(0, 0), (1, 0), (np.nan, np.nan), (2, 0), (3, 0), (9, 0), (9, 1), (11, 1), (12, 1)])
    assert [line[:, 0].tolist() for line in runs(points, (0, 0, 10, 10), 5)] == [[0, 1], [2, 3], [9, 9, 11]]


def test_more_shapes_than_sixteen_bits_can_number(renderer, gui):
    device = renderer.device
    with gui.recording((64, 8)):
        for left in [0] * 20_000 + [32]:
            Pen(10).box((left, 0, left + 16, 8), WHITE)
    with device.active():
        target = device.target((64, 8), "rgba8")
        device.clear(target)
        gui.draw(target)
        pixels = device.read(target)
    assert (pixels[4, 8::16, 0] > 200).tolist() == [True, False, True, False]


def test_annotating_leaves_the_picture_and_a_windows_gui_alone(renderer, gui):
    pixels, context = np.random.default_rng(1).integers(0, 256, (90, 161, 3), np.uint8), imgui.get_current_context()
    assert not has_marks(scene_with({"overlay.ray": [1, 0, 0]})) and has_marks(scene_with({"overlay.split": 0.5}))
    with gui.recording(SIZE):
        assert np.array_equal(Annotator(renderer).annotate(pixels, scene_with({})), pixels)
        assert imgui.get_current_context() is context


def test_a_caption_goes_at_the_bottom(renderer):
    rows = np.flatnonzero(marks(renderer, scene_with({}), caption=Caption("Light bends.")).any(axis=(1, 2)))
    assert len(rows) and rows.min() > 0.75 * SIZE[1]


def test_tiles_leave_no_seams(renderer, monkeypatch):
    whole = marks(renderer, scene_with(EVERYTHING))
    monkeypatch.setattr(annotator, "_TILE", 256)
    assert abs(marks(renderer, scene_with(EVERYTHING)).astype(int) - whole).max() <= 8


def test_annotating_needs_no_window_library():
    code = "import sys; sys.modules['glfw'] = None; import bhtrace.overlays.annotator"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_named_star_follows_an_edit_of_its_catalog(tmp_path):
    catalog = tmp_path / "stars.csv"
    for ra, direction in (90, (0, 1, 0)), (180, (-1, 0, 0)):
        catalog.write_text(f"name,ra,dec,mag,bv\nOurs,{ra},0,1,0\n")
        scene = load_scene(None, {"sky.stars": catalog, "overlay.star": "ours"})
        assert chosen_stars(scene)[0] == pytest.approx(direction, abs=1e-6)


def test_a_card_holds_quantities_that_can_be_given_as_text():
    card = units_card(bhtrace.load_scene(None, {"hole.mass": 6.5e9, "camera.r": 2, "camera.motion": "fall"}))
    (mass,), (radius,) = (row.quantities for row in card.rows[:2])
    assert mass == (6.5e9, Unit.SUNS) and radius == (pytest.approx(1.92e13, rel=1e-3), Unit.METERS)
    rows = [(row.get("label", ""), row["text"]) for row in card_rows(card.rows)]
    assert rows[1] == ("Horizon radius", "19.2 billion km (128 AU)")
    assert [text for label, text in rows if not label] == ["g is gravity on Earth.", "1 AU is from Earth to the Sun."]
