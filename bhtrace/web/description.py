"""A few sentences that say what the picture shows, for a screen reader."""

from bhtrace.languages import message, number, tr, translated
from bhtrace.overlays.cards.quantities import Quantity, Unit, distance_from
from bhtrace.overlays.cards.units import side_text
from bhtrace.physics.camera.observer import is_inside_horizon
from bhtrace.physics.camera.passage import own_sky_key
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene
from bhtrace.scene.labels import parse_labels
from bhtrace.scene.schema import PAINTED_DISKS
from bhtrace.viewer.state.state import WEBCAM
from bhtrace.viewer.ui.guidance import Bearings, darkness_text

# Translators: Each of these names a sky, and follows a colon.
_SKIES = {
    "nebula": message("a nebula"),
    "starmap": message("the Milky Way"),
    "grid": message("a grid"),
    "swatches": message("colored squares"),
    "none": message("an empty sky"),
    WEBCAM: message("the webcam's picture"),
}
_HOLES = (  # by whether it spins, and then by whether the camera is inside it
    (message("A black hole, seen from {distance}."), message("A black hole, seen from inside the horizon.")),
    (
        message("A spinning black hole, seen from {distance}."),
        message("A spinning black hole, seen from inside the horizon."),
    ),
)
_DISKS = (  # by whether it is painted, and then by whether it seems to wrap around the hole
    (
        message("A disk of glowing gas circles it."),
        message("A disk of glowing gas circles it, and seems to arch over and under the shadow."),
    ),
    (
        message("A painted disk circles it."),
        message("A painted disk circles it, and seems to arch over and under the shadow."),
    ),
)
_BODIES = {
    "star": {
        "orbit": message("A star orbits it."),
        "drop": message("A star is dropped toward it."),
        "custom": message("A star moves freely near it."),
    },
    "probe": {
        "orbit": message("A probe orbits it."),
        "drop": message("A probe is dropped toward it."),
        "custom": message("A probe moves freely near it."),
    },
}
_FACE_ON = 35.0  # degrees from the axis, within which a disk looks like a ring


def description(scene: Scene, bearings: Bearings, touch: bool, sky_key: str = "Z") -> str:
    sentences = _wormhole(scene) if scene.is_wormhole else _black_hole(scene)
    if bearings.dark:
        sentences.append(darkness_text(bearings.dark, touch, sky_key))
    elif bearings.to_hole:
        sentences.append(tr("The camera is facing away from it."))
    if scene.overlay.split:
        sentences.append(tr("The view is split, with straight rays on the left."))
    if labels := parse_labels(scene.overlay.labels):
        sentences.append(tr("Labels: {labels}.", labels="; ".join(translated(label.words) for label in labels)))
    return " ".join(map(translated, sentences))


def _black_hole(scene: Scene) -> list[str]:
    bent, sky = scene.hole.lensing, _sky(scene.sky.image)
    hole = _HOLES[bool(scene.hole.spin)][is_inside_horizon(scene)]
    sentences = [
        tr(hole, distance=distance_from(black_hole_of(scene), scene.camera.r)),
        tr("Behind it: {sky}.", sky=sky),
    ]
    if not bent:
        sentences.append(tr("Deflection is off, so it is a plain black ball."))
    elif scene.sky.image != "none":
        sentences.append(tr("The sky is bent into rings around its dark shadow."))
    if scene.is_radio:
        sentences.append(tr("Radio light, in false color, makes a bright ring around a dark middle."))
        if scene.disk.model == "radio-ring" and scene.radio.polarization != "none":
            sentences.append(tr("Short strokes show the direction in which the light is polarized."))
    elif scene.disk.model != "none":
        wraps = bent and _FACE_ON < scene.camera.theta < 180 - _FACE_ON
        sentences.append(_DISKS[scene.disk.model in PAINTED_DISKS][wraps])
    if scene.radio.jet:
        sentences.append(tr("A jet, whose shape is a model, streams out from each pole."))
    if scene.telescope.beam:
        sentences.append(
            tr(
                "The picture is blurred to a telescope's beam of {angle} microarcseconds.",
                angle=number(scene.telescope.beam, ".3g"),
            )
        )
    if scene.body.model != "none":
        sentences.append(_BODIES[scene.body.model][scene.body.motion])
    return sentences


def _wormhole(scene: Scene) -> list[str]:
    skies = [_sky(scene.sky.image), _sky(scene.wormhole.sky)]
    own, other = skies if own_sky_key(scene) == "sky.image" else reversed(skies)
    distance = Quantity(abs(scene.camera.r), Unit.THROAT_RADII)
    through = (
        tr("Through it: {sky}.", sky=other)
        if scene.hole.lensing
        else tr("Deflection is off, so nothing shows through it.")
    )
    return [
        tr("A wormhole, seen from {distance} ({side}).", distance=distance, side=side_text(scene)),
        tr("Around it: {sky}.", sky=own),
        through,
    ]


def _sky(image: str) -> str:
    return _SKIES.get(image, message("your own picture"))
