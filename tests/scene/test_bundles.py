"""A scene or a lesson in one zip file with its pictures, and files that have lost their folders."""

import random
import shutil
import zipfile
from pathlib import Path

import pytest
from keyboard import paused
from PIL import Image

from bhtrace import InputError, load_scene, save_scene
from bhtrace.lessons.drafts import Draft, DraftStep
from bhtrace.lessons.files import is_lesson, read_lesson
from bhtrace.lessons.writer import save_lesson
from bhtrace.scene.saving import fitting_suffixes, save_picture
from bhtrace.scene.schema import Keyframe
from bhtrace.viewer.state import documents, lesson_files

STEP = "[[step]]\ncaption = 'One'\nsky.image = '{}'\n"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BHTRACE_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def picture(path, color="red"):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.new("RGB", (8, 8), color).save(path, "PNG")
    return str(path)


def color_of(path):
    with Image.open(path) as image:
        return image.getpixel((0, 0))


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in members.items():
            bundle.writestr(name, content)
    return path


def test_a_scene_opens_whole_from_its_bundle_once_its_files_are_gone(tmp_path):
    own = tmp_path / "own"
    for face in "px", "nx", "py", "ny", "pz", "nz":
        picture(own / "cube" / f"{face}.png", "blue")
    files = {"sky.image": picture(own / "a/Ciel é?.png"), "disk.image": picture(own / "b/ciel é?.png", "lime")}
    scene = load_scene("grid", files).with_keyframes([Keyframe.of(2, {"sky.image": str(own / "cube")}, True)])
    save_scene(scene, tmp_path / "Our sky.zip")
    shutil.rmtree(own)
    opened = load_scene(tmp_path / "Our sky.zip")
    assert (color_of(opened.sky.image), color_of(opened.disk.image)) == ((255, 0, 0), (0, 255, 0))
    assert color_of(Path(dict(opened.keyframes[0].values)["sky.image"], "nz.png")) == (0, 0, 255)
    assert opened.updated(files).with_keyframes(()) == scene.with_keyframes(())
    assert "own" not in zipfile.ZipFile(tmp_path / "Our sky.zip").read("Our sky.toml").decode()


def test_a_lessons_bundle_is_saved_over_itself_and_never_names_the_cache(tmp_path, cache, caplog):
    scene = load_scene("grid", {"sky.image": picture(tmp_path / "own/.v2.jpg")})
    save_lesson(Draft("", (DraftStep(load_scene("grid"), "One"), DraftStep(scene, "Two"))), tmp_path / "Year 9.zip")
    shutil.rmtree(tmp_path / "own")
    state = documents.opened(paused(), tmp_path / "Year 9.zip")
    assert state.teaching.lesson.title == "Year 9" and fitting_suffixes(state.document.draft.scenes) == (".zip",)
    lesson_files.save_document(state, lesson_files.save_path(state))
    shutil.rmtree(cache)
    assert color_of(read_lesson(tmp_path / "Year 9.zip").steps[1].scene.sky.image) == (255, 0, 0)
    with zipfile.ZipFile(tmp_path / "Year 9.zip", "a") as bundle:
        bundle.writestr("worksheet.pdf", "keep me")
    state = documents.opened(paused(), tmp_path / "Year 9.zip")
    assert lesson_files.save_path(state) is None
    save_scene(state.document.draft.scenes[1], tmp_path / "a.toml")
    assert "last only as long as the cache" in caplog.text


def test_a_folder_that_was_zipped_by_hand_opens_and_is_not_saved_over(tmp_path):
    members = {
        "Year 9/lesson.toml": "scene = 'scene.toml'\n" + STEP.format("pictures/sky.png"),
        "Year 9/scene.toml": "camera.r = 33",
        "Year 9/pictures/sky.png": Path(picture(tmp_path / "sky.png")).read_bytes(),
        "Year 9/worksheet.pdf": "keep me",
        "__MACOSX/Year 9/._lesson.toml": "\0",
    }
    state = documents.opened(paused(), zipped(tmp_path / "download", members))
    assert state.scene.camera.r == 33 and color_of(state.scene.sky.image) == (255, 0, 0)
    state = documents.opened(paused(), zipped(tmp_path / "a.zip", members))
    assert lesson_files.save_path(state) is None


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"notes.txt": "a"}, "no scene or lesson"),
        ({"a.toml": "", "b.toml": ""}, "both a.toml and b.toml"),
        ({"a.toml": "", "../outside.txt": "a"}, "outside its folder"),
        ({"a.toml": "", "..\\outside.txt": "a"}, "outside its folder"),
        ({"a.toml": "", "zeros": bytes(17_000_000)}, "unpacks to more than 16 MB"),
        ({"a.toml": "hole.spin = 7"}, "hole.spin"),
    ],
)
def test_a_bad_bundle_is_explained(tmp_path, members, cause):
    with pytest.raises(InputError, match=f"a.zip: .*{cause}"):
        load_scene(zipped(tmp_path / "a.zip", members))
    assert not list(tmp_path.rglob("outside.txt"))


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_bundle_opens_rightly_or_is_refused(tmp_path, seed):
    save_scene(load_scene("grid", {"sky.image": picture(tmp_path / "own/a.png")}), path := tmp_path / "a.zip")
    whole, chance, refused = path.read_bytes(), random.Random(seed), 0
    for _ in range(40):
        damaged, place = bytearray(whole), chance.randrange(4, len(whole))
        damaged[place] ^= chance.randrange(1, 256)
        path.write_bytes(damaged if chance.random() < 0.7 else whole[:place])
        try:
            assert load_scene(path).camera == load_scene("grid").camera
        except InputError:
            refused += 1
    assert refused > 20


def test_a_bundle_that_would_lack_a_file_is_not_saved(tmp_path):
    (path := tmp_path / "a.zip").write_text("the old one")
    with pytest.raises(InputError, match=r"a.zip is not saved: there is no file .*gone.png"):
        save_scene(load_scene("grid", {"sky.image": tmp_path / "gone.png"}), path)
    assert path.read_text() == "the old one" and [each.name for each in tmp_path.iterdir()] == ["a.zip"]


@pytest.mark.parametrize("written", ["./../../chosen/1/v2.jpg", "pictures/V2.jpg", r"C:\Users\Ms Li\v2.jpg"])
def test_files_that_come_together_find_each_other(tmp_path, written, caplog):
    (lesson := tmp_path / "a.toml").write_text(STEP.format(written))
    sky = picture(tmp_path / "v2.jpg")
    assert documents.to_open([Path(sky), lesson]) == [lesson] and is_lesson(lesson)
    assert documents.to_open([tmp_path / "stars.csv", lesson]) == [lesson, tmp_path / "stars.csv"]
    assert read_lesson(lesson).steps[0].scene.sky.image == sky and written in caplog.text


def test_a_path_that_a_program_gives_is_never_sought_elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    picture(tmp_path / "sky.png")
    assert load_scene(None, {"sky.image": "unplugged/sky.png"}).sky.image == str(tmp_path / "unplugged/sky.png")


def test_any_picture_can_be_the_sky_and_has_no_stars_over_it(tmp_path, renderer):
    state = paused({"sky.image": "starmap", "sky.stars": "hipparcos"})
    bare, screenshot = Path(picture(tmp_path / "photo")), tmp_path / "shot.png"
    save_picture(renderer.render(load_scene("grid"), (8, 8)), screenshot, load_scene("grid"))
    for chosen, path in (documents.dropped(state, bare), bare), (documents.with_sky(state, screenshot), screenshot):
        assert (chosen.scene.sky.image, chosen.scene.sky.stars) == (str(path), "none")
