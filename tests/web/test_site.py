"""Building and writing the site, with a runtime of a few bytes in place of Pyodide."""

import gzip
import io
import json
import tarfile
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pictures import levels_apart
from PIL import Image
from radio_files import write_fits, write_visibilities

from bhtrace import InputError, cli, presets
from bhtrace.gpu.jobs import finish
from bhtrace.lessons.drafts import Draft
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.writer import save_lesson
from bhtrace.scene.files import read_scene
from bhtrace.scene.schema import Sky
from bhtrace.web import downloads, site
from bhtrace.web.collection import Collection
from bhtrace.web.output import replace_site
from bhtrace.web.preview.placeholders import MILKY_WAY, paint_faces

LESSON = """
# A private remark.
scene = "../scenes/Our Sky.toml"
[camera]
r = 31
[[step]]
caption = "One"
[[step]]
question = "What next?"
before.sky.image = '..\\Pictures\\cube'
caption = "Two"
scene = "grid"
sky = {{ image = '{picture}', stars = "Hipparcos" }}
"""


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A teacher's folder, with a lesson that uses a scene, a cube of pictures, and two pictures of the same name."""
    folder = tmp_path_factory.mktemp("ms-private")
    for name in "lessons", "scenes", "pictures/cube":
        (folder / name).mkdir(parents=True)
    Image.new("RGB", (16, 8), "red").save(folder / "scenes/sky.png")
    Image.new("RGB", (16, 8), "blue").save(folder / "pictures/sky.png")
    for face in "px", "nx", "py", "ny", "pz", "nz":
        Image.new("RGB", (4, 4), "green").save(folder / f"pictures/cube/{face}.png")
    (folder / "pictures/cube/marks.txt").write_text("private")
    keyframe = "[[keyframe]]\nseconds = 2\nsky.image = '../pictures/sky.png'\n"
    (folder / "scenes/Our Sky.toml").write_text(f"[sky]\nimage = 'sky.png'\n{keyframe}")
    (folder / "lessons/Year 9.toml").write_text(LESSON.format(picture=folder / "pictures/sky.png"))
    return folder


