// The flare's two widest blurs. They are Gaussians, and are shrunk fourfold from the quarter-size copy.
#include "post/bloom/taps.glsl"

uniform sampler2D light;
uniform vec2 shares;
uniform int reach;  // in taps. Microsoft's compiler would spend long on unrolling a constant count.
in vec2 uv;
out vec4 color;

const vec2 VARIANCES = vec2(1.8, 25.6);  // in taps, which are two texels apart

void main() {
    vec2 spacing = 2.0 / vec2(textureSize(light, 0)), total = vec2(0.0), offset = vec2(0.5 - float(reach));
    mat2x4 sums = mat2x4(0.0);
    do {
        vec2 weights = exp(-0.5 * dot(offset, offset) / VARIANCES);
        sums += outerProduct(tap(light, uv + offset * spacing), weights);
        total += weights;
        offset = offset.x + 1.0 < float(reach) ? offset + vec2(1.0, 0.0) : vec2(-offset.x, offset.y + 1.0);
    } while (offset.y < float(reach));
    color = sums * (shares / total);
}
