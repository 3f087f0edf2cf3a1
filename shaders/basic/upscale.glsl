// The transfer at this pixel, interpolated between the four rays around it.
#include "trace/patch.glsl"
#include "trace/view.glsl"

uniform float spacing;  // between rays, in pixels

const float HIT_BLUR = 1.25;  // pixels. A little more than one keeps a thin image of the disk from breaking into dashes.

// The four rays are the columns. The layer's rays are `apart` pixels apart.
mat4 nearest_rays(sampler2D layer, float apart) {
    ivec2 corner = ivec2(gl_FragCoord.xy / apart);
    return mat4(texelFetch(layer, corner, 0), texelFetch(layer, corner + ivec2(1, 0), 0),
                texelFetch(layer, corner + ivec2(0, 1), 0), texelFetch(layer, corner + 1, 0));
}

vec4 bilinear_weights(float apart) {
    vec2 after = fract(gl_FragCoord.xy / apart), before = 1.0 - after;
    return vec4(before.x, after.x, before.x, after.x) * vec4(before.yy, after.yy);
}

// The sky's layer, from those of the `rays` that escaped if `side` is 1, and from the others if it is -1.
Beam upscaled_sky(mat4 rays, float side) {
    vec4 weights = bilinear_weights(spacing) * step(0.0, side * transpose(rays)[3]);
    float share = dot(weights, vec4(1.0));
    vec4 mean = share > 0.0 ? rays * weights / share : vec4(0.0, 0.0, 1.0, 1.0);
    vec3 direction = normalize(mean.xyz + 1e-9);
    return Beam(vec4(direction, abs(mean.w)), dFdx(direction), dFdy(direction));
}

// One image of the disk: see trace/hit.glsl. `du` is how much of the range of u the pixel is to average over.
vec4 upscaled_hit(sampler2D layer, float apart, out float du) {
    mat4 rays = nearest_rays(layer, apart), parts = transpose(rays);
    // Beyond the disk a hit's radius runs off to infinity within a few pixels, and there its inverse is the smooth one.
    vec4 radii = sqrt(parts[0] * parts[0] + parts[1] * parts[1]);
    vec4 weights = bilinear_weights(apart) / (1.0 + radii * disk.u_outer);
    // The slope is taken from the rays, since dFdx and dFdy are too coarse for a ring that is one pixel wide.
    vec4 u = 1.0 / radii;
    du = HIT_BLUR * length(vec2(u.y + u.w - u.x - u.z, u.z + u.w - u.x - u.y)) / (2.0 * apart);
    // Well inside the disk's inner edge u jumps where rays begin to be captured, and a jump is no footprint.
    if (all(greaterThan(u, vec4(1.25 * disk.u_inner)))) du = 0.0;
    du += 1e-9;
    // A ray without a hit has only a radius to give, which says whether it passed inside or outside the disk.
    vec4 hits = weights * abs(sign(parts[2])), misses = weights - hits;
    float share = dot(hits, vec4(1.0));
    vec4 hit = share > 0.0 ? rays * hits / share : vec4(1.0, 0.0, 0.0, 0.0);
    float r = (share * length(hit.xy) + dot(misses, radii)) / dot(weights, vec4(1.0));
    return vec4(r * normalize(hit.xy + 1e-9), sign(hit.z) * dot(hits, abs(parts[2])) / (share + 1e-30), hit.w);
}
