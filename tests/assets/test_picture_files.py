"""The one reader of pictures: formats, depth, color, orientation, limits and damage."""

import struct
import sys
import tracemalloc
from contextlib import suppress

import imagecodecs
import numpy as np
import pytest
import tifffile
from picture_files import eight_bits, exr, png16, png_of, radiance, tagged
from PIL import Image, ImageOps

from bhtrace import InputError
from bhtrace.assets.images.colors import linear
from bhtrace.assets.images.pictures import read_picture, read_premultiplied
from bhtrace.assets.images.point_spread import read_point_spread
from bhtrace.assets.skies import read_sky

DEEP = np.random.default_rng(1).integers(0, 65536, (12, 20, 4)).astype("u2")
BYTES = (DEEP >> 8).astype("u1")
LIGHT = (10 ** np.random.default_rng(2).uniform(-3, 3, (12, 20, 3))).astype("f4")
P3 = {"primaries": [0.68, 0.32, 0.265, 0.69, 0.15, 0.06], "whitepoint": [0.3127, 0.329]}
P3_TO_SRGB = np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0983]])


def light(path):
    return read_picture(path).light()


def expected(values, full):
    """From gray or sRGB, with or without alpha."""
    shares, has_alpha = values / full, values.shape[2] in (2, 4)
    alpha = shares[..., -1:] if has_alpha else np.ones_like(shares[..., :1])
    return np.dstack([linear(shares[..., : values.shape[2] - has_alpha]) * alpha * np.ones(3), alpha])


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_png_and_tiff_keep_8_and_16_bits(tmp_path, channels):
    deep, shallow = DEEP[..., :channels], BYTES[..., :channels]
    png16(tmp_path / "16.png", deep)
    eight_bits(tmp_path / "8.png", shallow.squeeze())
    kind = {"photometric": "rgb" if channels > 2 else "minisblack", "extrasamples": [2] * (1 - channels % 2)}
    tifffile.imwrite(tmp_path / "16 lzw.tif", deep.squeeze(), compression="lzw", predictor=True, byteorder=">", **kind)
    planes = np.moveaxis(deep, 2, 0).squeeze()
    tifffile.imwrite(tmp_path / "16 planes.tif", planes, planarconfig="separate", tile=(16, 16), **kind)
    eight_bits(tmp_path / "8.tif", shallow.squeeze(), compression="packbits")
    for path in tmp_path.iterdir():
        want = expected(deep, 65535) if path.name.startswith("16") else expected(shallow, 255)
        assert light(path) == pytest.approx(want, abs=1e-6), path.name


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        ("a.png", "P", {"transparency": 3}),
        ("a.png", "1", {}),
        ("a.gif", "P", {}),
        ("a.tif", "P", {}),
        ("a.tif", "1", {}),
        ("a.tif", "CMYK", {}),
        ("a.tif", "RGB", {"compression": "jpeg"}),
        ("a.jpg", "RGB", {"progressive": True}),
        ("a.jpg", "L", {}),
        ("a.jpg", "CMYK", {}),
        ("a.webp", "RGBA", {}),
        ("a.bmp", "RGB", {}),
        ("a.TGA", "RGB", {}),
        ("really a png.jpg", "RGB", {"format": "PNG"}),
    ],
)
def test_everyday_files_look_as_pillow_shows_them(tmp_path, name, mode, options):
    Image.fromarray(BYTES if mode == "RGBA" else BYTES[..., :3]).convert(mode).save(tmp_path / name, **options)
    with Image.open(tmp_path / name) as image:
        shown = np.asarray(image.convert("RGBA"))
    assert light(tmp_path / name) == pytest.approx(expected(shown, 255), abs=1e-6)


def test_floats_are_linear_light(tmp_path):
    tifffile.imwrite(tmp_path / "zip.tif", LIGHT, photometric="rgb", compression="zlib", predictor=True)
    tifffile.imwrite(tmp_path / "double.tif", LIGHT.astype("f8"), photometric="rgb")
    exr(tmp_path / "plain.exr", {"RGB": LIGHT})
    exr(
        tmp_path / "layers.exr",
        {f"View.Combined.{c}": LIGHT[..., i] for i, c in enumerate("RGB")} | {"Z": LIGHT[..., 0]},
    )
    for path in tmp_path.iterdir():
        assert (light(path)[..., :3] == LIGHT).all(), path.name
    exr(tmp_path / "gray.exr", {"Y": LIGHT[..., 0].astype("f2"), "A": np.full((12, 20), 0.5, "f2")})
    assert light(tmp_path / "gray.exr")[..., 1] == pytest.approx(LIGHT[..., 0], rel=1e-3)  # already times alpha


