"""The packages import one another in the order that docs/architecture.md lists them."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
LAYERS = dict(re.findall(r"^\| `(\w+)/` \|.*\| (.+) \|$", PAGE, re.MULTILINE))


def test_the_page_lists_every_package():
    assert set(LAYERS) == {path.parent.name for path in ROOT.glob("bhtrace/*/__init__.py")}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_imports_only_those_above_it(layer):
    forbidden = list(LAYERS)[list(LAYERS).index(layer) + 1 :] + ["moderngl"] * (LAYERS[layer] != "Yes")
    for path in (ROOT / "bhtrace" / layer).rglob("*.py"):
        imported = re.findall(r"^ *(?:from|import) (?:bhtrace\.)?(\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
        assert set(imported).isdisjoint(forbidden), path
