#define EACH(i, n) for (int i = 0; i < n; i++)

// Bounds on a smooth function over the cell, from its 3x3 values. Its bending leaves room for a small shadow, or a
// small patch of sky or disk, to hide between the rays.
vec2 bounds(float m[9], float room) {
    float low = 1e30, high = -1e30, bend = 0.0;
    EACH(k, 9) {
        low = min(low, m[k]);
        high = max(high, m[k]);
    }
    EACH(k, 3) bend = max(bend, max(abs(m[3 * k] - 2.0 * m[3 * k + 1] + m[3 * k + 2]), abs(m[k] - 2.0 * m[k + 3] + m[k + 6])));
    return vec2(low - room * bend, high + room * bend);
}
