"""Gets a kind of picture ready between frames: compiles its programs, and tests that they draw what they should.

The full picture is tested on a tiny standard scene, against the basic picture of it. The two share the equations of
light, and almost none of the GPU's features that drivers get wrong.
"""

from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import count

import numpy as np

from bhtrace.errors import GraphicsError
from bhtrace.gpu.device import Device
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.programs import Program
from bhtrace.gpu.renderer import Renderer
from bhtrace.physics.interferometry import view_from_earth
from bhtrace.scene import Scene
from bhtrace.viewer.frame.features import standard_scene

Steps = Iterator[bool]  # Each says whether the next has to wait for the driver, so that it is no use to go on at once.

_SIZE = 160, 96  # just large enough to hold both interpolated and traced cells, which have a shader each
_BLOCK, _STARS_BLOCK = 16, 4  # pixels, over which the pictures are averaged before they are compared
_GAINS = {"sky": ("sky.brightness", "wormhole.brightness"), "stars": ("stars.brightness",)}
_GAINS |= {"disk": ("disk.brightness", "radio.brightness"), "body": ("body.brightness",)}
_TOLERANCE = 0.2  # the difference that is allowed, as a share of a part's light
_STARS_TOLERANCE = 0.5  # The basic picture leaves out faint stars, so only light that the full one lacks is counted.
_DARK = 2e-4  # A part with less light than this in the mean says nothing about the driver.
_LOOK = [[-1.0, 0.0, 0.0]]
_runs = count(1)
_LAST_DIGITS = 0.25  # of a step of 1/1024, which is all that a half float has between 1 and 2


def picture_trial(renderer: Renderer, scene: Scene, quality: str, tested: bool) -> Steps:
    """The scene's assets must be loaded. Raises GraphicsError if the driver cannot draw pictures like it."""
    standard, programs = standard_scene(scene), renderer.device.programs

    def draw() -> None:
        """All that the viewer does with such a scene, moving and at rest."""
        scene = _unused_view(standard)
        later = scene.updated({"camera.phi": scene.camera.phi + 1}) if scene.stars.shutter else None
        renderer.render(scene, _SIZE, quality, moments=[(scene, later)])
        if scene.overlay.visibility:
            renderer.stokes(view_from_earth(scene), _SIZE, "basic")
        if quality != "basic":
            finish(renderer.refine(scene, _SIZE, quality, samples=2))

    needed = yield from _compiled(renderer, draw, urgent=quality == "basic")
    for _ in () if quality == "basic" else needed:  # A driver's work at each first draw is spread over the frames.
        if not all(program.drawn for program in needed):
            with programs.dry_run(first_draws=1):
                draw()
            yield False
    if tested:
        yield from _compared(renderer, standard)


def rays_trial(renderer: Renderer, scene: Scene) -> Steps:
    """Compiles what follows single rays for an overlay."""
    yield from _compiled(renderer, partial(renderer.trace, standard_scene(scene), _LOOK), urgent=True)


def images_trial(renderer: Renderer, scene: Scene) -> Steps:
    """Compiles the full picture's search for a star's images."""
    yield from _compiled(renderer, partial(renderer.images, _unused_view(standard_scene(scene)), _SIZE, _LOOK))


def _unused_view(scene: Scene) -> Scene:
    """The renderer keeps a view's rays, although a dry run has not traced them. So no view is used twice."""
    return scene.updated({"camera.theta": scene.camera.theta + 1e-6 * next(_runs)})


def _compiled(
    renderer: Renderer, draw: Callable[[], object], urgent: bool = False
) -> Generator[bool, None, list[Program]]:
    """Compile the programs that `draw` needs: side by side in the background, or else one at each step."""
    programs = renderer.device.programs
    with programs.dry_run() as needed, np.errstate(all="ignore"):  # A dry run reads only zeros.
        draw()
    while waiting := [program for program in needed if not program.ready]:
        with renderer.device.active():
            done = [program for program in waiting if program.start(urgent)] if programs.parallel else waiting
            if done:
                done[0].link()
        yield not done
    return needed


def _compared(renderer: Renderer, standard: Scene) -> Steps:
    def known(scene: Scene) -> np.ndarray:
        return renderer.render(scene.updated({"film.bloom": 0}), _SIZE, "basic")

    try:
        yield from _compiled(renderer, partial(known, _unused_view(standard)), urgent=True)
    except GraphicsError:
        return  # There is nothing to compare it with, and nothing better to show.
    yield from _compiled(renderer, partial(_structs_keep_digits, renderer.device))
    if not _structs_keep_digits(renderer.device):
        raise GraphicsError("the driver keeps only 16 bits of the numbers in a shader's structs")
    for part, scene in _parts(standard).items():
        error = difference(renderer.render(scene, _SIZE), known(scene), stars=part == "stars")
        if error > (_STARS_TOLERANCE if part == "stars" else _TOLERANCE):
            raise GraphicsError(f"in a test picture, the light of the {part} is off by {error:.0%}")
        yield False


def _parts(scene: Scene) -> dict[str, Scene]:
    """The scene with each of its parts lit alone, so that a faint one counts. This takes no other programs."""
    if scene.overlay.false_color != "none":  # These two show how the picture is made, which is what differs.
        return {} if scene.overlay.false_color in ("grid", "steps") else {"false color": scene}
    present = {"sky": scene.sky.image, "stars": scene.sky.stars, "disk": scene.disk.model, "body": scene.body.model}
    if scene.disk.model == "volume" and scene.disk.voxels != "none":
        return {}  # The basic picture has only a disk in the voxels' place.
    return {
        part: scene.updated({key: 0 for other, keys in _GAINS.items() if other != part for key in keys})
        for part, name in present.items()
        if name != "none"
    }


def difference(found: np.ndarray, known: np.ndarray, stars: bool = False) -> float:
    """Between two pictures of display values, as a share of the light in the `known` one."""
    height, width, _ = known.shape
    side = _STARS_BLOCK if stars else _BLOCK
    blocks = height // side, side, width // side, side, 3
    found, known = (((picture / 255.0) ** 2.2).reshape(blocks).mean(axis=(1, 3)) for picture in (found, known))
    errors = np.maximum(known - found, 0) if stars else abs(known - found)
    return float(errors.mean() / known.mean()) if known.mean() > _DARK else 0.0


def _structs_keep_digits(device: Device) -> bool:
    """Some Adreno drivers are reported to hold a struct's members in 16 bits, although the shader asks for 32.

    The full picture then loses most of its stars and blurs the sky, by too little to show in a tiny test picture. The
    basic one hardly changes.
    """
    with device.active():
        program = device.program("common/screen.vert", "doctor/struct_digits.frag")
        device.draw(program, target := device.target((1, 1), "rgba8"), {"number": 1 + _LAST_DIGITS / 1024})
        *digits, drawn = device.read(target)[0, 0] / 255
    # A draw that was left out, as the benchmarks leave them, says nothing about structs.
    return drawn < 1 or all(abs(each - _LAST_DIGITS) < 0.02 for each in digits)
