// A rim pixel's average of the light along its cell's line: see lib/rim.glsl.
#include "edge.glsl"
#include "lib/rim.glsl"

uniform sampler2D transfer;  // from rim_light.frag
uniform float pixel;         // the width that a sample stands for
flat in vec2 first_texel;

out vec4 color;

void main() {
    float here = edge_distance(), before = 1.0;
    vec4 sum = vec4(0.0);
    for (int row = 0; row < RIM_SIDE; row++) {
        for (int column = 0; column < RIM_SIDE; column++) {
            // The share of the pixel that lies further in than the next ray.
            float share = smoothstep(-0.7 * pixel, 0.7 * pixel, rim_offset(float(row * RIM_SIDE + column + 1)) - here);
            sum += (before - share) * texelFetch(transfer, ivec2(first_texel) + ivec2(column, row), 0);
            before = share;
        }
    }
    color = abs(here) < RIM_REACH ? sum : vec4(0.0);
}
