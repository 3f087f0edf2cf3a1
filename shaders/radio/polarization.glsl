// The direction in which radio light is polarized: made in the gas, and carried to the camera by the constant of
// Walker and Penrose (1970). The model is that of Narayan et al. (2021) and Gelles et al. (2021).
//
// With the light's momentum k and its electric field f on the axes of Carter's observer, the constant is
//
//     kappa = (A - iB)(r - i a cos(theta)),  where A = k^t f^r - k^r f^t and B = k^phi f^theta - k^theta f^phi.
//
// Only its phase matters. Complex numbers are vec2, and vectors in the equator are on the axes (r, phi, z).
#include "trace/hit.glsl"

uniform vec3 field;  // the magnetic field's direction in the gas's frame

vec2 times(vec2 a, vec2 b) { return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
vec2 conjugate(vec2 a) { return vec2(a.x, -a.y); }

// Boosts the four-vector (space, time) out of a frame whose four-velocity has the spatial part `gas`.
vec4 boosted(vec4 vector, vec3 gas) {
    float gamma = sqrt(1.0 + dot(gas, gas)), along = dot(gas, vector.xyz);
    return vec4(vector.xyz + gas * (vector.w + along / (gamma + 1.0)), gamma * vector.w + along);
}

// kappa of light that leaves the equator at u with the rate `du`, toward the `side` (+1 or -1) of z.
vec2 emitted_constant(Disk disk, Ray ray, float u, float du, float side) {
    float a = ray.a, ring = 1.0 + ray.a2 * u * u, root_d = 1.0;
#ifdef FLAT
    float sigma = 1.0, speed = flat_angular_speed(disk, 1.0 / u) / u;
    vec3 gas = vec3(0.0, speed * inversesqrt(1.0 - speed * speed), 0.0);
#else
    float sigma = sqrt(ring + 2.0 * ray.a2 * u * u * u);  // Sigma / r^2
    root_d = sqrt(max(radial(ray, u - ray.origin.u).D, 1e-9));
    GasMotion motion = gas_motion(disk, a, u);
    vec3 gas = vec3(-motion.infall / root_d, (motion.momentum + a * motion.energy) * u / sigma, 0.0);
#endif
    // These are the gas's velocity and the light's momentum as a hovering observer measures them.
    float carter = dot(ray.dn.xz, ray.dn.xz) + ray.n.z * ray.n.z * (ray.dn.y * ray.dn.y - ray.ae2);
    vec3 toward = vec3(du / root_d, ray.b * u / sigma, side * sqrt(max(carter, 0.0)) * u);
    vec4 k = vec4(toward, length(toward));
    // In the gas's frame, synchrotron light has its electric field across both the ray and the magnetic field.
    vec4 f = boosted(vec4(cross(boosted(k, -gas).xyz, field), 0.0), gas);
    // Carter's observer moves along phi. This takes the components (phi, t) to that observer's.
    mat2 to_carter = mat2(ring, -a * u * root_d, -a * u * root_d, ring);
    vec2 k_carter = to_carter * k.yw, f_carter = to_carter * f.yw;
    return vec2(k_carter.y * f.x - k.x * f_carter.y, k_carter.x * f.z - k.z * f_carter.x);
}

// The components (theta, phi) for Carter's observer of a four-vector (t, r, theta, phi) at the camera, times rho.
// Unlike the other two, they are finite on the horizon.
vec2 transverse(Camera camera, vec4 vector) {
    vec4 p = camera.launch * vector;
    return vec2(p.z, p.y - camera.a * p.x * camera.polar.x);
}

// kappa of light that arrives from `look` with its electric field along `up`, which is made perpendicular to the look.
// A quarter turn of the field multiplies kappa by i. So A for `up` is -B for `right`, and only B has to be worked out.
vec2 arriving_constant(Camera camera, vec3 look, vec3 up) {
    vec3 right = cross(look, up);
    vec2 k = transverse(camera, vec4(1.0, look)), across = vec2(k.y, -k.x);
    float b_right = dot(across, transverse(camera, vec4(0.0, right)));
    float b_up = dot(across, transverse(camera, vec4(0.0, cross(right, look))));
    return times(vec2(b_right, b_up), vec2(1.0, -camera.a * camera.u * camera.polar.y));
}

// (cos, sin) of the angle from `up` toward the left of the electric field of the light from a hit, whose last number
// is u'. It is (0, 0) for light that leaves exactly along the magnetic field.
vec2 polarization(Camera camera, Disk disk, vec3 look, vec3 up, vec4 hit) {
    vec2 emitted = emitted_constant(disk, launch(camera, look), hit_u(disk, hit), hit.w, sign(hit.z));
    vec2 turn = times(arriving_constant(camera, look, up), conjugate(emitted));
    turn /= max(max(abs(turn.x), abs(turn.y)), 1e-30);  // Its square could leave the range of a float.
    return turn / max(length(turn), 0.5);
}
