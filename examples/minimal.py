"""A black-hole viewer in one file. Start it with `python app.py example`; docs/tour.md derives its equations.

Each frame has two passes. The first follows light backward from the camera, and stores the direction on the sky that
it came from in a small "transfer texture". The second enlarges that texture and looks each direction up in a cube map.

W A S D look around, the arrows move, [ and ] change the spin, L turns the deflection on or off, Z changes the sky, and
Escape quits. Units are G = c = M = 1. Equation numbers refer to James et al. (2015), Class. Quantum Grav. 32 065001.
"""

import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import moderngl
import moderngl_window
import numpy as np
from PIL import Image
from pyglm import glm

DOWNSCALE = 2  # One ray is traced for each square of this many pixels on a side.
MILKY_WAY = Path(__file__).resolve().parent.parent / "textures" / "starmap.jpg"  # ESA/Gaia/DPAC, CC BY-SA 3.0 IGO

TRACE = """
uniform float a;            // the hole's spin
uniform bool deflection;    // false makes light go straight
uniform vec3 camera;        // its (r, theta, phi)
uniform mat3 film_to_look;  // takes (x, y, 1), with x and y from -1 to 1, to a direction on (e_r, e_theta, e_phi)

const float STEP = 0.1;     // roughly the angle, in radians, that a ray moves around the hole in one step
const int MAX_STEPS = 500;  // only rays on the very edge of the shadow circle for longer
const float R_SKY = 1e5;    // from here on, the direction of a ray's position is its direction on the sky
const vec4 SHADOW = vec4(0.0);  // the result for a ray from the hole; one from the sky gives (direction, 1)

float horizon() { return 1.0 + sqrt(1.0 - a * a); }

// The columns are the unit vectors e_r, e_theta and e_phi, in Cartesian coordinates.
mat3 basis(float theta, float phi) {
    vec3 e_r = vec3(sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)), e_phi = vec3(-sin(phi), cos(phi), 0.0);
    return mat3(e_r, cross(e_phi, e_r), e_phi);
}

// Without gravity, the hole is a black ball. `look` is the direction in which a pixel looks, on (e_r, e_theta, e_phi).
vec4 trace_straight(vec3 look) {
    bool hidden = look.x < 0.0 && camera.x * length(look.yz) < horizon();
    return hidden ? SHADOW : vec4(basis(camera.y, camera.z) * look, 1.0);
}

// Without spin, a ray stays in a plane. With u = 1/r and phi the angle in that plane, it obeys Binet's equation
// u'' = 3 u^2 - u. The term 3 u^2 is what bends light. This gives the rates of change of y = (u, u').
vec2 binet(vec2 y) { return vec2(y[1], 3.0 * y[0] * y[0] - y[0]); }

vec4 trace_schwarzschild(vec3 look) {
    float u = 1.0 / camera.x, phi = 0.0, sideways = max(length(look.yz), 1e-9);  // a radial ray must not divide by 0
    float du = -u * sqrt(1.0 - 2.0 * u) * look.x / sideways;
    for (int i = 0; i < MAX_STEPS && u < 1.0 / horizon(); i++) {
        float h = STEP / (1.0 + abs(du));
        if (u + h * du < 0.0) {  // The sky, u = 0, is less than a step away, and the rest of the path is straight.
            phi += atan(u, -du);
            return vec4(basis(camera.y, camera.z) * vec3(cos(phi), sin(phi) * look.yz / sideways), 1.0);
        }
        vec2 y = vec2(u, du);  // One step of the classical Runge-Kutta method follows.
        vec2 k1 = binet(y), k2 = binet(y + h / 2.0 * k1), k3 = binet(y + h / 2.0 * k2), k4 = binet(y + h * k3);
        y += h / 6.0 * (k1 + 2.0 * k2 + 2.0 * k3 + k4);
        u = y[0], du = y[1], phi += h;
    }
    return SHADOW;
}

// With spin, a ray obeys Hamilton's equations (A.15), whose derivatives are written out here, for the Hamiltonian
// H = (Delta p_r^2 - P^2 / Delta + p_theta^2 + (b / sin(theta) - a sin(theta))^2) / (2 rho^2), which is 0 for light.
// The columns of y are (r, theta, phi) and (p_r, p_theta, b), where b is the angular momentum about the spin axis.
mat2x3 hamilton(mat2x3 y) {
    float r = y[0][0], theta = y[0][1], p_r = y[1][0], p_theta = y[1][1], b = y[1][2];
    float s = sin(theta), c = cos(theta);
    float rho2 = r * r + a * a * c * c, Delta = r * r - 2.0 * r + a * a, P = r * r + a * a - a * b;
    float dr = Delta * p_r;
    float dtheta = p_theta;
    float dphi = a * P / Delta - a + b / (s * s);
    float dp_r = 2.0 * r * P / Delta - (r - 1.0) * (P * P / (Delta * Delta) + p_r * p_r);
    float dp_theta = c * (b * b / (s * s * s) - a * a * s);
    return mat2x3(dr, dtheta, dphi, dp_r, dp_theta, 0.0) / rho2;
}

vec4 trace_kerr(vec3 look) {
    // The camera hovers with no angular momentum. Its clock runs at the rate alpha, and space drags it at the angular
    // speed omega around a circle of radius varpi (A.2).
    float r = camera.x, s = sin(camera.y), c = cos(camera.y);
    float rho = sqrt(r * r + a * a * c * c), Delta = r * r - 2.0 * r + a * a;
    float Sigma = sqrt((r * r + a * a) * (r * r + a * a) - a * a * Delta * s * s);
    float alpha = rho * sqrt(Delta) / Sigma, omega = 2.0 * a * r / (Sigma * Sigma), varpi = Sigma * s / rho;
    // The light travels along n. It has energy E at the camera and 1 at infinity, which gives its momenta (A.11).
    vec3 n = -look;
    float E = 1.0 / (alpha + omega * varpi * n.z);
    if (E < 0.0) return SHADOW;  // Light of negative energy cannot have come from the sky.
    mat2x3 y = mat2x3(camera, E * vec3(rho / sqrt(Delta), rho, varpi) * n);
    for (int i = 0; i < MAX_STEPS && y[0][0] > 1.01 * horizon(); i++) {
        if (y[0][0] > R_SKY) return vec4(basis(y[0][1], y[0][2])[0], 1.0);
        // Steps go back in time. They shorten near the horizon and the spin axis, where these coordinates fail.
        mat2x3 k1 = hamilton(y);
        float h = -STEP / length(k1[0] / vec3(2.0 * (y[0][0] - horizon()), abs(sin(y[0][1])) + 1e-4, 1.0));
        mat2x3 k2 = hamilton(y + h / 2.0 * k1), k3 = hamilton(y + h / 2.0 * k2), k4 = hamilton(y + h * k3);
        y += h / 6.0 * (k1 + 2.0 * k2 + 2.0 * k3 + k4);
    }
    return SHADOW;
}

// Finds where the light came from that is seen at `place`, which runs from 0 to 1 across the picture.
vec4 trace(vec2 place) {
    vec3 look = normalize(film_to_look * vec3(2.0 * place - 1.0, 1.0));
    if (!deflection) return trace_straight(look);
    return a == 0.0 ? trace_schwarzschild(look) : trace_kerr(look);
}
"""
TRACE_COMPUTE = """
layout(local_size_x = 8, local_size_y = 8) in;
layout(rgba32f, binding = 0) writeonly uniform image2D transfer;
void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(transfer);
    if (all(lessThan(texel, size))) imageStore(transfer, texel, trace((vec2(texel) + 0.5) / vec2(size)));
}
"""
# OpenGL 4.1, which is all that a Mac has, lacks compute shaders. A fragment shader can call the same function.
TRACE_FRAGMENT = "in vec2 place; out vec4 transfer; void main() { transfer = trace(place); }"
COVER_SCREEN = """#version 410
out vec2 place;
void main() {  // This makes one triangle, which is large enough to cover the picture.
    place = 2.0 * vec2(gl_VertexID % 2, gl_VertexID / 2);
    gl_Position = vec4(2.0 * place - 1.0, 0.0, 1.0);
}
"""
SHADE = """#version 410
uniform sampler2D transfer;
uniform samplerCube sky;
in vec2 place;
out vec4 color;
void main() {  // Interpolating directions, and not colors, keeps the sky sharp however few rays there are.
    vec4 ray = texture(transfer, place);
    color = vec4(ray.w * texture(sky, ray.xyz + 1e-9).rgb, 1.0);  // The 1e-9 gives the shadow a valid direction.
}
"""


