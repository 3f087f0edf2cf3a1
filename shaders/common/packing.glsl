// Two numbers from 0 to 1 in one float, with 12 bits each. A program that has only one output compiles once on Windows,
// and fits the narrowest framebuffers, so a few passes pack what does not need all its digits.

float pack_pair(vec2 pair) { return dot(floor(clamp(pair, 0.0, 1.0) * 4094.0 + 0.5), vec2(4096.0, 1.0)); }

vec2 unpack_pair(float both) {
    float first = floor(both / 4096.0);
    return vec2(first, both - 4096.0 * first) / 4094.0;  // An even number of steps keeps a half exact.
}
