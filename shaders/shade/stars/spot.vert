// One image of a star: a point sprite, or with WIDE the two triangles that also hold its trail and spikes.
#include "shade/blackbody.glsl"
#include "trace/projection.glsl"

layout(location = 0) in vec4 place;  // x and y, and the way to one end of its trail, in pixels
layout(location = 1) in vec4 star;   // its flux, log2 of its temperature and of its shift, and its spikes' length

uniform Lens lens;
uniform vec4 viewport;  // in pixels
uniform float sigma;    // of the Gaussian spot, in pixels
uniform float log_gravity;

flat out vec4 spot;
flat out vec2 squeeze;  // from pixels to where the spot is round
flat out vec4 light;  // the summed pixel values, and the spikes' length

void main() {
    squeeze = vec2(1.0 / widening(lens, place.xy), 1.0);
    spot = vec4(place.xy, place.zw * squeeze);
    light = vec4(star.x * blackbody(star.y, shown_shift(star.z, log_gravity)) * exp2(-planck_at(star.y).a), star.w);
    // Far enough out to hold 99.9% of the light, and for a bright star until it is too dark to see.
    float reach = sigma * sqrt(clamp(2.0 * log(300.0 * max(light.r, light.b) / (sigma * sigma) + 1.0), 11.1, 36.0));
    vec2 pixel = place.xy;
#ifdef WIDE
    int k = gl_VertexID % 6;
    vec2 corner = vec2(k == 1 || k == 2 || k == 4, k == 2 || k > 3) * 2.0 - 1.0, along = normalize(spot.zw + vec2(1e-6, 0.0));
    reach = max(reach, star.w);
    pixel += (corner.x * (spot.zw + reach * along) + corner.y * reach * vec2(-along.y, along.x)) / squeeze;
#else
    gl_PointSize = 2.0 * reach;
#endif
    gl_Position = vec4(2.0 * (pixel - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0);
}
