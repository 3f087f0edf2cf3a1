// A light ray's constants of motion, and its fate. Units: G = c = M = 1.
//
// Throughout, u = 1/r, and a prime is a rate per unit of Mino time, running back along the ray from the camera.
// kerr.glsl gives the metric, and says where the constants come from.

// The first two components of the coordinates that are integrated, in every spacetime.
const int W = 0;  // w, which is u less a constant: see radial()
const int Z = 1;  // z = cos(theta), the height of the unit position vector above the equator

struct Camera {
    mat4 launch;   // (1, look) -> (e, b / sin(theta), p_theta, u'): see ray_matrix in physics/spacetimes/kerr.py
    float a;       // the hole's spin
    float u;       // 1/r of the camera
    float u_plus;  // 1/r of the horizon
    vec2 origin;   // u and D where rays count u from: see radial()
    vec4 origin_p; // (1, look) -> p there
    float step;    // the integrator's, in units of 1 / step_rate
    vec2 polar;    // sin and cos of the camera's theta; its ingoing Kerr azimuth is 0
    // The rest are for wormhole.glsl.
    float proper_distance;  // l, the camera's distance from the throat's middle, which is negative on the far side
    float half_length;      // a, half the length of the cylinder between the mouths
    float mouth_mass;       // M, which sets how gently the mouths flare. It is 0 with deflection off.
    float rim_cosine;       // of the angle between -e_r and the rim between the two skies, for a camera at rest
};

// The terms of u'^2 = p^2 - K u^2 D at one radius.
struct Radial {
    float u;
    float p;  // e + A u^2
    float D;  // Delta / r^2 = 1 - 2u + a^2 u^2, zero on the horizons
};

// Scaled to energy 1 at the camera, so the frequency shift of light from the sky is 1 / e.
struct Ray {
    float a;
    float e;       // energy at infinity; zero or less only in the ergosphere
    float b;       // angular momentum about the spin axis
    float L2;      // q + b^2, with q Carter's constant: at spin 0, the total angular momentum squared
    float K;       // q + (b - a e)^2
    float A;       // a^2 e - a b
    float du;      // u' at the camera; positive if the light comes from further in
    vec3 n;        // the unit position vector at the camera
    vec3 dn;       // n' there
    Radial origin; // u, p and D where w = 0
    vec3 acceleration_terms;  // u'' / u as a quadratic in w, from its constant term up
    float a2;      // a^2, a^2 e^2 and |a|^(1/4): not every compiler would move these out of the integrator's loop
    float ae2;
    float root_a;
};

// `look` points to where the light is seen to come from, on the camera's (e_r, e_theta, e_phi).
Ray launch(Camera camera, vec3 look) {
    vec4 p = camera.launch * vec4(1.0, look);
    float a = camera.a, e = p.x, s = camera.polar.x, c = camera.polar.y;
    float b_over_s = p.y, p_theta = p.z, du = p.w, b = b_over_s * s, azimuthal = b_over_s - a * e * s;
    float K = p_theta * p_theta + azimuthal * azimuthal, A = a * (a * e - b), quartic = A * A - a * a * K;
    Radial origin = Radial(camera.origin.x, dot(camera.origin_p, vec4(1.0, look)), camera.origin.y);
    float u = origin.u, at_origin = 2.0 * A * origin.p - K * (origin.D - u * (1.0 - a * a * u));
    vec3 acceleration_terms = vec3(at_origin, 3.0 * K + 4.0 * quartic * u, 2.0 * quartic);
    vec3 n = vec3(s, 0.0, c), dn = vec3(-p_theta * c, -b_over_s, p_theta * s);
    float L2 = dot(p.yz, p.yz) - a * a * e * e * c * c;
    return Ray(a, e, b, L2, K, A, du, n, dn, origin, acceleration_terms, a * a, a * a * e * e, sqrt(sqrt(abs(a))));
}

// The radial potential is u'^2 = e^2 + c.x u^2 + c.y u^3 + c.z u^4 (James et al. 2015, eq. A.4, times u^4).
vec3 potential(Ray ray) {
    return vec3(2.0 * ray.A * ray.e - ray.K, 2.0 * ray.K, ray.A * ray.A - ray.a * ray.a * ray.K);
}

