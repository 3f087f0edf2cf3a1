// A ray's closest approach to the body's center. Unlike hit or miss, this varies smoothly over the picture. So it can be
// interpolated, and the adaptive grid can find an image that is far smaller than a cell.

// Its four groups of numbers are the four layers of the transfer texture.
struct Approach {
    vec3 offset;        // from the center to the ray, in the body's rest frame and in its radii. Less than 1 is a hit.
    float log_shift;    // log2 of the frequency shift

    vec3 heading;       // the ray's direction in that frame, away from the camera
    float proper_time;  // by the body's clock

    float height;       // of the body's center above the equator, in its radii
    float log_lapse;    // log2 of the rate of a hovering clock there
    float presence;     // 1, or less where the light is too old to follow or the worldline has ended
    float past_center;  // With deflection off, this is positive if the approach lies beyond the black ball's center.

    float crossing;     // the number of the ray's nearest crossing of the equator, from 1; 0 if it has none so far
    float side;         // +1 if the ray is above the equator after that crossing, and -1 if it is below
    float swept;        // the angle that it has swept around the hole
};

mat4 pack_approach(Approach at) {
    return mat4(vec4(at.offset, at.log_shift), vec4(at.heading, at.proper_time),
                vec4(at.height, at.log_lapse, at.presence, at.past_center), vec4(at.crossing, at.side, at.swept, 0.0));
}

Approach unpack_approach(mat4 layers) {
    return Approach(layers[0].xyz, layers[0].w, layers[1].xyz, layers[1].w, layers[2].x, layers[2].y, layers[2].z, layers[2].w,
                    layers[3].x, layers[3].y, layers[3].z);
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
