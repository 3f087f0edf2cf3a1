// The record of a square on the photon ring, which also says where its line of rays crosses the shadow's edge.
#include "common/math.glsl"
#include "trace/cells.glsl"

struct RingLine {
    vec2 place;    // on the edge, in pixels
    vec2 outward;  // the unit direction away from the shadow
    bool second;   // Whether it has to show the second image too. Where that is smooth, the cells show it.
};

// The size is a whole number, so its fraction holds `second` and the direction. The distance takes the classes' place.
vec4 pack_line(Square square, RingLine line) {
    float turns = fract(atan(line.outward.y, line.outward.x + 1e-20) / TAU), middle = 0.5 * square.size;
    return vec4(square.corner, square.size + 0.5 * float(line.second) + 0.25 * turns, dot(line.place - square.corner - middle, line.outward));
}

RingLine line_at(int index) {
    vec4 item = array_item(squares, first_square + index);
    vec2 outward = cos_sin(TAU * fract(4.0 * item.z));
    return RingLine(item.xy + 0.5 * floor(item.z) + item.w * outward, outward, fract(item.z) >= 0.5);
}
