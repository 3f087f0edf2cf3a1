// The rim: the pixels on the shadow's edge. The disk's higher images crowd there into rings far thinner than a
// pixel, which rays through pixel centers would show as dots. So each small cell on the edge gets a line of rays
// across it, ever closer together towards the edge, as the rings are.

const int RIM_SIDE = 7, RIM_RAYS = RIM_SIDE * RIM_SIDE;
const float RIM_OUTSIDE = 4.5, RIM_INSIDE = 1.5;  // its reach from the edge, in pixels

bool in_rim(float offset) { return offset < RIM_OUTSIDE && offset > -RIM_INSIDE; }

// How far outside the edge ray k of a line lies, in pixels: from 5.4 down to -2.3.
float rim_offset(float k) {
    float x = 35.5 - k;
    return 0.02 * sinh(x * (x > 0.0 ? 0.1772 : 0.435));
}

// The inverse of rim_offset.
float rim_ray(float offset) { return 35.5 - sign(offset) * asinh(abs(offset) / 0.02) / (offset > 0.0 ? 0.1772 : 0.435); }
