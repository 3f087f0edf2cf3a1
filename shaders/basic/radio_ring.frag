// One image of the radio ring in the basic picture. Each texel traces a ray of its own.
#define FIRST_IMAGES
#define DISK
#define RADIO
#include "radio/ring.glsl"
#include "trace/transfer.glsl"

out vec4 stokes;

void main() {
    vec4 hit = trace(camera, disk, look_at(lens, gl_FragCoord.xy)).texel;
    float u = hit_u(disk, hit), du = without_jump(u, length(vec2(dFdx(u), dFdy(u))));
    stokes = disk_light(hit, u, du, vec2(0.0), vec2(0.0), image, gl_FragCoord.xy);
}
