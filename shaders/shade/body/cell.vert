// Draws one cell that may hold an image of the body, as a point sprite. Each has a block of 3x3 rays of its own.
#include "common/item_range.glsl"
#include "shade/biquadratic.glsl"
#include "shade/body/rays.glsl"

uniform vec4 viewport;  // in pixels
uniform vec2 behind;    // see shade/body/body.frag

// With the point's size and the pixel's place, these fill the 15 vectors that WebGL2 promises.
flat out vec4 terms[9];          // of the offset and the shift
flat out vec4 cell_details;      // at the middle, still packed
flat out mat2x4 heading_slopes;  // of the heading and the proper time, in x and in y
flat out vec2 height_slopes;
flat out vec2 middle;            // in pixels

void main() {
    int count = item_range().y, index = max(min(gl_VertexID, count - 1), 0);
    Square square = square_at(index);
    ivec2 texel = block_texel(index) + 1;
    vec4 rays[9], fitted[9];
    fetch_rays(texel - 1, rays);
    fit_biquadratic(square.size, rays, fitted);
    terms = fitted;
    middle = square.corner + 0.5 * square.size;
    EACH(k, 2) {
        Approach before = details_at(texel - ivec2(1 - k, k)), after = details_at(texel + ivec2(1 - k, k));
        heading_slopes[k] = vec4(after.heading - before.heading, after.proper_time - before.proper_time) / square.size;
        height_slopes[k] = (after.height - before.height) / square.size;
    }
    cell_details = packed_details_at(texel);

    Approach center = details_at(texel);
    bool drawn = any(parts_within(center.crossing, behind)) && center.presence > 0.0 && gl_VertexID < count;
    gl_PointSize = square.size;
    gl_Position = drawn ? vec4(2.0 * (middle - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}
