"""Fit the weights of the integrator's step length: python tools/fit_steps.py [--no-spin] [--write]

It runs the production shaders, with their WEIGHT_ constants turned into uniforms, on rays from random cameras of every
kind. A ray's error is its difference from the same ray traced with much shorter steps, as a multiple of what the tests
allow. The fit looks for the fewest steps for ordinary cameras at which the eight worst errors average TARGET,
and then reports on cameras that it has not seen.
No table of rays takes part. It needs OpenGL 4.3.
"""

import argparse
import re

import moderngl
import numpy as np
from random_cameras import random_looks, random_scene, random_spin, unit
from scipy.optimize import minimize

from bhtrace.gpu.shaders import load
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import kerr
from bhtrace.scene import Scene
from bhtrace.storage import SHADERS

TARGET = 0.75  # of the allowed error; the rest is left for rounding, and for rays worse than any that were drawn
# In radians, with spin and without. The tests allow 2e-4, but the adaptive grid takes errors that large for detail.
SKY_LIMITS = {True: 1e-4, False: 1.5e-4}
LOOKS = 64  # for each camera
WEIGHT = re.compile(r"const float (WEIGHT_\w+) = ([\d.]+);")

# The columns of a ray's row. The camera and the disk come first, in the order of their structs' members.
RADIUS_U, STEP, U_INNER, U_OUTER, LOOK = 17, 25, 28, 29, slice(35, 38)
MAIN = """
layout(local_size_x = 64) in;
struct Row { float x[38]; };
layout(std430, binding = 0) readonly buffer Rows { Row rows[]; };
layout(std430, binding = 1) writeonly buffer Results { vec4 results[]; };
#define X(k) rows[i].x[k]
#define X2(k) vec2(X(k), X(k + 1))
#define X4(k) vec4(X2(k), X2(k + 2))
void main() {
    uint i = gl_GlobalInvocationID.x;
    Camera camera = Camera(mat4(X4(0), X4(4), X4(8), X4(12)), X(16), X(17), X(18), X2(19), X4(21), X(25), X2(26),
                           0.0, 0.0, 0.0, 0.0);
    Transfer found = trace(camera, Disk(X(28), X(29), X(30), X(31), X2(32), X(34)), vec3(X2(35), X(37)));
#ifdef DISK
    results[5u * i + uint(image)] = found.texel;
#else
    results[5u * i] = found.texel;
    results[5u * i + 4u] = vec4(found.steps);
#endif
}
"""


def camera_row(scene: Scene) -> list[float]:
    """The shaders' Camera and Disk, with the longest step that the renderer gives a camera at this depth."""
    observer, a = observer_of(scene), scene.hole.spin
    launch, horizon, isco = observer.ray_matrix(), kerr.horizons(a)[0], kerr.isco(a)
    origin = 1 / max(observer.r, horizon) if a else 0.0
    origin_p = launch[0] + a * (a * launch[0] - observer.sin_cos[0] * launch[1]) * origin**2
    depth = min(max((horizon / observer.r - 0.4) / 0.6, 0), 1)
    step = 0.62 - 0.29 * depth**2 * (3 - 2 * depth)
    energy, momentum = kerr.orbit_constants(a, isco)
    camera = [*launch.T.flat, a, 1 / observer.r, 1 / horizon, origin, 1 - 2 * origin + (a * origin) ** 2, *origin_p]
    disk = [1 / isco, 1 / scene.disk.outer, 1 / (0.6 * horizon + 0.4 * isco), 1 / isco, energy, momentum - a * energy]
    return [*camera, step, *observer.sin_cos, *disk, a]


def random_rows(rng: np.random.Generator, cameras: int, spinning: bool, ordinary: bool = False) -> np.ndarray:
    """A row for each ray. An `ordinary` camera is at r = 8 to 80, with spin below 0.95, and looks around the hole."""
    rows: list[np.ndarray] = []
    while len(rows) < cameras:
        spin = (rng.uniform(0.3, 0.95) if ordinary else random_spin(rng)) if spinning else 0.0
        if spinning and not spin:
            continue
        scene = random_scene(rng, spin, inside=not ordinary and rng.uniform() < 0.1)
        if ordinary:
            scene = scene.updated({"camera.r": 8 * 10 ** rng.uniform(), "camera.motion": "hover"})
            looks = unit(np.array([-scene.camera.r, 0, 0]) + rng.normal(size=(LOOKS, 3)) * [0, 8, 8])
        else:
            looks = random_looks(rng, scene, LOOKS)
        rows.append(np.column_stack([np.tile(camera_row(scene), (LOOKS, 1)), looks]))
    return np.concatenate(rows)


