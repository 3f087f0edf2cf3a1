// Hashes and noise. Integer arithmetic makes the pattern the same on every GPU.

const uvec3 STRIDE = uvec3(0x9E3779B1u, 0x7FEB352Du, 0xC2B2AE3Du);  // of a lattice point's key, along each axis

// Mixes 32 bits so that every input bit affects the high output bits.
uint hash(uint x) {
    x = (x ^ (x >> 16)) * 0x9E3779B1u;
    x = (x ^ (x >> 15)) * 0x85EBCA77u;
    return x ^ (x >> 13);
}

// Three independent numbers in [0, 1), in steps of 1/1024.
vec3 random3(uint key) {
    uint bits = hash(key);
    return vec3(ivec3(uvec3(bits >> 22, bits >> 12, bits >> 2) & 1023u)) / 1024.0;
}

// One lattice corner's pseudo-random gradient, dotted with the offset from that corner.
float corner_ramp(uint key, vec3 offset) {
    uint bits = (key ^ (key >> 15)) * 0x85EBCA77u;
    vec3 gradient = vec3(ivec3(uvec3(bits >> 24, bits >> 16, bits >> 8) & 255u)) - 127.5;
    return dot(gradient, offset);
}

// Gradient noise (Perlin 1985) with a quintic fade. Features are about 1 across; the mean is 0, the standard
// deviation about 0.35, and values rarely leave [-1, 1].
float gradient_noise(vec3 p) {
    vec3 cell = floor(p);
    vec3 a = p - cell;
    vec3 b = a - 1.0;
    vec3 fade = a * a * a * (a * (6.0 * a - 15.0) + 10.0);
    uvec3 i = uvec3(ivec3(cell)) * STRIDE;
    uvec3 j = i + STRIDE;
    vec4 below = vec4(
        corner_ramp(i.x + i.y + i.z, vec3(a.x, a.y, a.z)), corner_ramp(j.x + i.y + i.z, vec3(b.x, a.y, a.z)),
        corner_ramp(i.x + j.y + i.z, vec3(a.x, b.y, a.z)), corner_ramp(j.x + j.y + i.z, vec3(b.x, b.y, a.z)));
    vec4 above = vec4(
        corner_ramp(i.x + i.y + j.z, vec3(a.x, a.y, b.z)), corner_ramp(j.x + i.y + j.z, vec3(b.x, a.y, b.z)),
        corner_ramp(i.x + j.y + j.z, vec3(a.x, b.y, b.z)), corner_ramp(j.x + j.y + j.z, vec3(b.x, b.y, b.z)));
    vec4 face = mix(below, above, fade.z);
    vec2 edge = mix(face.xy, face.zw, fade.y);
    return mix(edge.x, edge.y, fade.x) / 80.0;
}

// The square of the distance to the nearest of a lattice's scattered points (Worley 1996). They stay so near their
// corners that the eight around will do.
float cell_distance2(vec3 p) {
    vec3 cell = floor(p);
    float least = 9.0;
    for (int k = 0; k < 8; k++) {
        vec3 corner = cell + vec3(k & 1, (k >> 1) & 1, k >> 2);
        uvec3 i = uvec3(ivec3(corner)) * STRIDE;
        vec3 gap = corner + 0.7 * (random3(i.x + i.y + i.z) - 0.5) - p;
        least = min(least, dot(gap, gap));
    }
    return least;
}

// Doubles the frequency. The turn and the offset keep one octave's lattice from lining up with the next.
vec3 next_octave(vec3 p) {
    const mat3 TURN = mat3(-1.0, 8.0, 4.0, 4.0, 4.0, -7.0, -8.0, 1.0, -4.0) / 9.0;
    return 2.0 * (TURN * p) + vec3(3.71, 1.37, 5.23);
}

// Fractional Brownian motion: octaves of noise, each `gain` times as strong as the one before.
float fbm(vec3 p, int octaves, float gain) {
    float sum = 0.0;
    float amplitude = 1.0;
    for (int i = 0; i < octaves; i++) {
        sum += amplitude * gradient_noise(p);
        amplitude *= gain;
        p = next_octave(p);
    }
    return sum;
}

// Thin branching ridges, always positive. Each octave is strongest on the crests of the one before.
float ridges(vec3 p, int octaves, float gain) {
    float sum = 0.0;
    float amplitude = 1.0;
    for (int i = 0; i < octaves; i++) {
        float n = gradient_noise(p);
        float ridge = 1.0 / (1.0 + 6.0 * sqrt(n * n + 0.0004));  // the constant rounds the crest
        sum += amplitude * ridge;
        amplitude *= gain * (0.5 + ridge);
        p = next_octave(p);
    }
    return sum;
}
