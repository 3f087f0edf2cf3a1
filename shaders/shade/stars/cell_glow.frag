// The stars' glow over each cell of the adaptive grid. It is so smooth that its values at the four corners will do.
// The results are the terms of 1, x, y and xy, with x and y in pixels from the cell's middle, for red, green and blue.
#include "common/bounds.glsl"
#include "common/this_item.glsl"
#include "shade/stars/glow.glsl"
#include "trace/cells.glsl"

uniform sampler2D squares;
uniform sampler2D transfer;
uniform int column_bits;

layout(location = 0) out vec4 red;
layout(location = 1) out vec4 green;
layout(location = 2) out vec4 blue;

void main() {
    int index = this_item();
    Square cell = square_at(squares, index);
    ivec2 first = cell_texel(index, column_bits);
    vec4 rays[9];
    EACH(k, 9) rays[k] = texelFetch(transfer, first + ivec2(k % 3, k / 3), 0);
    red = green = blue = vec4(0.0);
    float reach = 0.5 * cell.size;
    EACH(k, 4) {
        vec2 corner = 2.0 * vec2(k & 1, k >> 1) - 1.0;
        vec3 light = star_glow(beam_at(rays, corner, reach), cell.corner + reach * (corner + 1.0));
        vec4 terms = 0.25 * vec4(1.0, corner / reach, corner.x * corner.y / (reach * reach));
        red += light.r * terms;
        green += light.g * terms;
        blue += light.b * terms;
    }
}
