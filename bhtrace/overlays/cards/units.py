"""The card of the camera's distances, times and forces in real units."""

import math

from bhtrace.languages import listed, message, tr, tr_in
from bhtrace.moves.flight import time_left
from bhtrace.overlays.cards.card import Card, Reading, Words
from bhtrace.overlays.cards.quantities import Quantity, Unit, is_given_in_au
from bhtrace.overlays.gui.pen import QUIET
from bhtrace.physics.bodies.seen_body import sighting
from bhtrace.physics.bodies.tides import body_stretch
from bhtrace.physics.camera.observer import is_inside_horizon, observer_of
from bhtrace.physics.camera.passage import beyond_mouth, on_far_side
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.physics.units import MOON_MASS, gees, meters, person_stretch, seconds
from bhtrace.scene import Scene

_THROAT_RADIUS = 1000.0  # meters. The picture is the same for any, so this is only an example.
_FAMOUS_HOLES = {  # by their masses in Suns
    MOON_MASS: message("the Moon"),
    4.3e6: message("Sagittarius A*"),
    6.5e9: "M87*",
    1e8: message("Gargantua"),
}
_STRETCH = {"star": message("Stretch on the star"), "probe": message("Stretch on the probe")}


def units_card(scene: Scene) -> Card:
    """The readings, and under them the meaning of each unit that a class may not know."""
    rows = readings(scene)
    quantities = [quantity for row in rows for quantity in row.quantities]
    notes = [tr("g is gravity on Earth.")] * any(quantity.unit is Unit.EARTH_GRAVITY for quantity in quantities)
    notes += [tr("1 AU is from Earth to the Sun.")] * any(map(is_given_in_au, quantities))
    return Card(tr("Real units"), [*rows, *(Words(note, QUIET) for note in notes)], shows_title=False)


def readings(scene: Scene) -> list[Reading]:
    if scene.is_wormhole:
        return _wormhole_readings(scene)
    observer, hole, mass = observer_of(scene), black_hole_of(scene), scene.hole.mass
    period, thrust = hole.orbital_period(observer), hole.hover_thrust(observer)
    speed = None if is_inside_horizon(scene) else math.hypot(*observer.velocity)  # past someone who hovers there
    suns, famous = Quantity(mass, Unit.SUNS), _FAMOUS_HOLES.get(mass)
    rows = [
        Reading(tr("Mass"), [suns], tr("{mass} ({example})", mass=suns, example=famous) if famous else ""),
        _reading(tr("Horizon radius"), meters(hole.horizon, mass), Unit.METERS),
        _reading(tr("Your distance"), meters(observer.r, mass), Unit.METERS),
        *[_reading(tr("Speed"), speed, Unit.LIGHT_SPEED, tr("nothing stands still to compare with"))] * (speed != 0),
        _reading(tr("An orbit from here"), period and seconds(period, mass), Unit.SECONDS, tr("no orbit this close")),
        _reading(tr("Your clock"), hole.clock_rate(observer), Unit.CLOCK_RATE, tr("cut off from distant ones")),
        _reading(tr("Thrust to hover"), thrust and gees(thrust, mass), Unit.EARTH_GRAVITY, tr("no thrust is enough")),
        _reading(tr("Stretch on a person"), person_stretch(scene), Unit.EARTH_GRAVITY),
    ]
    if scene.body.strength and (seen := sighting(scene)):
        rows.append(_reading(_STRETCH[scene.body.model], body_stretch(seen.r, mass), Unit.EARTH_GRAVITY))
    if observer.motion == "fall" and (left := time_left(scene)) < math.inf:
        rows.append(_reading(tr("Time left"), seconds(left, mass), Unit.SECONDS))
    return rows


def side_text(scene: Scene) -> str:
    """The side of a wormhole that the camera is on."""
    if beyond_mouth(scene) > 0:
        return tr("far side") if on_far_side(scene) else tr("near side")
    return tr("far half of the tunnel") if on_far_side(scene) else tr("near half of the tunnel")


def _wormhole_readings(scene: Scene) -> list[Reading]:
    speed = math.hypot(*observer_of(scene).velocity)
    radius, distance = (Quantity(radii * _THROAT_RADIUS, Unit.METERS) for radii in (1, abs(scene.camera.r)))
    return [
        Reading(tr("Throat radius"), [radius], tr("taken as {length}", length=radius)),
        _reading(tr("Tunnel's length"), scene.wormhole.length * _THROAT_RADIUS, Unit.METERS),
        Reading(tr("Distance"), [distance], listed([str(distance), side_text(scene)])),
        *[_reading(tr("Speed"), speed, Unit.LIGHT_SPEED)] * (speed != 0),
        _reading(
            tr("Your clock"), math.sqrt(1 - speed**2) if speed else None, Unit.CLOCK_RATE, tr("the same as far away")
        ),
        Reading(tr("Thrust to hover"), wording=tr_in("thrust", "none")),
    ]


def _reading(label: str, value: float | None, unit: Unit, otherwise: str = "") -> Reading:
    return Reading(label, wording=otherwise) if value is None else Reading(label, [Quantity(value, unit)])
