// Finds the shadow's edge near a place in the picture.
#include "trace/view.glsl"

const int EDGE_STEPS = 3;  // enough to put a line of rays across the edge

struct Edge {
    vec2 place;    // in pixels
    vec2 outward;  // the unit direction away from the shadow
};

// It takes the slope at `pixel`, and then makes that many steps of the secant method, straight towards the edge. With a
// distance `aside`, it first moves to about the edge and that far along it, and starts again from there.
// All of that is one loop, because Microsoft's compiler copies a function at each call, and is slow with nested loops.
Edge edge_near(vec2 pixel, float aside, int steps) {
    vec2 offset = vec2(0.0), outward = vec2(0.0);
    float to_shadow = 0.0, steepness = 1.0, move = 0.0;
    int k = 0;
    do {
        float found = shadow_distance_at(pixel + offset), rise = found - to_shadow;
        if (k == 1) outward.x = 2.0 * rise;
        if (k == 2) {
            outward.y = 2.0 * rise;
            steepness = length(outward) + 1e-20;
            outward /= steepness;
        }
        if (k > 2 && abs(move) > 0.01) steepness = max(rise / move, 0.1 * steepness);
        if (k == 0 || k > 2) to_shadow = found;
        move = k < 2 ? 0.0 : clamp(-to_shadow / steepness, -24.0, 24.0);
        pixel += move * outward;
        offset = 0.5 * vec2(k == 0, k == 1);
        if (k == 2 && aside != 0.0) {
            pixel += aside * vec2(-outward.y, outward.x);
            aside = 0.0;
            k = -1;
        }
    } while (++k < 3 + steps);
    return Edge(pixel, outward);
}