// A signed measure of how far the ray is from the shadow's edge, in units of u'. It is positive if the ray came from
// the sky, negative in the shadow, and smooth across the edge.
// This is James et al.'s step A.1 (v) in closed form: a ray escapes unless its u' is above that of the
// ray which would just stall at the potential's lowest point.
float shadow_distance(Camera camera, Ray ray) {
    float u = camera.u;
#if defined(WORMHOLE)
    // A wormhole has no shadow. This is positive for a ray from the near side, and zero on the rim between the skies.
    float side = camera.proper_distance < 0.0 ? -1.0 : 1.0;
    return camera.mouth_mass > 0.0 ? camera.rim_cosine * sqrt(ray.L2) - ray.du : side;
#elif defined(FLAT)
    float gap = camera.u_plus * camera.u_plus - u * u;
    return gap > 0.0 ? sqrt(ray.L2 * gap) - ray.du : -1.0;
#else
    vec3 c = potential(ray);
    float root = sqrt(max(9.0 * c.y * c.y - 32.0 * c.x * c.z, 0.0));
    // A ray with no barrier between sky and horizon gets a stand-in, which keeps the sign that of -u'.
    float low = clamp(-4.0 * c.x / (3.0 * c.y + root + 1e-20), 0.0, max(camera.u_plus, u));
    float slope = low * (2.0 * c.x + low * (3.0 * c.y + 4.0 * c.z * low));
    float curve = c.x + c.y * (u + 2.0 * low) + c.z * (u * u + low * (2.0 * u + 3.0 * low));
    float stall = sign(low - u) * sqrt(max((u - low) * (slope + (u - low) * curve), 0.0));
    float to_shadow = stall - ray.du;
    // Light of negative energy never came from the sky. The distance is a difference of squares that holds e^2, and
    // taking that off twice keeps it negative with no kink, which antialiasing would draw as an edge. From the
    // horizon in, this starts a little above e = 0: light that stays on the horizon has a distance of 0, and would show.
    float least = u > camera.u_plus - 0.01 ? 0.05 * camera.launch[0].x / u : 0.0, debt = min(ray.e - least, 0.0);
    return to_shadow > 0.0 && ray.e > 1e-3 * least ? to_shadow
        : to_shadow - 2.0 * debt * debt / (abs(stall) + abs(ray.du) + least + 1e-20);
#endif
}

// False for light that reaches a camera inside the horizon from the other side of the maximally extended hole.
bool from_outside(Camera camera, Ray ray) { return camera.u < camera.u_plus || ray.origin.p > 0.0; }

// Ingoing Kerr azimuth minus Boyer-Lindquist azimuth.
float azimuth_offset(Camera camera, float u) {
    float outer = 1.0 / camera.u_plus, inner = 2.0 - outer;
    return camera.a / (outer - inner) * log(abs((1.0 - outer * u) / (1.0 - inner * u)));
}

// Where u is `w` more than at the ray's origin. Near the horizon of a fast hole p and D are small differences
// of large terms, so a ray carries w rather than u, and they keep their digits.
Radial radial(Ray ray, float w) {
    float u = ray.origin.u + w, sum = ray.origin.u + u;
    return Radial(u, ray.origin.p + ray.A * w * sum, ray.origin.D + w * (ray.a2 * sum - 2.0));
}

// u'' / u = (2 A e - K) + 3 K u + 2 (A^2 - a^2 K) u^2, written in powers of w.
float acceleration_over_u(Ray ray, float w) { return ray.acceleration_terms.x + w * (ray.acceleration_terms.y + w * ray.acceleration_terms.z); }

// (p + u') / D: the part of the azimuth's and the time's rates that depends on radius. The two forms are equal;
// each is used where it does not divide zero by zero.
float dragging(Ray ray, Radial at, float du) {
    vec2 ratio = du > 0.0 ? vec2(at.p + du, at.D) : vec2(ray.K * at.u * at.u, at.p - du);
    return ratio.x / ratio.y;
}
