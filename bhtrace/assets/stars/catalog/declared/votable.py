"""VOTable files."""

import html
import io
import math
import re
from collections.abc import Iterator
from functools import reduce
from pathlib import Path

import numpy as np
from astropy.io import votable

from bhtrace import limits
from bhtrace.assets.stars.catalog.declared.tables import Table, check_size
from bhtrace.assets.stars.catalog.fields import Field
from bhtrace.assets.stars.catalog.frames import frame_in, frame_named
from bhtrace.errors import InputError
from bhtrace.languages import message_in
from bhtrace.text import open_unpacked

_LINKED_DATA = re.compile(rb"<(?:\w+:)?STREAM\b[^<]*\bhref\s*=|<!ENTITY|<!ATTLIST")
_SIZED = re.compile(rb"""<(?:\w+:)?(TABLE|FIELD|PARAM|STREAM)\b((?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+)""")
_ATTRIBUTE = re.compile(r"""\b(\w+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_BYTES = {"char": 1, "boolean": 1, "unsignedByte": 1, "short": 2, "unicodeChar": 2, "int": 4, "float": 4}  # or else 8


def read_tables(path: Path) -> Iterator[Table]:
    _check_sizes(path)
    with open_unpacked(path) as file:
        content = file.read().lstrip()
    if _LINKED_DATA.search(content):  # astropy would fetch whatever the link names.
        raise InputError(
            message_in(
                "follows a file's name",
                "is a VOTable that links to data outside itself; export it with the data included",
            )
        )
    # Before version 1.3, astropy reads an empty whole number as zero.
    content = re.sub(rb"""(VOTABLE\s[^>]*?version\s*=\s*["']v?1\.)[012]""", rb"\g<1>3", content, count=1)
    document = votable.parse(io.BytesIO(content), verify="ignore")
    frames = {each.ID: frame_named(each.system, each.equinox) for each in document.iter_coosys()}
    for group in document.iter_groups():  # A group may name the frame for its members.
        if frame := frames.get(group.ref):
            frames |= dict.fromkeys((group.ID, *(getattr(each, "ref", None) for each in group.entries)), frame)
    frames.pop(None, None)
    for table in document.iter_tables():
        spare = {frame for name, frame in frames.items() if all(name != field.ref for field in table.fields)}
        shared = frame_in({each.name or "": each.value for each in table.params})
        shared = shared or (spare.pop() if len(spare) == 1 else None)
        fields = [
            Field(one.name or one.ID, str(one.unit or ""), one.ucd or "", frames.get(one.ref or one.ID), shared)
            for one in table.fields
        ]
        yield Table(fields, [table.array[name] for name in table.array.dtype.names or ()])


def _check_sizes(path: Path) -> None:
    """astropy gives every row the full width of every column, however little the file has in it."""
    check_size(path)
    most = min(4 * limits.MAX_TABLE_BYTES, max(limits.MAX_EXPANSION * path.stat().st_size, 4 * limits.MAX_SCENE_BYTES))
    widest, size, earlier = (0, ""), 0, 0.0  # of the file so far; `earlier` is the memory for all but this table
    width, packed, rows, stated = 0, 0, 0.0, 0  # of this table
    for tag, attributes, text in _stretches(path):
        if tag == b"TABLE":
            earlier, rows = earlier + width * max(rows, stated), 0
            stated = _product(attributes.get("nrows", "0"))
            width, packed = (width, packed) if "ref" in attributes else (0, 0)
        elif tag in (b"FIELD", b"PARAM"):
            shape, kind = attributes.get("arraysize", ""), attributes.get("datatype", "char")
            count = _product(shape) if "har" in kind or "*" not in shape else 1
            widest = max(widest, (count, attributes.get("name", "")[:30]))
            if tag == b"PARAM":
                earlier += 8 * count
            else:
                width += count * (4 if "har" in kind else _BYTES.get(kind, 8) + 1)  # in memory, with its mask
                packed += 4 if "*" in shape else count * _BYTES.get(kind, 8)  # at least, in a binary stream
        size += len(text)
        rows += 0.75 * len(text) / max(packed, 1) if tag == b"STREAM" else _rows(text)
        check_size(path, size, max(rows, stated))
        if earlier + width * max(rows, stated, 1) > most:
            raise InputError(
                message_in(
                    "follows a file's name",
                    "would fill more than {size} MB of memory, the limit for this file: its widest column, {column}, "
                    "is declared {width} wide. Export it without that column, or as CSV",
                    size=round(most / 1e6),
                    column=widest[1],
                    width=widest[0],
                )
            )


def _rows(text: bytes) -> float:
    """With a namespace's prefix, the tag that ends a row looks like the one that begins it."""
    return _count(text, b"<TR") + _count(text, b":TR") / 2


def _count(text: bytes, word: bytes) -> int:
    """Several times as fast as `text.count` where there are many near matches."""
    if not all(code in text for code in word):
        return 0
    codes, places = np.frombuffer(text, np.uint8), max(len(text) - len(word) + 1, 0)
    return int(np.count_nonzero(reduce(np.logical_and, (codes[n : n + places] == code for n, code in enumerate(word)))))


def _product(text: str) -> int:
    """Of the whole numbers in a shape such as 3x100."""
    return math.prod(int(digits) for digits in re.findall(r"\d{1,30}", text.replace("_", ""))[:8])


def _stretches(path: Path) -> Iterator[tuple[bytes, dict[str, str], bytes]]:
    """The file in pieces: a tag that bears on its size or none, that tag's attributes, and the text up to the next."""
    tag, rest = b"", b""
    with open_unpacked(path) as file:
        while block := file.read(100_000):
            block, cut = rest + block, len(rest) + block.rfind(b"<")  # The last tag may be incomplete.
            if cut < len(rest) and rest and b">" not in block:
                raise ValueError(message_in("about a catalog", "a tag in it never ends"))
            block, rest = (block[:cut], block[cut:]) if cut >= len(rest) else (block, b"")
            sized = b"<" in block and (b"TR>" not in block[:10_000] or _count(block, b"ABLE"))  # Rows need no pattern.
            text, *parts = _SIZED.split(block) if sized else [block]
            yield tag if tag == b"STREAM" else b"", {}, text
            for tag, attributes, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
                found = _ATTRIBUTE.findall(attributes.decode(errors="replace"))
                yield tag, {name: html.unescape(value) for name, _, value in found}, text
