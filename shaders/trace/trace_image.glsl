// Follows a ray back from the camera to just one of its crossings of the equator, which it gives as the first.
// This has a single loop, which Microsoft's compiler needs much less time for than the two in trace_disk.glsl.
#include "trace/equator.glsl"

uniform int wanted_image;  // The first crossing is 1.

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
    ray = out_of_plane(ray);
    State s = start(camera, ray);
    bool crossing, last, outside = from_outside(camera, ray);
    float side = first_side(ray);
    int image = 0;
    do {
        crossing = step_towards_equator(disk, ray, escaped, outside, side, s, last);
        image += int(crossing);
        side = crossing ? -side : side;
    } while (crossing ? image < wanted_image && may_cross_again(ray, s) : !last);
    vec4 none = no_hit(disk, escaped), hit = hit_from(camera, disk, ray, s, -side);
    return Transfer(ray.n, 0.0, image == wanted_image ? hit : none, none, none, s.steps, vec4(0.0));
}
