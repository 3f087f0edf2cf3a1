// For fragment shaders: how far this pixel is outside the shadow's edge, in pixels.
#include "trace/view.glsl"

float edge_distance() {
    float to_shadow = shadow_distance_at(gl_FragCoord.xy);
    return to_shadow / (length(vec2(dFdx(to_shadow), dFdy(to_shadow))) + 1e-20);
}

// The part of a sample, `pixel` pixels wide, that lies outside the shadow.
float escaped_share(float pixel) { return clamp(0.5 + edge_distance() / pixel, 0.0, 1.0); }
