"""Users' skies: every layout of one known world must give the same view."""

import os
from itertools import pairwise

import moderngl
import numpy as np
import pytest
import tifffile
from known_sky import FLAT, GL_NAMES, SIZE, all_around, assert_shows_the_world, faces, folder_of, panorama
from picture_files import eight_bits, png16, radiance, tagged
from PIL import Image

from bhtrace import InputError, load_scene
from bhtrace.assets import cache
from bhtrace.assets.images.colors import linear
from bhtrace.assets.skies import read_sky
from bhtrace.gpu import shaders
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes import sky_maps as gpu_sky
from bhtrace.gpu.passes import sky_paint
from bhtrace.scene.files import presets

PHOTO = np.array([[[200, 30, 30], [30, 200, 30]], [[30, 30, 200], [200, 200, 30]]]).repeat(30, 0).repeat(40, 1)


def cross(upright=False, blank=0, pictures=None):
    right, left, top, bottom, front, back = pictures or faces()
    gap = np.full_like(front, blank)
    rows = [[gap, top, gap, gap], [left, front, right, back], [gap, bottom, gap, gap]]
    if upright:
        rows = [row[:3] for row in rows] + [[gap, back[::-1, ::-1], gap]]
    return np.vstack([np.hstack(row) for row in rows])


def test_a_panorama_has_its_center_at_x_and_reads_unmirrored(renderer, tmp_path):
    assert_shows_the_world(renderer, eight_bits(tmp_path / "sky.png", np.rint(255 * panorama())))
    radiance(tmp_path / "sky.hdr", linear(panorama(150)))
    assert_shows_the_world(renderer, tmp_path / "sky.hdr")


@pytest.mark.parametrize(
    "names",
    [
        GL_NAMES,
        "POSX.PNG NEGX.PNG POSY.PNG NEGY.PNG POSZ.PNG NEGZ.PNG",
        "Right.tga Left.tga Top.tga Bottom.tga Front.tga Back.tga",
        "skyRight skyLeft skyUp skyDown skyFront skyBack",
        "sky_pos_x sky_neg_x sky_pos_y sky_neg_y sky_pos_z sky_neg_z",
        "Étoile2-0 Étoile2-1 Étoile2-2 Étoile2-3 Étoile2-4 Étoile2-5",
    ],
)
def test_six_faces_in_a_folder(renderer, tmp_path, caplog, names):
    for stray in "._px.png", "readme.txt", "desktop.png":
        (tmp_path / stray).write_text("not a face")
    assert_shows_the_world(renderer, folder_of(tmp_path, names))
    assert not caplog.text


def test_a_pack_of_another_convention_is_put_right_by_its_seams(renderer, tmp_path, caplog):
    right, left, top, bottom, front, back = faces()
    pack = [left, right, np.rot90(top), np.rot90(bottom, 3), front, back]
    assert_shows_the_world(renderer, folder_of(tmp_path, "a_rt a_lf a_up a_dn a_ft a_bk", pack))
    assert "right and left swapped, the top turned by 90 degrees, the bottom turned by 270" in caplog.text


def test_faces_whose_seams_tell_nothing_are_left_as_named(tmp_path, caplog):
    rng = np.random.default_rng(4)
    for pack in (
        [np.full((8, 8, 3), rng.integers(0, 256, 3)) for _ in range(6)],
        list(rng.integers(0, 256, (6, 8, 8, 3))),
    ):
        read_sky(folder_of(tmp_path, pictures=pack), "auto")
    assert "to make the faces meet" not in caplog.text
    assert caplog.text.count("do not meet") == 1  # the plain colors; noise differs as much within a face