@pytest.mark.parametrize(("width", "packed"), [(300, True), (300, False), (5, False)])
def test_radiance_files_decode_as_wards_routine_does(tmp_path, width, packed):
    values = np.random.default_rng(3).lognormal(0, 2, (280, width, 3))
    values[:, 20:200] = values[:, :1]  # runs
    values[7, :4] = np.array([[2, 200, 9], [2, 201, 9], [1, 202, 9], [44, 203, 9]]) / 256  # the mark of a line's start
    radiance(path := tmp_path / "sky.hdr", values, packed)
    pixels = path.read_bytes().partition(f"+X {width}\n".encode())[2]
    want = imagecodecs.rgbe_decode(pixels, header=False, rle=packed, out=np.empty(values.shape, "f4"))
    assert not packed or pixels.count(bytes([2, 2, 1, 44])) > len(values)
    assert (light(path)[..., :3] == want).all()
    assert (abs(want - values) <= values.max(axis=2, keepdims=True) / 128).all()  # the mantissas have 8 bits
    radiance(path, values, packed, "+Y {} +X {}")
    assert (light(path)[::-1, :, :3] == want).all()


@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation(tmp_path, orientation):
    with Image.open(eight_bits(tmp_path / "a.jpg", BYTES[..., :3], exif=tagged(orientation=orientation))) as image:
        upright = expected(np.asarray(ImageOps.exif_transpose(image)), 255)
        tifffile.imwrite(tmp_path / "a.tif", np.asarray(image), extratags=[(274, "H", 1, orientation)])
    for path in tmp_path.iterdir():
        assert read_picture(path).light((1, 2, 7, 11)) == pytest.approx(upright[2:11, 1:7], abs=1e-6)


def test_color_profiles_are_honored(tmp_path):
    wide, values = imagecodecs.cms_profile("rgb", gamma=1.8, **P3), DEEP[..., :3] // 257 * 257
    want = np.maximum((values / 65535) ** 1.8 @ P3_TO_SRGB.T, 0)
    eight_bits(tmp_path / "8.png", values // 257, icc_profile=wide)
    assert light(tmp_path / "8.png")[..., :3] == pytest.approx(np.minimum(want, 1), abs=0.006)
    tifffile.imwrite(tmp_path / "16.tif", values, photometric="rgb", iccprofile=wide)
    assert light(tmp_path / "16.tif")[..., :3] == pytest.approx(want, abs=5e-4)
    exr(
        tmp_path / "a.exr",
        {"RGB": 50 * (values / 65535).astype("f4") ** 1.8},
        chromaticities=(*P3["primaries"], *P3["whitepoint"]),
    )
    assert light(tmp_path / "a.exr")[..., :3] == pytest.approx(50 * want, abs=0.025)
    png16(tmp_path / "linear.png", DEEP[..., :1], (b"gAMA", struct.pack(">I", 100000)))
    assert light(tmp_path / "linear.png")[..., 1] == pytest.approx(DEEP[..., 0] / 65535, abs=1e-4)


def test_a_damaged_profile_is_ignored_with_a_note(tmp_path, caplog):
    eight_bits(tmp_path / "a.png", BYTES, icc_profile=b"not a profile")
    assert light(tmp_path / "a.png") == pytest.approx(expected(BYTES, 255), abs=1e-6)
    assert "color profile" in caplog.text


def test_reducing_averages_light_and_not_hidden_colors(tmp_path):
    eight_bits(tmp_path / "a.png", np.tile([[[255, 255, 255, 255], [0, 0, 0, 255], [255, 0, 0, 0]]], (90, 100, 1)))
    reduced = read_premultiplied(tmp_path / "a.png", 10)
    assert reduced.shape == (3, 10, 4)
    assert reduced[1, 5] == pytest.approx([1 / 3, 1 / 3, 1 / 3, 2 / 3], abs=0.005)


def test_very_bright_light_fits_half_floats_and_keeps_its_hue(tmp_path):
    tifffile.imwrite(tmp_path / "sun.tif", np.tile(np.float32([4e9, 2e9, -1]), (9, 9, 1)), photometric="rgb")
    assert read_premultiplied(tmp_path / "sun.tif", 4)[0, 0] == pytest.approx([6e4, 3e4, 0, 1], rel=1e-3)
    tifffile.imwrite(tmp_path / "flare.tif", np.float64([[1e300, 1e300], [1e300, 0]]))
    assert read_point_spread(tmp_path / "flare.tif").sum() == 9


@pytest.mark.parametrize(("value", "mended"), [(np.nan, 0.5), (-np.inf, 0), (np.inf, 65504)])
def test_nan_and_infinity_are_mended_if_few_and_otherwise_refused(tmp_path, caplog, value, mended):
    values = np.full((20, 30, 3), 0.5, "f4")
    for name, rows in ("few", 3), ("many", slice(3, None)):
        values[rows, 17, 1] = value
        tifffile.imwrite(tmp_path / f"{name}.tif", values, photometric="rgb")
        exr(tmp_path / f"{name}.exr", {"RGB": values})
    for suffix in "tif", "exr":
        assert read_picture(tmp_path / f"few.{suffix}").light()[3, 17].tolist() == [0.5, mended, 0.5, 1]
        assert f"few.{suffix}: pixel (17, 3) is infinite or NaN" in caplog.text
        with pytest.raises(InputError, match=r"too many .* the first is \(17, 3\)"):
            read_picture(tmp_path / f"many.{suffix}")


def test_a_picture_past_the_limits_is_refused_from_its_header(tmp_path):
    for depth in 8, 16:
        header = struct.pack(">IIBBBBB", 60000, 30000, depth, 2, 0, 0, 0)
        (tmp_path / f"{depth}.png").write_bytes(png_of((b"IHDR", header), (b"IDAT", b"")))
    (tmp_path / "a.hdr").write_bytes(b"#?RADIANCE\n\n-Y 30000 +X 60000\n")
    jpeg = eight_bits(tmp_path / "a.jpg", BYTES[..., :3])
    jpeg.write_bytes(jpeg.read_bytes().replace(struct.pack(">BHH", 8, 12, 20), struct.pack(">BHH", 8, 30000, 60000)))
    tifffile.imwrite(tmp_path / "a.tif", BYTES)
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+") as file:
        file.pages[0].tags["ImageWidth"].overwrite(60000)
        file.pages[0].tags["ImageLength"].overwrite(30000)
    exr(wide := tmp_path / "a.exr", {"RGB": LIGHT})
    wide.write_bytes(wide.read_bytes().replace(struct.pack("<4i", 0, 0, 19, 11), struct.pack("<4i", 0, 0, 99999, 11)))
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match=r"(60000x30000|100000x12) is too large"):
            read_picture(path)


