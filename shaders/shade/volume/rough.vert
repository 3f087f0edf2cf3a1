// A point for each square cell in a level of gpu/passes/marching.py. It is drawn only if enlarging the coarser level
// would show there.
#include "shade/volume/level.glsl"
#include "trace/view.glsl"

const float CELL = 4.0;  // texels along its side

uniform sampler2D coarse;
uniform vec3 grid;        // texel t has its ray at the pixel position xy + z * t
uniform vec2 placing;     // and lies at placing + t / 2 in the coarse level
uniform ivec2 cells;      // across and down
uniform float tolerance;  // in display values, from 0 to 1, times the width in pixels of what is in error

// Roughly what the eye makes of a texel: its lightness, and its opacity.
vec2 seen(vec4 light) {
    float luminance = dot(light.rgb, vec3(0.3, 0.6, 0.1));
    return vec2(sqrt((luminance + 0.004) / (luminance + 0.7)), 0.3 * light.a);
}

// Of four values in a row: their third difference, which is what a cubic misses, or a bump, which has none.
vec2 unevenness(vec2 a, vec2 b, vec2 c, vec2 d) { return max(abs(a - d + 3.0 * (c - b)), 0.6 * abs(a + d - b - c)); }

bool on_shadows_edge(vec2 pixel) {
    float to_shadow = shadow_distance_at(pixel);
    return abs(to_shadow) < (3.0 * grid.z + 1.0) * length(shadow_distance_slope(pixel, to_shadow, 1.0));
}

void main() {
    vec2 middle = CELL * (vec2(gl_VertexID % cells.x, gl_VertexID / cells.x) + 0.5);
    ivec2 first = ivec2(placing + 0.5 * middle + 0.5) - 2, last = textureSize(coarse, 0) - 1;
    vec2 values[16], range = vec2(1e9, -1e9);  // of the landmarks at the corners
    for (int i = 0; i < 16; i++) {
        vec4 texel = texelFetch(coarse, clamp(first + ivec2(i & 3, i >> 2), ivec2(0), last), 0);
        values[i] = seen(color_of(texel));
        if ((i & 3) % 3 == 0 && (i >> 2) % 3 == 0) range = vec2(min(range.x, landmark_of(texel)), max(range.y, landmark_of(texel)));
    }
    vec2 bend = vec2(0.0);
    for (int i = 1; i < 3; i++) {
        bend = max(bend, unevenness(values[4 * i], values[4 * i + 1], values[4 * i + 2], values[4 * i + 3]));
        bend = max(bend, unevenness(values[i], values[i + 4], values[i + 8], values[i + 12]));
    }
    bool rough = 0.125 * max(bend.x, bend.y) * grid.z > tolerance || on_shadows_edge(grid.xy + grid.z * middle);
    gl_Position = rough || range.y - range.x > 0.6 ? vec4(middle / (0.5 * CELL * vec2(cells)) - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
    gl_PointSize = CELL;
}