def test_unequal_faces_are_scaled_with_a_note(renderer, tmp_path, caplog):
    assert_shows_the_world(renderer, folder_of(tmp_path, pictures=faces(50)[:3] + faces(24)[3:]))
    assert "ny.png 24" in caplog.text


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("holiday", "has no cube faces.*px nx py"),
        ("px nx py pz nz", "no picture for the cube's face ny$"),
        ("posx negx posy negy", "face posz, negz$"),
        ("a-1 a-2 a-3 a-4 a-5", "face name-0$"),
        (f"{GL_NAMES} PY.jpg", "both PY.jpg and py.png"),
        (f"{GL_NAMES} right left top bottom front back", "both px.png and right.png"),
    ],
)
def test_a_missing_or_doubled_face_is_named(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        read_sky(folder_of(tmp_path, names, 2 * faces(2)), "auto")


def test_a_face_must_be_square(tmp_path):
    eight_bits(folder_of(tmp_path) / "nz.png", PHOTO)
    with pytest.raises(InputError, match=r"nz\.png is 80x60"):
        read_sky(tmp_path, "auto")


@pytest.mark.parametrize(
    ("upright", "blank", "name"), [(False, 0, "a.png"), (True, 255, "a.png"), (True, 128, "a.tif")]
)
def test_a_cross(renderer, tmp_path, caplog, upright, blank, name):
    assert_shows_the_world(renderer, eight_bits(tmp_path / name, cross(upright, blank)))
    assert not caplog.text


def test_a_cross_with_its_poles_in_another_column(renderer, tmp_path):
    assert_shows_the_world(renderer, eight_bits(tmp_path / "a.png", np.roll(cross(), 32, axis=1)))


def test_the_layout_is_told_from_evidence_and_doubt_gets_a_note(tmp_path, caplog):
    rng = np.random.default_rng(5)
    stars = [np.where(rng.random((64, 64, 1)) < 0.02, 200, 0).repeat(3, 2) for _ in range(6)]
    labeled, moon, banner = cross(blank=255), np.zeros((96, 128, 3)), np.zeros((96, 128, 3))
    labeled[78:81, 100:120], moon[36:60, 50:78], banner[40:56] = 0, 200, 200
    ramp, camera = np.linspace(0, 255, 128)[None, :, None] * np.ones((64, 1, 3)), {"exif": tagged(make="A phone")}
    sphere = b'<x GPano:ProjectionType="equirectangular" GPano:FullPanoWidthPixels="128" %s/>'
    whole, part = (sphere % b'GPano:CroppedAreaImageWidthPixels="%d"' % width for width in (128, 80))
    for values, options, kind, note in [
        (cross(), {}, "cube", ""),
        (cross(pictures=stars), {}, "cube", ""),
        (labeled, {}, "cube", ""),
        (PHOTO, {}, "photo", "shown as a photograph"),
        (moon, {}, "photo", "shown as a photograph"),
        (np.tile(stars[0], (3, 4, 1)), {}, "photo", "shown as a photograph"),
        (banner, {}, "photo", 'set sky.layout to "cross"'),
        (255 * panorama(), camera, "panorama", ""),
        (ramp, {}, "panorama", 'set sky.layout to "photo"'),
        (ramp, camera, "photo", 'set sky.layout to "panorama"'),
        (ramp, camera | {"xmp": whole}, "panorama", ""),
        (PHOTO, camera, "photo", ""),
        (PHOTO, {"xmp": part}, "panorama", "covers 225 by 169 degrees"),
    ]:
        caplog.clear()
        assert read_sky(eight_bits(tmp_path / "a.jpg", values, **options), "auto").kind == kind
        assert note in caplog.text and bool(note) == bool(caplog.text)


def test_the_layout_can_be_stated(renderer, tmp_path):
    busy = eight_bits(
        tmp_path / "a.png", np.where(cross() > 0, cross(), np.random.default_rng(6).integers(0, 256, (96, 128, 3)))
    )
    assert read_sky(busy, "auto").kind == "photo"
    assert_shows_the_world(renderer, busy, **{"sky.layout": "cross"})
    squeezed = eight_bits(tmp_path / "b.png", np.rint(255 * panorama()).repeat(2, 0))
    assert_shows_the_world(renderer, squeezed, **{"sky.layout": "panorama"})
    with pytest.raises(InputError, match="128x128, which is not 4 by 3"):
        read_sky(squeezed, "cross")


@pytest.fixture(scope="module")
def photo(tmp_path_factory):
    """Stored on its side, as phones do."""
    return eight_bits(tmp_path_factory.mktemp("photo") / "class.png", np.rot90(PHOTO), exif=tagged(orientation=6))


@pytest.mark.parametrize("preset", [None, *presets()])
def test_a_photograph_is_behind_the_hole_upright_unmirrored_and_unstretched(renderer, photo, preset):
    own = load_scene(preset)
    placed = {key: own.get(key) for key in ("camera.theta", "camera.phi", "camera.roll", "sky.rotation")}
    scene = load_scene(None, FLAT | placed | {"sky.image": photo, "sky.span": 2 * np.degrees(np.arctan(0.5))})
    seen = renderer.radiance(scene, (160, 120))  # the photograph fills the middle half, pixel for pixel
    rows, columns = np.ix_([1, 28, 32, 58], [1, 38, 42, 78])
    assert seen[30 + rows, 40 + columns] == pytest.approx(linear(PHOTO[rows, columns] / 255), abs=0.01)
    around = seen[[28, 91, 45, 45, 0], [60, 60, 38, 121, 0]].max(axis=1)
    assert around.min() > 0.005 and around.max() < 0.25


def test_a_photograph_can_be_fixed_to_the_sky(renderer, photo):
    scene = load_scene(None, FLAT | {"sky.image": photo})
    fixed, front = scene.updated({"sky.follow": False, "camera.phi": 90}), renderer.radiance(scene, SIZE)
    assert renderer.radiance(fixed, SIZE).max() < 0.2 < front.max()
    assert renderer.radiance(fixed.updated({"sky.rotation": (0, 0, 90)}), SIZE) == pytest.approx(front, abs=2e-3)


def test_a_photograph_leaves_the_stars_and_the_horizons_grid_in_place(renderer, photo):
    scene = load_scene(None, {"sky.stars": "hipparcos", "sky.brightness": 0, "hole.grid": True, "camera.theta": 60})
    alone = renderer.radiance(scene.updated({"sky.image": "none"}), SIZE)
    assert renderer.radiance(scene.updated({"sky.image": photo}), SIZE) == pytest.approx(alone, rel=0.01, abs=1e-5)


def test_a_sky_keeps_16_bits_and_very_bright_light(renderer, tmp_path):
    png16(tmp_path / "dim.png", np.full((8, 16, 3), [100, 130, 160]))
    seen = renderer.radiance(all_around(tmp_path / "dim.png"), SIZE)
    assert seen[5, 5] == pytest.approx(linear(np.array([100, 130, 160]) / 65535), rel=0.003)
    tifffile.imwrite(tmp_path / "sun.tif", np.full((8, 16, 3), [4e12, 2e12, 1e12], "f4"), photometric="rgb")
    seen = renderer.radiance(all_around(tmp_path / "sun.tif"), SIZE)
    assert np.isfinite(seen).all() and seen[5, 5] == pytest.approx([6e4, 3e4, 1.5e4], rel=0.003)


def test_large_faces_keep_every_pixel(renderer, tmp_path):
    stripes = np.tile([0, 255], (2048, 1024))
    folder_of(tmp_path, pictures=[*5 * [np.zeros((2, 2))], stripes])
    scene = load_scene(None, FLAT | {"sky.image": tmp_path, "camera.fov": 0.5, "camera.pitch": 2})
    row = renderer.radiance(scene, SIZE)[24, :, 0]
    assert row.min() < 0.1 and row.max() > 0.9


def test_tiles_join_without_a_trace(renderer, tmp_path, monkeypatch):
    path, cubes = eight_bits(tmp_path / "a.png", np.random.default_rng(7).integers(0, 256, (50, 100, 3))), []
    for tile in 32, 16:
        monkeypatch.setattr(sky_paint, "_TILE", tile)
        with renderer.device.active():
            cube = finish(gpu_sky.Skies(renderer.device).map(all_around(path).sky)).cube
            cubes.append(np.array([np.frombuffer(cube.read(face), np.uint8) for face in range(6)], int))
    assert np.abs(cubes[0] - cubes[1]).max() <= 2


@pytest.mark.parametrize("cause", ["size", "memory"])
def test_a_sky_is_reduced_with_a_note_if_the_gpu_cannot_hold_it(renderer, tmp_path, monkeypatch, caplog, cause):
    if cause == "size":
        monkeypatch.setattr(renderer.device, "max_cube_size", 32)
    else:
        errors = iter(["GL_OUT_OF_MEMORY", *15 * ["GL_NO_ERROR"], "GL_OUT_OF_MEMORY"])  # for a cube, then its mipmaps
        monkeypatch.setattr(moderngl.Context, "error", property(lambda _: next(errors, "GL_NO_ERROR")))
    assert_shows_the_world(renderer, eight_bits(tmp_path / "sky.png", np.rint(255 * panorama(256))))
    assert "sky.png is reduced to fit the GPU, to 128 pixels" in caplog.text


def test_a_changed_file_or_face_is_noticed(renderer, tmp_path):
    face = folder_of(tmp_path / "cube") / "nz.png"
    for sky, file, size in (face.parent, face, (32, 32)), (tmp_path / "a.png", tmp_path / "a.png", (32, 16)):
        for second, color in enumerate([(255, 0, 0), (0, 0, 255)]):
            Image.new("RGB", size, color).save(file)
            os.utime(file, (second, second))
            assert renderer.radiance(all_around(sky), SIZE)[20, 44] == pytest.approx(np.divide(color, 255), abs=0.01)


def test_coarse_mip_levels_have_no_seams(renderer, tmp_path):
    """Each face has its own color, so a face that is filtered alone ends in a step."""
    colors = 255, 0, 180, 60, 120, 220
    scene = all_around(folder_of(tmp_path, pictures=[np.full((32, 32), color) for color in colors]))
    fragment = """#version 410 core
        uniform samplerCube sky; uniform float level; out vec4 color;
        void main() {
            float angle = gl_FragCoord.x * 6.2831853 / 1024.0, tilt = gl_FragCoord.y;
            color = textureLod(sky, vec3(cos(angle), sin(angle) * vec2(cos(tilt), sin(tilt))), level);
        }"""
    with renderer.device.active():
        ctx, target = renderer.ctx, renderer.device.target((1024, 6), "rgba32f")
        cube = finish(gpu_sky.Skies(renderer.device).map(scene.sky)).cube
        cube.use(0)
        program = ctx.program(shaders.load("common/screen.vert", {}).text, fragment)
        target.framebuffer.use()
        steps = []
        for level in range(2, 6):
            program["level"] = level
            ctx.vertex_array(program, []).render(vertices=3)
            steps.append(np.abs(np.diff(renderer.device.read(target), axis=1)).max())
    assert 0 < steps[0] < 0.1
    assert all(coarser < finer for finer, coarser in pairwise(steps))


def test_a_damaged_or_unwritable_cache_is_only_empty(tmp_path, monkeypatch):
    values, found = np.arange(100.0), np.empty(100)
    monkeypatch.setenv("BHTRACE_CACHE", str(tmp_path))
    cache.keep("recipe", values)
    assert cache.recall("recipe", found) and (found == values).all()
    (file,) = tmp_path.iterdir()
    whole = file.read_bytes()
    for damaged in b"", whole[:-1], whole + b"x", b"x" + whole[1:]:
        file.write_bytes(damaged)
        assert not cache.recall("recipe", found)

    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch:  # permissions would not stop root
        patch.setattr("pathlib.Path.touch", refuse)
        cache.keep("recipe", values)
    assert not cache.recall("recipe", found) and list(tmp_path.iterdir()) == [file]
    monkeypatch.setenv("BHTRACE_CACHE", str(file / "under a file"))
    cache.keep("recipe", values)
    assert not cache.recall("recipe", found)
