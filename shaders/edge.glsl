// For fragment shaders: how far this pixel is outside the shadow's edge, in pixels.
#include "view.glsl"

float edge_distance() {
    float margin = margin_at(gl_FragCoord.xy);
    return margin / (length(vec2(dFdx(margin), dFdy(margin))) + 1e-20);
}
