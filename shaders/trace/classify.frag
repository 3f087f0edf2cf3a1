// Classifies each new cell in one layer of the adaptive grid: the sky's, or with DISK an image's, or with BODY the body's.
#include "common/this_item.glsl"
#include "trace/blocks.glsl"
#include "trace/body/classify_body.glsl"
#include "trace/classify_picture.glsl"
#include "trace/classify_stars.glsl"

uniform int image;         // of the disk, from 1
uniform bool photon_ring;  // whether lines of rays will draw the disk beside the shadow's edge
uniform vec2 picture_size;
uniform int picture_blocks;  // The blocks after these are for the stars alone.
uniform float finest_cell;  // in pixels. One that is this small and still not smooth gets a ray for every pixel.

out vec4 record;

void main() {
    int index = this_item(), lines = 0;
    Square block = block_at(index >> 2);
    ivec2 quarter = quarter_of(index);
    Square cell = Square(block.corner + 0.5 * block.size * vec2(quarter), 0.5 * block.size, 0);
    CellRays rays = CellRays(block_texel(index >> 2) + 4 * quarter, 1 - 2 * quarter,
                             block.corner + block.size * vec2(quarter), 0.25 * block.size);
    float distances[9], impacts[9];
    EACH(j, 3) EACH(i, 3) {
        Ray ray = node_ray(rays, i, j);
        distances[3 * j + i] = shadow_distance(camera, ray);
        impacts[3 * j + i] = sqrt(ray.K) / (abs(ray.e) + 1e-9);
    }
    vec2 to_shadow = bounds(distances, 1.0);
    float slope = length(vec2(distances[5] - distances[3], distances[7] - distances[1])) / cell.size + 1e-20;
    bool finest = cell.size <= finest_cell;
    Nodes nodes = fetch_nodes(rays);
#if defined(BODY)
    bool crowded = item_count > 3 * picture_blocks;  // Three quarters of the cells are in use.
    int found = classify_body(nodes, rays.spacing, to_shadow / slope, finest, crowded);
#ifndef FLAT
    ivec2 sides = ivec2(on_body_ring(to_shadow / slope));
    if (cell.size == body_ring_cell()) lines = sides.x + 2 * sides.y;
#endif
#elif defined(DISK)
    bool on_ring = to_shadow.x < 1.1 * RING_OUTSIDE * slope && to_shadow.y > -1.1 * RING_INSIDE * slope;
    bool aimed = image == 1 && bounds(impacts, 1.0).x < 1.0 / disk.u_outer + 4.0;
    // A disk smaller than the cell may hide anywhere by the hole.
    int found = on_ring && !finest ? SPLIT : classify_disk(nodes, rays.spacing, aimed);
    if (photon_ring && on_ring && finest && image == 3) found = found != EMPTY && leaves_ring(nodes, distances, slope) ? SPLIT : EMPTY;
    lines = int(on_ring && finest && image == 2);
#else
    int found = classify_sky(nodes, rays.spacing, to_shadow);
#endif
    bool in_picture = all(greaterThan(cell.corner + cell.size, vec2(0.0))) && all(lessThan(cell.corner, picture_size));
    if (in_picture && (index >> 2) < picture_blocks && class_of(block, PICTURE) == SPLIT) {
        cell.classes = (found == SPLIT && finest ? PER_PIXEL : found) << (2 * PICTURE) | lines << (2 * LINES);
    }
#ifdef STARS
    bool wanted = class_of(block, STAR_SEARCH) == SPLIT && within_star_reach(cell, picture_size);
    cell.classes |= (wanted ? classify_stars(nodes, rays.spacing, to_shadow) : EMPTY) << (2 * STAR_SEARCH);
#endif
    record = pack_square(cell);
}
