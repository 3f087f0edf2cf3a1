"""Rewrite the tables of presets and settings in docs/scenes.md from scenes/ and the schema.

python tools/make_reference.py
"""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from bhtrace.scene import SETTINGS
from bhtrace.scene.files import presets
from bhtrace.storage import SCENES, whole_file

PAGE = Path(__file__).resolve().parents[1] / "docs" / "scenes.md"


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def summary(preset: str) -> str:
    """The comment on the first line of a preset's file."""
    first = (SCENES / f"{preset}.toml").read_text(encoding="utf-8").partition("\n")[0]
    if not first.startswith("#"):
        raise SystemExit(f"scenes/{preset}.toml must begin with a comment that says what it shows")
    return first.lstrip("# ")


def presets_table() -> str:
    rows = ((f"[`{name}`](../scenes/{name}.toml)", summary(name)) for name in presets())
    return table(("Preset", "Shows"), rows)


def settings_table() -> str:
    # JSON and TOML spell numbers, switches, strings and lists alike.
    rows = (
        (f"`{s.key}`", s.label, f"`{json.dumps(s.default)}`", s.accepts, s.unit, s.meaning) for s in SETTINGS.values()
    )
    return table(("Key", "On the screen", "Default", "Takes", "Unit", "Meaning"), rows)


def refreshed(page: str) -> str:
    """The page, with a current table between each pair of markers."""
    for name, text in {"presets": presets_table(), "settings": settings_table()}.items():
        found = re.search(f"<!-- {name}: .*? -->\n(.*?)<!-- end of {name} -->", page, re.DOTALL)
        if not found:
            raise SystemExit(f"{PAGE} has lost the markers around its table of {name}")
        page = f"{page[: found.start(1)]}\n{text}\n{page[found.end(1) :]}"
    return page


if __name__ == "__main__":
    with whole_file(PAGE) as partial:
        partial.write_text(refreshed(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
