"""How fast the viewer runs the clock of a scene that has a body. Immutable, and free of OpenGL and of the window."""

import math
from dataclasses import dataclass

from bhtrace.errors import InputError
from bhtrace.moves.flight import DISK_SPEED
from bhtrace.physics.bodies.body import body_worldline
from bhtrace.physics.bodies.seen_body import sighting
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

ORBIT_SPEED = 0.21  # radians a second of a circular orbit at the body's distance, which makes a lap 30 seconds
EXPERIMENT_SPEED = 40.0  # M a second. Where periods are compared, a longer one must also take longer to watch.
SLOWEST = 2.5  # M a second, as a falling body nears the horizon
FADING = 0.01  # the frequency shift below which the clock begins to go back to the disk's pace


@dataclass(frozen=True)
class BodyClock:
    speed: float = 1.0  # one of the fall's SPEEDS
    rewinding: bool = False

    def stopped(self, scene: Scene) -> bool:
        """Whether it has been rewound to the moment of a drop."""
        return self.rewinding and scene.time <= _earliest(scene)

    def step(self, scene: Scene, seconds: float, pace: float | None = None) -> float:
        """The change in the scene's time over `seconds`, at the body's own pace unless another is given."""
        step = (pace or body_pace(scene, self.rewinding)) * self.speed * seconds
        return -min(step, max(scene.time - _earliest(scene), 0)) if self.rewinding else step


def body_pace(scene: Scene, rewinding: bool = False) -> float:
    """M a second. A plunge goes by where the body is seen, so that each halving of its distance takes about as long."""
    if scene.overlay.experiment == "period":
        return EXPERIMENT_SPEED
    try:
        if body_worldline(scene).horizon_time == math.inf:
            return max(pace_at(scene.body.r), DISK_SPEED)
    except InputError:  # The viewer gives the reason when it comes to draw the scene.
        return DISK_SPEED
    if (seen := sighting(scene)) is None:
        return DISK_SPEED
    if seen.r > 1.2 * black_hole_of(scene).horizon:
        return pace_at(seen.r)
    # Without deflection the body comes to rest on the black ball, and its light does not fade.
    faded = max(math.log10(FADING / seen.rate), 0) if scene.hole.lensing and seen.rate > 0 else 0.0
    # Once it has faded, the disk gets its usual pace back. Rewinding hurries through that time, however long.
    return SLOWEST + (DISK_SPEED - SLOWEST) * (3 * faded if rewinding else min(faded, 1))


def pace_at(r: float) -> float:
    return max(ORBIT_SPEED * r**1.5, SLOWEST)


def _earliest(scene: Scene) -> float:
    return scene.body.start - scene.camera.time_offset if scene.body.motion == "drop" else -math.inf
