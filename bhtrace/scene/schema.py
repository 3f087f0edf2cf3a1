"""Declares every setting once, with its default, unit, range and meaning."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, Strict

from bhtrace.errors import InputError
from bhtrace.languages import Digits, message
from bhtrace.scene.labels import parse_labels
from bhtrace.scene.settings import Setting, changed, describe, setting

FORMAT_VERSION = 1
SKIES = ("nebula", "starmap", "grid", "swatches", "none")
STAR_FIELDS = ("hipparcos", "procedural", "none")
PAINTED_DISKS = ("swatches", "image")
RADIO_DISKS = ("radio-ring", "radio-flow")  # These are shown by a color map. The other models glow in visible light.
# The docs call both of these M, the hole's mass in units with G = c = 1. On the screen that would read as millions.
LENGTH_UNIT, TIME_UNIT = "GM/c²", "GM/c³"
NEAREST_TO_BLACK_HOLE = 0.01  # the least `camera.r`. Only a wormhole lets it reach 0 and go beyond.
THROAT_UNIT = "throat radii"  # A wormhole has no mass, so its lengths are in these.

Radius = Annotated[float, Field(ge=0, le=1000)]
Vector = Annotated[tuple[float, float, float], Strict(False)]
_getter = lru_cache(maxsize=256)(attrgetter)


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class Hole(Section):
    kind: Literal["kerr", "wormhole"] = setting(
        "kerr", "A black hole, or a wormhole with a second sky beyond it.", label="Kind of hole"
    )
    spin: float = setting(
        0.0,
        "How fast the hole turns, as a share of the most that it can; negative is against the disk.",
        -0.9999,
        0.9999,
        everyday=True,
        label="Spin",
        synonyms=("rotation speed", "a"),
    )
    lensing: bool = setting(
        True,
        "Bend light. Off: flat space and a black ball the horizon's size.",
        everyday=True,
        label="Deflection",
        synonyms=("bending", "light bending", "lens", "gravitational lensing"),
    )
    grid: bool = setting(False, "Draw lines of latitude and longitude on the horizon.", label="Grid on the horizon")
    mass: float = setting(
        4.3e6,
        "Sets the real units of the readouts; the picture is the same.",
        3e-8,
        1e12,
        "Suns",
        log=True,
        label="Mass",
        synonyms=("suns",),
    )
    distance: float = setting(
        8277.0,
        "How far the hole is from Earth. With the mass, it sets the microarcseconds in a telescope's picture.",
        1e-6,
        1e11,
        "parsecs",
        log=True,
        label="Distance from Earth",
    )


SkyLayout = Literal["auto", "panorama", "cross", "photo", "top-bottom", "side-by-side"]


class Wormhole(Section):
    length: float = setting(
        0.01,
        "The length of the tunnel between its two mouths.",
        0,
        1000,
        THROAT_UNIT,
        log=True,
        label="Wormhole's length",
    )
    width: float = setting(
        0.05,
        "How gently each mouth flares out, which sets how far around it light is bent.",
        0,
        100,
        THROAT_UNIT,
        log=True,
        label="Lensing width",
    )
    sky: str = setting("nebula", "The picture on the far side.", names=SKIES, path=True, label="Far sky")
    stars: str = setting("none", "The stars on the far side.", names=STAR_FIELDS, path=True, label="Far stars")
    layout: SkyLayout = setting(
        "auto", "What your own picture on the far side is, for when the file does not tell.", label="Far sky's layout"
    )
    rotation: Vector = setting(
        (0.0, 0.0, 0.0), "Turn the far sky about x, then y, then z.", unit="degrees", label="Far sky's rotation"
    )
    brightness: float = setting(1.0, "Multiplies the far sky's light.", 0, 100, log=True, label="Far sky's brightness")


class Camera(Section):
    r: float = setting(
        20.0,
        "How far from the hole. Without spin, the horizon is at 2. Negative beyond a wormhole.",
        -10000,
        10000,
        LENGTH_UNIT,
        everyday=True,
        log=True,
        label="Distance",
        synonyms=("radius", "closer", "farther", "horizon radii"),
    )
    theta: float = setting(
        90.0,
        "0 is above the north pole, 90 is level with the disk, and 180 is below.",
        0,
        180,
        "degrees",
        everyday=True,
        label="Angle from the pole",
        synonyms=("inclination", "latitude", "height", "over", "under"),
    )
    phi: float = setting(
        0.0,
        "The camera's longitude.",
        unit="degrees",
        label="Angle around the hole",
        synonyms=("azimuth", "longitude", "around"),
    )
    motion: Literal["hover", "static", "orbit", "fall", "custom"] = setting(
        "hover",
        "How the camera moves, which changes the directions and colors that it sees.",
        everyday=True,
        label="Motion",
        synonyms=("camera's motion", "speed", "movement"),
    )
    velocity: Vector = setting(
        (0.0, 0.0, 0.0), "For custom motion: relative to hover, on (r, theta, phi).", unit="c", label="Velocity"
    )
    energy: float = setting(
        1.0,
        "For fall: energy per unit mass; 1 is from rest far away, less from nearer.",
        0.01,
        1,
        label="Energy of the fall",
    )
    drift: Vector = setting(
        (0.0, 0.0, 0.0),
        "For fall: the velocity relative to a fall straight in, on (r, theta, phi). Free flights set it.",
        unit="c",
        label="Drift of the fall",
    )
    path_velocity: bool = setting(
        False,
        "In a movie of keyframes, give the camera the velocity that its path implies, in place of its motion.",
        label="Velocity from the keyframes",
    )
    time_offset: float = setting(
        0.0,
        "Added to time to give the Boyer-Lindquist time at the camera, which decides how a body is seen. Falls set it.",
        -1e9,
        1e9,
        TIME_UNIT,
        label="Time offset",
    )
    aim: Literal["inward", "shadow"] = setting(
        "inward", "Where the camera points before yaw, pitch and roll.", label="Aim"
    )
    auto_frame: bool = setting(
        True,
        "Near the hole, widen and turn a moving view so that the shadow's edge stays in it.",
        label="Keep the shadow's edge in view",
    )
    yaw: float = setting(
        0.0, "Turn to the right.", unit="degrees", label="Look right", synonyms=("look left", "pan", "turn")
    )
    pitch: float = setting(0.0, "Turn upward.", unit="degrees", label="Look up", synonyms=("look down",))
    roll: float = setting(0.0, "Lean the camera clockwise.", unit="degrees", label="Roll")
    bank: float = setting(
        0.0,
        "Lean clockwise about the line to the hole, before any other turn. A tilted orbit sets it.",
        unit="degrees",
        label="Bank",
    )
    fov: float = setting(
        90.0,
        "Horizontal field of view; a fisheye has at least 180.",
        0.001,
        360,
        "degrees",
        everyday=True,
        log=True,
        label="Field of view",
        synonyms=("zoom", "wide"),
    )
    projection: Literal["pinhole", "equirect", "fisheye"] = setting(
        "pinhole", "A flat picture, a 360-degree panorama, or a dome master.", label="Projection"
    )
    tilt: float = setting(
        0.0, "For fisheye: moves the view's center from the zenith to the front.", -90, 90, "degrees", label="Dome tilt"
    )
    stereo: Literal["none", "side-by-side", "top-bottom", "anaglyph"] = setting(
        "none", "Two views, the left eye's first; anaglyph is for red and cyan glasses.", label="Stereo"
    )
    depth: float = setting(
        0.02, "For stereo: the hole's parallax against the sky, over the picture's width.", 0, 0.2, label="Stereo depth"
    )


class Sky(Section):
    image: str = setting(
        "grid",
        "The picture far behind the hole.",
        names=SKIES,
        path=True,
        everyday=True,
        label="Sky",
        synonyms=("background", "skybox"),
    )
    stars: str = setting(
        "none",
        "Stars, drawn as points: the real ones, seeded ones that are free of any terms, or a catalog.",
        names=STAR_FIELDS,
        path=True,
        everyday=True,
        label="Stars",
        synonyms=("catalog",),
    )
    layout: SkyLayout = setting("auto", "What your own picture is, for when the file does not tell.")
    span: float = setting(60.0, "The angle that a photograph's longer side covers.", 10, 120, "degrees")
    follow: bool = setting(True, "Keep a photograph upright behind the hole. Off: it is fixed to the sky, at -x.")
    rotation: Vector = setting((0.0, 0.0, 0.0), "Turn the sky about x, then y, then z.", unit="degrees")
    brightness: float = setting(1.0, "Multiplies the sky picture's light.", 0, 100, log=True)
    seed: int = setting(0, "Chooses the nebula's clouds.", 0, 9999)


class Stars(Section):
    brightness: float = setting(1.0, "Multiplies the stars' light.", 0, 1e8, log=True, label="Star brightness")
    size: float = setting(
        1.0, "Widens or narrows each star's spot, and keeps its light.", 0.25, 4, log=True, label="Star size"
    )
    spikes: float = setting(
        0.0, "The strength of the diffraction spikes and halo of bright stars.", 0, 1, label="Star spikes"
    )
    shutter: float = setting(
        0.0, "The exposure's length, over which moving stars leave trails.", 0, 1000, TIME_UNIT, label="Star trails"
    )
    seed: int = setting(0, "Chooses the procedural stars.", 0, 9999, label="Stars' seed")
    ra_unit: Literal["auto", "hours", "degrees"] = setting(
        "auto",
        "The unit of right ascension in your catalog, for when the file does not tell.",
        label="Unit of right ascension",
    )


class Disk(Section):
    model: Literal["none", "swatches", "image", "blackbody", "page-thorne", "volume", "radio-ring", "radio-flow"] = (
        setting(
            "none",
            "The accretion disk: painted, glowing, glowing and thick, or as a radio telescope sees it.",
            everyday=True,
            label="Disk",
            synonyms=("disc", "accretion disk", "kind", "type"),
        )
    )
    inner: Literal["isco"] | Radius = setting(
        "isco",
        "Where the disk begins; isco is the innermost stable circular orbit.",
        0,
        1000,
        LENGTH_UNIT,
        names=("isco",),
        log=True,
        label="Disk's inner edge",
        synonyms=("inner radius",),
    )
    outer: float = setting(
        20.0,
        "Where the disk ends.",
        1,
        1000,
        LENGTH_UNIT,
        log=True,
        label="Disk's outer edge",
        synonyms=("outer radius", "disk radius", "disk size"),
    )
    temperature: float = setting(5000.0, "At the inner edge; for page-thorne, at the peak.", 500, 1e8, "K", log=True)
    power: float = setting(0.0, "Temperature goes as radius to this power (blackbody and volume).", -3, 1)
    brightness: float = setting(1.0, "Multiplies the disk's light.", 0, 1000, log=True)
    opacity: float = setting(0.98, "The share of light that glowing gas of average density stops.", 0, 1)
    structure: float = setting(0.6, "How strongly filaments vary the gas's density and heat.", 0, 1)
    softness: float = setting(0.5, "How far in from its edges the gas thins and cools.", 0, 1)
    seed: int = setting(0, "Chooses the filaments.", 0, 9999)
    image: str = setting("none", "The picture for the image model; alpha is opacity.", names=("none",), path=True)
    thickness: float = setting(0.05, "The volume's scale height over its radius.", 0.001, 0.5, log=True)
    voxels: str = setting("none", "A .npy grid of densities, or colors and densities.", names=("none",), path=True)
    haze: float = setting(0.0, "A thin dust around the hole that glows faintly.", 0, 1)


class Radio(Section):
    brightness: float = setting(1.0, "Multiplies the radio light's flux. The color map follows it.", 0, 1000, log=True)
    gamma: float = setting(
        -1.5, "The skew of the ring's profile; lower moves its light outward.", -5, 5, label="Ring's skew"
    )
    mu: Literal["inner-horizon"] | Radius = setting(
        "inner-horizon",
        "The radius from which the ring's profile is measured.",
        0,
        1000,
        LENGTH_UNIT,
        names=("inner-horizon",),
        log=True,
        label="Ring's radius",
    )
    sigma: float = setting(
        0.5, "The width of the ring's profile.", 0.01, 100, LENGTH_UNIT, log=True, label="Ring's width"
    )
    rings: Literal["all", "direct", "first", "second"] = setting(
        "all", "Show all the ring's light, its direct image, or one photon ring alone.", label="Photon rings"
    )
    field: Vector = setting(
        (0.0, 0.0, 1.0), "The magnetic field's direction in the ring's gas, on (r, phi, z).", label="Magnetic field"
    )
    polarization: Literal["none", "ticks", "lines"] = setting(
        "none", "Draw the direction of the electric field in the ring's light.", label="Polarization"
    )
    absorption: float = setting(
        0.0, "How strongly the flow absorbs: its A.", 0, 1e9, log=True, label="Flow's absorption"
    )
    index: float = setting(
        0.0,
        "The flow's emission goes as the frequency to the power of minus this.",
        -5,
        5,
        label="Flow's spectral index",
    )
    flattening: float = setting(
        0.0, "How flat the flow is: its h. With 0 it is a ball.", 0, 200, log=True, label="Flow's flattening"
    )
    rotation: float = setting(1.0, "The flow's angular momentum: its l0.", -2, 2, label="Flow's rotation")
    jet: float = setting(
        0.0,
        "The brightness of a jet along the spin axis, with any disk. Its shape is a model.",
        0,
        1000,
        log=True,
        label="Jet",
    )
    jet_speed: float = setting(0.8, "The speed that the jet's gas reaches.", 0, 0.995, "c", label="Jet's speed")
    jet_length: float = setting(
        80.0, "Where the jet has faded away.", 5, 1000, LENGTH_UNIT, log=True, label="Jet's length"
    )
    jet_width: float = setting(
        0.6, "The jet's radius is this times the distance to the power 0.6.", 0.1, 1.5, log=True, label="Jet's width"
    )


class Telescope(Section):
    beam: float = setting(
        0.0,
        "Blur the picture as a telescope would: the beam's full width at half maximum.",
        0,
        1000,
        "µas",
        log=True,
        label="Telescope's beam",
        synonyms=("blur", "resolution"),
    )
    colors: Literal["heat", "ice", "gray"] = setting(
        "heat", "The colors that stand for radio light.", label="Color map"
    )
    stretch: float = setting(
        1.0, "The color map follows this root of the brightness; more brings out faint light.", 0.5, 4, label="Stretch"
    )
    data: str = setting(
        "none", "A CSV file of measured visibilities, for the plot.", names=("none",), path=True, label="Measurements"
    )
    image: str = setting(
        "none", "A FITS image to show beside the picture.", names=("none",), path=True, label="Image to compare"
    )


class Body(Section):
    model: Literal["none", "star", "probe"] = setting(
        "none",
        "Something that moves freely near the hole: a glowing star, or a painted probe with a beacon.",
        everyday=True,
        label="Body",
        synonyms=("object", "spaceship"),
    )
    radius: float = setting(0.3, "The body's own size.", 0.001, 100, LENGTH_UNIT, log=True, label="Body's radius")
    r: float = setting(
        10.0, "How far from the hole the body starts.", 0.01, 10000, LENGTH_UNIT, log=True, label="Body's distance"
    )
    theta: float = setting(
        90.0, "Where it starts: 90 is level with the disk.", 0, 180, "degrees", label="Body's angle from the pole"
    )
    phi: float = setting(0.0, "The longitude at which it starts.", unit="degrees", label="Body's angle around the hole")
    motion: Literal["orbit", "drop", "custom"] = setting(
        "orbit", "A circular orbit, a fall from a hover, or the velocity below.", label="Body's motion"
    )
    velocity: Vector = setting(
        (0.0, 0.0, 0.0),
        "For custom motion: at the start, relative to hover, on (r, theta, phi).",
        unit="c",
        label="Body's velocity",
    )
    start: float = setting(
        0.0,
        "The time at which it has that place and velocity, and its own clock reads 0.",
        -1e9,
        1e9,
        TIME_UNIT,
        label="Body's starting time",
    )
    temperature: float = setting(6000.0, "The star's.", 500, 1e8, "K", log=True, label="Body's temperature")
    brightness: float = setting(1.0, "Multiplies the body's light.", 0, 1e6, log=True, label="Body's brightness")
    period: float = setting(
        4.0, "The time between the probe's flashes, by its own clock.", 0.1, 1e6, TIME_UNIT, log=True, label="Beacon"
    )
    strength: float = setting(
        0.0,
        "The tide that pulls it apart, as the difference in pull across 2 meters; with 0 it stays whole.",
        0,
        1e12,
        "g",
        log=True,
        label="Body's strength",
    )


class Light(Section):
    shift: Literal["none", "color", "full"] = setting(
        "none",
        "What frequency shifts change: nothing, color, or color and brightness.",
        everyday=True,
        label="Frequency shifts",
        synonyms=("shifts", "redshift", "blueshift"),
    )
    doppler: bool = setting(True, "Include the shift from the motion of gas and camera.", label="Doppler shift")
    gravity: bool = setting(
        True, "Include the shift from climbing and falling in the hole's gravity.", label="Gravitational redshift"
    )


class Film(Section):
    exposure: float = setting(
        0.0,
        "Brightens or darkens the picture.",
        -30,
        30,
        "stops",
        everyday=True,
        label="Exposure",
        synonyms=("brighter", "darker"),
    )
    auto_exposure: bool = setting(
        False,
        "Let the exposure follow the light, so that highlights keep their color and texture.",
        label="Automatic exposure",
        synonyms=("auto exposure",),
    )
    bloom: float = setting(
        0.0,
        "The share of light that the lens spreads into a soft flare.",
        0,
        1,
        everyday=True,
        label="Bloom",
        synonyms=("flare", "glow"),
    )
    psf: str = setting(
        "none",
        "The flare of a point, for bloom to use: a soft glow, airy's diffraction rings, or your own picture.",
        names=("none", "airy"),
        path=True,
        label="Shape of the bloom",
    )
    saturation: float = setting(
        1.0, "The film's strength of color; 1 is faithful, and 0 is gray.", 0, 3, label="Saturation"
    )
    contrast: float = setting(0.0, "How much the film deepens dark tones; 0 is faithful.", 0, 1, label="Contrast")


class Overlay(Section):
    split: float = setting(
        0.0,
        "Before and after: this share of the picture, from the left, has deflection off.",
        0,
        1,
        label="Split view",
        synonyms=("before and after",),
    )
    false_color: Literal["none", "shift", "magnification", "order", "grid", "steps"] = setting(
        "none",
        "Color the picture by frequency shift, magnification, image order, the adaptive grid or each ray's steps.",
        label="False color",
        synonyms=("false colour",),
    )
    outline: bool = setting(False, "Draw the shadow's outline as theory gives it.", label="Shadow's outline")
    critical: bool = setting(
        False,
        "Draw the critical curves (Einstein rings), and their caustics on a sky map.",
        label="Critical curves",
        synonyms=("caustics",),
    )
    star: str = setting(
        "",
        "Mark stars' images and their tracks: names, or RA and Dec in degrees as 170,5, with semicolons between.",
        label="A star's images",
    )
    rays: bool = setting(
        False, "Show an inset with the paths of light or of the body.", label="Paths of light", synonyms=("ray inset",)
    )
    ray: Vector = setting(
        (0.0, 0.0, 0.0),
        "The look whose ray the inset follows; all zero shows a fan of rays.",
        label="The ray to follow",
    )
    second_ray: Vector = setting(
        (0.0, 0.0, 0.0), "A second look for the inset to follow beside the first; all zero is none.", label="Second ray"
    )
    laboratory: bool = setting(
        False, "Let the diagram of paths fill the screen, with the picture as its inset.", label="Laboratory"
    )
    subject: Literal["auto", "light", "body"] = setting(
        "auto",
        "Whose path the diagram shows: auto is the body's, if there is one and no ray is picked or launched.",
        label="Diagram's subject",
    )
    launch: Vector = setting(
        (0.0, 0.0, 0.0),
        "A ray sent out in the equator: its r, phi, and aim in degrees from the hole toward +phi; all zero is none.",
        label="Launched ray",
    )
    newton: bool = setting(
        False,
        "Draw Newton's path beside Einstein's in the diagram, and his curve in an experiment's plot.",
        label="Newton's path",
    )
    reach: float = setting(
        0.0,
        "The distance from the hole to the laboratory's nearest edge; 0 fits the path.",
        0,
        1e7,
        LENGTH_UNIT,
        label="Laboratory's reach",
    )
    potential: bool = setting(
        False, "Plot the effective potential and the energy beside the path.", label="Effective potential"
    )
    experiment: Literal["none", "deflection", "shadow", "period", "clock"] = setting(
        "none", "Open the laboratory at an experiment, in which measurements are recorded and plotted."
    )
    impact: float = setting(
        20.0,
        "In the deflection experiment, by how much the light would miss the hole's center if it went straight.",
        0.01,
        1e6,
        LENGTH_UNIT,
        log=True,
        label="Impact parameter",
    )
    einstein: bool = setting(False, "Reveal Einstein's curve in an experiment's plot.", label="Einstein's curve")
    log_axes: bool = setting(False, "Give an experiment's plot logarithmic axes.", label="Logarithmic axes")
    labels: str = setting(
        "",
        "Features to name on the picture, with any words of your own: shadow; photon ring; far side = Behind the hole.",
        label="Labels",
        synonyms=("label", "annotations"),
    )
    clocks: bool = setting(False, "Show the body's clock, as we see it, beside our own.", label="Clocks")
    telescope: bool = setting(
        False, "Show a scale in microarcseconds, the beam, and the legend of radio light.", label="Telescope's scale"
    )
    visibility: bool = setting(
        False, "Plot the radio light's visibility amplitude against baseline.", label="Visibility plot"
    )
    units: bool = setting(False, "Show distances, times and forces in real units.", label="Real units")
    scale: Literal["none", "auto", "planets"] = setting(
        "none",
        "Draw a familiar thing beside the horizon at the same scale: one of a like size, or the planets' orbits.",
        label="Size comparison",
    )

    @property
    def in_laboratory(self) -> bool:
        """An experiment opens the laboratory by itself."""
        return self.laboratory or self.experiment != "none"


@dataclass(frozen=True)
class Keyframe:
    seconds: float  # into the movie
    values: tuple[tuple[str, Any], ...]  # by dotted key
    ease: bool = True  # a track that starts or ends here does so at rest

    @classmethod
    def of(cls, seconds: float, values: Mapping[str, Any], ease: bool = True) -> Keyframe:
        """Raises InputError for a bad key or value."""
        checked = Scene().updated({"hole.kind": "wormhole", **values})  # which allows any camera.r
        return cls(float(seconds), tuple((key, checked.get(key)) for key in SETTINGS if key in values), ease)


class Scene(Section):
    """Everything that decides a picture. Immutable: `updated` makes a changed copy."""

    time: float = setting(0.0, "The clock, which turns the disk and moves a body.", -1e9, 1e9, TIME_UNIT)
    hole: Hole = Hole()
    wormhole: Wormhole = Wormhole()
    camera: Camera = Camera()
    sky: Sky = Sky()
    stars: Stars = Stars()
    disk: Disk = Disk()
    radio: Radio = Radio()
    telescope: Telescope = Telescope()
    body: Body = Body()
    light: Light = Light()
    film: Film = Film()
    overlay: Overlay = Overlay()
    keyframes: tuple[Keyframe, ...] = ()  # in order of time; only movies use them

    @property
    def is_wormhole(self) -> bool:
        """Whether its hole is a wormhole. All code that must know asks in this way."""
        return self.hole.kind == "wormhole"

    @property
    def is_radio(self) -> bool:
        """Whether its picture shows radio light. False color shows a thin disk in that light's place."""
        return self.disk.model in RADIO_DISKS and self.overlay.false_color == "none"

    def get(self, key: str) -> Any:
        """The value of a dotted key such as "camera.r"."""
        return _getter(key)(self)

    def updated(self, values: Mapping[str, Any]) -> Scene:
        """A copy with some dotted keys changed. Raises InputError for a bad key or value."""
        scene = changed(self, values, SETTINGS)
        if not scene.is_wormhole and scene.camera.r < NEAREST_TO_BLACK_HOLE:
            low, high, r = NEAREST_TO_BLACK_HOLE, Digits(f"{SETTINGS['camera.r'].high:g}"), scene.camera.r
            raise InputError(
                message(
                    "camera.r must be a number from {low} to {high} for a black hole, not {value}",
                    low=low,
                    high=high,
                    value=r,
                )
            )
        if "overlay.labels" in values:
            parse_labels(scene.overlay.labels)
        return scene

    def with_keyframes(self, keyframes: Iterable[Keyframe]) -> Scene:
        return self.model_copy(update={"keyframes": tuple(sorted(keyframes, key=lambda keyframe: keyframe.seconds))})


SETTINGS: dict[str, Setting] = describe(Scene)
