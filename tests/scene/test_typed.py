"""Scenes and lessons as people type and save them give the same result as clean ones."""

import gzip
import re
import sys
import unicodedata

import pytest

from bhtrace import InputError, load_scene, save_scene
from bhtrace.lessons.files import is_lesson, read_lesson
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.paths import is_toml

SCENE = """version = 1
[hole]
spin = -0.5
lensing = false
[sky]
image = "new/thé ciel.png"
stars = "hipparcos"
[disk]
model = "page-thorne"
inner = "isco"
[[keyframe]]
seconds = 0
camera.r = 30
[[keyframe]]
seconds = 2
ease = false
sky.image = "grid"
"""
LESSON = """scene = "grid"
[[step]]
question = "Où?"
caption = "It's A = B # Café"
before.seconds = 1
before.sky.image = "new/thé ciel.png"
[[step]]
scene = "new/base.toml"
action = "fall"
to = "end"
"""
NAMES = r'"(hipparcos|page-thorne|isco|grid|fall|end|new/.*)"'
TYPINGS = {
    "capital keys": lambda text: re.sub(r"(?m)^[^=\n]*|false", lambda match: match[0].upper(), text),
    "one capital table": lambda text: re.sub(r"\[\[\w", lambda match: match[0].upper(), text, count=1),
    "quoted keys": lambda text: re.sub(r"(?m)^(\w+) =", lambda match: f'" {match[1].title()}" =', text),
    "capital values": lambda text: re.sub(NAMES, lambda match: match[0].upper(), text),
    "spaces in quotes": lambda text: re.sub(NAMES, r'" \1  "', text),
    "special spaces": lambda text: re.sub(r"(?m)^(\S+) = (.*)", "\u200b \\1\u00a0=\u202f\\2\t", text) + "\x1a",
    "word processor": lambda text: re.sub(r'"(.*)"', r"“\1”", text).replace("-0", "−0"),
    "backslashes": lambda text: text.replace('"new/', '".\\new\\'),
    "doubled backslashes": lambda text: text.replace("/", "\\\\"),
    "single quotes": lambda text: re.sub(r'"new/(.*)"', r"'new\\\1'", text),
    "escaped accents": lambda text: text.replace("é", "\\u00E9"),
    "separate accents": lambda text: unicodedata.normalize("NFD", text),
    "comments": lambda text: text.replace("\n", "  # it's 5\" from C:\\ \n"),
}
SAVINGS = {
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: text.replace("\n", "\r").encode("cp1252"),
    "stray byte": lambda text: f"{text}# déjà ".encode() + b"\x92",
    "gzip": lambda text: gzip.compress(text.encode()),
}
each_kind = pytest.mark.parametrize(
    ("text", "read"), [(SCENE, load_scene), (LESSON, read_lesson)], ids=["scene", "lesson"]
)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "thé ciel.png").touch()
    (tmp_path / "new" / "base.toml").write_text("camera.r = 7")

    def written(content, name="mine.toml"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return written


@each_kind
@pytest.mark.parametrize("form", [*TYPINGS, *SAVINGS])
def test_a_file_reads_the_same_however_it_was_typed_and_saved(text, read, form, write):
    if form in ("capital values", "separate accents") and sys.platform != "linux":
        pytest.skip("the system finds the file under the other spelling, which is then kept")
    changed = (TYPINGS | SAVINGS)[form](text)
    assert changed != text
    assert read(write(changed)) == read(write(text))


@each_kind
def test_the_endings_that_notepad_and_gzip_add_change_nothing(text, read, write, tmp_path):
    clean = read(write(text))
    (tmp_path / "mine.toml").rename("mine.toml.txt")
    assert read("mine.toml") == read("mine.toml.txt") == read(write(SAVINGS["gzip"](text), "mine.toml.gz")) == clean
    assert is_lesson("mine.toml") == (read is read_lesson)
    assert is_toml(tmp_path / "a.TOML.txt") and not is_toml(tmp_path / "stars.txt")


def test_a_caption_keeps_its_capitals_and_escapes(write):
    lesson = read_lesson(write('[[Step]]\nCaption = """“Far” − OUT\\n"image = "x\\t"."""\n[[step]]\ncaption = "A\\nB"'))
    assert [step.text for step in lesson.steps] == ['“Far” − OUT\n"image = "x\t".', "A\nB"]


@pytest.mark.parametrize("path", [r"C:\new\tex.png", r"C:\Users\me\sky.png", r"\\server\share\a.png", "D:\\faces\\"])
def test_a_path_from_windows_is_kept_as_typed(path, write):
    scene = load_scene(write(f'[sky]\nimage = "{path}"  # mine\n'))
    assert scene.sky.image.rstrip("\\") == path.rstrip("\\")
    save_scene(scene, "saved.toml")
    assert load_scene("saved.toml") == scene


def test_an_assigned_path_may_have_backslashes(write, tmp_path):
    scene = load_scene(None, parse_assignments([r'sky.image="new\thé ciel.png"']))
    assert scene.sky.image == str(tmp_path / "new" / "thé ciel.png")


@pytest.mark.skipif(sys.platform != "linux", reason="needs names that differ only in case")
def test_an_exact_name_wins_and_a_tie_is_refused(write, tmp_path):
    for name in "a.png", "A.png", "b\\c.png":
        assert load_scene(None, {"sky.image": write("", name)}).sky.image == str(tmp_path / name)
    with pytest.raises(InputError, match=r"could be A\.png or a\.png"):
        load_scene(None, {"sky.image": "a.PNG"})
    apart = write("", unicodedata.normalize("NFD", "é.png"))
    assert load_scene(None, {"sky.image": "é.png"}).sky.image == str(tmp_path / apart)


def test_presets_and_lessons_are_found_in_any_letter_case():
    assert load_scene(" Milky Way") == load_scene("milky-way")
    assert read_lesson("SHADOW") == read_lesson("shadow")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("", "is empty"),
        ("[[keyframe]]\nseconds = 1\n[camera]\nr = 9", "write [keyframe.camera]"),
        ('sky.image = "Nebula"', "The built-in one is 'nebula'"),
    ],
)
def test_what_may_not_be_meant_gets_a_note(text, note, write, tmp_path, caplog):
    (tmp_path / "Nebula").mkdir()
    load_scene(write(SCENE))
    assert not caplog.text
    load_scene(write(text))
    assert note in caplog.text
