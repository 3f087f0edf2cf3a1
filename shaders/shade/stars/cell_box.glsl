// Bounds on the patch of sky in which a cell looks for stars.
#include "shade/stars/index.glsl"
#include "shade/stars/star_cell.glsl"

const float ROUNDING = 3e-7;

// Bounds on a smooth function over a cell and its overlap, from the values at its 3x3 rays.
vec2 overlapping_bounds(StarCell cell, float values[9]) {
    float beyond = overlap / cell.spacing;
    vec2 range = bounds(values, 0.25 + beyond * (2.0 + beyond));
    return range + 0.5 * beyond * (range - range.yx);
}

// A box is much larger than its cell's patch, and this fits more closely. Its axes lie across the patch's sides.
struct Parallelogram {
    mat2x3 axes;
    vec4 sides;  // the least and the greatest distance from the middle ray along one axis, and then along the other
};

Parallelogram parallelogram_around(StarCell cell, vec4 rays[9]) {
    vec3 middle = rays[4].xyz, across = normalize(cross(rays[7].xyz - rays[1].xyz, middle) + 1e-15);
    vec3 down = normalize(cross(middle, rays[5].xyz - rays[3].xyz) + 1e-15);
    float xs[9], ys[9];
    EACH(k, 9) {
        xs[k] = dot(rays[k].xyz - middle, across);
        ys[k] = dot(rays[k].xyz - middle, down);
    }
    vec4 sides = vec4(overlapping_bounds(cell, xs), overlapping_bounds(cell, ys));
    return Parallelogram(mat2x3(across, down), sides + ROUNDING * vec4(-2.0, 2.0, -2.0, 2.0));
}

// The box in the catalog's index. Longitudes are bounded by their tangents, counted from the middle ray's.
Box box_around(StarCell cell, vec4 rays[9]) {
    vec2 middle = (turn * rays[4].xyz).xy, east = vec2(-middle.y, middle.x);
    float heights[9], tangents[9], least_cosine = 1.0;
    EACH(k, 9) {
        vec3 n = turn * rays[k].xyz;
        heights[k] = n.z;
        tangents[k] = dot(n.xy, east) / max(dot(n.xy, middle), 1e-20);
        least_cosine = min(least_cosine, dot(n.xy, middle) * inversesqrt(dot(n.xy, n.xy) * dot(middle, middle) + 1e-20));
    }
    vec2 z = overlapping_bounds(cell, heights) + vec2(-ROUNDING, ROUNDING);
    vec2 tangent = overlapping_bounds(cell, tangents) + 6.0 * vec2(-ROUNDING, ROUNDING);
    Box box = Box(z, vec2(diamond_longitude(middle + tangent.x * east), diamond_longitude(middle + tangent.y * east)));
    // The overlap may reach a pole that the rays themselves stay clear of.
    if (least_cosine < 0.45 + 0.8 * min(overlap / cell.spacing, 0.6)) box = Box(z.y > -z.x ? vec2(z.x, 1.0) : vec2(-1.0, z.y), vec2(-1.0, 2.0));
    return box;
}
