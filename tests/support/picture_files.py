"""Writers of picture files for the tests, which share no code with the readers."""

import struct
import zlib

import numpy as np
from PIL import Image


def png16(path, values, *chunks):
    """`values` are (rows, columns, 1 to 4 channels), from 0 to 65535."""
    height, width, channels = values.shape
    header = struct.pack(">IIBBBBB", width, height, 16, (0, 4, 2, 6)[channels - 1], 0, 0, 0)
    pixels = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in values))
    path.write_bytes(png_of((b"IHDR", header), *chunks, (b"IDAT", pixels), (b"IEND", b"")))


def png_of(*chunks):
    parts = (
        struct.pack(">I", len(data)) + tag + data + struct.pack(">I", zlib.crc32(tag + data)) for tag, data in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(parts)


def radiance(path, light, packed=True, axes="-Y {} +X {}"):
    """Packed by Ward's own routine, as imagecodecs carries it."""
    import imagecodecs

    height, width = light.shape[:2]
    pixels = imagecodecs.rgbe_encode(np.ascontiguousarray(light, "f4"), header=False, rle=packed)
    path.write_bytes(f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{axes.format(height, width)}\n".encode() + pixels)


def exr(path, channels, **header):
    import OpenEXR

    channels = {name: np.ascontiguousarray(values) for name, values in channels.items()}
    OpenEXR.File({"type": OpenEXR.scanlineimage, **header}, channels).write(str(path))


def eight_bits(path, values, **options):
    Image.fromarray(np.asarray(values, np.uint8)).save(path, **options)
    return path


def tagged(**tags):
    exif = Image.Exif()
    exif.update({{"orientation": 274, "make": 271}[name]: value for name, value in tags.items()})
    return exif
