// Decides whether a cell can hold an image of the body, and whether its rays can be interpolated.
#include "trace/body/approach.glsl"
#include "trace/body/ring.glsl"
#include "trace/classify_picture.glsl"

// Whether every offset in the cell, and within the filter's reach of it, is more than one radius along `way`.
bool clears_body(Nodes nodes, float spacing, vec3 way) {
    float along[9];
    EACH(j, 3) EACH(i, 3) along[3 * j + i] = dot(NODE(i, j).xyz, way);
    float slope = length(vec2(along[5] - along[3], along[7] - along[1])) / (2.0 * spacing);
    return bounds(along, 0.35).x > 1.0 + FILTER_REACH * slope;
}

// How a cell's offsets change from ray to ray: most along `major`, and least across it.
struct Stretch {
    vec3 major;
    float most, least;
};

Stretch stretch_of(Nodes nodes) {
    vec3 dx = 0.5 * (NODE(2, 1).xyz - NODE(0, 1).xyz), dy = 0.5 * (NODE(1, 2).xyz - NODE(1, 0).xyz);
    vec3 longer = dot(dx, dx) > dot(dy, dy) ? dx : dy;
    float most = length(longer) + 1e-12;
    return Stretch(longer / most, most, length(cross(dx, dy)) / most);
}

// An error in the offset, as a share of the distance between rays. The floor is for caustics, where `least` is 0.
float in_spacings(Stretch stretch, vec3 error) {
    float along = dot(error, stretch.major);
    return abs(along) / stretch.most + length(error - along * stretch.major) / (stretch.least + 0.1 * stretch.most);
}

// Whether a cell needs lines outside the shadow's edge, and whether it needs them inside.
bvec2 on_body_ring(vec2 from_edge) {
    vec2 nearest = vec2(from_edge.x, -from_edge.y), farthest = vec2(from_edge.y, -from_edge.x);
    float width = RING_EDGE.y * body_ring_cell();
    return bvec2(nearest.x < width && farthest.x > -RING_OVERLAP, nearest.y < width && farthest.y > -RING_OVERLAP && line_side < 0.0);
}

// Returns EMPTY, SPLIT or SHOWN. `from_edge` has the cell's least and greatest distance from the shadow's edge, in pixels.
// A cell that may not be split any more, or only at need, is shown if its rays all belong to one pass by the body.
int classify_body(Nodes nodes, float spacing, vec2 from_edge, bool finest, bool crowded) {
    Stretch stretch = stretch_of(nodes);
    vec3 nearest = NODE(1, 1).xyz;
    EACH(j, 3) EACH(i, 3) if (dot(NODE(i, j).xyz, NODE(i, j).xyz) < dot(nearest, nearest)) nearest = NODE(i, j).xyz;
    vec3 aside = nearest - stretch.major * dot(nearest, stretch.major);
    bool clear = clears_body(nodes, spacing, normalize(nearest + 1e-12)) || clears_body(nodes, spacing, normalize(aside + 1e-12));

    float error = 0.0, error_in_radii = 0.0, bend = 0.0;
    EACH(k, 3) {
        vec3 across = third_across(nodes, k).xyz, down = third_down(nodes, k).xyz;
        error = max(error, PARABOLA_ERROR * (in_spacings(stretch, across) + in_spacings(stretch, down)));
        error_in_radii = max(error_in_radii, PARABOLA_ERROR * (length(across) + length(down)));
        bend = max(bend, length((NODE(0, k) - 2.0 * NODE(1, k) + NODE(2, k)).xyz));
        bend = max(bend, length((NODE(k, 0) - 2.0 * NODE(k, 1) + NODE(k, 2)).xyz));
    }
    // The first test bounds the error of an image's light and of its place, and the second is enough for a large image.
    bool close = error * max(spacing, 8.0) < tolerance || error_in_radii < 0.01 * tolerance;
    bool one_pass = bend < 0.8 * stretch.most && (error < 0.3 || close);
    if (finest) return clear || !one_pass ? EMPTY : SHOWN;
#ifndef FLAT
    // Beside the shadow's edge, a whole image can hide between two rays.
    float ring_cell = body_ring_cell();
    if (from_edge.y > RING_EDGE.x * ring_cell && from_edge.x < 0.3 * from_edge.y && 4.0 * spacing > ring_cell) return SPLIT;
    if (any(on_body_ring(from_edge)) && 2.0 * spacing > ring_cell) return SPLIT;
#endif
    // A point sprite is at most 32 pixels wide.
    return clear ? EMPTY : spacing <= 16.0 && (close || (crowded && one_pass)) ? SHOWN : SPLIT;
}
