// A pixel's footprint on a texture: the ellipse spanned by the change of its coordinates across the pixel.

struct Footprint {
    vec3 axis;     // a unit vector along the long side
    float length;  // of the long side
    float width;   // of the short side
};

// The singular values of the 3x2 matrix (dx, dy), and its first singular vector.
Footprint footprint(vec3 dx, vec3 dy) {
    float xx = dot(dx, dx), xy = dot(dx, dy), yy = dot(dy, dy);
    float mean = 0.5 * (xx + yy), half_gap = 0.5 * (xx - yy), spread = sqrt(half_gap * half_gap + xy * xy);
    vec2 across = half_gap > 0.0 ? vec2(half_gap + spread, xy) : vec2(xy, spread - half_gap);
    across /= spread + 1e-30;
    vec3 axis = dx * across.x + dy * across.y;
    return Footprint(axis * inversesqrt(dot(axis, axis) + 1e-30), sqrt(mean + spread), sqrt(max(mean - spread, 0.0)));
}
