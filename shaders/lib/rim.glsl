// The rim: the pixels on the shadow's edge. The disk's higher images crowd there into rings far thinner than a
// pixel, which rays through pixel centers would show as dots. So each small cell on the edge gets a line of rays
// across it, ever closer together towards the edge, as the rings are.

const int RIM_SIDE = 6, RIM_RAYS = RIM_SIDE * RIM_SIDE;
const float RIM_REACH = 1.5;  // pixels this near the edge are in the rim

// How far outside the edge ray k of a line lies, in pixels: from 2.3 down to -2.3.
float rim_offset(float k) {
    float x = 21.5 - k;
    return 0.008 * sinh(x * (x > 0.0 ? 0.296 : 0.471));
}
