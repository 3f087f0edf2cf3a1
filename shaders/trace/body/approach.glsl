// A ray's closest approach to the body's center. Unlike hit or miss, this varies smoothly over the picture. So it can be
// interpolated, and the adaptive grid can find an image that is far smaller than a cell.
#include "common/packing.glsl"

struct Approach {
    vec3 offset;        // from the center to the ray, in the body's rest frame and in its radii. Less than 1 is a hit.
    float log_shift;    // log2 of the frequency shift

    vec3 heading;       // the ray's direction in that frame, away from the camera
    float proper_time;  // by the body's clock

    float height;       // of the body's center above the equator, in its radii
    float log_lapse;    // log2 of the rate of a hovering clock there
    float presence;     // 1, or less where the light is too old to follow or the worldline has ended
    float past_center;  // With deflection off, this is 1 if the approach lies beyond the black ball's center.

    float crossing;     // the number of the ray's nearest crossing of the equator, from 1; 0 if it has none so far
    float side;         // +1 if the ray is above the equator after that crossing, and -1 if it is below
    float swept;        // the angle that it has swept around the hole
};

// An Approach takes two texels. The first has the offset and the shift, and the second these details.
const float HIGHEST = 2.0;         // The height only says where the equator cuts the body, so it is kept within this.
const float LEAST_LOG_LAPSE = -8.0, MOST_SWEPT = 16.0;

vec4 pack_details(Approach at) {
    // The heading is projected onto an octahedron, whose lower half is folded outward.
    vec2 upper = at.heading.xy / dot(abs(at.heading), vec3(1.0));
    vec2 folded = at.heading.z < 0.0 ? (1.0 - abs(upper.yx)) * (2.0 * step(0.0, upper) - 1.0) : upper;
    int marks = int(at.past_center) | int(at.side > 0.0) << 1 | min(int(at.crossing), 7) << 2;
    marks |= int(255.0 * clamp(at.presence, 0.0, 1.0) + 0.5) << 5 | int(2047.0 * clamp(at.swept / MOST_SWEPT, 0.0, 1.0)) << 13;
    float place = pack_pair(vec2(0.5 + 0.5 * at.height / HIGHEST, at.log_lapse / LEAST_LOG_LAPSE));
    return vec4(pack_pair(0.5 + 0.5 * folded), at.proper_time, place, float(marks));
}

Approach unpack_approach(vec4 offset, vec4 details) {
    vec2 folded = 2.0 * unpack_pair(details.x) - 1.0, place = unpack_pair(details.z);
    float z = 1.0 - abs(folded.x) - abs(folded.y);
    vec3 heading = normalize(vec3(folded + min(z, 0.0) * (2.0 * step(0.0, folded) - 1.0), z));
    int marks = int(details.w);
    return Approach(offset.xyz, offset.w, heading, details.y,
                    HIGHEST * (2.0 * place.x - 1.0), LEAST_LOG_LAPSE * place.y, float(marks >> 5 & 255) / 255.0, float(marks & 1),
                    float(marks >> 2 & 7), float(marks & 2) - 1.0, float(marks >> 13) * (MOST_SWEPT / 2047.0));
}

// The equator cuts the body into a near part and a far one. This says whether each lies behind a number of crossings
// that is in the `range`.
bvec2 parts_within(float crossing, vec2 range) {
    vec2 counts = vec2(max(crossing - 1.0, 0.0), crossing);
    return equal(counts, clamp(counts, range.x, range.y));
}

// The body is drawn through a filter that reaches this many pixels. The filter's transform is zero at the
// pixels' own frequency, so the light of a small image does not depend on where it falls among them.
const float FILTER_REACH = 1.76;
