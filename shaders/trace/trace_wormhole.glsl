// Follows a ray to one of a wormhole's two skies. The near side counts as `escaped`, and the far side as captured.
#include "spacetime/wormhole.glsl"

const float MAX_SWEEP_ANGLE = 1e4;  // Beyond this, float32 has no digits left for the direction.

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
    float swept = min(wormhole_sweep(camera, ray, escaped), MAX_SWEEP_ANGLE);
    vec2 turn = cos_sin(swept);
    vec3 direction = ray.n * turn.x + ray.dn * inversesqrt(ray.L2 + 1e-30) * turn.y;
    if (camera.mouth_mass == 0.0) {  // Deflection is off. On the far side, outward is toward lower l.
        direction = normalize(ray.dn * camera.u - ray.n * (escaped ? ray.du : -ray.du));
        swept = 0.0;
    }
    return Transfer(direction, swept, 0, vec4(0.0));
}
