// Looks up the stars in a box on the sky, in the index that assets/stars/index.py builds.
#include "common/array.glsl"
#include "shade/stars/crowding.glsl"

const float TIERS_IN_AN_OCTAVE = 4.0;

uniform sampler2D index_entries;  // each a star's direction and rank
uniform sampler2D index_bands;    // first each tier's first band and its bands; then each band's least z, first entry and end

// A stand-in for the longitude that grows with it from 0 to 1, and that every GPU computes alike: the distance
// around a diamond rather than a circle.
float diamond_longitude(vec2 n) {
    float rise = n.y / (abs(n.x) + abs(n.y) + 1e-30);
    return 0.25 * (n.x < 0.0 ? 2.0 - rise : n.y < 0.0 ? 4.0 + rise : rise);
}

struct Box {
    vec2 heights;     // the least and greatest z
    vec2 longitudes;  // the western and eastern diamond_longitude; the second is the lesser if the box wraps around
};

// The first and last band that a box touches, in the smallest tier that has every star below a rank limit.
ivec2 bands_of(Box box, float limit) {
    ivec2 tier = ivec2(array_item(index_bands, int(max(ceil(TIERS_IN_AN_OCTAVE * log2(limit / FIRST_TIER)), 0.0))).xy);
    // Both are sought at once. Each is the last band that starts at or below its z.
    ivec2 first = tier.xx, end = first + tier.y;
    do {
        ivec2 middle = (first + end) >> 1;
        vec2 floors = vec2(array_item(index_bands, middle.x).x, array_item(index_bands, middle.y).x);
        ivec2 below = ivec2(lessThanEqual(floors, box.heights));
        first += below * (middle - first);
        end = middle + below * (end - middle);
    } while (any(greaterThan(end - first, ivec2(1))));
    return first;
}

// A box's stars in one band are one run of entries, or two if it wraps around. This is the first entry and the end
// of one run.
ivec2 run_in(int band, Box box, bool wrapped_part) {
    ivec2 entries = ivec2(array_item(index_bands, band).yz);
    bool wraps = box.longitudes.y < box.longitudes.x;
    float west = wrapped_part ? -1.0 : box.longitudes.x, east = wraps && !wrapped_part ? 2.0 : box.longitudes.y;
    // Both are sought at once. Each is the first entry that lies at or east of its longitude.
    ivec2 first = entries.xx, end = entries.yy;
    do {
        ivec2 middle = (first + end) >> 1;
        vec2 found = vec2(diamond_longitude(array_item(index_entries, middle.x).xy), diamond_longitude(array_item(index_entries, middle.y).xy));
        ivec2 before = ivec2(lessThan(found, vec2(west, east))) * ivec2(lessThan(first, end));
        first += before * (middle + 1 - first);
        end = middle + before * (end - middle);
    } while (first != end);
    return first;
}

int runs_in_a_band(Box box) { return box.longitudes.y < box.longitudes.x ? 2 : 1; }