@pytest.fixture(scope="module", autouse=True)
def small_runtime(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runtime")
    for name in "pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm":
        (folder / name).write_text(name)
    numpy = "__init__.py", "__init__.pyi", "fft/tests/test_fft.py"
    archives = {
        "python_stdlib.zip": ["json/__init__.py", "pdb.py"],
        "numpy-2.0-py3-none-any.whl": [*(f"numpy/{name}" for name in numpy), "numpy-2.0.dist-info/licenses/LICENSE"],
    }
    for name, members in archives.items():
        with zipfile.ZipFile(folder / name, "w") as archive:
            for member in members:
                archive.writestr(member, f"the text of {member}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(site, "fetch_runtime", lambda _: {path.name: path for path in sorted(folder.iterdir())})
        patch.setattr(site, "POSTER_SIZE", (48, 27))
        yield


@pytest.fixture(scope="module")
def plain():
    return site.build_site()


@pytest.fixture(scope="module")
def custom(own):
    return site.build_site([own / "lessons/Year 9.toml", str(own / "scenes/Our Sky.toml")])


def manifest(files):
    return json.loads(files["site.json"])


def bundle(files, name):
    with tarfile.open(fileobj=io.BytesIO(gzip.decompress(files[manifest(files)["bundles"][name]["url"]]))) as tar:
        return {f"/{member.name}": tar.extractfile(member).read() for member in tar}


def on_disk(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_manifest_lists_every_preset_lesson_and_file(plain):
    listed = manifest(plain)
    assert (list(listed["scenes"]), list(listed["lessons"])) == (presets(), lessons())
    assert downloads.Contents.of(listed).opening == ("scene", "classroom")
    languages = listed["languages"].values()
    words = [each[part] for each in languages for part in ("catalog", "font") if part in each]
    assets = {asset["url"]: asset["size"] for asset in [*listed["bundles"].values(), *listed["files"].values(), *words]}
    assert {*assets, *listed["page"], *(each["worksheet"] for each in languages), "site.json"} == set(plain)
    assert all(len(plain[url]) == size for url, size in assets.items())


def test_the_bundles_leave_out_what_is_unused_or_fetched_later(plain):
    assert [Path(path).name for path in bundle(plain, "packages")] == ["__init__.py"]
    assert [Path(path).name for path in bundle(plain, "stdlib")] == ["__init__.py", "sitecustomize.py"]
    names = {Path(path).name for path in bundle(plain, "bhtrace")}
    assert {"renderer.py", "kerr.glsl", "grid.toml", "2-shadow.toml", "inter.ttf"} <= names
    assert not {"starmap.jpg", "hipparcos.npz", "noto-sans-sc.otf", "de.po"} & names


def test_the_credits_cover_the_code_the_data_and_the_runtime(plain):
    for words in "Permission is hereby granted", "ESA/Gaia", "Open Font License", "Mozilla", "licenses/LICENSE":
        assert words in plain["credits.txt"].decode()


def test_a_users_lesson_and_scene_open_from_the_site_with_the_right_pictures(custom, own, tmp_path, caplog):
    listed = manifest(custom)
    documents = {path: text for path, text in bundle(custom, "bhtrace").items() if path.startswith("/site/")}
    files = {path: custom[asset["url"]] for path, asset in listed["files"].items() if path.startswith("/site/")}
    for path, content in (documents | files).items():  # the browser's file system, in a folder
        (tmp_path / path[1:]).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path[1:]).write_bytes(content.replace(b'"/site/', f'"{tmp_path.as_posix()}/site/'.encode()))

    def summary(scene):
        path = Path(scene.sky.image)
        pictures = [file.read_bytes() for file in (sorted(path.glob("*.png")) if path.is_dir() else [path])]
        return pictures, scene.updated({"sky.image": "none"}).with_keyframes([])

    assert downloads.Contents.of(listed).opening == ("lesson", "year-9")
    copy, original = read_lesson(tmp_path / listed["lessons"]["year-9"][1:]), read_lesson(own / "lessons/Year 9.toml")
    assert copy.title == "Year 9"
    assert [(s.text, summary(s.scene)) for s in copy.steps] == [(s.text, summary(s.scene)) for s in original.steps]
    scene = read_scene(tmp_path / listed["scenes"]["our-sky"][1:])
    assert summary(scene) == summary(read_scene(own / "scenes/Our Sky.toml"))
    assert Path(dict(scene.keyframes[0].values)["sky.image"]).read_bytes() == (own / "pictures/sky.png").read_bytes()
    assert not caplog.text


def test_the_poster_shows_the_opening_scene(custom):
    red, green, blue = Image.open(io.BytesIO(custom["poster.jpg"])).getpixel((1, 1))
    assert red > 2 * max(green, blue)


def test_a_tga_becomes_a_png_since_no_browser_decodes_it(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (8, 16, 3), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "sky.tga")
    (tmp_path / "mine.toml").write_text("sky.image = 'sky.tga'")
    (content,) = Collection([tmp_path / "mine.toml"]).files.values()
    assert np.array_equal(Image.open(io.BytesIO(content), formats=["PNG"]), pixels)


def test_the_previews_milky_way_is_that_of_the_viewer(renderer):
    stored, painted = (Image.open(file) for file in (MILKY_WAY, io.BytesIO(paint_faces(Sky(image="starmap")))))
    assert levels_apart(np.asarray(stored), np.asarray(painted)) < 0.5


def test_nothing_private_is_in_the_site(custom):
    documents = [text for path, text in bundle(custom, "bhtrace").items() if path.startswith("/site/")]
    assert not [text for text in [custom["site.json"], *documents] if b"private" in text or b"marks" in text]
    checkout = str(Path(__file__).parents[2]).encode()
    assert not [text for text in [*custom.values(), *bundle(custom, "bhtrace").values()] if checkout + b"/bht" in text]
    preview = gzip.decompress(custom[manifest(custom)["bundles"]["preview"]["url"]])
    assert b"ms-private" not in preview and checkout + b"/" not in preview


def test_only_what_has_changed_gets_a_new_name(plain, custom):
    before, after = manifest(plain), manifest(custom)
    changed = [name for name in before["bundles"] if before["bundles"][name] != after["bundles"][name]]
    assert changed == ["bhtrace", "preview"]
    assert before["bytecode"] != after["bytecode"]


def test_a_built_in_name_or_file_chooses_what_opens():
    grid = Path(__file__).parents[2] / "scenes/grid.toml"
    for names, expected in (["Shadow", "grid"], ("lesson", "shadow")), ([grid, "grid"], ("scene", "grid")):
        collection = Collection(names)
        assert (collection.opening_kind, collection.opening_name, collection.documents) == (*expected, {})


@pytest.mark.parametrize(
    ("files", "names", "cause"),
    [
        ({}, ["shadoww"], "did you mean 'shadow'"),
        ({}, ["gone.toml"], "gone.toml"),
        ({"Grid.toml": "version = 1"}, ["Grid.toml"], "built-in scene would both be called 'grid'"),
        ({"a b.toml": "time = 1", "a_b.toml": "time = 2"}, ["a b.toml", "a_b.toml"], "a_b.toml and a b.toml"),
        ({"!!.toml": "version = 1"}, ["!!.toml"], "no letter or digit"),
        ({"a.toml": "sky.image = 'gone.png'"}, ["a.toml"], "gone.png"),
        ({"a.toml": "[[keyframe]]\nseconds = 1\nsky.image = 'gone.png'"}, ["a.toml"], "gone.png"),
        ({"a.toml": "sky.image = 'b.exr'", "b.exr": ""}, ["a.toml"], "a browser cannot read b.exr"),
        ({"a.toml": "hole.spin = 2"}, ["a.toml"], "hole.spin"),
    ],
)
def test_bad_names_are_refused_before_anything_is_written(files, names, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        Path(name).write_text(text)
    assert cli.main(["web", *names, "-o", "site"]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("site").exists()


def test_a_new_site_replaces_the_old_and_leaves_other_files(plain, custom, tmp_path):
    replace_site(tmp_path, custom)
    others = {"notes.txt": b"mine", "assets/logo.png": b"mine too"}
    for name, content in others.items():
        (tmp_path / name).write_bytes(content)
    assert cli.main(["web", "-o", str(tmp_path)]) == 0
    assert on_disk(tmp_path) == plain | others


@pytest.mark.parametrize("name", ["index.html", "site.json", "assets"])
def test_a_users_file_is_never_overwritten(plain, tmp_path, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(InputError, match=name):
        replace_site(tmp_path, plain)
    assert on_disk(tmp_path) == {name: b"{}"}


def test_an_edited_manifest_cannot_remove_a_file_outside_the_folder(plain, tmp_path):
    listed = manifest(plain)
    listed["page"] |= {"../notes.txt": 4, str(tmp_path / "notes.txt"): 4}
    replace_site(tmp_path / "site", plain | {"site.json": json.dumps(listed).encode()})
    (tmp_path / "notes.txt").write_text("mine")
    replace_site(tmp_path / "site", plain)
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("has_site", [False, True])
@pytest.mark.parametrize(("method", "error"), [("write_bytes", OSError(28, "full")), ("replace", KeyboardInterrupt())])
def test_a_failure_half_way_leaves_things_as_they_were(plain, custom, tmp_path, monkeypatch, has_site, method, error):
    if has_site:
        replace_site(tmp_path / "site", plain)
    before, real, failures = sorted(tmp_path.rglob("*")), getattr(Path, method), [error]

    def failing(path, argument):
        if path.name == "poster.jpg" and path.parent.name == "new" and failures:
            raise failures.pop()
        return real(path, argument)

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises((InputError, KeyboardInterrupt)):
        replace_site(tmp_path / "site", custom)
    assert sorted(tmp_path.rglob("*")) == before
    assert not has_site or on_disk(tmp_path / "site") == plain


@pytest.fixture
def page(plain, monkeypatch):
    """Stands in for boot.js. Its downloads finish when the test says so."""
    asked = {}

    def fetch_file(path):
        asked[Path(path).name] = SimpleNamespace(finished=False, error="")
        return asked[Path(path).name]

    monkeypatch.setattr(downloads, "_page", lambda: SimpleNamespace(fetchFile=fetch_file))
    monkeypatch.setattr(downloads, "contents", lambda: downloads.Contents.of(manifest(plain)))
    monkeypatch.setattr(downloads, "_arrived", set())
    monkeypatch.setattr(downloads, "_downloads", {})
    return asked


def test_a_scene_waits_only_for_the_files_that_it_needs(page):
    assert list(downloads.SiteFiles().fetch(read_scene("grid"))) == [] and not page
    job = downloads.SiteFiles().fetch(read_scene("grid", {"overlay.star": "Vega"}))
    next(job)
    assert list(page) == ["hipparcos.npz"]
    page.pop("hipparcos.npz").finished = True
    finish(job)
    next(downloads.SiteFiles().fetch(read_scene("classroom")))
    assert list(page) == ["starmap.jpg"]


def test_a_failed_download_is_reported_and_tried_again(page):
    for _ in range(2):
        job = downloads.SiteFiles().fetch(read_scene("grid", {"sky.image": "starmap"}))
        next(job)
        vars(page.pop("starmap.jpg")).update(finished=True, error="It did not arrive.")
        with pytest.raises(InputError, match="did not arrive"):
            finish(job)


def test_a_file_that_failed_has_a_substitute_until_a_later_try_brings_it(page, monkeypatch):
    files, scene = downloads.SiteFiles(), read_scene("classroom")
    next(job := files.fetch(scene))
    vars(page.pop("starmap.jpg")).update(finished=True, error="It did not arrive.")
    with pytest.raises(InputError, match="did not arrive"):
        finish(job)
    assert files.substitutes(scene) == {"sky.image": "nebula"} and "starmap.jpg" not in page
    assert files.substitutes(read_scene("grid")) == {}
    later = downloads.time.perf_counter() + downloads.RETRY_SECONDS
    monkeypatch.setattr(downloads, "time", SimpleNamespace(perf_counter=lambda: later))
    assert files.substitutes(scene) == {"sky.image": "nebula"}
    page["starmap.jpg"].finished = True
    assert files.substitutes(scene) == {}


def test_a_bundle_goes_into_a_site_as_its_lesson_does_and_keeps_its_name(own, tmp_path):
    save_lesson(Draft.of(read_lesson(own / "lessons/Year 9.toml")), tmp_path / "Year 9.zip")
    collection = Collection([tmp_path / "Year 9.zip"])
    assert Path(collection.lessons["year-9"]).name == "Year 9.toml"
    wanted = {path.read_bytes() for path in own.rglob("*.png")}
    assert set(collection.files.values()) == wanted


@pytest.mark.parametrize(
    ("key", "name", "cause"),
    [
        ("sky.image", "cut.jpg", "damaged or cut short"),
        ("disk.image", "cut.jpg", "damaged or cut short"),
        ("sky.image", "tiff.jpg", "a browser cannot read tiff.jpg"),
        ("sky.stars", "words.csv", "words.csv"),
        ("disk.voxels", "words.csv", "words.csv"),
    ],
)
def test_the_teacher_hears_of_a_file_that_a_page_could_not_read(tmp_path, key, name, cause):
    picture = Image.effect_noise((64, 64), 50)
    picture.save(tmp_path / "whole.jpg")
    picture.save(tmp_path / "tiff.jpg", "TIFF")
    (tmp_path / "cut.jpg").write_bytes((tmp_path / "whole.jpg").read_bytes()[:900])
    (tmp_path / "words.csv").write_text("no,stars\nare,here\n")
    (tmp_path / "a.toml").write_text(f"[[step]]\ncaption = 'One'\n[[step]]\ncaption = 'Two'\n{key} = '{name}'")
    with pytest.raises(InputError, match=f"step 2: {key}: .*{cause}"):
        Collection([tmp_path / "a.toml"])


def test_the_teacher_hears_of_letters_that_a_page_cannot_draw_in_a_label(tmp_path, caplog):
    steps = "[[step]]\ncaption = '黑洞'\noverlay.labels = 'sky = Дым é'\n[[step]]\noverlay.labels = 'shadow = 影'"
    (tmp_path / "a.toml").write_text(steps, encoding="utf-8")
    Collection([tmp_path / "a.toml"])
    (warning,) = caplog.messages
    assert "step 2: a browser cannot draw 影 (U+5F71) in a label" in warning


def test_a_site_takes_a_radio_telescopes_files(tmp_path):
    files = write_fits(tmp_path / "ring.fits", np.eye(4), 2.0), write_visibilities(tmp_path / "data.csv", [1e9], 0, 0.5)
    (tmp_path / "weigh.toml").write_text('[telescope]\nimage = "ring.fits"\ndata = "data.csv"')
    assert set(Collection([tmp_path / "weigh.toml"]).files.values()) == {path.read_bytes() for path in files}
