// One spot of a list: a point sprite, or with WIDE the two triangles that also hold its trail and spikes.
// There are vertices for every spot that the list has room for, and the spare ones are put outside the picture.
#include "common/array.glsl"
#include "common/item_range.glsl"
#include "trace/view.glsl"

uniform sampler2D spot_places;  // the two results of list_spots.frag
uniform sampler2D spot_lights;
uniform vec4 viewport;  // in pixels
uniform vec2 spikes;    // see spot.frag
uniform float sigma;    // of the Gaussian spot, in pixels

flat out vec4 spot;
flat out vec4 light;
#ifdef WIDE
flat out vec2 squeeze;  // from pixels to where the spot is round
#endif

void main() {
#ifdef WIDE
    int index = gl_VertexID / 6, k = gl_VertexID - 6 * index;
#else
    int index = gl_VertexID;
#endif
    spot = array_item(spot_places, index);
    light = array_item(spot_lights, index);
    // Far enough out to hold 99.6% of the light, and for a bright star until it is too dark to see.
    float peak = max(light.r, light.b), reach = sigma * sqrt(clamp(2.0 * log(300.0 * peak / (sigma * sigma) + 1.0), 11.1, 36.0));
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
    bool drawn = index < item_range().y && peak > 0.0;
    gl_Position = drawn ? vec4(2.0 * (pixel - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}