class Tracer:
    """The tracers of the sky and the disk, with a camera of its own for every ray and weights that can be changed."""

    def __init__(self, spinning: bool) -> None:
        self.sky_limit = SKY_LIMITS[spinning]
        self.path = SHADERS / "spacetime" / ("kerr_steps.glsl" if spinning else "schwarzschild_steps.glsl")
        self.names, values = zip(*WEIGHT.findall(self.path.read_text()), strict=True)
        self.shipped = np.array(values, float)
        self.context = moderngl.create_standalone_context(require=430, backend="egl")  # type: ignore[arg-type]
        self.programs = []
        for disk in False, True:
            text = load("trace/transfer.glsl", {"KERR": spinning, "DISK": disk, "LOOKS": True}).text
            text = re.sub(r"(const int \w+_STEPS) = \d+", r"\1 = 5000", text)  # room for the truth's short steps
            source = "#version 430 core\n" + WEIGHT.sub(r"uniform float \1;", text.split("\n", 1)[1]) + MAIN
            self.programs.append(self.context.compute_shader(source))

    def trace(self, rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """(N, 5, 4): the sky, three hits and the number of steps to the sky. N must be a multiple of 64."""
        given, found = self.context.buffer(rows.astype("f4").tobytes()), self.context.buffer(reserve=80 * len(rows))
        given.bind_to_storage_buffer(0)
        found.bind_to_storage_buffer(1)
        for image in range(4):
            program = self.programs[bool(image)]
            for name, value in [*zip(self.names, weights.tolist(), strict=True), *[("image", image)] * bool(image)]:
                program[name] = value
            program.run(len(rows) // 64)
        self.context.memory_barrier()
        results = np.frombuffer(found.read(), "f4").reshape(-1, 5, 4).astype(float)
        given.release()
        found.release()
        return results

    def steps(self, rows: np.ndarray, weights: np.ndarray) -> float:
        return float(self.trace(rows, weights)[:, 4, 0].mean())

    def truth(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rays traced with short steps, and their stretch: how much faster their ends move than their looks."""
        fine = rows.copy()
        fine[:, STEP] *= 0.35
        want, looks = self.trace(fine, self.shipped), rows[:, LOOK]
        across = unit(np.cross(looks, np.eye(3)[np.argmin(abs(looks), axis=1)]))
        # Beyond r = 60 the stretch is counted as if from there, since a long lens shows the same errors.
        scale = np.minimum(60 * rows[:, RADIUS_U], 1)
        nudge = np.clip(3e-4 * rows[:, RADIUS_U], 1e-6, 2e-5)
        squares = np.zeros((len(rows), 4))
        for direction in (across, np.cross(looks, across)):
            fine[:, LOOK] = unit(looks + nudge[:, None] * direction)
            nudged = self.trace(fine, self.shipped)
            squares += misses(nudged, want) ** 2
            squares[(nudged[:, 0, 3] > 0) != (want[:, 0, 3] > 0)] = 1e12  # on the shadow's very edge it has no bound
        return want, np.sqrt(squares.max(axis=1)) / nudge * scale

    def errors(self, rows: np.ndarray, want: np.ndarray, stretch: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Each ray's worst error, as a multiple of what tests/support/rays.py allows."""
        got, slack = self.trace(rows, weights), 2e-5 * stretch[:, None]
        miss, both = misses(got, want), (got[:, 1:4, 2] != 0) & (want[:, 1:4, 2] != 0)
        radii = np.maximum(np.linalg.norm(np.array([got, want])[:, :, 1:4, :2], axis=-1), 1e-9)
        shift = abs(got[:, 1:4, 2] / np.where(both, want[:, 1:4, 2], 1) - 1) / (3e-3 + slack)
        path = radii[1] + np.minimum(1 / rows[:, RADIUS_U, None], 300)  # stands for the whole delay, and is less
        late = abs(got[:, 1:4, 3] - want[:, 1:4, 3]) / (0.02 + 2e-4 * path + 50 * slack)
        disk = np.where(both, np.maximum.reduce([miss[:, 1:] / (1e-3 + slack), shift, late]), 0).max(axis=1)
        # A hit at the disk's very edge can fall on either side of it, and then the later hits do not pair up.
        edges = abs(radii[..., None] * rows[:, None, [U_INNER, U_OUTER]] - 1) < 1e-3 + slack[..., None]
        unpaired = edges.any(axis=(0, 2, 3)) & (miss[:, 1:] > 0.05).any(axis=1)
        return np.nan_to_num(np.maximum(miss[:, 0] / (self.sky_limit + slack[:, 0]), np.where(unpaired, 0, disk)))

    def usable(self, rows: np.ndarray, want: np.ndarray, stretch: np.ndarray) -> np.ndarray:
        """False where even short steps disagree with each other: that is rounding, which no weight can help."""
        shorter = rows.copy()
        shorter[:, STEP] *= 0.3
        return self.errors(shorter, want, stretch, self.shipped) < 0.25


def misses(got: np.ndarray, want: np.ndarray) -> np.ndarray:
    """(N, 4): the distance between the sky directions, and between each pair of hits over their radius."""
    sky = np.linalg.norm(got[:, 0, :3] - want[:, 0, :3], axis=1) * ((got[:, 0, 3] > 0) & (want[:, 0, 3] > 0))
    hits = np.linalg.norm(got[:, 1:4, :2] - want[:, 1:4, :2], axis=2) / np.linalg.norm(want[:, 1:4, :2], axis=2)
    return np.column_stack([sky, hits * ((got[:, 1:4, 2] != 0) & (want[:, 1:4, 2] != 0))])


def fit(tracer: Tracer, rows: np.ndarray, ordinary: np.ndarray, rounds: int) -> np.ndarray:
    """Each round fits on the rays that have been hardest so far, and then looks through all rays for harder ones."""
    want, stretch = tracer.truth(rows)
    weights, worst = tracer.shipped, np.zeros(len(rows))
    usable = tracer.usable(rows, want, stretch)
    print(f"{len(rows)} rays, of which {(~usable).sum()} are limited by rounding")
    sample = rows[np.linspace(0, len(rows) - 1, 512).astype(int)]
    for _ in range(rounds):
        errors = usable * tracer.errors(rows, want, stretch, weights)
        print(f"{weights.round(2)}: {tracer.steps(ordinary, weights):.2f} steps, worst {errors.max():.2f}", flush=True)
        worst = np.maximum(worst, errors)
        hard = np.sort(np.argsort(np.maximum(worst, 2 * errors))[-2048:])

        def cost(logs: np.ndarray, hard: np.ndarray = hard) -> float:
            top = np.sort(tracer.errors(rows[hard], want[hard], stretch[hard], np.exp(logs)))[-8:].mean()
            excess = np.log(top / TARGET)  # an error goes as the fifth power of the step, so 0.2 would be neutral
            # The steps of all other cameras count a little too, or the weights that only they feel would have no bound.
            steps = tracer.steps(ordinary, np.exp(logs)) * tracer.steps(sample, np.exp(logs)) ** 0.4
            return float(np.log(steps) + max(0.7 * excess, 0.05 * excess))

        simplex = np.log(weights) + np.vstack([np.zeros(len(weights)), 0.5 * np.eye(len(weights))])
        options = {"initial_simplex": simplex, "maxfev": 400, "adaptive": True}
        bounds = [(np.log(0.1), np.log(10))] * len(weights)
        weights = np.exp(minimize(cost, simplex[0], method="Nelder-Mead", bounds=bounds, options=options).x)
    return weights.round(2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-spin", action="store_true", help="fit Schwarzschild's weights rather than Kerr's")
    parser.add_argument("--cameras", type=int, default=2000)
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--write", action="store_true", help="put the weights into the shader")
    options = parser.parse_args()
    rng, spinning = np.random.default_rng(options.seed), not options.no_spin
    tracer, ordinary = Tracer(spinning), random_rows(rng, 24, spinning, ordinary=True)
    weights = fit(tracer, random_rows(rng, options.cameras, spinning), ordinary, options.rounds)
    fresh = random_rows(rng, max(options.cameras // 3, 1), spinning)
    truth = tracer.truth(fresh)
    for name, each in (("shipped", tracer.shipped), ("fitted", weights)):
        errors = tracer.usable(fresh, *truth) * tracer.errors(fresh, *truth, each)
        print(
            f"{name} {each}: {tracer.steps(ordinary, each):.2f} steps for ordinary cameras; "
            f"of {len(fresh)} fresh rays {(errors > 1).sum()} are outside the limits, at worst {errors.max():.2f}"
        )
    if options.write:
        fitted = dict(zip(tracer.names, weights, strict=True))
        text = WEIGHT.sub(lambda found: f"const float {found[1]} = {fitted[found[1]]:.2f};", tracer.path.read_text())
        tracer.path.write_text(text)


if __name__ == "__main__":
    main()
