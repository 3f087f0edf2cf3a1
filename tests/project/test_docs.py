"""The manual against the product: its tables are current, its examples run and its links lead somewhere."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import bhtrace
from bhtrace import cli
from bhtrace.lessons.files import lessons
from bhtrace.scene.assignments import parse_assignments

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page, language):
    found = [code for kind, code in FENCE.findall(text_of(ROOT / page)) if kind == language]
    assert found, f"{page} has no {language} examples"
    return found


def prose(page):
    return FENCE.sub("", text_of(page))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page))


def test_the_tables_of_presets_and_settings_are_current():
    tool = runpy.run_path(str(ROOT / "tools" / "make_reference.py"))
    page = text_of(tool["PAGE"])
    assert page == tool["refreshed"](page), "run python tools/make_reference.py"


def test_the_gallery_shows_every_preset(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    tool = runpy.run_path(str(ROOT / "tools" / "make_gallery.py"))
    assert text_of(ROOT / "docs" / "gallery.md") == tool["page"](), "run python tools/make_gallery.py"


@pytest.mark.parametrize("page", ["docs/api.md", "docs/notebook.md", "docs/radio.md"])
def test_the_api_examples_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for number, code in enumerate(examples(page, "python"), 1):
        exec(compile(code, f"{page}, example {number}", "exec"), names)


@pytest.mark.parametrize("name", bhtrace.__all__)
def test_the_api_page_covers_every_public_name(name):
    assert re.search(rf"`(bhtrace\.)?{name}\b", prose(ROOT / "docs" / "api.md"))


def test_the_worked_example_adds_its_feature(tmp_path):
    for folder in "bhtrace", "shaders", "scenes", "textures":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for hunk in examples("docs/architecture.md", "diff")[0].split("--- ")[1:]:
        name, *lines = hunk.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        path = tmp_path / name.strip()
        assert text_of(path).count(old) == 1, hunk
        path.write_text(text_of(path).replace(old, new), encoding="utf-8")
    subprocess.run([sys.executable, "-c", examples("docs/architecture.md", "python")[0]], cwd=tmp_path, check=True)


@pytest.mark.parametrize("page", ["docs/scenes.md", "docs/movies.md"])
def test_the_example_scene_files_load(page, tmp_path):
    for code in examples(page, "toml"):
        (tmp_path / "scene.toml").write_text(code, encoding="utf-8")
        assert bhtrace.load_scene(tmp_path / "scene.toml") != bhtrace.Scene()


def test_the_example_commands_have_real_options_presets_and_settings():
    blocks = [code for page in PAGES for kind, code in FENCE.findall(text_of(page)) if kind == "sh"]
    lines = re.findall(r"^bhtrace (.*)", "".join(blocks), re.MULTILINE)
    assert len(lines) > 30
    for line in lines:
        words = shlex.split(line, comments=True)
        name = words.pop(0) if words[0] in cli.COMMANDS else None
        options = cli._parser(name, cli.COMMANDS.get(name, cli.VIEWER)).parse_args(words)
        if "scene" in options and "." not in options.scene and options.scene not in lessons():
            bhtrace.load_scene(options.scene, parse_assignments(options.set))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_resolve(page):
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_links_to_every_page():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links(PAGES[0]))


def test_the_checks_in_the_testing_page_exist():
    suite = "".join(text_of(path) for path in (ROOT / "tests").rglob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", text_of(ROOT / "docs" / "testing.md"))
    assert named
    assert [name for name in named if f"def {name}(" not in suite] == []
