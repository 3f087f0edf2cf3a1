// Averages the many rows of an edge-on disk's strip that lie in each pixel, to be blended over what lies behind them.
#include "shade/disk/strip.glsl"

uniform sampler2D strip;   // premultiplied light
uniform float pixel;       // the width that a sample stands for

out vec4 color;

void main() {
    vec2 here = on_strip(gl_FragCoord.xy), size = vec2(textureSize(strip, 0)), at = here / strip_scale + 0.5 * size;
    float reach = clamp(max(pixel, 0.5) * length(vec2(dFdx(at.y), dFdy(at.y))), 2.0, size.y);  // of a tent, in rows
    if (any(greaterThanEqual(abs(here), strip_reach))) discard;
    vec4 sum = vec4(0.0);
    float total = 0.0, row = 2.0 * ceil(0.5 * (at.y - reach));
    do {  // Each tap lies between two rows.
        float weight = max(reach - abs(row - at.y), 1e-6);
        sum += weight * textureLod(strip, vec2(at.x, row) / size, 0.0);
        total += weight;
        row += 2.0;
    } while (row < at.y + reach);
    color = sum / total;
}
