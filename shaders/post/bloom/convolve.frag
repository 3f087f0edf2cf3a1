// Convolves a picture with a kernel that is symmetric about both axes. The borders reflect, so light stays in.
#include "post/bloom/taps.glsl"

uniform sampler2D light;
uniform sampler2D kernel;   // one quadrant, with a weight for each color: see assets/procedural/airy.py
uniform sampler2D coarser;  // the wider parts of the flare, which are added
in vec2 uv;
out vec4 color;

const int REACH = 12;  // the kernel's radius, in texels

// The two texels that lie `offset` to either side of the texel center `at`, in a row or column that is `size` long.
ivec2 either_side(float at, int offset, float size, bool repeats) {
    vec2 both = mod(at + vec2(-offset, offset), repeats ? size : 2.0 * size);
    return ivec2(min(both, 2.0 * size - both));
}

void main() {
    vec2 size = vec2(textureSize(light, 0));
    vec3 sum = four_taps(coarser, uv, 0.5).rgb;
    for (int j = 0; j <= REACH; j++) {
        ivec2 y = either_side(gl_FragCoord.y, j, size.y, false);
        for (int i = 0; i * i + j * j <= REACH * (REACH + 2) && i <= REACH; i++) {
            ivec2 x = either_side(gl_FragCoord.x, i, size.x, wraps);
            vec4 four = texelFetch(light, ivec2(x.x, y.x), 0) + texelFetch(light, ivec2(x.y, y.x), 0)
                + texelFetch(light, ivec2(x.x, y.y), 0) + texelFetch(light, ivec2(x.y, y.y), 0);
            sum += texelFetch(kernel, ivec2(i, j), 0).rgb * four.rgb;
        }
    }
    color = vec4(sum, 1.0);
}
