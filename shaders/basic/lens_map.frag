// The sky direction that the basic picture uses at each pixel.
#include "basic/upscale.glsl"

uniform sampler2D sky_rays;
uniform mat3 turn;

out vec4 direction;

void main() {
    bool escaped = shadow_distance_at(gl_FragCoord.xy) > 0.0;
    direction = vec4(turn * upscaled_sky(nearest_rays(sky_rays, spacing), escaped ? 1.0 : -1.0).sky.xyz, 1.0);
#ifndef WORMHOLE
    if (!escaped) discard;  // The target has been filled with NaN.
#endif
}
