// Classifies each new cell of the adaptive grid, in every layer that its block was traced for.
#include "common/this_item.glsl"
#include "trace/body/classify_body.glsl"
#include "trace/classify_picture.glsl"
#include "trace/classify_stars.glsl"
#include "trace/photon_ring.glsl"

uniform sampler2D blocks;
uniform int column_bits;
uniform sampler2D sky;  // the transfer texture's layers
uniform sampler2D first;
uniform sampler2D second;
uniform sampler2D third;
uniform vec2 picture_size;
uniform float ring_cell;  // the largest square that one of the photon ring's lines serves, in pixels
uniform int picture_blocks;  // The blocks after these are for the stars alone.
uniform float finest_cell;  // in pixels. One that is this small and still not smooth gets a ray for every pixel.

layout(location = 0) out vec4 record;
layout(location = 1) out vec4 counts;  // the entries that the cell adds to each list

void main() {
    int index = this_item();
    Square block = square_at(blocks, index >> 2);
    ivec2 quarter = quarter_of(index);
    Square cell = Square(block.corner + 0.5 * block.size * vec2(quarter), 0.5 * block.size, 0);
    CellRays rays = CellRays(block_texel(index >> 2, BLOCK_SIDE, column_bits) + 4 * quarter, 1 - 2 * quarter,
                             block.corner + block.size * vec2(quarter), 0.25 * block.size);
    float distances[9], impacts[9];
    EACH(j, 3) EACH(i, 3) {
        Ray ray = node_ray(rays, i, j);
        distances[3 * j + i] = shadow_distance(camera, ray);
        impacts[3 * j + i] = sqrt(ray.K) / (abs(ray.e) + 1e-9);
    }
    vec2 to_shadow = bounds(distances, 1.0);
    float slope = length(vec2(distances[5] - distances[3], distances[7] - distances[1])) / cell.size + 1e-20;
    bool finest = cell.size <= finest_cell, on_ring = false;
    ivec4 classes = ivec4(EMPTY);
#if defined(BODY)
    bool crowded = item_count > 3 * picture_blocks;  // Three quarters of the cells are in use.
    classes.x = classify_body(fetch_nodes(rays, sky), rays.spacing, to_shadow / slope, finest, crowded);
#elif defined(STARS) || !defined(NO_SKY)
    Nodes sky_nodes = fetch_nodes(rays, sky);
    classes.x = classify_sky(sky_nodes, rays.spacing, to_shadow);
#endif
#ifdef DISK
    on_ring = to_shadow.x < 1.1 * RING_OUTSIDE * slope && to_shadow.y > -1.1 * RING_INSIDE * slope;
    bool aimed = bounds(impacts, 1.0).x < 1.0 / disk.u_outer + 4.0;
    classes.y = classify_disk(fetch_nodes(rays, first), rays.spacing, aimed, on_ring && !finest, finest);
#ifdef FLAT
    on_ring = false;
#else
    classes.z = classify_disk(fetch_nodes(rays, second), rays.spacing, false, on_ring, finest);
    classes.w = classify_disk(fetch_nodes(rays, third), rays.spacing, false, on_ring, finest);
#endif
#endif
    bool in_picture = all(greaterThan(cell.corner + cell.size, vec2(0.0))) && all(lessThan(cell.corner, picture_size));
    in_picture = in_picture && (index >> 2) < picture_blocks;
    counts = vec4(0.0);
    EACH(layer, 4) {
        int found = in_picture && class_of(block, layer) == SPLIT ? classes[layer] : EMPTY;
        if (found == SPLIT && finest) found = PER_PIXEL;
        cell.classes |= found << (2 * layer);
        counts = max(counts, float(found == SPLIT) * SPLIT_LIST + float(found == PER_PIXEL) * PIXEL_LIST);
    }
    float ring_blocks = max(cell.size / ring_cell, 1.0);
    if (on_ring && finest && in_picture && class_of(block, 2) == SPLIT) counts += ring_blocks * ring_blocks * RING_LIST;
#if defined(BODY) && !defined(FLAT)
    vec2 lines = vec2(on_body_ring(to_shadow / slope));
    if (cell.size == body_ring_cell() && in_picture) counts += lines.x * RING_LIST + lines.y * INNER_RING_LIST;
#endif
#ifdef STARS
    bool wanted = class_of(block, STAR_LAYER) == SPLIT && within_star_reach(cell, picture_size);
    int stars = wanted ? classify_stars(sky_nodes, rays.spacing, to_shadow) : EMPTY;
    cell.classes |= stars << (2 * STAR_LAYER);
    counts = max(counts, float(stars == SPLIT) * SPLIT_LIST + float(stars != EMPTY) * STAR_LIST);
#endif
    record = pack_square(cell);
}
