"""Renders one picture and writes it to a file."""

from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.export.fits import check_for_fits, fits_of
from bhtrace.export.formats import FORMATS
from bhtrace.export.frame_renderer import FrameRenderer, FrameRequest
from bhtrace.export.lens_file import write_lens_file
from bhtrace.export.progress import progress_bar
from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.scene.png import SCENE
from bhtrace.scene.saving import scene_text
from bhtrace.storage import check_writable, sweep_partials, whole_file


def render_still(scene: Scene, path: Path, size: Size, quality: str, backend: str, samples: int = 1) -> None:
    """Render to the kind of file that `path` names. What would stop the writing is reported before any rendering."""
    suffix = path.suffix.lower()
    if suffix in FORMATS:
        FORMATS[suffix].check()
    elif suffix == ".fits":
        check_for_fits(scene, path)
    elif suffix != ".npz":
        raise InputError(f"cannot write {path}: the name must end in {', '.join(FORMATS)}, .fits or .npz")
    text = scene_text(scene, path.parent)
    check_writable(path)
    sweep_partials(path.parent, [path])
    with Renderer(backend) as renderer, progress_bar("Rendering", "parts", delay=1) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        if suffix == ".npz":
            with whole_file(path) as partial:
                write_lens_file(renderer, scene, size, text, partial, progress)
            return
        if suffix == ".fits":
            data = fits_of(renderer, scene, size, quality, text)
        else:
            request = FrameRequest(scene, size, quality, samples, suffix, ((SCENE, text),))
            data = FrameRenderer(renderer).render(request, progress)
        with whole_file(path) as partial:
            partial.write_bytes(data)
