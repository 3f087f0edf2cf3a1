// One spot of an array: a point sprite, or with WIDE the two triangles that also hold its trail and spikes.
// There are vertices for every spot that the array has room for, and the spare ones are put outside the picture.
#include "common/item_range.glsl"
#include "trace/view.glsl"

uniform sampler2D spots;  // the two results of spot_of.glsl
uniform sampler2D trails;
uniform ivec2 spot_layout;  // the first spot's item, and the texels along an item's side
uniform sampler2D prominent_spots;  // The header of that list says from where on it had no room.
uniform sampler2D planck;
uniform vec4 viewport;     // in pixels
uniform vec2 spikes;       // see spot.frag
uniform vec3 spot_limits;  // see spot_of.glsl

flat out vec4 spot;   // x and y, and the way to one end of the trail, in pixels
flat out vec4 light;  // the summed pixel values, and the spikes' length
#ifdef WIDE
flat out vec2 squeeze;  // from pixels to where the spot is round
#endif

void main() {
#ifdef WIDE
    int index = gl_VertexID / 6, k = gl_VertexID - 6 * index;
#else
    int index = gl_VertexID;
#endif
    ivec2 texel = spot_layout.y * array_texel(spot_layout.x + index);
    vec4 item = texelFetch(spots, texel, 0);
    bool drawn = index < item_range().y && (item.z > 0.0 || (item.z < 0.0 && float(index) >= array_item(prominent_spots, 0).y));
    spot = vec4(item.xy, 0.0, 0.0);
#ifdef TRAILS
    spot.zw = texelFetch(trails, texel, 0).xy;
#endif
    vec3 color = texelFetch(planck, ivec2(drawn ? item.w : 0.0, 0), 0).rgb;
    light = vec4(abs(item.z) * max(color, 0.0), fract(item.w) * spot_limits.x);
    // Far enough out to hold 99.6% of the light, and for a bright star until it is too dark to see.
    float sigma = spot_limits.z, peak = max(light.r, light.b);
    float reach = sigma * sqrt(clamp(2.0 * log(300.0 * peak / (sigma * sigma) + 1.0), 11.1, 36.0));
    vec2 pixel = spot.xy;
#ifdef WIDE
    squeeze = vec2(1.0 / widening(lens, pixel), 1.0);
    spot.zw *= squeeze;
    vec2 corner = vec2(k == 1 || k == 2 || k == 4, k == 2 || k > 3) * 2.0 - 1.0, along = normalize(spot.zw + vec2(1e-6, 0.0));
    reach = max(reach, light.a > spikes.y ? light.a : 0.0);
    pixel += (corner.x * (spot.zw + reach * along) + corner.y * reach * vec2(-along.y, along.x)) / squeeze;
#else
    gl_PointSize = 2.0 * reach;
#endif
    gl_Position = drawn ? vec4(2.0 * (pixel - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}
