// The body in the basic picture. This runs twice: first it searches with rays that are far apart, and then it traces
// and shades each pixel that lies among rays which passed near the body.
#include "basic/upscale.glsl"
#include "shade/body/light.glsl"
#include "shade/shadow_edge.glsl"
#include "trace/body/trace_body.glsl"

uniform bool searching;
uniform sampler2D offsets;  // what the search found

// The search gives the ray's offset from the body. Shading gives premultiplied light, and in alpha half the opacity plus
// the number of the disk's images that are in front.
out vec4 color;

bool near_body() {
    mat4 rays = nearest_rays(offsets, spacing);
    float spread = max(distance(rays[0], rays[3]), distance(rays[1], rays[2]));
    return length(rays * vec4(0.25)) < 1.0 + spread;
}

void main() {
    // Each 2x2 pixels stay or go together, so the slopes below remain valid.
    if (!searching && !near_body()) discard;
    Approach at = trace_body(searching ? floor(gl_FragCoord.xy) * spacing : gl_FragCoord.xy, vec2(-1.0, MAX_SWEEP));

    vec3 dx = FILTER_REACH * dFdx(at.offset), dy = FILTER_REACH * dFdy(at.offset);
    float blur = 0.4 * sqrt(dot(dx, dx) + dot(dy, dy));
    // Neighbors that have swept very different angles belong to different passes by the body, and give no slopes.
    if (fwidth(at.swept) > 0.3) at.presence = 0.0;
    Coverage covered = coverage_of(at, dx, dy);
    BodyLight seen = body_light(at, covered, blur);
#ifdef FLAT
    if (at.past_center > 0.0) seen.opacity *= escaped_share(1.0);
#endif
    float in_front = clamp(at.crossing - step(0.5, seen.near_share), 0.0, 2.0);
    vec4 shaded = vec4(min(seen.opacity * seen.light, BRIGHTEST), in_front + 0.5 * seen.opacity);
    color = searching ? vec4(at.offset, 0.0) : seen.opacity > 0.0 ? shaded : vec4(0.0);
}
