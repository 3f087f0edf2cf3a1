// Deflection off: a straight line past a black ball.

uniform int image;  // of the disk, from 1. A straight line has only the first.

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
    vec3 from = ray.n / camera.u, direction = normalize(ray.dn * camera.u - ray.n * ray.du);
    float travel = -from.z / direction.z;
    vec2 place = from.xy + travel * direction.xy;
    float r = length(place);
    vec4 none = no_hit(disk, true);
    vec4 hit = vec4(place, sign(from.z) * flat_gas_shift(disk, ray, r), travel - 1.0 / camera.u - r);
#ifdef RADIO
    hit.w = -ray.e * dot(direction.xy, place) / r;
#endif
    bool met = image == 1 && travel > 0.0 && r < 1e5 && camera.u < camera.u_plus;
#ifdef LOOKS
    met = met && r * disk.u_inner >= 1.0 && r * disk.u_outer <= 1.0 && (escaped || !behind_ball(camera, hit));
#endif
    float middle = -dot(from, direction), radius = 1.0 / camera.u_plus;
    vec3 nearest = from + middle * direction;
    vec3 on_ball = (nearest - sqrt(max(radius * radius - dot(nearest, nearest), 0.0)) * direction) / radius;
#ifdef HORIZON
    if (!escaped) direction = on_ball;
#endif
    return Transfer(direction, 0.0, 0, met ? hit : none);
}