def test_a_panorama_of_16384_pixels_is_never_converted_whole(tmp_path):
    Image.new("1", (16384, 8192), 1).save(tmp_path / "large.png", compress_level=1)
    tracemalloc.start()  # it sees numpy's memory, and not Pillow's one copy
    try:
        source = read_sky(tmp_path / "large.png", "auto")
        texels = source.patches[0].picture.texels((-1, 0, 4097, 512))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (source.kind, source.face, texels.min()) == ("panorama", 4096, 255)
    assert peak < 50e6


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "not one that bhtrace reads"),
        (b"\0\0\0\x18ftypmp42\0\0\0\0", "a video"),
        (b"", "empty"),
    ],
)
def test_other_formats_are_not_opened(tmp_path, content, cause):
    (tmp_path / "a.png").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_picture(tmp_path / "a.png")


def test_exr_says_what_to_install(tmp_path, monkeypatch):
    exr(tmp_path / "a.exr", {"RGB": LIGHT})
    monkeypatch.setitem(sys.modules, "OpenEXR", None)
    with pytest.raises(InputError, match="pip install OpenEXR"):
        read_picture(tmp_path / "a.exr")


WRITERS = {
    "a.jpg": lambda path: eight_bits(path, BYTES[..., :3], exif=tagged(orientation=6, make="A")),
    "a.png": lambda path: Image.fromarray(BYTES).quantize(9).save(path, bits=4),
    "16.png": lambda path: png16(path, DEEP),
    "a.webp": lambda path: eight_bits(path, BYTES),
    "a.gif": lambda path: eight_bits(path, BYTES[..., :3]),
    "a.bmp": lambda path: eight_bits(path, BYTES[..., 0]),
    "a.tga": lambda path: eight_bits(path, BYTES, compression="tga_rle"),
    "16.tif": lambda path: tifffile.imwrite(path, DEEP, compression="lzw", iccprofile=imagecodecs.cms_profile("srgb")),
    "float.tif": lambda path: tifffile.imwrite(path, LIGHT, photometric="rgb", rowsperstrip=4),
    "a.hdr": lambda path: radiance(path, LIGHT.repeat([30, *19 * [1]], axis=1)),
    "a.exr": lambda path: exr(path, {"RGB": LIGHT}),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", WRITERS)
def test_damage_gives_an_input_error_or_finite_light(tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    whole, rng = np.fromfile(path, np.uint8), np.random.default_rng(8)
    for share in 0.01, 0.1, 0.5, 0.9:
        whole[: int(share * len(whole))].tofile(path)
        with pytest.raises(InputError, match=name):
            read_picture(path)
    for _ in range(60):
        mangled = whole.copy()
        places = rng.integers(0, min(rng.choice([40, 300, 10**6]), len(whole)), rng.integers(1, 5))
        mangled[places] = rng.choice([0, 1, 255, rng.integers(256)], len(places))
        mangled.tofile(path)
        with suppress(InputError):
            picture = read_picture(path)
            corner = picture.light((0, 0, min(picture.size[0], 64), min(picture.size[1], 64)))
            assert np.isfinite(corner).all() and corner.min() >= 0
