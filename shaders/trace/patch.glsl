// The patch of sky that a cell of the picture sees: the biquadratic through its 3x3 rays.
#include "trace/sky_texel.glsl"

// The transfer at one place, and the changes of its direction across a pixel.
struct Beam {
    vec4 sky;
    vec3 dx, dy;
};

// `place` runs from -1 to 1 over the cell, whose rays are `spacing` pixels apart.
Beam beam_at(vec4 rays[9], vec2 place, float spacing) {
    vec4 at[3];
    vec3 slope[3];
    for (int j = 0; j < 3; j++) {
        vec4 before = rays[3 * j] - rays[3 * j + 1], after = rays[3 * j + 2] - rays[3 * j + 1];
        vec4 rise = 0.5 * (after - before), bend = 0.5 * (after + before) * place.x;
        at[j] = rays[3 * j + 1] + place.x * (rise + bend);
        slope[j] = rise.xyz + 2.0 * bend.xyz;
    }
    vec4 rise = 0.5 * (at[2] - at[0]), bend = 0.5 * ((at[2] - at[1]) + (at[0] - at[1])) * place.y;
    vec3 dx = slope[1] + 0.5 * place.y * (slope[2] - slope[0] + place.y * (slope[2] + slope[0] - 2.0 * slope[1]));
    return Beam(at[1] + place.y * (rise + bend), dx / spacing, (rise.xyz + 2.0 * bend.xyz) / spacing);
}

// The solid angle of sky in a pixel. Its sign is the image's parity, which changes at each critical curve.
float sky_area(Beam beam) { return dot(cross(beam.dx, beam.dy), beam.sky.xyz); }

// About the square of the footprint's longer side.
float stretch2(Beam beam) { return dot(beam.dx, beam.dx) + dot(beam.dy, beam.dy); }

// The move in pixels that best changes the beam's direction by `change`.
vec2 pixels_for(Beam beam, vec3 change) {
    vec3 n = beam.sky.xyz;
    float area = sky_area(beam);
    return vec2(dot(cross(change, beam.dy), n), dot(cross(beam.dx, change), n)) * area / (area * area + 1e-36);
}
