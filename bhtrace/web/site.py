"""Builds the static site: the page, the runtime, bhtrace itself, and the scenes and lessons with their files."""

import hashlib
import io
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PIL import Image

from bhtrace import host
from bhtrace.errors import GraphicsError
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import Language
from bhtrace.scene import Scene
from bhtrace.scene.files import OPENING_PRESET, read_scene
from bhtrace.storage import TEXTURES
from bhtrace.web.bundles import DATA, LARGE_TEXTURES, code_bundle, files_in, runtime_bundles
from bhtrace.web.collection import Collection
from bhtrace.web.credits import credits_text
from bhtrace.web.languages import site_languages
from bhtrace.web.output import MANIFEST, check_folder, replace_site
from bhtrace.web.preview import preview_bundle
from bhtrace.web.runtime import fetch_runtime

STATIC = Path(__file__).resolve().parent / "static"

Names = Sequence[str | os.PathLike[str]]
POSTER_SIZE = 960, 540  # of the picture that the page shows while it loads


def write_site(
    folder: str | os.PathLike[str],
    names: Names = (),
    source: str = "release",
    backend: str = "auto",
    language: Language | None = None,
) -> None:
    """Write the site that `build_site` gives, in place of any earlier one in the folder."""
    check_folder(Path(folder), [*files_in(STATIC), MANIFEST])
    replace_site(Path(folder), build_site(names, source, backend, language))


def build_site(
    names: Names = (), source: str = "release", backend: str = "auto", language: Language | None = None
) -> dict[str, bytes]:
    """The files of a site with all presets and lessons and those in `names`, by their paths in it.

    With a `language` it opens in that one, and otherwise in the browser's.
    """
    collection = Collection(names)
    picture = _poster(collection.opening_scene, backend)
    runtime = fetch_runtime(source)
    page = {name: path.read_bytes() for name, path in files_in(STATIC).items()}
    page["credits.txt"] = credits_text(runtime).encode()
    page["poster.jpg"] = picture or page["poster.jpg"]
    assets: dict[str, bytes] = {}

    def asset(label: str, content: bytes) -> dict[str, Any]:
        """Its name changes with its content, so a browser may keep it for good. No host recodes a .bin file."""
        url = f"assets/{label}-{hashlib.sha256(content).hexdigest()[:12]}.bin"
        assets[url] = content
        return {"url": url, "size": len(content)}

    bundles = runtime_bundles(runtime) | {"bhtrace": code_bundle(collection.documents)}
    circles = collection.opening_kind == "scene"
    preview = preview_bundle(collection.opening_scene, circles, collection.values, backend)
    files = {path: asset("file", content) for path, content in collection.files.items()}
    # The files that each value of a setting needs.
    needs = {
        value: [path for path in files if f"{path}/".startswith(f"{value}/")] for value in collection.values.values()
    }
    for name, file in LARGE_TEXTURES.items():
        needs[name] = [f"/{DATA}/textures/{file}"]
        files[needs[name][0]] = asset(name, (TEXTURES / file).read_bytes())
    languages, worksheets = site_languages(language, asset)
    manifest = {
        "bhtrace": host.version(),
        "opening": {"kind": collection.opening_kind, "name": collection.opening_name},
        "scenes": collection.scenes,
        "lessons": collection.lessons,
        "language": language and language.code,
        "languages": languages,
        "bundles": {name: asset(name, content) for name, content in (bundles | {"preview": preview}).items()},
        # The name under which a browser keeps what it compiles from these bundles.
        "bytecode": f"bytecode-{hashlib.sha256(b''.join(bundles.values())).hexdigest()[:12]}",
        "files": files,
        "needs": needs,
        "page": {name: len(content) for name, content in page.items()},
    }
    page[MANIFEST] = json.dumps(manifest, indent=1).encode()
    return assets | worksheets | page


def _poster(scene: Scene, backend: str) -> bytes | None:
    """None if static/poster.jpg will do: it shows the usual opening scene, and stands in where there is no OpenGL."""
    try:
        return None if scene == read_scene(OPENING_PRESET) else render_poster(scene, backend)
    except GraphicsError:
        return None


def render_poster(scene: Scene, backend: str = "auto") -> bytes:
    """static/poster.jpg is what this gives for the opening preset. Write it again if that preset changes."""
    result = io.BytesIO()
    with Renderer(backend) as renderer:
        Image.fromarray(renderer.render(scene, POSTER_SIZE)).save(result, "JPEG", quality=78, optimize=True)
    return result.getvalue()
