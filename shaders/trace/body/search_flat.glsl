// With deflection off a ray is straight, and meets the body's time at just one place.
#include "spacetime/ray.glsl"
#include "trace/body/rest_frame.glsl"

Approach closest_approach(Camera camera, Ray ray, bool escaped, vec2 sweep) {
    vec4 from = turned(vec4(arrival + 1.0 / camera.u, ray.n / camera.u));
    vec4 along = turned(vec4(-1.0, normalize(ray.dn * camera.u - ray.n * ray.du)));
    float travel = 1.0 / camera.u;
    for (int i = 0; i < 6; i++) {  // Newton's method, for the place where the gap is square to the ray
        Separation apart = separation(from + travel * along, along);
        travel = max(travel - dot(apart.gap, along.yzw) / max(dot(apart.rate, along.yzw), 0.3), 0.0);
    }
    float side = sign(from.w != 0.0 ? from.w : along.w);
    Approach found = approach_from(from + travel * along, ray.e * along, vec2(-travel / ray.e, 1e9), 0, side, side * along.w < 0.0);
    if (camera.u >= camera.u_plus) found.presence = 0.0;  // No light gets into the ball.
    return found;
}
