// Adds up the flare's blurs, at half the size of the picture's small copy.
#include "post/bloom/taps.glsl"

uniform sampler2D light;
uniform sampler2D quarter;  // the copy, shrunk by quarter.frag
uniform sampler2D widest;
uniform vec3 shares;        // of the three narrower blurs
in vec2 uv;
out vec4 color;

// By a cubic B-spline, which shows no creases however much it enlarges.
vec4 enlarged(sampler2D picture) {
    vec2 size = vec2(textureSize(picture, 0)), at = uv * size - 0.5, t = fract(at), rest = 1.0 - t;
    vec2 first = rest * rest * rest / 6.0, last = t * t * t / 6.0, second = 2.0 / 3.0 - t * t * (1.0 - 0.5 * t);
    vec2 share = 1.0 - first - second;
    vec2 before = (at - t + 0.5 - first / (first + second)) / size, after = (at - t + 1.5 + last / share) / size;
    return mix(mix(tap(picture, before), tap(picture, vec2(after.x, before.y)), share.x),
               mix(tap(picture, vec2(before.x, after.y)), tap(picture, after), share.x), share.y);
}

// By the filter (1 - x^2 / 16)^2, over the 8x8 nearest texels.
vec4 blurred(sampler2D picture) {
    vec2 at = uv * vec2(textureSize(picture, 0));
    mat2x4 places, weights;
    for (int axis = 0; axis < 2; axis++) {
        vec4 first = floor(at[axis] - 0.5) + vec4(-2.5, -0.5, 1.5, 3.5), x = (first - at[axis]) / 4.0;
        vec4 near = 1.0 - x * x, far = 1.0 - (x + 0.25) * (x + 0.25);
        weights[axis] = near * near + far * far;
        places[axis] = first + far * far / weights[axis];
    }
    return sixteen_taps(picture, places, weights);
}

void main() { color = mat3x4(four_taps(light, uv, 0.75), four_taps(quarter, uv, 0.5), blurred(quarter)) * shares + enlarged(widest); }
