// Gas from a user's grid of densities, or of colors and densities: see docs/volume.md.
#include "common/math.glsl"

uniform sampler3D voxels;  // Its axes are z, y, x. If COLORED, it has the color times the density, then the density.
uniform vec3 box;          // half its extent in x, y and z
uniform vec2 voxel;        // the side of one, and what takes its value to a density

// The greatest |cos(theta)| that has gas at u, or anywhere further in.
float ceiling(float u) { return min(box.z * disk.u_inner, 1.0); }

// The Mino time to the next sample, from the rates of ln u, of azimuth and of z: one a voxel, within reason.
float stride_at(float u, float z, vec3 rates, float blur, float density) {
    return 1.0 / (fineness * length(rates) * clamp(1.0 / (u * voxel.x), 24.0, 256.0) + 0.1);
}

Matter matter_at(Place place, float u, float octaves, float blur, float stride) {
    float c = cos(TAU * azimuth), s = sin(TAU * azimuth);
    vec3 at = vec3(mat2(c, s, -s, c) * place.xy, place.z) / (u * box);
    vec2 inside = clamp((1.0 - abs(at.xy)) * box.xy / voxel.x + 0.5, 0.0, 1.0);
    vec4 texel = textureLod(voxels, 0.5 + 0.5 * at.zyx, 0.0);
#ifdef COLORED
    float density = texel.a * voxel.y;
#else
    float density = texel.x * voxel.y;
#endif
    return Matter(inside.x * inside.y * density / box.z, at.z, 0.0, vec2(0.0), texel.rgb / max(texel.a, 1e-9));
}

// The mean, between two heights, of a profile that is 1/2 from -1 to 1.
float mean_profile(float from, float to) { return 0.5 * share_within(from, to, -1.0, 1.0); }
