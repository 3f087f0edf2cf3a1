// Draws one cell that may hold an image of the body, as a point sprite. Each has a block of 3x3 rays of its own.
#include "common/item_range.glsl"
#include "shade/biquadratic.glsl"
#include "trace/body/approach.glsl"
#include "trace/cells.glsl"

uniform sampler2D squares;
uniform sampler2D offsets;  // the transfer texture's four layers: see trace/body/approach.glsl
uniform sampler2D headings;
uniform sampler2D conditions;
uniform sampler2D crossings;
uniform int column_bits;
uniform vec4 viewport;  // in pixels
uniform vec2 behind;    // see shade/body/body.frag

flat out vec2 middle;         // in pixels
flat out vec4 terms[9];       // of the offset and the shift
flat out mat3x4 heading_plane;  // the heading and the proper time at the middle, and their slopes
flat out vec3 height_plane;     // the same for the height
flat out vec4 cell_values;      // log_lapse, presence, past_center and swept, at the middle
flat out vec2 cell_crossing;    // and the crossing and the side

mat3x4 plane_through(sampler2D layer, ivec2 texel, float size) {
    vec4 across = texelFetch(layer, texel + ivec2(1, 0), 0) - texelFetch(layer, texel - ivec2(1, 0), 0);
    vec4 down = texelFetch(layer, texel + ivec2(0, 1), 0) - texelFetch(layer, texel - ivec2(0, 1), 0);
    return mat3x4(texelFetch(layer, texel, 0), across / size, down / size);
}

void main() {
    int count = item_range().y, index = max(min(gl_VertexID, count - 1), 0);
    Square square = square_at(squares, index);
    ivec2 texel = block_texel(index, 3, column_bits) + 1;
    vec4 rays[9], fitted[9];
    EACH(k, 9) rays[k] = texelFetch(offsets, texel + ivec2(k % 3 - 1, k / 3 - 1), 0);
    fit_biquadratic(square.size, rays, fitted);
    terms = fitted;
    middle = square.corner + 0.5 * square.size;
    heading_plane = plane_through(headings, texel, square.size);
    mat3x4 slow = plane_through(conditions, texel, square.size);
    Approach center = unpack_approach(mat4(rays[4], heading_plane[0], slow[0], texelFetch(crossings, texel, 0)));
    height_plane = vec3(slow[0].x, slow[1].x, slow[2].x);
    cell_values = vec4(center.log_lapse, center.presence, center.past_center, center.swept);
    cell_crossing = vec2(center.crossing, center.side);

    bool drawn = any(parts_within(center.crossing, behind)) && center.presence > 0.0 && gl_VertexID < count;
    gl_PointSize = square.size;
    gl_Position = drawn ? vec4(2.0 * (middle - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}
