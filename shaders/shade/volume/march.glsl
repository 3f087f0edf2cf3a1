// What the shaders that march rays share: see gpu/passes/marching.py.
#include "post/tonemap.glsl"
#include "shade/volume/level.glsl"
#include "trace/walk.glsl"
#include "trace/view.glsl"

uniform vec3 grid;  // texel t has its ray at the pixel position xy + z * t

out vec4 color;

vec2 pixel_here() { return grid.xy + grid.z * gl_FragCoord.xy; }

// A ray's premultiplied light, or none if it cannot be used.
vec4 usable(Ray ray, vec4 light) {
    return from_outside(camera, ray) && light.a >= 0.0 ? vec4(min(sanitize(light.rgb), BRIGHTEST), light.a) : vec4(0.0);
}

// The `landmark` is a number that jumps between neighboring rays if something thin lies between them.
void write_level(vec4 light, float landmark) {
    light.rgb = min(light.rgb, BRIGHTEST);
    color = grid.z > 1.0 ? pack_level(light, landmark) : light;
}
