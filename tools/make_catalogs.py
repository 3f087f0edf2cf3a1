"""Collects every text for the screen into locales/bhtrace.pot, and brings the shipped catalogs into step with it.

Run it after changing any such text, and then fill in the empty entries. A test fails until both are done.
"""

import ast
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog

from bhtrace.languages import Message
from bhtrace.languages.catalogs import TEMPLATE, catalogs_in
from bhtrace.languages.editing import empty_catalog
from bhtrace.languages.po_files import english_of, forms_of, po_bytes, read_po_file
from bhtrace.lessons.files import lesson_files, read_lesson
from bhtrace.lessons.translation import CONTEXT
from bhtrace.scene import SETTINGS, screen_names
from bhtrace.scene.files import presets
from bhtrace.scene.labels import parse_labels
from bhtrace.storage import LOCALES

ROOT = Path(__file__).resolve().parent.parent
# For each function that marks a text: whether a context comes first, and how many forms follow.
MARKERS = {"tr": (0, 1), "tr_in": (1, 1), "tr_plural": (0, 2)}
MARKERS |= {name.replace("tr", "message"): shape for name, shape in MARKERS.items()}
SCRIPT_TEXT = re.compile(r'\b(?:tr|message)\("((?:[^"\\]|\\.)*)"')
PAGE_ATTRIBUTES = "aria-label", "alt", "title"  # as in static/language.js
HEADER = "# bhtrace's texts, model-translated from the English. docs/languages.md says how to correct them."


class Text(NamedTuple):
    context: str
    forms: tuple[str, ...]
    file: Path
    comment: str = ""


def python_texts(path: Path) -> Iterator[Text]:
    """A comment that starts with "Translators:" goes with all the texts of the statement under it."""
    source = path.read_text(encoding="utf-8")
    lines, tree = source.split("\n"), ast.parse(source)
    comments: dict[ast.AST, str] = {}
    for statement in (node for node in ast.walk(tree) if isinstance(node, ast.stmt)):
        above = re.search(r"# Translators:(.*(\n *#.*)*)$", "\n".join(lines[: statement.lineno - 1][-4:]))
        if above:
            comments |= dict.fromkeys(ast.walk(statement), " ".join(above[1].replace("#", "").split()))
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if shape := MARKERS.get(getattr(call.func, "id", "")):
            parts = call.args[: sum(shape)]
            if any(isinstance(part, ast.JoinedStr | ast.BinOp | ast.IfExp) for part in parts[shape[0] :]):
                raise SystemExit(f"{path}:{call.lineno}: a text must be one whole string, with named places")
            texts = [str(part.value) for part in parts if isinstance(part, ast.Constant)]
            if len(texts) == sum(shape):
                yield Text(texts[0] * shape[0], tuple(texts[shape[0] :]), path, comments.get(call, ""))


class PageWords(HTMLParser):
    """Finds what `findPageWords` does in static/language.js."""

    def __init__(self) -> None:
        super().__init__()
        self.words: list[str] = []
        self._skipping = ""  # the tag whose end is awaited

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.words += [value for name, value in attrs if name in PAGE_ATTRIBUTES and value]
        if not self._skipping and (tag in ("script", "style", "noscript", "title") or ("translate", "no") in attrs):
            self._skipping = tag

    def handle_endtag(self, tag: str) -> None:
        self._skipping = "" if tag == self._skipping else self._skipping

    def handle_data(self, data: str) -> None:
        self.words += [data.strip()] * (bool(data.strip()) and not self._skipping)


def page_texts() -> Iterator[Text]:
    static, parser = ROOT / "bhtrace/web/static", PageWords()
    parser.feed((static / "index.html").read_text(encoding="utf-8"))
    yield from (Text("", (words,), static / "index.html") for words in parser.words)
    for path in sorted(static.glob("*.js")):
        yield from (Text("", (words,), path) for words in SCRIPT_TEXT.findall(path.read_text(encoding="utf-8")))


def schema_texts() -> Iterator[Text]:
    def text(words: str, comment: str = "") -> Iterator[Text]:
        if isinstance(words, Message):
            yield Text(words.context, words.forms, ROOT / "bhtrace/scene/schema.py", comment)

    for key, setting in SETTINGS.items():
        yield from text(screen_names.section_title(key.partition(".")[0]))
        yield from text(screen_names.label_of(key), key)
        yield from text(screen_names.meaning_of(setting), key)
        yield from text(screen_names.unit_of(setting))
        for name in setting.names:
            yield from text(screen_names.choice_name(key, name))
    for name in presets():
        yield from text(screen_names.preset_name(name))


def lesson_texts() -> Iterator[Text]:
    for name, path in lesson_files().items():
        lesson = read_lesson(name)
        yield Text(CONTEXT, (lesson.title,), path, "The title")
        for step in lesson.steps:
            yield Text(CONTEXT, (step.text,), path, f"Step {step.number}{', its question' * step.question}")
            for label in parse_labels(step.scene.overlay.labels):
                yield Text("label", (str(label.words),), path)
            for star in re.findall("[A-Z][a-z]+", step.scene.overlay.star):
                yield Text("a star", (star,), path)


def template() -> Catalog:
    """The lessons come first, since those are what a teacher is likeliest to correct."""
    sources = (text for path in sorted((ROOT / "bhtrace").rglob("*.py")) for text in python_texts(path))
    catalog = Catalog(project="bhtrace", fuzzy=False)
    catalog.header_comment = "# bhtrace's texts. tools/make_catalogs.py writes this file."
    for context, forms, file, comment in (*lesson_texts(), *page_texts(), *schema_texts(), *sources):
        place = [(file.relative_to(ROOT).as_posix(), 0)]
        english = forms if len(forms) > 1 else forms[0]
        catalog.add(english, None, place, auto_comments=[comment] * bool(comment), context=context or None)
    return catalog


def updated(code: str, path: Path) -> Catalog:
    """With the template's texts, and the translations that the file has for them."""
    known = {(entry.context, english_of(entry)): entry for entry in read_po_file(path).entries}
    catalog = empty_catalog(code)
    catalog.header_comment = HEADER
    for entry in catalog:
        old = known.get((entry.context, english_of(entry)))
        if old and old.id == entry.id and (forms := forms_of(old, catalog.num_plurals)):
            entry.string = tuple(forms) if entry.pluralizable else forms[0]
    return catalog


def main() -> None:
    TEMPLATE.write_bytes(po_bytes(template()))
    for code, path in catalogs_in(LOCALES).items():
        path.write_bytes(po_bytes(updated(code, path)))


if __name__ == "__main__":
    main()
