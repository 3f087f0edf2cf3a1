// What survey.frag and runs.frag hand on to solve.frag.

// A run is cut into equal groups of stars, and each has a bit that says whether its stars are candidates. Most groups
// have one star. The stars that a very long run has beyond its last group are all candidates.
const int GROUPS = 20, LONGEST_GROUP = 16;

struct Search {
    float slope;    // of sky_area, per pixel
    ivec2 deepest;  // the rays from which to look for an image of each parity
};

// The slope's logarithm gets 16 bits, and each ray 4.
float pack_search(Search search) {
    float steps = floor(512.0 * clamp(-log2(search.slope + 1e-37), 0.0, 127.0) + 0.5);
    return 256.0 * steps + float(search.deepest.x + 16 * search.deepest.y);
}

Search unpack_search(float all) {
    int bits = int(all);
    return Search(exp2(float(bits >> 8) / -512.0), ivec2(bits, bits >> 4) & 15);
}
