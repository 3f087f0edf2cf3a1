"""Showing the effective potential, and setting the energy and angular momentum: functions from state to state."""

import math
from dataclasses import replace

from bhtrace.errors import InputError
from bhtrace.languages import tr
from bhtrace.overlays.cards.quantities import energy_decimals, energy_digits
from bhtrace.overlays.diagrams.path_figure import body_potential
from bhtrace.overlays.diagrams.subject import follows_camera, subject_of
from bhtrace.physics.applicability import check_used
from bhtrace.physics.bodies.body import MAX_SPEED
from bhtrace.physics.constraints import CLEARANCE, clamped
from bhtrace.physics.paths.potential import Potential
from bhtrace.physics.paths.trajectories import launched_potential, launched_ray
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene
from bhtrace.viewer.state import laboratory
from bhtrace.viewer.state.state import Aim, State, with_message
from bhtrace.viewer.state.typed_numbers import typed_number

_FIRST_IMPACT, _LEAST_START = 6.0, 20.0  # GM/c², for a ray that the user has not aimed
_LARGEST = 1000.0  # of an energy, an angular momentum or an impact parameter
_FIRST_BODY = {"body.model": "star", "body.motion": "custom", "body.r": 24.0, "body.theta": 90.0, "body.phi": 0.0}
_FIRST_BODY |= {"body.radius": 0.6, "body.velocity": (0.0, 0.0, 0.16)}


def toggle_potential(state: State) -> State:
    """If the diagram has no single path to plot it for, this brings one."""
    check_used(state.scene, "overlay.potential")
    scene = state.scene.updated({"overlay.potential": not state.scene.overlay.potential})
    state = replace(state, scene=scene)
    if not scene.overlay.potential or shown_potential(scene) or (follows_camera(scene) and any(scene.overlay.ray)):
        return state
    return _thrown(state, _FIRST_BODY) if subject_of(scene) == "body" else _with_impact(state, _FIRST_IMPACT)


def shown_potential(scene: Scene) -> Potential | None:
    """That of the body or the launched ray, if the diagram shows one of them."""
    if subject_of(scene) == "body":
        return None if scene.body.model == "none" else body_potential(scene)
    return launched_potential(scene) if launched_ray(scene) else None


def typed_impact(state: State, text: str) -> State:
    return _with_impact(state, _number(text, tr("The impact parameter")))


def typed_energy(state: State, text: str) -> State:
    """A body that could not be at its start with so little energy starts further down in its well."""
    potential = replace(body_potential(state.scene), energy=_number(text, tr("The energy")), carter=0.0)
    if (r := potential.nearest_allowed(state.scene.body.r)) is None:
        least = potential.at(potential.well() or state.scene.body.r)
        raise InputError(
            tr("With this angular momentum, the least energy that works is {energy}", energy=_rounded_up(least))
        )
    return _with_constants(state, potential, r)


def typed_momentum(state: State, text: str) -> State:
    """The energy stays, unless the body needs more of it to have so much angular momentum where it starts."""
    potential = replace(body_potential(state.scene), momentum=_number(text, tr("The angular momentum")), carter=0.0)
    least = float(potential.at(r := state.scene.body.r))
    state = _with_constants(state, replace(potential, energy=max(potential.energy, least)), r)
    if least <= potential.energy:
        return state
    return with_message(state, tr("That takes more energy, which is now {energy}", energy=energy_digits(least)))


def _number(text: str, label: str) -> float:
    """None that is allowed has thousands, so a point or a comma can only mark decimals."""
    if abs(number := typed_number(text, label, thousands=False)) > _LARGEST:
        raise InputError(tr("{name} must be within {limit} of zero", name=label, limit=round(_LARGEST)))
    return number


def _rounded_up(energy: float) -> str:
    return energy_digits(energy + 0.5 * 10.0 ** -energy_decimals(energy))


def _with_constants(state: State, potential: Potential, r: float) -> State:
    """The body starts again, in the equator."""
    body, height = state.scene.body, r - potential.hole.horizon
    if height < 2 * CLEARANCE or r > clamped("body.r", r):
        raise InputError(tr("With that energy, the body could not start anywhere in the laboratory"))
    radial, eastward = potential.velocity(r)
    if math.hypot(radial, eastward) > MAX_SPEED:
        raise InputError(tr("That would take the body too close to the speed of light"))
    outward = body.motion == "custom" and body.velocity[0] > 1e-6
    values = {"body.motion": "custom", "body.velocity": (radial if outward else -radial, 0.0, eastward)}
    return _thrown(state, values | {"body.r": r, "body.theta": 90.0, "body.radius": min(body.radius, height / 2)})


def _thrown(state: State, values: dict[str, object]) -> State:
    aim = Aim(values | {"overlay.subject": "body", "overlay.reach": 0.0}, (0, 0), (0, 0), 0.0)
    return laboratory.released(replace(state, aim=aim, message=""))


def _with_impact(state: State, impact: float) -> State:
    """The ray comes in from the left, level."""
    scene = state.scene
    r = max(_LEAST_START, 2.5 * abs(impact))
    sin = Potential(black_hole_of(scene), 1.0, impact, mass=0.0).velocity(r)[1] if scene.hole.lensing else impact / r
    aim = math.degrees(math.asin(sin))
    values = {"overlay.subject": "light", "overlay.launch": (r, aim, aim), "overlay.reach": 0.0}
    return replace(state, scene=scene.updated(values), message="")
