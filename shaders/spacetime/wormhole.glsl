// Light through Interstellar's wormhole. Lengths are in throat radii, and the metric is
//
//     ds^2 = -dt^2 + dl^2 + r(l)^2 (dtheta^2 + sin^2(theta) dphi^2).
//
// r is 1 along a cylinder |l| <= a. In the mouths beyond it, r = 1 + M flare(x), where x = 2 (|l| - a) / (pi M).
//
// A ray keeps to a plane, in which dphi/dl = b / (r sqrt(r^2 - b^2)). Its impact parameter b is less than 1 if it gets
// through. So nothing has to be stepped: the angle that it sweeps is an integral, and the sky is that far round.
#include "common/math.glsl"
#include "spacetime/ray.glsl"

// The arctangent of positive numbers, to 1e-7 (Abramowitz and Stegun, 4.4.49). The built-in one may be off by 1e-5.
vec4 arctangent(vec4 x) {
    vec4 y = min(x, 1.0 / x), s = y * y;
    vec4 high = 0.1065626393 + s * (-0.0752896400 + s * (0.0429096138 + s * (-0.0161657367 + s * 0.0028662257)));
    vec4 angle = y + y * s * (-0.3333314528 + s * (0.1999355085 + s * (-0.1420889944 + s * high)));
    return mix(angle, 0.5 * PI - angle, greaterThan(x, vec4(1.0)));
}

// The shape of a mouth, which is what bends the light. Its slope is atan(x). A series keeps its digits near 0.
vec4 flare(vec4 x) {
    vec4 s = x * x, small = min(s, 1.0);
    vec4 series = s * (0.5 + small * (-1.0 / 12.0 + small * (1.0 / 30.0 + small * (-1.0 / 56.0 + small * (1.0 / 90.0 - small / 132.0)))));
    return mix(x * arctangent(x) - 0.5 * log(1.0 + s), series, lessThan(x, vec4(0.4)));
}

// The x at which flare(x) is `height`, by Newton's method from above.
float unflare(float height) {
    vec4 x = vec4(sqrt(2.0 * height) + 2.0 / PI * height);
    for (int i = 0; i < 4; i++) x -= (flare(x) - height) / arctangent(x);
    return x.x;
}

const float PANEL = 1.7;  // the longest stretch of t that one use of the four-point rule covers, to about 1e-5

// The angle that a ray sweeps from `x0` in a mouth out to the sky. There the radius is r0, and k^2 = r0^2 - b^2.
//
// The integrand has a sharp peak where the ray is nearly tangent, and a long tail. Near x0, r^2 - b^2 is a quadratic in
// x. The substitution x = x0 + alpha sinh(t) + beta (cosh(t) - 1) cancels that quadratic's root, which removes the
// peak, and it spaces the tail evenly in its logarithm.
float mouth_sweep(float M, float b, float x0, float r0, float k) {
    float flare0 = flare(vec4(x0)).x, slope = M * arctangent(vec4(x0)).x, curve = slope * slope + r0 * M / (1.0 + x0 * x0);
    float alpha = k * inversesqrt(curve), beta = r0 * slope / curve;
    float end = log(3.0 + (120.0 * r0 / M + 600.0) / (alpha + beta)), panels = ceil(end / PANEL), width = end / panels;
    vec4 growth = exp(width * (0.5 + 0.5 * GAUSS_NODES)), sum = vec4(0.0);  // e^t
    float done = 0.0, stride = exp(width), at_end = 1.0;
    do {
        vec4 shrink = 1.0 / growth, sinh_t = 0.5 * (growth - shrink), excess = 0.5 * (growth - 1.0) * (1.0 - shrink);
        vec4 rise = M * (flare(x0 + alpha * sinh_t + beta * excess) - flare0);
        sum += (alpha * (1.0 + excess) + beta * sinh_t) * inversesqrt(k * k + abs(rise) * (2.0 * r0 + rise)) / (r0 + rise);
        growth *= stride;
        at_end *= stride;
    } while (++done < panels);
    // What is left is far away, where the ray is nearly radial and space is a cone.
    vec4 x = vec4(x0 + 0.5 * alpha * (at_end - 1.0 / at_end) + 0.5 * beta * (at_end - 1.0) * (1.0 - 1.0 / at_end));
    float sine = b / (r0 + M * (flare(x).x - flare0)), rest = sine * (1.0 + sine * sine / 6.0) / arctangent(x).x;
    return 0.5 * PI * (0.5 * width * M * b * dot(sum, GAUSS_WEIGHTS) + rest);
}

// 1 - b^2, which is positive if the ray can be in the cylinder. Close to the throat the second form keeps its digits.
float throat_clearance(Camera camera, Ray ray) {
    float b = sqrt(ray.L2) / ray.e, radial = abs(ray.du) / ray.e, rim = abs(camera.rim_cosine), r = 1.0 / camera.u;
    return r > 1.5 ? (1.0 - b) * (1.0 + b) : r * r * (radial - rim) * (radial + rim);
}

// The angle that a ray sweeps on its helix through the cylinder. `crosses` says that it ends on the other side.
float cylinder_sweep(Camera camera, Ray ray, bool crosses) {
    float a = camera.half_length, depth = min(abs(camera.proper_distance), a);
    return (crosses ? a + depth : a - depth) * sqrt(ray.L2 / max(throat_clearance(camera, ray), 1e-12)) / ray.e;
}

// The whole angle from the camera to the sky. `near_side` says whether the ray ends at positive l.
float wormhole_sweep(Camera camera, Ray ray, bool near_side) {
    float l = camera.proper_distance, M = max(camera.mouth_mass, 1e-9), r = 1.0 / camera.u, b = sqrt(ray.L2) / ray.e;
    float x = max(abs(l) - camera.half_length, 0.0) * 2.0 / (PI * M), clearance = throat_clearance(camera, ray);
    bool crosses = near_side == (l < 0.0), inward = crosses || (x > 0.0 && l * ray.du > 0.0);
    float outward_sweep = mouth_sweep(M, b, x, r, max(r * abs(ray.du) / ray.e, 1e-6));
    // A ray that goes inward gets as far as the throat, or else turns where r = b. Its way out mirrors its way in.
    float lowest = crosses ? 0.0 : unflare(max(-clearance / ((1.0 + b) * M), 1e-9));
    float from_lowest = mouth_sweep(M, b, lowest, crosses ? 1.0 : max(b, 1.0), crosses ? sqrt(max(clearance, 1e-12)) : 0.0);
    return (inward ? 2.0 * from_lowest - outward_sweep : outward_sweep) + cylinder_sweep(camera, ray, crosses);
}