@dataclass
class View:
    """The hole and the camera, with angles in radians. At first the Milky Way's center is behind the hole."""

    a: float = 0.0
    deflection: bool = True
    r: float = 30.0
    theta: float = math.radians(63)
    phi: float = math.radians(84)
    yaw: float = 0.0
    pitch: float = 0.0
    fov: float = math.radians(90)

    def film_to_look(self, aspect: float) -> glm.mat3:
        inward = glm.mat3(0, 0, 1, 0, -1, 0, -1, 0, 0)  # Right is e_phi, up is -e_theta and forward is -e_r.
        turn = glm.rotate(self.yaw, glm.vec3(0, 1, 0)) * glm.rotate(-self.pitch, glm.vec3(1, 0, 0))
        half_width = math.tan(self.fov / 2)
        return inward * glm.mat3(turn * glm.scale(glm.vec3(half_width, half_width / aspect, 1)))


def screen_pass(ctx: moderngl.Context, fragment_shader: str) -> moderngl.VertexArray:
    """Something to render that runs the shader once for each pixel."""
    triangle = ctx.vertex_array(ctx.program(COVER_SCREEN, fragment_shader), [])
    triangle.vertices = 3
    return triangle


class Tracer:
    """The first pass, which fills the transfer texture."""

    def __init__(self, ctx: moderngl.Context, size: tuple[int, int], compute: bool) -> None:
        self.ctx, self.compute = ctx, compute
        self.transfer = ctx.texture(size, 4, dtype="f4")
        self.transfer.repeat_x = self.transfer.repeat_y = False
        if compute:
            self.program: Any = ctx.compute_shader("#version 430" + TRACE + TRACE_COMPUTE)
        else:
            self.triangle = screen_pass(ctx, "#version 410" + TRACE + TRACE_FRAGMENT)
            self.program, self.target = self.triangle.program, ctx.framebuffer([self.transfer])

    def trace(self, view: View) -> None:
        width, height = self.transfer.size
        self.program["a"], self.program["deflection"] = view.a, view.deflection
        self.program["camera"] = view.r, view.theta, view.phi
        self.program["film_to_look"].write(view.film_to_look(width / height))
        if self.compute:
            self.transfer.bind_to_image(0, read=False, write=True)
            self.program.run(math.ceil(width / 8), math.ceil(height / 8))
            self.ctx.memory_barrier()
        else:
            self.target.use()
            self.triangle.render()


