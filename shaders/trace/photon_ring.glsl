// The photon ring: the pixels on the shadow's edge. The disk's higher images crowd there into rings far thinner than a
// pixel, which rays through pixel centers would show as dots. So each small cell on the edge gets a line of rays
// across it, ever closer together towards the edge, as the rings are.

const int RING_SIDE = 7, RING_RAYS = RING_SIDE * RING_SIDE;
const int SECOND_RING_SIDE = 5;  // The second image is far wider than the third, so it gets every other ray.
const float RING_OUTSIDE = 4.5, RING_INSIDE = 1.5;  // its reach from the edge, in pixels

bool in_ring(float offset) { return offset < RING_OUTSIDE && offset > -RING_INSIDE; }

// How far outside the edge ray k of a line lies, in pixels: from 5.4 down to -2.3.
float ring_offset(float k) {
    float x = 35.5 - k;
    return 0.02 * sinh(x * (x > 0.0 ? 0.1772 : 0.435));
}

// The inverse of ring_offset.
float ring_ray(float offset) { return 35.5 - sign(offset) * asinh(abs(offset) / 0.02) / (offset > 0.0 ? 0.1772 : 0.435); }
