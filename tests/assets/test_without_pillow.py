"""A browser has no Pillow. What takes its place there is checked against it here."""

import io

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from bhtrace import InputError
from bhtrace.assets.images import resampling
from bhtrace.assets.images.formats.browser import exif_tags
from bhtrace.scene.png import encode_png, png_texts


@pytest.mark.parametrize("name", ["BOX", "BILINEAR", "HAMMING", "LANCZOS"])
@pytest.mark.parametrize("seed", range(6))
def test_resizing_matches_pillows(name, seed):
    random = np.random.default_rng(seed)
    width, height, *size = random.integers(8, 90, 4).tolist()
    pixels = random.random((height, width), "f4")
    region = (1.25, 0.5, width - 2.0, height - 1.75) if seed % 2 else None
    expected = Image.fromarray(pixels).resize(size, Image.Resampling[name], region)
    found = resampling.resized(pixels[..., None], tuple(size), getattr(resampling, name), region)
    assert np.allclose(found[..., 0], expected, atol=1e-4)


@pytest.mark.parametrize("shape", [(1, 1, 3), (300, 7, 3), (513, 2, 4), (5, 9), (5, 9, 2)])
def test_pillow_reads_our_png(shape):
    pixels, texts = np.random.default_rng(1).integers(0, 256, shape, np.uint8), {"One": "é 黑洞\n<b>", "Two": ""}
    with Image.open(io.BytesIO(encode_png(pixels, texts))) as picture:
        assert np.array_equal(picture, pixels) and picture.text == texts


@pytest.fixture
def with_texts(tmp_path):
    chunks = PngImagePlugin.PngInfo()
    for packed in False, True:
        chunks.add_text(f"latin {packed}", "é" * 40, zip=packed)
        chunks.add_itxt(f"any {packed}", "黑洞" * 40, "zh", "名", zip=packed)
    Image.new("RGB", (4, 4)).save(path := tmp_path / "texts.png", pnginfo=chunks)
    return path


def test_we_read_every_kind_of_text_that_pillow_writes(with_texts):
    with Image.open(with_texts) as picture:
        assert len(picture.text) == 4 and png_texts(with_texts) == picture.text


def test_a_damaged_png_never_gives_other_texts(with_texts):
    whole, texts = with_texts.read_bytes(), png_texts(with_texts)
    for place in range(whole.index(b"IDAT")):
        with_texts.write_bytes(whole[:place])
        with pytest.raises(InputError, match="damaged"):
            png_texts(with_texts)
        with_texts.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            assert png_texts(with_texts).items() <= texts.items()
        except InputError as error:
            assert "damaged" in str(error)


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP"])
@pytest.mark.parametrize("order", "<>")
def test_a_cameras_tags_are_found(format, order):
    exif, tagged, plain = Image.Exif(), io.BytesIO(), io.BytesIO()
    exif.endian = order
    exif.update({0x010F: "A maker", 0x0112: 6})
    Image.new("RGB", (4, 4)).save(tagged, format, exif=exif)
    Image.new("RGB", (4, 4)).save(plain, format)
    assert (exif_tags(tagged.getvalue()), exif_tags(plain.getvalue())) == ({0x010F, 0x0112}, set())