def cube_map(ctx: moderngl.Context, panorama: np.ndarray, side: int = 1024) -> moderngl.TextureCube:
    """Project a panorama, which has longitude across and latitude down, onto the six faces of a cube."""
    s, t = np.meshgrid(*2 * [(np.arange(side, dtype="f4") + 0.5) * 2 / side - 1])
    one = np.ones_like(s)
    faces = [(one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one)]  # OpenGL's order
    x, y, z = np.stack(faces, axis=1)
    rows = np.arctan2(np.hypot(x, y), z) / math.pi * panorama.shape[0]
    columns = (0.5 - np.arctan2(y, x) / math.tau) * panorama.shape[1]
    texels = panorama[rows.astype(int), columns.astype(int) % panorama.shape[1]]
    cube = ctx.texture_cube((side, side), 3, texels.tobytes())
    cube.build_mipmaps()  # These smaller copies let a pixel show the average of all the sky that it sees.
    cube.filter = moderngl.LINEAR_MIPMAP_LINEAR, moderngl.LINEAR
    return cube


def checkerboard() -> np.ndarray:
    """A panorama of 10-degree squares, with a different color for each quarter of the sky."""
    row, column = np.indices((18, 36))
    colors = np.array([(235, 110, 80), (245, 200, 90), (80, 190, 170), (100, 140, 235)])[column // 9]
    return (colors * np.where((row + column) % 2, 1, 0.45)[..., None]).astype("u1").repeat(10, 0).repeat(10, 1)


class Viewer(moderngl_window.WindowConfig):
    title = "bhtrace in one file"
    gl_version = (4, 1)  # This is the least that will do. Drivers give a later version if they have one.
    aspect_ratio: Any = None  # The picture fills a window of any shape.
    resizable = True

    @classmethod
    def init_mgl_context(cls) -> moderngl.Context | None:
        """On Linux, name the libraries by version, since plain libGL.so comes only with development packages."""
        if sys.platform != "linux":
            return None
        x11: dict[str, Any] = {"libgl": "libGL.so.1", "libx11": "libX11.so.6"}
        wayland: dict[str, Any] = {"backend": "egl", "libgl": "libGL.so.1", "libegl": "libEGL.so.1"}
        try:
            return moderngl.create_context(require=410, **x11)
        except Exception:  # moderngl raises nothing more specific.
            return moderngl.create_context(require=410, **wayland)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.ctx.gc_mode = "auto"  # This frees the old transfer texture when the window changes size.
        self.view = View()
        self.tracer: Tracer | None = None
        self.skies = [cube_map(self.ctx, sky) for sky in (np.asarray(Image.open(MILKY_WAY)), checkerboard())]
        self.shade = screen_pass(self.ctx, SHADE)
        self.shade.program["transfer"], self.shade.program["sky"] = 0, 1

    def on_key_event(self, key: Any, action: Any, modifiers: Any) -> None:
        keys, view = self.wnd.keys, self.view
        if action != keys.ACTION_PRESS:
            return
        if key == keys.L:
            view.deflection = not view.deflection
        elif key == keys.Z:
            self.skies.reverse()
        elif key in (keys.LEFT_BRACKET, keys.RIGHT_BRACKET):
            view.a = min(max(round(view.a + (0.33 if key == keys.RIGHT_BRACKET else -0.33), 2), -0.99), 0.99)

    def move(self, seconds: float) -> None:
        keys, view, down = self.wnd.keys, self.view, self.wnd.is_key_pressed
        view.yaw += seconds * (down(keys.D) - down(keys.A))
        view.pitch = min(max(view.pitch + seconds * (down(keys.W) - down(keys.S)), -math.pi / 2), math.pi / 2)
        view.phi += 0.5 * seconds * (down(keys.RIGHT) - down(keys.LEFT))
        view.r = min(max(view.r * math.exp(seconds * (down(keys.DOWN) - down(keys.UP))), 2.2), 500.0)

    def on_render(self, time: float, frame_time: float) -> None:
        self.move(min(frame_time, 0.1))
        width, height = self.wnd.buffer_size  # This is in pixels, which on a HiDPI screen the window's size is not.
        size = max(width // DOWNSCALE, 1), max(height // DOWNSCALE, 1)
        if self.tracer is None or self.tracer.transfer.size != size:
            self.tracer = Tracer(self.ctx, size, compute=self.ctx.version_code >= 430)
        self.tracer.trace(self.view)
        self.wnd.use()
        self.tracer.transfer.use(0)
        self.skies[0].use(1)
        self.shade.render()


if __name__ == "__main__":
    moderngl_window.run_window_config(Viewer, args=["--window", "glfw", *sys.argv[1:]])
