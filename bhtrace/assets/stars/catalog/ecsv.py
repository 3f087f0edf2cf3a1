"""The YAML in which astropy describes columns, at the top of an ECSV file or in the comments of a FITS table."""

import re
import warnings
from contextlib import suppress

from bhtrace.assets.stars.catalog.fields import Field
from bhtrace.assets.stars.catalog.frames import Frame, frame_in, frame_named

_AXES = dict.fromkeys(("ra", "l", "lon", "sgl"), "lon") | dict.fromkeys(("dec", "b", "lat", "sgb"), "lat")


def ecsv_fields(comments: list[str], names: list[str]) -> list[Field]:
    """An ECSV file's rows are read as any other text is, so that it may be large and needs no extra."""
    text = "".join(line[2:] if line.startswith("# ") else line[1:] for line in comments if line.startswith("#"))
    if "name: " not in text:
        return list(map(Field, names))
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # astropy is missing, or the YAML is damaged.
        declared = serialized_fields(text.partition("---\n")[2])
        return [declared[name.strip()]._replace(name=name) for name in names]
    frame = frame_in(dict(re.findall(r"(?im)(?:^ *|[{,] ?|- )(equinox|radesys): '?([\w.]+)", text)))
    fields = []
    for name in names:
        entry = re.search(rf"\bname: {re.escape(name.strip())}[,\n](?:(?!\bname: |^\w).)*", text, re.S | re.M)
        said = dict(re.findall(r"\b(unit|ucd): ['\"]?([^,'\"}\n]+)", entry[0] if entry else "")[::-1])
        coordinate = re.search(rf"(?ms)^ +{re.escape(name.rpartition('.')[0])}:$.*?^ +frame: (\w+)", text)
        own = Frame(coordinate[1]) if coordinate else None  # Any but ICRS will then ask for astropy.
        fields.append(Field(name, said.get("unit", "").strip(), said.get("ucd", ""), own, frame))
    return fields


def serialized_fields(text: str) -> dict[str, Field]:
    from astropy.table.meta import get_header_from_yaml

    header = get_header_from_yaml(text.splitlines())
    meta = dict(header.get("meta") or {})
    shared = frame_in({str(key): value for key, value in meta.items() if isinstance(value, str | int | float)})
    fields = {
        column["name"]: Field(column["name"], _word(column, "unit"), _word(column.get("meta"), "ucd"), None, shared)
        for column in header["datatype"]
    }
    for name, entry in meta.get("__serialized_columns__", {}).items():
        if frame := frame_named(_word(entry, "frame"), getattr(entry.get("equinox"), "jyear", None)):  # a SkyCoord
            for component, axis in _AXES.items():
                if field := fields.get(f"{name}.{component}"):
                    fields[field.name] = field._replace(ucd=f"pos.{frame.plane or 'eq'}.{axis}", frame=frame)
    return fields


def _word(entry: object, key: str) -> str:
    value = entry.get(key) if isinstance(entry, dict) else None
    return value if isinstance(value, str) else ""
