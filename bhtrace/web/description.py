"""A few sentences that say what the picture shows, for a screen reader."""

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

_SKIES = {"nebula": "a nebula", "starmap": "the Milky Way", "grid": "a grid", "swatches": "colored squares"}
_SKIES |= {"none": "an empty sky", WEBCAM: "the webcam's picture"}
_FACE_ON = 35.0  # degrees from the axis, within which a disk looks like a ring


def description(scene: Scene, bearings: Bearings, touch: bool) -> str:
    sentences = _wormhole(scene) if scene.is_wormhole else _black_hole(scene)
    if bearings.dark:
        sentences.append(darkness_text(bearings.dark, touch))
    elif bearings.to_hole:
        sentences.append("The camera is facing away from it.")
    if scene.overlay.split:
        sentences.append("The view is split, with straight rays on the left.")
    if labels := parse_labels(scene.overlay.labels):
        sentences.append(f"Labels: {'; '.join(label.words for label in labels)}.")
    return " ".join(sentences)


def _black_hole(scene: Scene) -> list[str]:
    bent, sky = scene.hole.lensing, _sky(scene.sky.image)
    place = "inside the horizon" if is_inside_horizon(scene) else distance_from(black_hole_of(scene), scene.camera.r)
    sentences = [f"A {'spinning ' * bool(scene.hole.spin)}black hole in front of {sky}, seen from {place}."]
    if not bent:
        sentences.append("Deflection is off, so it is a plain black ball.")
    elif scene.sky.image != "none":
        sentences.append("The sky is bent into rings around its dark shadow.")
    if scene.is_radio:
        sentences.append("Radio light, in false color, makes a bright ring around a dark middle.")
        if scene.disk.model == "radio-ring" and scene.radio.polarization != "none":
            sentences.append("Short strokes show the direction in which the light is polarized.")
    elif scene.disk.model != "none":
        wraps = bent and _FACE_ON < scene.camera.theta < 180 - _FACE_ON
        kind = "painted disk" if scene.disk.model in PAINTED_DISKS else "disk of glowing gas"
        sentences.append(f"A {kind} circles it{', and seems to arch over and under the shadow' * wraps}.")
    if scene.radio.jet:
        sentences.append("A jet, whose shape is a model, streams out from each pole.")
    if scene.telescope.beam:
        sentences.append(f"The picture is blurred to a telescope's beam of {scene.telescope.beam:.3g} microarcseconds.")
    if scene.body.model != "none":
        doing = {"orbit": "orbits it", "drop": "is dropped toward it", "custom": "moves freely near it"}
        sentences.append(f"A {scene.body.model} {doing[scene.body.motion]}.")
    return sentences


def _wormhole(scene: Scene) -> list[str]:
    skies = [_sky(scene.sky.image), _sky(scene.wormhole.sky)]
    own, other = skies if own_sky_key(scene) == "sky.image" else reversed(skies)
    distance = Quantity(abs(scene.camera.r), Unit.THROAT_RADII)
    through = f"Through it is {other}." if scene.hole.lensing else "Deflection is off, so nothing shows through it."
    return [f"A wormhole in front of {own}, seen from {distance}, on the {side_text(scene)}.", through]


def _sky(image: str) -> str:
    return _SKIES.get(image, "your own picture")
