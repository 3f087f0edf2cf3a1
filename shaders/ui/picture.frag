// The finished picture, stretched over the window. Its row 0 is the top, where the window's is the bottom.

uniform sampler2D picture;
uniform float opacity;

in vec2 uv;
out vec4 color;

#ifdef CUBIC
// Catmull-Rom in five linear reads: the middle two texels of each axis share one, and the faint corners are left out.
vec3 stretched(vec2 at) {
    vec2 size = vec2(textureSize(picture, 0));
    vec2 base = floor(at * size - 0.5) + 0.5, f = at * size - base;
    vec2 before = -0.5 * f * (1.0 - f) * (1.0 - f), after = -0.5 * f * f * (1.0 - f);
    vec2 inner = 1.0 - before - after, second = f * (0.5 + f * (2.0 - 1.5 * f));
    vec2 low = (base - 1.0) / size, middle = (base + second / inner) / size, high = (base + 2.0) / size;
    vec4 sum = vec4(texture(picture, middle).rgb, 1.0) * inner.x * inner.y
        + vec4(texture(picture, vec2(low.x, middle.y)).rgb, 1.0) * before.x * inner.y
        + vec4(texture(picture, vec2(high.x, middle.y)).rgb, 1.0) * after.x * inner.y
        + vec4(texture(picture, vec2(middle.x, low.y)).rgb, 1.0) * inner.x * before.y
        + vec4(texture(picture, vec2(middle.x, high.y)).rgb, 1.0) * inner.x * after.y;
    return sum.rgb / sum.a;
}
#else
vec3 stretched(vec2 at) { return texture(picture, at).rgb; }
#endif

void main() {
    color = vec4(stretched(vec2(uv.x, 1.0 - uv.y)), opacity);
}
