// A light ray's constants of motion, and its fate. Units: G = c = M = 1.
//
// Throughout, u = 1/r, and rates are per unit of Mino time, running back along the ray from the camera.

struct Camera {
    mat4 launch;   // (1, look) -> (e, b / sin(theta), p_theta, u'): see physics/observer.py
    float a;       // the hole's spin
    float u;       // 1/r of the camera
    float u_plus;  // 1/r of the horizon
    vec2 polar;    // sin and cos of the camera's theta; its ingoing Kerr azimuth is 0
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
};

// `look` points to where the light is seen to come from, on the camera's (e_r, e_theta, e_phi).
Ray launch(Camera camera, vec3 look) {
    vec4 p = camera.launch * vec4(1.0, look);
    float a = camera.a, e = p.x, s = camera.polar.x, c = camera.polar.y;
    float b = p.y * s, twist = p.y - a * e * s;
    return Ray(a, e, b, dot(p.yz, p.yz) - a * a * e * e * c * c, p.z * p.z + twist * twist, a * (a * e - b),
               p.w, vec3(s, 0.0, c), vec3(-p.z * c, -p.y, p.z * s));
}

// The radial potential is u'^2 = e^2 + c.x u^2 + c.y u^3 + c.z u^4 (James et al. 2015, eq. A.4, times u^4).
vec3 potential(Ray ray) {
    return vec3(2.0 * ray.A * ray.e - ray.K, 2.0 * ray.K, ray.A * ray.A - ray.a * ray.a * ray.K);
}

// Positive if the ray came from the sky, negative in the shadow, and smooth across the shadow's edge.
// This is James et al.'s step A.1 (v) in closed form: a ray escapes unless its u' is above that of the
// ray which would just stall at the potential's lowest point.
float escape_margin(Camera camera, Ray ray) {
    float u = camera.u;
#ifdef FLAT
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
    return min(stall - ray.du, 1e3 * ray.e);  // light of negative energy never came from the sky
#endif
}

// Delta / r^2: zero on the horizons.
float horizon_factor(float a, float u) { return (1.0 - u) * (1.0 - u) - (1.0 - a) * (1.0 + a) * u * u; }

// (p + u') / horizon_factor with p = e + A u^2: the part of the azimuth's and the time's rates that depends on
// radius. The two forms are equal; each is used where it does not divide zero by zero.
float dragging(Ray ray, float u, float du) {
    float p = ray.e + ray.A * u * u;
    vec2 ratio = du > 0.0 ? vec2(p + du, horizon_factor(ray.a, u)) : vec2(ray.K * u * u, p - du);
    return ratio.x / ratio.y;
}
